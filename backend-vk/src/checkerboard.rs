//! The checkerboard effect's entry points.

use crate::error::Result;
use crate::{Context, Effect, EffectDesc, Image, PassReport, Preset, Support, formats};
use ash::vk;
use upframe_core::checkerboard::{Checker, Planner};

/// What is fixed for the life of a [`Checkerboard`].
pub type CheckerboardDesc = upframe_core::checkerboard::CheckerboardDesc<vk::Format>;
/// One of the engine's pictures in a [`CheckerboardFrame`].
pub type CheckerboardInput = upframe_core::checkerboard::CheckerboardInput<Image>;
/// One frame's inputs to a [`Checkerboard`].
pub type CheckerboardFrame = upframe_core::checkerboard::CheckerboardFrame<Image>;

/// Makes whole pictures for one camera, of which the engine shades half the pixels in each frame.
///
/// Dropping it destroys its objects at once, without waiting for the device.
pub struct Checkerboard {
    planner: Planner<vk::Format>,
    checker: Checker,
    effect: Effect,
}

fn describe(context: &Context, desc: &CheckerboardDesc) -> Result<(Planner<vk::Format>, EffectDesc)> {
    let outputs = vec![desc.output_format];
    let path = context.path(&outputs)?;
    let texels = formats::describe("output_format", desc.output_format)?.texels;
    let (planner, graph) = Planner::new(desc, path.stage, texels)?;
    Ok((planner, EffectDesc { graph, path, preset: Preset::default(), outputs }))
}

impl Checkerboard {
    /// The path and the memory that [`Self::new`] would take, without allocating.
    pub fn query(context: &Context, desc: &CheckerboardDesc) -> Result<Support> {
        Effect::query(context, describe(context, desc)?.1)
    }

    /// Makes the pipelines and the history.
    pub fn new(context: &Context, desc: &CheckerboardDesc) -> Result<Self> {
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
    /// As for [`Upscaler::record`](crate::Upscaler::record). The input images are multisampled if, and only if, the
    /// descriptor's layout is.
    pub unsafe fn record(&mut self, commands: vk::CommandBuffer, frame: &CheckerboardFrame) -> Result<()> {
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
