//! What the picture must look like in the scenes that upscalers get wrong.

use super::{Run, desc, desc_with, each_preset};
use upframe_cli::Picture;
use upframe_tests::check::{STEP, at_least, at_most, equal, largest, mean, psnr, steadiness, worst};
use upframe_tests::scene::{DISPLAY, Point, RENDER, Scene, bilinear, inside, moving, pattern, still, truth};
use upframe_tests::{HDR, context_with, on_device, paths};
use upframe_vk::UpscalerDesc;

#[test]
fn every_ratio_beats_bilinear() {
    on_device(|gpu| {
        for render in [DISPLAY, [49, 37], [43, 32], [21, 16], [64, 24]] {
            let mut run = Run::new(gpu, desc_with(|desc| desc.max_render_size = render));
            for (scene, frames, gain) in [(&still as Scene, 40, 3.0), (&moving, 20, 1.0)] {
                let time = (frames - 1) as f32;
                let (truth, plain) = (truth(scene, time, DISPLAY), bilinear(scene, time, render, DISPLAY));
                let over = psnr(&run.restart().last(scene, frames), &truth) - psnr(&plain, &truth);
                at_least(format_args!("{render:?}, dB over bilinear"), over, gain);
            }
        }
    });
}

#[test]
fn bright_lines_one_pixel_wide_stay_and_do_not_shimmer() {
    let lines = [[20, 0, 1, 48], [0, 31, 64, 1]];
    let scene: Scene = &|at, _| Point::lit([if lines.iter().any(|&line| inside(at, line)) { 4.0 } else { 0.05 }; 3]);
    let truth = truth(scene, 0.0, DISPLAY);
    each_preset(desc(), |run| {
        // Two turns of the jitter to settle, and one to watch.
        let frames = &run.play(scene, 96)[64..];
        for band in [[18, 4, 5, 22], [26, 29, 34, 5]] {
            let light = |picture: &Picture| mean(&picture.crop(band).to_display(), 1);
            let background = mean(&truth.crop([0, 0, 4, 4]).to_display(), 1);
            let kept = frames.iter().map(|frame| ((light(frame) - background) / (light(&truth) - background)) as f32);
            let (least, most) = (-largest(kept.clone().map(|part| -part)), largest(kept));
            at_least("the part of the line's light in its dimmest frame", least, 0.7);
            at_most("its swing", most - least, 0.15);
        }
        at_least("steadiness, dB", steadiness(frames), 45.0);
    });
}

#[test]
fn a_still_additive_sprite_over_detail_does_not_shimmer() {
    let scene: Scene = &|[x, y], time| {
        let glow = (1.0 - ((x - 32.0).powi(2) + (y - 24.0).powi(2)) / 400.0).max(0.0);
        still([x, y], time).plus(1.5 * glow * glow)
    };
    // With a mask derived from the opaque colour, which is what sets such a sprite shimmering, and without.
    for opaque in [false, true] {
        each_preset(desc_with(|desc| desc.opaque = opaque), |run| {
            let frames: Vec<_> = run.play(scene, 56)[40..].iter().map(|frame| frame.crop([12, 4, 40, 40])).collect();
            at_least(format_args!("derived mask {opaque}, steadiness, dB"), steadiness(&frames), 45.0);
        });
    }
}

#[test]
fn a_dot_without_motion_vectors_shows_and_leaves_no_trail_after_three_frames() {
    const ENTERS: u32 = 16;
    let dot = |index: u32| [4 + 6 * (index - ENTERS), 22, 4, 4];
    let wall: Scene = &|at, _| Point::lit(pattern(at).map(|light| 0.1 + 0.15 * light));
    let scene: Scene = &|at, time| {
        let lit = time as u32 >= ENTERS && inside(at, dot(time as u32));
        wall(at, time).plus(if lit { 3.0 } else { 0.0 })
    };
    each_preset(desc(), |run| {
        let (without, with) = (run.play(wall, ENTERS + 9), run.restart().play(scene, ENTERS + 9));
        let excess = |frame: u32, place: u32| {
            let light = |frames: &[Picture]| mean(&frames[frame as usize].crop(dot(place)).to_display(), 1);
            light(&with) - light(&without)
        };
        for index in ENTERS..ENTERS + 6 {
            at_least("the dot, which is 0.5 over the wall", excess(index, index), 0.25);
            at_most("its trail", excess(index + 3, index).abs(), 5.0 * STEP);
        }
    });
}

#[test]
fn what_a_card_uncovers_shows_no_ghost() {
    let scene: Scene = &|[x, y], time| match x - 3.0 * time {
        -30.0..-14.0 if (12.0..36.0).contains(&y) => {
            Point { distance: 2.0, motion: [-3.0, 0.0], ..Point::lit([0.0, 3.0, 0.0]) }
        }
        _ => still([x, y], time),
    };
    // At frame 23 the card spans 39 to 55; this is what it left in the three frames before, short of its edge.
    let behind = [28, 14, 8, 20];
    let truth = truth(scene, 23.0, DISPLAY).crop(behind).to_display();
    each_preset(desc(), |run| {
        let output = run.last(scene, 24).crop(behind).to_display();
        let greenness = |picture: &Picture| mean(picture, 1) - mean(picture, 0);
        at_most("the card's green", (greenness(&output) - greenness(&truth)).abs(), 3.0 * STEP);
    });
}

#[test]
fn a_still_grey_does_not_drift_in_500_frames() {
    on_device(|gpu| {
        for (precision, stage) in paths(gpu) {
            let context = context_with(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            for preset in upframe_tests::PRESETS {
                let mut desc = UpscalerDesc::new([24, 2], [48, 4], HDR);
                desc.preset = preset;
                let mut run = Run::in_context(gpu, &context, desc);
                // A dark, a middle and a bright grey, side by side.
                let greys = [0.013, 0.18, 3.7];
                let mut frame = run.prepare(&|[x, _], _| Point::lit([greys[(x as usize / 16).min(2)]; 3]));
                let frames = if upframe_cli::gpu::executes_nothing() { 5 } else { 500 };
                for index in 0..frames {
                    (frame.jitter, frame.reset) = (run.jitter(index), false);
                    run.submit(&frame).unwrap();
                }
                let output = run.images.get(&frame.output);
                let drift = (0..3).flat_map(|band| {
                    output.pixel(16 * band + 8, 2)[..3].iter().map(move |value| (value / greys[band] - 1.0).abs())
                });
                at_most(format_args!("{preset:?} {precision:?} {stage:?}, relative drift"), largest(drift), 0.01);
            }
        }
    });
}

#[test]
fn a_reset_forgets_everything() {
    each_preset(desc(), |run| {
        let fresh = run.play(&moving, 3);
        run.play(&|at, time| still(at, time).plus(5.0), 6);
        for (after_reset, fresh) in run.restart().play(&moving, 3).iter().zip(&fresh) {
            equal("after a reset and when new", after_reset, fresh);
        }
        let (truth, plain) = (truth(&moving, 0.0, DISPLAY), bilinear(&moving, 0.0, RENDER, DISPLAY));
        at_least("the first frame, dB over bilinear", psnr(&fresh[0], &truth) - psnr(&plain, &truth), -1.5);
    });
}

#[test]
fn a_change_of_render_size_keeps_history() {
    let truth = truth(&still, 0.0, DISPLAY);
    each_preset(desc_with(|desc| desc.max_render_size = [48, 36]), |run| {
        run.render = RENDER;
        let settled = psnr(&run.last(&still, 32), &truth);
        for render in [[24, 18], [48, 36], [22, 17], [41, 29], RENDER] {
            run.render = render;
            at_least(format_args!("{render:?}, dB from before"), psnr(&run.last(&still, 1), &truth) - settled, -1.5);
        }
        at_most("without history, dB from before", psnr(&run.restart().last(&still, 1), &truth) - settled, -3.0);
    });
}

fn alpha_of(picture: &Picture) -> Picture {
    Picture::from_fn(picture.size(), |x, y| [picture.pixel(x, y)[3]])
}

#[test]
fn alpha_is_upscaled_on_request_and_is_otherwise_one() {
    let ramp: Scene = &|[x, _], _| Point { color: [0.3, 0.3, 0.3, x / 64.0], ..Point::lit([0.3; 3]) };
    let cut_out: Scene = &|[x, y], time| match (x - 18.0 - 0.9 * time).hypot(y - 20.0 - 0.3 * time) {
        ..12.0 => Point { distance: 2.0, motion: [-0.9, -0.3], ..Point::lit([0.8, 0.4, 0.2]) },
        _ => Point { color: [0.0; 4], ..Point::lit([0.0; 3]) },
    };
    each_preset(desc_with(|desc| desc.alpha = true), |run| {
        for (name, scene, bound) in [("ramp", ramp, 42.0), ("cut-out", cut_out, 26.0)] {
            let [output, truth] = [run.restart().last(scene, 24), truth(scene, 23.0, DISPLAY)].map(|it| alpha_of(&it));
            at_least(format_args!("{name}, dB"), upframe_cli::metrics::psnr(&output, &truth), bound);
            at_most("beyond 0 to 1", largest(output.data.iter().map(|alpha| (alpha - 0.5).abs())), 0.5);
        }
        at_most("where the cut-out was", largest(alpha_of(&run.last(cut_out, 1)).crop([6, 10, 16, 24]).data), STEP);
    });
    on_device(|gpu| {
        let opaque = Picture::from_fn(DISPLAY, |_, _| [1.0]);
        equal("alpha not asked for", &alpha_of(&Run::new(gpu, desc()).last(ramp, 2)), &opaque);
    });
}

/// The mean displayed difference between neighbours.
fn contrast(picture: &Picture) -> f64 {
    let luma = picture.to_display().luma();
    let steps =
        luma.data.chunks(luma.width).flat_map(|row| row.windows(2).map(|pair| f64::from(pair[0] - pair[1]).abs()));
    steps.sum::<f64>() / luma.data.len() as f64
}

#[test]
fn sharpening_adds_contrast_by_degrees_without_ringing_or_touching_history() {
    let edge: Scene = &|[x, y], _| Point::lit([if x + 0.2 * y < 36.0 { 0.1 } else { 2.0 }; 3]);
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc());
        let mut sharpened =
            |scene, sharpness| run.restart().last_with(scene, 16, |frame, _| frame.sharpness = sharpness);
        let [none, half, full] = [0.0, 0.5, 1.0].map(|sharpness| sharpened(&still, sharpness));
        at_least("contrast at 0.5 over 0", contrast(&half) / contrast(&none), 1.02);
        at_least("contrast at 1 over 0.5", contrast(&full) / contrast(&half), 1.02);
        at_most(
            "the change of brightness",
            (mean(&full.to_display(), 1) - mean(&none.to_display(), 1)).abs(),
            2.0 * STEP,
        );
        at_most("the least sharpening against none", worst(&sharpened(&still, 0.001), &none), 2.0 * STEP);

        let [soft, sharp] = [0.0, 1.0].map(|sharpness| sharpened(edge, sharpness).to_display().data);
        for sign in [1.0, -1.0] {
            let extreme = |values: &[f32]| largest(values.iter().map(|value| sign * value));
            at_most("the overshoot at an edge", extreme(&sharp) - extreme(&soft), STEP);
        }
        let turned_off = run.restart().last_with(&still, 16, |frame, index| frame.sharpness = f32::from(index < 15));
        at_most("once it is off again", worst(&turned_off, &none), STEP);
    });
}
