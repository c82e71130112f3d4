//! Frames after the current one.

use super::modes::*;
use super::scenes::{INNER, busy, card_left, card_over, stone, wall};
use super::*;

/// Away from the edges, where a pan brings in what no frame has shown.
const MIDDLE: [u32; 4] = [16, 12, 64, 40];

/// How much redder than green a pixel is: above 0.3 on the card, and below 0 on the wall.
fn redness(pixel: &[f32]) -> f32 {
    pixel[0] - pixel[1]
}

#[test]
fn steady_motion_goes_on_to_any_time() {
    let pan = wall([5.3, -2.6]);
    for mode in [AHEAD, COLOR_ONLY_AHEAD] {
        mode.test(|run| {
            for time in [1.25, 1.5, 2.0, MAX_EXTRAPOLATION_TIME] {
                at_least(format_args!("time {time}, gain in dB"), run.outcome_at(&pan, time).gain(MIDDLE), 10.0);
            }
            let outcome = run.outcome(&busy);
            at_least("the card, gain in dB", outcome.gain([card_left(2.5) as u32 + 4, 20, 16, 24]), 6.0);
        });
    }
}

#[test]
fn an_accelerating_pan_follows_its_curve_and_uneven_frame_times_add_no_curvature() {
    let shifted = |shift: fn(f32) -> f32| {
        move |[x, y]: [f32; 2], time| Point {
            motion: [shift(time) - shift(time - 1.0), 0.0],
            ..Point::lit(stone([x + shift(time), y], 0))
        }
    };
    // Both move 8 pixels up to frame 1 and 10 up to frame 2. The second is steady, but its frame 2 took longer.
    let accelerating = shifted(|time| 7.0 * time + time * time);
    let steady = shifted(|time| 8.0 * time + 2.0 * (time - 1.0).max(0.0));
    AHEAD.test(|run| {
        let curved = run.outcome(&accelerating);
        let straight = stored_psnr(&finished(&steady, 2.5, DISPLAY).crop(MIDDLE), &curved.truth.crop(MIDDLE));
        at_least("4 dB over a perfect picture of steady motion", curved.score(MIDDLE), straight + 4.0);

        let mut pair = run.pair(&steady);
        [pair[0].geometry.delta_ms, pair[1].geometry.delta_ms] = [16.0, 20.0];
        pair.iter().for_each(|rendered| run.prepare(rendered));
        at_least("steady, dB", score(&run.generate(&pair, 1.5, None), &steady, 2.5, MIDDLE), straight + 6.0);
    });
}

/// The card, at a distance of 2, and a still post that begins where the card ends at the moment 2.
fn card_and_post(distance: f32) -> impl Fn([f32; 2], f32) -> Point {
    move |at, time| {
        let point = card_over(wall([0.0; 2]))(at, time);
        let is_post = (64.0..80.0).contains(&at[0]) && distance < point.distance;
        if is_post { Point { distance, ..Point::lit([0.05, 0.3, 2.0]) } } else { point }
    }
}

#[test]
fn the_nearer_surface_wins_whether_it_moves_or_not() {
    AHEAD.test(|run| {
        for distance in [1.0, 4.0] {
            // Both cover the columns from 64 to 76.
            let outcome = run.outcome_at(&card_and_post(distance), 2.0);
            at_least(format_args!("a post at {distance}, dB"), outcome.score([67, 20, 6, 24]), 28.0);
            at_least("the rest of the card, gain in dB", outcome.gain([54, 20, 8, 24]), 10.0);
        }
    });
}

#[test]
fn the_farther_surface_shows_no_more_than_a_pixel_into_the_nearer() {
    AHEAD.test(|run| {
        for distance in [1.0, 4.0] {
            // Both cover the columns from 64 to 70.
            let outcome = run.outcome(&card_and_post(distance));
            at_least(format_args!("a post at {distance}, dB"), outcome.score([65, 20, 4, 24]), 28.0);
            at_least("the rest of the card, gain in dB", outcome.gain([48, 20, 14, 24]), 10.0);
        }
    });
}

#[test]
fn what_a_card_uncovers_is_filled_from_the_background_and_never_with_the_card() {
    AHEAD.test(|run| {
        for (pan, time) in [([0.0; 2], 1.5), ([2.6, -1.3], 1.5), ([-3.0, 0.0], 1.5), ([0.0; 2], 2.0)] {
            let outcome = run.outcome_at(&card_over(wall(pan)), time);
            // A pixel and a half next to the card's new edge are left out, which is a texel of depth.
            let [from, to] = [card_left(2.0) - 2.0, card_left(1.0 + time) - 2.0].map(|x| x as u32);
            let uncovered = [from, 16, to - from, 32];
            let reddest = largest(outcome.generated.crop(uncovered).pixels().map(redness));
            at_most(format_args!("a pan of {pan:?} at time {time}, the reddest pixel"), reddest, 0.1);
            // No frame has shown this part of the wall, so the best that can be had is a like part of it.
            at_least("against the wall, dB", outcome.score(uncovered), 15.0);
        }
    });
}

#[test]
fn a_generator_that_can_extrapolate_interpolates_as_any_other() {
    for mode in [QUALITY, PERFORMANCE, COLOR_ONLY] {
        on_device(|gpu| {
            let expected = Run::new(gpu, |desc| mode.apply(desc)).outcome(&busy).generated;
            let mut run = Run::new(gpu, |desc| Mode { extrapolation: true, ..mode }.apply(desc));
            let pair = run.pair(&busy);
            pair.iter().filter(|_| !mode.color_only).for_each(|rendered| run.prepare(rendered));
            let [ahead, between, again] = [1.5, 0.5, 1.5].map(|time| run.generate(&pair, time, None));
            at_least(format_args!("{mode:?}, dB"), stored_psnr(&between, &expected), 55.0);
            equal("a prediction after an interpolation", &again, &ahead);
            let repeated = score(&pair[1].color, &busy, 2.5, INNER);
            at_least("the prediction, 3 dB over a copy", score(&ahead, &busy, 2.5, INNER), repeated + 3.0);
        });
    }
}

#[test]
fn a_frame_that_resets_is_repeated() {
    AHEAD.test(|run| {
        let mut pair = run.pair(&busy);
        pair[1].geometry.reset = true;
        pair.iter().for_each(|rendered| run.prepare(rendered));
        at_most("the worst pixel", difference(&run.generate(&pair, 1.5, None), &pair[1].color), STEP / 4.0);
    });
}
