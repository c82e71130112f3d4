//! The many ways in which engines state the same thing, and inputs that are broken.

use super::{Frame, Layers, Multisampled, Run, desc, desc_with, inputs, native};
use ash::vk::{Format, FormatFeatureFlags};
use upframe_cli::{Picture, metrics};
use upframe_tests::check::{self, SAME, STEP, at_least, at_most, equal, psnr, same, scaled, worst};
use upframe_tests::scene::{DISPLAY, FAR, moving, still};
use upframe_tests::{context, context_with, on_device, warnings};
use upframe_vk::{Checkerboard, CheckerboardFrame, ColorEncoding, Error, MotionUnits, Rect, Warning};

const FRAMES: u32 = 4;
pub const POISONS: [f32; 7] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -5.0, 65504.0, -65504.0, 0.0];

#[test]
fn every_depth_format_and_direction_gives_the_same_picture() {
    on_device(|gpu| {
        use Format as F;
        let mut formats = vec![F::R32_SFLOAT, F::D16_UNORM, F::D32_SFLOAT, F::D24_UNORM_S8_UINT, F::D32_SFLOAT_S8_UINT];
        formats.retain(|&format| gpu.format_features(format).contains(FormatFeatureFlags::SAMPLED_IMAGE));
        assert!(formats.len() >= 4, "a device lacks at most one of the stencil formats, but this has {formats:?}");
        let mut first = None;
        for reversed in [true, false] {
            let mut run = Run::new(gpu, desc_with(|desc| desc.reversed_depth = reversed));
            for (&format, far) in formats.iter().zip([FAR, f32::INFINITY].into_iter().cycle()) {
                (run.depth_format, run.far) = (format, far);
                let output = run.restart().last(&moving, FRAMES);
                let expected = first.get_or_insert_with(|| output.clone());
                same(format_args!("{format:?}, reversed {reversed}, far {far}"), &output, expected);
            }
            let wrong = run.restart().last_with(&moving, FRAMES, |frame| {
                inputs(frame).flat_map(|input| &mut input.depth.data).for_each(|depth| *depth = 1.0 - *depth);
            });
            at_most("the wrong direction, which must show, dB", psnr(&wrong, first.as_ref().unwrap()), SAME);
        }
    });
}

#[test]
fn motion_in_any_unit_and_scale_gives_the_same_picture() {
    let to_uv = DISPLAY.map(|side| 2.0 / side as f32);
    let units = [
        (MotionUnits::DisplayPixels, [2.0; 2]),
        (MotionUnits::Uv, to_uv),
        (MotionUnits::Ndc, to_uv.map(|uv| 2.0 * uv)),
    ];
    on_device(|gpu| {
        let mut plain = Run::new(gpu, desc(Layers));
        let expected = plain.last(&moving, FRAMES);
        for (units, per_pixel) in units {
            let output =
                Run::new(gpu, desc_with(|desc| desc.motion_units = units)).last_with(&moving, FRAMES, |frame| {
                    frame.motion_scale = [0.25, -2.0];
                    let factors = [0, 1].map(|axis| per_pixel[axis] / frame.motion_scale[axis]);
                    let stored = inputs(frame).flat_map(|input| &mut input.motion.data);
                    stored.zip(factors.iter().cycle()).for_each(|(value, factor)| *value *= factor);
                });
            same(format_args!("{units:?}"), &output, &expected);
        }
        let backwards = plain.restart().last_with(&moving, FRAMES, |frame| frame.motion_scale = [-1.0; 2]);
        at_most("the wrong sign, which must show, dB", psnr(&backwards, &expected), 40.0);
    });
}

#[test]
fn brighter_light_and_a_jumping_pre_exposure_only_scale_the_output() {
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc(Layers));
        let expected = run.play(&moving, FRAMES);
        for (factors, stated) in [([0.01; 4], false), ([1000.0; 4], false), ([1.0, 8.0, 0.25, 3.0], true)] {
            let outputs = run.restart().play_with(&moving, FRAMES, |frame| {
                let factor = factors[frame.frame_index as usize];
                frame.pre_exposure = if stated { factor } else { 1.0 };
                inputs(frame).for_each(|input| input.color = scaled(&input.color, factor));
            });
            same(format_args!("{factors:?}"), &scaled(&outputs[3], factors[3].recip()), &expected[3]);
        }
    });
}

#[test]
fn display_encoded_colour_comes_out_encoded() {
    on_device(|gpu| {
        for format in [Format::R8G8B8A8_UNORM, Format::R8G8B8A8_SRGB] {
            let mut run = Run::new(
                gpu,
                desc_with(|desc| (desc.color_encoding, desc.output_format) = (ColorEncoding::Srgb, format)),
            );
            run.color_format = Format::R8G8B8A8_UNORM;
            let output =
                run.last_with(&still, 6, |frame| inputs(frame).for_each(|it| it.color = it.color.to_display()));
            let score = metrics::psnr(&output.first_channels(3), &native(&still, 0).to_display());
            at_least(format_args!("{format:?}, dB"), score, 50.0);
        }
    });
}

/// Each poison in each input of each layer, on a texel of its own, left of display column 24.
fn poison(frame: &mut Frame) {
    let pictures = inputs(frame).flat_map(|input| [&mut input.color, &mut input.depth, &mut input.motion]);
    for (column, picture) in pictures.enumerate() {
        for (row, value) in POISONS.into_iter().enumerate() {
            let start = ((1 + 3 * row) * picture.width + 1 + 2 * column) * picture.channels;
            picture.data[start..][..picture.channels].fill(value);
        }
    }
}

#[test]
fn one_poisoned_frame_stays_finite_does_not_spread_and_passes() {
    let far_side = |picture: &Picture| picture.crop([28, 0, DISPLAY[0] - 28, DISPLAY[1]]);
    on_device(|gpu| {
        for (anti_aliasing, recovered) in [(false, 50.0), (true, 35.0)] {
            let mut run = Run::new(gpu, desc_with(|desc| desc.anti_aliasing = anti_aliasing));
            let clean = run.play(&still, 12);
            let outputs = run.restart().play_with(&still, 12, |frame| {
                if frame.frame_index == 5 {
                    poison(frame);
                }
            });
            let spread = outputs.iter().zip(&clean).map(|(a, b)| worst(&far_side(a), &far_side(b)) as f32);
            at_most("the spread to the far side", check::largest(spread), STEP);
            let negative = outputs.iter().flat_map(|output| output.data.iter().map(|value| -value));
            at_most("the most negative value", check::largest(negative), 0.0);
            at_least("two frames later, dB", psnr(&outputs[7], &clean[7]), 30.0);
            at_least("six frames later, dB", psnr(&outputs[11], &clean[11]), recovered);
        }
    });
}

#[test]
fn a_refused_frame_names_its_fault_and_leaves_history_alone() {
    type Fault = fn(&mut CheckerboardFrame);
    let faults: [(Fault, &str); 8] = [
        (|frame| frame.input.color.rect.size = [0, 24], "`color`"),
        (|frame| frame.input.depth.rect = Rect::new([1, 0], [32, 24]), "`depth`"),
        (|frame| frame.input.motion = frame.input.depth, "`motion` has one channel"),
        (|frame| frame.second_layer.as_mut().unwrap().motion.rect.size = [31, 24], "`second_layer.motion`"),
        (|frame| frame.second_layer = None, "`second_layer`"),
        (|frame| frame.output.rect.size = [63, 48], "`output`"),
        (|frame| frame.jitter = [f32::NAN, 0.0], "`jitter`"),
        (|frame| frame.pre_exposure = 0.0, "`pre_exposure`"),
    ];
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc(Layers));
        let expected = run.last(&moving, 3);
        run.restart().play(&moving, 2);
        let good = run.prepare(&moving);
        for (fault, name) in faults {
            let mut frame = good;
            frame.reset = true;
            fault(&mut frame);
            let error = run.submit(&[frame]).unwrap_err();
            assert!(matches!(error, Error::Input(_)) && error.to_string().contains(name), "{name}: {error}");
        }
        run.submit(&[good]).unwrap();
        equal("after the refusals", &run.images.get(&good.output), &expected);

        run.effect = Checkerboard::new(&context(gpu), &desc(Multisampled)).unwrap();
        assert!(run.submit(&[good]).unwrap_err().to_string().contains("`second_layer`"));
    });
}

#[test]
fn the_debug_checker_hears_a_frame_index_that_does_not_alternate() {
    on_device(|gpu| {
        let mut heard = None;
        let mut run = Run::in_context(gpu, &context_with(gpu, |desc| heard = Some(warnings(desc))), desc(Layers));
        let (heard, mut frame) = (heard.unwrap(), run.prepare(&still));
        for (step, expected) in [(1, vec![]), (2, vec![Warning::ParityConstant])] {
            for _ in 0..17 {
                (frame.frame_index, frame.reset) = (frame.frame_index + step, false);
                run.submit(&[frame]).unwrap();
            }
            assert_eq!(heard(), expected);
        }
    });
}
