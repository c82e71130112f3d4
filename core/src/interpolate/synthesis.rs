//! The passes that make one generated frame in one mode: the splats, the candidate selection and the blend.

use super::GenerateFrame;
use super::analysis::Analysed;
use super::constants::{GenerationConstants, block_count};
use super::mode::Mode;
use crate::Rect;
use crate::flow::flow_size;
use crate::graph::{Format, FramePlan, Graph, Pass, PassId, Shape, View};
use crate::inputs::image::ImageInfo;

/// The images that all modes of a generator share.
#[derive(Clone, Copy)]
pub(super) struct SharedImages {
    /// The previous frame and the current one.
    pub frames: [View; 2],
    pub output: View,
    pub packed_motion: View,
    pub previous_packed_motion: Option<View>,
    pub splatted_motion: View,
    pub splatted_flow: Option<View>,
    pub analysed: Option<Analysed>,
}

/// A pass with the size that it covers.
type Step = (PassId, [u32; 2]);

pub(super) struct Synthesis {
    pub mode: Mode,
    /// Needed only where the analysis, which clears these images too, does not run.
    clears: Vec<Step>,
    splats: Vec<Step>,
    select: Step,
    blend: PassId,
    /// The same for frames that fill their images, which saves clamping each read.
    whole_blend: PassId,
    debug: PassId,
}

impl SharedImages {
    /// A pass of `mode` that may read all that `candidates.hlsli` does.
    pub fn candidate_reader(&self, mode: Mode, name: &'static str, shader: &'static str) -> Pass {
        // Extrapolation has taken all that it needs from the previous vectors in the splat.
        let previous = self.previous_packed_motion.filter(|_| !mode.extrapolates);
        let analysed = self.analysed.filter(|_| mode.uses_flow);
        let pass = mode.specialize(Pass::new(name, shader)).push::<GenerationConstants>();
        let pass = pass.read("packed_motion", self.packed_motion).read("previous_packed_motion", previous);
        let pass = pass.read("splatted_motion", self.splatted_motion).read("lumas", analysed.map(|it| it.lumas));
        let pass = pass.read("flow", analysed.map(|it| it.flow));
        let pass = pass.read("evidence", analysed.and_then(|it| it.evidence).filter(|_| mode.splats_flow()));
        pass.read("splatted_flow", self.splatted_flow.filter(|_| mode.splats_flow()))
    }
}

/// Returns the clears and the splats.
fn declare_splats(graph: &mut Graph, mode: Mode, display_size: [u32; 2], images: &SharedImages) -> [Vec<Step>; 2] {
    let pass = |name, shader| {
        mode.specialize(Pass::new(name, shader)).push::<GenerationConstants>().read("packed_motion", images.packed_motion)
    };
    let blocks = block_count(display_size);
    let flows = images.splatted_flow.zip(images.analysed).filter(|_| mode.splats_flow());
    let mut clears = vec![(graph.add(Pass::clear("clear motion", images.splatted_motion, 0)), blocks)];
    clears.extend(flows.map(|(splatted, _)| (graph.add(Pass::clear("clear flow", splatted, 0)), flow_size(display_size))));

    let previous = images.previous_packed_motion.filter(|_| !mode.searches_widely());
    let motion = pass("splat motion", "interpolate/splat_motion").read("previous_packed_motion", previous);
    let mut splats = vec![(graph.add(motion.modify("splatted_motion", images.splatted_motion)), blocks)];
    if let Some((splatted, analysed)) = flows {
        let flow = pass("splat flow", "interpolate/splat_flow").read("flow", analysed.flow);
        splats.push((graph.add(flow.modify("splatted_flow", splatted)), flow_size(display_size)));
    }
    [clears, splats]
}

impl Synthesis {
    pub fn declare(graph: &mut Graph, mode: Mode, display_size: [u32; 2], images: &SharedImages) -> Self {
        let [clears, splats] = declare_splats(graph, mode, display_size, images);

        let blocks = block_count(display_size);
        let mut image = |name, format| graph.transient(name, Shape::image(blocks, format));
        let near_path = image("near path", Format::Rgba16F);
        let latents = image("latents", Format::Rgba8);
        let other_path = (!mode.extrapolates).then(|| image("other path", Format::Rgba16F));
        let selected =
            [("near_path", Some(near_path)), ("latents", Some(latents)), ("other_path", other_path)];

        let cut = images.analysed.and_then(|it| it.cut).filter(|_| mode.searches_widely());
        let select = images.candidate_reader(mode, "select", "interpolate/select").read("cut", cut);
        let select = graph.add(selected.into_iter().fold(select, |pass, (name, view)| pass.write(name, view)));

        // Extrapolation never reads `previous` here, but an engine's include declares it.
        let [previous, current] = if mode.extrapolates { [images.frames[1]; 2] } else { images.frames };
        let unsplatted_flow = images.analysed.map(|it| it.flow).filter(|_| mode.extrapolates);
        let mut add_blend = |name, shader, whole_frames: bool| {
            let pass = images.candidate_reader(mode, name, shader).option("whole_frames", whole_frames);
            let pass = pass.read("previous", previous).read("current", current);
            let pass = selected.into_iter().fold(pass, |pass, (name, view)| pass.read(name, view));
            graph.add(pass.read("unsplatted_flow", unsplatted_flow).write("output", images.output))
        };
        let name = if mode.extrapolates { "extrapolate" } else { "interpolate" };
        let [blend, whole_blend] = [false, true].map(|whole| add_blend(name, "interpolate/interpolate", whole));
        let debug = add_blend("debug", "interpolate/debug", false);
        Self { mode, clears, splats, select: (select, blocks), blend, whole_blend, debug }
    }

    /// Runs the splats, into images that may be `cleared` already.
    pub fn plan_splats(&self, plan: &mut FramePlan, constants: &GenerationConstants, cleared: bool) {
        for &(pass, size) in self.clears.iter().filter(|_| !cleared).chain(&self.splats) {
            plan.run(pass, Rect::of_size(size)).push(constants);
        }
    }

    /// Runs the passes from the splatted vectors to the picture, or to a debug view.
    pub fn plan_blend(&self, plan: &mut FramePlan, constants: &GenerationConstants, frame: &GenerateFrame<ImageInfo>) {
        plan.run(self.select.0, Rect::of_size(self.select.1)).push(constants);
        let is_whole = |image: ImageInfo| image.rect == Rect::of_size(image.size);
        let pass = match frame.debug_view {
            Some(_) => self.debug,
            None if is_whole(frame.previous) && is_whole(frame.current) => self.whole_blend,
            None => self.blend,
        };
        plan.run(pass, frame.output.rect).push(constants);
    }
}
