//! Upframe's adaptive shading round the frames of [coarse targets](crate::renderer::Renderer::coarse_targets).

use crate::Result;
use crate::renderer::Targets;
use ash::vk;
use upframe_cli::gpu;
use upframe_vk::{
    AdaptiveShading, AdaptiveShadingDesc, Context, EstimateFrame, Image, ImageState, RatesFrame, Rect, Reprojection,
};

const NOT_COARSE: &str = "adaptive shading needs coarse targets";

/// The top left part of an image that rests in the sampled state.
pub fn part(image: &gpu::Image, size: [u32; 2]) -> Image {
    Image::new(image.raw(), image.desc().format, image.desc().size, ImageState::SAMPLED).with_rect(Rect::of_size(size))
}

/// Chooses the rates of one set of targets.
pub struct Adaptive {
    /// For its views and its passes.
    pub effect: AdaptiveShading,
    /// Of the frame that the targets hold.
    drawn_size: [u32; 2],
}

impl Adaptive {
    /// With views in `view_format`, if there is one.
    pub fn new(context: &Context, targets: &Targets, view_format: Option<vk::Format>) -> Result<Self> {
        let drawn_size = targets.color().desc().size;
        let mut desc = AdaptiveShadingDesc::new(drawn_size, targets.coarse().ok_or(NOT_COARSE)?.rates);
        desc.view_format = view_format;
        Ok(Self { effect: AdaptiveShading::new(context, &desc)?, drawn_size })
    }

    /// Records the rates of the frame that is drawn next, with the settings that `adjust` makes.
    ///
    /// # Safety
    /// As for [`AdaptiveShading::rates`], with the targets that this was made for.
    pub unsafe fn rates(
        &mut self,
        commands: vk::CommandBuffer,
        targets: &Targets,
        adjust: impl FnOnce(&mut RatesFrame),
    ) -> Result<()> {
        // There is no pre-pass, so the motion is the previous frame's, in that frame's pixels.
        let (size, image) = (targets.size(), part(targets.motion(), self.drawn_size));
        let scale = [0, 1].map(|axis| size[axis] as f32 / self.drawn_size[axis] as f32);
        let output = targets.coarse().ok_or(NOT_COARSE)?.describe(size);
        let mut frame = RatesFrame::new(size, output, Reprojection::Motion { image, scale });
        adjust(&mut frame);
        // SAFETY: the caller's promise; between passes the images rest in the state described.
        Ok(unsafe { self.effect.rates(commands, &frame) }?)
    }

    /// Records the estimate of the frame that was just drawn.
    ///
    /// # Safety
    /// As for [`Self::rates`].
    pub unsafe fn estimate(&mut self, commands: vk::CommandBuffer, targets: &Targets) -> Result<()> {
        self.drawn_size = targets.size();
        // SAFETY: as above.
        Ok(unsafe { self.effect.estimate(commands, &EstimateFrame::new(part(targets.color(), self.drawn_size))) }?)
    }
}
