//! Sizes, rectangles, layers and formats of the engine's images.

use super::{Run, desc, desc_with};
use ash::vk::{Format, FormatFeatureFlags};
use upframe_cli::{Picture, gpu::Gpu};
use upframe_tests::check::{self, STEP, at_least, at_most, psnr, same, worst};
use upframe_tests::scene::{DISPLAY, Point, Scene, moving, still};
use upframe_tests::{HDR, Place, context, context_with, on_device};
use upframe_vk::{Context, Error, ExposureSource, Image, InputError, MAX_SIZE, Stage, Upscaler, UpscalerDesc};

fn on_each_stage(test: impl Fn(&Gpu, &Context)) {
    on_device(|gpu| {
        for stage in [Stage::Fragment, Stage::Compute] {
            println!("{stage:?}");
            test(gpu, &context_with(gpu, |desc| desc.stage = Some(stage)));
        }
    });
}

#[test]
fn every_pixel_is_written_at_awkward_sizes() {
    let sizes = [[1, 1], [2, 2], [63, 63], [1, 257]].map(|size| (size, size));
    let scaled =
        [([1, 1], [2, 2]), ([1, 1], [3, 3]), ([21, 21], [63, 63]), ([1, 129], [1, 257]), ([67, 41], [101, 61])];
    let color = [0.2, 0.5, 2.0];
    on_each_stage(|gpu, context| {
        for (render, display) in sizes.into_iter().chain(scaled) {
            let mut desc = UpscalerDesc::new(render, display, HDR);
            desc.exposure = ExposureSource::Automatic;
            let mut run = Run::in_context(gpu, context, desc);
            let sharpen_last = |frame: &mut super::Frame, index| frame.sharpness = f32::from(index == 2);
            for output in run.play_with(&|_, _| Point::lit(color), 3, sharpen_last) {
                let error = worst(&output, &Picture::from_fn(display, |_, _| color));
                at_most(format_args!("{render:?} to {display:?}"), error, STEP);
            }
        }
    });
}

#[test]
fn impossible_sizes_are_typed_errors() {
    on_device(|gpu| {
        let context = context(gpu);
        let refusal = |render, display| Upscaler::new(&context, &UpscalerDesc::new(render, display, HDR)).err();
        for (render, display) in [([0, 4], [4, 4]), ([4, 4], [8, 0]), ([0, 0], [0, 0]), ([MAX_SIZE; 2], [u32::MAX; 2])]
        {
            let error = refusal(render, display);
            assert!(matches!(error, Some(Error::Input(InputError::Size { .. }))), "{render:?} {display:?}: {error:?}");
        }
        let error = refusal([8, 8], [64, 64]);
        assert!(matches!(error, Some(Error::Input(InputError::Ratio { .. }))), "{error:?}");
    });
}

/// Fails if anything of `outputs`' image outside their rectangles is no longer NaN.
fn outside_is_untouched(run: &Run, outputs: &[Image]) {
    let whole = run.images.whole(&outputs[0]);
    let written = whole.pixels().filter(|pixel| pixel.iter().any(|value| !value.is_nan())).count();
    let owned: u32 = outputs.iter().map(|output| output.rect.size[0] * output.rect.size[1]).sum();
    at_most("pixels written", written as f64, owned.into());
}

#[test]
fn a_shrinking_rectangle_amid_nan_equals_a_tight_image() {
    let desc = desc_with(|desc| {
        (desc.reactive, desc.opaque, desc.composition) = (true, true, true);
        desc.exposure = ExposureSource::Automatic;
    });
    on_each_stage(|gpu, context| {
        let [mut tight, mut roomy] = [(); 2].map(|()| Run::in_context(gpu, context, desc));
        roomy.place = Place { room: Some(([83, 67], 1)), origin: [5, 3], layer: 0 };
        for (render, sharpness) in [([32, 24], 0.0), ([27, 19], 0.0), ([22, 16], 0.5)] {
            (tight.render, roomy.render) = (render, render);
            roomy.images.forget();
            let [a, b] =
                [&mut tight, &mut roomy].map(|run| run.last_with(&moving, 4, |it, _| it.sharpness = sharpness));
            same(format_args!("{render:?}"), &a, &b);
            at_most("the worst pixel", worst(&a, &b), 4.0 * STEP);
        }
        let frame = roomy.prepare(&moving);
        roomy.submit(&frame).unwrap();
        outside_is_untouched(&roomy, &[frame.output]);
    });
}

/// Two cameras share every image and each command buffer.
fn each_equals_its_lone_run(places: [Place; 2]) {
    let scenes: [Scene; 2] = [&moving, &|[x, y], time| still([y, x], time).plus(0.3)];
    on_each_stage(|gpu, context| {
        let [mut left, mut right] = [(); 2].map(|()| Run::in_context(gpu, context, desc()));
        let lone = scenes.map(|scene| left.restart().play(scene, 4));
        left.restart();
        for (left_alone, right_alone) in lone[0].iter().zip(&lone[1]) {
            let inputs = [left.render(scenes[0]), right.render(scenes[1])];
            let frames = [0, 1].map(|camera| {
                left.place = places[camera];
                left.upload(&inputs[camera])
            });
            // SAFETY: the images rest in the state described, and `submit` waits.
            let both = |commands| unsafe {
                left.upscaler.record(commands, &frames[0]).and_then(|()| right.upscaler.record(commands, &frames[1]))
            };
            gpu.submit(both).unwrap().unwrap();
            for (frame, alone) in frames.iter().zip([left_alone, right_alone]) {
                let together = left.images.get(&frame.output);
                check::finite("a shared output", &together);
                at_most("the worst pixel against a lone run", worst(&together, alone), 4.0 * STEP);
            }
            outside_is_untouched(&left, &frames.map(|frame| frame.output));
        }
    });
}

#[test]
fn two_viewports_share_one_image() {
    let room = Some(([2 * DISPLAY[0] + 9, DISPLAY[1] + 8], 1));
    each_equals_its_lone_run([[1, 2], [1 + DISPLAY[0], 2]].map(|origin| Place { room, origin, layer: 0 }));
}

#[test]
fn two_eyes_share_one_array() {
    each_equals_its_lone_run([2, 0].map(|layer| Place { room: Some((DISPLAY, 3)), origin: [0, 0], layer }));
}

#[test]
fn the_usual_colour_formats_go_in_and_out() {
    let within_range: Scene = &|at, time| {
        let point = moving(at, time);
        Point { color: point.color.map(|light| (0.1 + 0.4 * light).min(1.0)), ..point }
    };
    let formats = [
        Format::B10G11R11_UFLOAT_PACK32,
        Format::A2B10G10R10_UNORM_PACK32,
        Format::B8G8R8A8_UNORM,
        Format::R32G32B32A32_SFLOAT,
    ];
    on_device(|gpu| {
        let expected = Run::new(gpu, desc()).last(within_range, 6);
        for format in formats {
            let drawable = gpu.format_features(format).contains(FormatFeatureFlags::COLOR_ATTACHMENT);
            let mut run = Run::new(gpu, desc_with(|desc| desc.output_format = if drawable { format } else { HDR }));
            run.color_format = format;
            at_least(format_args!("{format:?}, dB"), psnr(&run.last(within_range, 6), &expected), 42.0);
        }
    });
}
