//! The `upframe-fit` program. `docs/training.md` describes it.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser};
use upframe_capture::{Outputs, Result};
use upframe_fit::clip::Clip;
use upframe_fit::model::{Model, PRESETS, preset_name};
use upframe_fit::parallel::{for_each_seed, in_parallel};
use upframe_fit::record::{Record, TrainingRecipe, shader_folder, shipped_folder};
use upframe_fit::scenes::{self, Kind};
use upframe_fit::score::{Score, mean_score, score};
use upframe_fit::train::{TrainingClip, fit};
use upframe_fit::{generation, hlsl, spatial};
use upframe_vk::Preset;

/// Trains the neural networks of upscaling and frame generation, and fits the spatial upscaler's gains.
#[derive(Parser)]
enum Command {
    /// Trains weights on procedural clips, and scores them on held-out clips.
    Train(Training),
    /// Scores weights on captures with ground truth, or else on each kind of held-out clip.
    Score {
        #[command(flatten)]
        selection: Selection,
        captures: Vec<PathBuf>,
    },
    /// Writes shaders-hlsl/upscale/weights/ from the weights.
    Generate(Selection),
    /// The same three commands for the networks of frame generation. They need a Vulkan device.
    #[command(subcommand)]
    Generation(generation::Command),
    /// Fits the spatial upscaler's gains, and prints them as shaders-hlsl/spatial/gains.hlsli holds them.
    Spatial {
        /// Pairs of anti-aliased pictures: an input, then the same view at the display size.
        pictures: Vec<PathBuf>,
    },
}

#[derive(Args)]
struct Selection {
    /// The folder of PRESET.json.
    #[arg(long, default_value_os_t = shipped_folder())]
    weights: PathBuf,
    /// Only this preset. May be repeated.
    #[arg(long, value_parser = PRESETS.map(preset_name))]
    preset: Vec<String>,
}

#[derive(Args)]
struct Training {
    #[command(flatten)]
    selection: Selection,
    /// Optimizer steps [default: as shipped].
    #[arg(long, value_parser = clap::value_parser!(u32).range(100..))]
    steps: Option<u32>,
    /// Chooses the first weights and the order of the clips [default: as shipped].
    #[arg(long)]
    seed: Option<u64>,
    /// Captures with ground truth to train on too. Together they get a fifth of the steps.
    captures: Vec<PathBuf>,
}

impl Selection {
    fn presets(&self) -> impl Iterator<Item = Preset> {
        let named = |preset: Preset| self.preset.iter().any(|name| name == preset_name(preset));
        PRESETS.into_iter().filter(move |preset| self.preset.is_empty() || named(*preset))
    }
}

impl Training {
    fn recipe(&self, preset: Preset) -> TrainingRecipe {
        let shipped = TrainingRecipe::shipped(preset);
        TrainingRecipe {
            seed: self.seed.unwrap_or(shipped.seed),
            steps: self.steps.map_or(shipped.steps, |steps| steps as usize),
            captures: self.captures.clone(),
            ..shipped
        }
    }
}

fn report(preset: Preset, subject: &str, score: Score) {
    let Score { psnr, temporal_psnr, strays } = score;
    println!("{:11} {subject:14} PSNR {psnr:.2}, temporal {temporal_psnr:.2}, strays {strays:.0}", preset_name(preset));
}

fn train(training: &Training) -> Result<()> {
    let folder = &training.selection.weights;
    Outputs::make_folder(folder)?;
    let captures = training.captures.iter().map(|path| Clip::load(path).map(|clip| TrainingClip::new(clip, None)));
    let captures = captures.collect::<Result<Vec<_>>>()?;
    // The presets share their data.
    let data = training.recipe(Preset::Quality);
    let clips = for_each_seed(data.training_clips, TrainingClip::from_seed);
    let held_out = for_each_seed(data.held_out_clips, scenes::clip);
    let results = in_parallel(training.selection.presets(), |preset| {
        let recipe = training.recipe(preset);
        let (model, mut weights) = Model::new(preset, recipe.seed);
        fit(&model, &mut weights, [&clips, &captures], &recipe);
        let held_out_score = mean_score(&model, &weights, &held_out);
        report(preset, "held out", held_out_score);
        Record { recipe, held_out_score, layers: weights.layers }.write(folder, preset)
    });
    results.into_iter().collect()
}

fn score_captures(selection: &Selection, captures: &[PathBuf]) -> Result<()> {
    for path in captures {
        let clip = Clip::load(path)?;
        for preset in selection.presets() {
            let (model, weights) = Record::read(&selection.weights, preset)?.model(preset)?;
            report(preset, &clip.name, score(&model, &weights, &clip));
        }
    }
    Ok(())
}

fn score_held_out(selection: &Selection) -> Result<()> {
    for preset in selection.presets() {
        let record = Record::read(&selection.weights, preset)?;
        let (model, weights) = record.model(preset)?;
        let clips = for_each_seed(record.recipe.held_out_clips, |seed| (Kind::of(seed), scenes::clip(seed)));
        for kind in Kind::all() {
            let of_kind = clips.iter().filter(|(other, _)| *other == kind).map(|(_, clip)| clip);
            report(preset, &format!("{kind:?}"), mean_score(&model, &weights, of_kind));
        }
        report(preset, "held out", mean_score(&model, &weights, clips.iter().map(|(_, clip)| clip)));
    }
    Ok(())
}

fn generate(selection: &Selection) -> Result<()> {
    for preset in selection.presets() {
        let (_, weights) = Record::read(&selection.weights, preset)?.model(preset)?;
        let file = shader_folder().join(preset_name(preset)).with_extension("hlsli");
        Outputs::default().write(&file, hlsl::write(preset_name(preset), &weights.layers).as_bytes())?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Train(training) => train(&training),
        Command::Score { selection, captures } if captures.is_empty() => score_held_out(&selection),
        Command::Score { selection, captures } => score_captures(&selection, &captures),
        Command::Generate(selection) => generate(&selection),
        Command::Generation(command) => command.run(),
        Command::Spatial { pictures } => spatial::fit(&pictures).map(|hlsl| print!("{hlsl}")),
    };
    result.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
