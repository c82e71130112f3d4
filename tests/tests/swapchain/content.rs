//! Which frames are shown, in what order, and with what on them.

use crate::{in_game, on_device, shows_well, take_pictures, times};
use ash::vk::{self, Format, PresentModeKHR as Mode};
use std::sync::{Arc, Mutex};
use upframe_cli::gpu::executes_nothing;
use upframe_tests::present::pictures::{BADGE, badge};
use upframe_tests::present::{Game, display, draw_badge};
use upframe_vk::{GenerationView, Refresh, StandDown, SwapchainSettings, UiMode};

#[test]
fn every_factor_and_mode_shows_each_frame_in_order_with_the_right_ones_between() {
    in_game(|game| {
        game.desc.max_factor = 4;
        for (factor, mode) in [(2, Mode::FIFO), (3, Mode::MAILBOX), (4, Mode::IMMEDIATE)] {
            game.desc.present_mode = mode;
            assert!([mode, Mode::FIFO].contains(&game.configure().unwrap().present_mode));
            game.set_factor(factor);
            shows_well(game, factor as i32, |picture| picture);
        }
        assert!(game.swapchain.passes().unwrap().iter().any(|pass| pass.name == "interpolate"));
    });
}

#[test]
fn every_kind_of_ui_stays_whole_on_every_shown_frame() {
    on_device(|gpu| {
        let mut game = Game::new(gpu, |_| ());
        display::with(|display| display.capture = true);
        let calls = Arc::new(Mutex::new(Vec::new()));
        let heard = calls.clone();
        let callback =
            draw_badge(gpu, move |target| heard.lock().unwrap().push((target.index, target.time, target.slot)));
        let image = UiMode::Image { format: Format::R8G8B8A8_UNORM, premultiplied: true };
        for (ui, has_images) in [(image, true), (UiMode::Found, true), (callback, false)] {
            game.desc.ui = ui;
            let info = game.configure().unwrap();
            assert_eq!(info.ui_images.len(), if has_images { info.color_images.len() } else { 0 });
            let shown = shows_well(&mut game, 2, |picture| picture);
            for (time, picture) in &shown {
                let wanted = badge((*time as u64).div_ceil(12));
                for (x, y) in (0..BADGE).flat_map(|y| (0..BADGE).map(move |x| (x, y))) {
                    let near =
                        picture.pixel(x, y).iter().zip(wanted).all(|(seen, wanted)| (seen - wanted).abs() < 0.003);
                    assert!(near, "({x}, {y}) at {time}/12 is {:?}", picture.pixel(x, y));
                }
            }
            let calls = calls.lock().unwrap();
            assert_eq!(calls.is_empty(), has_images);
            for (&(index, time, slot), (twelfths, _)) in calls.iter().zip(&shown) {
                assert!(12.0 * (index as f32 - 1.0 + time) == *twelfths as f32 && slot < info.ui_slots);
            }
        }
    });
}

#[test]
fn generation_toggled_every_one_to_three_frames_loses_no_frame_and_makes_nothing_anew() {
    in_game(|game| {
        game.configure().unwrap();
        let made = || display::with(|display| (display.objects, display.made.len()));
        let (before, mut factors) = (made(), Vec::new());
        // The fake kernel under a driver that executes nothing has memory for only so many submissions.
        let count = if executes_nothing() { 60 } else { 1000 };
        for (run, length) in (0..).zip([1, 2, 3, 1, 3].into_iter().cycle()) {
            game.set_factor(1 + run % 2);
            for _ in 0..length {
                game.frame().unwrap();
                factors.push(1 + run % 2);
            }
            if factors.len() >= count {
                break;
            }
        }
        game.swapchain.wait_idle().unwrap();
        let (statistics, doubled) =
            (game.swapchain.statistics(), factors.iter().filter(|factor| **factor == 2).count());
        assert_eq!(statistics.shown - statistics.generated, factors.len() as u64);
        assert_eq!(statistics.generated + statistics.dropped, doubled as u64);
        assert!(statistics.generated > 0 && made() == before);
        let times = times(&take_pictures(), 0);
        for (frame, times) in times.split_inclusive(|time| time % 12 == 0).enumerate() {
            let real = 12 * frame as i32;
            assert!(times == [real] || factors[frame] == 2 && times == [real - 6, real], "frame {frame}: {times:?}");
        }
    });
}

#[test]
fn nothing_is_generated_across_a_cut_a_frame_given_up_or_one_not_prepared() {
    in_game(|game| {
        game.configure().unwrap();
        for index in 0..5 {
            let mut frame = game.acquire().unwrap();
            let mut geometry = game.geometry(index);
            geometry.reset = index == 1;
            game.render(&mut frame, Some(&geometry).filter(|_| index != 2)).unwrap();
            if index != 3 {
                game.present(frame).unwrap();
            }
        }
        game.swapchain.wait_idle().unwrap();
        let statistics = game.swapchain.statistics();
        assert_eq!((statistics.rendered, statistics.shown, statistics.dropped), (4, 4, 0));
        assert!(executes_nothing() || times(&take_pictures(), 0) == [0, 12, 24, 48]);
        shows_well(game, 2, |picture| picture);
    });
}

#[test]
fn generation_stands_down_for_a_slow_game_and_for_a_full_display_and_says_so() {
    in_game(|game| {
        game.desc.present_mode = Mode::IMMEDIATE;
        let [mut slow, mut full] = [SwapchainSettings::default(); 2];
        // No game runs a million frames a second, and none here takes two seconds for each.
        (slow.min_frame_rate, full.refresh) = (1e6, Refresh::Fixed(1.0));
        for (settings, reason) in [(slow, StandDown::SlowGame), (full, StandDown::DisplayFull)] {
            // FIFO would hold the game to that one frame a second.
            if game.configure().unwrap().present_mode == Mode::FIFO && reason == StandDown::DisplayFull {
                game.desc.present_mode = Mode::MAILBOX;
                assert_eq!(game.configure().unwrap().present_mode, Mode::MAILBOX);
            }
            game.swapchain.set(&settings).unwrap();
            let mut play = || {
                (0..8).for_each(|_| _ = game.frame().unwrap());
                game.swapchain.wait_idle().unwrap();
                game.swapchain.statistics()
            };
            let (before, after) = (play(), play());
            assert_eq!((after.factor, after.stand_down, after.shown), (1, Some(reason), before.shown + 8));
        }
        game.set_factor(2);
        game.play(1);
        assert_eq!(game.swapchain.statistics().stand_down, None);
    });
}

#[test]
fn debug_views_and_tear_lines_reach_the_display() {
    in_game(|game| {
        game.configure().unwrap();
        let mut settings = SwapchainSettings::default();
        (settings.debug_view, settings.tear_lines) = (Some(GenerationView::Disocclusion), true);
        game.swapchain.set(&settings).unwrap();
        game.play(2);
        for picture in take_pictures() {
            // The landscape always has some green, and that view none.
            let generated = picture.pixel(32, 20)[1] == 0.0;
            assert_eq!(picture.pixel(0, 20), if generated { [1.0, 0.0, 1.0] } else { [0.0, 1.0, 0.0] });
        }
    });
}

#[test]
fn the_engine_may_render_in_another_format_than_the_surfaces_and_signal_a_semaphore() {
    on_device(|gpu| {
        let mut game = Game::new(gpu, |_| ());
        display::with(|display| display.capture = true);
        game.desc.color_format = Format::R8G8B8A8_SRGB;
        game.configure().unwrap();
        // SAFETY: the semaphore is signalled before each wait, and destroyed once the queues are idle.
        unsafe {
            let rendered = [gpu.device().create_semaphore(&Default::default(), None).unwrap()];
            for _ in 0..2 {
                let mut frame = game.acquire().unwrap();
                game.render(&mut frame, None).unwrap();
                let signal = vk::SubmitInfo::default().signal_semaphores(&rendered);
                gpu.device().queue_submit(*gpu.queue().lock(), &[signal], vk::Fence::null()).unwrap();
                game.swapchain.present(frame, &rendered).unwrap();
            }
            game.swapchain.wait_idle().unwrap();
            gpu.device().destroy_semaphore(rendered[0], None);
        }
        shows_well(&mut game, 2, |picture| picture);
    });
}
