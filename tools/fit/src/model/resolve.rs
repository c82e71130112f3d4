//! At display size: reprojects history and blends the new samples into it.

use super::memory::{self, Evidence};
use super::{
    COLOR, Design, GEOMETRY, HINTS, LEAST_CONTRAST, Storage, encode_history, jitter, nearer, on_screen, sample_history,
    scale, shown, to_history,
};
use crate::autodiff::{Value, load, pixel, sample};
use crate::weights::Weights;

// Results with the values that a fit starts from. Only a rich design has the last two of each.
const FILTER: [(&str, f32); 4] = [("even", 0.55), ("even_growth", 0.6), ("odd", -0.4), ("odd_growth", 0.0)];
const CONTROLS: [(&str, f32); 6] =
    [("keep", 0.8), ("gain", 0.6), ("smooth", 0.3), ("shift", 0.15), ("soften", 0.0), ("lift", 0.0)];

/// Returns history, and the picture encoded for display.
pub(super) fn pass(design: &Design, weights: &mut Weights) -> Vec<[Value; 4]> {
    let left_out = if design.rich { 0 } else { 2 };
    let position = pixel();
    let render = position * scale() + jitter();
    let corner = (render + 0.5).map(Value::floor);
    let four = [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]].map(|offset| load(GEOMETRY, corner + offset));
    let motion = nearer(nearer(four[0], four[1]), nearer(four[2], four[3])).head::<2>();
    let previous = position + motion;

    let (centre, weight) = sample_history(previous);
    let valid = on_screen(previous);
    let weight = weight * valid;
    let [left, right, above, below] =
        [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]].map(|offset| sample_history(previous + offset).0);
    let (bend, slope) = ([centre * 2.0 - left - right, centre * 2.0 - above - below], [right - left, below - above]);
    let phase = motion - motion.map(Value::floor);
    let blur = phase - phase * phase;
    let filter = weights.constants("history_filter", &FILTER[..FILTER.len() - left_out]);
    let even = blur * (blur * filter[1] + filter[0]);
    let mut past = centre + bend[0] * even[0] + bend[1] * even[1];
    if design.rich {
        let odd = blur * (blur * filter[3] + filter[2]) * (phase - 0.5);
        past = past + slope[0] * odd[0] + slope[1] * odd[1];
    }
    let past = past.map(Value::saturate);

    let texel = load(COLOR, render);
    let (nearest, bilinear) = (to_history(texel), to_history(sample(COLOR, render)));
    let offset = (render - render.map(Value::floor) - 0.5) / scale();
    let shift = slope[0] * offset[0] + slope[1] * offset[1];
    let spread = (nearest - bilinear).abs();

    let (residual, distance) = ((nearest - past).sum(), (nearest - past).abs().sum());
    let bends = bend.map(|bend| bend.sum());
    let (range, detail) = (spread.sum(), bends[0].abs() + bends[1].abs());
    let unit = 1.0 / (distance + (range + detail) * 0.5 + LEAST_CONTRAST);
    let (peak, soft_residual) = ((bends[0] + bends[1]) * unit, (bilinear - past).sum() * unit);
    let speed = motion.abs().sum();
    let mut features = vec![
        ("weight", weight),
        ("miss", (offset * offset).sum().saturate()),
        ("scale", scale()[0]),
        ("blur", blur.sum() * 2.0),
        ("moving", (speed * 8.0).saturate()),
        ("speed", (speed * 0.125).saturate()),
        ("reactive", texel[3]),
        ("residual", residual * unit),
        ("distance", distance * unit),
        ("range", range * unit * 0.5),
        ("detail", detail * unit * 0.5),
        ("flatness", LEAST_CONTRAST * unit),
        ("peak", peak * 0.5),
        ("soft_residual", soft_residual),
        ("soft_distance", soft_residual.abs()),
    ];
    // Without a first pass the budget is so small that these cost more than they give.
    if design.analyse.is_some() {
        features.push(("shifted_distance", (residual + shift.sum() * 0.5).abs() * unit));
        features.push(("sharpening", residual * unit * peak));
        let hints = sample(HINTS, render) * 2.0 - 1.0;
        features.extend(["hint0", "hint1", "hint2", "hint3"].into_iter().zip(hints.0));
    }
    let controls = weights.network("control", &features, design.resolve, &CONTROLS[..CONTROLS.len() - left_out], 0.05);

    let surprise = (distance + (bilinear - past).sum().abs()) * 0.5 - detail;
    let evidence = Evidence { weight, valid, speed, surprise, trust: 1.0 - texel[3] * texel[3] };
    let remember = if design.storage == Storage::Packed { memory::by_age } else { memory::by_weight };
    let (new_share, next_weight) = remember(evidence, controls[0].saturate(), controls[1]);
    let smooth = if design.analyse.is_some() { controls[2].saturate() } else { controls[2] };
    let fresh = nearest.lerp(bilinear, smooth) + shift * controls[3];
    let result = match design.rich {
        true => past.lerp(bilinear, controls[4]).lerp(fresh, new_share) + spread * (controls[5] * 0.25),
        false => past.lerp(fresh, new_share),
    };
    let result = result.min(nearest.max(centre) * 0.75 + 0.2495).map(Value::saturate);
    vec![
        encode_history(design, result, next_weight),
        [shown(result[0]), shown(result[1]), shown(result[2]), 0.0.into()],
    ]
}
