//! The renderer shading half the pixels, with Upframe's effect that fills in the others.

use crate::Result;
use crate::adaptive::part;
use crate::renderer::{Renderer, Targets, View};
use ash::vk;
use upframe_cli::gpu::{self, ImageDesc};
use upframe_vk::{
    CHECKERBOARD_MIP_BIAS, Checkerboard, CheckerboardDesc, CheckerboardFrame, CheckerboardInput, CheckerboardLayout,
    Context, Image, checkerboard_jitter, checkerboard_size,
};

const HDR: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

fn describe(image: &gpu::Image) -> Image {
    part(image, image.desc().size)
}

/// One camera's targets, effect and output.
pub struct Checkered {
    desc: CheckerboardDesc,
    effect: Checkerboard,
    /// One for each offset of the layout.
    targets: Vec<Targets>,
    output: gpu::Image,
}

impl Checkered {
    /// The renderer's viewport is always its whole target, so an odd side of `display` grows by a pixel.
    pub fn new(
        renderer: &Renderer,
        context: &Context,
        display: [u32; 2],
        layout: CheckerboardLayout,
        anti_aliasing: bool,
    ) -> Result<Self> {
        let size = checkerboard_size(display);
        let mut desc = CheckerboardDesc::new(size.map(|side| 2 * side), HDR, layout);
        (desc.reversed_depth, desc.anti_aliasing) = (true, anti_aliasing);
        let effect = Checkerboard::new(context, &desc)?;
        let targets = match layout {
            CheckerboardLayout::Multisampled => vec![renderer.multisampled_targets(size)?],
            _ => vec![renderer.targets(size)?, renderer.targets(size)?],
        };
        let usage = effect.support().output_usage | vk::ImageUsageFlags::SAMPLED;
        let output = renderer.gpu().create_image(&ImageDesc::new(desc.display_size, HDR, usage))?;
        Ok(Self { desc, effect, targets, output })
    }

    /// The effect.
    pub fn effect(&self) -> &Checkerboard {
        &self.effect
    }

    /// The two layers, or the multisampled picture.
    pub fn targets(&self) -> &[Targets] {
        &self.targets
    }

    /// Linear light, as RGBA16F. It rests in `SHADER_READ_ONLY_OPTIMAL`.
    pub fn output(&self) -> &gpu::Image {
        &self.output
    }

    /// In display pixels.
    pub fn jitter(&self, index: u64) -> [f32; 2] {
        if self.desc.anti_aliasing { checkerboard_jitter(index) } else { [0.0; 2] }
    }

    /// How far each of the targets' pictures is moved in frame `index`, in its own pixels.
    pub fn offsets(&self, index: u64) -> impl Iterator<Item = [f32; 2]> + use<> {
        let jitter = self.jitter(index);
        self.desc.layout.offsets(index).iter().map(move |offset| [0, 1].map(|axis| offset[axis] + jitter[axis] / 2.0))
    }

    /// Records the scene passes of frame `index`, which [`Renderer::prepare`] has prepared for the display's size.
    ///
    /// # Safety
    /// As for [`Renderer::record`], with the renderer that this was made from.
    pub unsafe fn draw(&self, renderer: &mut Renderer, commands: vk::CommandBuffer, view: &View, index: u64) {
        for (targets, jitter) in self.targets.iter().zip(self.offsets(index)) {
            // SAFETY: the caller's promise.
            unsafe { renderer.draw(commands, targets, &View { jitter, mip_bias: CHECKERBOARD_MIP_BIAS, ..*view }) };
        }
    }

    /// Records the effect on what [`Self::draw`] has drawn.
    ///
    /// # Safety
    /// As for [`Checkerboard::record`].
    pub unsafe fn fill(&mut self, commands: vk::CommandBuffer, index: u64, reset: bool) -> Result<()> {
        let input =
            |it: &Targets| CheckerboardInput::new(describe(it.color()), describe(it.depth()), describe(it.motion()));
        let mut frame = match &self.targets[..] {
            [even, odd] => CheckerboardFrame::layers([even, odd].map(input), describe(&self.output), index),
            one => CheckerboardFrame::multisampled(input(&one[0]), describe(&self.output), index),
        };
        (frame.jitter, frame.reset) = (self.jitter(index), reset);
        // SAFETY: the caller's promise; between passes the images rest in the state described.
        Ok(unsafe { self.effect.record(commands, &frame) }?)
    }
}
