//! Sizes, rectangles, layers and formats of the engine's images, and poor devices.

use super::picture::rendered;
use super::{Run, desc, difference, on_every_path};
use ash::vk::Format;
use upframe_cli::{Picture, gpu::GpuOptions};
use upframe_tests::check::{self, STEP, at_most};
use upframe_tests::scene::{DISPLAY, RENDER, moving, still};
use upframe_tests::{Place, context_with, on_device, on_device_with, paths, spy, warnings};
use upframe_vk::{ColorEncoding, Error, InputError, Precision, Rect, SpatialFrame, SpatialUpscaler, Stage, Warning};

#[test]
fn every_pixel_is_written_at_awkward_sizes() {
    let sizes = [[1, 1], [2, 2], [63, 63], [1, 257]].map(|size| (size, size));
    let scaled = [([1, 1], [3, 3]), ([21, 21], [63, 63]), ([1, 129], [1, 257]), ([67, 41], [101, 61])];
    let flat = |size| Picture::from_fn(size, |_, _| [0.2, 0.5, 0.9]);
    on_every_path(|run| {
        for (render, display) in sizes.into_iter().chain(scaled) {
            let error = difference(&run.upscale(&flat(render), display), &flat(display));
            at_most(format_args!("{render:?} to {display:?}"), error, STEP);
        }
    });
}

#[test]
fn a_shrinking_rectangle_amid_nan_equals_a_tight_image() {
    let inputs = [[43, 32], RENDER, [22, 16]].map(|size| rendered(&still, size));
    on_every_path(|run| {
        for input in &inputs {
            let input = run.encoded(input);
            let [tight, roomy] =
                [Place::default(), Place { room: Some(([83, 67], 1)), origin: [5, 3], layer: 0 }].map(|place| {
                    run.place = place;
                    run.upscale(&input, DISPLAY)
                });
            at_most(format_args!("{:?}, the worst pixel", input.size()), difference(&tight, &roomy), STEP);
        }
    });
}

#[test]
fn viewports_and_eyes_each_equal_their_lone_run_with_more_frames_in_flight_than_stated() {
    let room = Some(([2 * DISPLAY[0] + 9, DISPLAY[1] + 8], 3));
    let places = [([1, 2], 0), ([1 + DISPLAY[0], 2], 0), ([0, 0], 2)];
    let inputs = [rendered(&still, RENDER), rendered(&moving, [43, 32]), rendered(&moving, [22, 16])];
    on_device(|gpu| {
        for stage in [Stage::Fragment, Stage::Compute] {
            let context = context_with(gpu, |desc| {
                (desc.stage, desc.frames_in_flight, desc.guard_frames_in_flight) = (Some(stage), 1, true);
            });
            let mut run = Run::in_context(gpu, &context, desc(ColorEncoding::Linear));
            let lone = inputs.each_ref().map(|input| run.upscale(input, DISPLAY));
            let frames = [0, 1, 2].map(|index| {
                run.place = Place { room, origin: places[index].0, layer: places[index].1 };
                run.upload(&inputs[index], DISPLAY)
            });
            run.submit(&frames).unwrap();
            for (frame, alone) in frames.iter().zip(&lone) {
                let together = run.images.get(&frame.output);
                check::finite("a shared output", &together);
                at_most("the worst pixel against a lone run", difference(&together, alone), STEP);
            }
            let written = run.images.whole(&frames[0].output).pixels().filter(|pixel| !pixel[0].is_nan()).count();
            at_most("pixels written", written as f64, f64::from(3 * DISPLAY[0] * DISPLAY[1]));
        }
    });
}

#[test]
fn the_usual_formats_go_in_and_out() {
    let input = rendered(&still, RENDER).to_display();
    on_device(|gpu| {
        let expected = Run::new(gpu, desc(ColorEncoding::Srgb)).upscale(&input, DISPLAY);
        // The harness moves an sRGB format's values as they are stored, so all of these must look the same.
        for (encoding, color_format, output_format, steps) in [
            (ColorEncoding::Srgb, Format::R8G8B8A8_UNORM, Format::B8G8R8A8_UNORM, 2.5),
            (ColorEncoding::Srgb, Format::A2B10G10R10_UNORM_PACK32, Format::R8G8B8A8_SRGB, 2.5),
            (ColorEncoding::Linear, Format::R8G8B8A8_SRGB, Format::R8G8B8A8_SRGB, 6.0),
        ] {
            let mut desc = desc(encoding);
            desc.output_format = output_format;
            let mut run = Run::new(gpu, desc);
            run.color_format = color_format;
            let error = difference(&run.upscale(&input, DISPLAY), &expected);
            at_most(format_args!("{color_format:?} to {output_format:?}"), error, steps * STEP);
        }
    });
}

#[test]
fn a_device_without_any_extension_runs_and_the_path_is_known_beforehand() {
    on_device_with(GpuOptions { float16: false, ..Default::default() }, |gpu| {
        let (context, desc) = (upframe_tests::context(gpu), desc(ColorEncoding::Linear));
        let support = SpatialUpscaler::query(&context, &desc).unwrap();
        let mut run = Run::in_context(gpu, &context, desc);
        run.upscale(&rendered(&still, RENDER), DISPLAY);
        assert_eq!(run.upscaler.support(), support);
        assert_eq!((support.path.precision, support.memory.total(), context.memory_bytes()), (Precision::Fp32, 0, 0));
    });
}

#[test]
fn every_permutation_runs_with_the_baseline_formats_and_binds_storage_as_declared() {
    on_device(|gpu| {
        for (precision, stage) in paths(gpu) {
            let context = spy::context(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            for format in [upframe_tests::HDR, Format::R8G8B8A8_UNORM] {
                let mut desc = desc(ColorEncoding::Srgb);
                desc.output_format = format;
                let mut run = Run::in_context(gpu, &context, desc);
                run.upscale(&Picture::new([4, 4], 3), [8, 8]);
                let declared = spy::declared_storage(&run.upscaler.passes().unwrap());
                assert_eq!(spy::notes(|notes| std::mem::take(&mut notes.work)), declared);
                assert_eq!(declared[0].len(), usize::from(stage == Stage::Compute));
            }
        }
    });
}

#[test]
fn wrong_inputs_are_typed_errors_and_a_doubtful_one_a_warning() {
    on_device(|gpu| {
        let mut heard = None;
        let context = context_with(gpu, |desc| heard = Some(warnings(desc)));
        let (mut run, heard) = (Run::in_context(gpu, &context, desc(ColorEncoding::Linear)), heard.unwrap());
        let good = run.upload(&Picture::new([8, 8], 3), [16, 16]);
        let mut refusal = |change: fn(&mut SpatialFrame)| {
            let mut frame = good;
            change(&mut frame);
            match run.submit(&[frame]) {
                Err(Error::Input(error)) => error,
                other => panic!("{other:?}"),
            }
        };
        assert!(matches!(refusal(|it| it.color.rect.size = [0, 8]), InputError::Size { input: "color", .. }));
        assert!(matches!(refusal(|it| it.output.rect.size = [16, 0]), InputError::Size { input: "output", .. }));
        assert!(matches!(refusal(|it| it.color.rect.size = [4, 4]), InputError::Ratio { .. }));
        assert!(matches!(refusal(|it| it.output.rect.size = [7, 16]), InputError::Ratio { .. }));
        assert!(matches!(refusal(|it| it.color.rect = Rect::new([1, 0], [8, 8])), InputError::RectOutside { .. }));
        assert!(matches!(refusal(|it| it.sharpness = f32::NAN), InputError::Value { input: "sharpness", .. }));
        assert!(matches!(refusal(|it| it.jitter = [0.0, 2.0]), InputError::Value { input: "jitter", .. }));
        assert!(matches!(refusal(|it| it.color = it.output), InputError::Image { .. }));

        run.submit(&[good]).unwrap();
        assert_eq!(heard(), []);
        run.color_format = Format::R8G8B8A8_UNORM;
        run.upscale(&Picture::new([8, 8], 3), [16, 16]);
        assert_eq!(heard(), [Warning::LinearColorCoarse]);
    });
}
