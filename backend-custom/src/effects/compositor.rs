//! The entry points of the compositor.

use crate::part::Part;
use crate::{Backend, Config, Error, Format, Image, InputError, Plan, Preset};
use upframe_core::compose::Planner;

/// Where a shown frame's user interface comes from.
pub type Ui<H> = upframe_core::compose::Ui<Image<H>>;
/// One rendered frame after and before its UI was drawn.
pub type UiPair<H> = upframe_core::compose::UiPair<Image<H>>;
/// What is fixed for the life of a [`Compositor`].
pub type CompositorDesc = upframe_core::compose::CompositorDesc<Format>;
/// One frame's inputs to a [`Compositor`].
pub type ComposeFrame<H> = upframe_core::compose::ComposeFrame<Image<H>>;

/// Puts the user interface on rendered and generated frames, in the format that is shown.
pub struct Compositor {
    planner: Planner<Format>,
    part: Part,
    plan: Plan,
}

impl Compositor {
    /// Checks the descriptor and makes the plan.
    pub fn new(config: &Config, desc: &CompositorDesc) -> Result<Self, Error> {
        if desc.ui_copy_format.is_some() {
            return Err(InputError::image("ui_copy_format", "is for upframe-vk alone; keep the copies yourself").into());
        }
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
        frame: &ComposeFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        self.part.record(backend, &self.plan, &self.planner.plan(frame)?)?;
        self.planner.recorded();
        Ok(())
    }
}
