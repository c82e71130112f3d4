//! The entry points of optical flow.

use crate::error::Result;
use crate::{Context, Effect, EffectDesc, Image, PassReport, Preset, Support, formats};
use ash::vk;
use upframe_core::flow::Planner;

/// What is fixed for the life of an [`OpticalFlow`].
pub type OpticalFlowDesc = upframe_core::flow::OpticalFlowDesc<vk::Format>;
/// One pair of frames for an [`OpticalFlow`].
pub type FlowFrame = upframe_core::flow::FlowFrame<Image>;

/// Finds how the picture moved between two finished frames. It keeps nothing from one pair to the next.
///
/// Dropping it destroys its objects at once, without waiting for the device.
pub struct OpticalFlow {
    planner: Planner,
    effect: Effect,
}

fn describe(context: &Context, desc: &OpticalFlowDesc) -> Result<(Planner, EffectDesc)> {
    let outputs = vec![OpticalFlow::OUTPUT_FORMAT];
    let path = context.path(&outputs)?;
    let texels = formats::describe("color_format", desc.color_format)?.texels;
    let (planner, graph) = Planner::new(desc, path.stage, texels)?;
    Ok((planner, EffectDesc { graph, path, preset: Preset::default(), outputs }))
}

impl OpticalFlow {
    /// The format of every output image.
    pub const OUTPUT_FORMAT: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

    /// The path and the memory that [`Self::new`] would take, without allocating.
    pub fn query(context: &Context, desc: &OpticalFlowDesc) -> Result<Support> {
        Effect::query(context, describe(context, desc)?.1)
    }

    /// Makes the pipelines and the pyramids.
    pub fn new(context: &Context, desc: &OpticalFlowDesc) -> Result<Self> {
        let (planner, effect) = describe(context, desc)?;
        Ok(Self { planner, effect: Effect::new(context, effect)? })
    }

    /// The path and the memory in use.
    pub fn support(&self) -> Support {
        self.effect.support()
    }

    /// Records the flow of one pair.
    ///
    /// # Safety
    /// As for [`Upscaler::record`](crate::Upscaler::record).
    pub unsafe fn record(&mut self, commands: vk::CommandBuffer, frame: &FlowFrame) -> Result<()> {
        let plan = self.planner.plan(frame)?;
        // SAFETY: the caller's promise.
        unsafe { self.effect.record(commands, &plan) }?;
        self.effect.warn(Vec::new);
        Ok(())
    }

    /// The passes of the latest pair: with timestamps the latest that has finished, otherwise the latest recorded.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        self.effect.passes()
    }
}
