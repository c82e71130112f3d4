//! What the program says about a run. These tests look at no pixels, so they suit drivers that execute nothing.

use serde_json::{Value, json};
use upframe_capture::capture::Input;

use crate::program::{Scratch, assert_mentions};
use crate::scene::Scene;

fn recorded(masks: &'static [Input]) -> Scratch {
    Scene { frames: 3, masks, ..Scene::default() }.recorded()
}

/// The sum of one key of all passes.
fn total(passes: &Value, key: &str) -> u64 {
    passes.as_array().unwrap().iter().map(|pass| pass[key].as_u64().unwrap()).sum()
}

#[test]
fn a_validated_run_is_silent_and_writes_its_report_and_shaders() {
    let scratch = recorded(&[Input::Reactive, Input::Opaque, Input::Composition]);
    let options = "--validate --report report.json --dump-shaders dump --reactive both --exposure auto --sharpness 0.5";
    for stage in ["fragment", "compute"] {
        let text = scratch.run(&format!("upscale in --out out {options} --stage {stage} --precision fp32"), 0);
        assert!(!text.contains("validation") && !text.contains("warning"), "{text}");
        let report = scratch.json("report.json");
        let dump = scratch.json("dump/passes.json");
        assert_eq!([&report["stage"], &report["precision"]], [stage, "fp32"]);
        assert!(report["gpu_ms"].as_f64().unwrap() > 0.0 && report["memory_bytes"].as_u64().unwrap() > 64 * 48 * 4);
        assert_eq!(dump["output_size"], json!([64, 48]));
        assert!(total(&dump["passes"], "invocations") >= 64 * 48);
        assert!(total(&dump["passes"], "bytes_written") >= 64 * 48 * 8);
        for pass in dump["passes"].as_array().unwrap().iter().filter(|pass| pass["invocations"] != 0) {
            let module = std::fs::read(scratch.path("dump").join(pass["spirv"].as_str().unwrap())).unwrap();
            assert_eq!(module[..4], 0x0723_0203_u32.to_le_bytes());
        }
    }
}

#[test]
fn opaque_colour_is_read_only_without_a_mask_or_on_request() {
    let bytes = |scratch: &Scratch, options: &str| {
        scratch.run(&format!("upscale in --out out --report report.json {options}"), 0);
        total(&scratch.json("report.json")["passes"], "bytes_read")
    };
    let (both, opaque) = (recorded(&[Input::Reactive, Input::Opaque]), recorded(&[Input::Opaque]));
    let (mask, derived) = (bytes(&both, "--reactive mask"), bytes(&both, "--reactive derived"));
    assert!(mask < derived);
    assert_eq!([bytes(&both, ""), bytes(&opaque, "")], [mask, derived]);
    opaque.says("upscale in --out out --reactive mask", 1, &["no frame has one"]);
}

#[test]
fn the_debug_checker_warns_on_request() {
    let scratch = recorded(&[]);
    scratch.edit(|manifest| manifest["frames"][1]["jitter"] = json!([0.9, 0.0]));
    assert!(!scratch.run("upscale in --out out", 0).contains("warning"));
    let text = scratch.run("upscale in --out out --check --report report.json", 0);
    assert_mentions(&text, &["warning: frame 1: `jitter` is more than half a pixel"]);
    assert_eq!(scratch.json("report.json")["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn info_gives_the_path_and_its_reasons() {
    let scratch = Scratch::new();
    scratch.says("info", 0, &["chosen", "precision", "stage", "subgroups", "performance"]);
    scratch.says("info --no-subgroups", 0, &["subgroups  off       forced"]);
    scratch.says("info --device nonesuch", 1, &["nonesuch", "choose from"]);
}

#[test]
fn bench_measures_each_pass_at_the_chosen_size() {
    let scratch = Scratch::new();
    let text = scratch.run("bench --size 96x48 --ratio 1.5 --frames 2 --validate --report report.json", 0);
    assert_mentions(&text, &["64x32 to 96x48", "bytes/pixel", "memory"]);
    let passes = scratch.json("report.json")["passes"].take();
    assert!(total(&passes, "bytes_written") >= 96 * 48 * 8);
    for pass in passes.as_array().unwrap() {
        assert_mentions(&text, &[pass["name"].as_str().unwrap()]);
    }
}

#[test]
fn bench_measures_the_other_effects() {
    let scratch = Scratch::new();
    let bench = |options: &str| format!("bench --size 96x48 --frames 2 --validate {options}");
    scratch.says(&bench("--spatial"), 0, &["48x24 to 96x48, spatial", "0.00 MiB"]);
    scratch.says(&bench("--shading-rate --ratio 1"), 0, &["adaptive shading", "choose", "measure"]);
    let checkerboard = bench("--checkerboard --anti-aliasing --dump-shaders dump");
    scratch.says(&checkerboard, 0, &["96x48, checkerboard", "fill", "merge", "anti-alias"]);
    assert_eq!(scratch.json("dump/passes.json")["passes"][0]["invocations"], 48 * 48);
    // Each image has four bytes a pixel.
    for (ui, pass, inputs) in [("plain", "compose", 1), ("ui-image", "blend UI", 2), ("hud-less", "find UI", 5)] {
        scratch.says(&bench(&format!("--compose {ui} --dump-shaders {ui}")), 0, &["96x48, composition", pass]);
        let passes = scratch.json(&format!("{ui}/passes.json"))["passes"].take();
        let totals = ["invocations", "bytes_read", "bytes_written"].map(|key| total(&passes, key));
        assert_eq!(totals, [1, 4 * inputs, 4].map(|each| each * 96 * 48));
    }
    scratch.says("bench --compose plain --ratio 2", 2, &["--compose"]);
    scratch.says("bench --checkerboard --preset balanced", 2, &["--checkerboard"]);
}

#[test]
fn bench_measures_each_mode_of_frame_generation() {
    let scratch = Scratch::new();
    let modes = [
        ("--interpolate", "48x24 to 96x48, interpolation, quality"),
        ("--interpolate --preset performance", "48x24 to 96x48, interpolation, performance"),
        ("--interpolate --color-only", "96x48 to 96x48, interpolation, colour only"),
        ("--extrapolate", "48x24 to 96x48, extrapolation"),
        ("--extrapolate --color-only", "96x48 to 96x48, extrapolation, colour only"),
    ];
    let traffic = modes.map(|(options, title)| {
        scratch.says(&format!("bench --size 96x48 --frames 2 --validate --report report.json {options}"), 0, &[title]);
        let passes = scratch.json("report.json")["passes"].take();
        assert_eq!(passes[0]["name"] == "prepare", !options.contains("--color-only"), "{options}");
        assert!(passes.as_array().unwrap().len() > 2, "{options} generates nothing: {passes}");
        total(&passes, "bytes_read")
    });
    assert_eq!(std::collections::HashSet::from(traffic).len(), modes.len(), "two modes do the same work");

    scratch.says("bench --interpolate --preset balanced", 2, &["quality or --preset performance"]);
    scratch.says("bench --interpolate --color-only --preset performance", 2, &["--color-only"]);
    scratch.says("bench --interpolate --extrapolate", 2, &["--extrapolate"]);
    scratch.says("bench --extrapolate --spatial", 2, &["--spatial"]);
    scratch.says("bench --color-only", 2, &["--interpolate"]);
}
