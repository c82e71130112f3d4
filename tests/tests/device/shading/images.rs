//! Sizes, rectangles, layers and formats of the engine's images, and wrong inputs.

use super::{Run, SIZE, Shot, desc, desc_with, encoded_desc, in_each_stage, share, varied_shot};
use ash::vk::Format;
use upframe_cli::Picture;
use upframe_tests::check::{self, at_least, at_most};
use upframe_tests::{HDR, Place, context_with, on_device, warnings};
use upframe_vk::{
    AdaptiveShading, Error, EstimateFrame, InputError, RateView, RateViewFrame, RatesFrame, Reprojection, Stage,
    Warning,
};

#[test]
fn every_tile_and_pixel_is_written_at_awkward_sizes() {
    in_each_stage(desc_with(|desc| desc.view_format = Some(HDR)), |run| {
        let sizes = [[1, 1], [2, 2], [63, 63], [1, 257]].map(|size| (size, size));
        for (size, shown) in sizes.into_iter().chain([([67, 41], SIZE)]) {
            let shot = Shot::grey(size, |_, _| 0.3);
            at_least(format_args!("{size:?}"), share(&run.restart().settled(&shot, 2), |it| it == [4, 4]), 1.0);
            run.view(&shot.color, RateView::Overlay, shown);
        }
    });
}

#[test]
fn a_shrinking_rectangle_amid_nan_equals_a_tight_image() {
    in_each_stage(desc_with(|desc| (desc.mask, desc.view_format) = (true, Some(HDR))), |run| {
        let places = [Place::default(), Place { room: Some(([120, 80], 2)), origin: [5, 3], layer: 1 }];
        let [tight, roomy] = places.map(|place| {
            run.restart().place = place;
            [(0, SIZE), (1, SIZE), (2, [70, 43]), (3, [70, 43])].map(|(frame, size)| {
                let shot = varied_shot(size, frame);
                run.images.forget();
                (run.frame(&shot), run.view(&shot.color, RateView::Preview, size))
            })
        });
        for (tight, roomy) in tight.iter().zip(&roomy) {
            check::equal("the rates", &tight.0, &roomy.0);
            check::equal("the preview", &tight.1, &roomy.1);
        }
    });
}

#[test]
fn viewports_and_eyes_each_equal_their_lone_run_with_more_frames_in_flight_than_stated() {
    let places = [([1, 2], 0), ([2 + SIZE[0], 2], 0), ([0, 0], 2)];
    on_device(|gpu| {
        for stage in [Stage::Fragment, Stage::Compute] {
            let context = context_with(gpu, |desc| {
                (desc.stage, desc.frames_in_flight, desc.guard_frames_in_flight) = (Some(stage), 1, true);
            });
            let mut run = Run::in_context(gpu, &context, desc());
            run.applies_rates = false;
            let shots = [0, 4, 9].map(|frame| varied_shot(SIZE, frame));
            let lone = shots.each_ref().map(|shot| run.restart().settled(shot, 2));
            let frames = [0, 1, 2].map(|index| {
                run.place =
                    Place { room: Some(([2 * SIZE[0] + 9, 70], 3)), origin: places[index].0, layer: places[index].1 };
                (run.restart().before(&shots[index]), run.after(&shots[index].color))
            });
            let record = |commands| {
                frames.iter().try_for_each(|(first, after)| {
                    let mut second = *first;
                    second.reset = false;
                    // SAFETY: the images are alive and in the state described, and `submit` waits.
                    unsafe {
                        run.shading.rates(commands, first)?;
                        run.shading.estimate(commands, after)?;
                        run.shading.rates(commands, &second)
                    }
                })
            };
            gpu.submit(record).unwrap().unwrap();
            for ((frame, _), alone) in frames.iter().zip(&lone) {
                check::equal("against a lone run", &run.read_rates(&frame.output), alone);
            }
            // All round the rectangles the image held 0.
            let sum = |rates: &Picture| rates.pixels().map(|texel| f64::from(texel[0])).sum::<f64>();
            let outside = sum(&run.images.whole(&frames[0].0.output)) - lone.iter().map(sum).sum::<f64>();
            at_most("written outside", outside.abs(), 0.0);
        }
    });
}

#[test]
fn a_finished_picture_gives_much_the_same_rates_in_any_format() {
    let finished = |frame| Shot { color: varied_shot(SIZE, frame).color.to_display(), ..varied_shot(SIZE, frame) };
    on_device(|gpu| {
        let (mut encoded, mut linear) = (Run::new(gpu, encoded_desc()), Run::new(gpu, desc()));
        let savings = |run: &mut Run, format| {
            run.restart().color_format = format;
            let rates = [0, 1].map(|frame| run.frame(&finished(frame)));
            run.desc.rates.saving(&Vec::from_iter(rates[1].data.iter().map(|&rate| rate as u8)), SIZE)
        };
        let expected = savings(&mut encoded, HDR);
        at_least("the saving", expected, 0.2);
        at_most("RGBA8", (savings(&mut encoded, Format::B8G8R8A8_UNORM) - expected).abs(), 0.04);
        at_most("an _SRGB format", (savings(&mut linear, Format::R8G8B8A8_SRGB) - expected).abs(), 0.04);
    });
}

fn refusal(outcome: Result<impl Sized, Error>) -> InputError {
    match outcome {
        Err(Error::Input(error)) => error,
        other => panic!("{:?}", other.err()),
    }
}

#[test]
fn wrong_inputs_are_typed_errors_and_doubtful_ones_warnings() {
    use InputError::{AboveMaximum, Image, Size, SizeMismatch, Undeclared, Value};
    on_device(|gpu| {
        let mut heard = None;
        let context = context_with(gpu, |desc| heard = Some(warnings(desc)));
        let made = |change: fn(&mut _)| refusal(AdaptiveShading::new(&context, &desc_with(change)));
        assert!(matches!(made(|it| it.max_render_size = [0, 8]), Size { input: "max_render_size", .. }));
        assert!(matches!(made(|it| it.rates.tile_size = [8, 12]), Value { input: "tile_size", .. }));
        assert!(matches!(made(|it| it.view_format = Some(Format::R8_UINT)), Image { input: "view_format", .. }));

        let (mut run, heard) = (Run::in_context(gpu, &context, desc()), heard.unwrap());
        let shot = Shot::grey([16, 16], |_, _| 0.5);
        let (before, after) = (run.before(&shot), run.after(&shot.color));
        let mut rates = |change: &dyn Fn(&mut RatesFrame)| {
            let mut frame = before;
            change(&mut frame);
            refusal(run.submit_rates(&frame))
        };
        let (image, flat) = (after.color, [[1.0; 4]; 4]);
        assert!(matches!(rates(&|it| it.render_size = [16, 0]), Size { input: "render_size", .. }));
        assert!(matches!(rates(&|it| it.render_size = [129, 16]), AboveMaximum { .. }));
        assert!(matches!(rates(&|it| it.render_size = [17, 16]), SizeMismatch { expected: [3, 2], .. }));
        assert!(matches!(rates(&|it| it.output.format = Format::R8_UNORM), Image { input: "output", .. }));
        assert!(matches!(rates(&|it| it.output.format = Format::R32_UINT), Image { input: "output", .. }));
        assert!(matches!(rates(&|it| it.mask = Some(image)), Undeclared { input: "mask", .. }));
        assert!(matches!(rates(&|it| it.threshold = Some(f32::NAN)), Value { input: "threshold", .. }));
        assert!(matches!(rates(&|it| it.motion_sensitivity = -1.0), Value { input: "motion_sensitivity", .. }));
        let singular = Reprojection::Depth { image, view_projection: flat, previous_view_projection: flat };
        assert!(matches!(rates(&|it| it.reprojection = singular), Image { input: "view_projection", .. }));

        run.submit_rates(&before).unwrap();
        let mut estimate = |change: fn(&mut EstimateFrame)| {
            let mut frame = after;
            change(&mut frame);
            refusal(run.submit_estimate(&frame))
        };
        assert!(matches!(estimate(|it| it.color.rect.size = [0, 16]), Size { input: "color", .. }));
        assert!(matches!(estimate(|it| it.color.rect.size = [8, 16]), SizeMismatch { expected: [16, 16], .. }));
        assert!(matches!(estimate(|it| it.exposure = 0.0), Value { input: "exposure", .. }));
        assert!(matches!(
            refusal(run.submit_view(&RateViewFrame::new(image, image))),
            Image { input: "view_format", .. }
        ));

        run.submit_estimate(&after).unwrap();
        assert_eq!(heard(), []);
        run.color_format = Format::R8G8B8A8_UNORM;
        run.frame_with(&shot, |run, frame| {
            let image = run.input("motion", &shot.motion, Format::R8G8_SNORM);
            frame.reprojection = Reprojection::Motion { image, scale: [1.0; 2] };
        });
        assert_eq!(heard(), [Warning::MotionCoarse, Warning::LinearColorCoarse]);
    });
}
