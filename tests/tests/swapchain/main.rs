//! The swapchain over a real one, under validation. All tests but the soak tests run on a virtual clock, so what is
//! shown, and when, does not depend on the machine's speed.

mod android;
mod content;
mod extensions;
mod failures;
mod frame_rate;
mod memory;
mod misuse;
mod modes;
mod passthrough;
mod proxy;
mod queues;
mod soak;
mod surfaces;
mod thread;
mod wayland;
mod window;

use std::sync::{Mutex, MutexGuard, PoisonError};
use upframe_capture::Picture;
use upframe_harness::gpu::{Gpu, GpuOptions};
use upframe_harness::window::Window;
use upframe_tests::present::pictures::{distance, twelfths};
use upframe_tests::present::{Game, display};
use upframe_tests::{check, on_device_with};

/// Bounds on the RMS error, in steps of 8 bits. A rendered frame is only rounded. A generated frame that was a twelfth
/// of a frame off would have an error of 4.
const RENDERED: f32 = 0.35;
const GENERATED: f32 = 2.5;

/// Keeps every other test waiting. Games take turns in any case, and one test counts the whole process's memory.
fn alone() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn on_device(test: impl FnOnce(&Gpu)) {
    let _alone = alone();
    on_device_with(GpuOptions { compute_queue: true, ..Window::gpu_options() }, test);
}

/// Runs `test` on a game with one queue whose presents are captured. It is not configured yet.
fn in_game(test: impl FnOnce(&mut Game)) {
    on_device(|gpu| {
        let mut game = Game::new(gpu, |_| ());
        display::with(|display| display.capture = true);
        test(&mut game);
    });
}

fn latest_swapchain() -> display::SwapchainInfo {
    display::with(|display| *display.swapchains.last().unwrap())
}

/// Takes the pictures shown so far. A driver that executes nothing has none, which is reported as a skip.
fn take_pictures() -> Vec<Picture> {
    let presents = display::with(|display| std::mem::take(&mut display.presents));
    presents.into_iter().filter(|_| check::has_pixels()).filter_map(|present| present.picture).collect()
}

/// The times of pictures that begin near frame `first`, in twelfths of a frame. Each must show its time well.
fn times(pictures: &[Picture], first: u64) -> Vec<i32> {
    let mut time = 12 * first as i32;
    let time_of = |picture| {
        time = twelfths(picture, time);
        let distance = distance(picture, time as f32 / 12.0, 1);
        assert!(distance <= if time % 12 == 0 { RENDERED } else { GENERATED }, "{distance} steps off at {time}/12");
        time
    };
    pictures.iter().map(time_of).collect()
}

/// Plays five frames, and checks that each is shown in order with all of its generated ones before it. Only the first
/// may have none, for want of an earlier frame. Returns the pictures with their times.
fn shows_well(game: &mut Game, factor: i32, upright: impl Fn(Picture) -> Picture) -> Vec<(i32, Picture)> {
    game.swapchain.wait_idle().unwrap();
    take_pictures();
    let before = game.swapchain.statistics();
    let first = game.frame().unwrap();
    game.play(4);
    let after = game.swapchain.statistics();
    let shown = display::with(|display| display.presents.len()) as i32;
    assert!([1 + 4 * factor, 5 * factor].contains(&shown), "{shown} pictures were shown");
    let counted = [after.shown - before.shown, 5 + after.generated - before.generated];
    assert_eq!((counted, after.rendered - before.rendered, after.dropped), ([shown as u64; 2], 5, before.dropped));

    let pictures: Vec<_> = take_pictures().into_iter().map(upright).collect();
    let times = times(&pictures, first);
    let wanted = (0..shown).rev().map(|to_come| 12 * (first as i32 + 4) - 12 * to_come / factor);
    let all_checked = !display::with(|display| display.capture) || times.iter().copied().eq(wanted);
    check::holds(format_args!("the pictures from frame {first} on are in order: {times:?}"), all_checked);
    times.into_iter().zip(pictures).collect()
}

/// Configures the swapchain, and checks that it then doubles the frame rate.
fn recovers(game: &mut Game) {
    game.configure().unwrap();
    shows_well(game, 2, |picture| picture);
}
