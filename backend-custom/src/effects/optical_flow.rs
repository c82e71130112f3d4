//! The entry points of optical flow.

use crate::part::Part;
use crate::{Backend, Config, Error, Format, Image, Plan, Preset};
use upframe_core::flow::Planner;

pub use upframe_core::flow::flow_size;

/// What is fixed for the life of an [`OpticalFlow`].
pub type OpticalFlowDesc = upframe_core::flow::OpticalFlowDesc<Format>;
/// One frame's inputs to an [`OpticalFlow`].
pub type FlowFrame<H> = upframe_core::flow::FlowFrame<Image<H>>;

/// Finds how the picture moved between two finished frames.
pub struct OpticalFlow {
    planner: Planner,
    part: Part,
    plan: Plan,
}

impl OpticalFlow {
    /// The format of every output image.
    pub const OUTPUT_FORMAT: Format = Format::Rgba16F;

    /// Checks the descriptor and makes the plan.
    pub fn new(config: &Config, desc: &OpticalFlowDesc) -> Result<Self, Error> {
        let (planner, graph) = Planner::new(desc, config.stage, desc.color_format.texels())?;
        let (part, plan) = Part::alone(config, graph, Preset::default(), &[Self::OUTPUT_FORMAT])?;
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
        frame: &FlowFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        self.part.record(backend, &self.plan, &self.planner.plan(frame)?)
    }
}
