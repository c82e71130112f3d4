//! Programs that were written by others: vkcube, which is for Vulkan 1.0, and vkd3d-gears, which is for Direct3D 12.

use crate::{counts, run, stage};
use std::process::Child;
use upframe_capture::Picture;
use upframe_tests::witness::Stage;

const CUBE: &str = "vkcube --width 160 --height 120";

fn squared_error(first: &Picture, second: &Picture) -> f32 {
    let pixels = (0..first.height).flat_map(|y| (0..first.width).map(move |x| (x, y)));
    pixels.flat_map(|(x, y)| first.pixel(x, y).iter().zip(second.pixel(x, y))).map(|(a, b)| (a - b).powi(2)).sum()
}

/// Checks that a generated picture is none of its neighbours, and is nearer to each than they are to one another.
#[track_caller]
fn lies_between(before: &Picture, generated: &Picture, after: &Picture) {
    let apart = squared_error(before, after);
    let shares = [before, after].map(|neighbour| squared_error(generated, neighbour) / apart);
    assert!(shares.iter().all(|share| (0.03..0.9).contains(share)), "{shares:?}");
}

/// All that has been shown. vkcube may make a second swapchain at any time, when it first hears of its window's size.
fn all_shown(stage: &Stage) -> Vec<Picture> {
    (0..16).flat_map(|swapchain| stage.shown(swapchain)).collect()
}

/// Waits until `count` pictures have been shown, and returns those.
pub fn first_shown(stage: &Stage, count: usize) -> Vec<Picture> {
    stage.wait_for(|| all_shown(stage).get(..count).map(<[_]>::to_vec))
}

/// The frames that a program shows without the layer.
fn own_frames(name: &str, program: &str, count: usize) -> Vec<Picture> {
    let stage = stage(name);
    let mut words = program.split(' ');
    let mut child = stage.start(stage.command(words.next().unwrap()).args(words));
    let frames = first_shown(&stage, count);
    child.kill().and_then(|()| child.wait()).unwrap();
    frames
}

#[test]
fn vkcube_keeps_its_own_pictures_with_generated_ones_between_them() {
    let own = own_frames("cube-alone", CUBE, 10);
    for factor in [1, 2, 3] {
        let stage = stage("cube");
        stage.run(&mut run(&stage, &format!("--factor {factor}"), &format!("{CUBE} --c 10")), 0);
        let shown = all_shown(&stage);
        let place = |frame| shown.iter().position(|picture| squared_error(picture, frame) == 0.0);
        let places: Vec<_> = own.iter().map(|frame| place(frame).expect("a frame is missing")).collect();
        for pair in places.windows(2) {
            assert!([1, factor].contains(&(pair[1] - pair[0])), "{places:?}");
            shown[pair[0] + 1..pair[1]].iter().for_each(|it| lies_between(&shown[pair[0]], it, &shown[pair[1]]));
        }
        let generated = shown.len() - 10;
        assert!(generated >= 6 * (factor - 1), "{places:?}");
        assert_eq!(counts(&stage)[..3], [10, generated, shown.len()]);
    }
}

fn xdotool(stage: &Stage, arguments: &str) -> String {
    let output = stage.command("xdotool").args(arguments.split(' ')).output().expect("cannot run xdotool");
    String::from_utf8(output.stdout).unwrap()
}

/// The program's window, which is listed after the root.
fn window(stage: &Stage) -> String {
    xdotool(stage, "search --onlyvisible --name .*").lines().last().unwrap().into()
}

/// Checks the report of a program that has ended against what was shown.
fn has_doubled(stage: &Stage) {
    let [rendered, generated, shown, dropped] = counts(stage);
    let seen = all_shown(stage).len();
    assert!(shown == seen && 2 * generated > rendered && dropped < generated, "{:?}, {seen} seen", counts(stage));
}

fn ends_on_escape(stage: &Stage, child: Child) {
    xdotool(stage, &format!("windowfocus {} key Escape", window(stage)));
    assert!(stage.finish(child).success(), "{}", stage.log());
}

#[test]
fn vkcube_goes_through_resizes_and_exit() {
    for options in ["", "--upscale 1.5"] {
        let stage = stage("cube-resized");
        let child = stage.start(&mut run(&stage, options, CUBE));
        first_shown(&stage, 6);
        for [width, height] in [[200, 90], [97, 131]] {
            xdotool(&stage, &format!("windowsize {} {width} {height}", window(&stage)));
            let fits = |picture: Picture| [picture.width, picture.height] == [width, height];
            stage.wait_for(|| (1..16).find(|&swapchain| stage.picture(swapchain, 8).is_some_and(fits)));
        }
        ends_on_escape(&stage, child);
        has_doubled(&stage);
    }
}

/// It keeps its swapchain when its window is resized, which the driver allows, and so must the layer.
#[test]
fn vkd3d_gears_gets_generated_frames_through_a_resize_and_exit() {
    let stage = stage("gears");
    let child = stage.start(&mut run(&stage, "", "vkd3d-gears"));
    stage.wait_for(|| stage.picture(0, 12));
    xdotool(&stage, &format!("windowsize --sync {} 200 90", window(&stage)));
    let resized = stage.shown(0).len();
    stage.wait_for(|| stage.picture(0, resized + 12));
    ends_on_escape(&stage, child);
    has_doubled(&stage);
    // Its first frame is shown alone, and from then on every second picture is generated unless one was dropped.
    if counts(&stage)[3] == 0 {
        let shown = stage.shown(0);
        let middle = shown.len() / 4 * 2;
        lies_between(&shown[middle], &shown[middle + 1], &shown[middle + 2]);
    }
}
