//! The upscaler's resources and passes, and which of them a frame runs.

use super::constants::{self, Frame, More, Previous};
use super::{ColorEncoding, ExposureSource, UpscaleFrame, UpscalerDesc, checks};
use crate::graph::{Format, Graph, Pair, Pass, PassId, Plan, Shape, View};
use crate::{CallerImage, InputError, Preset, Rect, Stage, Texels};

/// The threads of the one group of `exposure.hlsl`.
const EXPOSURE_THREADS: [u32; 2] = [128, 1];

/// The places of the caller's images.
struct Images {
    color: View,
    depth: View,
    motion: View,
    reactive: Option<View>,
    opaque: Option<View>,
    composition: Option<View>,
    exposure: Option<View>,
    output: View,
}

struct Passes {
    exposure: Option<PassId>,
    reactive: Option<PassId>,
    analyse: PassId,
    filter: Option<PassId>,
    /// Writes history and the output.
    resolve: PassId,
    /// Writes history, and leaves the output to one of the last three passes.
    resolve_history: PassId,
    alpha: Option<PassId>,
    finish: PassId,
    sharpen: PassId,
    debug: PassId,
}

/// Turns one camera's frames into plans.
#[doc(hidden)]
pub struct Planner<F> {
    desc: UpscalerDesc<F>,
    images: Images,
    pairs: Vec<Pair>,
    passes: Passes,
    previous: Option<Previous>,
}

impl Images {
    fn declare<F>(graph: &mut Graph, desc: &UpscalerDesc<F>) -> Self {
        Self {
            color: graph.filtered_input("color"),
            depth: graph.input("depth"),
            motion: graph.input("motion"),
            reactive: desc.reactive.then(|| graph.input("reactive")),
            opaque: desc.opaque.then(|| graph.input("opaque")),
            composition: desc.composition.then(|| graph.input("composition")),
            exposure: (desc.exposure == ExposureSource::Image).then(|| graph.input("exposure_image")),
            output: graph.output("output"),
        }
    }
}

fn declare<F>(graph: &mut Graph, desc: &UpscalerDesc<F>, stage: Stage, images: &Images) -> (Passes, Vec<Pair>) {
    let render = |format: Format| Shape::image(desc.max_render_size, format.for_stage(stage));
    let display = |format: Format| Shape::image(desc.display_size, format.for_stage(stage));
    let block_count = constants::block_count(desc, desc.max_render_size);
    let blocks = |format: Format| Shape::image(block_count, format.for_stage(stage));
    let (quality, filters) = (desc.preset == Preset::Quality, desc.preset != Preset::Performance);

    let history = graph.pair("history", display(Format::Rgb10A2));
    let block_state = graph.pair("block state", blocks(Format::Rgba8));
    let block_mean = graph.pair("block mean", blocks(Format::Rgb10A2));
    let block_memory = graph.pair("block memory", blocks(if filters { Format::Rgba8 } else { Format::Rg8 }));
    let block_hints = graph.transient("block hints", blocks(Format::Rgba8));
    let pixel_state = quality.then(|| graph.pair("pixel state", render(Format::Rgba8)));
    let dilated = filters.then(|| graph.transient("dilated motion", render(Format::Rg16F)));
    let filtered = filters.then(|| graph.transient("filtered", render(Format::Rgb10A2)));
    let hints = if filters { graph.transient("hints", render(Format::Rgba8)) } else { block_hints };
    let derived = desc.opaque.then(|| graph.transient("derived reactive", render(Format::R8)));
    let alpha = desc.alpha.then(|| graph.pair("alpha", display(Format::Rg16F)));
    let exposure =
        (desc.exposure != ExposureSource::Value).then(|| graph.pair("exposure", Shape::image([1, 1], Format::Rgba32F)));
    let previous = |pair: Option<Pair>| pair.map(|pair| pair.previous);
    let next = |pair: Option<Pair>| pair.map(|pair| pair.next);

    // Every pass is offered every input; it binds only those that its shader reads.
    let pass = |name, shader| {
        Pass::new(name, shader)
            .push::<Frame>()
            .uniforms::<More>()
            .read("color", images.color)
            .read("depth", images.depth)
            .read("motion", images.motion)
            .read("reactive", images.reactive.filter(|_| derived.is_none()))
            .read("derived_reactive", derived)
            .read("composition", images.composition)
            .read("exposure", next(exposure))
            .read("history", history.previous)
    };
    let resolve = |output: Option<View>| {
        pass("resolve", "upscale/resolve")
            .read("block_hints", block_hints)
            .read("hints", filters.then_some(hints))
            .read("filtered", filtered)
            .read("dilated_motion", dilated)
            .write("next_history", history.next)
            .write("output", output)
    };
    let last = |name, shader| {
        pass(name, shader)
            .read("resolved", history.next)
            .read("hints", hints)
            .read("resolved_alpha", next(alpha))
            .write("output", images.output)
    };
    let passes = Passes {
        exposure: exposure.map(|exposure| {
            let pass = pass("exposure", "upscale/exposure").read("given_exposure", images.exposure);
            graph.add(pass.read("previous_exposure", exposure.previous).write("next_exposure", exposure.next))
        }),
        reactive: derived.map(|derived| {
            let pass = pass("reactive", "upscale/reactive").read("opaque", images.opaque);
            graph.add(pass.read("reactive", images.reactive).write("derived", derived))
        }),
        analyse: graph.add(
            pass("analyse", "upscale/analyse")
                .read("block_state", block_state.previous)
                .read("block_mean", block_mean.previous)
                .read("block_memory", block_memory.previous)
                .write("block_hints", block_hints)
                .write("next_state", block_state.next)
                .write("next_mean", block_mean.next)
                .write("next_memory", block_memory.next),
        ),
        filter: filtered.map(|filtered| {
            graph.add(
                pass("filter", "upscale/filter")
                    .read("block_hints", block_hints)
                    .read("pixel_state", previous(pixel_state))
                    .write("hints", hints)
                    .write("filtered", filtered)
                    .write("dilated_motion", dilated)
                    .write("next_state", next(pixel_state)),
            )
        }),
        resolve: graph.add(resolve(Some(images.output))),
        resolve_history: graph.add(resolve(None)),
        alpha: alpha.map(|alpha| {
            graph.add(pass("alpha", "upscale/alpha").read("alpha", alpha.previous).write("next_alpha", alpha.next))
        }),
        finish: graph.add(last("finish", "upscale/finish").option("sharpens", false)),
        sharpen: graph.add(last("sharpen", "upscale/finish").option("sharpens", true)),
        debug: graph.add(last("debug", "upscale/debug").option("hints_are_blocks", !filters)),
    };
    let optional = [pixel_state, alpha, exposure].into_iter().flatten();
    (passes, [history, block_state, block_mean, block_memory].into_iter().chain(optional).collect())
}

impl<F: Copy> Planner<F> {
    /// `output` describes the descriptor's output format.
    pub fn new(desc: &UpscalerDesc<F>, stage: Stage, output: Texels) -> Result<(Self, Graph), InputError> {
        checks::check_desc(desc, output)?;
        let mut graph = Graph::new("upscale");
        let srgb = desc.color_encoding == ColorEncoding::Srgb;
        graph.option("srgb_input", srgb);
        graph.option("srgb_output", srgb && output != Texels::Srgb);
        graph.option("reversed_depth", desc.reversed_depth);
        let images = Images::declare(&mut graph, desc);
        let (passes, pairs) = declare(&mut graph, desc, stage, &images);
        Ok((Self { desc: *desc, images, pairs, passes, previous: None }, graph))
    }

    pub fn desc(&self) -> &UpscalerDesc<F> {
        &self.desc
    }

    /// Checks a frame and plans it. Nothing changes until [`Self::recorded`].
    pub fn plan<I: CallerImage + Copy>(&self, frame: &UpscaleFrame<I>) -> Result<Plan<I>, InputError> {
        checks::check_frame(&self.desc, frame)?;
        let Self { images, passes, .. } = self;
        let previous = self.previous.filter(|_| !frame.reset);
        let mut plan = Plan::<I> { swaps: self.pairs.clone(), forget: previous.is_none(), ..Plan::default() };
        plan.bind(images.color, frame.color);
        plan.bind(images.depth, frame.depth);
        plan.bind(images.motion, frame.motion);
        plan.bind(images.reactive, frame.reactive);
        plan.bind(images.opaque, frame.opaque);
        plan.bind(images.composition, frame.composition);
        plan.bind(images.exposure, frame.exposure_image);
        plan.bind(images.output, frame.output);

        let (render, output) = (Rect::of_size(frame.color.info().rect.size), frame.output.info().rect);
        let display = Rect::of_size(output.size);
        let last = if frame.debug_view.is_some() {
            Some(passes.debug)
        } else if frame.sharpness > 0.0 {
            Some(passes.sharpen)
        } else {
            // A draw writes all its targets at one position, and history lies at the origin.
            (self.desc.alpha || output != display).then_some(passes.finish)
        };
        let runs = [
            (passes.exposure, Rect::of_size(EXPOSURE_THREADS)),
            (passes.reactive, render),
            (Some(passes.analyse), Rect::of_size(constants::block_count(&self.desc, render.size))),
            (passes.filter, render),
            (Some(if last.is_some() { passes.resolve_history } else { passes.resolve }), display),
            (passes.alpha, display),
            (last, output),
        ];
        let (push, uniforms) = constants::fold(&self.desc, frame, previous);
        for (pass, rect) in runs {
            if let Some(pass) = pass {
                plan.run(pass, rect).push(&push).uniforms(&uniforms);
            }
        }
        Ok(plan)
    }

    /// Notes that the plan of `frame` has been recorded.
    pub fn recorded<I: CallerImage>(&mut self, frame: &UpscaleFrame<I>) {
        self.previous = Some(Previous::of(frame, self.previous));
    }
}
