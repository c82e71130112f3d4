//! Extrapolation, the preset and colour-only generation.

use crate::{RENDERED, in_game, on_device, shows_well, take_pictures};
use ash::vk::{self, Format, PresentModeKHR as Mode};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use upframe_capture::Picture;
use upframe_harness::gpu::executes_nothing;
use upframe_tests::present::android::Android;
use upframe_tests::present::pictures::{BADGE, badge, distance, twelfths};
use upframe_tests::present::{BlockedPresents, Game, display, draw_badge, live_objects};
use upframe_tests::spy::driver;
use upframe_tests::{check, compute_family};
use upframe_vk::{Error, GenerationPreset, Refresh, SwapchainSettings, UiMode};

/// The bound on a predicted frame's RMS error, in steps of 8 bits. It must also be nearer to its own time than to any
/// other twelfth of a frame, which a copy of the rendered frame is not.
const PREDICTED: f32 = 5.0;

fn extrapolate(game: &mut Game, factor: u32) {
    game.desc.extrapolation = true;
    game.configure().unwrap();
    game.set(|settings| (settings.factor, settings.extrapolate) = (factor, true));
}

/// Takes the pictures shown since frame `first`, each with the time that it shows in twelfths of a frame.
fn take_timed(first: u64) -> Vec<(i32, Picture)> {
    let mut time = 12 * first as i32;
    let with_time = |picture| {
        time = twelfths(&picture, time);
        let distance = distance(&picture, time as f32 / 12.0, 1);
        assert!(distance <= if time % 12 == 0 { RENDERED } else { PREDICTED }, "{distance} steps off at {time}/12");
        (time, picture)
    };
    take_pictures().into_iter().map(with_time).collect()
}

#[track_caller]
fn assert_times(shown: &[(i32, Picture)], wanted: impl IntoIterator<Item = i32>) {
    let times = Vec::from_iter(shown.iter().map(|(time, _)| *time));
    let all_checked = !display::with(|display| display.capture) || times.iter().copied().eq(wanted);
    check::holds(format_args!("the pictures are in order: {times:?}"), all_checked);
}

/// Plays until the pacer knows the game. Then checks that each of four frames is followed by its predicted ones.
fn predicts_well(game: &mut Game, factor: i32) -> Vec<(i32, Picture)> {
    game.step(3);
    take_pictures();
    let before = game.swapchain.statistics();
    let first = game.frame().unwrap();
    game.play(3);
    let after = game.swapchain.statistics();
    let counts = [after.shown - before.shown, 4 + after.generated - before.generated];
    assert_eq!((counts, after.dropped), ([4 * factor as u64; 2], before.dropped));
    let shown = take_timed(first);
    assert_times(&shown, (0..4 * factor).map(|picture| 12 * first as i32 + 12 * picture / factor));
    shown
}

/// Makes the very next present block, by playing a frame without generation for the one that would still return.
fn block_presents(game: &mut Game) -> BlockedPresents {
    let blocked = BlockedPresents::begin();
    game.set(|settings| settings.factor = 1);
    game.step(1);
    game.set(|settings| settings.extrapolate = true);
    blocked
}

/// Has the UI callback note the index and the time of each picture.
fn listen(game: &mut Game) -> Arc<Mutex<Vec<(u64, f32)>>> {
    let calls = Arc::new(Mutex::new(Vec::new()));
    let heard = calls.clone();
    game.desc.ui = draw_badge(&game.gpu, move |target| heard.lock().unwrap().push((target.index, target.time)));
    calls
}

#[test]
fn predicted_frames_follow_each_rendered_one_at_every_factor_and_present_mode() {
    in_game(|game| {
        game.desc.max_factor = 4;
        for (factor, mode) in [(2, Mode::FIFO), (3, Mode::MAILBOX), (4, Mode::IMMEDIATE)] {
            game.desc.present_mode = mode;
            extrapolate(game, factor);
            predicts_well(game, factor as i32);
            assert!(game.swapchain.statistics().added_latency < Duration::from_micros(100));
        }
    });
}

#[test]
fn a_predicted_frame_has_the_ui_of_the_frame_that_it_follows() {
    in_game(|game| {
        let image = UiMode::Image { format: Format::R8G8B8A8_UNORM, premultiplied: true };
        for ui in [image, UiMode::HUD_LESS, draw_badge(&game.gpu, |_| ())] {
            game.desc.ui = ui;
            extrapolate(game, 2);
            for (time, picture) in predicts_well(game, 2) {
                let wanted = badge(time as u64 / 12);
                let corner = picture.crop([0, 0, BADGE as u32, BADGE as u32]);
                let is_near =
                    |pixel: &[f32]| pixel.iter().zip(wanted).all(|(seen, wanted)| (seen - wanted).abs() < 0.003);
                assert!(corner.pixels().all(is_near), "at {time}/12");
            }
        }
    });
}

#[test]
fn tear_lines_mark_predicted_frames_as_generated() {
    in_game(|game| {
        extrapolate(game, 2);
        game.set(|settings| (settings.extrapolate, settings.tear_lines) = (true, true));
        game.step(3);
        let marks = Vec::from_iter(take_pictures().iter().map(|picture| picture.pixel(0, 20) == [1.0, 0.0, 1.0]));
        check::holds(format_args!("{marks:?} are marked"), marks == [false, false, true, false, true]);
    });
}

#[test]
fn nothing_is_submitted_between_a_frame_and_its_present_but_its_composition() {
    in_game(|game| {
        extrapolate(game, 2);
        game.step(3);
        let submissions = || display::with(|display| std::mem::take(&mut display.submissions).len());
        let blocked = block_presents(game);
        submissions();
        game.frame().unwrap();
        blocked.wait_for_one();
        // The first ends the frame, and the second composes it.
        assert_eq!(submissions(), 2);
        blocked.release();
        game.swapchain.wait_idle().unwrap();
        assert_eq!(submissions(), 2);
    });
}

#[test]
fn modes_switched_every_one_to_three_frames_lose_no_frame_and_never_run_time_backwards() {
    in_game(|game| {
        (game.desc.max_factor, game.desc.ui) = (3, UiMode::HUD_LESS);
        extrapolate(game, 3);
        game.step(3);
        take_pictures();
        driver::take();
        // The fake kernel under a driver that executes nothing has memory for only so many submissions.
        let count = if executes_nothing() { 30 } else { 300 };
        let runs = (0..).zip([1, 2, 3, 1, 3].into_iter().cycle());
        let modes = runs.flat_map(|(run, length)| vec![run % 2 == 0; length]).take(count);
        let (mut wanted, mut predicted) = (Vec::new(), true);
        for extrapolate in modes {
            game.set(|settings| (settings.factor, settings.extrapolate) = (3, extrapolate));
            let time = 12 * game.frame().unwrap() as i32;
            let offsets = match (extrapolate, predicted) {
                (true, _) => &[0, 4, 8][..],
                (false, true) => &[0],
                (false, false) => &[-8, -4, 0],
            };
            wanted.extend(offsets.iter().map(|offset| time + offset));
            predicted = extrapolate;
        }
        game.swapchain.wait_idle().unwrap();
        let remakes = |call: &&str| ["vkCreateImage", "vkCreateShaderModule", "vkCreateSwapchainKHR"].contains(call);
        assert_eq!(driver::take().calls.into_iter().find(remakes), None);
        assert_times(&take_timed(3), wanted);
    });
}

#[test]
fn a_prediction_shows_the_time_of_its_vblank_and_does_not_overshoot_after_a_hitch() {
    in_game(|game| {
        let calls = listen(game);
        extrapolate(game, 2);
        // A frame lasts two and a half refreshes, and its predicted one gets the first vblank after it.
        game.cpu_time = 0.05;
        game.set(|settings| (settings.extrapolate, settings.refresh) = (true, Refresh::Fixed(50.0)));
        game.step(8);
        let mut frame = game.acquire().unwrap();
        let mut geometry = game.geometry(frame.index);
        geometry.delta_ms *= 4.0;
        game.render(&mut frame, Some(&geometry)).and_then(|()| game.present(frame)).unwrap();
        game.swapchain.wait_idle().unwrap();
        let calls = calls.lock().unwrap();
        let latest =
            Vec::from_iter(calls[calls.len() - 4..].iter().map(|(index, time)| (*index, (time * 100.0).round())));
        assert_eq!(latest, [(7, 100.0), (7, 140.0), (8, 100.0), (8, 110.0)]);
    });
}

#[test]
fn nothing_is_predicted_from_a_cut_or_across_an_abandoned_frame() {
    in_game(|game| {
        for color_only in [false, true] {
            game.desc.color_only = color_only;
            extrapolate(game, 2);
            game.step(3);
            take_pictures();
            let mut indices = Vec::new();
            for place in 0..6 {
                let mut frame = game.acquire().unwrap();
                let mut geometry = game.geometry(frame.index);
                indices.push(frame.index);
                *(if color_only { &mut frame.reset } else { &mut geometry.reset }) = place == 1;
                game.render(&mut frame, Some(&geometry).filter(|_| !color_only)).unwrap();
                if place != 3 {
                    game.present(frame).unwrap();
                }
            }
            game.swapchain.wait_idle().unwrap();
            let wanted = [0, 6, 12, 24, 30, 48, 60, 66].map(|it| it + 12 * indices[0] as i32);
            if color_only {
                // The test's pattern misleads the flow in some frames, so the pictures are only counted.
                assert_eq!(display::with(|display| display.presents.len()), wanted.len());
            } else {
                assert_times(&take_timed(indices[0]), wanted);
            }
        }
    });
}

#[test]
fn after_an_abandoned_frame_acquire_waits_until_the_latest_prediction_is_submitted() {
    on_device(|gpu| {
        let second = display::second_queue(gpu);
        let mut game = Game::new(gpu, |desc| desc.present_queue = Some(second));
        extrapolate(&mut game, 2);
        game.step(3);
        let blocked = block_presents(&mut game);
        game.frame().unwrap();
        blocked.wait_for_one();
        game.acquire().unwrap();
        assert_eq!(game.swapchain.acquire(Duration::ZERO).err(), Some(Error::Timeout));
        blocked.release();
        game.step(2);
    });
}

#[test]
fn a_prediction_that_was_never_submitted_leaves_nothing_behind() {
    in_game(|game| {
        extrapolate(game, 2);
        let objects = live_objects()[&vk::ObjectType::IMAGE];
        game.step(1);
        // The first generation of all is recorded, and the thread ends before it has submitted that.
        driver::fail("vkQueuePresentKHR", vk::Result::ERROR_OUT_OF_DATE_KHR);
        assert_eq!(game.play_to_failure(), Error::OutOfDate);
        game.configure().unwrap();
        predicts_well(game, 2);
        assert_eq!(live_objects()[&vk::ObjectType::IMAGE], objects);
    });
}

#[test]
fn prediction_runs_on_every_arrangement_of_queues() {
    for (generates, presents) in [(1, 0), (0, 1), (1, 1), (2, 0), (2, 1)] {
        on_device(|gpu| {
            if generates == 2 && compute_family(gpu).is_none() {
                return;
            }
            let queues = [None, Some(display::second_queue(gpu)), gpu.compute_queue().cloned()];
            let mut game = Game::new(gpu, |desc| {
                (desc.compute_queue, desc.present_queue) = (queues[generates].clone(), queues[presents].clone());
            });
            display::with(|display| display.capture = true);
            (game.desc.max_factor, game.desc.ui) = (3, UiMode::HUD_LESS);
            extrapolate(&mut game, 3);
            for extrapolate in [true, false, false, true, false, true] {
                game.set(|settings| (settings.factor, settings.extrapolate) = (3, extrapolate));
                game.frame().unwrap();
            }
            predicts_well(&mut game, 3);
            drop(game);
            // To the validation layer both handles are one queue, as in the tests of `queues.rs`.
            let is_false =
                |message: &String| message.starts_with("[SYNC-HAZARD-WRITE-AFTER-PRESENT] vkQueuePresentKHR");
            assert_eq!(gpu.take_messages().iter().find(|message| !is_false(message)), None);
        });
    }
}

#[test]
fn on_android_every_rendered_frame_appears_as_soon_as_without_generation() {
    on_device(|gpu| {
        let game = &mut Game::new(gpu, |_| ());
        for latches_unfinished in [false, true] {
            // The mean milliseconds from the end of a frame on the GPU until it appears.
            let [alone, predicting] = [1, 2].map(|factor| {
                game.replace_swapchain_with(|desc| desc.display_timing = true);
                let mut phone = Android::new(120);
                phone.latches_unfinished = latches_unfinished;
                game.on_android(phone);
                (game.cpu_time, game.gpu_time) = (0.01, 0.031);
                let calls = listen(game);
                extrapolate(game, factor);
                let ends = Vec::from_iter((0..80).map(|_| {
                    game.step(1);
                    game.gpu_end()
                }));
                let calls = calls.lock().unwrap();
                let buffers = display::phone(|phone| phone.history.clone());
                let rendered = buffers.iter().zip(calls.iter()).filter(|(_, (_, time))| *time == 1.0);
                let waits = rendered.zip(ends).map(|((buffer, _), end)| buffer.shown_at.expect("a lost frame") - end);
                let waits = Vec::from_iter(waits.skip(30).map(|wait| wait as f64 * 1e-6));
                let predicted = buffers.iter().filter(|buffer| buffer.shown_at.is_some()).count() - 30 - waits.len();
                assert!(factor == 1 || predicted >= 55, "{predicted} predicted frames appeared");
                waits.iter().sum::<f64>() / waits.len() as f64
            });
            assert!(predicting <= alone + 0.3, "{predicting} ms against {alone}, {latches_unfinished}");
        }
    });
}

#[test]
fn both_presets_and_colour_alone_interpolate_and_predict() {
    in_game(|game| {
        let mut passes = Vec::new();
        for (preset, color_only) in [
            (GenerationPreset::Quality, false),
            (GenerationPreset::Performance, false),
            (GenerationPreset::Quality, true),
        ] {
            (game.desc.preset, game.desc.color_only) = (preset, color_only);
            extrapolate(game, 2);
            game.set(|_| ());
            // The test's small, repeating pattern misleads the flow in some frames. The device tests judge the pictures.
            if color_only {
                game.play(4);
            } else {
                shows_well(game, 2, |picture| picture);
            }
            passes.push(Vec::from_iter(game.swapchain.passes().unwrap().into_iter().map(|pass| pass.name)));
            game.set(|settings| settings.extrapolate = true);
            if color_only {
                game.step(4);
                game.swapchain.wait_idle().unwrap();
                assert!(game.swapchain.passes().unwrap().iter().any(|pass| pass.name == "extrapolate"));
            } else {
                predicts_well(game, 2);
            }
        }
        assert!(passes[1] != passes[0] && passes[2] != passes[0], "{passes:?}");
    });
}

#[test]
fn a_mode_that_the_surface_was_not_configured_for_is_refused_by_name() {
    in_game(|game| {
        let names = |error: Error, name: &str| assert!(error.to_string().contains(name), "{error}");
        let mut predicting = SwapchainSettings::default();
        predicting.extrapolate = true;
        game.swapchain.set(&predicting).unwrap();
        names(game.configure().unwrap_err(), "`extrapolation`");
        game.set(|_| ());
        game.configure().unwrap();
        names(game.swapchain.set(&predicting).unwrap_err(), "`extrapolate`");
        shows_well(game, 2, |picture| picture);

        (game.desc.color_only, game.desc.preset) = (true, GenerationPreset::Performance);
        names(game.configure().unwrap_err(), "`preset`");
        game.desc.preset = GenerationPreset::Quality;
        game.configure().unwrap();
        let mut frame = game.acquire().unwrap();
        let geometry = game.geometry(frame.index);
        names(game.render(&mut frame, Some(&geometry)).unwrap_err(), "`prepare` is not called with `color_only`");
        frame.delta_ms = f32::NAN;
        names(game.present(frame).unwrap_err(), "`delta_ms`");
        game.play(2);
    });
}
