//! Filters the new samples and refines the blocks' hints, at render size.

use upframe_vk::Preset;

use super::design::pixel_analysis_size;
use super::residuals::{Residuals, TAPS, describe_geometry, surprise};
use super::settling::{is_settled, wake};
use super::shared::*;
use super::{COLOR, Target, Written};
use crate::autodiff::{Value, load, pixel, sample};
use crate::weights::{Features, Outputs, Weights};

const LEAST_CONTRAST: f32 = 0.02;

/// The network's outputs with their first values. Balanced has the first six, as sums are made in pairs.
const OUTPUTS: [(&str, f32); 10] = [
    ("rejection", 0.12),
    ("radius", 0.75),
    ("keep", 0.96),
    ("hint", 0.5),
    ("cross", 0.05),
    ("corners", 0.0),
    ("memory0", 0.5),
    ("memory1", 0.5),
    ("noise_decay", 0.95),
    ("spare", 0.5),
];

/// The new samples round a pixel.
struct Neighbourhood {
    colors: Vec<Rgb>,
    low: Rgb,
    high: Rgb,
    range: Value,
}

impl Neighbourhood {
    fn new(position: Xy, taps: usize) -> Self {
        let colors: Vec<Rgb> = TAPS[..taps].iter().map(|offset| to_history(load(COLOR, position + *offset))).collect();
        let low = colors[1..].iter().fold(colors[0], |low, color| low.min(*color));
        let high = colors[1..].iter().fold(colors[0], |high, color| high.max(*color));
        Self { colors, low, high, range: (high - low).sum() }
    }

    fn describe(&self, unit: Value, x: &mut Features) {
        let sums: Vec<Value> = self.colors.iter().map(|color| color.sum()).collect();
        let (middle, mean) = (0.5 * (self.low + self.high).sum(), 0.2 * total(&self.colors[..5]).sum());
        let peak = (sums[0] - middle) * unit;
        x.extend([
            ("brightness", middle / 3.0),
            ("flatness", LEAST_CONTRAST * unit),
            ("range", squash(self.range, 0.5)),
            ("peak", peak),
            ("peak_size", peak.abs()),
            ("skew", 2.0 * (middle - mean) * unit),
        ]);
        if self.colors.len() > 5 {
            x.extend([
                ("checker", 0.25 * (6.0 * sums[0] - 10.0 * mean + total(&self.colors[5..]).sum()).abs() * unit),
                ("gradient", 0.5 * ((sums[2] - sums[1]).abs() + (sums[4] - sums[3]).abs()) * unit),
            ]);
        }
    }

    fn filter(&self, y: &Outputs) -> Rgb {
        let tones: Vec<Rgb> = self.colors.iter().map(|color| *color * *color).collect();
        let rings = tones[1..].chunks(4).zip([y["cross"], y["corners"]]);
        let tone = rings.fold(tones[0], |sum, (ring, weight)| sum + (total(ring) - tones[0] * 4.0) * (0.5 * weight));
        tone.max(0.0).map(root).max(self.low).min(self.high)
    }
}

pub(super) fn pass(preset: Preset, weights: &mut Weights) -> Written {
    let quality = preset == Preset::Quality;
    let position = pixel();
    let near = Neighbourhood::new(position, if quality { 9 } else { 5 });
    let block = sample(Target::BlockHints.current(), (position - jitter()) * 0.5);
    let (block_radius, mask) = (block[1] * block[1], load(COLOR, position)[3]);
    let mut x = vec![
        ("block_rejection", block[0]),
        ("block_hint", block[2]),
        ("block_age", block[3]),
        ("scale", scale()[0]),
        ("mask", mask),
    ];
    let block_rejection = (SMALL_CHANGE_GAIN * block[0]).saturate();
    let least_rejection = block_rejection.max(mask_rejection(mask));
    let size = pixel_analysis_size(preset);
    let motion = dilated_motion(position - 0.5);
    let mut written = vec![(Target::DilatedMotion, [motion[0], motion[1], 0.0.into(), 0.0.into()])];

    let (y, hints) = if quality {
        let residuals = Residuals::new(position, describe_geometry(position, &mut x), &near.colors);
        let unit = 1.0 / (0.35 * near.range + 1.5 * residuals.rms + LEAST_CONTRAST);
        near.describe(unit, &mut x);
        residuals.describe(near.range, unit, &mut x);
        x.push(("block_radius", surprise(residuals.rms, block_radius)));
        let y = weights.network("pixel_analysis", &x, size, &OUTPUTS);
        let noise = residuals.next_noise(near.range, &y);
        let widest_radius = near.range / 3.0 + block_radius.max(2.0 * noise * noise);
        let hints = advise(&y, least_rejection.max(residuals.forced_rejection()), widest_radius, residuals.age());
        let settled = is_settled(load(Target::BlockHints.current(), (position - jitter()) * 0.5)[3]);
        let age = wake(hints[3], settled) + AGE_STEP;
        written.push((Target::PixelState, bytes([noise, age, y["memory0"], y["memory1"]])));
        (y, hints)
    } else {
        near.describe(1.0 / (0.5 * near.range + LEAST_CONTRAST), &mut x);
        x.push(("block_radius", surprise(near.range / 3.0, block_radius)));
        let y = weights.network("pixel_analysis", &x, size, &OUTPUTS[..6]);
        let hints = advise(&y, least_rejection, near.range / 3.0 + block_radius, block[3]);
        (y, hints)
    };
    written.extend([(Target::Hints, bytes(hints)), (Target::Filtered, ten_bits(near.filter(&y), 0.0.into()))]);
    written
}
