//! Motion, depth and the camera, and what is broken in them.

use super::{Run, SIZE, Shot, desc, desc_with, fragment, share, varied};
use ash::vk::{Format, FormatFeatureFlags};
use upframe_cli::Picture;
use upframe_tests::check::{self, at_least, at_most};
use upframe_tests::scene::{FAR, NEAR, Point};
use upframe_tests::{HDR, on_device};
use upframe_vk::{RateView, Reprojection};

/// How far the camera moves right and down in a frame.
const STRIDE: [f32; 2] = [0.43, -0.17];

/// A still world, with a near part and a far one, seen with 90 degrees each way.
fn passing(at: [f32; 2], frame: f32) -> Point {
    let distance = if at[1] < 29.0 { 9.0 } else { 2.3 };
    let motion = [0, 1].map(|axis| STRIDE[axis] / distance * 0.5 * SIZE[axis] as f32);
    Point { distance, motion, ..varied([0, 1].map(|axis| at[axis] + motion[axis] * frame), 0.0) }
}

fn view_projection(frame: f32, reversed: bool, far: f32) -> [[f32; 4]; 4] {
    // Depth times distance is linear in the distance.
    let depth_at = |distance: f32| distance * Point { distance, ..Point::lit([0.0; 3]) }.depth(reversed, far);
    let (slope, [x, y]) = (depth_at(2.0) - depth_at(1.0), STRIDE.map(|stride| -stride * frame));
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, slope, 1.0], [x, y, depth_at(NEAR) - slope * NEAR, 0.0]]
}

#[test]
fn depth_in_every_format_and_direction_gives_the_rates_that_motion_does() {
    let formats = [
        Format::D16_UNORM,
        Format::D24_UNORM_S8_UINT,
        Format::D32_SFLOAT,
        Format::D32_SFLOAT_S8_UINT,
        Format::R32_SFLOAT,
    ];
    let shots = [0.0, 1.0].map(|frame| Shot::new(SIZE, |at| passing(at, frame)));
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc());
        let mut second = |change: &dyn Fn(&mut Run) -> Option<Reprojection>| {
            run.restart().frame(&shots[0]);
            run.frame_with(&shots[1], |run, frame| frame.reprojection = change(run).unwrap_or(frame.reprojection))
        };
        let expected = second(&|_| None);
        let differing = |rates: Picture| rates.data.iter().zip(&expected.data).filter(|(a, b)| a != b).count() as f64;
        at_least("tiles that differ without reprojection", differing(second(&|_| Some(Reprojection::None))), 20.0);

        let in_uv = Picture::from_fn(SIZE.map(|side| 3 * side), |x, y| {
            let [right, down] = [0, 1].map(|axis| shots[1].motion.pixel(x / 3, y / 3)[axis] / SIZE[axis] as f32);
            [right, -down]
        });
        let scale = [SIZE[0] as f32, -(SIZE[1] as f32)];
        let larger = second(&|run| Some(Reprojection::Motion { image: run.input("uv", &in_uv, HDR), scale }));
        at_most("tiles that differ with larger, flipped motion in UV", differing(larger), 0.0);

        let offered = |format: &Format| gpu.format_features(*format).contains(FormatFeatureFlags::SAMPLED_IMAGE);
        for format in formats.into_iter().filter(offered) {
            for (reversed, far) in [(false, FAR), (true, FAR), (false, f32::INFINITY), (true, f32::INFINITY)] {
                let depth = Picture::from_fn(SIZE, |_, y| [passing([0.0, y as f32 + 0.5], 1.0).depth(reversed, far)]);
                let rates = second(&|run| {
                    Some(Reprojection::Depth {
                        image: run.input("depth", &depth, format),
                        view_projection: view_projection(1.0, reversed, far),
                        previous_view_projection: view_projection(0.0, reversed, far),
                    })
                });
                at_most(format_args!("tiles that differ with {format:?}, {reversed}, {far}"), differing(rates), 0.0);
            }
        }
    });
}

#[test]
fn the_error_follows_the_motion_and_what_comes_on_screen_has_full_rate() {
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc());
        run.frame(&Shot::grey([96, 8], |x, y| if (17..23).contains(&x) { 9.0 * (y % 2) as f32 } else { 0.5 }));
        let mut moved = Shot::grey([96, 8], |_, _| 0.5);
        moved.motion = Picture::from_fn([96, 8], |_, _| [-32.0, 0.0]);
        let rates = run.frame(&moved);
        let heights = Picture::from_fn([12, 1], |x, _| [fragment(&rates, x, 0)[1] as f32]);
        let expected = vec![1.0, 1.0, 1.0, 1.0, 2.0, 2.0, 1.0, 2.0, 4.0, 4.0, 4.0, 4.0];
        check::equal("the heights", &heights, &Picture { data: expected, ..heights.clone() });
    });
}

#[test]
fn broken_values_only_make_their_surroundings_finer_for_a_frame_or_two() {
    const BROKEN: [f32; 5] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -3.0, 65504.0];
    // Each lies in tile (5, 3), and the first four where its motion is read.
    let spoil = |picture: &mut Picture| {
        for (index, [x, y]) in [[42, 26], [46, 26], [42, 30], [46, 30], [44, 28]].into_iter().enumerate() {
            picture.data[(y * picture.width + x) * picture.channels..][..picture.channels].fill(BROKEN[index]);
        }
    };
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc_with(|desc| (desc.mask, desc.view_format) = (true, Some(HDR))));
        let flat = Shot::grey(SIZE, |_, _| 0.5);
        for by_depth in [false, true] {
            let (mut broken, mut depth) = (flat.clone(), Picture::from_fn(SIZE, |_, _| [0.5]));
            [&mut broken.color, &mut broken.motion, &mut broken.mask, &mut depth].into_iter().for_each(spoil);
            run.restart().settled(&flat, 2);
            let during = run.frame_with(&broken, |run, frame| {
                let (image, camera) = (run.input("depth", &depth, Format::R32_SFLOAT), view_projection(0.0, true, FAR));
                let depth = Reprojection::Depth { image, view_projection: camera, previous_view_projection: camera };
                frame.reprojection = if by_depth { depth } else { frame.reprojection };
            });
            for view in [RateView::Overlay, RateView::Error, RateView::Preview] {
                run.view(&broken.color, view, SIZE);
            }
            for rates in [during, run.frame(&flat)] {
                at_most("the broken tile's rate", rates.pixel(5, 3)[0].into(), 0.0);
                at_most("tiles that are finer", share(&rates, |it| it != [4, 4]) * rates.data.len() as f64, 5.01);
            }
            at_least("tiles as before", share(&run.frame(&flat), |it| it == [4, 4]), 1.0);
        }
    });
}
