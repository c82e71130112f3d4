//! Cuts that the game does not mark, and changes of light that are none.

use super::modes::*;
use super::scenes::{INNER, busy, cross_fade, stone, wall};
use super::*;

const INTERPOLATING: [Mode; 3] = [QUALITY, PERFORMANCE, COLOR_ONLY];

/// Cuts from a wall at a distance of 10 to another at `distance`.
fn a_cut_gives_the_later_frame(modes: &[Mode], distance: f32) {
    for mode in modes {
        mode.test(|run| {
            // The walls are shown at about 130, 30, 14 and 6 of 255.
            for light in [1.0, 0.04, 0.0125, 0.005] {
                let outcome = run.outcome(&|at, time| {
                    let shot = if time < 1.5 {
                        wall([2.0, 1.0])(at, time)
                    } else {
                        Point { distance, ..Point::lit(stone(at, 50)) }
                    };
                    // Dim shots have little contrast, which the square root takes out.
                    Point { color: shot.color.map(|it| light * (0.3 * it).sqrt()), ..shot }
                });
                let [previous, current] = &outcome.sources;
                at_least("the shots differ, in steps", difference(previous, current) / STEP, 10.0);
                at_most(format_args!("in a light of {light}"), difference(&outcome.generated, current), STEP);
            }
        });
    }
}

#[test]
fn an_unmarked_cut_is_found_however_dark_the_shots() {
    a_cut_gives_the_later_frame(&INTERPOLATING, 3.0);
}

/// The Performance preset finds cuts from depth alone.
#[test]
fn an_unmarked_cut_is_found_between_shots_of_the_same_depth() {
    a_cut_gives_the_later_frame(&[QUALITY, COLOR_ONLY], 10.0);
}

#[test]
fn nothing_is_predicted_from_an_unmarked_cut() {
    // The vectors of the new shot are those of the camera's jump.
    let scene: Scene = &|at, time| match time < 1.5 {
        true => wall([2.0, 1.0])(at, time),
        false => Point { distance: 3.0, motion: [9.0, -7.0], ..Point::lit(stone(at, 50)) },
    };
    for mode in [AHEAD, COLOR_ONLY_AHEAD] {
        mode.test(|run| {
            let outcome = run.outcome(scene);
            at_most("from the current frame", difference(&outcome.generated, &outcome.sources[1]), STEP);
        });
    }
}

#[test]
fn a_fade_a_flash_or_a_dark_pan_is_no_cut() {
    type Light = fn(Point, f32) -> Point;
    let changes: [(&str, Light); 5] = [
        ("a fade", |point, time| point.times([0.6f32.powf(time); 3])),
        ("a fade in the dark", |point, time| point.times([0.08 * 0.7f32.powf(time); 3])),
        ("a flash", |point, time| point.times([3f32.powf(time - 1.0); 3])),
        ("a white flash", |point, time| point.plus(0.4 * (time - 1.0))),
        ("darkness", |point, _| point.times([0.0125; 3])),
    ];
    for mode in INTERPOLATING {
        mode.test(|run| {
            for (name, change) in changes {
                let mut outcome = run.outcome(&|at, time| change(busy(at, time), time));
                // Two frames cannot tell how the light went between them, so the truth is the mean of both lights.
                let [before, after] =
                    [1.0, 2.0].map(|lit| finished(&|at, time| change(busy(at, time), lit), 1.5, DISPLAY));
                outcome.truth = cross_fade(&before, &after, 0.5);
                // From colour alone, a strong flash gives about a cross-fade. A cut would lose over 5 dB.
                let least = if mode.color_only { -3.0 } else { 3.0 };
                at_least(format_args!("{name}, gain in dB"), outcome.gain(INNER), least);
            }
        });
    }
}
