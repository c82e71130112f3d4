//! Sizes, rectangles and layers of the engine's images.

use super::scenes::{DISPLAY, RENDER, busy, wall};
use super::{Run, desc, desc_with, psnr, worst};
use upframe_cli::gpu::Gpu;
use upframe_tests::check::{STEP, at_least, at_most};
use upframe_tests::scene::{Point, Scene};
use upframe_tests::{Place, context_with, on_device};
use upframe_vk::{Context, Image, Stage};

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
    let flat: Scene = &|_, _| Point { motion: [1.5, -2.5], ..Point::lit([0.2, 0.5, 2.0]) };
    on_each_stage(|gpu, context| {
        for (render, display) in sizes.into_iter().chain([([67, 41], [101, 61])]) {
            let desc = desc_with(|desc| (desc.max_render_size, desc.display_size) = (render, display));
            let mut run = Run::in_context(gpu, context, desc);
            let pair = run.pair(flat);
            at_most(format_args!("{render:?} to {display:?}"), worst(&run.between(&pair), &pair[0].color), STEP);
        }
    });
}

/// Fails if anything of `outputs`' image outside their rectangles is no longer NaN.
fn outside_is_untouched(run: &Run, outputs: &[Image]) {
    let whole = run.images.whole(&outputs[0]);
    let written = whole.pixels().filter(|pixel| pixel.iter().any(|value| !value.is_nan())).count();
    at_most("pixels written", written as f64, (outputs.len() as u32 * DISPLAY[0] * DISPLAY[1]).into());
}

#[test]
fn rectangles_amid_nan_viewports_and_layers_equal_tight_images() {
    let scenes: [Scene; 2] = [&busy, &wall([-3.0, 2.0])];
    let wide = Some(([2 * DISPLAY[0] + 9, DISPLAY[1] + 8], 1));
    let viewports = [[1, 2], [1 + DISPLAY[0], 2]].map(|origin| Place { room: wide, origin, layer: 0 });
    let eyes = [2, 0].map(|layer| Place { room: Some((DISPLAY, 3)), origin: [0, 0], layer });
    on_each_stage(|gpu, context| {
        let [mut left, mut right] = [(); 2].map(|()| Run::in_context(gpu, context, desc()));
        // The rectangles of depth and motion shrink on the way.
        for (places, render) in [(viewports, RENDER), (viewports, [50, 33]), (eyes, RENDER)] {
            (left.render, right.place) = (render, Place::default());
            let pairs = scenes.map(|scene| left.pair(scene));
            let lone = pairs.each_ref().map(|pair| right.between(pair));

            left.images.forget();
            for (run, (pair, place)) in [&mut left, &mut right].into_iter().zip(pairs.iter().zip(places)) {
                run.place = place;
                pair.iter().for_each(|rendered| run.prepare(rendered));
            }
            let frames = [0, 1].map(|camera| {
                left.place = places[camera];
                left.upload_pair(&pairs[camera])
            });
            // SAFETY: the images rest in the state described, and `submit` waits.
            let both = |commands| unsafe {
                left.generator.generate(commands, &frames[0])?;
                right.generator.generate(commands, &frames[1])
            };
            gpu.submit(both).unwrap().unwrap();
            for (frame, alone) in frames.iter().zip(&lone) {
                // A read at a rectangle's edge stays 1/64 of a pixel further in, which can tip a close choice.
                at_least("against a lone run, dB", psnr(&left.images.get(&frame.output), alone), 50.0);
            }
            outside_is_untouched(&left, &frames.map(|frame| frame.output));
        }
    });
}
