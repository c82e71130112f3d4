//! The entry points of the spatial upscaler.

use crate::part::Part;
use crate::{Backend, Config, Error, Format, Image, Plan, Preset};
use upframe_core::spatial::Planner;

/// What is fixed for the life of a [`SpatialUpscaler`].
pub type SpatialUpscalerDesc = upframe_core::spatial::SpatialUpscalerDesc<Format>;
/// One frame's inputs to a [`SpatialUpscaler`].
pub type SpatialFrame<H> = upframe_core::spatial::SpatialFrame<Image<H>>;

/// Upscales single pictures, for games and devices without motion vectors.
pub struct SpatialUpscaler {
    planner: Planner<Format>,
    part: Part,
    plan: Plan,
}

impl SpatialUpscaler {
    /// Checks the descriptor and makes the plan.
    pub fn new(config: &Config, desc: &SpatialUpscalerDesc) -> Result<Self, Error> {
        let (planner, graph) = Planner::new(desc, desc.output_format.texels())?;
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
        frame: &SpatialFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        self.part.record(backend, &self.plan, &self.planner.plan(frame)?)
    }
}
