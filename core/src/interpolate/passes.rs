//! The resources and passes of frame generation, and which of them a frame runs.

use super::constants::{BLOCKS, GenerationConstants, InpaintConstants};
use super::prepare::{Prepared, Preparer, ring_length};
use super::{FrameGeneratorDesc, GenerateFrame, GenerationPreset, MAX_EXTRAPOLATION_TIME, PrepareFrame};
use crate::effect::{ChoosePath, Declared, Effect, Step};
use crate::flow::{LevelConstants, Pyramid, flow_size};
use crate::graph::{Format, FramePlan, Graph, Pass, PassId, Queue, Ring, Shape, View};
use crate::inputs::color::check_finished;
use crate::inputs::format::{FormatInfo, TexelKind};
use crate::inputs::image::ImageInfo;
use crate::rect::blocks;
use crate::warning::Warnings;
use crate::{InputError, Rect, check};

/// The threads of the one group of `cut.hlsl`.
const CUT_THREADS: [u32; 2] = [128, 1];

struct Passes {
    /// The previous frame and the current one.
    frames: [View; 2],
    /// The packed motion of the current frame and of the previous one.
    packed_motions: [View; 2],
    /// The flow and the cut depend only on the pair of frames, and not on the time between them.
    flow: Pyramid,
    cut: PassId,
    /// The clears, the splats and the candidate selection, each with its size.
    select: [(PassId, [u32; 2]); 5],
    inpaint: [InpaintPass; 3],
    interpolate: PassId,
    debug: PassId,
    repeat: PassId,
}

type InpaintPass = (PassId, [u32; 2], InpaintConstants);

/// The frame generator of one camera.
pub struct GenerationPlanner {
    desc: FrameGeneratorDesc<FormatInfo>,
    preparer: Preparer,
    passes: Passes,
    /// The serial number of the prepared frame whose optical flow has been computed, and the `time` of that call.
    flow_of: Option<(u64, f32)>,
}

/// Adds the pull-push passes that fill the holes of `source`, and returns them with their result.
fn declare_inpainting(graph: &mut Graph, display_size: [u32; 2], source: View, cut: View) -> ([InpaintPass; 3], View) {
    let [base, middle, top] = BLOCKS.map(|block| blocks(display_size, block));
    let [pulled, pulled_twice, inpainted] = [("pulled", middle), ("pulled twice", top), ("inpainted", middle)]
        .map(|(name, size)| graph.transient(name, Shape::image(size, Format::Rgba16F)));
    let pull = |finer, coarser| Pass::new("pull", "interpolate/pull").read("finer", finer).write("coarser", coarser);
    let push = Pass::new("push", "interpolate/push").read("finer", pulled).read("coarser", pulled_twice);
    let mut add = |pass: Pass, size, finer_size| {
        (graph.add(pass.push::<InpaintConstants>()), size, InpaintConstants::new(size, finer_size, top))
    };
    let passes = [
        add(pull(source, pulled), middle, base),
        add(pull(pulled, pulled_twice), top, middle),
        add(push.read("cut", cut).write("inpainted", inpainted), middle, middle),
    ];
    (passes, inpainted)
}

fn declare_passes(graph: &mut Graph, desc: &FrameGeneratorDesc<FormatInfo>, ring: Ring) -> Passes {
    let frames @ [previous, current] = ["previous", "current"].map(|name| graph.filtered_input(name));
    let packed_motions @ [packed_motion, previous_packed_motion] =
        ["packed_motion", "previous_packed_motion"].map(|name| graph.ring_input(name, ring));
    let output = graph.output("output", desc.output_format);
    let display = desc.display_size;
    let half_size = blocks(display, BLOCKS[0]);
    let source_format = if desc.color_format.texels == TexelKind::Norm8 { Format::Rgba8 } else { Format::Rgba16F };

    let flow = graph.persistent("flow", Pyramid::shape(display));
    let cut = graph.persistent("cut", Shape::image([1, 1], Format::Rgba8));
    let splatted_motion = graph.transient("splatted motion", Shape::image(desc.motion_size(), Format::R32Uint));
    let splatted_flow = graph.transient("splatted flow", Shape::image(flow_size(display), Format::R32Uint));
    let candidates = graph.transient("candidates", Shape::image(half_size, Format::Rgba16Uint));
    let selection = graph.transient("selection", Shape::image(half_size, Format::Rgba8));
    let inpaint_source = graph.transient("inpaint source", Shape::image(half_size, source_format));

    let pyramid = Pyramid::declare(graph, display, frames, Some(packed_motion), flow);
    let find_cut = Pass::new("find cut", "interpolate/cut").push::<LevelConstants>().read("flow", flow);
    let find_cut = graph.add(find_cut.read("lumas", pyramid.smooth_lumas).write("cut", cut));

    let pass = |name, shader| Pass::new(name, shader).push::<GenerationConstants>();
    let with_frames = |name, shader| pass(name, shader).read("previous", previous).read("current", current);
    let with_splats = |pass: Pass| pass.read("splatted_motion", splatted_motion).read("splatted_flow", splatted_flow);
    let splat_motion = pass("splat motion", "interpolate/splat_motion").read("packed_motion", packed_motion);
    let splat_flow = pass("splat flow", "interpolate/splat_flow").read("packed_motion", packed_motion);
    let select = with_splats(with_frames("select", "interpolate/select"))
        .read("packed_motion", packed_motion)
        .read("previous_packed_motion", previous_packed_motion)
        .write("candidates", candidates)
        .write("selection", selection)
        .write("inpaint_source", inpaint_source);
    let select = [
        (graph.add(Pass::clear("clear motion", splatted_motion, 0)), desc.motion_size()),
        (graph.add(Pass::clear("clear flow", splatted_flow, 0)), flow_size(display)),
        (graph.add(splat_motion.modify("splatted_motion", splatted_motion)), desc.motion_size()),
        (graph.add(splat_flow.read("flow", flow).modify("splatted_flow", splatted_flow)), flow_size(display)),
        (graph.add(select), half_size),
    ];
    let (inpaint, inpainted) = declare_inpainting(graph, display, inpaint_source, cut);

    let blend = |name, shader| {
        let pass = with_splats(with_frames(name, shader)).read("candidates", candidates).read("selection", selection);
        pass.read("inpainted", inpainted).write("output", output)
    };
    let interpolate = graph.add(blend("interpolate", "interpolate/interpolate"));
    let debug = graph.add(blend("debug", "interpolate/debug"));
    let repeat = graph.add(with_frames("repeat", "interpolate/repeat").write("output", output));
    Passes { frames, packed_motions, flow: pyramid, cut: find_cut, select, inpaint, interpolate, debug, repeat }
}

impl Effect for GenerationPlanner {
    type Desc = FrameGeneratorDesc<FormatInfo>;

    fn declare(desc: &Self::Desc, choose_path: ChoosePath<'_>) -> Declared<Self> {
        let color = desc.color_format.texels;
        let output = desc.output_format.texels;
        let has_flow = desc.preset == GenerationPreset::Quality;
        check::require("preset", has_flow || !desc.color_only, "must be Quality, as `color_only` needs optical flow")?;
        if !desc.color_only {
            check::size("max_render_size", desc.max_render_size)?;
        }
        check::size("display_size", desc.display_size)?;
        check::factor_and_frames_ahead(desc.factor, desc.frames_ahead)?;
        desc.encoding.check("color_format", color)?;
        desc.encoding.check("output_format", output)?;

        let format = Format::R32Uint.info();
        let ring = Ring { name: "packed motion", size: desc.motion_size(), format, length: ring_length(desc) };
        let mut preparation = Graph::new("prepare", choose_path(Queue::Engine, &[format])?);
        preparation.queue = Queue::Engine;
        let preparer = Preparer::declare(&mut preparation, desc, ring);

        let mut graph = Graph::new("interpolate", choose_path(Queue::Main, &[desc.output_format])?);
        graph.plans_per_frame = desc.factor - 1;
        desc.encoding.declare(&mut graph, color);
        graph.option("encodes_output", color == TexelKind::Srgb && output != TexelKind::Srgb);
        graph.option("decodes_output", color != TexelKind::Srgb && output == TexelKind::Srgb);
        let passes = declare_passes(&mut graph, desc, ring);
        Ok((Self { desc: *desc, preparer, passes, flow_of: None }, vec![preparation, graph]))
    }
}

impl Step<PrepareFrame<ImageInfo>> for GenerationPlanner {
    const QUEUE: Queue = Queue::Engine;

    fn plan(&self, frame: &PrepareFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        self.preparer.plan(frame)
    }

    fn commit(&mut self, frame: &PrepareFrame<ImageInfo>) {
        self.preparer.commit(frame);
    }

    fn warn(&self, frame: &PrepareFrame<ImageInfo>, warnings: &mut Warnings) {
        self.preparer.warn(frame, warnings);
    }
}

/// Whether a rendered frame is shown as it is, because there is nothing to interpolate.
fn repeats(frame: &GenerateFrame<ImageInfo>, prepared: &Prepared) -> bool {
    prepared.reset || frame.time == 0.0 || frame.time >= 1.0
}

impl GenerationPlanner {
    /// A call that repeats the one that computed the flow computes it again, as that one may have been thrown away.
    fn needs_flow(&self, frame: &GenerateFrame<ImageInfo>, prepared: &Prepared) -> bool {
        self.flow_of.is_none_or(|(serial, time)| serial != prepared.serial || time == frame.time)
    }
}

impl Step<GenerateFrame<ImageInfo>> for GenerationPlanner {
    fn plan(&self, frame: &GenerateFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        let Self { desc, passes, .. } = self;
        let prepared = self.preparer.find(frame.index)?;
        check_finished([frame.previous, frame.current], desc.display_size, desc.color_format.texels)?;
        frame.output.check_sized("output", desc.display_size)?;
        match desc.extrapolation {
            true => check::range("time", frame.time, 0.0..=MAX_EXTRAPOLATION_TIME, "0 to 3")?,
            false => check::range("time", frame.time, 0.0..=1.0, "0 to 1, or up to 3 with `extrapolation`")?,
        }

        let mut plan = FramePlan::default();
        if repeats(frame, &prepared) {
            // The pass copies `current`, so the two frames trade places to show the previous one. Both stay bound, so
            // that each is left in the state that the caller asked for.
            let mut copied = *frame;
            if frame.time == 0.0 && !prepared.reset {
                plan.bindings = passes.frames.into_iter().zip(["current", "previous"]).collect();
                copied.current = frame.previous;
            }
            let constants = GenerationConstants::new(&copied, &prepared, desc.motion_size());
            plan.run(passes.repeat, frame.output.rect).push(&constants);
            return Ok(plan);
        }
        let serials = [prepared.serial, prepared.previous_serial.unwrap_or(prepared.serial)];
        plan.ring_serials.extend(passes.packed_motions.into_iter().zip(serials));
        if self.needs_flow(frame, &prepared) {
            plan.overwrites_history = true;
            passes.flow.plan(&mut plan, frame.previous, frame.current);
            plan.run(passes.cut, Rect::of_size(CUT_THREADS)).push(&passes.flow.smooth_level);
        }
        let constants = GenerationConstants::new(frame, &prepared, desc.motion_size());
        for &(pass, size) in &passes.select {
            plan.run(pass, Rect::of_size(size)).push(&constants);
        }
        for (pass, size, constants) in &passes.inpaint {
            plan.run(*pass, Rect::of_size(*size)).push(constants);
        }
        let last = if frame.debug_view.is_some() { passes.debug } else { passes.interpolate };
        plan.run(last, frame.output.rect).push(&constants);
        Ok(plan)
    }

    fn commit(&mut self, frame: &GenerateFrame<ImageInfo>) {
        if let Ok(prepared) = self.preparer.find(frame.index)
            && !repeats(frame, &prepared)
            && self.needs_flow(frame, &prepared)
        {
            self.flow_of = Some((prepared.serial, frame.time));
        }
    }

    fn warn(&self, frame: &GenerateFrame<ImageInfo>, warnings: &mut Warnings) {
        self.desc.encoding.warn([frame.current, frame.output], warnings);
    }
}
