//! The `upframe-fit` program. `tools/fit/run` records its data and calls it.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use upframe_fit::clip::Clip;
use upframe_fit::model::{Design, Model};
use upframe_fit::score::score;
use upframe_fit::train::{Schedule, Source, fit};
use upframe_fit::{hlsl, synthetic};
use upframe_vk::Preset;

const PRESETS: [Preset; 3] = [Preset::Quality, Preset::Balanced, Preset::Performance];

/// Fits the upscaler's weights to captures with ground truth, and writes them as HLSL.
#[derive(Parser)]
struct Arguments {
    /// The captures to fit to. Each is drawn equally often; name one twice to double that.
    #[arg(required = true)]
    captures: Vec<PathBuf>,
    /// A capture that is scored but not fitted to. May be repeated.
    #[arg(long)]
    held_back: Vec<PathBuf>,
    /// The folder for PRESET.hlsli.
    #[arg(long)]
    out: PathBuf,
    /// Fit only this preset. May be repeated.
    #[arg(long, value_parser = PRESETS.map(|preset| Design::of(preset).name))]
    preset: Vec<String>,
    /// Optimizer steps for each preset.
    #[arg(long, default_value_t = 12000)]
    steps: usize,
    /// Go on from the weights in the output folder.
    #[arg(long)]
    resume: bool,
}

fn fit_preset(arguments: &Arguments, design: Design, sources: &[Source], held_back: &[Clip]) -> Result<(), String> {
    let file = arguments.out.join(design.name).with_extension("hlsli");
    let at_file = |error: &dyn ToString| format!("{}: {}", file.display(), error.to_string());
    let (model, mut weights) = Model::new(design);
    if arguments.resume {
        let text = fs::read_to_string(&file).map_err(|error| at_file(&error))?;
        hlsl::read(&text, &mut weights).map_err(|error| at_file(&error))?;
    }
    fit(&model, &mut weights, sources, Schedule::new(arguments.steps, arguments.resume));
    fs::write(&file, hlsl::write(&weights)).map_err(|error| at_file(&error))?;
    for clip in held_back {
        let score = score(&model, &weights, clip);
        println!("{} on {}: PSNR {:.2}, temporal {:.2}", design.name, clip.name, score.psnr, score.temporal);
    }
    Ok(())
}

fn load(paths: &[impl AsRef<Path>]) -> upframe_cli::Result<Vec<Clip>> {
    paths.iter().map(|path| Clip::load(path.as_ref())).collect()
}

fn run(arguments: &Arguments) -> Result<(), Box<dyn Error>> {
    fs::create_dir_all(&arguments.out).map_err(|error| format!("{}: {error}", arguments.out.display()))?;
    let mut distinct = arguments.captures.clone();
    distinct.sort();
    distinct.dedup();
    let share = |path| arguments.captures.iter().filter(|named| *named == path).count() as f32;
    let clips = load(&distinct)?.into_iter().zip(&distinct);
    let mut sources: Vec<_> = clips.map(|(clip, path)| Source { clip, share: share(path), synthetic: false }).collect();
    sources.extend(synthetic::sources(arguments.captures.len() as f32));
    let held_back = load(&arguments.held_back)?;

    let wanted =
        |design: &Design| arguments.preset.is_empty() || arguments.preset.iter().any(|name| name == design.name);
    let (sources, held_back) = (&sources, &held_back);
    std::thread::scope(|scope| {
        let start = |design| scope.spawn(move || fit_preset(arguments, design, sources, held_back));
        let threads: Vec<_> = PRESETS.map(Design::of).into_iter().filter(wanted).map(start).collect();
        threads.into_iter().try_for_each(|thread| thread.join().map_err(|_| "a fit panicked")?)
    })?;
    Ok(())
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
