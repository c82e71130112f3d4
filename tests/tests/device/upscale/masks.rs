//! The reactive mask, given or derived, and the composition mask.

use super::{Run, desc, desc_with, each_preset};
use upframe_cli::Picture;
use upframe_tests::check::{at_least, psnr, same};
use upframe_tests::on_device;
use upframe_tests::scene::{Point, Scene, inside, moving, pattern, still};

const MASKED: [u32; 4] = [0, 0, 32, 48];
const WELL_INSIDE: [u32; 4] = [0, 0, 26, 48];
const WELL_OUTSIDE: [u32; 4] = [42, 0, 22, 48];

/// How alike, in dB, two runs are that had different pasts and end on the same frame, whose left half is marked.
/// The pasts are too like that frame to be thrown out for their colours alone.
fn forgetting(run: &mut Run, mark: impl Fn(Point) -> Point) -> (f64, Picture) {
    let present: Scene = &|at, time| if inside(at, MASKED) { mark(still(at, time)) } else { still(at, time) };
    let [one, other] = [0.7, -0.7].map(|shift| {
        run.restart().play(&|[x, y], _| Point::lit(pattern([x + shift, y + shift])), 16);
        run.last(present, 1)
    });
    (psnr(&one.crop(WELL_INSIDE), &other.crop(WELL_INSIDE)), one.crop(WELL_OUTSIDE))
}

/// `mark` at full strength must gain `gain` dB over none, at half strength lie between, and touch nothing else.
fn drops_history(run: &mut Run, gain: f64, mark: impl Fn(Point, f32) -> Point) {
    let [none, half, full] = [0.0, 0.5, 1.0].map(|strength| forgetting(run, |point| mark(point, strength)));
    at_least("dB of the past forgotten at full strength", full.0 - none.0, gain);
    at_least("at half strength", half.0 - none.0, 0.1);
    at_least("at full over half strength", full.0 - half.0, -0.1);
    same("outside the mask", &full.1, &none.1);
}

#[test]
fn the_reactive_mask_prefers_the_new_frame() {
    each_preset(desc_with(|desc| desc.reactive = true), |run| {
        drops_history(run, 6.0, |point, mask| Point { mask, ..point })
    });
}

#[test]
fn the_composition_mask_loosens_history() {
    let desc = desc_with(|desc| desc.composition = true);
    each_preset(desc, |run| drops_history(run, 1.0, |point, mask| Point { mask, ..point }));
}

#[test]
fn a_mask_is_derived_where_the_opaque_colour_differs() {
    let veiled = |point: Point, part: f32| Point { opaque: point.opaque.map(|light| light * (1.0 - part)), ..point };
    each_preset(desc_with(|desc| desc.opaque = true), |run| drops_history(run, 2.0, veiled));
}

#[test]
fn empty_masks_change_nothing() {
    on_device(|gpu| {
        let masked = desc_with(|desc| (desc.reactive, desc.opaque, desc.composition) = (true, true, true));
        same("with and without", &Run::new(gpu, masked).last(&moving, 10), &Run::new(gpu, desc()).last(&moving, 10));
    });
}
