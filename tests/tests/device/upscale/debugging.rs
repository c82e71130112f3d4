//! The debug views and the debug checker.

use super::{Frame, Run, desc, desc_with, each_preset};
use upframe_cli::Picture;
use upframe_tests::check::{STEP, at_least, at_most, mean, worst};
use upframe_tests::scene::{Point, Scene, inside, moving, still};
use upframe_tests::{context_with, on_device, warnings};
use upframe_vk::{DebugView, Warning};

fn view(run: &mut Run, scene: Scene, frames: u32, view: DebugView) -> Picture {
    run.restart().last_with(scene, frames, |frame, _| frame.debug_view = Some(view))
}

/// A card that spans x = 36 to 52 in frame 11, after moving right by 6 pixels a frame.
fn card([x, y]: [f32; 2], time: f32) -> Point {
    if inside([x - 6.0 * (time - 11.0), y], [36, 8, 16, 32]) {
        Point { distance: 2.0, motion: [-6.0, 0.0], mask: 1.0, ..Point::lit([0.0, 3.0, 0.0]) }
    } else {
        still([x, y], time)
    }
}

const ON_CARD: [u32; 4] = [40, 12, 8, 24];
const UNCOVERED: [u32; 4] = [31, 12, 2, 24];
const UNDISTURBED: [u32; 4] = [58, 0, 6, 48];

#[test]
fn each_view_shows_what_it_is_named_for() {
    each_preset(desc_with(|desc| desc.reactive = true), |run| {
        let part = |picture: &Picture, rect, channel| mean(&picture.crop(rect), channel);
        let motion = view(run, &card, 12, DebugView::Motion);
        at_most("still is grey", (part(&motion, UNDISTURBED, 0) - part(&motion, UNDISTURBED, 1)).abs(), STEP);
        at_least("less red if it came from the left", part(&motion, UNDISTURBED, 0) - part(&motion, ON_CARD, 0), 0.05);
        at_most("and no less green", (part(&motion, UNDISTURBED, 1) - part(&motion, ON_CARD, 1)).abs(), STEP);

        let lost = view(run, &card, 12, DebugView::Disocclusion);
        at_least("uncovered", part(&lost, UNCOVERED, 1), 0.5);
        at_most("undisturbed", part(&lost, UNDISTURBED, 1), 0.2);

        let masks = view(run, &card, 12, DebugView::Reactivity);
        at_least("reactive is red", part(&masks, ON_CARD, 0) - part(&masks, ON_CARD, 1), 0.9);
        at_most("unmasked is black", part(&masks, UNDISTURBED, 0), STEP);

        let [young, old] = [1, 12].map(|frames| view(run, &card, frames, DebugView::HistoryWeight));
        at_least("weight grows", part(&old, UNDISTURBED, 1) - part(&young, UNDISTURBED, 1), 0.1);
        at_least("and is lost", part(&old, UNDISTURBED, 1) - part(&old, UNCOVERED, 1), 0.1);

        let all = view(run, &card, 12, DebugView::All);
        for (alone, [x, y]) in [motion, lost, masks, old].iter().zip([[0, 0], [32, 0], [0, 24], [32, 24]]) {
            at_most("a quarter against its view", (part(&all, [x, y, 32, 24], 0) - mean(alone, 0)).abs(), 0.05);
        }
    });
}

#[test]
fn history_goes_on_under_a_view() {
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc());
        let expected = run.last(&moving, 8);
        let viewing = |frame: &mut Frame, index| frame.debug_view = (index < 7).then_some(DebugView::All);
        at_most("the worst pixel", worst(&run.restart().last_with(&moving, 8, viewing), &expected), STEP);
    });
}

#[test]
fn the_checker_is_silent_on_good_frames_and_names_each_mistake_once() {
    type Mistake = fn(&mut Frame, u32);
    let cases: [(Mistake, &[Warning]); 7] = [
        (|_, _| (), &[]),
        (|frame, _| frame.jitter = [0.25, 0.25], &[Warning::JitterConstant]),
        (|frame, _| frame.jitter = frame.jitter.map(|pixels| pixels / 500.0), &[Warning::JitterTiny]),
        (|frame, _| frame.jitter = frame.jitter.map(|pixels| pixels * 2.0), &[Warning::JitterLarge]),
        (|frame, _| frame.reset = true, &[Warning::AlwaysReset]),
        (|frame, _| frame.delta_ms = 0.016, &[Warning::DeltaInSeconds]),
        (|frame, index| frame.exposure = if index < 9 { 1.0 } else { 100.0 }, &[Warning::ExposureJump]),
    ];
    on_device(|gpu| {
        for (mistake, expected) in cases {
            let mut heard = None;
            let context = context_with(gpu, |desc| heard = Some(warnings(desc)));
            Run::in_context(gpu, &context, desc()).play_with(&still, 40, mistake);
            assert_eq!(heard.unwrap()(), expected);
        }
    });
}
