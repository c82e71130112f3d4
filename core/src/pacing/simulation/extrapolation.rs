//! The pacer's targets for predicted pictures. Latency is held against the same game without generation.

use super::android::phones;
use super::buffer_queue::Android;
use super::score::{SLACK, WARM_UP, gaps, lost, near, shown_rate};
use super::world::{COMPOSITION, Display, FrameTimeline, GENERATION, Load, MS, Setup, World, random};
use super::{FRAMES, displays, factors, game, noisy, variants};
use crate::pacing::StandDown;
use crate::pacing::fifo::MARGIN;

fn extrapolated(world: &World, times: &[f64]) -> Vec<FrameTimeline> {
    world.run(&Vec::from_iter(world.loads(times).into_iter().map(|load| Load { extrapolate: true, ..load }))).frames
}

fn without_generation(world: &World, times: &[f64]) -> Vec<FrameTimeline> {
    let alone = |load: Load| Load { gpu: load.gpu - GENERATION * f64::from(load.factor - 1), factor: 1, ..load };
    world.run(&Vec::from_iter(world.loads(times).into_iter().map(alone))).frames
}

/// How long after its rendering a frame appeared.
fn wait(frame: &FrameTimeline) -> f64 {
    let place = frame.times.iter().position(|time| *time == 1.0);
    frame.shown[place.unwrap_or_else(|| panic!("a rendered frame was lost: {frame:?}"))] - frame.rendered
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let values = Vec::from_iter(values);
    values.iter().sum::<f64>() / values.len() as f64
}

/// Each way to the display with a frame time that leaves it room, and each with vsync that the game fills.
fn worlds(factor: u32) -> Vec<(World, f64)> {
    let pictures = f64::from(factor);
    let fifo = |hertz, setup| World::new(Display::Fifo(hertz), setup, factor);
    let mut all = displays(factor);
    all.push((fifo(60.0, Setup::OneQueue), pictures * 20.0 * MS));
    for setup in [Setup::Plain, Setup::PresentWait, Setup::OneQueue, Setup::Timed(1.4), Setup::Emulated] {
        all.push((fifo(60.0, setup), pictures / 60.0));
    }
    for android in phones(Android::USUAL).into_iter().chain([Android { display_timing: false, ..Android::USUAL }]) {
        all.extend([8.25, 12.75].map(|gap| (fifo(120.0, Setup::Android(android)), pictures * gap * MS)));
    }
    all
}

/// Whether the game leaves no refresh free, and the pacer must queue a predicted picture for good before it knows which
/// vblank the next frame will want.
fn may_collide(world: &World, time: f64) -> bool {
    let path = world.path();
    let latches_early = matches!(world.setup, Setup::Android(Android { latches_unfinished: true, .. }));
    let gives_way = path.drops_late_pictures() && !latches_early || path.emulated || world.setup == Setup::PresentWait;
    !gives_way && time < 1.01 * f64::from(world.factor) * world.period()
}

#[test]
fn prediction_adds_no_more_latency_than_composition_takes() {
    for (world, time) in [2, 4].into_iter().flat_map(worlds) {
        let mut hitches = noisy(time, 2.0 * MS);
        hitches.iter_mut().skip(50).step_by(50).for_each(|time| *time = 150.0 * MS);
        let figures = [game(|_| time), noisy(time, 2.0 * MS), hitches].map(|times| {
            let added = |world: World| {
                let frames = [extrapolated, without_generation].map(|play| play(&world, &times[..FRAMES / 2]));
                let [with, without] = frames.map(|frames| mean(frames.iter().map(wait).skip(WARM_UP)));
                with - without
            };
            // One phase of the display may favour either game by a whole refresh.
            let over_phases = |gpu_bound| mean(variants(world).filter(|it| it.gpu_bound == gpu_bound).map(added));
            over_phases(true).max(over_phases(false))
        });
        let World { display, setup, factor, .. } = world;
        let shown = figures.map(|added| added / MS);
        println!("predicted, {factor}x, {display:?}, {setup:?}, {:.1} ms: adds {shown:.2?} ms", time / MS);
        // There a frame that is early may find its vblank taken. On average, jitter of 2 ms makes one this early.
        let early = if may_collide(&world, time) { 0.5 * MS } else { 0.0 };
        assert!(figures.iter().all(|added| *added <= COMPOSITION + early), "{world:?}, {time}: {shown:?}");
    }
}

/// The percentages of predicted pictures that appear, of even gaps, and of the pictures that appear when the time that
/// they show is due, counted from their rendered one.
fn quality(world: &World, frames: &[FrameTimeline]) -> [f64; 3] {
    let frames = &frames[WARM_UP..];
    let frame_time = mean(frames.windows(2).map(|pair| pair[1].rendered - pair[0].rendered));
    let ideal = frame_time / f64::from(world.factor);
    let has_vblanks = matches!(world.display, Display::Fifo(_)) && world.setup != Setup::Emulated;
    let allowed = if has_vblanks { 0.999 * world.period() } else { 0.1 * ideal };
    let percent = |hit: bool| 100.0 * f64::from(hit);
    let on_time = frames.iter().flat_map(|frame| {
        let error = move |(shown, time): (&f64, &f64)| shown - frame.shown[0] - (time - 1.0) * frame_time;
        frame.shown.iter().zip(&frame.times).skip(1).map(error).map(|error| percent(error.abs() <= 0.1 * ideal))
    });
    let predicted = frames.len() as f64 * f64::from(world.factor - 1);
    let even = gaps(frames).into_iter().map(|gap| percent((gap - ideal).abs() <= allowed));
    [100.0 - 100.0 * lost(frames) as f64 / predicted, mean(even), mean(on_time)]
}

#[test]
fn predicted_pictures_follow_evenly_at_the_times_that_they_show() {
    for (world, time) in (2..=4).flat_map(worlds) {
        let [steady, jittery] = [game(|_| time), noisy(time, 2.0 * MS)].map(|times| {
            let runs = Vec::from_iter(variants(world).map(|world| extrapolated(&world, &times[..FRAMES / 2])));
            let each = Vec::from_iter(runs.iter().map(|frames| quality(&world, frames)));
            let [shown, even, on_time] = [0, 1, 2].map(|figure| mean(each.iter().map(|figures| figures[figure])));
            [shown, even, on_time, mean(runs.iter().map(|frames| shown_rate(&frames[WARM_UP..])))]
        });
        let World { display, setup, factor, .. } = world;
        let name = format!("{factor}x, {display:?}, {setup:?}, {:.1} ms", time / MS);
        println!("predicted, {name}: % shown, % even, % on time and fps {steady:.1?}, with jitter {jittery:.1?}");
        let least = match setup {
            // Without times, pictures take the next refreshes however many are left over.
            Setup::Android(Android { display_timing: false, .. }) => [99.0, 60.0, 90.0],
            Setup::Android(_) => [85.0, 90.0, 85.0],
            _ => [99.0, 99.0, 90.0],
        };
        assert!(steady.iter().zip(least).all(|(figure, least)| *figure >= least), "{name}: {steady:?}");
        assert!(jittery[0] >= 70.0, "{name}: {jittery:?}");
    }
}

#[test]
fn a_frame_that_comes_early_does_not_wait_for_the_predictions_before_it() {
    let times = game(|index| if index % 7 == 0 { 8.0 + 30.0 * random(index) } else { 40.0 } * MS);
    for setup in [Setup::Plain, Setup::OneQueue] {
        for gpu_bound in [true, false] {
            let frames = extrapolated(&World { gpu_bound, ..World::new(Display::Immediate, setup, 4) }, &times);
            let longest = frames[WARM_UP..].iter().map(wait).fold(0.0, f64::max);
            // It may come just as a predicted picture is on its way from composition to the display.
            assert!(
                longest <= 2.0 * COMPOSITION + MARGIN + SLACK && lost(&frames) > 20,
                "{setup:?}, {gpu_bound}: {longest}"
            );
        }
    }
}

#[test]
fn on_one_queue_without_vsync_predictions_are_shown_only_while_the_gpu_is_idle() {
    let world = World::new(Display::Immediate, Setup::OneQueue, 2);
    let play = |cpu: f64, gpu: f64| {
        let load = Load { cpu: cpu * MS, gpu: gpu * MS, factor: 2, configures: false, extrapolate: true };
        world.run(&[load; FRAMES]).frames
    };
    assert!(near(&play(20.0, 6.0), 10.0 * MS) >= 99.0);
    assert!(near(&play(6.0, 20.0), 20.0 * MS) >= 99.0);
}

#[test]
fn switching_every_one_to_three_frames_loses_no_rendered_frame_and_never_runs_time_backwards() {
    let runs = (0..).map(|run| vec![run % 2 == 0; 1 + (3.0 * random(run)) as usize]);
    let modes = Vec::from_iter(runs.flatten().take(FRAMES / 2));
    for (world, time) in (2..=4).flat_map(worlds) {
        for (variant, world) in variants(world).enumerate() {
            let noise = |index| random(1000 * variant + index);
            let hitch = |index| if variant % 3 == 0 && index % 41 == 40 { 100.0 * MS * noise(index) } else { 0.0 };
            let times = game(|index| time + hitch(index) + 2.0 * MS * (2.0 * noise(index) - 1.0));
            let mut loads = world.loads(&times[..modes.len()]);
            loads.iter_mut().zip(&modes).for_each(|(load, mode)| load.extrapolate = *mode);
            let frames = world.run(&loads).frames;
            let has_rendered = |frame: &FrameTimeline| frame.times.contains(&1.0);
            // Until the first reports have come, Android's compositor may drop a frame that interpolation has timed.
            let first = if world.path().drops_late_pictures() { 5 } else { 0 };
            assert_eq!(frames[first..].iter().position(|frame| !has_rendered(frame)), None, "{world:?}");
            let mut pictures = Vec::new();
            for (index, frame) in frames.iter().enumerate() {
                pictures
                    .extend(frame.shown.iter().zip(&frame.times).map(|(shown, time)| (*shown, index as f64 + time)));
            }
            assert!(pictures.is_sorted_by(|first, second| first.0 < second.0 && first.1 < second.1), "{world:?}");
            let count = |kind: fn(&&f64) -> bool| frames.iter().flat_map(|frame| &frame.times).filter(kind).count();
            assert!(count(|time| **time < 1.0) > 20 && count(|time| **time > 1.0) > 20, "{world:?}");
        }
    }
}

#[test]
fn a_cap_is_learned_while_pictures_are_predicted() {
    for android in phones(Android { caps: &[(0.0, 2)], ..Android::USUAL }) {
        for world in variants(World::new(Display::Fifo(120.0), Setup::Android(android), 4)).step_by(5) {
            let frames = extrapolated(&world, &noisy(38.0 * MS, 0.5 * MS)[..200]);
            assert_eq!(factors(&frames[100..]), [(2, Some(StandDown::DisplayFull))], "{world:?}");
            let longest = frames[100..].iter().map(wait).fold(0.0, f64::max) - world.lag();
            assert!(longest < 2.0 * world.period() + 2.0 * MS, "{world:?}: {longest}");
            assert!(lost(&frames[100..]) <= 10, "{world:?}: {}", lost(&frames[100..]));
        }
    }
}

#[test]
fn the_statistics_count_predicted_pictures_and_the_latency_of_rendered_ones() {
    let world = World::new(Display::Immediate, Setup::Plain, 3);
    let times = game(|index| if index % 10 == 0 { 12.0 } else { 30.0 } * MS);
    let outcome =
        world.run(&Vec::from_iter(world.loads(&times).into_iter().map(|it| Load { extrapolate: true, ..it })));
    let (statistics, lost) = (outcome.statistics, lost(&outcome.frames));
    let frames = FRAMES as u64;
    assert!(lost > 0);
    assert_eq!(
        [statistics.shown, statistics.generated, statistics.dropped],
        [3 * frames - lost, 2 * frames - lost, lost]
    );
    assert!(statistics.added_latency.as_secs_f64() < 3.0 * MS, "{:?}", statistics.added_latency);
}
