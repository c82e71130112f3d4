//! The temporal upscaler's entry points.

use crate::error::Result;
use crate::{Context, Effect, EffectDesc, Image, PassReport, Support, formats};
use ash::vk;
use upframe_core::upscale::{Checker, Planner};

/// What is fixed for the life of an [`Upscaler`].
pub type UpscalerDesc = upframe_core::upscale::UpscalerDesc<vk::Format>;
/// One frame's inputs to an [`Upscaler`].
pub type UpscaleFrame = upframe_core::upscale::UpscaleFrame<Image>;

/// The temporal upscaler of one camera.
///
/// Dropping it destroys its objects at once, without waiting for the device.
pub struct Upscaler {
    planner: Planner<vk::Format>,
    checker: Checker,
    effect: Effect,
}

fn describe(context: &Context, desc: &UpscalerDesc) -> Result<(Planner<vk::Format>, EffectDesc)> {
    let outputs = vec![desc.output_format];
    let path = context.path(&outputs)?;
    let texels = formats::describe("output_format", desc.output_format)?.texels;
    let (planner, graph) = Planner::new(desc, path.stage, texels)?;
    Ok((planner, EffectDesc { graph, path, preset: desc.preset, outputs }))
}

impl Upscaler {
    /// The path and the memory that [`Self::new`] would take, without allocating.
    pub fn query(context: &Context, desc: &UpscalerDesc) -> Result<Support> {
        Effect::query(context, describe(context, desc)?.1)
    }

    /// Makes the pipelines and the history.
    pub fn new(context: &Context, desc: &UpscalerDesc) -> Result<Self> {
        let (planner, effect) = describe(context, desc)?;
        Ok(Self { planner, checker: Checker::default(), effect: Effect::new(context, effect)? })
    }

    /// The path and the memory in use.
    pub fn support(&self) -> Support {
        self.effect.support()
    }

    /// Records one frame. It changes the bound pipelines, descriptor sets, push constants, viewport and scissor.
    ///
    /// # Safety
    /// - `commands` is recording outside a render pass, and the images are as described.
    /// - Frames are submitted to the context's queue in the order of recording, each once at most. After a frame
    ///   that was never submitted, the next one sets `reset`.
    /// - The images and this upscaler outlive the execution of `commands`.
    /// - Without `guard_frames_in_flight`, no more than `frames_in_flight` frames are unfinished, this one included.
    pub unsafe fn record(&mut self, commands: vk::CommandBuffer, frame: &UpscaleFrame) -> Result<()> {
        let plan = self.planner.plan(frame)?;
        // SAFETY: the caller's promise.
        unsafe { self.effect.record(commands, &plan) }?;
        self.planner.recorded(frame);
        self.effect.warn(|| self.checker.watch(self.planner.desc(), frame));
        Ok(())
    }

    /// The passes of the latest frame: with timestamps the latest that has finished, otherwise the latest recorded.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        self.effect.passes()
    }
}
