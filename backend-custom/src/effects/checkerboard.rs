//! The entry points of checkerboard rendering.

use crate::part::Part;
use crate::{Backend, Config, Error, Format, Image, Plan, Preset};
use upframe_core::checkerboard::Planner;

pub use upframe_core::checkerboard::{
    CHECKERBOARD_MIP_BIAS, CheckerboardLayout, checkerboard_jitter, checkerboard_size,
};

/// What is fixed for the life of a [`Checkerboard`].
pub type CheckerboardDesc = upframe_core::checkerboard::CheckerboardDesc<Format>;
/// One of the engine's pictures in a [`CheckerboardFrame`].
pub type CheckerboardInput<H> = upframe_core::checkerboard::CheckerboardInput<Image<H>>;
/// One frame's inputs to a [`Checkerboard`].
pub type CheckerboardFrame<H> = upframe_core::checkerboard::CheckerboardFrame<Image<H>>;

/// Makes whole pictures for one camera, of which the engine shades half the pixels in each frame.
pub struct Checkerboard {
    planner: Planner<Format>,
    part: Part,
    plan: Plan,
}

impl Checkerboard {
    /// Checks the descriptor and makes the plan.
    pub fn new(config: &Config, desc: &CheckerboardDesc) -> Result<Self, Error> {
        let (planner, graph) = Planner::new(desc, config.stage, desc.output_format.texels())?;
        let (part, plan) = Part::alone(config, graph, Preset::default(), &[desc.output_format])?;
        Ok(Self { planner, part, plan })
    }

    /// The resources and pipelines to make.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Checks a frame and hands its jobs to `backend`.
    pub fn record<B: Backend + ?Sized>(
        &mut self,
        backend: &mut B,
        frame: &CheckerboardFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        self.part.record(backend, &self.plan, &self.planner.plan(frame)?)?;
        self.planner.recorded(frame);
        Ok(())
    }
}
