//! The graphs of frame generation, and which of their passes a frame runs.

use super::constants::{GenerationConstants, block_count};
use super::mode::Mode;
use super::prepare::{Prepared, Preparer, ring_length};
use super::synthesis::{Externals, Synthesis};
use super::{FrameGeneratorDesc, GenerateFrame, GenerationPreset, MAX_EXTRAPOLATION_TIME, PrepareFrame};
use crate::effect::{ChoosePath, Declared, Effect, Step};
use crate::graph::{Format, FramePlan, Graph, Pass, PassId, Queue, Ring};
use crate::inputs::color::check_finished;
use crate::inputs::format::{FormatInfo, TexelKind};
use crate::inputs::image::ImageInfo;
use crate::warning::Warnings;
use crate::{InputError, check};

/// The frame generator of one camera.
pub struct GenerationPlanner {
    desc: FrameGeneratorDesc<FormatInfo>,
    /// Absent with `color_only`.
    preparer: Option<Preparer>,
    pub(super) externals: Externals,
    /// Interpolation, and then extrapolation if the descriptor has it.
    pub(super) syntheses: Vec<Synthesis>,
    repeat: PassId,
    /// The serial number of the frame whose analysis the persistent images hold, and the `time` of that call.
    analysed: Option<(u64, f32)>,
}

fn check_desc(desc: &FrameGeneratorDesc<FormatInfo>) -> Result<(), InputError> {
    let has_flow = desc.preset == GenerationPreset::Quality;
    check::require("preset", has_flow || !desc.color_only, "must be Quality, as `color_only` needs optical flow")?;
    if !desc.color_only {
        check::size("max_render_size", desc.max_render_size)?;
    }
    check::size("display_size", desc.display_size)?;
    check::factor_and_frames_ahead(desc.factor, desc.frames_ahead)?;
    desc.encoding.check("color_format", desc.color_format.texels)?;
    desc.encoding.check("output_format", desc.output_format.texels)
}

impl GenerationPlanner {
    /// Declares the passes of generation. `prepared` is the ring of packed motion, with what writes it.
    fn new(graph: &mut Graph, desc: &FrameGeneratorDesc<FormatInfo>, prepared: Option<(Ring, Preparer)>) -> Self {
        let (ring, preparer) = prepared.unzip();
        let frames = ["previous", "current"].map(|name| graph.filtered_input(name));
        let packed_motions =
            ring.map(|ring| ["packed_motion", "previous_packed_motion"].map(|name| graph.ring_input(name, ring)));
        let output = graph.output("output", desc.output_format);
        let externals = Externals { frames, packed_motions, output };
        let syntheses =
            Mode::all(desc).map(|mode| Synthesis::declare(graph, mode, desc.display_size, externals)).collect();
        let repeat = Pass::new("repeat", "interpolate/repeat").push::<GenerationConstants>();
        let repeat = graph.add(repeat.read("previous", frames[0]).read("current", frames[1]).write("output", output));
        Self { desc: *desc, preparer, externals, syntheses, repeat, analysed: None }
    }
}

impl Effect for GenerationPlanner {
    type Desc = FrameGeneratorDesc<FormatInfo>;

    fn declare(desc: &Self::Desc, choose_path: ChoosePath<'_>) -> Declared<Self> {
        check_desc(desc)?;
        let mut graphs = Vec::new();
        let mut prepared = None;
        if !desc.color_only {
            let format = Format::R32Uint.info();
            let size = block_count(desc.display_size);
            let ring = Ring { name: "packed motion", size, format, length: ring_length(desc) };
            let mut preparation = Graph::new("prepare", choose_path(Queue::Engine, &[format])?);
            preparation.queue = Queue::Engine;
            prepared = Some((ring, Preparer::declare(&mut preparation, desc, ring)));
            graphs.push(preparation);
        }

        let [color, output] = [desc.color_format.texels, desc.output_format.texels];
        let mut graph = Graph::new("interpolate", choose_path(Queue::Main, &[desc.output_format])?);
        graph.plans_per_frame = desc.factor - 1;
        desc.encoding.declare(&mut graph, color);
        graph.option("whole_frames", false);
        graph.option("encodes_output", color == TexelKind::Srgb && output != TexelKind::Srgb);
        graph.option("decodes_output", color != TexelKind::Srgb && output == TexelKind::Srgb);
        let planner = Self::new(&mut graph, desc, prepared);
        graphs.push(graph);
        Ok((planner, graphs))
    }
}

impl Step<PrepareFrame<ImageInfo>> for GenerationPlanner {
    const QUEUE: Queue = Queue::Engine;

    fn plan(&self, frame: &PrepareFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        let refusal = check::refusal("color_only", "is set in the descriptor, so `prepare` must not be called");
        self.preparer.as_ref().ok_or(refusal)?.plan(frame)
    }

    fn commit(&mut self, frame: &PrepareFrame<ImageInfo>) {
        if let Some(preparer) = &mut self.preparer {
            preparer.commit(frame);
        }
    }

    fn warn(&self, frame: &PrepareFrame<ImageInfo>, warnings: &mut Warnings) {
        if let Some(preparer) = &self.preparer {
            preparer.warn(frame, warnings);
        }
    }
}

/// Whether a rendered frame is shown as it is, because there is nothing to generate.
fn repeats(frame: &GenerateFrame<ImageInfo>, prepared: &Prepared) -> bool {
    prepared.reset || frame.time == 0.0 || frame.time == 1.0
}

impl GenerationPlanner {
    pub(super) fn find(&self, frame: &GenerateFrame<ImageInfo>) -> Result<Prepared, InputError> {
        let unprepared = Prepared { serial: frame.index, reset: false, previous_serial: None, duration_ratio: None };
        self.preparer.as_ref().map_or(Ok(unprepared), |preparer| preparer.find(frame.index))
    }

    /// `time` has been checked against the descriptor.
    fn synthesis(&self, time: f32) -> &Synthesis {
        &self.syntheses[usize::from(time > 1.0)]
    }

    /// Whether an earlier call has left the analysis that this frame needs. A call that repeats the time of that one
    /// does not count on it, as it may have been thrown away.
    fn is_analysed(&self, frame: &GenerateFrame<ImageInfo>, prepared: &Prepared) -> bool {
        self.analysed.is_some_and(|(serial, time)| {
            serial == prepared.serial && time != frame.time && (time > 1.0) == (frame.time > 1.0)
        })
    }

    /// A plan of all the passes before the candidate selection.
    pub(super) fn plan_splats(
        &self,
        frame: &GenerateFrame<ImageInfo>,
        prepared: &Prepared,
        constants: &GenerationConstants,
    ) -> FramePlan {
        let is_analysed = self.is_analysed(frame, prepared);
        let mut plan = FramePlan { discards_history: !is_analysed, ..FramePlan::default() };
        let serials = [prepared.serial, prepared.previous_serial.unwrap_or(prepared.serial)];
        plan.ring_serials.extend(self.externals.packed_motions.into_iter().flatten().zip(serials));
        self.synthesis(frame.time).plan_splats(&mut plan, frame, constants, is_analysed);
        plan
    }

    fn plan_repeat(&self, frame: &GenerateFrame<ImageInfo>, prepared: &Prepared) -> FramePlan {
        let mut plan = FramePlan::default();
        // The pass copies `current`, so the two frames trade places to show the previous one. Both stay bound, so that
        // each is left in the state that the caller asked for.
        let mut copied = *frame;
        if frame.time == 0.0 && !prepared.reset {
            plan.bindings = self.externals.frames.into_iter().zip(["current", "previous"]).collect();
            copied.current = frame.previous;
        }
        plan.run(self.repeat, frame.output.rect).push(&GenerationConstants::new(&copied, prepared));
        plan
    }
}

impl Step<GenerateFrame<ImageInfo>> for GenerationPlanner {
    fn plan(&self, frame: &GenerateFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        let desc = &self.desc;
        let prepared = self.find(frame)?;
        check_finished([frame.previous, frame.current], desc.display_size, desc.color_format.texels)?;
        frame.output.check_sized("output", desc.display_size)?;
        match desc.extrapolation {
            true => check::range("time", frame.time, 0.0..=MAX_EXTRAPOLATION_TIME, "0 to 3")?,
            false => check::range("time", frame.time, 0.0..=1.0, "0 to 1, or up to 3 with `extrapolation`")?,
        }
        if repeats(frame, &prepared) {
            return Ok(self.plan_repeat(frame, &prepared));
        }
        let constants = GenerationConstants::new(frame, &prepared);
        let mut plan = self.plan_splats(frame, &prepared, &constants);
        self.synthesis(frame.time).plan_blend(&mut plan, frame, &constants);
        Ok(plan)
    }

    fn commit(&mut self, frame: &GenerateFrame<ImageInfo>) {
        if let Ok(prepared) = self.find(frame)
            && !repeats(frame, &prepared)
            && !self.is_analysed(frame, &prepared)
        {
            self.analysed = self.synthesis(frame.time).mode.uses_flow.then_some((prepared.serial, frame.time));
        }
    }

    fn warn(&self, frame: &GenerateFrame<ImageInfo>, warnings: &mut Warnings) {
        self.desc.encoding.warn([frame.current, frame.output], warnings);
    }
}
