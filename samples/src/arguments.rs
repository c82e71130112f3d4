//! Command-line values that the sample and the demo share.

use crate::renderer::{MAX_LIGHTS, Techniques};
use crate::scene::Scene;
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

/// Parses `COLUMNSxROWS` of rooms, which have four lights each.
fn grid(text: &str) -> Result<[u32; 2], String> {
    let most = MAX_LIGHTS as u32 / 4;
    let grid = size(text).ok().filter(|&[columns, rows]| columns.min(rows) >= 2 && columns * rows <= most);
    grid.ok_or(format!("expected COLUMNSxROWS, each at least 2, and at most {most} rooms in all"))
}

/// A built-in scene by name.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum SceneName {
    /// A town square, drawn one thing at a time
    Fair,
    /// Rooms with many lights and walls that break, drawn by the GPU-driven renderer
    Rooms,
}

/// Which built-in scene, and how it is drawn.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct SceneChoice {
    /// The built-in scene
    #[arg(long, default_value = "fair")]
    pub scene: SceneName,
    /// How many rooms
    #[arg(long, value_name = "CxR", default_value = "5x4", value_parser = grid)]
    pub rooms: [u32; 2],
    /// Only the rooms have these.
    #[command(flatten)]
    pub techniques: Techniques,
}

impl SceneChoice {
    /// Generates the scene.
    pub fn build(&self, seed: u64) -> Scene {
        match self.scene {
            SceneName::Fair => Scene::new(seed),
            SceneName::Rooms => Scene::rooms(seed, self.rooms),
        }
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
