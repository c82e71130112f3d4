//! The many ways in which engines state the same thing, and inputs that are broken.

use super::{Frame, Run, desc, desc_with, each_preset};
use ash::vk::{Format, FormatFeatureFlags};
use upframe_cli::Picture;
use upframe_tests::check::{self, SAME, STEP, at_least, at_most, psnr, same, worst};
use upframe_tests::scene::{DISPLAY, FAR, Point, RENDER, Scene, Shot, bilinear, moving, still, truth};
use upframe_tests::{context_with, on_device, paths};
use upframe_vk::{ColorEncoding, ExposureSource, MotionUnits};

const FRAMES: u32 = 10;

#[test]
fn every_depth_format_and_direction_gives_the_same_picture() {
    on_device(|gpu| {
        let mut formats = vec![
            Format::R32_SFLOAT,
            Format::D16_UNORM,
            Format::D32_SFLOAT,
            Format::D24_UNORM_S8_UINT,
            Format::D32_SFLOAT_S8_UINT,
        ];
        formats.retain(|&format| gpu.format_features(format).contains(FormatFeatureFlags::SAMPLED_IMAGE));
        assert!(formats.len() >= 4, "a device lacks at most one of the stencil formats, but this has {formats:?}");
        let mut first = None;
        for reversed in [true, false] {
            let mut run = Run::new(gpu, desc_with(|desc| desc.reversed_depth = reversed));
            for (&format, far) in formats.iter().flat_map(|format| [(format, FAR), (format, f32::INFINITY)]) {
                (run.depth_format, run.far) = (format, far);
                let output = run.restart().last(&moving, FRAMES);
                let expected = first.get_or_insert_with(|| output.clone());
                same(format_args!("{format:?}, reversed {reversed}, far {far}"), &output, expected);
            }
            let flip = |frame: &mut Frame, _| frame.depth.data.iter_mut().for_each(|depth| *depth = 1.0 - *depth);
            let wrong = run.restart().last_with(&moving, FRAMES, flip);
            at_most("the wrong direction, which must show, dB", psnr(&wrong, first.as_ref().unwrap()), SAME);
        }
    });
}

fn change_motion(frame: &mut Frame, change: impl Fn(f32, usize) -> f32) {
    frame.motion.data.iter_mut().enumerate().for_each(|(index, value)| *value = change(*value, index % 2));
}

#[test]
fn motion_in_any_unit_scale_and_jitter_gives_the_same_picture() {
    let render = RENDER.map(|side| side as f32);
    let units = [
        (MotionUnits::RenderPixels, [1.0; 2]),
        (MotionUnits::DisplayPixels, [2.0; 2]),
        (MotionUnits::Uv, render.map(|side| 1.0 / side)),
        (MotionUnits::Ndc, render.map(|side| 2.0 / side)),
    ];
    on_device(|gpu| {
        let mut plain = Run::new(gpu, desc());
        let expected = plain.last(&moving, FRAMES);
        for (index, (units, per_pixel)) in units.into_iter().enumerate() {
            let jittered = index % 2 == 0;
            let mut run =
                Run::new(gpu, desc_with(|desc| (desc.motion_units, desc.jittered_motion) = (units, jittered)));
            for scale in [[1.0, 1.0], [0.25, -2.0]] {
                let output = run.restart().last_with(&moving, FRAMES, |frame, index| {
                    let (before, now) = (plain.jitter(index.saturating_sub(1)), frame.jitter);
                    let shake = |axis: usize| if jittered { before[axis] - now[axis] } else { 0.0 };
                    change_motion(frame, |pixels, axis| (pixels + shake(axis)) * per_pixel[axis] / scale[axis]);
                    frame.motion_scale = scale;
                });
                same(format_args!("{units:?} times {scale:?}, jittered {jittered}"), &output, &expected);
            }
        }
        let backwards = plain.restart().last_with(&moving, FRAMES, |frame, _| frame.motion_scale = [-1.0; 2]);
        at_most("the wrong sign, which must show, dB", psnr(&backwards, &expected), 35.0);
    });
}

#[test]
fn motion_at_display_size_gives_the_same_picture() {
    // A zoom, so that no two pixels move alike and reading the wrong one shows.
    let zoom: Scene = &|at, time| {
        let from_middle = [at[0] - 30.0, at[1] - 20.0];
        let seen = from_middle.map(|offset| offset * 0.98f32.powf(time));
        Point { motion: from_middle.map(|offset| offset * -0.02), ..still(seen, 0.0) }
    };
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc());
        let [zoomed, _] = [(zoom, 42.0), (&moving as Scene, 30.0)].map(|(scene, alike)| {
            let expected = run.restart().last(scene, FRAMES);
            let output = run.restart().last_with(scene, FRAMES, |frame, index| {
                let shot = Shot::new(scene, index as f32, DISPLAY, DISPLAY, frame.jitter.map(|pixels| 2.0 * pixels));
                frame.motion = shot.picture(|point| point.motion.map(|pixels| pixels / 2.0));
            });
            at_least("against motion at render size, dB", psnr(&output, &expected), alike);
            output
        });
        let (last, plain) = ((FRAMES - 1) as f32, bilinear(zoom, (FRAMES - 1) as f32, RENDER, DISPLAY));
        let truth = truth(zoom, last, DISPLAY);
        at_least("dB over bilinear", psnr(&zoomed, &truth) - psnr(&plain, &truth), 2.0);
    });
}

#[test]
fn display_encoded_colour_comes_out_encoded() {
    let encoded = |frame: &mut Frame, _| frame.color = frame.color.to_display();
    let truth = truth(&still, 0.0, DISPLAY).to_display();
    let plain = upframe_cli::metrics::psnr(&bilinear(&still, 0.0, RENDER, DISPLAY).to_display(), &truth);
    on_device(|gpu| {
        let format = Format::R8G8B8A8_UNORM;
        let mut run =
            Run::new(gpu, desc_with(|desc| (desc.color_encoding, desc.output_format) = (ColorEncoding::Srgb, format)));
        run.color_format = format;
        let output = run.last_with(&still, 32, encoded).first_channels(3);
        at_least("dB over bilinear", upframe_cli::metrics::psnr(&output, &truth) - plain, 4.0);
    });
}

const POISONS: [f32; 6] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -5.0, 65504.0, -65504.0];
/// The poisoned render pixels are all left of this display column, with 12 display pixels to spare.
const CLEAN_FROM: u32 = 32;

/// Each poison in each input, on a pixel of its own.
fn poison(frame: &mut Frame) {
    for (column, picture) in [&mut frame.color, &mut frame.depth, &mut frame.motion].into_iter().enumerate() {
        for (row, value) in POISONS.into_iter().enumerate() {
            let start = ((1 + 4 * row) * picture.width + 1 + 4 * column) * picture.channels;
            picture.data[start..][..picture.channels].fill(value);
        }
    }
}

fn recovers_from_one_poisoned_frame(run: &mut Run) {
    const BAD: usize = 12;
    let clean = run.play(&still, BAD as u32 + 17);
    let outputs = run.restart().play_with(&still, BAD as u32 + 17, |frame, index| {
        if index == BAD as u32 {
            poison(frame);
        }
    });
    let far_side = |picture: &Picture| picture.crop([CLEAN_FROM, 0, DISPLAY[0] - CLEAN_FROM, DISPLAY[1]]);
    let spread = outputs.iter().zip(&clean).map(|(a, b)| worst(&far_side(a), &far_side(b)) as f32);
    at_most("the spread to the far side", check::largest(spread), 2.0 * STEP);
    let negative = outputs.iter().flat_map(|output| output.data.iter().map(|value| -value));
    at_most("the most negative value", check::largest(negative), 0.0);
    at_least("four frames later, dB", psnr(&outputs[BAD + 4], &clean[BAD + 4]), 30.0);
    at_least("sixteen frames later, dB", psnr(&outputs[BAD + 16], &clean[BAD + 16]), 38.0);
}

#[test]
fn one_poisoned_frame_stays_finite_does_not_spread_and_passes() {
    each_preset(desc(), recovers_from_one_poisoned_frame);
}

#[test]
fn a_wholly_poisoned_frame_leaves_nothing_behind_on_any_path() {
    let desc = desc_with(|desc| (desc.exposure, desc.reactive, desc.alpha) = (ExposureSource::Automatic, true, true));
    let truth = truth(&still, 0.0, DISPLAY);
    let plain = psnr(&bilinear(&still, 0.0, RENDER, DISPLAY), &truth);
    on_device(|gpu| {
        for (precision, stage) in paths(gpu) {
            let context = context_with(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            let output = Run::in_context(gpu, &context, desc).last_with(&still, 30, |frame, index| {
                frame.sharpness = f32::from(index == 3);
                if let Some(&value) = POISONS.get((index as usize).wrapping_sub(2)) {
                    let inputs = [&mut frame.color, &mut frame.depth, &mut frame.motion];
                    inputs.into_iter().chain(&mut frame.reactive).for_each(|picture| picture.data.fill(value));
                }
            });
            at_least(format_args!("{precision:?} {stage:?}, dB over bilinear"), psnr(&output, &truth) - plain, 2.0);
        }
    });
}
