//! Sizes, rectangles, layers and samples of the engine's images.

use super::{LAYOUTS, Layers, Multisampled, Run, desc, desc_with, native};
use upframe_cli::Picture;
use upframe_tests::check::{self, STEP, at_least, at_most, psnr, same, worst};
use upframe_tests::scene::{DISPLAY, Point, Scene, moving, still};
use upframe_tests::{HDR, Place, context, context_with, on_device};
use upframe_vk::{Checkerboard, CheckerboardDesc, Error, Image, InputError, Stage};

#[test]
fn every_pixel_is_written_at_awkward_sizes_amid_nan() {
    let color = [0.2, 0.5, 2.0];
    on_device(|gpu| {
        for (layout, stage) in [(Layers, Stage::Compute), (Multisampled, Stage::Fragment)] {
            let context = context_with(gpu, |desc| desc.stage = Some(stage));
            for size in [[1, 1], [2, 2], [63, 63], [1, 257], [101, 61]] {
                let mut run = Run::in_context(gpu, &context, CheckerboardDesc::new(size, HDR, layout));
                run.place = Place { room: Some((size.map(|side| side + 10), 1)), origin: [2, 1], layer: 0 };
                for output in run.play(&|_, _| Point::lit(color), 3) {
                    let error = worst(&output, &Picture::from_fn(size, |_, _| color));
                    at_most(format_args!("{layout:?} {size:?}"), error, STEP);
                }
            }
        }
        for size in [[0, 4], [4, 0], [u32::MAX; 2]] {
            let error = Checkerboard::new(&context(gpu), &CheckerboardDesc::new(size, HDR, Layers)).err();
            assert!(matches!(error, Some(Error::Input(InputError::Size { .. }))), "{size:?}: {error:?}");
        }
    });
}

#[test]
fn an_odd_size_is_exact_up_to_its_border() {
    const SIZE: [u32; 2] = [33, 21];
    on_device(|gpu| {
        for layout in LAYOUTS {
            let mut run = Run::new(gpu, desc_with(|desc| (desc.layout, desc.display_size) = (layout, SIZE)));
            // A viewport of half the display size leaves what lies beyond undrawn.
            let beyond =
                Point { color: [f32::NAN; 4], distance: f32::NAN, motion: [f32::NAN; 2], ..still([0.0; 2], 0.0) };
            let drawn = |at: [f32; 2]| (0..2).all(|axis| (0.0..SIZE[axis] as f32).contains(&at[axis]));
            for output in &run.play(&|at, time| if drawn(at) { still(at, time) } else { beyond }, 10)[8..] {
                at_most("the worst pixel", worst(output, &native(&still, 0).crop([0, 0, SIZE[0], SIZE[1]])), STEP);
            }
        }
    });
}

/// Fails if anything of `outputs`' image outside their rectangles is no longer NaN.
fn outside_is_untouched(run: &Run, outputs: &[Image]) {
    let written = run.images.whole(&outputs[0]).pixels().filter(|pixel| !pixel[0].is_nan()).count();
    at_most("pixels written", written as f64, f64::from(DISPLAY[0] * DISPLAY[1]) * outputs.len() as f64);
}

#[test]
fn a_rectangle_in_a_layer_amid_nan_equals_a_tight_image() {
    on_device(|gpu| {
        let anti_aliased = desc_with(|desc| desc.anti_aliasing = true);
        for (desc, stage) in [(desc(Multisampled), Stage::Compute), (anti_aliased, Stage::Fragment)] {
            let mut run = Run::in_context(gpu, &context_with(gpu, |desc| desc.stage = Some(stage)), desc);
            let tight = run.last(&moving, 4);
            run.place = Place { room: Some(([83, 67], 2)), origin: [5, 3], layer: 1 };
            at_most("the worst pixel", worst(&run.restart().last(&moving, 4), &tight), STEP);
            let frame = run.prepare(&moving);
            run.submit(&[frame]).unwrap();
            outside_is_untouched(&run, &[frame.output]);
        }
    });
}

#[test]
fn two_viewports_share_one_image_and_two_eyes_one_array() {
    let room = Some(([2 * DISPLAY[0] + 9, DISPLAY[1] + 9], 1));
    let viewports = [[1, 2], [1 + DISPLAY[0], 2]].map(|origin| Place { room, origin, layer: 0 });
    let eyes = [2, 0].map(|layer| Place { room: Some((DISPLAY, 3)), origin: [0, 0], layer });
    let scenes: [Scene; 2] = [&moving, &|[x, y], time| still([y, x], time).plus(0.3)];
    on_device(|gpu| {
        let context = context(gpu);
        let [mut left, mut right] = [(); 2].map(|()| Run::in_context(gpu, &context, desc(Layers)));
        let lone = scenes.map(|scene| left.restart().play(scene, 3));
        for places in [viewports, eyes] {
            (left.index, right.index) = (0, 0);
            for (left_alone, right_alone) in lone[0].iter().zip(&lone[1]) {
                let inputs = [left.render(scenes[0]), right.render(scenes[1])];
                let frames = [0, 1].map(|camera| {
                    left.place = places[camera];
                    left.upload(&inputs[camera])
                });
                // SAFETY: the images rest in the state described, and `submit` waits.
                let both = |commands| unsafe {
                    left.effect.record(commands, &frames[0]).and_then(|()| right.effect.record(commands, &frames[1]))
                };
                gpu.submit(both).unwrap().unwrap();
                for (frame, alone) in frames.iter().zip([left_alone, right_alone]) {
                    let together = left.images.get(&frame.output);
                    check::finite("a shared output", &together);
                    at_most("the worst pixel against a lone run", worst(&together, alone), STEP);
                }
                outside_is_untouched(&left, &frames.map(|frame| frame.output));
            }
        }
    });
}

#[test]
fn samples_give_the_picture_of_layers_and_a_steady_border_line() {
    let [inner, border] = [[0, 0, DISPLAY[0] - 8, DISPLAY[1]], [DISPLAY[0] - 2, 0, 2, DISPLAY[1]]];
    on_device(|gpu| {
        let [mut layers, mut samples] = LAYOUTS.map(|layout| Run::new(gpu, desc(layout)));
        for (a, b) in layers.play(&moving, 5).iter().zip(samples.play(&moving, 5)) {
            same("samples against layers", &a.crop(inner), &b.crop(inner));
        }
        let frames: Vec<_> = samples.restart().play(&still, 12).iter().map(|frame| frame.crop(border)).collect();
        at_least("the border line, dB", psnr(&frames[11], &native(&still, 0).crop(border)), 27.0);
        at_least("its steadiness, dB", check::steadiness(&frames[9..]), 45.0);
    });
}
