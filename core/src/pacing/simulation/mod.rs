//! The pacer's targets, in a simulation. `--nocapture` prints the figures.

mod android;
mod buffer_queue;
mod extrapolation;
mod presenter;
mod score;
mod world;

use super::fifo::ASSUMED_RATE;
use super::pacer::{Pacer, Submission};
use super::path::PresentPath;
use super::settings::{Refresh, StandDown, SwapchainSettings, check_settings};
use score::{SLACK, WARM_UP, even, gaps, latencies, near, overdue, recovery};
use world::{Display, FrameTimeline, MS, Setup, World, random};

const FRAMES: usize = 600;

fn game(time: impl Fn(usize) -> f64) -> Vec<f64> {
    (0..FRAMES).map(time).collect()
}

fn noisy(mean: f64, noise: f64) -> Vec<f64> {
    game(|index| mean + noise * (2.0 * random(1000 + index) - 1.0))
}

/// Each display with each setup, and a frame time that leaves room for `factor` pictures.
fn displays(factor: u32) -> Vec<(World, f64)> {
    let mut all = vec![(Display::Immediate, Setup::Plain, 10.0), (Display::Variable(144.0), Setup::Plain, 10.0)];
    all.push((Display::Variable(144.0), Setup::Timed(0.0), 10.0));
    for setup in [Setup::Plain, Setup::PresentWait, Setup::Timed(0.0), Setup::Timed(1.4)] {
        all.extend([(Display::Fifo(60.0), setup, 20.0), (Display::Fifo(120.0), setup, 10.0)]);
    }
    let world =
        |(display, setup, step): (_, _, f64)| (World::new(display, setup, factor), step * f64::from(factor) * MS);
    all.into_iter().map(world).collect()
}

/// `world` bound by the GPU and by the CPU, with its vblanks at 16 phases.
fn variants(world: World) -> impl Iterator<Item = World> {
    (0..32).map(move |each| World { gpu_bound: each % 2 == 0, phase: f64::from(each / 2) / 16.0 + 0.01, ..world })
}

/// Pictures that are planned before their frame is ready follow the time of the frame before. Vsync hides that.
fn can_follow_noise(world: &World) -> bool {
    !matches!((world.display, world.setup), (Display::Variable(_), Setup::Timed(_)))
}

#[derive(Debug)]
struct Worst {
    even: f64,
    latency: f64,
    overdue: f64,
}

/// The worst figures among the variants of `world`. `frame_time` is the one that bounds the latency.
fn worst(name: &str, world: World, times: &[f64], frame_time: impl Fn(usize) -> f64) -> Worst {
    let mut worst = Worst { even: 100.0, latency: 0.0, overdue: f64::MIN };
    for world in variants(world) {
        let frames = world.play(times);
        assert!(frames[WARM_UP..].iter().all(|frame| frame.pictures == world.factor), "{name}: {world:?}");
        worst.even = worst.even.min(even(&world, &frames));
        worst.latency = worst.latency.max(latencies(&world, &frames).sum::<f64>() / (FRAMES - WARM_UP) as f64);
        worst.overdue = worst.overdue.max(overdue(&world, &frames, &frame_time));
    }
    let World { display, setup, factor, .. } = world;
    let [even, latency, overdue] = [worst.even, worst.latency / MS, worst.overdue / MS];
    println!("{name}, {factor}x, {display:?}, {setup:?}: {even:.1}% even, adds {latency:.1} ms, {overdue:.2} overdue");
    worst
}

#[test]
fn a_steady_game_has_even_gaps_and_waits_no_longer_than_it_must() {
    for (world, time) in (2..=4).flat_map(displays) {
        let worst = worst("steady", world, &game(|_| time), |_| time);
        assert!(worst.even >= 99.0 && worst.overdue <= SLACK, "{world:?}: {worst:?}");
    }
}

#[test]
fn a_game_in_step_with_the_display_gets_the_same_number_of_vblanks_for_every_picture() {
    let mut cases = vec![(60.0, 2, 1, Setup::OneQueue), (120.0, 4, 1, Setup::OneQueue), (60.0, 2, 1, Setup::Plain)];
    for setup in [Setup::PresentWait, Setup::Timed(0.0), Setup::Timed(1.4)] {
        let timings = [(60.0, 2, 1), (120.0, 2, 1), (120.0, 2, 2), (120.0, 3, 1), (120.0, 4, 1)];
        cases.extend(timings.map(|(rate, factor, vblanks)| (rate, factor, vblanks, setup)));
    }
    for (rate, factor, vblanks, setup) in cases {
        for world in variants(World::new(Display::Fifo(rate), setup, factor)) {
            // As from a game's own limiter, whose errors do not add up.
            let jitter = |index| 0.3 * MS * random(index);
            let gap = f64::from(vblanks) * world.period();
            let times = game(|index| f64::from(factor) * gap + jitter(index + 1) - jitter(index));
            let near = near(&world.play(&times), gap);
            assert!(near >= 99.0, "{world:?}, {vblanks} vblanks: {near}%");
        }
    }
}

#[test]
fn a_noisy_game_keeps_its_own_timing_at_the_latency_of_its_longest_frames() {
    for (world, time) in displays(2) {
        let times = noisy(time, 2.0 * MS);
        let worst = worst("noisy", world, &times, |_| time + 2.0 * MS);
        assert!(worst.even >= 99.0 || !can_follow_noise(&world), "{world:?}: {worst:?}");
        if matches!(world.setup, Setup::Timed(_)) {
            // A frame is planned before it is ready, and so comes later by as much as it is quicker than expected.
            let late = |world: World| overdue(&world, &world.play(&times), |_| time + 2.0 * MS + 2.0 * 4.0 * MS);
            assert!(variants(world).all(|world| late(world) <= SLACK), "{world:?}");
        } else {
            assert!(worst.overdue <= SLACK, "{world:?}: {worst:?}");
        }
    }
}

#[test]
fn a_ramp_is_followed() {
    for (world, time) in displays(2) {
        let time_of = |index: usize| time * (1.0 + (index as f64 / 300.0 - 1.0).abs());
        let times = game(time_of);
        // A frame that is planned before it is ready is predicted from earlier ones.
        let behind = if matches!(world.setup, Setup::Timed(_)) { 10 } else { 1 };
        let worst = worst("ramp", world, &times, |index| time_of(index - behind).max(time_of(index + 1)));
        assert!(worst.even >= 99.0 && worst.overdue <= SLACK, "{world:?}: {worst:?}");
    }
}

#[test]
fn gaps_are_even_again_within_three_frames_of_a_hitch() {
    for (world, time) in (2..=4).flat_map(displays) {
        for noise in [0.0].into_iter().chain(can_follow_noise(&world).then_some(2.0 * MS)) {
            let mut times = noisy(time, noise);
            times[100] = 150.0 * MS;
            let frames = variants(world).map(|world| recovery(&world, &world.play(&times[..140]), 100)).max().unwrap();
            let World { display, setup, factor, .. } = world;
            println!("hitch, noise {noise}, {factor}x, {display:?}, {setup:?}: {frames} frames");
            assert!(frames <= 3, "{world:?}: {frames}");
        }
    }
}

#[test]
fn no_two_pictures_come_back_to_back_however_wild_the_game() {
    let times = game(|index| if index % 6 < 2 { 3.0 + 42.0 * random(index).powi(3) } else { 20.0 } * MS);
    let frames = World::new(Display::Immediate, Setup::Plain, 2).play(&times);
    assert!(frames.iter().any(|frame| frame.shown.len() == 1), "some generated picture must give way");
    for index in (WARM_UP..FRAMES).filter(|&index| frames[index].shown.len() == 2) {
        let gaps = gaps(&frames[index - 1..=index]);
        assert!(gaps.iter().all(|gap| *gap >= 4.0 * MS), "frame {index}: {gaps:?}");
    }
}

#[test]
fn a_thread_that_loses_its_core_does_not_catch_up_with_a_burst() {
    let frames = World { preempted: 0.1, ..World::new(Display::Immediate, Setup::Plain, 4) }.play(&game(|_| 40.0 * MS));
    let gaps = gaps(&frames[WARM_UP..]);
    assert!(gaps.iter().any(|gap| *gap > 18.0 * MS) && gaps.iter().all(|gap| *gap > 4.5 * MS), "{gaps:?}");
}

fn factors(frames: &[FrameTimeline]) -> Vec<(u32, Option<StandDown>)> {
    let mut factors: Vec<_> = frames.iter().map(|frame| (frame.pictures, frame.stand_down)).collect();
    factors.dedup();
    factors
}

#[test]
fn a_game_faster_than_the_display_queues_up_no_latency_and_gets_no_generation() {
    for setup in [Setup::Plain, Setup::PresentWait, Setup::OneQueue, Setup::Timed(0.0)] {
        for display in [Display::Fifo(60.0), Display::Variable(60.0)] {
            for world in variants(World::new(display, setup, 2)) {
                let frames = world.play(&noisy(6.0 * MS, 0.5 * MS));
                assert_eq!(factors(&frames[WARM_UP..]), [(1, Some(StandDown::DisplayFull))], "{world:?}");
                assert!(near(&frames, world.period()) >= 99.0, "{world:?}");
                // A plain FIFO swapchain would hold each frame for two refreshes or more.
                let longest = frames[WARM_UP..].iter().map(|frame| frame.shown[0] - frame.started).fold(0.0, f64::max);
                assert!(longest <= 10.0 * MS + world.period(), "{world:?}: {longest}");
            }
        }
    }
}

#[test]
fn emulated_vsync_limits_a_fast_game_and_spaces_a_slow_one() {
    let world = World::new(Display::Fifo(60.0), Setup::Emulated, 2);
    for (refresh, period) in [(Refresh::Fixed(60.0), world.period()), (Refresh::Unknown, 1.0 / ASSUMED_RATE)] {
        let world = World { refresh: Some(refresh), ..world };
        let fast = world.play(&game(|_| 2.0 * MS));
        assert!(near(&fast, period) >= 99.0, "{refresh:?}");
        let longest = fast[WARM_UP..].iter().map(|frame| frame.shown[0] - frame.started).fold(0.0, f64::max);
        assert!(longest <= 3.0 * MS + period, "{refresh:?}: {longest}");
        assert!(near(&world.play(&game(|_| 40.0 * MS)), 20.0 * MS) >= 99.0, "{refresh:?}");
    }
}

#[test]
fn emulated_vsync_on_one_queue_holds_back_lone_frames_only_while_the_gpu_has_time_to_spare() {
    for (frame_time, is_ahead) in [(5.0 * MS, false), (25.0 * MS, true)] {
        let path = PresentPath { fifo: true, emulated: true, shares_queue: true, ..PresentPath::default() };
        let mut pacer = Pacer::new(path);
        pacer.set_settings(&SwapchainSettings { refresh: Refresh::Fixed(60.0), ..SwapchainSettings::default() });
        let frame = |serial| Submission { serial, time: serial as f64 * frame_time, pictures: 1, ..Default::default() };
        for each in (0..10).map(frame) {
            pacer.finished(&each, each.time + frame_time, true);
        }
        assert_eq!(pacer.presents_ahead(&frame(10)), is_ahead);
    }
}

#[test]
fn the_factor_follows_what_the_display_can_show_without_wavering() {
    let full = Some(StandDown::DisplayFull);
    for setup in [Setup::Plain, Setup::PresentWait, Setup::Timed(0.0)] {
        for world in variants(World::new(Display::Fifo(120.0), setup, 4)).take(4) {
            // From 40 ms down to 10 and back, with noise.
            let times = game(|index| (10.0 + (index as f64 - 300.0).abs() / 10.0 + random(index)) * MS);
            let expected = [(4, None), (3, full), (2, full), (1, full), (2, full), (3, full), (4, None)];
            assert!(factors(&world.play(&times)) == expected, "{world:?} {:?}", factors(&world.play(&times)));
        }
    }
}

#[test]
fn generation_stands_down_below_the_minimum_rate_but_not_for_a_hitch() {
    let world = World { min_frame_rate: 30.0, ..World::new(Display::Immediate, Setup::Plain, 2) };
    let time = |index| match index {
        50 | 52 => 150.0,
        // Without generation this is just fast enough, and with it too slow.
        100..300 => 33.8,
        _ => 25.0,
    };
    let frames = world.play(&game(|index| time(index) * MS));
    assert_eq!(factors(&frames), [(2, None), (1, Some(StandDown::SlowGame)), (2, None)]);
    assert_eq!([100, 106, 300, 330].map(|index| frames[index].pictures), [2, 1, 1, 2]);
}

#[test]
fn a_first_frame_that_loads_for_seconds_is_not_held_back_for_long() {
    let frames = World::new(Display::Immediate, Setup::Plain, 2).play(&[0.02, 5.0, 0.02, 0.02, 0.02]);
    assert!(frames.iter().all(|frame| frame.shown.last().unwrap() - frame.rendered < 30.0 * MS), "{frames:?}");
}

#[test]
fn settings_outside_their_ranges_are_refused_by_name() {
    let good = SwapchainSettings::default();
    assert_eq!(check_settings(&good), Ok(()));
    for (name, bad) in [
        ("factor", SwapchainSettings { factor: 0, ..good }),
        ("factor", SwapchainSettings { factor: 5, ..good }),
        ("min_frame_rate", SwapchainSettings { min_frame_rate: f32::NAN, ..good }),
        ("refresh", SwapchainSettings { refresh: Refresh::Fixed(0.0), ..good }),
        ("refresh", SwapchainSettings { refresh: Refresh::Variable(60_000.0), ..good }),
    ] {
        assert!(check_settings(&bad).unwrap_err().to_string().contains(name), "{bad:?}");
    }
}
