//! `upframe-sample`: renders a built-in scene, to compare it with its ground truth or to record captures.

mod checkerboard;
mod compare;
mod effects;
mod half_rate;
mod record;
mod shading;
mod table;

use clap::{Args, Parser};
use indicatif::{ProgressBar, ProgressFinish, ProgressIterator};
use std::process::ExitCode;
use upframe_cli::gpu::{Gpu, GpuOptions};
use upframe_samples::Result;
use upframe_samples::arguments::{SceneChoice, number, size};
use upframe_samples::renderer::{Renderer, View, ask_for_features};

/// Renders Upframe's built-in scenes.
#[derive(Parser)]
#[command(version)]
enum Command {
    /// Upscale the scene, print its scores and write bilinear, Upframe and truth side by side
    Compare(compare::Options),
    /// Record captures with their ground truth
    Record(record::Options),
    /// Record a capture for frame generation, with its ground truth
    HalfRate(half_rate::Options),
    /// Print the shading that adaptive and uniform rates save, and their PSNR against full rate
    Shading(shading::Options),
    /// Shade half the pixels, and print the PSNR of checkerboard rendering against shading all
    Checkerboard(checkerboard::Options),
    /// Print the whole frame's time and quality in the rooms, with each effect
    Table(table::Options),
}

/// What to render.
#[derive(Args)]
struct Shot {
    /// The display size
    #[arg(long, value_name = "WxH", default_value = "768x432", value_parser = size)]
    size: [u32; 2],
    /// How many frames
    #[arg(long, default_value_t = 32, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: u32,
    #[command(flatten)]
    scene: SceneChoice,
    /// Chooses the camera path, the layout and the sun
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How fast everything moves; 0 is a still scene
    #[arg(long, default_value_t = 1.0, value_parser = number(0.0..=100.0))]
    speed: f32,
    /// Multiplies all light
    #[arg(long, default_value_t = 1.0, value_parser = number(0.001..=100.0))]
    brightness: f32,
    /// A device's index or part of its name
    #[arg(long)]
    device: Option<String>,
    /// Run under the validation layer; any message fails the run
    #[arg(long)]
    validate: bool,
}

impl Shot {
    /// Runs `work` with a renderer, then closes the device.
    fn render(&self, work: impl FnOnce(&mut Renderer) -> Result<()>) -> Result<()> {
        let options = GpuOptions { device: self.device.clone(), validate: self.validate, ..Default::default() };
        let gpu = Gpu::new(&ask_for_features(options))?;
        work(&mut Renderer::with_techniques(&gpu, self.scene.build(self.seed), self.scene.techniques)?)?;
        Ok(gpu.finish()?)
    }

    /// Each frame's index and view, with a progress bar.
    fn views(&self) -> impl Iterator<Item = (u32, View)> {
        let view =
            |index| (index, View { brightness: self.brightness, ..View::of_frame(index, self.speed, self.size) });
        (0..self.frames)
            .map(view)
            .progress_with(ProgressBar::new(self.frames.into()).with_finish(ProgressFinish::AndClear))
    }
}

/// A score that a picture may be too small to have.
fn score(score: Option<f64>, digits: usize) -> String {
    score.map_or("-".into(), |score| format!("{score:.digits$}"))
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Compare(options) => options.shot.render(|renderer| compare::run(renderer, &options)),
        Command::Record(options) => options.shot.render(|renderer| record::run(renderer, &options)),
        Command::HalfRate(options) => options.shot.render(|renderer| half_rate::run(renderer, &options)),
        Command::Shading(options) => options.shot.render(|renderer| shading::run(renderer, &options)),
        Command::Checkerboard(options) => options.shot.render(|renderer| checkerboard::run(renderer, &options)),
        Command::Table(options) => options.shot.render(|renderer| table::run(renderer, &options)),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
