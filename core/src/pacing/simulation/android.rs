//! The pacer's targets under Android's rules.

use super::buffer_queue::{Android, MIN_IMAGES};
use super::score::{WARM_UP, even, gaps, lost, shown_rate};
use super::world::{COMPOSITION, Display, FrameTimeline, Load, MS, Setup, World, random};
use super::{FRAMES, factors};
use crate::pacing::{Refresh, StandDown};

const USUAL: Android = Android::USUAL;

/// A game that takes about so many milliseconds of each processor.
fn game(cpu: f64, gpu: f64, factor: u32, noise: f64) -> Vec<Load> {
    let noisy = |time: f64, seed| (time + noise * (2.0 * random(seed) - 1.0)) * MS;
    let load = |index| Load {
        cpu: noisy(cpu, 7000 + index),
        gpu: noisy(gpu, 1000 + index),
        factor,
        configures: false,
        extrapolate: false,
    };
    (0..FRAMES).map(load).collect()
}

/// The phone with its vblanks at four phases.
fn phases(hertz: f32, android: Android, factor: u32) -> impl Iterator<Item = World> {
    let world = World::new(Display::Fifo(hertz), Setup::Android(android), factor);
    (0..4).map(move |each| World { phase: f64::from(each) / 4.0 + 0.01, ..world })
}

/// `android` with quick and slow compositors, old and new, and with a queue for presenting.
pub fn phones(android: Android) -> [Android; 5] {
    [
        android,
        Android { lag: 0.5, ..android },
        Android { lag: 2.2, ..android },
        Android { latches_unfinished: true, ..android },
        Android { present_queue: true, ..android },
    ]
}

/// The shown rate as a fraction of what the busier processor, or else the display, allows.
fn efficiency(world: &World, loads: &[Load], frames: &[FrameTimeline]) -> f64 {
    let mean = |time: fn(&Load) -> f64| loads.iter().map(time).sum::<f64>() / loads.len() as f64;
    let factor = f64::from(loads[0].factor);
    let frame_time = mean(|load| load.cpu).max(mean(|load| load.gpu) + factor * COMPOSITION);
    shown_rate(frames) * (frame_time / factor).max(world.period())
}

/// Checks a steady game against the targets: within 3% of the ideal rate, with 99% even gaps. Returns the worst of
/// both.
fn meets_the_targets(android: Android, (cpu, gpu, hertz, factor): (f64, f64, f32, u32)) -> (f64, f64) {
    let loads = game(cpu, gpu, factor, 0.0);
    let measure = |world: World| {
        let frames = world.run(&loads).frames;
        let rate = shown_rate(&frames[WARM_UP..]);
        let figures = (efficiency(&world, &loads, &frames[WARM_UP..]), even(&world, &frames));
        assert!(figures.0 >= 0.97 && figures.1 >= 99.0, "CPU {cpu}, GPU {gpu}: {rate} fps, {figures:?}, {world:?}");
        (rate, figures.1)
    };
    phases(hertz, android, factor).map(measure).fold((f64::MAX, f64::MAX), |a, b| (a.0.min(b.0), a.1.min(b.1)))
}

#[test]
fn the_cpu_and_the_gpu_overlap_although_presents_block() {
    for (cpu, gpu, hertz, ideal) in [(10.0, 16.5, 120.0, 118.0), (14.0, 32.5, 60.0, 60.0), (10.0, 25.5, 120.0, 77.0)] {
        let figures = phones(USUAL).map(|android| meets_the_targets(android, (cpu, gpu, hertz, 2)));
        println!("Android, CPU {cpu} ms, GPU {gpu} ms, {hertz} Hz: fps and % even {figures:.1?}");
        assert!(figures.iter().all(|(rate, _)| *rate >= 0.97 * ideal), "{figures:?}");
    }
}

#[test]
fn they_overlap_at_other_loads_and_factors() {
    let loads = [(16.0, 16.5, 2), (20.0, 10.0, 2), (10.0, 15.0, 2), (24.0, 26.0, 3), (30.0, 33.0, 4), (14.0, 45.0, 4)];
    for android in phones(USUAL) {
        for (cpu, gpu, factor) in loads.into_iter().chain([(8.0, 9.0, 1)]) {
            meets_the_targets(android, (cpu, gpu, 120.0, factor));
        }
    }
    meets_the_targets(Android { display_timing: false, ..USUAL }, (10.0, 16.5, 120.0, 2));
}

#[test]
fn a_surface_with_few_images_still_shows_every_picture() {
    for (max_images, factor) in [(MIN_IMAGES, 2), (MIN_IMAGES, 4), (MIN_IMAGES + 1, 4)] {
        for world in phases(120.0, Android { max_images, ..USUAL }, factor) {
            let frames = world.run(&game(10.0, 60.0, factor, 0.0)).frames;
            assert_eq!(lost(&frames[WARM_UP..]), 0, "{world:?}");
        }
    }
}

#[test]
fn jitter_costs_neither_the_rate_nor_pictures() {
    for (cpu, gpu, hertz, factor) in [(10.0, 16.5, 120.0, 2), (14.0, 32.5, 60.0, 2), (24.0, 33.0, 120.0, 4)] {
        let loads = game(cpu, gpu, factor, 2.0);
        let mut least_even = 100.0f64;
        for world in phones(USUAL).into_iter().flat_map(|android| phases(hertz, android, factor)) {
            let frames = world.run(&loads).frames;
            least_even = least_even.min(even(&world, &frames));
            let frames = &frames[WARM_UP..];
            assert!(efficiency(&world, &loads, frames) >= 0.97 && lost(frames) <= 2, "GPU {gpu}: {world:?}");
            // These games fill nearly every refresh, so no picture should stay for three.
            assert!(gaps(frames).iter().all(|gap| *gap < 2.5 * world.period()), "GPU {gpu}: {world:?}");
        }
        println!("Android, CPU {cpu} ms, GPU {gpu} ms, ± 2 ms, {factor}x, {hertz} Hz: {least_even:.1}% even");
    }
}

#[test]
fn a_changing_load_is_followed() {
    let stages = [(10.0, 16.5), (10.0, 26.0), (22.0, 12.0), (10.0, 16.5)].map(|(cpu, gpu)| game(cpu, gpu, 2, 0.0));
    let length = FRAMES / stages.len();
    let loads: Vec<_> = stages.iter().flat_map(|stage| &stage[..length]).copied().collect();
    for world in phones(USUAL).into_iter().flat_map(|android| phases(120.0, android, 2)) {
        let frames = world.run(&loads).frames;
        for (loads, frames) in loads.chunks(length).zip(frames.chunks(length)) {
            let figures = (efficiency(&world, loads, &frames[8..]), even(&world, frames), lost(&frames[8..]));
            assert!(figures.0 >= 0.97 && figures.1 >= 99.0 && figures.2 == 0, "{:?}: {figures:?}, {world:?}", loads[0]);
        }
    }
}

#[test]
fn the_statistics_count_the_pictures_that_the_display_dropped() {
    for (android, factor) in phones(USUAL).into_iter().flat_map(|android| [(android, 2), (android, 4)]) {
        let mut loads = game(10.0, 8.3 * f64::from(factor), factor, 1.0);
        loads[..FRAMES - 20].iter_mut().step_by(25).for_each(|load| load.gpu += 30.0 * MS);
        for world in phases(120.0, android, factor) {
            let outcome = world.run(&loads);
            let shown = outcome.frames.iter().map(|frame| frame.shown.len() as u64).sum();
            let lost = lost(&outcome.frames);
            assert!(lost > 0 || android.present_queue, "a hitch must drop pictures that were presented ahead");
            assert_eq!([outcome.statistics.shown, outcome.statistics.dropped], [shown, lost], "{world:?}");
        }
    }
}

#[test]
fn once_a_present_has_had_a_time_every_present_has_a_later_one() {
    // A game that is faster than the display, so that only the times keep its frames from replacing each other.
    let lone = game(3.0, 6.0, 1, 2.0);
    let mut loads = [&lone[..50], &game(10.0, 18.0, 2, 0.0)[..100], &lone[..400]].concat();
    loads[300].configures = true;
    for world in phones(USUAL).into_iter().flat_map(|android| phases(120.0, android, 2)) {
        let frames = world.run(&loads).frames;
        let times: Vec<_> = frames.iter().flat_map(|frame| frame.not_before.iter().copied()).collect();
        let untimed = times.iter().take_while(|time| time.is_none()).count();
        assert!((50..100).contains(&untimed), "{untimed}");
        let apart = |pair: &[Option<f64>]| pair[0].zip(pair[1]).is_some_and(|(a, b)| b - a > 0.99 * world.period());
        assert_eq!(times[untimed..].windows(2).position(|pair| !apart(pair)), None, "{world:?}");
        assert_eq!(lost(&frames[150..300]) + lost(&frames[320..]), 0, "{world:?}");
    }
}

#[test]
fn a_cap_is_learned_and_then_costs_no_pictures() {
    for (caps, hertz) in [(&[(0.0, 2)], 60.0), (&[(0.0, 3)], 40.0), (&[(0.0, 4)], 30.0)] {
        // The first game is fast enough for the display on its own, and the second fills it at a factor of 2.
        for (gpu, wanted, factor) in [(16.5, 2, 1), (16.5, 1, 1), (1960.0 / f64::from(hertz), 4, 2)] {
            for world in phones(Android { caps, ..USUAL }).into_iter().flat_map(|it| phases(120.0, it, wanted)) {
                let frames = world.run(&game(10.0, gpu - f64::from(factor - 1), wanted, 0.5)[..200]).frames;
                let capped = World { display: Display::Fifo(hertz), ..world };
                let name = format!("GPU {gpu}, {wanted}x, {world:?}");
                let reason = (factor < wanted).then_some(StandDown::DisplayFull);
                assert_eq!(factors(&frames[WARM_UP..]), [(factor, reason)], "{name}");
                assert!(lost(&frames[WARM_UP..]) == 0 && even(&capped, &frames) >= 99.0, "{name}");
                assert!(shown_rate(&frames[WARM_UP..]) >= 0.97 * f64::from(hertz), "{name}");
                // A queue that had filled up before the cap was known has drained.
                let wait = frames.last().map(|frame| frame.shown[0] - frame.rendered - world.lag()).unwrap();
                assert!(wait < 1.5 * capped.period(), "{name}: {wait}");
            }
        }
    }
}

#[test]
fn a_cap_that_is_lifted_or_changed_is_unlearned() {
    let android = Android { caps: &[(2.0, 2), (4.0, 1), (6.0, 4), (9.0, 2), (11.0, 1)], ..USUAL };
    let loads = game(10.0, 16.5, 2, 0.5).repeat(2);
    for world in phones(android).into_iter().flat_map(|android| phases(120.0, android, 2)) {
        let frames = world.run(&loads).frames;
        for (end, rate) in [(2.0, 117.0), (4.0, 60.0), (6.0, 117.0), (9.0, 30.0), (11.0, 60.0), (13.0, 117.0)] {
            // Each is given a second to be noticed, and more where that is few pictures.
            let [first, last] = [end - 1.0, end - 0.2].map(|time| frames.partition_point(|it| it.rendered < time));
            let figures = (shown_rate(&frames[first..last]) / rate, lost(&frames[first..last]));
            assert!(figures.0 >= 0.97 && figures.1 == 0, "until {end} s: {figures:?}, {world:?}");
        }
    }
}

#[test]
fn a_lifted_cap_is_found_even_by_a_game_that_is_locked_to_it() {
    let android = Android { caps: &[(0.0, 2), (3.0, 1)], present_queue: true, ..USUAL };
    let loads = game(1000.0 / 60.0, 8.0, 2, 0.0).repeat(2);
    for world in phases(120.0, android, 2) {
        let frames = world.run(&loads).frames;
        assert_eq!([frames[150].pictures, frames[900].pictures], [1, 2], "{world:?}");
    }
}

#[test]
fn a_slow_game_is_not_taken_for_a_cap() {
    // Every gap is two, three or four refreshes. Then the game speeds up, and must not be held back for a moment.
    for (time, factor) in [(4.0, 2), (6.0, 2), (8.0, 2), (2.0, 1)] {
        let slow = game(time * 1000.0 / 120.0 - 0.15 * f64::from(factor), 10.0, factor, 0.0);
        let loads = [&slow[..100], &game(10.0, 16.5, 2, 0.0)[..100]].concat();
        for world in phones(USUAL).into_iter().flat_map(|android| phases(120.0, android, 2)) {
            let frames = world.run(&loads).frames;
            assert_eq!(factors(&frames[100..]), [(2, None)], "{time}: {world:?}");
        }
    }
}

#[test]
fn display_timing_overrides_the_rate_that_a_capped_game_read_at_its_start() {
    for world in [1, 2].into_iter().flat_map(|factor| phases(120.0, USUAL, factor)) {
        let loads = game(4.0, 6.0, world.factor, 1.0);
        let frames = World { refresh: Some(Refresh::Fixed(60.0)), ..world }.run(&loads).frames;
        assert!(gaps(&frames[WARM_UP..]).iter().all(|gap| (gap * 120.0 - 1.0).abs() < 0.01), "{world:?}");
    }
}
