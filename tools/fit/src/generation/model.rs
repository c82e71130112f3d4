//! The block network, and `shaders-hlsl/interpolate/blend.hlsli` with its pixel network, as differentiable passes.

use std::collections::BTreeMap;

use super::features::block_features;
use super::mode::Mode;
use crate::autodiff::{Tape, Value, Vector, load, pixel, sample, trace, uniform};
use crate::weights::{Features, Weights};

/// These are the shaders' constants of the same names.
const LATENT_RANGE: f32 = 8.0;
const MAX_LOG_WEIGHT: f32 = 12.0;
const COLOR_NOISE: f32 = 0.003;
const OVERLAY_DIFFERENCE: f32 = 0.008;
const CROSS_FADE_WEIGHT: f32 = 0.02;
const ALIKE: f32 = 0.1;
const UNLIKE: f32 = 0.24;
const MAX_BACKGROUND_WEIGHT: f32 = 0.25;
const FADE_ERROR: f32 = 0.2;
const SURE_OVERLAY: f32 = 0.7;
const SURE_SHARE: f32 = 6.0;
const SAME_LEVEL: f32 = 0.28;
const DISTINCT_LEVEL: f32 = 0.15;
const BEHIND_THIN_THINGS: f32 = 0.3;
const BLUR_DIFFERENCE: f32 = 0.03;

const LATENTS: [&str; 4] = ["latent0", "latent1", "latent2", "latent3"];

/// The images of the pixel pass, in the order in which they are bound. The first is the block pass's output.
enum Input {
    Latents,
    Previous,
    Current,
    NearPath,
    OtherPath,
    Flow,
}

pub struct Model {
    /// Reads the probe's features, and writes the latents.
    pub block_pass: Tape,
    /// Reads the [`Input`]s and the time, and writes the colour.
    pub pixel_pass: Tape,
}

/// The factor and the offset that a feature gets before a network sees it. Training needs features of about unit size
/// round 0, and then folds these into the weights.
pub type Scaling = [f32; 2];
/// Gives the scaling of each feature by name, or none to leave it out.
pub type Scalings<'a> = &'a dyn Fn(&str) -> Option<Scaling>;

fn scaled<'a>(features: impl IntoIterator<Item = (&'a str, Value)>, scaling_of: Scalings) -> Vec<(&'a str, Value)> {
    let scale =
        |(name, value): (&'a str, Value)| scaling_of(name).map(|[factor, offset]| (name, value * factor + offset));
    features.into_iter().filter_map(scale).collect()
}

/// The scaling for training of a feature of the pixel network.
pub fn pixel_scaling(name: &str) -> Scaling {
    if name.starts_with("latent") { [LATENT_RANGE, -0.5 * LATENT_RANGE] } else { [8.0, -4.5] }
}

impl Model {
    /// The model with its first weights. `scalings` are those of the block network and of the pixel network.
    pub fn new(mode: Mode, seed: u64, scalings: [Scalings; 2]) -> (Self, Weights) {
        let mut weights = Weights { seed, ..Weights::default() };
        let block_pass = trace(0, || block_pass(mode, &mut weights, scalings[0]));
        let pixel_pass = trace(1, || pixel_pass(mode, &mut weights, scalings[1]));
        (Self { block_pass, pixel_pass }, weights)
    }
}

fn block_pass(mode: Mode, weights: &mut Weights, scaling_of: Scalings) -> Vec<[Value; 4]> {
    let names = block_features();
    let position = pixel();
    let values = (0..names.len().div_ceil(4)).flat_map(|tile| load(tile, position).0);
    let features: BTreeMap<_, _> = names.iter().map(String::as_str).zip(values).collect();
    let outputs = LATENTS.map(|name| (name, 0.0));
    let y = weights.network("block", &scaled(features.clone(), scaling_of), mode.sizes()[0], &outputs);
    let mut stored = LATENTS.map(|name| (y[name] / LATENT_RANGE + 0.5).quantize(8));
    if mode.marks_displaced() {
        stored[3] = features["displaced"];
    }
    vec![stored]
}

/// The offsets from a pixel to the previous frame and to the current one.
type Path = [Vector<2>; 2];

/// The colours of the previous and of the current frame along one path.
type Warp = [Vector<3>; 2];

/// The paths of the near, the other and the flow candidate. Interpolation has the other one in place of the last.
fn load_paths(mode: Mode, position: Vector<2>, time: Value) -> [Path; 3] {
    let [near, other] = [Input::NearPath, Input::OtherPath].map(|input| {
        let [a, b, c, d] = load(input as usize, position * 0.5).0;
        [Vector([a, b]), Vector([c, d])]
    });
    if !mode.extrapolates() {
        return [near, other, other];
    }
    let flow = sample(Input::Flow as usize, (position + near[1]) * 0.25).head() * (time - 1.0);
    [near[1], other[1], flow].map(|offset| [offset; 2])
}

/// A bilinear read of the previous frame or of the current one. Extrapolation has only the latter.
fn color_at(mode: Mode, in_current: bool, position: Vector<2>) -> Vector<3> {
    sample(if in_current || mode.extrapolates() { Input::Current } else { Input::Previous } as usize, position).head()
}

fn difference_of([first, second]: Warp) -> Value {
    (first - second).abs().sum()
}

fn color_level(pair: Warp) -> Value {
    (difference_of(pair) + COLOR_NOISE).sqrt().sqrt()
}

/// 1 where the near candidate matches, and stands out from a background that does not change.
fn is_thin_thing([near, other, still]: [Warp; 3]) -> Value {
    let is_unchanged = Value::from(SAME_LEVEL).exceeds(color_level(still).max(color_level(other)));
    is_unchanged * color_level([near[1], still[1]]).exceeds(color_level(near) + DISTINCT_LEVEL)
}

fn pixel_features(mode: Mode, latents: Vector<4>, [near, other, still]: [Warp; 3]) -> Features {
    let mut features: Features = LATENTS.into_iter().zip(latents.0).collect();
    let mut differences = vec![("near_to_other", [near[1], other[1]]), ("near_to_still", [near[1], still[1]])];
    if !mode.extrapolates() {
        differences.extend([("near_error", near), ("other_error", other), ("still_error", still)]);
        differences.push(("near_to_other_before", [near[0], other[0]]));
    }
    features.extend(differences.into_iter().map(|(name, pair)| (name, color_level(pair))));
    features
}

/// The pixel network's outputs, each with its first value.
fn pixel_outputs(mode: Mode) -> Vec<(&'static str, f32)> {
    let more =
        if mode.extrapolates() { [("flow", -1.0), ("unused", 0.0)] } else { [("near_side", 0.0), ("other_side", 0.0)] };
    [[("other", -2.2), ("still", 0.3)], more, [("sharpen", 0.7), ("blur", -3.0)]].concat()
}

/// `filtered` of the shader. `amounts` are the sharpness and the blur.
fn filtered(
    mode: Mode,
    color: Vector<3>,
    position: Vector<2>,
    (path, warp): (Path, Warp),
    amounts: [Value; 2],
) -> Vector<3> {
    let [horizontal, vertical] = [(0, [1.0, 0.0]), (1, [0.0, 1.0])].map(|(frame, step)| {
        let centre = position + path[frame];
        color_at(mode, frame == 1, centre - step) + color_at(mode, frame == 1, centre + step)
    });
    let phase = path[1].map(|along| along - along.floor());
    let amount = (phase - phase * phase) * amounts[0];
    let detail = (warp[0] * 2.0 - horizontal) * amount[0] + (warp[1] * 2.0 - vertical) * amount[1];
    color.lerp((horizontal + vertical) * 0.25, amounts[1]) + detail
}

/// `mend_overlay` of `overlay.hlsli`. Returns the colour, and 1 where the pixel is surely near an overlay.
fn mend_overlay(position: Vector<2>, path: Path, cross_fade: Vector<3>, change: Value) -> (Vector<3>, Value) {
    let is_sideways = path[1][0].abs().exceeds(path[1][1].abs());
    let axis = Vector([is_sideways, 1.0 - is_sideways]);
    let mut sum = Vector::<3>::from(0.0);
    let [mut total, mut changing] = [Value::from(0.0); 2];
    for (frame, offset) in path.into_iter().enumerate() {
        let first = (position + offset - axis * 0.5).map(Value::floor) + 0.5;
        let fraction = ((position + offset - first) * axis).sum();
        for (at, weight) in [(first, 1.0 - fraction), (first + axis, fraction)] {
            let colors = [Input::Previous, Input::Current].map(|input| load(input as usize, at).head::<3>());
            let weight = weight * ((colors[0][1] - colors[1][1]).abs() / OVERLAY_DIFFERENCE).saturate();
            changing = changing + weight;
            let weight = weight * ((UNLIKE - (colors[frame][1] - cross_fade[1]).abs()) / (UNLIKE - ALIKE)).saturate();
            sum = sum + colors[frame] * weight;
            total = total + weight;
        }
    }
    let changes = (change / OVERLAY_DIFFERENCE).saturate();
    let scale = changes / (total + CROSS_FADE_WEIGHT);
    (cross_fade * (1.0 - scale * total) + sum * scale, Value::from(SURE_OVERLAY).exceeds(changes * changing))
}

fn pixel_pass(mode: Mode, weights: &mut Weights, scaling_of: Scalings) -> Vec<[Value; 4]> {
    let position = pixel();
    let time = uniform(0);
    let latents = sample(Input::Latents as usize, position * 0.5);
    let warp = |path: Path| [0, 1].map(|frame| color_at(mode, frame == 1, position + path[frame]));
    let paths = load_paths(mode, position, time);
    let [near, other, still] = [paths[0], paths[1], [0.0.into(); 2]].map(warp);
    let flow = if mode.extrapolates() { warp(paths[2]) } else { other };

    let features = scaled(pixel_features(mode, latents, [near, other, still]), scaling_of);
    let y = weights.network("pixel", &features, mode.sizes()[1], &pixel_outputs(mode));
    let weight = |name| y.get(name).map_or(0.0.into(), |log: &Value| log.min(MAX_LOG_WEIGHT).exp2());
    let allowed = if mode.marks_displaced() { (1.0 - latents[3] * 4.0).saturate() } else { 1.0.into() };
    let mut other_weight =
        if mode == Mode::Extrapolation { weight("other").min(MAX_BACKGROUND_WEIGHT) } else { weight("other") };
    if mode == Mode::Quality {
        other_weight = other_weight * (is_thin_thing([near, other, still]) * (BEHIND_THIN_THINGS - 1.0) + 1.0);
    }
    let flow_weight = weight("flow") * allowed;
    let color_of =
        |[before, after]: Warp, side| y.get(side).map_or(after, |side| before.lerp(after, (time + *side).saturate()));
    let sum = color_of(near, "near_side") + color_of(other, "other_side") * other_weight;
    let color = (sum + flow[1] * flow_weight) * (1.0 / (other_weight + flow_weight + 1.0));

    let follows_flow = match mode {
        Mode::Performance => 0.0.into(),
        _ if mode.extrapolates() => flow_weight.exceeds(other_weight + 1.0),
        _ => other_weight.exceeds(1.0),
    };
    let path = [0, 1].map(|frame| paths[0][frame].lerp(paths[2][frame], follows_flow));
    let main = [0, 1].map(|frame| near[frame].lerp(flow[frame], follows_flow));
    let change = difference_of(still);
    let may_blur = if mode.extrapolates() { path[1].abs().sum() } else { change / BLUR_DIFFERENCE }.saturate();
    let amounts = [y["sharpen"].saturated_square(), y["blur"].exp2().min(1.0) * may_blur];
    let color = filtered(mode, color, position, (path, main), amounts);

    let mut still_color = still[0].lerp(still[1], time);
    let mut share = y["still"].saturated_square() * allowed;
    if mode == Mode::Performance {
        share = share * (1.0 - change / OVERLAY_DIFFERENCE).max(difference_of(near) / FADE_ERROR - 1.0).saturate();
    }
    if mode == Mode::Quality {
        let is_sure;
        (still_color, is_sure) = mend_overlay(position, paths[0], still_color, change);
        share = (share * (is_sure * (SURE_SHARE - 1.0) + 1.0)).min(1.0);
    }
    let color = color.lerp(still_color, share);
    vec![[color[0], color[1], color[2], 0.0.into()]]
}
