//! The panel's rows, one for each setting.

use crate::settings::{MAX_FACTOR, Mode, Settings, name};
use clap::ValueEnum;

pub struct Row {
    /// The flag's name, with spaces for hyphens.
    pub label: &'static str,
    pub value: fn(&Settings) -> String,
    /// Moves to the next value, or with `false` to the one before.
    pub step: fn(&mut Settings, bool),
    /// Whether the setting has an effect, given the others.
    pub matters: fn(&Settings) -> bool,
}

macro_rules! choice {
    ($label:literal, $field:ident, $matters:expr) => {
        Row {
            label: $label,
            value: |it| name(&it.$field),
            step: |it, up| it.$field = neighbour(ValueEnum::value_variants(), it.$field, up),
            matters: $matters,
        }
    };
}

macro_rules! switch {
    ($label:literal, $field:ident, $matters:expr) => {
        Row {
            label: $label,
            value: |it| if it.$field { "on" } else { "off" }.into(),
            step: |it, _| it.$field = !it.$field,
            matters: $matters,
        }
    };
}

macro_rules! amount {
    ($label:literal, $field:ident, $stops:expr, $matters:expr) => {
        Row {
            label: $label,
            value: |it| it.$field.to_string(),
            step: |it, up| it.$field = next_stop(&$stops, it.$field, up),
            matters: $matters,
        }
    };
}

macro_rules! rate {
    ($label:literal, $field:ident, $matters:expr) => {
        Row {
            label: $label,
            value: |it| it.$field.map_or("off".into(), |rate| format!("{rate} fps")),
            step: |it, up| it.$field = next_stop(&RATES, it.$field, up),
            matters: $matters,
        }
    };
}

const RATES: [Option<f32>; 8] =
    [None, Some(15.0), Some(20.0), Some(30.0), Some(40.0), Some(60.0), Some(90.0), Some(120.0)];

pub const ROWS: [Row; 19] = [
    choice!("mode", mode, |_| true),
    amount!("ratio", ratio, [1.0, 1.3, 1.5, 1.7, 2.0, 2.5, 3.0], Settings::scales),
    choice!("preset", preset, |it| it.mode == Mode::Temporal),
    amount!("sharpness", sharpness, [0.0, 0.2, 0.4, 0.6, 0.8, 1.0], |it| matches!(
        it.mode,
        Mode::Temporal | Mode::Spatial
    )),
    rate!("dynamic resolution", dynamic_resolution, Settings::scales),
    choice!("debug view", debug_view, |it| it.mode == Mode::Temporal),
    switch!("split", split, |_| true),
    switch!("frame generation", frame_generation, |_| true),
    amount!("factor", factor, [2, 3, MAX_FACTOR], |it| it.frame_generation),
    choice!("ui mode", ui_mode, |_| true),
    choice!("generation view", generation_view, |it| it.frame_generation),
    switch!("tear lines", tear_lines, |_| true),
    choice!("present mode", present_mode, |_| true),
    rate!("frame limit", frame_limit, |_| true),
    amount!("speed", speed, [0.0, 0.25, 0.5, 1.0, 2.0, 4.0], |_| true),
    choice!("adaptive shading", adaptive_shading, |it| it.mode != Mode::Checkerboard),
    choice!("shading view", shading_view, Settings::shades_adaptively),
    choice!("checkerboard layout", checkerboard_layout, |it| it.mode == Mode::Checkerboard && !it.frame_generation),
    switch!("anti aliasing", anti_aliasing, |it| it.mode == Mode::Checkerboard),
];

fn neighbour<T: Copy + PartialEq>(all: &[T], now: T, up: bool) -> T {
    let index = all.iter().position(|&value| value == now).unwrap_or(0);
    all[(index + if up { 1 } else { all.len() - 1 }) % all.len()]
}

/// A flag may have set a value between two stops. Past either end comes the other.
fn next_stop<T: Copy + PartialOrd>(stops: &[T], now: T, up: bool) -> T {
    match up {
        true => *stops.iter().find(|&&stop| stop > now).unwrap_or(&stops[0]),
        false => *stops.iter().rfind(|&&stop| stop < now).unwrap_or(&stops[stops.len() - 1]),
    }
}
