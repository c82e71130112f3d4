//! What each mode follows, and what it leaves in place.

use super::modes::*;
use super::scenes::{INNER, busy, card_left, wall};
use super::*;

/// The card of [`busy`] at the moment 1.5, without its edges.
fn card() -> [u32; 4] {
    [card_left(1.5) as u32 + 4, 20, 16, 24]
}

#[test]
fn color_alone_follows_a_pan_and_an_object() {
    COLOR_ONLY.test(|run| {
        for pan in [[3.4, 1.6], [6.0, -3.0], [-13.0, 5.0]] {
            at_least(format_args!("a pan of {pan:?}, gain in dB"), run.outcome(&wall(pan)).gain(INNER), 10.0);
        }
        let outcome = run.outcome(&busy);
        at_least("the card, gain in dB", outcome.gain(card()), 6.0);
        at_least("with the wall, gain in dB", outcome.gain(INNER), 5.0);
    });
}

#[test]
fn the_performance_preset_follows_the_vectors() {
    // The stripes move by about one and a quarter of their spacing, which colour alone would take for a quarter. The
    // speed is not whole, or some columns would be the same in both frames, and stay as text does.
    let stripes: Scene = &|[x, _], time| {
        let light = 0.6 + 0.5 * ((x + 15.3 * time) * std::f32::consts::TAU / 12.0).sin();
        Point { motion: [15.3, 0.0], ..Point::lit([light; 3]) }
    };
    PERFORMANCE.test(|run| {
        at_least("stripes, gain in dB", run.outcome(stripes).gain(INNER), 15.0);
        for time in [0.25, 0.5] {
            at_least(format_args!("time {time}, gain in dB"), run.outcome_at(&busy, time).gain(INNER), 8.0);
        }
        at_least("the card, dB", run.outcome(&busy).score(card()), 38.0);
    });
}

#[test]
fn still_text_over_a_pan_stays() {
    const LINE: [u32; 4] = [24, 27, 48, 10];
    // Letters like an E, with strokes of two pixels. They are drawn last, so depth and motion are the wall's.
    let is_ink = |at: [f32; 2]| {
        let [column, row] = [(at[0] - 24.0) as u32 % 8, (at[1] - 27.0) as u32];
        inside(at, LINE) && column < 6 && (column < 2 || row % 4 < 2)
    };
    let scene: Scene = &|at, time| {
        let behind = wall([9.0, -4.0])(at, time);
        if is_ink(at) { Point { color: [8.0, 8.0, 8.0, 1.0], ..behind } } else { behind }
    };
    for mode in [QUALITY, PERFORMANCE, COLOR_ONLY] {
        mode.test(|run| {
            let outcome = run.outcome(scene);
            let (mut lost, mut stray, mut ink) = (0.0, 0.0, 0.0);
            for (x, y) in (8..88).flat_map(|x| (16..48).map(move |y| (x, y))) {
                let error = outcome.generated.pixel(x, y)[2] - outcome.truth.pixel(x, y)[2];
                let is_text = is_ink([x as f32 + 0.5, y as f32 + 0.5]);
                ink += f64::from(is_text);
                // In blue, the text is about 0.5 brighter than the wall.
                lost += f64::from(is_text && error < -0.15);
                stray += f64::from(!is_text && error > 0.25);
            }
            at_most("the share of the text that is lost", lost / ink, 0.05);
            at_most(
                "text elsewhere, as a share of it",
                stray / ink,
                if mode.preset == GenerationPreset::Quality { 0.15 } else { 0.3 },
            );
            at_least("the wall above it, gain in dB", outcome.gain([16, 8, 64, 10]), 8.0);
        });
    }
}

/// How much of an object is at its place, from 0 for the picture `without` it to 1 for the truth.
fn share_shown(outcome: &Outcome, without: &Picture) -> f64 {
    let (mut shown, mut whole) = (0.0, 0.0);
    for ((generated, truth), behind) in outcome.generated.pixels().zip(outcome.truth.pixels()).zip(without.pixels()) {
        shown += (generated[0] - behind[0]) * (truth[0] - behind[0]);
        whole += (truth[0] - behind[0]).powi(2);
    }
    f64::from(shown / whole)
}

#[test]
fn a_thin_fast_limb_and_a_small_lamp_do_not_vanish() {
    let behind = wall([2.0, 0.0]);
    // It is three pixels wide, and swings about a point below the screen by 12 to 18 pixels a frame.
    let limb: Scene = &|at, time| {
        let offset = [at[0] - 48.0, 110.0 - at[1]];
        let [radius, angle] = [offset[0].hypot(offset[1]), offset[0].atan2(offset[1])];
        if (radius * (angle - 0.19 * (time - 1.8))).abs() > 1.5 || !(62.0..96.0).contains(&radius) {
            return behind(at, time);
        }
        let before = [48.0 + radius * (angle - 0.19).sin(), 110.0 - radius * (angle - 0.19).cos()];
        // It turns into the light, so its two pictures match less well than those of the wall behind it.
        let light = 0.004 * 3f32.powf(time);
        Point { distance: 2.0, motion: [before[0] - at[0], before[1] - at[1]], ..Point::lit([light; 3]) }
    };
    let lamp: Scene = &|at, time| match (at[0] - 22.3 - 13.0 * time).hypot(at[1] - 40.0 + 5.0 * time) < 1.5 {
        true => Point { distance: 3.0, motion: [-13.0, 5.0], ..Point::lit([20.0, 16.0, 8.0]) },
        false => behind(at, time),
    };
    for mode in [QUALITY, PERFORMANCE, AHEAD] {
        mode.test(|run| {
            let without = finished(&behind, 1.0 + mode.halfway(), DISPLAY);
            let [limb, lamp] = [limb, lamp].map(|scene| share_shown(&run.outcome(scene), &without));
            at_least("the share of the limb", limb, 0.6);
            at_least("the share of the lamp", lamp, 0.6);
        });
    }
}
