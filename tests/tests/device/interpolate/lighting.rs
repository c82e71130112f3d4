//! Light that does not move with the surface beneath it. A frame may be soft there, but must not break into blocks.

use super::modes::*;
use super::scenes::{cross_fade, wall};
use super::*;

/// Where both frames show a pan of up to 20 pixels.
const SHARED: [u32; 4] = [12, 8, 72, 48];

/// The most [`blockiness`] that a frame may have. An error without blocks stays below it.
const SOFT: f64 = 0.55;

/// By what share the error steps more at the borders of a grid of 4 pixels than elsewhere. Each axis and each position
/// of the grid is tried. A step of an 8-bit display is added to the divisor, so that what cannot be seen counts little.
fn blockiness(generated: &Picture, truth: &Picture, rect: [u32; 4]) -> f64 {
    let [generated, truth] = [generated, truth].map(|picture| picture.crop(rect));
    let error = |x, y| f64::from(generated.pixel(x, y)[1] - truth.pixel(x, y)[1]);
    let along = |[dx, dy]: [usize; 2]| {
        let mut steps = [0, 1, 2, 3].map(|phase| {
            let pixels = (1..truth.width).flat_map(|x| (1..truth.height).map(move |y| (x, y)));
            let on_grid = pixels.filter(|(x, y)| (x * dx + y * dy) % 4 == phase);
            let squares: Vec<_> = on_grid.map(|(x, y)| (error(x, y) - error(x - dx, y - dy)).powi(2)).collect();
            (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
        });
        steps.sort_by(f64::total_cmp);
        (steps[3] - steps[1]) / (steps[1] + STEP)
    };
    along([1, 0]).max(along([0, 1]))
}

/// A fast pan under `light`, which is a factor for each place on the screen and each time.
fn lit_pan(light: impl Fn([f32; 2], f32) -> f32) -> impl Fn([f32; 2], f32) -> Point {
    move |at, time| wall([18.0, -6.0])(at, time).times([light(at, time); 3])
}

const AROUND_THE_SHADOW: [u32; 4] = [24, 12, 48, 40];

/// A round shadow with a penumbra of three pixels, which crosses a panning wall and has no vectors of its own.
fn shadow_over(pan: [f32; 2]) -> impl Fn([f32; 2], f32) -> Point {
    move |[x, y], time| {
        let from_edge = (x - 36.0 - 8.0 * time).hypot(y - 27.5 - 3.0 * time) - 15.0;
        wall(pan)([x, y], time).times([0.25 + 0.75 * (from_edge / 3.0 + 0.5).clamp(0.0, 1.0); 3])
    }
}

#[test]
fn the_measure_of_blocks_tells_them_from_a_smooth_error() {
    let truth = finished(&wall([0.0; 2]), 0.0, DISPLAY);
    let with_error = |cell: usize| {
        let error = |x: usize, y: usize| 0.02 * ((x / cell * cell) as f32 * 0.4 + (y / cell * cell) as f32 * 0.3).sin();
        let generated = Picture::from_fn(DISPLAY, |x, y| [truth.pixel(x, y)[1] + error(x, y); 3]);
        blockiness(&generated, &truth, SHARED)
    };
    assert!(with_error(1) < SOFT && with_error(4) > SOFT, "{} {}", with_error(1), with_error(4));

    let [previous, truth, current] = [1.0, 1.5, 2.0].map(|time| finished(&shadow_over([0.0; 2]), time, DISPLAY));
    let faded = blockiness(&cross_fade(&previous, &current, 0.5), &truth, AROUND_THE_SHADOW);
    assert!(faded < SOFT, "a cross-fade of a shadow has {faded}");
}

#[test]
fn a_vignette_or_a_change_of_brightness_over_a_fast_pan_gives_no_blocks() {
    let vignette = lit_pan(|[x, y], _| 1.0 / (1.0 + ((x - 48.0).hypot(y - 32.0) / 40.0).powi(2)).powi(2));
    let brightening = lit_pan(|_, time| 1.4f32.powf(time - 1.5));
    for mode in [QUALITY, PERFORMANCE, COLOR_ONLY] {
        mode.test(|run| {
            for (name, scene) in [("a vignette", &vignette as Scene), ("brightening", &brightening)] {
                let outcome = run.outcome(scene);
                // From colour alone, so fast a pan under changing light gives little more than a cross-fade.
                let (soft, least) = if mode.color_only { (0.7, 0.0) } else { (SOFT, 10.0) };
                at_most(format_args!("{name}, blocks"), blockiness(&outcome.generated, &outcome.truth, SHARED), soft);
                at_least("gain in dB", outcome.gain(SHARED), least);
            }
        });
    }
}

#[test]
fn a_moving_shadow_gives_no_blocks() {
    for mode in [QUALITY, PERFORMANCE, COLOR_ONLY] {
        mode.test(|run| {
            for pan in [[0.0; 2], [5.0, -2.0]] {
                let outcome = run.outcome(&shadow_over(pan));
                at_most(
                    format_args!("over a pan of {pan:?}, blocks"),
                    blockiness(&outcome.generated, &outcome.truth, AROUND_THE_SHADOW),
                    SOFT,
                );
                // Without optical flow, a cross-fade of the shadow is all that can be had.
                let least = if mode.preset == GenerationPreset::Quality { 1.0 } else { -0.5 };
                at_least("gain in dB", outcome.gain(AROUND_THE_SHADOW), least);
            }
        });
    }
}
