//! The swapchain over a real one, under validation. No test depends on how fast the machine is.

mod content;
mod extensions;
mod failures;
mod misuse;
mod queues;
mod soak;
mod window;

use upframe_cli::Picture;
use upframe_cli::gpu::{Gpu, GpuOptions};
use upframe_cli::window::Window;
use upframe_tests::on_device_with;
use upframe_tests::present::pictures::{distance, twelfths};
use upframe_tests::present::{Game, display};

/// In steps of 8 bits: a rendered frame is only rounded, and the twelfth of a frame next to a generated one is 4 away.
const RENDERED: f32 = 0.35;
const GENERATED: f32 = 2.5;

fn on_device(test: impl FnOnce(&Gpu)) {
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

/// Takes the pictures shown so far; none where nothing executes.
fn take_pictures() -> Vec<Picture> {
    display::with(|display| display.presents.drain(..).filter_map(|present| present.picture).collect())
}

/// The times of pictures that begin near frame `first`, in twelfths of a frame. Each must show its time well.
fn times(pictures: &[Picture], first: u64) -> Vec<i32> {
    let mut time = 12 * first as i32;
    let time_of = |picture| {
        time = twelfths(picture, time);
        let distance = distance(picture, time as f32 / 12.0);
        assert!(distance <= if time % 12 == 0 { RENDERED } else { GENERATED }, "{distance} steps off at {time}/12");
        time
    };
    pictures.iter().map(time_of).collect()
}

/// Plays on, and checks that every frame is shown in order, with all of its generated ones before it or none. Returns
/// the pictures with their times.
fn shows_well(game: &mut Game, factor: i32, upright: impl Fn(Picture) -> Picture) -> Vec<(i32, Picture)> {
    game.swapchain.wait_idle().unwrap();
    let (_, before) = (take_pictures(), game.swapchain.statistics());
    let first = game.frame().unwrap();
    game.play(4);
    let (after, count) = (game.swapchain.statistics(), display::with(|display| display.presents.len()));
    assert_eq!(after.shown - before.shown, count as u64);
    assert_eq!(after.shown - before.shown, after.rendered - before.rendered + after.generated - before.generated);

    let pictures: Vec<_> = take_pictures().into_iter().map(upright).collect();
    let times = times(&pictures, first);
    for (frame, times) in (first as i32..).zip(times.split_inclusive(|time| time % 12 == 0)) {
        let all: Vec<_> = (1..=factor).map(|picture| 12 * (frame - 1) + 12 * picture / factor).collect();
        assert!(times == all || times == [12 * frame], "frame {frame} was shown as {times:?}");
    }
    let generated = times.iter().filter(|time| *time % 12 != 0).count() as u64;
    assert!(upframe_cli::gpu::executes_nothing() || generated == after.generated - before.generated);
    times.into_iter().zip(pictures).collect()
}

/// As [`shows_well`], at twice the rate.
fn recovers(game: &mut Game) {
    game.configure().unwrap();
    shows_well(game, 2, |picture| picture);
}
