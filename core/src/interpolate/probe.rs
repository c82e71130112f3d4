//! A frame generator that writes what its block network sees in place of a picture, for training.

use super::constants::GenerationConstants;
use super::passes::GenerationPlanner;
use super::{FrameGeneratorDesc, GenerateFrame, PrepareFrame};
use crate::InputError;
use crate::effect::{ChoosePath, Declared, Effect, Step};
use crate::graph::{FramePlan, PassId, Queue};
use crate::inputs::format::FormatInfo;
use crate::inputs::image::ImageInfo;

/// `shaders-hlsl/probe/generation.hlsl` describes the output. Each frame is analysed afresh.
pub struct GenerationProbe {
    planner: GenerationPlanner,
    /// The probe's pass for interpolation, and then that for extrapolation if the descriptor has it.
    passes: Vec<PassId>,
}

impl Effect for GenerationProbe {
    type Desc = FrameGeneratorDesc<FormatInfo>;

    fn declare(desc: &Self::Desc, choose_path: ChoosePath<'_>) -> Declared<Self> {
        let (planner, mut graphs) = GenerationPlanner::declare(desc, choose_path)?;
        let mut passes = Vec::new();
        for graph in graphs.iter_mut().filter(|graph| graph.queue == Queue::Main) {
            for synthesis in &planner.syntheses {
                let pass = synthesis.candidate_reader("probe", "probe/generation");
                passes.push(graph.add(pass.write("output", planner.externals.output)));
            }
        }
        Ok((Self { planner, passes }, graphs))
    }
}

impl Step<PrepareFrame<ImageInfo>> for GenerationProbe {
    const QUEUE: Queue = Queue::Engine;

    fn plan(&self, frame: &PrepareFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        self.planner.plan(frame)
    }

    fn commit(&mut self, frame: &PrepareFrame<ImageInfo>) {
        self.planner.commit(frame);
    }
}

impl Step<GenerateFrame<ImageInfo>> for GenerationProbe {
    fn plan(&self, frame: &GenerateFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        let prepared = self.planner.find(frame)?;
        let constants = GenerationConstants::new(frame, &prepared);
        let mut plan = self.planner.plan_splats(frame, &prepared, &constants);
        plan.run(self.passes[usize::from(frame.time > 1.0)], frame.output.rect).push(&constants);
        Ok(plan)
    }
}
