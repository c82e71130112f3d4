//! The entry points of adaptive shading.

use crate::part::Part;
use crate::{Backend, Config, Error, Format, Image, Plan, Precision, Preset};
use upframe_core::shading::{self, Planner};

pub use upframe_core::shading::{RateView, ShadingRates};

/// What is fixed for the life of an [`AdaptiveShading`].
pub type AdaptiveShadingDesc = shading::AdaptiveShadingDesc<Format>;
/// A frame that is yet to be shaded, for [`AdaptiveShading::rates`].
pub type RatesFrame<H> = shading::RatesFrame<Image<H>>;
/// How a [`RatesFrame`] finds the previous frame's error.
pub type Reprojection<H> = shading::Reprojection<Image<H>>;
/// A shaded frame, for [`AdaptiveShading::estimate`].
pub type EstimateFrame<H> = shading::EstimateFrame<Image<H>>;
/// A picture for [`AdaptiveShading::view`] to draw.
pub type RateViewFrame<H> = shading::RateViewFrame<Image<H>>;

/// Chooses the shading rates of one camera: [`Self::rates`] before a frame is shaded, [`Self::estimate`] after.
pub struct AdaptiveShading {
    planner: Planner<Format>,
    part: Part,
    plan: Plan,
}

impl AdaptiveShading {
    /// Checks the descriptor and makes the plan, which serves all three steps. It is always in FP32, without subgroups.
    pub fn new(config: &Config, desc: &AdaptiveShadingDesc) -> Result<Self, Error> {
        let (planner, graph) = Planner::new(desc, config.stage, desc.view_format.map(Format::texels))?;
        let config = Config { precision: Precision::Fp32, subgroups: false, ..config.clone() };
        let outputs = Vec::from_iter([Format::R8Uint].into_iter().chain(desc.view_format));
        let (part, plan) = Part::alone(&config, graph, Preset::default(), &outputs)?;
        Ok(Self { planner, part, plan })
    }

    /// The resources and pipelines to make.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// Hands `backend` the jobs that write a frame's rates.
    pub fn rates<B: Backend + ?Sized>(
        &mut self,
        backend: &mut B,
        frame: &RatesFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        self.part.record(backend, &self.plan, &self.planner.plan_rates(frame)?)?;
        self.planner.recorded_rates(frame);
        Ok(())
    }

    /// Hands `backend` the jobs that estimate a shaded frame's error, which the next rates are chosen from.
    pub fn estimate<B: Backend + ?Sized>(
        &mut self,
        backend: &mut B,
        frame: &EstimateFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        self.part.record(backend, &self.plan, &self.planner.plan_estimate(frame)?)?;
        self.planner.recorded_estimate(frame);
        Ok(())
    }

    /// Hands `backend` the job that draws the frame's rates or, after [`Self::estimate`], its error.
    pub fn view<B: Backend + ?Sized>(
        &mut self,
        backend: &mut B,
        frame: &RateViewFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        self.part.record(backend, &self.plan, &self.planner.plan_view(frame)?)
    }
}
