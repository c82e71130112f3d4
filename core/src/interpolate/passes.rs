//! The resources and passes of generation, and which of them a frame runs.

use super::constants::{BLOCKS, Moment, Step, blocks};
use super::{FrameGeneratorDesc, GenerateFrame, Prepared};
use crate::display::check_finished;
use crate::flow::{Level, Pyramid, flow_size};
use crate::graph::{Format, Graph, Pass, PassId, Plan, Shape, View};
use crate::{CallerImage, InputError, Rect, Stage, Texels};

/// The threads of the one group of `cut.hlsl`.
const CUT_THREADS: [u32; 2] = [128, 1];

/// The places of the images that each plan supplies.
struct Images {
    previous: View,
    current: View,
    field: View,
    previous_field: View,
    output: View,
}

struct Passes {
    /// These two depend on the pair alone, and not on the time.
    flow: Pyramid,
    cut: PassId,
    /// From the clears to the verdicts, each with its size.
    judge: Vec<(PassId, [u32; 2])>,
    inpaint: Vec<(PassId, [u32; 2], Step)>,
    interpolate: PassId,
    debug: PassId,
    repeat: PassId,
}

/// Turns one camera's generated frames into plans.
#[doc(hidden)]
pub struct Planner {
    display_size: [u32; 2],
    texels: Texels,
    images: Images,
    passes: Passes,
    /// The serial number of the prepared frame whose flow is at hand.
    flowed: Option<u64>,
}

/// Adds the passes that make `fill` from `draft`, and returns them with it.
fn declare_inpainting(
    graph: &mut Graph,
    display_size: [u32; 2],
    draft: View,
    cut: View,
) -> (Vec<(PassId, [u32; 2], Step)>, View) {
    let [base, middle, top] = BLOCKS.map(|block| blocks(display_size, block));
    let [pulled, pulled_twice, fill] = [("pulled", middle), ("pulled twice", top), ("fill", middle)]
        .map(|(name, size)| graph.transient(name, Shape::image(size, Format::Rgba16F)));
    let pull = |finer, coarser| Pass::new("pull", "interpolate/pull").read("finer", finer).write("coarser", coarser);
    let push = Pass::new("push", "interpolate/push").read("finer", pulled).read("coarser", pulled_twice);
    let steps = [
        (pull(draft, pulled), middle, base),
        (pull(pulled, pulled_twice), top, middle),
        (push.read("cut", cut).write("fill", fill), middle, middle),
    ];
    let add = |(pass, size, finer): (Pass, _, _)| (graph.add(pass.push::<Step>()), size, Step::new(size, finer, top));
    (steps.map(add).into(), fill)
}

fn declare<F>(graph: &mut Graph, desc: &FrameGeneratorDesc<F>, stage: Stage, color: Texels, images: &Images) -> Passes {
    let display = desc.display_size;
    let (field_size, flow_size, verdict_size) = (desc.field_size(), flow_size(display), blocks(display, BLOCKS[0]));
    let draft_format = if color == Texels::Coarse { Format::Rgba8 } else { Format::Rgba16F };

    let flow = graph.persistent("flow", Pyramid::shape(display));
    let cut = graph.persistent("cut", Shape::image([1, 1], Format::Rgba8));
    let carried = graph.transient("carried motion", Shape::image(field_size, Format::R32Uint));
    let carried_flow = graph.transient("carried flow", Shape::image(flow_size, Format::R32Uint));
    let candidates = graph.transient("candidates", Shape::image(verdict_size, Format::Rgba16Uint));
    let verdicts = graph.transient("verdicts", Shape::image(verdict_size, Format::Rgba8));
    let draft = graph.transient("draft", Shape::image(verdict_size, draft_format));

    let pyramid = Pyramid::declare(graph, display, stage, [images.previous, images.current], Some(images.field), flow);
    let find_cut = Pass::new("find cut", "interpolate/cut").push::<Level>().read("lumas", pyramid.smooth_lumas);
    let find_cut = graph.add(find_cut.read("flow", flow).write("cut", cut));
    let carry = |name, shader| Pass::new(name, shader).push::<Moment>().read("field", images.field).read("flow", flow);
    // Each binds only what its shader reads.
    let pass = |name, shader| {
        Pass::new(name, shader)
            .push::<Moment>()
            .read("previous", images.previous)
            .read("current", images.current)
            .read("field", images.field)
            .read("previous_field", images.previous_field)
            .read("carried", carried)
            .read("carried_flow", carried_flow)
    };
    let judge = pass("judge", "interpolate/judge").write("candidates", candidates).write("verdicts", verdicts);
    let judge = [
        (Pass::clear("clear motion", carried, 0), field_size),
        (Pass::clear("clear flow", carried_flow, 0), flow_size),
        (carry("carry motion", "interpolate/carry_motion").modify("carried", carried), field_size),
        (carry("carry flow", "interpolate/carry_flow").modify("carried_flow", carried_flow), flow_size),
        (judge.write("draft", draft), verdict_size),
    ]
    .map(|(pass, size)| (graph.add(pass), size));
    let (inpaint, fill) = declare_inpainting(graph, display, draft, cut);
    let mut last = |name, shader| {
        let pass = pass(name, shader).read("candidates", candidates).read("verdicts", verdicts).read("fill", fill);
        graph.add(pass.write("output", images.output))
    };
    Passes {
        flow: pyramid,
        cut: find_cut,
        judge: judge.into(),
        inpaint,
        interpolate: last("interpolate", "interpolate/interpolate"),
        debug: last("debug", "interpolate/debug"),
        repeat: last("repeat", "interpolate/repeat"),
    }
}

impl Planner {
    /// `color` and `output` describe the descriptor's formats. [`Preparer`](super::Preparer) has checked the rest.
    pub fn new<F>(
        desc: &FrameGeneratorDesc<F>,
        stage: Stage,
        color: Texels,
        output: Texels,
    ) -> Result<(Self, Graph), InputError> {
        desc.encoding.check("color_format", color)?;
        desc.encoding.check("output_format", output)?;
        let mut graph = Graph::new("interpolate");
        graph.plans_per_frame = desc.factor - 1;
        desc.encoding.declare(&mut graph, color);
        graph.option("encodes_output", color == Texels::Srgb && output != Texels::Srgb);
        graph.option("decodes_output", color != Texels::Srgb && output == Texels::Srgb);
        let images = Images {
            previous: graph.filtered_input("previous"),
            current: graph.filtered_input("current"),
            field: graph.input("field"),
            previous_field: graph.input("previous_field"),
            output: graph.output("output"),
        };
        let passes = declare(&mut graph, desc, stage, color, &images);
        Ok((Self { display_size: desc.display_size, texels: color, images, passes, flowed: None }, graph))
    }

    /// The real frame to show, if there is nothing to interpolate.
    fn repeated<I: Copy>(frame: &GenerateFrame<I>, prepared: &Prepared<I>) -> Option<I> {
        if prepared.reset || frame.time == 1.0 {
            return Some(frame.current);
        }
        (frame.time == 0.0).then_some(frame.previous)
    }

    /// Checks a frame and plans it. Nothing changes until [`Self::recorded`].
    pub fn plan<I: CallerImage + Copy>(
        &self,
        frame: &GenerateFrame<I>,
        prepared: &Prepared<I>,
    ) -> Result<Plan<I>, InputError> {
        let [previous, current, output] = [frame.previous, frame.current, frame.output].map(|image| image.info());
        check_finished("previous", previous, self.display_size, self.texels)?;
        check_finished("current", current, self.display_size, self.texels)?;
        output.check_sized("output", self.display_size)?;
        InputError::check_value("time", frame.time, (0.0..=1.0).contains(&frame.time), "0 to 1")?;

        let Self { images, passes, .. } = self;
        let mut plan = Plan::<I>::default();
        plan.bind(images.output, frame.output);
        if let Some(real) = Self::repeated(frame, prepared) {
            // The other frame is bound too, so that it is left in the state that the caller asked for.
            plan.bind(images.current, real);
            plan.bind(images.previous, if prepared.reset || frame.time > 0.0 { frame.previous } else { frame.current });
            let constants = Moment::new(&GenerateFrame { current: real, ..*frame }, prepared);
            plan.run(passes.repeat, output.rect).push(&constants);
            return Ok(plan);
        }
        plan.bind(images.previous, frame.previous);
        plan.bind(images.current, frame.current);
        plan.bind(images.field, prepared.field);
        plan.bind(images.previous_field, prepared.previous_field.unwrap_or(prepared.field));
        if self.flowed != Some(prepared.serial) {
            passes.flow.plan(&mut plan, previous, current);
            plan.run(passes.cut, Rect::of_size(CUT_THREADS)).push(&passes.flow.smooth_level);
        }
        let constants = Moment::new(frame, prepared);
        for &(pass, size) in &passes.judge {
            plan.run(pass, Rect::of_size(size)).push(&constants);
        }
        for (pass, size, step) in &passes.inpaint {
            plan.run(*pass, Rect::of_size(*size)).push(step);
        }
        let last = if frame.debug_view.is_some() { passes.debug } else { passes.interpolate };
        plan.run(last, output.rect).push(&constants);
        Ok(plan)
    }

    /// Notes that the plan of `frame` has been recorded.
    pub fn recorded<I: Copy>(&mut self, frame: &GenerateFrame<I>, prepared: &Prepared<I>) {
        if Self::repeated(frame, prepared).is_none() {
            self.flowed = Some(prepared.serial);
        }
    }
}
