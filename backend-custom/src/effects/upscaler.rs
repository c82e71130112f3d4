//! The entry points of the temporal upscaler.

use crate::part::Part;
use crate::{Backend, Config, Error, Format, Image, Plan};
use upframe_core::upscale::Planner;

pub use upframe_core::upscale::{DebugView, ExposureSource, jitter, jitter_phases, mip_bias, render_size};

/// What is fixed for the life of an [`Upscaler`].
pub type UpscalerDesc = upframe_core::upscale::UpscalerDesc<Format>;
/// One frame's inputs to an [`Upscaler`].
pub type UpscaleFrame<H> = upframe_core::upscale::UpscaleFrame<Image<H>>;

/// The temporal upscaler of one camera.
pub struct Upscaler {
    planner: Planner<Format>,
    part: Part,
    plan: Plan,
}

impl Upscaler {
    /// Checks the descriptor and makes the plan.
    pub fn new(config: &Config, desc: &UpscalerDesc) -> Result<Self, Error> {
        let (planner, graph) = Planner::new(desc, config.stage, desc.output_format.texels())?;
        let (part, plan) = Part::alone(config, graph, desc.preset, &[desc.output_format])?;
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
        frame: &UpscaleFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        self.part.record(backend, &self.plan, &self.planner.plan(frame)?)?;
        self.planner.recorded(frame);
        Ok(())
    }
}
