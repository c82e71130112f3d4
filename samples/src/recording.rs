//! Rendering without a window: frames and their ground truth, read back as pictures.

use crate::Result;
use crate::renderer::{Renderer, Targets, View};
use half::f16;
use upframe_cli::{Picture, gpu::Image};

/// Four shifts of a grid twice as fine give 16 samples a pixel, on 16 distinct rows and columns.
const TRUTH_SHIFTS: [[f32; 2]; 4] = [[-0.375, -0.125], [0.125, -0.375], [0.375, 0.125], [-0.125, 0.375]];

/// Draws one frame and waits for it.
pub fn draw(renderer: &mut Renderer, targets: &Targets, view: &View) -> Result<()> {
    // SAFETY: `submit` runs the commands and waits, while both are borrowed.
    Ok(renderer.gpu().clone().submit(|commands| unsafe { renderer.record(commands, targets, view) })?)
}

/// The first `channels` channels of an image.
pub fn read(image: &Image, channels: usize) -> Result<Picture> {
    let [width, height] = image.desc().size.map(|side| side as usize);
    Ok(Picture { width, height, channels, data: image.read(channels)? })
}

/// `view` with the jitter and the mip bias that Upframe asks for in frame `index`.
pub fn jittered(view: View, index: u32, render: [u32; 2], display: [u32; 2]) -> View {
    let (jitter, mip_bias) = (upframe_vk::jitter(index.into(), render, display), upframe_vk::mip_bias(render, display));
    View { jitter, mip_bias, ..view }
}

/// Renders the ground truth: 16 samples a pixel, averaged after x / (1 + x) and returned to linear light.
pub struct Truth {
    size: [u32; 2],
    targets: Targets,
    /// x / (1 + x) for the bits of every half float.
    compressed: Vec<f32>,
    latest: Option<(f32, Picture)>,
}

impl Truth {
    /// For pictures of `size`.
    pub fn new(renderer: &Renderer, size: [u32; 2]) -> Result<Self> {
        let compressed = (0..=u16::MAX).map(|bits| f16::from_bits(bits).to_f32()).map(|x| x / (1.0 + x)).collect();
        Ok(Self { size, targets: renderer.targets(size.map(|side| 2 * side))?, compressed, latest: None })
    }

    /// The picture of `view`, without its jitter and bias. While the time stands still it is rendered only once.
    pub fn render(&mut self, renderer: &mut Renderer, view: &View) -> Result<&Picture> {
        let picture = match self.latest.take() {
            Some((time, picture)) if time == view.time => picture,
            _ => self.supersample(renderer, view)?,
        };
        Ok(&self.latest.insert((view.time, picture)).1)
    }

    fn supersample(&self, renderer: &mut Renderer, view: &View) -> Result<Picture> {
        let mut sum = Picture::new(self.size, 3);
        for jitter in TRUTH_SHIFTS {
            draw(renderer, &self.targets, &View { jitter, mip_bias: 0.0, ..*view })?;
            let bytes = self.targets.color().read_bytes()?;
            for (y, row) in bytes.as_chunks::<16>().0.chunks(sum.width).enumerate() {
                let totals = sum.data[y / 2 * sum.width * 3..].as_chunks_mut::<3>().0;
                for (total, &pair) in totals.iter_mut().zip(row) {
                    let [left, right]: [[u16; 4]; 2] = bytemuck::cast(pair);
                    for channel in 0..3 {
                        total[channel] += self.compressed[usize::from(left[channel])];
                        total[channel] += self.compressed[usize::from(right[channel])];
                    }
                }
            }
        }
        sum.data.iter_mut().for_each(|total| *total /= 16.0 - *total);
        Ok(sum)
    }
}
