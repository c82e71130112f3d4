//! At render size: judges each sample against its neighbours and its past.

use super::{
    COLOR, Design, GEOMETRY, LEAST_CONTRAST, STATE, Xy, jitter, nearer, on_screen, sample_history, scale, to_history,
};
use crate::autodiff::{Value, Vector, load, pixel, sample};
use crate::weights::Weights;

const CROSS: [[f32; 2]; 4] = [[-1.0, 0.0], [1.0, 0.0], [0.0, -1.0], [0.0, 1.0]];
/// With the cross and the centre, what two gathers read.
const CORNERS: [[f32; 2]; 2] = [[-1.0, -1.0], [1.0, 1.0]];
const OUTPUTS: [&str; 6] = ["memory0", "memory1", "hint0", "hint1", "hint2", "hint3"];

fn farther(first: Vector<4>, second: Vector<4>) -> Vector<4> {
    first.lerp(second, first[2].exceeds(second[2]))
}

fn squash(value: Value, half_way: f32) -> Value {
    value / (value.abs() + half_way)
}

fn length(vector: Xy) -> Value {
    vector.abs().sum()
}

/// Returns the state and the hints.
pub(super) fn pass(design: &Design, weights: &mut Weights) -> Vec<[Value; 4]> {
    let Some(size) = design.analyse else { return vec![[Value::from(0.0); 4]; 2] };
    let position = pixel();
    let own = load(GEOMETRY, position);
    let around = CROSS.iter().chain(&CORNERS).map(|offset| load(GEOMETRY, position + *offset));
    let (near, far) = around.fold((own, own), |(near, far), next| (nearer(near, next), farther(far, next)));
    let motion = near.head::<2>();
    let over_near = 4.0 / (near[2] + 1e-7);
    let log_nearness = (near[2] + 1e-5).log2() * (1.0 / 16.0) + 1.0;

    let texel = load(COLOR, position);
    let color = to_history(texel);
    let cross = CROSS.map(|offset| to_history(load(COLOR, position + offset)));
    let (low, high) = cross.iter().fold((color, color), |(low, high), next| (low.min(*next), high.max(*next)));
    let mean = cross.iter().fold(color, |sum, next| sum + *next).sum() * (1.0 / 15.0);

    let previous = (position - jitter()) / scale() + motion;
    let valid = on_screen(previous);
    let (past, weight) = sample_history(previous);
    let state = sample(STATE, position + motion * scale());

    let (range, distance) = ((high - low).sum() * 0.5, (color - past).abs().sum());
    let unit = 1.0 / (range + distance + LEAST_CONTRAST);
    let peak = (color.sum() - mean * 3.0) * unit;
    let brightening = squash((mean - state[0]) * unit, 0.33) * valid;
    let receding = (state[1] - log_nearness) * 16.0 * valid;
    let mut features = vec![
        ("residual", (color - past).sum() * unit),
        ("distance", distance * unit),
        ("range", range * unit),
        ("flatness", LEAST_CONTRAST * unit),
        ("peak", peak),
        ("peak_size", peak.abs()),
        ("brightness", mean),
        ("brightening", brightening),
        ("change", brightening.abs()),
        ("valid", valid),
        ("moving", (length(motion) * 8.0).saturate()),
        ("speed", squash(length(motion), 4.0)),
        ("parallax", squash(length(motion - far.head::<2>()), 1.0)),
        ("edge", ((near[2] - far[2]) * over_near).saturate()),
        ("behind", ((near[2] - own[2]) * over_near).saturate()),
        ("uncovered", receding.saturate()),
        ("covered", (0.0 - receding).saturate()),
        ("reactive", texel[3].sqrt()),
        ("scale", scale()[0]),
        ("memory0", (state[2] * 2.0 - 1.0) * valid),
        ("memory1", (state[3] * 2.0 - 1.0) * valid),
    ];
    if design.rich {
        features.extend([
            ("outside", (past - past.max(low).min(high)).abs().sum() * unit),
            ("weight", weight.sqrt() * valid),
            ("dragged", squash(length(motion - own.head::<2>()), 0.5)),
        ]);
    }
    let results = weights.network("judge", &features, size, &OUTPUTS.map(|name| (name, 0.5)), 0.15);
    let hints = [results[2], results[3], results[4], results[5]];
    [[mean, log_nearness, results[0], results[1]], hints].map(|texel| texel.map(|value| value.quantize(8))).into()
}
