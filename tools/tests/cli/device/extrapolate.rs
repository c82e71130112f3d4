//! `upframe extrapolate`.

use serde_json::json;
use upframe_capture::capture::{ColorSpace, Input};
use upframe_capture::metrics::psnr;

use super::interpolate::{LABEL, dumped, files, recorded, remove_depth_and_motion, score, waves};
use crate::program::Scratch;

/// Four frames without a cut, which are `deltas` milliseconds after their predecessors.
fn paced(deltas: [f32; 4], ui: Option<Input>) -> Scratch {
    let scratch = recorded(ColorSpace::Srgb, ui);
    scratch.edit_frames(|at, frame| (frame["reset"], frame["delta_ms"]) = (json!(false), json!(deltas[at])));
    scratch
}

#[test]
fn each_file_shows_the_moment_that_interpolation_would() {
    let scratch = paced([16.0; 4], None);
    scratch.run("extrapolate in --out half --validate", 0);
    assert_eq!(files(&scratch, "half"), ["0001.png", "0002.png", "0003.png"]);
    check!(score(&scratch, "half/0002.png", 1.5) > 40.0);
    check!(score(&scratch, "half/0003.png", 2.5) > 40.0);

    scratch.run("extrapolate in --out thirds --factor 3 --input-offset 3,2 --output-offset 1,5 --layer 1", 0);
    check!(score(&scratch, "thirds/0003_1.png", 2.0 + 1.0 / 3.0) > 40.0);
    check!(score(&scratch, "thirds/0003_2.png", 2.0 + 2.0 / 3.0) > 40.0);

    remove_depth_and_motion(&scratch);
    scratch.run("extrapolate in --out color --color-only --validate", 0);
    check!(score(&scratch, "color/0003.png", 2.5) > 33.0);
}

#[test]
fn the_next_frames_delta_says_how_far_to_predict() {
    for ([this, next], shown) in [([16.0, 8.0], 2.25), ([16.0, 0.0], 2.0), ([0.0, 0.0], 2.5), ([1e-30, 1e30], 4.0)] {
        let scratch = paced([this, this, this, next], None);
        scratch.run("extrapolate in --out out", 0);
        // The left part is scored, because two frames ahead the waves come in from beyond the right edge.
        let part = [8, 0, 40, 16];
        let [got, wanted] = [scratch.picture("out/0003.png"), waves(shown)].map(|picture| picture.crop(part));
        check!(psnr(&got, &wanted) > 40.0, "{this} ms, then {next} ms");
    }
}

#[test]
fn a_cut_has_no_file_and_is_then_repeated() {
    for options in ["", "--color-only"] {
        let scratch = paced([16.0; 4], None);
        scratch.edit(|manifest| manifest["frames"][2]["reset"] = json!(true));
        scratch.run(&format!("extrapolate in --out out --validate {options}"), 0);
        assert_eq!(files(&scratch, "out"), ["0001.png", "0003.png"]);
        for (file, frame) in [("out/0001.png", "in/color/0000.png"), ("out/0003.png", "in/color/0002.png")] {
            check!(scratch.picture(file) == scratch.picture(frame), "{file} {options}");
        }
    }
}

#[test]
fn no_image_of_a_files_own_frame_is_read() {
    for key in [Input::Ui, Input::WithoutUi] {
        let scratch = paced([16.0; 4], Some(key));
        for file in ["color/0003.png", "depth/0003.exr", "motion/0003.exr", &format!("{}/0003.png", key.key())] {
            std::fs::remove_file(scratch.path("in").join(file)).unwrap();
        }
        scratch.run("extrapolate in --out out --tear-lines --validate", 0);
        for file in ["out/0001.png", "out/0003.png"] {
            check!(scratch.picture(file).crop(LABEL).pixels().all(|pixel| pixel == [1.0, 0.0, 0.0]), "{key:?} {file}");
        }
    }
}

#[test]
fn the_dump_is_of_a_steady_frame_though_the_capture_ends_in_cuts() {
    let steady = paced([16.0; 4], None);
    steady.run("extrapolate in --out out --dump-shaders dump", 0);
    let passes = dumped(&steady, "dump");
    check!(passes[0] == "prepare" && passes.len() > 2, "{passes:?}");

    let cut = paced([16.0; 4], None);
    cut.edit_frames(|at, frame| frame["reset"] = json!(at >= 2));
    cut.run("extrapolate in --out out --dump-shaders dump --report report.json", 0);
    assert_eq!(dumped(&cut, "dump"), passes);
    check!(cut.json("report.json")["gpu_ms"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_lone_frame_gives_no_file() {
    let scratch = paced([16.0; 4], None);
    scratch.edit(|manifest| manifest["frames"].as_array_mut().unwrap().truncate(1));
    scratch.says("extrapolate in --out out", 0, &["no picture is written"]);
    check!(files(&scratch, "out").is_empty());
}
