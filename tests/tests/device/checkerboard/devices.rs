//! Poor devices, every shader path, what can be asked beforehand, and frames in flight.

use super::{LAYOUTS, Layers, Run, desc, desc_with, inputs, native};
use upframe_cli::checkerboard::interpolate;
use upframe_cli::gpu::GpuOptions;
use upframe_tests::check::{at_least, at_most, equal, psnr, steadiness};
use upframe_tests::scene::{DISPLAY, moving, still, truth};
use upframe_tests::{HDR, Images, context, context_with, on_device, on_device_with, paths, spy, warnings};
use upframe_vk::{Checkerboard, CheckerboardDesc, Precision, Stage, Warning};

/// Runs `score` in each precision and stage with only the baseline formats. All scores must be within 0.2 dB.
fn on_every_path(desc: CheckerboardDesc, score: impl Fn(&mut Run) -> f64) {
    on_device(|gpu| {
        let mut first = None;
        for (precision, stage) in paths(gpu) {
            println!("{precision:?} {stage:?}");
            let context = spy::context(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            let mut run = Run::in_context(gpu, &context, desc);
            // The whole first frame is poison, of which nothing may be left.
            run.play_with(&still, 1, |frame| {
                let pictures = inputs(frame).flat_map(|it| [&mut it.color, &mut it.depth, &mut it.motion]);
                for picture in pictures {
                    picture
                        .data
                        .iter_mut()
                        .zip(super::inputs::POISONS.iter().cycle())
                        .for_each(|(to, from)| *to = *from);
                }
            });
            let declared = spy::declared_storage(&run.effect.passes().unwrap());
            assert!(stage == Stage::Fragment || declared.iter().any(|pass| !pass.is_empty()));
            assert_eq!(spy::notes(|notes| std::mem::take(&mut notes.work)), declared);
            assert_eq!(spy::notes(|notes| notes.beyond_baseline()), []);
            let score = score(&mut run);
            at_most("dB from the FP32 fragment path", (score - *first.get_or_insert(score)).abs(), 0.2);
            spy::notes(|notes| notes.work.clear());
        }
    });
}

#[test]
fn a_still_picture_is_exact_and_a_moving_one_beats_interpolation_on_every_path() {
    // Short of the column that a multisampled picture cannot hold.
    let inner = |picture: &upframe_cli::Picture| picture.crop([0, 0, DISPLAY[0] - 3, DISPLAY[1]]);
    let (whole, moved) = (native(&still, 0), native(&moving, 5));
    for layout in LAYOUTS {
        on_every_path(desc(layout), |run| {
            let frames: Vec<_> = run.play(&still, 9).iter().map(inner).collect();
            at_least("still, dB", psnr(&frames[8], &inner(&whole)), 60.0);
            at_least("steadiness, dB", steadiness(&frames[7..]), 60.0);
            let score = psnr(&run.restart().last(&moving, 6), &moved);
            at_least("moving, dB over interpolation", score - psnr(&interpolate(&moved, 5), &moved), 1.5);
            score
        });
    }
}

#[test]
fn anti_aliasing_beats_shading_every_pixel_on_every_path() {
    let [smooth, moved] = [truth(&still, 0.0, DISPLAY), truth(&moving, 11.0, DISPLAY)];
    on_every_path(desc_with(|desc| desc.anti_aliasing = true), |run| {
        let frames = run.play(&still, 20);
        at_least("still, dB over native", psnr(&frames[19], &smooth) - psnr(&native(&still, 0), &smooth), 4.0);
        at_least("steadiness, dB", steadiness(&frames[16..]), 42.0);
        let score = psnr(&run.restart().last(&moving, 12), &moved);
        at_least("moving, dB over native", score - psnr(&native(&moving, 11), &moved), 1.0);
        score
    });
}

#[test]
fn a_device_without_any_extension_runs_and_all_is_known_before_creation() {
    on_device_with(GpuOptions { float16: false, ..Default::default() }, |gpu| {
        let context = context(gpu);
        let (before, support) = (context.memory_bytes(), Checkerboard::query(&context, &desc(Layers)).unwrap());
        let large = Checkerboard::query(&context, &CheckerboardDesc::new([1920, 1080], HDR, Layers)).unwrap().memory;
        assert_eq!(context.memory_bytes(), before, "asking allocates nothing");
        assert!((32 * 1920 * 1080..34 * 1920 * 1080).contains(&large.total()), "{large:?}");
        assert_eq!(support.path.precision, Precision::Fp32);
        assert!(support.path.precision_reason.contains("shaderFloat16"));

        let mut run = Run::in_context(gpu, &context, desc(Layers));
        assert_eq!(run.effect.support(), support);
        at_least("dB", psnr(&run.last(&still, 6), &native(&still, 0)), 50.0);
        assert!((support.memory.persistent..=support.memory.total()).contains(&(context.memory_bytes() - before)));
    });
}

#[test]
fn more_frames_in_flight_than_configured_overwrite_nothing() {
    on_device(|gpu| {
        let mut heard = None;
        let context = context_with(gpu, |desc| {
            (desc.frames_in_flight, desc.guard_frames_in_flight) = (2, true);
            heard = Some(warnings(desc));
        });
        let mut run = Run::in_context(gpu, &context, desc(Layers));
        let in_own_images = |_| (run.prepare(&moving), std::mem::replace(&mut run.images, Images::new(gpu)));
        let (frames, images): (Vec<_>, Vec<_>) = (0..5).map(in_own_images).unzip();
        run.submit(&frames).unwrap();
        assert_eq!(heard.unwrap()(), [Warning::FramesInFlight]);
        for ((frame, images), expected) in frames.iter().zip(&images).zip(run.restart().play(&moving, 5)) {
            equal("at once and one by one", &images.get(&frame.output), &expected);
        }
    });
}
