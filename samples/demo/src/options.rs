//! The command line.

use crate::panel::Shown;
use crate::settings::Settings;
use std::path::PathBuf;
use upframe_samples::arguments::{SceneChoice, number, size};

/// Shows Upframe's effects in a window.
///
/// Drag to look, WASD to fly, Q and E down and up, Shift for speed, R back to the camera's path. Click the panel or
/// use the arrow keys; Tab hides it. Escape quits.
#[derive(clap::Parser)]
#[command(name = "upframe-demo", version, args_override_self = true)]
pub struct Options {
    /// A .gltf or .glb file to show in place of the built-in scene
    #[arg(conflicts_with_all = ["scene", "rooms"])]
    pub model: Option<PathBuf>,
    /// The window's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    pub size: [u32; 2],
    /// End after this many rendered frames, each a sixtieth of a second of the scene
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub frames: Option<u64>,
    /// Write the run's figures to this JSON file at its end
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// How much of the panel to show
    #[arg(long, default_value = "open")]
    pub panel: Shown,
    /// Which built-in scene.
    #[command(flatten)]
    pub scene: SceneChoice,
    /// Chooses the built-in scene's camera path, layout and sun
    #[arg(long, default_value_t = 0, conflicts_with = "model")]
    pub seed: u64,
    /// The display's refresh rate, where the system does not tell it
    #[arg(long, value_name = "HZ", value_parser = number(1.0..=1000.0))]
    pub refresh: Option<f32>,
    /// Generate frames on a compute-only queue, which the device must have
    #[arg(long)]
    pub async_compute: bool,
    /// Apply adaptive shading in software even where the device has a shading-rate attachment
    #[arg(long)]
    pub software_shading: bool,
    /// A device's index or part of its name
    #[arg(long)]
    pub device: Option<String>,
    /// Run under the validation layer; any message fails the run
    #[arg(long)]
    pub validate: bool,
    #[command(flatten)]
    pub(crate) settings: Settings,
}
