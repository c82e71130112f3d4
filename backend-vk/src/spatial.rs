//! The spatial upscaler's entry points.

use crate::error::Result;
use crate::{Context, Effect, EffectDesc, Image, PassReport, Preset, Support, formats};
use ash::vk;
use upframe_core::spatial::Planner;

/// What is fixed for the life of a [`SpatialUpscaler`].
pub type SpatialUpscalerDesc = upframe_core::spatial::SpatialUpscalerDesc<vk::Format>;
/// One frame's inputs to a [`SpatialUpscaler`].
pub type SpatialFrame = upframe_core::spatial::SpatialFrame<Image>;

/// Upscales single pictures, for games and devices without motion vectors. It owns no device memory.
///
/// It keeps no history, so one can serve several cameras; each call of [`Self::record`] counts as a frame in flight.
/// Dropping it destroys its objects at once, without waiting for the device.
pub struct SpatialUpscaler {
    planner: Planner<vk::Format>,
    effect: Effect,
}

fn describe(context: &Context, desc: &SpatialUpscalerDesc) -> Result<(Planner<vk::Format>, EffectDesc)> {
    let outputs = vec![desc.output_format];
    let path = context.path(&outputs)?;
    let (planner, graph) = Planner::new(desc, formats::describe("output_format", desc.output_format)?.texels)?;
    Ok((planner, EffectDesc { graph, path, preset: Preset::default(), outputs }))
}

impl SpatialUpscaler {
    /// The path that [`Self::new`] would take.
    pub fn query(context: &Context, desc: &SpatialUpscalerDesc) -> Result<Support> {
        Effect::query(context, describe(context, desc)?.1)
    }

    /// Makes the pipelines.
    pub fn new(context: &Context, desc: &SpatialUpscalerDesc) -> Result<Self> {
        let (planner, effect) = describe(context, desc)?;
        Ok(Self { planner, effect: Effect::new(context, effect)? })
    }

    /// The path in use.
    pub fn support(&self) -> Support {
        self.effect.support()
    }

    /// Records one frame. It changes the bound pipeline, descriptor set, push constants, viewport and scissor.
    ///
    /// # Safety
    /// As for [`Upscaler::record`](crate::Upscaler::record), except that a frame may go unsubmitted without a reset.
    pub unsafe fn record(&mut self, commands: vk::CommandBuffer, frame: &SpatialFrame) -> Result<()> {
        let plan = self.planner.plan(frame)?;
        // SAFETY: the caller's promise.
        unsafe { self.effect.record(commands, &plan) }?;
        self.effect.warn(|| self.planner.warnings(frame));
        Ok(())
    }

    /// The pass of the latest frame: with timestamps the latest that has finished, otherwise the latest recorded.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        self.effect.passes()
    }
}
