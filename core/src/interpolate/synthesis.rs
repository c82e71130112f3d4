//! The passes that make one generated frame in one mode: the splats, the candidate selection and the blend.

use super::GenerateFrame;
use super::analysis::{Analysis, AnalysisImages};
use super::constants::{GenerationConstants, block_count};
use super::mode::Mode;
use crate::Rect;
use crate::flow::flow_size;
use crate::graph::{Format, FramePlan, Graph, Pass, PassId, Shape, View};
use crate::inputs::image::ImageInfo;

/// The images that come into a generator's graph, or leave it.
#[derive(Clone, Copy)]
pub(super) struct Externals {
    /// The previous frame and the current one.
    pub frames: [View; 2],
    /// The packed motion of the current frame and of the previous one, unless there is only colour.
    pub packed_motions: Option<[View; 2]>,
    pub output: View,
}

/// A pass with the size that it covers.
type Step = (PassId, [u32; 2]);

pub(super) struct Synthesis {
    pub mode: Mode,
    analysis: Option<Analysis>,
    /// Needed only where the analysis, which clears these images too, does not run.
    clears: Vec<Step>,
    splats: Vec<Step>,
    /// All that `candidates.hlsli` may read, under its names.
    candidate_inputs: Vec<(&'static str, Option<View>)>,
    select: Step,
    blend: PassId,
    /// The same for frames that fill their images, which saves clamping each read.
    whole_blend: PassId,
    debug: PassId,
}

/// A pass of `mode` with the generation constants, which reads those of the `inputs` that are there.
fn pass_of(mode: Mode, name: &'static str, shader: &'static str, inputs: &[(&'static str, Option<View>)]) -> Pass {
    let pass = mode.specialize(Pass::new(name, shader)).push::<GenerationConstants>();
    inputs.iter().fold(pass, |pass, &(name, view)| pass.read(name, view))
}

impl Synthesis {
    pub fn declare(graph: &mut Graph, mode: Mode, display_size: [u32; 2], externals: Externals) -> Self {
        let [blocks, flow_blocks] = [block_count(display_size), flow_size(display_size)];
        let mut splatted = |name, size| graph.transient(name, Shape::image(size, Format::R32Uint));
        let splatted_motion = splatted("splatted motion", blocks);
        let splatted_flow = mode.splats_flow().then(|| splatted("splatted flow", flow_blocks));
        let [guide, previous_motion] = [0, 1].map(|index| externals.packed_motions.map(|both| both[index]));
        let images = AnalysisImages { frames: externals.frames, guide, splatted_motion, splatted_flow };
        let analysis = mode.uses_flow.then(|| Analysis::declare(graph, mode, display_size, &images));
        let analysed = analysis.as_ref().map(|analysis| analysis.results);
        let packed_motion = ("packed_motion", analysed.map(|it| it.packed_motion).or(guide));
        let flow = ("flow", analysed.map(|it| it.flow));

        let mut clears = vec![(graph.add(Pass::clear("clear motion", splatted_motion, 0)), blocks)];
        clears.extend(splatted_flow.map(|splatted| (graph.add(Pass::clear("clear flow", splatted, 0)), flow_blocks)));
        let earlier = ("previous_packed_motion", previous_motion.filter(|_| !mode.searches_widely()));
        let splat = pass_of(mode, "splat motion", "interpolate/splat_motion", &[packed_motion, earlier]);
        let mut splats = vec![(graph.add(splat.modify("splatted_motion", splatted_motion)), blocks)];
        if let Some(splatted) = splatted_flow {
            let splat = pass_of(mode, "splat flow", "interpolate/splat_flow", &[packed_motion, flow]);
            splats.push((graph.add(splat.modify("splatted_flow", splatted)), flow_blocks));
        }

        let candidate_inputs = vec![
            packed_motion,
            // Extrapolation has taken all that it needs from the previous vectors in the splat.
            ("previous_packed_motion", previous_motion.filter(|_| !mode.extrapolates)),
            ("splatted_motion", Some(splatted_motion)),
            ("splatted_flow", splatted_flow),
            flow,
            ("lumas", analysed.map(|it| it.lumas)),
            ("evidence", analysed.and_then(|it| it.evidence)),
        ];
        let mut image = |name, format| graph.transient(name, Shape::image(blocks, format));
        let selected = [
            ("near_path", Some(image("near path", Format::Rgba16F))),
            ("latents", Some(image("latents", Format::Rgba8))),
            ("other_path", (!mode.extrapolates).then(|| image("other path", Format::Rgba16F))),
        ];
        let select = pass_of(mode, "select", "interpolate/select", &candidate_inputs);
        let select = selected.iter().fold(select, |pass, &(name, view)| pass.write(name, view));
        let select = (graph.add(select.read("cut", analysed.and_then(|it| it.cut))), blocks);

        // Extrapolation never reads `previous` here, but an engine's include declares it.
        let [previous, current] = if mode.extrapolates { [externals.frames[1]; 2] } else { externals.frames };
        let blend_inputs = [&candidate_inputs[..], &selected].concat();
        let mut add_blend = |name, shader, whole_frames: bool| {
            let pass = pass_of(mode, name, shader, &blend_inputs).option("whole_frames", whole_frames);
            let pass = pass.read("unsplatted_flow", flow.1.filter(|_| mode.extrapolates));
            graph.add(pass.read("previous", previous).read("current", current).write("output", externals.output))
        };
        let name = if mode.extrapolates { "extrapolate" } else { "interpolate" };
        let [blend, whole_blend] = [false, true].map(|whole| add_blend(name, "interpolate/interpolate", whole));
        let debug = add_blend("debug", "interpolate/debug", false);
        Self { mode, analysis, clears, splats, candidate_inputs, select, blend, whole_blend, debug }
    }

    /// A pass that may read all that the candidate selection does.
    pub fn candidate_reader(&self, name: &'static str, shader: &'static str) -> Pass {
        pass_of(self.mode, name, shader, &self.candidate_inputs)
    }

    /// Runs the passes up to the splats. `is_analysed` says that an earlier plan has left the analysis of this pair.
    pub fn plan_splats(
        &self,
        plan: &mut FramePlan,
        frame: &GenerateFrame<ImageInfo>,
        constants: &GenerationConstants,
        is_analysed: bool,
    ) {
        let analysis = self.analysis.as_ref().filter(|_| !is_analysed);
        if let Some(analysis) = analysis {
            analysis.plan(plan, [frame.previous, frame.current], constants);
        }
        for &(pass, size) in self.clears.iter().filter(|_| analysis.is_none()).chain(&self.splats) {
            plan.run(pass, Rect::of_size(size)).push(constants);
        }
    }

    /// Runs the passes from the splatted vectors to the picture, or to a debug view.
    pub fn plan_blend(&self, plan: &mut FramePlan, frame: &GenerateFrame<ImageInfo>, constants: &GenerationConstants) {
        plan.run(self.select.0, Rect::of_size(self.select.1)).push(constants);
        let pass = match frame.debug_view {
            Some(_) => self.debug,
            None if frame.previous.is_whole() && frame.current.is_whole() => self.whole_blend,
            None => self.blend,
        };
        plan.run(pass, frame.output.rect).push(constants);
    }
}
