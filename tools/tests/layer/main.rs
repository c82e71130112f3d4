//! The layer, through `upframe run`, with the validation layer below it. What is shown is read back below it too.
#![cfg(target_os = "linux")]

mod command;
mod landscape;
mod others;
mod rules;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use upframe_tests::witness::{self, SOURCES, Stage};

const UPFRAME: &str = env!("CARGO_BIN_EXE_upframe");
/// How many frames most scenarios of `program.c` play.
const FRAMES: usize = 6;

fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("layer")
}

/// The folder with the witness and `program`.
fn built() -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| {
        let folder = scratch().join("built");
        witness::build(&folder);
        let program = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/layer/program.c");
        witness::compile(&folder.join("program"), [program, &format!("{SOURCES}/host.c"), "-lvulkan", "-lX11", "-lm"]);
        folder
    })
}

fn stage(name: &str) -> Stage {
    Stage::new(scratch().join(name), built())
}

/// `upframe run` with a report. In `program`, the word `program` stands for that of `program.c`.
fn run(stage: &Stage, options: &str, program: &str) -> Command {
    let mut command = stage.command(UPFRAME);
    command.args(["run", "--report", "report.json"]).args(options.split_whitespace()).arg("--");
    command.args(program.split(' ').map(|word| if word == "program" { built().join(word) } else { word.into() }));
    command
}

fn report(stage: &Stage) -> Value {
    serde_json::from_slice(&std::fs::read(stage.folder.join("report.json")).unwrap()).unwrap()
}

/// The report's numbers of rendered, generated, shown and dropped frames.
fn counts(stage: &Stage) -> [usize; 4] {
    let report = report(stage);
    ["rendered", "generated", "shown", "dropped"].map(|key| report[key].as_u64().unwrap() as usize)
}

/// Checks that a swapchain has shown every one of `frames` in order, and between them only what `factor` calls for.
/// Returns how many of its pictures were generated. The pacer may drop some if the machine stalls, but not most.
#[track_caller]
fn shows(stage: &Stage, swapchain: usize, frames: usize, factor: usize) -> usize {
    let times = landscape::times(&stage.shown(swapchain));
    let rendered = times.iter().copied().filter(|time| time % 12 == 0);
    assert!(rendered.eq((0..frames as i32).map(|frame| 12 * frame)), "{times:?}");
    assert!(times.is_sorted_by(|a, b| a < b) && times.iter().all(|time| time % (12 / factor as i32) == 0), "{times:?}");
    let generated = times.len() - frames;
    assert!(3 * generated >= (frames - 1) * (factor - 1), "{times:?}");
    generated
}
