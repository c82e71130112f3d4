//! The checkerboard effect's resources and passes, and which of them a frame runs.

use super::constants::{self, Display, Frame, More, Previous};
use super::{CheckerboardDesc, CheckerboardFrame, CheckerboardLayout, checks};
use crate::graph::{Format, Graph, Pair, Pass, PassId, Plan, Shape, View};
use crate::upscale::ColorEncoding;
use crate::{CallerImage, InputError, Rect, Stage, Texels};

/// What the shaders call the images of each input.
const BINDINGS: [&str; 6] = ["color", "depth", "motion", "second_color", "second_depth", "second_motion"];

/// The last shader, which has a history and the output to write. A draw writes all its targets at one position, and
/// history lies at the origin, so an output that does not is written by a pass of its own.
struct Last {
    both: PassId,
    history: PassId,
    output: PassId,
}

impl Last {
    fn declare(graph: &mut Graph, pass: &Pass, history: View, output: View) -> Self {
        let targets = [(Some(history), Some(output)), (Some(history), None), (None, Some(output))];
        let [both, history, output] = targets
            .map(|(history, output)| graph.add(pass.clone().write("next_history", history).write("output", output)));
        Self { both, history, output }
    }
}

/// Turns one camera's frames into plans.
#[doc(hidden)]
pub struct Planner<F> {
    desc: CheckerboardDesc<F>,
    /// In the order of [`BINDINGS`].
    inputs: Vec<View>,
    output: View,
    pairs: Vec<Pair>,
    fill: PassId,
    /// Where anti-aliasing follows; otherwise merging comes last.
    merge: Option<PassId>,
    last: Last,
    previous: Option<Previous>,
}

impl<F: Copy> Planner<F> {
    /// `output_texels` describes the descriptor's output format.
    pub fn new(desc: &CheckerboardDesc<F>, stage: Stage, output_texels: Texels) -> Result<(Self, Graph), InputError> {
        InputError::check_size("display_size", desc.display_size)?;
        output_texels.check("output_format")?;
        let mut graph = Graph::new("checkerboard");
        let encoded = desc.color_encoding == ColorEncoding::Srgb;
        graph.option("linear_input", !encoded);
        graph.option("decodes_output", encoded && output_texels == Texels::Srgb);
        graph.option("reversed_depth", desc.reversed_depth);
        let (layers, fill_shader) = match desc.layout {
            CheckerboardLayout::Layers => (2, "checkerboard/fill_layers"),
            CheckerboardLayout::Multisampled => (1, "checkerboard/fill_samples"),
        };
        let inputs: Vec<_> = checks::NAMES[..layers].iter().flatten().map(|name| graph.input(name)).collect();
        let output = graph.output("output");

        let half = |format: Format| Shape::image(constants::pairs(desc.display_size), format.for_stage(stage));
        let whole = Shape::image(desc.display_size, Format::Rgba16F);
        let (history, surface) = (graph.pair("history", whole), graph.pair("surface", half(Format::Rgba16F)));
        let smooth = desc.anti_aliasing.then(|| graph.pair("anti-aliased", whole));
        let [filled, shaded] = ["filled", "shaded"].map(|name| graph.transient(name, half(Format::Rgba16F)));
        let moved = desc.anti_aliasing.then(|| graph.pair("moved", half(Format::Rg16F)));

        let fill = Pass::new("fill", fill_shader).push::<Frame>().uniforms::<More>();
        let fill = BINDINGS.into_iter().zip(&inputs).fold(fill, |fill, (name, &view)| fill.read(name, view));
        let fill = fill.read("history", history.previous).read("surface", surface.previous);
        let fill = fill.write("filled", filled).write("shaded", shaded).write("next_surface", surface.next);
        let fill = graph.add(fill.write("moved", moved.map(|moved| moved.next)));
        let pass = |name, shader| Pass::new(name, shader).push::<Display>();
        let merge = pass("merge", "checkerboard/merge").read("filled", filled).read("shaded", shaded);
        let (merge, last) = match smooth.zip(moved) {
            None => (None, Last::declare(&mut graph, &merge, history.next, output)),
            Some((smooth, moved)) => {
                let merge = graph.add(merge.write("next_history", history.next).write("output", None));
                let last = pass("anti-alias", "checkerboard/anti_alias").read("merged", history.next);
                let last = last.read("moved", moved.next).read("moved_before", moved.previous);
                let last = last.read("history", smooth.previous);
                (Some(merge), Last::declare(&mut graph, &last, smooth.next, output))
            }
        };
        let pairs = [history, surface].into_iter().chain(smooth).chain(moved).collect();
        Ok((Self { desc: *desc, inputs, output, pairs, fill, merge, last, previous: None }, graph))
    }

    pub fn desc(&self) -> &CheckerboardDesc<F> {
        &self.desc
    }

    /// Checks a frame and plans it. Nothing changes until [`Self::recorded`].
    pub fn plan<I: CallerImage + Copy>(&self, frame: &CheckerboardFrame<I>) -> Result<Plan<I>, InputError> {
        checks::check_frame(&self.desc, frame)?;
        let previous = self.previous.filter(|_| !frame.reset);
        let mut plan = Plan::<I> { swaps: self.pairs.clone(), forget: previous.is_none(), ..Plan::default() };
        for (&view, &image) in self.inputs.iter().zip(frame.inputs().flat_map(|input| input.images())) {
            plan.bind(view, image);
        }
        plan.bind(self.output, frame.output);

        let (whole, output) = (Rect::of_size(self.desc.display_size), frame.output.info().rect);
        let (push, uniforms, display) = constants::fold(&self.desc, frame, previous);
        plan.run(self.fill, Rect::of_size(constants::pairs(whole.size))).push(&push).uniforms(&uniforms);
        let apart = output != whole;
        let runs = [
            (self.merge, whole),
            (Some(if apart { self.last.history } else { self.last.both }), whole),
            (apart.then_some(self.last.output), output),
        ];
        for (pass, rect) in runs {
            if let Some(pass) = pass {
                plan.run(pass, rect).push(&Display { origin: rect.origin.map(|offset| offset as f32), ..display });
            }
        }
        Ok(plan)
    }

    /// Notes that the plan of `frame` has been recorded.
    pub fn recorded<I>(&mut self, frame: &CheckerboardFrame<I>) {
        self.previous = Some(Previous::of(frame));
    }
}
