//! The graph of adaptive shading, and the plan of each of its three steps.

use super::constants::{Choose, Estimate, Measure, Rates, Show};
use super::{AdaptiveShadingDesc, EstimateFrame, RateViewFrame, RatesFrame, Reprojection, camera, checks};
use crate::graph::{Format, Graph, Pass, PassId, Plan, Shape, View};
use crate::upscale::ColorEncoding;
use crate::{CallerImage, InputError, Path, Precision, Rect, Stage, Texels, Warning};
use bytemuck::Zeroable;

/// `BLOCK` of `tiles.hlsli`.
const BLOCK: u32 = 4;

fn blocks(size: [u32; 2]) -> [u32; 2] {
    size.map(|side| side.div_ceil(BLOCK))
}

/// The words that hold a byte for each of `tiles`, with every row in whole words.
fn words([columns, rows]: [u32; 2]) -> [u32; 2] {
    [columns.div_ceil(4), rows]
}

fn floats(pair: [u32; 2]) -> [f32; 2] {
    pair.map(|value| value as f32)
}

/// The latest rates.
#[derive(Clone, Copy)]
struct Chosen {
    render_size: [u32; 2],
    threshold: f32,
    /// Whether their frame has yet to be estimated.
    pending: bool,
}

/// Turns frames into plans.
#[doc(hidden)]
pub struct Planner<F> {
    desc: AdaptiveShadingDesc<F>,
    color: View,
    motion: View,
    depth: View,
    mask: Option<View>,
    output: View,
    /// Without reprojection, by motion, and by depth.
    choose: [PassId; 3],
    rates: PassId,
    /// Follows `rates` in the compute stage.
    copy: Option<PassId>,
    measure: PassId,
    estimate: PassId,
    view: Option<(PassId, View)>,
    chosen: Option<Chosen>,
    /// The render size of the latest estimate since a reset.
    estimated: Option<[u32; 2]>,
}

impl<F: Copy> Planner<F> {
    /// What adaptive shading takes of the best path.
    pub fn path(best: Path) -> Path {
        Path {
            precision: Precision::Fp32,
            precision_reason: "the squares of small differences are lost in FP16",
            subgroups: false,
            subgroups_reason: "no pass needs them, so the rates are the same at any subgroup size",
            ..best
        }
    }

    /// `view_texels` describes the descriptor's view format. The graph's outputs are the rates, then any view.
    pub fn new(
        desc: &AdaptiveShadingDesc<F>,
        stage: Stage,
        view_texels: Option<Texels>,
    ) -> Result<(Self, Graph), InputError> {
        InputError::check_size("max_render_size", desc.max_render_size)?;
        desc.rates.check()?;
        view_texels.map_or(Ok(()), |texels| texels.check("view_format"))?;
        let mut graph = Graph::new("shading");
        graph.plans_per_frame = 2 + u32::from(view_texels.is_some());
        let ([width, height], [widths, heights]) = (desc.rates.tile_size, desc.rates.tables());
        graph.options.extend([("tile_width", width), ("tile_height", height)]);
        graph.options.extend([("fitted_widths", widths), ("fitted_heights", heights)]);
        let encoded = desc.color_encoding == ColorEncoding::Srgb;
        graph.option("linear_input", !encoded);
        graph.option("decodes_output", encoded && view_texels == Some(Texels::Srgb));

        let [color, motion, depth] = ["color", "motion", "depth"].map(|name| graph.input(name));
        let (mask, output) = (desc.mask.then(|| graph.input("mask")), graph.output("output"));
        let tiles = desc.rates.image_size(desc.max_render_size);
        // A coarse tile's error passes through both every frame, and would drift in half floats.
        let [errors, choices] =
            ["errors", "choices"].map(|name| graph.persistent(name, Shape::image(tiles, Format::Rgba32F)));
        let sums = graph.transient("sums", Shape::image(blocks(desc.max_render_size), Format::Rgba32F));

        let choose = [(None, None), (Some(motion), None), (None, Some(depth))].map(|(motion, depth)| {
            let pass = Pass::new("choose", "shading/choose").push::<Choose>().read("errors", errors);
            graph.add(pass.read("motion", motion).read("depth", depth).read("mask", mask).write("choices", choices))
        });
        let rates = Pass::new("rates", "shading/rates").push::<Rates>().read("choices", choices);
        let (rates, copy) = if stage == Stage::Compute {
            let bytes = 4 * words(tiles).map(u64::from).iter().product::<u64>();
            let packed = graph.transient("packed", Shape::Buffer { bytes });
            (graph.add(rates.write("packed", packed)), Some(graph.add(Pass::copy("copy", packed, output))))
        } else {
            (graph.add(rates.write("output", output)), None)
        };
        let measure = Pass::new("measure", "shading/measure").push::<Measure>().read("color", color);
        let measure = graph.add(measure.write("sums", sums));
        let estimate = Pass::new("estimate", "shading/estimate").push::<Estimate>().read("sums", sums);
        let estimate = graph.add(estimate.read("choices", choices).write("errors", errors));
        let view = view_texels.map(|_| {
            let (shown, pass) = (graph.output("view output"), Pass::new("view", "shading/view").push::<Show>());
            let pass = pass.read("color", color).read("choices", choices).read("errors", errors);
            (graph.add(pass.write("output", shown)), shown)
        });
        let (desc, chosen, estimated) = (*desc, None, None);
        let planner = Self {
            desc,
            color,
            motion,
            depth,
            mask,
            output,
            choose,
            rates,
            copy,
            measure,
            estimate,
            view,
            chosen,
            estimated,
        };
        Ok((planner, graph))
    }

    /// Checks a frame that is yet to be shaded, and plans its rates.
    pub fn plan_rates<I: CallerImage + Copy>(&self, frame: &RatesFrame<I>) -> Result<Plan<I>, InputError> {
        checks::check_rates(&self.desc, frame)?;
        let (size, output) = (frame.render_size, frame.output.info().rect);
        let (previous, uv) = (self.estimated.filter(|_| !frame.reset), |image: I| image.info().uv_mapping(size));
        let mut constants = Choose {
            mask_uv: frame.mask.map(uv).unwrap_or_default(),
            size: floats(size),
            tiles: floats(output.size),
            previous_size: floats(previous.unwrap_or(size)),
            threshold: previous.map_or(0.0, |_| frame.threshold_in_force()),
            motion_sensitivity: frame.motion_sensitivity,
            ..Choose::zeroed()
        };
        let mut plan = Plan::<I> { forget: frame.reset, ..Plan::default() };
        let choose = match frame.reprojection {
            Reprojection::None => self.choose[0],
            Reprojection::Motion { image, scale } => {
                plan.bind(self.motion, image);
                (constants.guide_uv, constants.motion_scale) = (uv(image), scale);
                self.choose[1]
            }
            Reprojection::Depth { image, view_projection, previous_view_projection } => {
                plan.bind(self.depth, image);
                constants.guide_uv = uv(image);
                [constants.previous_x, constants.previous_y, constants.previous_w] =
                    camera::to_previous(view_projection, previous_view_projection, size)?;
                self.choose[2]
            }
        };
        plan.bind(self.mask, frame.mask);
        plan.bind(self.output, frame.output);
        plan.run(choose, Rect::of_size(output.size)).push(&constants);
        let written = if self.copy.is_some() { Rect::of_size(words(output.size)) } else { output };
        plan.run(self.rates, written).push(&Rates { tiles: constants.tiles, output_origin: floats(output.origin) });
        if let Some(copy) = self.copy {
            plan.run(copy, output);
        }
        Ok(plan)
    }

    /// Notes that the plan of `frame` has been recorded.
    pub fn recorded_rates<I>(&mut self, frame: &RatesFrame<I>) {
        self.estimated = self.estimated.filter(|_| !frame.reset);
        self.chosen =
            Some(Chosen { render_size: frame.render_size, threshold: frame.threshold_in_force(), pending: true });
    }

    /// Checks a shaded frame and plans its estimate. One that had no rates was shaded at full rate.
    pub fn plan_estimate<I: CallerImage + Copy>(&self, frame: &EstimateFrame<I>) -> Result<Plan<I>, InputError> {
        let chosen = self.chosen.filter(|chosen| chosen.pending);
        checks::check_estimate(&self.desc, frame, chosen.map(|chosen| chosen.render_size))?;
        let color = frame.color.info();
        let (size, tiles) = (color.rect.size, self.desc.rates.image_size(color.rect.size));
        let finished = color.texels == Texels::Srgb;
        let mut plan = Plan::<I>::default();
        plan.bind(self.color, frame.color);
        plan.run(self.measure, Rect::of_size(blocks(size))).push(&Measure {
            color_uv: color.uv_mapping(size),
            size: floats(size),
            blocks: floats(blocks(size)),
            inverse_exposure: if finished { 1.0 } else { frame.exposure.recip() },
            shoulder: f32::from(!finished),
        });
        plan.run(self.estimate, Rect::of_size(tiles)).push(&Estimate {
            size: floats(size),
            blocks: floats(blocks(size)),
            tiles: floats(tiles),
            brightness_sensitivity: frame.brightness_sensitivity,
            has_choices: f32::from(chosen.is_some()),
            rates_applied: f32::from(chosen.is_some() && frame.rates_applied),
        });
        Ok(plan)
    }

    /// Notes that the plan of `frame` has been recorded.
    pub fn recorded_estimate<I: CallerImage>(&mut self, frame: &EstimateFrame<I>) {
        self.estimated = Some(frame.color.info().rect.size);
        self.chosen = self.chosen.map(|chosen| Chosen { pending: false, ..chosen });
    }

    /// Checks a view and plans it.
    pub fn plan_view<I: CallerImage + Copy>(&self, frame: &RateViewFrame<I>) -> Result<Plan<I>, InputError> {
        let (pass, shown) = self.view.ok_or(InputError::image("view_format", "must be set for there to be views"))?;
        let chosen = self.chosen.ok_or(InputError::image("view", "has nothing to show before the first `rates`"))?;
        let (color, output) = (frame.color.info(), frame.output.info());
        checks::check_color(&self.desc, color)?;
        output.check("output")?;
        let mut plan = Plan::<I>::default();
        plan.bind(self.color, frame.color);
        plan.bind(shown, frame.output);
        plan.run(pass, output.rect).push(&Show {
            color_uv: color.uv_mapping(chosen.render_size),
            size: floats(chosen.render_size),
            tiles: floats(self.desc.rates.image_size(chosen.render_size)),
            output_size: floats(output.rect.size),
            output_origin: floats(output.rect.origin),
            threshold: chosen.threshold,
            view: frame.view as u32,
        });
        Ok(plan)
    }

    /// What is suspicious about a frame that has passed the checks.
    pub fn rates_warnings<I: CallerImage>(&self, frame: &RatesFrame<I>) -> Vec<Warning> {
        let coarse = |image: &I, warning| (image.info().texels == Texels::Coarse).then_some(warning);
        Vec::from_iter(match &frame.reprojection {
            Reprojection::None => None,
            Reprojection::Motion { scale, .. } if scale.contains(&0.0) => Some(Warning::MotionScale),
            Reprojection::Motion { image, .. } => coarse(image, Warning::MotionCoarse),
            Reprojection::Depth { image, .. } => coarse(image, Warning::DepthCoarse),
        })
    }

    /// The same for an estimate.
    pub fn estimate_warnings<I: CallerImage>(&self, frame: &EstimateFrame<I>) -> Vec<Warning> {
        let coarse = self.desc.color_encoding == ColorEncoding::Linear && frame.color.info().texels == Texels::Coarse;
        Vec::from_iter(coarse.then_some(Warning::LinearColorCoarse))
    }
}
