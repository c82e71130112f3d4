//! What the picture must look like.

use super::{ENCODINGS, Run, desc, difference, on_every_path};
use upframe_cli::{Picture, metrics::psnr};
use upframe_tests::check::{STEP, at_least, at_most, equal, largest, same, scaled};
use upframe_tests::on_device;
use upframe_tests::scene::{DISPLAY, Point, RENDER, Scene, Shot, still, truth};
use upframe_vk::ColorEncoding;

/// The whole scene, anti-aliased at a smaller size.
pub fn rendered(scene: Scene, size: [u32; 2]) -> Picture {
    let stretch = |at: [f32; 2]| [0, 1].map(|axis| at[axis] * DISPLAY[axis] as f32 / size[axis] as f32);
    truth(&|at, time| scene(stretch(at), time), 0.0, size)
}

fn stretched(small: &Picture) -> Picture {
    let source = |at: usize, axis: usize| (at as f32 + 0.5) * small.size()[axis] as f32 / DISPLAY[axis] as f32 - 0.5;
    Picture::from_fn(DISPLAY, |x, y| [0, 1, 2].map(|channel| small.sample(source(x, 0), source(y, 1), channel)))
}

#[test]
fn every_path_beats_bilinear_at_every_ratio_by_the_same_margin() {
    let truth = truth(&still, 0.0, DISPLAY).to_display();
    let inputs = [[49, 37], [43, 32], RENDER, [21, 16], [64, 24]].map(|size| rendered(&still, size));
    let mut first = [[None; 5]; 2];
    on_every_path(|run| {
        let first = &mut first[usize::from(run.desc.color_encoding == ColorEncoding::Srgb)];
        for (input, first) in inputs.iter().zip(first) {
            let output = run.upscale(&run.encoded(input), DISPLAY);
            let over = psnr(&run.displayed(&output), &truth) - psnr(&stretched(&input.to_display()), &truth);
            at_least(format_args!("{:?}, dB over bilinear", input.size()), over, 1.0);
            at_most("dB from the FP32 fragment path", (over - *first.get_or_insert(over)).abs(), 0.2);
        }
    });
}

#[test]
fn at_the_same_size_nothing_changes() {
    on_every_path(|run| {
        let input = run.encoded(&rendered(&still, RENDER));
        let output = run.upscale(&input, RENDER);
        at_most("the worst pixel", difference(&run.displayed(&output), &run.displayed(&input)), 0.5 * STEP);
    });
}

#[test]
fn a_ramp_stays_straight() {
    let ramp = |size: [u32; 2]| Picture::from_fn(size, |x, _| [0.1 + 0.8 * (x as f32 + 0.5) / size[0] as f32; 3]);
    on_device(|gpu| {
        let output = Run::new(gpu, desc(ColorEncoding::Srgb)).upscale(&ramp([23, 4]), [64, 8]);
        let inner = [5, 0, 54, 8];
        at_most("the worst pixel", difference(&output.crop(inner), &ramp([64, 8]).crop(inner)), 0.5 * STEP);
    });
}

#[test]
fn light_times_k_gives_output_times_k() {
    on_device(|gpu| {
        let (mut run, input) = (Run::new(gpu, desc(ColorEncoding::Linear)), rendered(&still, RENDER));
        let expected = run.upscale(&input, DISPLAY);
        for factor in [0.003, 20_000.0] {
            same(factor, &scaled(&run.upscale(&scaled(&input, factor), DISPLAY), 1.0 / factor), &expected);
        }
    });
}

#[test]
fn sharpening_steepens_an_edge_by_degrees_without_ringing() {
    let soft_edge =
        Picture::from_fn(RENDER, |x, y| [0.2 + 0.15 * (x as f32 - 0.3 * y as f32 - 10.0).clamp(0.0, 4.0); 3]);
    on_device(|gpu| {
        for (encoding, display) in ENCODINGS.into_iter().flat_map(|it| [(it, RENDER), (it, DISPLAY)]) {
            let mut run = Run::new(gpu, desc(encoding));
            let [none, half, full] = [0.0, 0.5, 1.0].map(|sharpness| {
                run.sharpness = sharpness;
                let output = run.upscale(&soft_edge, display).luma();
                at_most(
                    "the overshoot",
                    largest(output.data.iter().map(|value| (value - 0.5).abs() - 0.3)),
                    0.5 * STEP,
                );
                let steps = output.data.chunks(output.width).flat_map(|row| row.windows(2));
                steps.map(|pair| f64::from(pair[1] - pair[0]).powi(2)).sum::<f64>()
            });
            at_least("steepness at 0.5 over 0", half / none, 1.02);
            at_least("steepness at 1 over 0.5", full / half, 1.02);
        }
    });
}

#[test]
fn jitter_is_taken_out() {
    let waves: Scene = &|[x, y], _| Point::lit([0.5 + 0.2 * (0.4 * x).sin() + 0.2 * (0.3 * y).sin(); 3]);
    let jitter = [0.4, -0.3];
    let [input, truth] = [(RENDER, jitter), (DISPLAY, [0.0; 2])]
        .map(|(size, jitter)| Shot::new(waves, 0.0, DISPLAY, size, jitter).picture(|point| point.color));
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc(ColorEncoding::Srgb));
        let [stated, unstated] = [jitter, [0.0; 2]].map(|jitter| {
            run.jitter = jitter;
            difference(&run.upscale(&input, DISPLAY).crop([6, 6, 52, 36]), &truth.crop([6, 6, 52, 36]))
        });
        at_most("the error, against that with the jitter left in", stated / unstated, 0.4);
    });
}

#[test]
fn alpha_is_upscaled_on_request_and_is_otherwise_one() {
    let disc: Scene = &|[x, y], _| Point {
        color: [0.3, 0.3, 0.3, if (x - 30.0).hypot(y - 22.0) < 15.0 { 1.0 } else { 0.0 }],
        ..Point::lit([0.3; 3])
    };
    let alpha = |picture: &Picture| Picture::from_fn(picture.size(), |x, y| [picture.pixel(x, y)[3]; 3]);
    let (input, truth) = (rendered(disc, RENDER), alpha(&truth(disc, 0.0, DISPLAY)));
    on_device(|gpu| {
        let mut desc = desc(ColorEncoding::Linear);
        let opaque = Picture::from_fn(DISPLAY, |_, _| [1.0; 3]);
        equal("alpha not asked for", &alpha(&Run::new(gpu, desc).upscale(&input, DISPLAY)), &opaque);
        desc.alpha = true;
        let output = alpha(&Run::new(gpu, desc).upscale(&input, DISPLAY));
        at_least("dB over bilinear", psnr(&output, &truth) - psnr(&stretched(&alpha(&input)), &truth), 2.0);
    });
}

#[test]
fn poisoned_texels_give_finite_pixels_and_do_not_spread() {
    let poisons = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -5.0, 65504.0, -65504.0];
    on_every_path(|run| {
        let mut input = run.encoded(&rendered(&still, RENDER));
        run.sharpness = 1.0;
        let clean = run.upscale(&input, DISPLAY);
        for (row, value) in poisons.into_iter().enumerate() {
            input.data[((1 + 4 * row) * RENDER[0] as usize + 4) * 3..][..3].fill(value);
        }
        let output = run.upscale(&input, DISPLAY);
        at_most("the most negative value", largest(output.data.iter().map(|value| -value)), 0.0);
        let beyond_three_texels = [16, 0, 48, 48];
        equal("the rest", &output.crop(beyond_three_texels), &clean.crop(beyond_three_texels));
    });
}
