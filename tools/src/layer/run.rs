//! `upframe run`.

use std::ffi::OsString;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use clap::Args;
use serde::{Deserialize, Serialize};
use upframe_capture::{Error, Result};

use super::signals;
use crate::console::complain;

#[derive(Args)]
pub struct Arguments {
    /// Frames shown for each rendered one, 1 to 4. Like each option, it overrides the settings file [default: 2]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=4))]
    factor: Option<u32>,
    /// Have the program render smaller by this ratio, 1 to 3, and upscale its frames spatially
    #[arg(long, value_name = "RATIO", value_parser = within(1.0..=3.0))]
    upscale: Option<f32>,
    /// Sharpen the frames, 0 to 1
    #[arg(long, value_name = "AMOUNT", value_parser = within(0.0..=1.0))]
    sharpness: Option<f32>,
    /// The display's refresh rate. With it, no more frames are generated than the display can show
    #[arg(long, value_name = "HERTZ", value_parser = within(1.0..=10_000.0))]
    refresh: Option<f32>,
    /// Predict the generated frames, which adds no latency, in place of interpolating them
    #[arg(long)]
    extrapolate: bool,
    /// Write the numbers of rendered, generated, shown and dropped frames there, as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// The program, and its arguments
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true)]
    command: Vec<OsString>,
}

fn within(range: RangeInclusive<f32>) -> impl Fn(&str) -> std::result::Result<f32, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("it must be a number from {} to {}", range.start(), range.end()))
    }
}

/// What the layer reports of one process, and this command of them all.
#[derive(Default, Deserialize, Serialize)]
struct Report {
    rendered: u64,
    generated: u64,
    shown: u64,
    dropped: u64,
    passed_through: Vec<String>,
}

impl Report {
    /// The sum of the reports in `folder`.
    fn gather(folder: &Path) -> Result<Self> {
        let mut sum = Self::default();
        for entry in fs::read_dir(folder).map_err(|error| Error::file(folder, error))? {
            let path = entry.map_err(|error| Error::file(folder, error))?.path();
            if path.extension().is_some_and(|extension| extension == "json") {
                let text = fs::read(&path).map_err(|error| Error::file(&path, error))?;
                let more: Self = serde_json::from_slice(&text).map_err(|error| Error::file(&path, error))?;
                sum.rendered += more.rendered;
                sum.generated += more.generated;
                sum.shown += more.shown;
                sum.dropped += more.dropped;
                sum.passed_through.extend(more.passed_through);
            }
        }
        sum.passed_through.sort();
        sum.passed_through.dedup();
        Ok(sum)
    }

    fn write(&self, path: &Path) -> Result<()> {
        let text = serde_json::to_string_pretty(self).map_err(Error::new)?;
        fs::write(path, text + "\n").map_err(|error| Error::file(path, error))
    }
}

/// Puts `item` at the head of the list in a variable of the command's environment.
fn prepend(command: &mut Command, variable: &str, item: impl Into<OsString>) {
    let mut list = item.into();
    if let Some(rest) = env::var_os(variable).filter(|rest| !rest.is_empty()) {
        list.push(if cfg!(windows) { ";" } else { ":" });
        list.push(rest);
    }
    command.env(variable, list);
}

/// Turns the layer on, above any that the user has turned on, whose manifest is in `folder`.
fn turn_layer_on(command: &mut Command, folder: &Path) {
    // The loader ignores the second of these variables if the first is set.
    let replaces_search = env::var_os("VK_LAYER_PATH").is_some_and(|path| !path.is_empty());
    prepend(command, if replaces_search { "VK_LAYER_PATH" } else { "VK_ADD_LAYER_PATH" }, folder);
    prepend(command, "VK_INSTANCE_LAYERS", super::NAME);
}

/// Returns the program's exit status.
pub fn run(arguments: &Arguments) -> Result<i32> {
    let scratch = tempfile::Builder::new().prefix("upframe-").tempdir();
    let scratch = scratch.map_err(|error| Error::new(format!("cannot make a temporary folder: {error}")))?;
    let [manifests, reports] = ["layer", "reports"].map(|name| scratch.path().join(name));
    super::write_manifest(&manifests)?;
    let program = &arguments.command[0];
    let mut command = Command::new(program);
    turn_layer_on(command.args(&arguments.command[1..]), &manifests);
    let &Arguments { factor, upscale, sharpness, refresh, extrapolate, .. } = arguments;
    for (variable, value) in [
        ("UPFRAME_FACTOR", factor.map(|it| it.to_string())),
        ("UPFRAME_UPSCALE", upscale.map(|it| it.to_string())),
        ("UPFRAME_SHARPNESS", sharpness.map(|it| it.to_string())),
        ("UPFRAME_REFRESH", refresh.map(|it| it.to_string())),
        ("UPFRAME_EXTRAPOLATE", extrapolate.then(|| true.to_string())),
    ] {
        command.envs(value.map(|value| (variable, value)));
    }
    if let Some(path) = &arguments.report {
        // A path that cannot be written should not show only after hours of play.
        fs::OpenOptions::new().create(true).append(true).open(path).map_err(|error| Error::file(path, error))?;
        fs::create_dir(&reports).map_err(|error| Error::file(&reports, error))?;
        command.env("UPFRAME_REPORT", &reports);
    }

    let failed = |error| Error::new(format!("cannot run {}: {error}", program.display()));
    let mut child = command.spawn().map_err(failed)?;
    signals::pass_to(&child);
    let status = child.wait().map_err(failed)?;
    if let Some(path) = &arguments.report {
        let report = Report::gather(&reports)?;
        report.write(path)?;
        if report.rendered == 0 {
            complain("warning: the layer saw no frame. The program must be a 64-bit one that presents with Vulkan");
        }
    }
    Ok(signals::exit_code(status))
}
