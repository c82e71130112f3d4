//! The settings of this process: the file's, then those of the program's own table in it, then the environment's.

use crate::log;
use serde::Deserialize;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::{env, fs, io};
use toml::{Table, Value};
use upframe_vk::{MAX_SHOWN_FACTOR, Refresh, SwapchainSettings};

/// Each is also read from the variable `UPFRAME_` and its name in capitals.
const KEYS: [&str; 11] = [
    "factor",
    "upscale",
    "sharpness",
    "refresh",
    "variable_refresh",
    "min_frame_rate",
    "extrapolate",
    "keep_present_mode",
    "tear_lines",
    "hide_extensions",
    "spare_queues",
];

/// `docs/layer.md` describes each.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub factor: u32,
    pub upscale: f32,
    pub sharpness: f32,
    refresh: Option<f32>,
    variable_refresh: bool,
    min_frame_rate: f32,
    pub extrapolate: bool,
    pub keep_present_mode: bool,
    tear_lines: bool,
    pub hide_extensions: bool,
    pub spare_queues: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            factor: 2,
            upscale: 1.0,
            sharpness: 0.0,
            refresh: None,
            variable_refresh: false,
            min_frame_rate: 0.0,
            extrapolate: false,
            keep_present_mode: false,
            tear_lines: false,
            hide_extensions: true,
            spare_queues: true,
        }
    }
}

impl Settings {
    pub fn pacing(&self) -> SwapchainSettings {
        let kind = if self.variable_refresh { Refresh::Variable } else { Refresh::Fixed };
        let settings = SwapchainSettings::default().refresh(self.refresh.map(kind).unwrap_or_default());
        let settings = settings.factor(self.factor).min_frame_rate(self.min_frame_rate);
        settings.extrapolate(self.extrapolate).tear_lines(self.tear_lines)
    }

    fn check(self) -> Result<Self, String> {
        let within = |key: &str, value: f32, range: RangeInclusive<f32>| match range.contains(&value) {
            true => Ok(()),
            false => Err(format!("the setting `{key}` is {value}, but must be {} to {}", range.start(), range.end())),
        };
        within("factor", self.factor as f32, 1.0..=MAX_SHOWN_FACTOR as f32)?;
        within("upscale", self.upscale, 1.0..=3.0)?;
        within("sharpness", self.sharpness, 0.0..=1.0)?;
        within("refresh", self.refresh.unwrap_or(1.0), 1.0..=10_000.0)?;
        within("min_frame_rate", self.min_frame_rate, 0.0..=10_000.0)?;
        if self.variable_refresh && self.refresh.is_none() {
            return Err("the setting `variable_refresh` needs `refresh`, the display's highest rate".into());
        }
        Ok(self)
    }

    fn changes_pictures(&self) -> bool {
        self.factor > 1 || self.upscale > 1.0 || self.sharpness > 0.0 || self.tear_lines
    }
}

/// The program's first argument. Under Wine it is the path of the `.exe`, and on Android the app's package.
fn first_argument() -> Option<String> {
    let arguments = fs::read("/proc/self/cmdline").ok()?;
    arguments.split(|&byte| byte == 0).next().map(|name| String::from_utf8_lossy(name).into())
}

/// The names by which the file may know this program.
fn program_names() -> Vec<String> {
    let executable = env::current_exe().ok().map(|path| path.to_string_lossy().into_owned());
    let name = |path: String| path.rsplit(['/', '\\']).next().map(String::from);
    executable.into_iter().chain(first_argument()).filter_map(name).collect()
}

fn usual_path() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if cfg!(target_os = "android") {
        // A second process of an app has a suffix after a colon.
        let package = first_argument()?.split(':').next()?.to_owned();
        return Some(format!("/data/data/{package}/upframe-layer.toml").into());
    }
    let folder = match cfg!(windows) {
        true => variable("APPDATA"),
        false => variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config"))),
    };
    Some(folder?.join("upframe").join("layer.toml"))
}

/// The file's keys for this program. Only a file that the user has named has to exist.
fn from_file() -> Result<Table, String> {
    let named = env::var_os("UPFRAME_SETTINGS").filter(|value| !value.is_empty()).map(PathBuf::from);
    let Some(path) = named.clone().or_else(usual_path) else { return Ok(Table::new()) };
    let blame =
        |problem: &dyn std::fmt::Display| format!("cannot use {}: {}", path.display(), problem.to_string().trim_end());
    let mut table = match fs::read_to_string(&path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && named.is_none() => return Ok(Table::new()),
        Err(error) => return Err(blame(&error)),
        Ok(text) => text.parse::<Table>().map_err(|error| blame(&error))?,
    };
    let names = program_names();
    let programs = table.remove("program").map_or(Ok(Table::new()), Value::try_into).map_err(|error| blame(&error))?;
    for (name, own) in programs {
        if names.iter().any(|known| known.eq_ignore_ascii_case(&name)) {
            table.extend(own.try_into::<Table>().map_err(|error| blame(&error))?);
        }
    }
    // Checking the file by itself lets the message name it.
    table.clone().try_into::<Settings>().map_err(|error| blame(&error))?;
    Ok(table)
}

fn read() -> Result<Settings, String> {
    let mut table = from_file()?;
    for key in KEYS {
        let variable = format!("UPFRAME_{}", key.to_uppercase());
        let Some(text) = env::var_os(&variable).filter(|text| !text.is_empty()) else { continue };
        let text = text.to_string_lossy();
        let value =
            text.parse().map_err(|_| format!("{variable} is `{text}`, which is no number, `true` or `false`"))?;
        table.insert(key.into(), value);
    }
    let settings = table.try_into::<Settings>();
    settings
        .map_err(|error| format!("a variable has a wrong value: {}", error.to_string().trim_end().replace('\n', " ")))?
        .check()
}

/// The settings, unless they are wrong or leave the program's pictures as they are.
pub fn in_force() -> Option<&'static Settings> {
    static SETTINGS: OnceLock<Option<Settings>> = OnceLock::new();
    let read = || read().inspect_err(|reason| log::passing_through(reason)).ok();
    SETTINGS.get_or_init(read).as_ref().filter(|settings| settings.changes_pictures())
}
