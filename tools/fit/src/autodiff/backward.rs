//! Propagates gradients from a tape's results to its operands, at one batch of pixels.

use std::f32::consts::LN_2;

use super::image::corners;
use super::trace::Op;
use super::{Bindings, Image, LANES, Lanes, Tape, Value};

/// Leaves `gradients` at zero. `sums` holds each weight's gradient in sixteen parts, which keeps the loop vectorized.
#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
pub(super) fn run(
    tape: &Tape,
    bindings: &Bindings,
    values: &[Lanes],
    gradients: &mut [Lanes],
    images: &mut [Image],
    sums: &mut [Vec<[f32; 16]>],
) {
    let ones = Lanes([1.0; LANES]);
    let of = |value: &Value| &values[value.slot()];
    for (op, slot) in tape.ops.iter().rev().filter(|(_, slot)| tape.learned[*slot]) {
        let (earlier, results) = gradients.split_at_mut(*slot);
        let own = &values[*slot];
        // Adds to an operand's gradient the result's, times a slope found from two values.
        macro_rules! chain {
            ($operand:expr, $a:expr, $b:expr, $slope:expr) => {
                if tape.is_learned(*$operand) {
                    add_scaled(&mut earlier[$operand.slot()], &results[0], $a, $b, $slope);
                }
            };
        }
        let mut count = 1;
        match op {
            Op::Add(a, b) => {
                chain!(a, own, own, |_, _| 1.0);
                chain!(b, own, own, |_, _| 1.0);
            }
            Op::Sub(a, b) => {
                chain!(a, own, own, |_, _| 1.0);
                chain!(b, own, own, |_, _| -1.0);
            }
            Op::Mul(a, b) => {
                chain!(a, of(b), own, |b, _| b);
                chain!(b, of(a), own, |a, _| a);
            }
            Op::Div(a, b) => {
                chain!(a, of(b), own, |b, _| 1.0 / b);
                chain!(b, of(b), own, |b, own| -own / b);
            }
            Op::Min(a, b) | Op::Max(a, b) => {
                chain!(a, of(a), own, |a, own| f32::from(a == own));
                chain!(b, of(a), own, |a, own| f32::from(a != own));
            }
            Op::Abs(a) => chain!(a, of(a), own, |a, _| 1f32.copysign(a)),
            Op::Sqrt(a) => chain!(a, own, own, |own, _| 0.5 / (own + 1e-3)),
            Op::Exp2(a) => chain!(a, own, own, |own, _| LN_2 * own),
            Op::Saturate(a) => chain!(a, of(a), own, |a, own| f32::from(a == own)),
            Op::SaturatedSquare(a) => chain!(a, of(a), own, |a, _| leaky_square_slope(a)),
            Op::Quantize(a, _) => chain!(a, own, own, |_, _| 1.0),
            Op::Sample(image, at) => {
                count = 4;
                let image = &mut images[*image];
                let (x, y) = (image.span(0, of(&at[0]), 0.5), image.span(1, of(&at[1]), 0.5));
                let mut texels = [[0.0; 4]; LANES];
                let channels = &results[..4];
                for (lane, texel) in texels.iter_mut().enumerate() {
                    *texel = std::array::from_fn(|channel| channels[channel].0[lane]);
                }
                for (lane, texel) in texels.iter().enumerate() {
                    for (index, weight) in corners(&x, &y, lane) {
                        let sum = &mut image.texels[index];
                        *sum = std::array::from_fn(|channel| texel[channel].mul_add(weight, sum[channel]));
                    }
                }
            }
            Op::Dense(index, inputs, outputs) => {
                count = *outputs;
                let layer = &bindings.layers[*index];
                let width = inputs.len() + 1;
                for column in 0..width {
                    let input = inputs.get(column).map_or(&ones, of);
                    let mut total = [0.0; LANES];
                    for (row, result) in results[..count].iter().enumerate() {
                        let at = row * width + column;
                        if layer.values[at] != 0.0 {
                            add_products(&mut sums[*index][at], result, input);
                            for (total, result) in total.iter_mut().zip(&result.0) {
                                *total = result.mul_add(layer.values[at], *total);
                            }
                        }
                    }
                    if let Some(input) = inputs.get(column).filter(|input| tape.is_learned(**input)) {
                        add_scaled(&mut earlier[input.slot()], &Lanes(total), own, own, |_, _| 1.0);
                    }
                }
            }
            Op::Constant(_) | Op::Uniform(_) | Op::Pixel | Op::Floor(_) | Op::Exceeds(..) | Op::Load(..) => {}
        }
        for result in &mut results[..count] {
            result.0 = [0.0; LANES];
        }
    }
}

#[inline(always)]
fn add_scaled(sum: &mut Lanes, gradient: &Lanes, a: &Lanes, b: &Lanes, slope: impl Fn(f32, f32) -> f32) {
    let mut lanes = sum.0;
    for (lane, value) in lanes.iter_mut().enumerate() {
        *value = gradient.0[lane].mul_add(slope(a.0[lane], b.0[lane]), *value);
    }
    sum.0 = lanes;
}

#[inline(always)]
fn add_products(sum: &mut [f32; 16], a: &Lanes, b: &Lanes) {
    let mut parts = *sum;
    for (a, b) in a.0.as_chunks::<16>().0.iter().zip(b.0.as_chunks::<16>().0) {
        parts = std::array::from_fn(|lane| a[lane].mul_add(b[lane], parts[lane]));
    }
    *sum = parts;
}

/// The slope of a saturated square, with a leak that fades out at a distance of 1 from either end.
#[inline(always)]
fn leaky_square_slope(value: f32) -> f32 {
    const LEAK: f32 = 0.1;
    let below_one = (2.0 * value).max(LEAK * (1.0 + value).clamp(0.0, 1.0));
    if value > 1.0 { LEAK * (2.0 - value).max(0.0) } else { below_one }
}
