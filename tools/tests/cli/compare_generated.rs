//! `upframe compare` on the output of frame generation at a factor above 2.

use upframe_capture::capture::{CaptureWriter, ColorSpace, FrameEntry, Input, Manifest};
use upframe_capture::images::Encoding;
use upframe_capture::{Outputs, Picture};

use crate::program::Scratch;

/// A picture that differs for each twelfth of a frame.
fn moment(twelfths: usize) -> Picture {
    Picture::filled([8, 8], 3, (4 * twelfths) as f32 / 255.0)
}

fn write(scratch: &Scratch, name: &str, twelfths: usize) {
    Outputs::default().write_image(&scratch.path(&format!("{name}.png")), &moment(twelfths), Encoding::Png).unwrap();
}

/// The files that `upframe interpolate` writes for five frames, of which frame 2 is a cut.
fn generated(scratch: &Scratch, folder: &str, factor: usize) {
    for (frame, step) in [1, 3, 4].into_iter().flat_map(|frame| (1..factor).map(move |step| (frame, step))) {
        write(scratch, &format!("{folder}/{frame:04}_{step}"), 12 * (frame - 1) + 12 * step / factor);
    }
}

/// Every frame, rendered or not, numbered from `first`.
fn full_rate(scratch: &Scratch, folder: &str, factor: usize, first: usize) {
    (0..=4 * factor).for_each(|at| write(scratch, &format!("{folder}/shot_{:04}", first + at), 12 * at / factor));
}

/// Expects each of `parts` in what is printed, and a perfect score. Returns the names of the scored images.
#[track_caller]
fn scored(scratch: &Scratch, arguments: &str, parts: &[&str]) -> Vec<String> {
    scratch.says(&format!("compare {arguments} --report report.json"), 0, parts);
    let report = scratch.json("report.json");
    assert_eq!(report["psnr"], 100.0, "{arguments}");
    report["frame_psnr"].as_object().unwrap().keys().cloned().collect()
}

#[test]
fn truths_that_are_named_alike_are_paired_by_their_moment() {
    let scratch = Scratch::new();
    [("test", 3), ("3", 3), ("4", 4), ("6", 6)].iter().for_each(|&(name, factor)| generated(&scratch, name, factor));
    assert_eq!(scored(&scratch, "test 3", &[]), ["1_1", "1_2", "3_1", "3_2", "4_1", "4_2"]);
    assert_eq!(scored(&scratch, "test 6 --skip 4", &[]), ["4_1", "4_2"]);
    assert_eq!(scored(&scratch, "4 6", &["only 3 of the 9 images"]), ["1_2", "3_2", "4_2"]);
    scratch.says("compare test 4", 1, &["factor 4", "none shows a moment of factor 3"]);
    scratch.says("compare test/0003_2.png 6/0003_4.png", 0, &["100.000 dB"]);
}

#[test]
fn a_sequence_at_the_full_rate_must_have_the_length_that_the_factor_gives() {
    let scratch = Scratch::new();
    generated(&scratch, "test", 3);
    full_rate(&scratch, "from-0", 3, 0);
    full_rate(&scratch, "from-100", 3, 100);
    full_rate(&scratch, "faster", 4, 0);
    full_rate(&scratch, "slower", 2, 0);
    assert_eq!(scored(&scratch, "test from-0", &[]).len(), 6);
    assert_eq!(scored(&scratch, "test from-100", &[]).len(), 6);
    scratch.says("compare test faster", 1, &["17 images", "at factor 3 make 13"]);
    scratch.says("compare test slower", 1, &["9 images", "at factor 3 make 13"]);
    std::fs::rename(scratch.path("from-0/shot_0005.png"), scratch.path("from-0/shot_0013.png")).unwrap();
    scratch.says("compare test from-0", 1, &["shot_0004.png", "the next number is missing"]);

    (0..).zip([4, 8, 28, 32, 40, 44]).for_each(|(at, twelfths)| write(&scratch, &format!("each/{at}"), twelfths));
    assert_eq!(scored(&scratch, "test each", &["taken in order"]).len(), 6);
}

#[test]
fn the_change_across_a_cut_is_left_out_of_the_temporal_score() {
    let scratch = Scratch::new();
    generated(&scratch, "test", 3);
    generated(&scratch, "truth", 3);
    (1..3).for_each(|step| write(&scratch, &format!("test/0001_{step}"), 4 * step + 5));
    scratch.run("compare test truth --report report.json", 0);
    let [psnr, temporal] = ["psnr", "tpsnr"].map(|key| scratch.json("report.json")[key].as_f64().unwrap());
    assert!(psnr < 40.0 && temporal > 99.0, "{psnr} {temporal}");
}

#[test]
fn the_references_of_a_capture_score_the_halfway_images_alone() {
    let scratch = Scratch::new();
    let mut writer =
        CaptureWriter::new(&scratch.path("in"), Manifest { color: Some(ColorSpace::Srgb), ..Manifest::new([8, 8]) });
    for frame in 0..5 {
        let [color, halfway] = [12 * frame, (12 * frame).max(6) - 6].map(moment);
        let entry = FrameEntry { reset: frame == 2, ..Default::default() };
        writer.add(entry, &[(Input::Color, &color), (Input::Reference, &halfway)]).unwrap();
    }
    writer.finish().unwrap();
    generated(&scratch, "3", 3);
    generated(&scratch, "4", 4);
    assert_eq!(scored(&scratch, "4 in", &["only the images NNNN_2"]), ["1_2", "3_2", "4_2"]);
    scratch.says("compare 3 in", 1, &["halfway", "no image of factor 3"]);
}

#[test]
fn a_folder_with_a_gap_or_with_two_runs_is_refused() {
    let scratch = Scratch::new();
    generated(&scratch, "test", 3);
    generated(&scratch, "truth", 3);
    std::fs::remove_file(scratch.path("truth/0003_1.png")).unwrap();
    scratch.says("compare test truth", 1, &["truth", "no image named 0003_1"]);
    write(&scratch, "test/0004", 42);
    scratch.says("compare test truth", 1, &["0004.png", "its own folder"]);
}

#[test]
fn other_names_with_an_underscore_are_numbered_by_their_end() {
    let scratch = Scratch::new();
    for at in 1..4 {
        write(&scratch, &format!("test/2024_{at:04}"), at);
        write(&scratch, &format!("truth/take2_{at}"), at);
    }
    assert_eq!(scored(&scratch, "test truth", &[]), ["0", "1", "2"]);
}
