//! Evaluates a tape at one batch of pixels.

use std::f32::consts::LN_2;

use super::image::corners;
use super::trace::Op;
use super::{Bindings, LANES, Lanes, Rect, Row, Tape, Texel, Value};

#[multiversion::multiversion(targets("x86_64+avx2+fma"))]
pub(super) fn run(
    tape: &Tape,
    bindings: &Bindings,
    layers: &[Vec<Row>],
    rect: Rect,
    first: usize,
    values: &mut [Lanes],
) {
    for (op, slot) in &tape.ops {
        let (earlier, results) = values.split_at_mut(*slot);
        let of = |value: &Value| &earlier[value.slot()];
        match op {
            Op::Constant(_) | Op::Uniform(_) if first > 0 => {}
            Op::Constant(number) => results[0].0.fill(*number),
            Op::Uniform(index) => results[0].0.fill(bindings.uniforms[*index]),
            Op::Pixel => {
                let (mut x, mut y) = (first % rect.size[0], first / rect.size[0]);
                for lane in 0..LANES {
                    results[0].0[lane] = (rect.origin[0] + x) as f32 + 0.5;
                    results[1].0[lane] = (rect.origin[1] + y) as f32 + 0.5;
                    (x, y) = if x + 1 == rect.size[0] { (0, y + 1) } else { (x + 1, y) };
                }
            }
            Op::Add(a, b) => each(&mut results[0], of(a), of(b), |a, b| a + b),
            Op::Sub(a, b) => each(&mut results[0], of(a), of(b), |a, b| a - b),
            Op::Mul(a, b) => each(&mut results[0], of(a), of(b), |a, b| a * b),
            Op::Div(a, b) => each(&mut results[0], of(a), of(b), |a, b| a / b),
            Op::Min(a, b) => each(&mut results[0], of(a), of(b), |a, b| if a < b { a } else { b }),
            Op::Max(a, b) => each(&mut results[0], of(a), of(b), |a, b| if a > b { a } else { b }),
            Op::Exceeds(a, b) => each(&mut results[0], of(a), of(b), |a, b| f32::from(a > b)),
            Op::Abs(a) => each(&mut results[0], of(a), of(a), |a, _| a.abs()),
            Op::Sqrt(a) => each(&mut results[0], of(a), of(a), |a, _| a.sqrt()),
            Op::Exp2(a) => each(&mut results[0], of(a), of(a), |a, _| exp2(a)),
            Op::Saturate(a) => each(&mut results[0], of(a), of(a), |a, _| a.clamp(0.0, 1.0)),
            Op::SaturatedSquare(a) => each(&mut results[0], of(a), of(a), |a, _| a.clamp(0.0, 1.0).powi(2)),
            Op::Floor(a) => each(&mut results[0], of(a), of(a), |a, _| a.floor()),
            Op::Quantize(a, steps) => each(&mut results[0], of(a), of(a), |a, _| (a * steps + 0.5).floor() / steps),
            Op::Load(image, at) => {
                let image = bindings.images[*image];
                let (x, y) = (image.span(0, of(&at[0]), 0.0), image.span(1, of(&at[1]), 0.0));
                let mut texels = [[0.0; 4]; LANES];
                for (lane, texel) in texels.iter_mut().enumerate() {
                    *texel = image.texels[(x.first[lane] + y.first[lane]) as usize];
                }
                split_channels(&texels, results);
            }
            Op::Sample(image, at) => {
                let image = bindings.images[*image];
                let (x, y) = (image.span(0, of(&at[0]), 0.5), image.span(1, of(&at[1]), 0.5));
                let mut texels = [[0.0; 4]; LANES];
                for (lane, texel) in texels.iter_mut().enumerate() {
                    let mut sum = [0.0; 4];
                    for (index, weight) in corners(&x, &y, lane) {
                        let corner = image.texels[index];
                        sum = std::array::from_fn(|channel| corner[channel].mul_add(weight, sum[channel]));
                    }
                    *texel = sum;
                }
                split_channels(&texels, results);
            }
            Op::Dense(layer, ..) => {
                for (result, row) in results.iter_mut().zip(&layers[*layer]) {
                    weighted_sum(result, row, earlier);
                }
            }
        }
    }
}

/// Unlike the library's, this vectorizes. It sums the Taylor series round the nearest whole power.
#[inline(always)]
fn exp2(value: f32) -> f32 {
    // Adding 2^23 leaves the rounded power in the mantissa, with the bias of an exponent.
    const SHIFT: f32 = 8_388_608.0 + 127.0;
    let value = value.clamp(-60.0, 60.0);
    let shifted = value + SHIFT;
    let rest = (value - (shifted - SHIFT)) * LN_2;
    f32::from_bits(shifted.to_bits() << 23) * (1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0 + rest / 24.0))))
}

#[inline(always)]
fn weighted_sum(result: &mut Lanes, row: &Row, values: &[Lanes]) {
    let mut sum = [row.bias; LANES];
    for (slot, weight) in &row.terms {
        let input = &values[*slot].0;
        for lane in 0..LANES {
            sum[lane] = input[lane].mul_add(*weight, sum[lane]);
        }
    }
    result.0 = sum;
}

#[inline(always)]
fn each(result: &mut Lanes, a: &Lanes, b: &Lanes, op: impl Fn(f32, f32) -> f32) {
    let mut lanes = [0.0; LANES];
    for (lane, value) in lanes.iter_mut().enumerate() {
        *value = op(a.0[lane], b.0[lane]);
    }
    result.0 = lanes;
}

#[inline(always)]
fn split_channels(texels: &[Texel; LANES], results: &mut [Lanes]) {
    let [red, green, blue, alpha, ..] = results else { unreachable!("a read has four results") };
    for (lane, texel) in texels.iter().enumerate() {
        [red.0[lane], green.0[lane], blue.0[lane], alpha.0[lane]] = *texel;
    }
}
