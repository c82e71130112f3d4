//! The program in a real window.

use crate::desktop::{Desktop, demo, report_of};
use crate::gltf_file;
use upframe_capture::Picture;
use upframe_demo::panel::{OPEN_SIZE, Panel, Visibility};
use upframe_demo::{model::Model, settings::ROWS};
use upframe_harness::gpu::{Gpu, GpuOptions};
use upframe_samples::recording::{draw, read};
use upframe_samples::renderer::{Renderer, View};
use upframe_samples::scene::Scene;

/// The window has room for the open panel, and for some of the scene beside it. A checkerboard needs even sides.
const WINDOW: [u32; 2] = [(OPEN_SIZE.x as u32 + 80).next_multiple_of(2), OPEN_SIZE.y as u32];

/// Asks the panel where the value of a setting is in a window of this size.
pub fn value_rect(window: [u32; 2], setting: &str) -> [u32; 4] {
    let mut panel = Panel::new(Visibility::Open);
    panel.fit(window, 1.0);
    panel.value_rect(setting).unwrap()
}

/// Clicks the `>` or the `<` of a setting, which also selects it for the arrow keys.
fn click(desktop: &Desktop, setting: &str, forward: bool) {
    let [x, y, width, height] = value_rect(WINDOW, setting);
    let x = if forward { x + width - 2 } else { x + 2 };
    desktop.act(&format!("mousemove --window WINDOW {x} {} click 1", y + height / 2));
}

/// Moves the selection from one setting to another with the arrow keys.
fn select(desktop: &Desktop, from: &str, to: &str) {
    let [from, to] = [from, to].map(|name| ROWS.iter().position(|row| row.name == name).unwrap());
    desktop.act(&format!("key {}", if to < from { "Up " } else { "Down " }.repeat(from.abs_diff(to))));
}

/// Draws the still scene at each size, without the demo.
fn expected<const N: usize>(scene: Scene, sizes: [[u32; 2]; N]) -> [Picture; N] {
    let mut renderer = Renderer::new(&Gpu::new(&GpuOptions::default()).unwrap(), scene).unwrap();
    sizes.map(|size| {
        let targets = renderer.targets(size).unwrap();
        draw(&mut renderer, &targets, &View::of_frame(0, 0.0, size)).unwrap();
        read(targets.color(), 3).unwrap().to_display()
    })
}

/// Returns the mean difference within a rectangle in 8-bit steps, or infinity if the sizes differ.
fn difference(seen: &Picture, expected: &Picture, rect: [u32; 4]) -> f32 {
    if seen.size() != expected.size() {
        return f32::INFINITY;
    }
    let [seen, expected] = [seen, expected].map(|picture| picture.crop(rect).data);
    255.0 * seen.iter().zip(&expected).map(|(a, b)| (a - b).abs()).sum::<f32>() / seen.len() as f32
}

fn same(seen: &Picture, expected: &Picture) -> bool {
    difference(seen, expected, [0, 0, expected.size()[0], expected.size()[1]]) < 0.5
}

fn assert_timed(report: &serde_json::Value, passes: &[&str]) {
    for name in passes {
        let pass = report["passes"].as_array().unwrap().iter().find(|pass| pass["name"] == *name);
        assert!(pass.is_some_and(|pass| pass["ms"]["max"].as_f64() > Some(0.0)), "{name}: {report:#}");
    }
}

#[test]
fn a_user_drives_the_panel_and_the_camera() {
    let [width, height] = WINDOW;
    let whole = [0, 0, width, height];
    let arguments = format!("--size {width}x{height} --mode native --speed 0 --panel hidden --frame-limit 5");
    let mut desktop = Desktop::start(tempfile::tempdir().unwrap(), &arguments);
    let [scene, resized] = expected(Scene::new(0), [WINDOW, [201, 133]]);
    desktop.focus();
    desktop.see("the scene", |seen| same(seen, &scene));

    desktop.act("mousemove --window WINDOW 100 100 mousedown 1 mousemove --window WINDOW 140 100 mouseup 1");
    desktop.see("the camera turned", |seen| difference(seen, &scene, whole) > 10.0);
    desktop.act("key r");
    desktop.see("the camera back", |seen| same(seen, &scene));

    // These are the rows from `ratio` to `split`, and a part of the scene beside them.
    let [_, top, ..] = value_rect(WINDOW, "ratio");
    let [x, y, value_width, row_height] = value_rect(WINDOW, "split");
    let rows = [16, top, x + value_width - 16, y + row_height - top];
    let beside = [width - 68, 0, 54, height * 3 / 4];
    desktop.act("key Tab");
    let panel = desktop.see("the panel", |seen| difference(seen, &scene, rows) > 30.0);
    assert!(difference(&panel, &scene, beside) < 0.5);
    assert!(panel.crop(rows).pixels().filter(|rgb| rgb.iter().all(|&value| value > 0.9)).count() > 50, "letters");

    click(&desktop, "tear_lines", true);
    click(&desktop, "frame_generation", true);
    let generated = |seen: &Picture| seen.pixel(0, height as usize - 4) == [1.0, 0.0, 1.0];
    let ui_mode = value_rect(WINDOW, "ui_mode");
    click(&desktop, "ui_mode", true);
    let mut last = panel.clone();
    for mode in ["callback", "found", "image"] {
        // Every colour of text is bright in red, and the panel behind it dark.
        let ink = |it: &Picture| it.crop(ui_mode).pixels().map(|rgb| rgb[0] > 0.5).collect::<Vec<_>>();
        let changed = |seen: &Picture| ink(seen) != ink(&last) && difference(seen, &panel, rows) < 1.0;
        last = desktop.see(&format!("a generated frame with {mode} UI"), |seen| generated(seen) && changed(seen));
        assert!(difference(&last, &scene, beside) < 1.0, "{mode}");
        click(&desktop, "ui_mode", true);
    }
    // Each of these changes the swapchain while it runs, and colour alone overrides the preset.
    for setting in ["generation_preset", "color_only", "generation_mode"] {
        let value = value_rect(WINDOW, setting);
        click(&desktop, setting, true);
        let ink = |it: &Picture| it.crop(value).pixels().map(|rgb| rgb[0] > 0.5).collect::<Vec<_>>();
        last = desktop
            .see(&format!("a generated frame with {setting}"), |seen| generated(seen) && ink(seen) != ink(&last));
        assert!(difference(&last, &scene, beside) < 1.0, "{setting}");
    }
    click(&desktop, "frame_generation", true);
    click(&desktop, "tear_lines", true);

    click(&desktop, "mode", false);
    desktop.act("key Tab");
    let near = |seen: &Picture, rect| (2.0..15.0).contains(&difference(seen, &scene, rect));
    let bilinear = desktop.see("bilinear scaling", |seen| near(seen, rows) && near(seen, beside));
    desktop.act("key Left");
    desktop.see("spatial upscaling", |seen| near(seen, rows) && !same(seen, &bilinear));

    desktop.act("key Left Tab");
    click(&desktop, "debug_view", true);
    click(&desktop, "split", true);
    desktop.act("key Tab");
    let grey = Picture::from_fn(WINDOW, |_, _| [0.5; 3]);
    desktop.see("motion beside native", |seen| {
        difference(seen, &grey, [0, 0, width / 2 - 2, height * 3 / 4]) < 1.0 && difference(seen, &scene, beside) < 0.5
    });

    // Turn the split off. The mode then steps back from the first to the last two.
    desktop.act("key Right");
    select(&desktop, "split", "mode");
    desktop.act("key Left");
    desktop.see("checkerboard rendering", |seen| difference(seen, &scene, whole) < 1.5);
    desktop.act("key Left windowsize WINDOW 201 133");
    desktop.see("the window resized", |seen| same(seen, &resized));
    desktop.act("key Escape");
    let report = desktop.report();
    assert_eq!(report["size"], serde_json::json!([201, 133]));
    assert_eq!([&report["settings"]["mode"], &report["settings"]["debug_view"]], ["native", "motion"]);
}

#[test]
fn a_model_is_shown() {
    let folder = tempfile::tempdir().unwrap();
    let file = gltf_file::write(folder.path(), &gltf_file::document());
    let mut desktop = Desktop::start(folder, "sheet.gltf --size 160x90 --speed 0 --panel hidden --frame-limit 20");
    let [scene] = expected(Model::load(&file).unwrap().scene, [[160, 90]]);
    desktop.focus();
    let seen = desktop.see("the model upscaled", |seen| difference(seen, &scene, [0, 0, 160, 90]) < 6.0);
    assert!(matches!(*seen.pixel(80, 45), [red, green, _] if red > 0.5 && green < 0.1), "{:?}", seen.pixel(80, 45));
    desktop.act("key Escape");
    desktop.report();
}

#[test]
fn a_run_of_some_frames_reports_its_figures() {
    let pacing = "--frames 16 --frame-limit 20 --refresh 240 --frame-generation";
    let report = report_of(&format!("--size 160x90 --ratio 1.5 --sharpness 0.5 --speed 0 {pacing}"));
    let count = |name: &str| report[name].as_u64().unwrap();
    assert_eq!(count("rendered"), 16, "{report:#}");
    // How many are dropped depends on the machine's load.
    assert_eq!(count("shown") + count("dropped"), 16 + 15, "{report:#}");
    assert_eq!(report["render_size"], serde_json::json!([107, 60]));
    assert!(report["frame_ms"]["count"] == 15 && report["gap_ms"]["median"].as_f64() > Some(0.0), "{report:#}");
    assert_timed(&report, &["scene", "upscale/resolve", "upscale/sharpen", "generate/interpolate"]);
}

#[test]
fn each_mode_of_frame_generation_runs_passes_of_its_own() {
    let run = "--size 160x90 --frames 6 --mode native --frame-limit 20 --refresh 240 --frame-generation";
    for (mode, present, absent) in [
        ("--generation-mode extrapolate", "generate/extrapolate", "generate/interpolate"),
        ("--generation-preset performance", "generate/interpolate", "generate/guided search"),
        ("--color-only", "generate/interpolate", "generate/prepare"),
    ] {
        let report = report_of(&format!("{run} {mode}"));
        let count = |name: &str| report[name].as_u64().unwrap();
        assert_eq!([count("rendered"), count("shown") + count("dropped")], [6, 6 + 5], "{mode}: {report:#}");
        assert_timed(&report, &[present]);
        assert!(report["passes"].as_array().unwrap().iter().all(|pass| pass["name"] != absent), "{mode}: {report:#}");
    }
}

#[test]
fn the_rooms_report_what_the_device_drew() {
    let report = report_of("--scene rooms --size 160x90 --frames 3 --mode native");
    let figure = |name: &str| report[name].as_f64().unwrap();
    assert!(figure("instances") > 10_000.0 && (1.0..=100.0).contains(&figure("draw_commands")), "{report:#}");
    assert!((0.7..1.0).contains(&figure("triangles_culled")) && report["record_ms"]["count"] == 3, "{report:#}");
}

#[test]
fn adaptive_shading_reports_its_saving_at_a_changing_size() {
    let shrinking = "--size 320x180 --frames 6 --mode bilinear --ratio 1 --dynamic-resolution 1000";
    let report = report_of(&format!("{shrinking} --adaptive-shading --shading-view overlay"));
    assert_eq!(report["settings"]["adaptive_shading"], "balanced");
    assert!(report["shading_saved"]["max"].as_f64() > Some(0.05) && report["coarse_shading"].is_string(), "{report:#}");
    assert_timed(&report, &["shading/measure", "shading/view"]);
}

#[test]
fn checkerboard_rendering_shades_two_layers_and_feeds_frame_generation() {
    let report = report_of("--size 161x91 --frames 3 --mode checkerboard --anti-aliasing --frame-generation --split");
    assert_eq!(report["render_size"], serde_json::json!([81, 46]));
    assert_eq!(report["checkerboard"], "layers");
    assert_timed(&report, &["scene, two layers", "checkerboard/fill", "checkerboard/anti-alias"]);
}

#[test]
fn a_wrong_call_is_explained() {
    let folder = tempfile::tempdir().unwrap();
    gltf_file::write(folder.path(), &gltf_file::document());
    let cases = [
        ("--size 0x9", 2, "WIDTHxHEIGHT"),
        ("--factor 5", 2, "from 2 to 4"),
        ("--mode sideways", 2, "temporal|spatial"),
        ("--adaptive-shading=on", 2, "off|quality"),
        ("--split=yes", 2, "--split"),
        ("--ratio", 2, "missing"),
        ("--report --validate", 2, "missing"),
        ("--frame_limit 30", 2, "no such option"),
        ("--frames 0", 2, "--frames"),
        ("sheet.gltf --scene rooms", 2, "cannot be used with"),
        ("lost.glb", 1, "lost.glb"),
        ("sheet.bin", 1, "glTF 2.0"),
        ("sheet.gltf --report sheet.bin", 1, "overwrite"),
        #[cfg(target_os = "linux")]
        ("--frames 1", 1, "DISPLAY"),
    ];
    for (arguments, status, explanation) in cases {
        let output = demo(folder.path(), arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(explanation), "{arguments}");
    }
}
