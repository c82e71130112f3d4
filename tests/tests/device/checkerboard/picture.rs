//! What history may and may not leave in the picture.

use super::{Layers, Run, desc, desc_with, native};
use upframe_cli::Picture;
use upframe_tests::check::{STEP, at_most, equal, mean, worst};
use upframe_tests::on_device;
use upframe_tests::scene::{Point, Scene, inside, moving, still};

const DARK: [f32; 3] = [0.05; 3];
const BRIGHT: [f32; 3] = [1.5; 3];

fn on_layers(test: impl FnOnce(&mut Run)) {
    on_device(|gpu| test(&mut Run::new(gpu, desc(Layers))));
}

#[test]
fn shaded_pixels_pass_unchanged_and_a_reset_forgets_all() {
    on_layers(|run| {
        let outputs = run.play(&moving, 3);
        let shaded = |picture: &Picture| upframe_cli::checkerboard::split(picture, 2);
        for (output, input) in shaded(&outputs[2]).iter().zip(&shaded(&native(&moving, 2))) {
            at_most("the worst shaded pixel", worst(output, input), 0.25 * STEP);
        }
        run.play(&still, 3);
        equal("after a reset", &run.restart().last(&moving, 1), &outputs[0]);
    });
}

#[test]
fn dots_and_lines_of_one_pixel_stay_while_still_and_leave_no_trail_when_they_move() {
    let thin = |[x, y]: [f32; 2]| {
        let [x, y] = [x, y].map(|position| position.floor() as i32);
        (x % 9 == 4 && y % 7 == 3) || x == y + 10 || x == 50 || y == 40
    };
    // In front of a still wall, they go three pixels to the right in each frame after the seventh.
    let scene: Scene = &|[x, y], time| match thin([x - 3.0 * (time - 7.0).max(0.0), y]) {
        true => Point { distance: 2.0, motion: [if time > 7.0 { -3.0 } else { 0.0 }, 0.0], ..Point::lit(BRIGHT) },
        false => Point::lit(DARK),
    };
    on_layers(|run| {
        let outputs = run.play(scene, 12);
        for index in [6, 7] {
            at_most("the worst still pixel", worst(&outputs[index], &native(scene, index as u32)), 2.0 * STEP);
        }
        let (truth, output) = (native(scene, 11), &outputs[11]);
        let is_wall = |x: usize, y: usize| truth.pixel(x, y)[0] < 1.0;
        let clear = |x: usize, y: usize| (0..9).all(|near| is_wall(x + near % 3 - 1, y + near / 3 - 1));
        let pixels = (1..truth.height - 1).flat_map(|y| (1..truth.width - 1).map(move |x| (x, y)));
        let trail = pixels.filter(|&(x, y)| clear(x, y) && output.pixel(x, y)[0] > 1.5 * DARK[0]).count();
        at_most("pixels of trail", trail as f64, 0.0);
    });
}

#[test]
fn a_pole_of_one_pixel_is_whole_without_history() {
    let scene: Scene = &|[x, y], _| match (x.floor() == 20.0 && y < 30.0) || (y.floor() == 40.0) {
        true => Point { distance: 2.0, ..Point::lit(DARK) },
        false => Point::lit(BRIGHT),
    };
    on_layers(|run| {
        let (output, truth) = (run.last(scene, 1), native(scene, 0));
        for pole in [[20, 0, 1, 29], [0, 40, 64, 1]] {
            at_most("the brightest gap", worst(&output.crop(pole), &truth.crop(pole)), 0.05);
        }
    });
}

#[test]
fn a_passing_card_leaves_no_ghost_on_the_wall() {
    let card = |at: [f32; 2], time: f32| inside(at, [4 + 5 * time as u32, 10, 16, 24]);
    let scene: Scene = &|at, time| match card(at, time) {
        true => Point { distance: 2.0, motion: [-5.0, 0.0], ..still([3.0 * (at[0] - 5.0 * time), 3.0 * at[1]], 0.0) },
        false => Point::lit(DARK),
    };
    on_layers(|run| {
        let behind = [0, 0, 4 + 5 * 5 - 1, 48];
        at_most("the worst pixel", worst(&run.last(scene, 6).crop(behind), &native(scene, 5).crop(behind)), STEP);
    });
}

#[test]
fn a_change_of_light_leaves_no_checker_pattern() {
    on_layers(|run| {
        for factor in [0.2, 0.9, 1.2, 1.5] {
            let scene: Scene = &|_, time| Point::lit([if time < 5.0 { 0.4 } else { 0.4 * factor }; 3]);
            at_most(format_args!("times {factor}"), worst(&run.restart().last(scene, 6), &native(scene, 5)), STEP);
        }
    });
}

#[test]
fn an_edge_that_moves_without_vectors_has_no_teeth() {
    // As a shadow's does: history has the edge a pixel from where it is, so every second pixel along it would be wrong.
    on_layers(|run| {
        for axis in 0..2 {
            let scene: Scene = &|at, time| Point::lit([if at[axis] < 10.0 + time { 0.3 } else { 0.4 }; 3]);
            let output = run.restart().last(scene, 6);
            at_most(format_args!("the tallest tooth on axis {axis}"), worst(&output, &native(scene, 5)), 1.5 * STEP);
        }
    });
}

#[test]
fn a_still_grey_does_not_drift_under_anti_aliasing() {
    const GREY: f32 = 0.37;
    on_device(|gpu| {
        let mut run = Run::new(gpu, desc_with(|desc| (desc.anti_aliasing, desc.display_size) = (true, [8, 8])));
        let mut frame = run.prepare(&|_, _| Point::lit([GREY; 3]));
        for index in 0..40 {
            (frame.frame_index, frame.reset) = (index, false);
            run.submit(&[frame]).unwrap();
        }
        at_most("the drift", (mean(&run.images.get(&frame.output), 1) / f64::from(GREY) - 1.0).abs(), 0.004);
    });
}
