//! `upframe interpolate`.

use serde_json::json;
use upframe_capture::Picture;
use upframe_capture::capture::{CaptureWriter, ColorSpace, FrameEntry, Input, Manifest, Projection};
use upframe_capture::metrics::psnr;

use crate::program::Scratch;

const SIZE: [u32; 2] = [64, 48];
pub const LABEL: [u32; 4] = [20, 20, 9, 1];

/// Waves that move left by 6 pixels a frame.
pub fn waves(time: f32) -> Picture {
    Picture::from_fn(SIZE, |x, y| {
        let (x, y) = (x as f32 + 6.0 * time, y as f32);
        [0.5 + 0.2 * (0.4 * x).sin() + 0.2 * (0.23 * x + 0.3 * y).sin(); 3]
    })
}

/// Four frames, of which the last is a cut. With `Input::Ui` or `Input::WithoutUi` they have a red label.
pub fn recorded(color: ColorSpace, ui: Option<Input>) -> Scratch {
    let scratch = Scratch::new();
    let depth = Some(Projection { reversed: true, near: 0.1, far: None });
    let mut writer =
        CaptureWriter::new(&scratch.path("in"), Manifest { color: Some(color), depth, ..Manifest::new(SIZE) });
    let depth = Picture::filled([32, 24], 1, 0.1);
    let motion = Picture::from_fn([32, 24], |_, _| [3.0, 0.0]);
    let is_label = |x, y| y == 20 && (20..29).contains(&x);
    let layer = Picture::from_fn(SIZE, |x, y| [1.0, 0.0, 0.0, f32::from(is_label(x, y))]);
    for frame in 0..4 {
        let scene = waves(frame as f32);
        let labelled =
            Picture::from_fn(SIZE, |x, y| if is_label(x, y) { [1.0, 0.0, 0.0] } else { [scene.pixel(x, y)[0]; 3] });
        let mut images = match ui {
            Some(Input::Ui) => vec![(Input::Color, &scene), (Input::Ui, &layer)],
            Some(key) => vec![(Input::Color, &labelled), (key, &scene)],
            None => vec![(Input::Color, &scene)],
        };
        images.extend([(Input::Depth, &depth), (Input::Motion, &motion)]);
        writer.add(FrameEntry { reset: frame == 3, ..Default::default() }, &images).unwrap();
    }
    writer.finish().unwrap();
    scratch
}

pub fn files(scratch: &Scratch, folder: &str) -> Vec<String> {
    let names = scratch.path(folder).read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = names.collect();
    names.sort();
    names
}

/// Of the rows above the label, away from the edges.
pub fn score(scratch: &Scratch, name: &str, time: f32) -> f64 {
    psnr(&scratch.picture(name).crop([8, 0, 48, 16]), &waves(time).crop([8, 0, 48, 16]))
}

#[test]
fn each_frame_but_a_cut_gets_the_frames_before_it() {
    let scratch = recorded(ColorSpace::Srgb, None);
    scratch.run("interpolate in --out half --validate --report report.json --dump-shaders dump", 0);
    assert_eq!(files(&scratch, "half"), ["0001.png", "0002.png"]);
    check!(score(&scratch, "half/0002.png", 1.5) > 45.0);
    let passes = scratch.json("dump/passes.json")["passes"].take();
    assert_eq!([&passes[0]["name"], &passes.as_array().unwrap().last().unwrap()["name"]], ["prepare", "interpolate"]);

    let scratch = recorded(ColorSpace::Linear, None);
    scratch.run("interpolate in --out thirds --factor 3 --input-offset 3,2 --output-offset 1,5 --layer 1", 0);
    assert_eq!(files(&scratch, "thirds"), ["0001_1.exr", "0001_2.exr", "0002_1.exr", "0002_2.exr"]);
    check!(score(&scratch, "thirds/0002_1.exr", 4.0 / 3.0) > 45.0);
    check!(score(&scratch, "thirds/0002_2.exr", 5.0 / 3.0) > 45.0);
}

/// Leaves the capture with colour alone.
pub fn remove_depth_and_motion(scratch: &Scratch) {
    scratch.edit(|manifest| manifest.as_object_mut().unwrap().retain(|key, _| key != "depth"));
    scratch.edit_frames(|_, frame| frame.as_object_mut().unwrap().retain(|key, _| key != "depth" && key != "motion"));
}

/// The names of the passes that were dumped into `folder`.
pub fn dumped(scratch: &Scratch, folder: &str) -> Vec<String> {
    let list = scratch.json(&format!("{folder}/passes.json"));
    list["passes"].as_array().unwrap().iter().map(|pass| pass["name"].as_str().unwrap().into()).collect()
}

#[test]
fn the_performance_preset_follows_the_motion_in_fewer_passes() {
    let scratch = recorded(ColorSpace::Srgb, None);
    scratch.run("interpolate in --out quality --preset quality --dump-shaders quality", 0);
    scratch.run("interpolate in --out fast --preset performance --validate --dump-shaders fast", 0);
    check!(score(&scratch, "fast/0002.png", 1.5) > 45.0);
    check!(dumped(&scratch, "fast").len() < dumped(&scratch, "quality").len());
}

#[test]
fn color_only_needs_no_depth_and_no_motion() {
    let scratch = recorded(ColorSpace::Srgb, None);
    remove_depth_and_motion(&scratch);
    scratch.says("interpolate in --out out", 1, &["frame 0", "`depth` is missing"]);
    scratch.run("interpolate in --out out --color-only --validate", 0);
    assert_eq!(files(&scratch, "out"), ["0001.png", "0002.png"]);
    check!(score(&scratch, "out/0002.png", 1.5) > 35.0);
}

#[test]
fn the_ui_comes_from_either_key() {
    for key in [Input::Ui, Input::WithoutUi] {
        let scratch = recorded(ColorSpace::Srgb, Some(key));
        scratch.run("interpolate in --out out --tear-lines", 0);
        let shown = scratch.picture("out/0002.png");
        check!(shown.crop(LABEL).pixels().all(|pixel| pixel == [1.0, 0.0, 0.0]), "{key:?}");
        check!(shown.pixel(0, 0) == [1.0, 0.0, 1.0], "a tear line");
        check!(score(&scratch, "out/0002.png", 1.5) > 45.0);
    }
}

#[test]
fn a_wrong_call_or_capture_is_named_before_any_work() {
    let scratch = recorded(ColorSpace::Srgb, None);
    scratch.says("interpolate in --out out --factor 1", 2, &["--factor"]);
    scratch.says("interpolate in --out out --preset balanced", 2, &["quality, performance"]);
    scratch.says("interpolate in --out out --color-only --preset performance", 2, &["--color-only", "performance"]);
    scratch.says("interpolate in --out out --ui found", 1, &["without_ui", "no frame has one"]);
    scratch.edit(|manifest| manifest["frames"][2]["ui"] = json!("color/0000.png"));
    scratch.says("interpolate in --out out", 1, &["frame 2", "`ui` has no alpha"]);
    scratch.edit(|manifest| manifest["display_size"] = json!([128, 96]));
    scratch.says("interpolate in --out out", 1, &["frame 0", "`color` is 64x48", "the display"]);
    assert!(!scratch.path("out").exists());
}

#[test]
fn a_lone_frame_gives_an_empty_folder_and_says_why() {
    let scratch = recorded(ColorSpace::Srgb, None);
    scratch.edit(|manifest| manifest["frames"].as_array_mut().unwrap().truncate(1));
    scratch.says("interpolate in --out out", 0, &["warning: every frame resets"]);
    assert_eq!(scratch.path("out").read_dir().unwrap().count(), 0);
}
