//! Command-line values that the sample and the demo share.

use std::ops::RangeInclusive;
use upframe_vk::Preset;

/// The truth is drawn twice as large, and 16384 is the largest image on most devices.
const MAX_SIDE: u32 = 8192;

/// Parses `WIDTHxHEIGHT`.
pub fn size(text: &str) -> Result<[u32; 2], String> {
    let side = |text: &str| text.parse().ok().filter(|side| (1..=MAX_SIDE).contains(side));
    let sides = text.split_once(['x', 'X']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    sides.ok_or(format!("expected WIDTHxHEIGHT, each 1 to {MAX_SIDE}"))
}

/// Parses a number within `range`.
pub fn number(range: RangeInclusive<f32>) -> impl Clone + Fn(&str) -> Result<f32, String> {
    move |text| {
        let value = text.parse().ok().filter(|value| range.contains(value));
        value.ok_or(format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

/// A [`Preset`] by name.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
#[allow(missing_docs)]
pub enum PresetName {
    Quality,
    Balanced,
    Performance,
}

impl From<PresetName> for Preset {
    fn from(name: PresetName) -> Self {
        match name {
            PresetName::Quality => Self::Quality,
            PresetName::Balanced => Self::Balanced,
            PresetName::Performance => Self::Performance,
        }
    }
}
