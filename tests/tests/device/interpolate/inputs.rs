//! Conventions of depth and motion, bad values, and refused frames.

use super::scenes::{DISPLAY, RENDER, busy, finished};
use super::{Run, desc, desc_with, psnr, worst};
use ash::vk::{Format, FormatFeatureFlags};
use upframe_tests::check::{self, SAME, STEP, at_least, at_most, equal};
use upframe_tests::scene::FAR;
use upframe_tests::{context, on_device};
use upframe_vk::{
    DisplayEncoding, Error, FrameGenerator, FrameGeneratorDesc, GenerateFrame, InputError, MotionUnits, PrepareFrame,
};

#[test]
fn every_depth_format_and_projection_gives_the_same_picture() {
    let formats = [Format::D16_UNORM, Format::D24_UNORM_S8_UINT, Format::D32_SFLOAT, Format::D32_SFLOAT_S8_UINT];
    on_device(|gpu| {
        let mut runs = [true, false].map(|reversed| Run::new(gpu, desc_with(|desc| desc.reversed_depth = reversed)));
        let expected = runs[0].halfway(&busy);
        let sampled = |format: &Format| gpu.format_features(*format).contains(FormatFeatureFlags::SAMPLED_IMAGE);
        for run in &mut runs {
            for (format, far) in formats.into_iter().filter(sampled).zip([FAR, f32::INFINITY].into_iter().cycle()) {
                (run.depth_format, run.far) = (format, far);
                at_least(format_args!("{format:?} to {far}, dB"), psnr(&run.halfway(&busy), &expected), SAME);
            }
        }
    });
}

#[test]
fn motion_in_other_units_with_jitter_in_it_gives_the_same_picture() {
    on_device(|gpu| {
        let expected = Run::new(gpu, desc()).halfway(&busy);
        let desc = desc_with(|desc| (desc.motion_units, desc.jittered_motion) = (MotionUnits::Ndc, true));
        let mut run = Run::new(gpu, desc);
        let (mut pair, mut before) = (run.pair(&busy), [0.0; 2]);
        for (rendered, jitter) in pair.iter_mut().zip([[0.4, -0.3], [-0.35, 0.45]]) {
            (rendered.geometry.jitter, rendered.geometry.motion_scale) = (jitter, [1.0, -1.0]);
            for (index, value) in rendered.geometry.motion.data.iter_mut().enumerate() {
                let axis = index % 2;
                *value = (*value + before[axis] - jitter[axis]) * [2.0, -2.0][axis] / RENDER[axis] as f32;
            }
            before = jitter;
        }
        at_least("dB", psnr(&run.between(&pair), &expected), SAME);
    });
}

#[test]
fn depth_and_motion_may_be_larger_than_the_display_and_change_size() {
    let truth = finished(&busy, 1.5, DISPLAY);
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc_with(|desc| desc.max_render_size = [192, 128]));
        for sizes in [[[192, 128]; 2], [[150, 100], RENDER], [[48, 32], DISPLAY]] {
            let mut pair = run.pair(&busy);
            for (rendered, size) in pair.iter_mut().zip(sizes) {
                run.render = size;
                *rendered = run.render(&busy, rendered.geometry.index);
            }
            at_least(format_args!("{sizes:?}, dB"), psnr(&run.between(&pair), &truth), 30.0);
        }
    });
}

#[test]
fn bad_values_stay_where_they_are_and_are_gone_two_frames_later() {
    let bad = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -5.0, 65504.0];
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc_with(|desc| desc.encoding = DisplayEncoding::ScRgb));
        let clean = [0, 1, 2, 3].map(|index| run.render(&busy, index));
        let mut spoilt = clean.clone();
        let super::Rendered { color, geometry } = &mut spoilt[1];
        for picture in [color, &mut geometry.depth, &mut geometry.motion] {
            let start = (picture.height / 8 * picture.width + picture.width * 7 / 8) * picture.channels;
            let pixels = picture.data[start..].chunks_exact_mut(picture.channels);
            pixels.zip(bad).for_each(|(pixel, value)| pixel.fill(value));
        }
        let [expected, found] = [clean, spoilt].map(|frames| {
            run.prepare(&frames[0]);
            [1, 2, 3].map(|index| {
                run.prepare(&frames[index]);
                run.generate(&[frames[index - 1].clone(), frames[index].clone()], 0.5, None)
            })
        });
        for (found, expected) in found.iter().zip(&expected).take(2) {
            check::finite("beside the bad frame", found);
            let changed = |(a, b): &(&[f32], &[f32])| a.iter().zip(*b).any(|(a, b)| (a - b).abs() > 0.1);
            at_most(
                "pixels changed by five",
                found.pixels().zip(expected.pixels()).filter(changed).count() as f64,
                100.0,
            );
            at_most("far from them", worst(&found.crop([0, 40, 60, 24]), &expected.crop([0, 40, 60, 24])), 4.0 * STEP);
        }
        equal("two frames later", &found[2], &expected[2]);
    });
}

#[test]
fn a_refused_frame_names_its_fault_and_changes_nothing() {
    type Fault<T> = (fn(&mut T), &'static str);
    let in_preparing: [Fault<PrepareFrame>; 6] = [
        (|frame| frame.depth.rect.size = [0, 43], "depth"),
        (|frame| frame.motion.rect.origin = [1, 0], "motion"),
        (|frame| frame.motion = frame.depth, "motion"),
        (|frame| frame.jitter = [f32::NAN, 0.0], "jitter"),
        (|frame| frame.far = 0.01, "far"),
        (|frame| frame.delta_ms = -1.0, "delta_ms"),
    ];
    let in_generating: [Fault<GenerateFrame>; 7] = [
        (|frame| frame.previous.rect.size = [95, 64], "previous"),
        (|frame| frame.current.format = Format::R8G8B8A8_SRGB, "color_format"),
        (|frame| frame.output = frame.current, "separate"),
        (|frame| frame.time = 1.5, "time"),
        (|frame| frame.time = f32::NAN, "time"),
        (|frame| frame.index = 3, "frame 3 was not prepared"),
        (|frame| frame.index = 1, "frames_ahead"),
    ];
    let names = |error: Error, name: &str| {
        assert!(matches!(error, Error::Input(_)) && error.to_string().contains(name), "{name}: {error}");
    };
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc());
        let pair = run.pair(&busy);
        let expected = run.between(&pair);
        let (geometry, good) = (run.upload_geometry(&pair[0]), run.upload_pair(&pair));
        for (fault, name) in in_preparing {
            let mut frame = geometry;
            fault(&mut frame);
            names(run.submit_prepare(&frame).unwrap_err(), name);
        }
        for (fault, name) in in_generating {
            let mut frame = good;
            fault(&mut frame);
            names(run.submit(&frame).unwrap_err(), name);
        }
        equal("after the refusals", &run.generate(&pair, 0.5, None), &expected);

        let context = context(gpu);
        let in_describing: [Fault<FrameGeneratorDesc>; 5] = [
            (|desc| desc.factor = 1, "factor"),
            (|desc| desc.frames_ahead = 17, "frames_ahead"),
            (|desc| desc.color_format = Format::R32_UINT, "integer"),
            (|desc| (desc.encoding, desc.color_format) = (DisplayEncoding::Pq, Format::B8G8R8A8_SRGB), "PQ"),
            (|desc| (desc.encoding, desc.output_format) = (DisplayEncoding::ScRgb, Format::R8G8B8A8_UNORM), "scRGB"),
        ];
        for (fault, name) in in_describing {
            names(FrameGenerator::new(&context, &desc_with(fault)).err().unwrap(), name);
        }
        for desc in [desc_with(|desc| desc.display_size = [0, 4]), desc_with(|desc| desc.max_render_size = [4, 0])] {
            assert!(matches!(FrameGenerator::query(&context, &desc), Err(Error::Input(InputError::Size { .. }))));
        }
    });
}
