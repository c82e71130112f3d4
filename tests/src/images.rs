//! The engine's images of a test, by name.

use ash::vk::{self, Format};
use upframe_cli::Picture;
use upframe_cli::gpu::{self, Gpu, ImageDesc};
use upframe_vk::{Image, ImageState, Rect};

/// The usual format of colour.
pub const HDR: Format = Format::R16G16B16A16_SFLOAT;

/// Where pictures go in their images. By default each fills an image of its own size.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// The size and the layer count of every image. All that no picture covers is NaN.
    pub room: Option<([u32; 2], u32)>,
    /// The first image's top left pixel. Unless it is 0, each further image's is one more, so that a mix-up shows.
    pub origin: [u32; 2],
    /// The array layer.
    pub layer: u32,
}

struct Slot {
    name: &'static str,
    image: gpu::Image,
    /// What was last uploaded, the layers one below the other.
    contents: Picture,
}

/// Images that are made, and made again, to fit the pictures put in them. All rest in [`ImageState::SAMPLED`].
pub struct Images {
    gpu: Gpu,
    slots: Vec<Slot>,
}

impl Images {
    /// No images yet.
    pub fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), slots: Vec::new() }
    }

    /// Uploads `picture` into the image `name`, which can be sampled and has `usage` too, and describes it.
    pub fn put(
        &mut self,
        name: &'static str,
        picture: &Picture,
        (format, usage): (Format, vk::ImageUsageFlags),
        place: Place,
    ) -> Image {
        let (size, layers) = place.room.unwrap_or((picture.size(), 1));
        let desc = ImageDesc { layers, ..ImageDesc::new(size, format, usage | vk::ImageUsageFlags::SAMPLED) };
        let index = self.slot(name, &desc, picture.channels);
        let Slot { image, contents, .. } = &mut self.slots[index];
        let origin = place.origin.map(|at| if at > 0 { at + index as u32 } else { 0 });
        let top = (place.layer * size[1] + origin[1]) as usize;
        for (y, row) in picture.data.chunks_exact(picture.width * picture.channels).enumerate() {
            let start = ((top + y) * contents.width + origin[0] as usize) * contents.channels;
            contents.data[start..][..row.len()].copy_from_slice(row);
        }
        image.write(&contents.data, contents.channels).unwrap();
        let whole = Image::new(image.raw(), format, size, ImageState::SAMPLED);
        whole.with_rect(Rect::new(origin, picture.size())).with_layer(place.layer)
    }

    fn slot(&mut self, name: &'static str, desc: &ImageDesc, channels: usize) -> usize {
        let key = |desc: &ImageDesc| (desc.size, desc.format, desc.usage, desc.layers);
        let index = self.slots.iter().position(|slot| slot.name == name).unwrap_or(self.slots.len());
        if self.slots.get(index).is_some_and(|slot| key(slot.image.desc()) == key(desc)) {
            return index;
        }
        // The old image goes first, so that the driver may give its handle to the new one, as in an engine.
        if index < self.slots.len() {
            self.slots.remove(index);
        }
        let mut contents = Picture::new([desc.size[0], desc.size[1] * desc.layers], channels);
        contents.data.fill(f32::NAN);
        self.slots.insert(index, Slot { name, image: self.gpu.create_image(desc).unwrap(), contents });
        index
    }

    /// Makes what earlier pictures covered NaN again, from the next upload on.
    pub fn forget(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.contents.data.fill(f32::NAN));
    }

    /// The harness's image behind a description.
    pub fn owner(&self, image: &Image) -> &gpu::Image {
        self.slots.iter().map(|slot| &slot.image).find(|owner| owner.raw() == image.handle).unwrap()
    }

    /// Reads all of an image as RGBA, the layers one below the other.
    pub fn whole(&self, image: &Image) -> Picture {
        let owner = self.owner(image);
        let size = [image.size[0], image.size[1] * owner.desc().layers];
        Picture { data: owner.read(4).unwrap(), ..Picture::new(size, 4) }
    }

    /// Reads the described rectangle as RGBA.
    pub fn get(&self, image: &Image) -> Picture {
        let Rect { origin: [x, y], size: [width, height] } = image.rect;
        self.whole(image).crop([x, image.layer * image.size[1] + y, width, height])
    }
}
