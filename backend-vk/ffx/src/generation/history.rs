//! The copies of the latest two frames. The API passes only the current one, and Upframe needs the previous one too.

use crate::gpu::Gpu;
use crate::own_image::OwnImage;
use ash::vk::{self, Format};
use upframe_vk::{Error, Image, ImageState, UiPair};

/// The format of the copies of frames in `format`. Frames can be compared bit for bit only if they share it.
pub fn precision(format: Option<Format>) -> Format {
    match format {
        Some(Format::R8G8B8A8_UNORM | Format::R8G8B8A8_SRGB | Format::B8G8R8A8_UNORM | Format::B8G8R8A8_SRGB) => {
            Format::R8G8B8A8_UNORM
        }
        Some(Format::A2B10G10R10_UNORM_PACK32 | Format::A2R10G10B10_UNORM_PACK32) => Format::A2B10G10R10_UNORM_PACK32,
        Some(Format::B10G11R11_UFLOAT_PACK32) => Format::B10G11R11_UFLOAT_PACK32,
        _ => Format::R16G16B16A16_SFLOAT,
    }
}

/// A format that a compute shader can write, and that holds every colour of frames in `format`.
pub fn storable(gpu: &Gpu, format: Option<Format>) -> Format {
    Some(precision(format)).filter(|&format| gpu.can_store(format)).unwrap_or(Format::R16G16B16A16_SFLOAT)
}

/// The copies of one frame.
#[derive(Clone, Copy)]
pub struct Copies {
    /// The HUD-less colour, or else the presented one.
    pub scene: Image,
    /// The presented colour, if there is a HUD-less one.
    pub with_ui: Option<Image>,
}

impl Copies {
    pub fn pair(&self) -> Option<UiPair> {
        self.with_ui.map(|with_ui| UiPair { with_ui, without_ui: self.scene })
    }
}

pub struct History {
    size: [u32; 2],
    format: Format,
    /// The two scenes, the two frames with UI, and the generated scene. Each is made when it is first needed.
    images: [Option<OwnImage>; 5],
    turn: usize,
    /// The latest frame that was copied, with its id.
    pub latest: Option<(u64, Copies)>,
}

impl History {
    pub fn new(gpu: &Gpu, size: [u32; 2], format: Format) -> Result<Self, Error> {
        let mut history = Self { size, format, images: Default::default(), turn: 0, latest: None };
        (0..2).try_for_each(|place| history.image(gpu, place).map(drop))?;
        Ok(history)
    }

    fn image(&mut self, gpu: &Gpu, place: usize) -> Result<Image, Error> {
        if let Some(own) = &self.images[place] {
            return Ok(own.image);
        }
        let own =
            OwnImage::new(gpu, self.size, self.format, vk::ImageUsageFlags::STORAGE, ImageState::SAMPLED_COMPUTE)?;
        Ok(self.images[place].insert(own).image)
    }

    /// The images for the next frame's copies, which are not those of the latest.
    pub fn next(&mut self, gpu: &Gpu, is_hud_less: bool) -> Result<Copies, Error> {
        let with_ui = is_hud_less.then(|| self.image(gpu, 2 + self.turn)).transpose()?;
        Ok(Copies { scene: self.image(gpu, self.turn)?, with_ui })
    }

    /// The copies of [`Self::next`] have been recorded.
    pub fn advance(&mut self, frame_id: u64, copies: Copies) {
        self.turn = 1 - self.turn;
        self.latest = Some((frame_id, copies));
    }

    /// The image for a generated frame that has yet to get its UI or its format.
    pub fn generated(&mut self, gpu: &Gpu) -> Result<Image, Error> {
        self.image(gpu, 4)
    }

    pub fn bytes(&self) -> u64 {
        self.images.iter().flatten().map(|own| own.bytes).sum()
    }
}
