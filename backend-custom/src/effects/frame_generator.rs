//! The entry points of the frame generator.

use crate::part::Part;
use crate::{Backend, Config, Error, Format, Image, Life, Plan, Preset, Resource, Shape, Usage};
use std::ops::Range;
use upframe_core::interpolate::{Planner, Preparer};

pub use upframe_core::interpolate::GenerationView;

/// What is fixed for the life of a [`FrameGenerator`].
pub type FrameGeneratorDesc = upframe_core::interpolate::FrameGeneratorDesc<Format>;
/// A rendered frame's depth and motion, for [`FrameGenerator::prepare`].
pub type PrepareFrame<H> = upframe_core::interpolate::PrepareFrame<Image<H>>;
/// One frame for [`FrameGenerator::generate`] to make.
pub type GenerateFrame<H> = upframe_core::interpolate::GenerateFrame<Image<H>>;

const FIELD_FORMAT: Format = Format::R32Uint;

/// Makes frames between the finished frames of one camera.
pub struct FrameGenerator {
    preparer: Preparer<Format>,
    preparation: Part,
    planner: Planner,
    generation: Part,
    plan: Plan,
    /// The ring of prepared fields among the plan's resources.
    fields: Range<usize>,
    field_size: [u32; 2],
}

impl FrameGenerator {
    /// Checks the descriptor and makes the plan, which serves both steps.
    pub fn new(config: &Config, desc: &FrameGeneratorDesc) -> Result<Self, Error> {
        let (preparer, graph) = Preparer::new(desc)?;
        let (mut preparation, mut plan) = Part::alone(config, graph, Preset::default(), &[FIELD_FORMAT])?;
        let usage = preparation.supply(&mut plan, &["field"], Usage::default());
        let (planner, graph) =
            Planner::new(desc, config.stage, desc.color_format.texels(), desc.output_format.texels())?;
        plan.name = graph.name;
        let mut generation = Part::within(&mut plan, config, graph, Preset::default(), &[desc.output_format])?;
        let usage = generation.supply(&mut plan, &["field", "previous_field"], usage);

        let (field_size, first) = (desc.field_size(), plan.resources.len());
        let shape = Shape::Image { size: field_size, format: FIELD_FORMAT, levels: 1 };
        let fields = first..first + preparer.ring_length();
        plan.resources.resize(fields.end, Resource { name: "prepared field", life: Life::Persistent, shape, usage });
        Ok(Self { preparer, preparation, planner, generation, plan, fields, field_size })
    }

    /// The resources and pipelines to make.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The field that is written after `serial` others. The backend never sees `any_handle` in its place.
    fn field<H>(&self, serial: u64, any_handle: H) -> Image<H> {
        let own = Some(self.fields.start + (serial % self.fields.len() as u64) as usize);
        Image { own, ..Image::new(any_handle, FIELD_FORMAT, self.field_size) }
    }

    /// Hands `backend` the job that packs a frame's depth and motion, after which the engine may reuse those images.
    pub fn prepare<B: Backend + ?Sized>(
        &mut self,
        backend: &mut B,
        frame: &PrepareFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        let planned = self.preparer.plan(frame, self.field(self.preparer.count(), frame.depth.handle))?;
        self.preparation.record(backend, &self.plan, &planned)?;
        self.preparer.recorded(frame);
        Ok(())
    }

    /// Hands `backend` the jobs of one generated frame. Further calls for the same frame reuse its optical flow.
    pub fn generate<B: Backend + ?Sized>(
        &mut self,
        backend: &mut B,
        frame: &GenerateFrame<B::Handle>,
    ) -> Result<(), Error<B::Error>> {
        let prepared = self.preparer.find(frame.index, |serial| self.field(serial, frame.current.handle))?;
        self.generation.record(backend, &self.plan, &self.planner.plan(frame, &prepared)?)?;
        self.planner.recorded(frame, &prepared);
        Ok(())
    }
}
