//! `upframe-fit generation`.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use upframe_capture::{Outputs, Result};

use super::loss::{Score, Target};
use super::mode::Mode;
use super::probe::Probe;
use super::record::{HELD_OUT_CLIPS, Recipe, Record, TRAINING_CLIPS, shader_file, shipped_folder};
use super::scenes::{self, Clip, SIZE};
use super::train::{errors, fit, mean_score};
use crate::parallel::{for_each_seed, in_parallel};

/// The examples of one mode take 4 GB, so no more modes than this train at once.
const MODES_AT_ONCE: usize = 2;

#[derive(Subcommand)]
pub enum Command {
    /// Trains weights on procedural clips, and scores them on held-out clips.
    Train {
        #[command(flatten)]
        selection: Selection,
        /// Optimizer steps [default: as shipped].
        #[arg(long, value_parser = clap::value_parser!(u32).range(100..))]
        steps: Option<u32>,
        /// Chooses the first weights and the order of the patches [default: as shipped].
        #[arg(long)]
        seed: Option<u64>,
    },
    /// Scores weights on the held-out clips.
    Score(Selection),
    /// Writes shaders-hlsl/interpolate/weights/ from the weights.
    Generate(Selection),
}

#[derive(Args)]
pub struct Selection {
    /// The folder of MODE.json.
    #[arg(long, default_value_os_t = shipped_folder())]
    weights: PathBuf,
    /// Only this mode. May be repeated.
    #[arg(long)]
    mode: Vec<Mode>,
}

impl Selection {
    fn modes(&self) -> Vec<Mode> {
        Mode::all().filter(|mode| self.mode.is_empty() || self.mode.contains(mode)).collect()
    }
}

/// What the shaders of `mode` make of each clip.
pub fn targets(mode: Mode, clips: &[Clip]) -> Result<Vec<Target>> {
    let mut probe = Probe::new(mode, SIZE)?;
    let target = |clip: &Clip| {
        let truth = if mode.extrapolates() { &clip.ahead } else { &clip.between };
        let mut target = Target::new(probe.example([&clip.previous, &clip.current], truth)?);
        target.is_judged_by_patch = clip.is_flat;
        Ok(target)
    };
    clips.iter().map(target).collect()
}

/// Prints and returns the mean score on held-out `clips`.
fn score(record: &Record, mode: Mode, clips: &[Clip]) -> Result<Score> {
    let (model, weights) = record.model(mode)?;
    let score = mean_score(&errors(&model, &weights, &targets(mode, clips)?));
    println!("{:24} held out: PSNR {:.2}, strays {:.0}", mode.name(), score.psnr, score.strays);
    Ok(score)
}

fn train(selection: &Selection, steps: Option<u32>, seed: Option<u64>) -> Result<()> {
    Outputs::make_folder(&selection.weights)?;
    let clips = for_each_seed(TRAINING_CLIPS, scenes::clip);
    let held_out = for_each_seed(HELD_OUT_CLIPS, scenes::clip);
    let train_mode = |&mode: &Mode| {
        let shipped = Recipe::shipped(mode);
        let steps = steps.map_or(shipped.steps, |steps| steps as usize);
        let recipe = Recipe { seed: seed.unwrap_or(shipped.seed), steps, ..shipped };
        let layers = fit(mode, &targets(mode, &clips)?, &recipe);
        let mut record = Record { recipe, held_out_score: Score::default(), layers };
        record.held_out_score = score(&record, mode, &held_out)?;
        record.write(&selection.weights, mode)
    };
    selection.modes().chunks(MODES_AT_ONCE).flat_map(|modes| in_parallel(modes.iter(), train_mode)).collect()
}

fn score_again(selection: &Selection, mode: Mode) -> Result<()> {
    let record = Record::read(&selection.weights, mode)?;
    score(&record, mode, &for_each_seed(record.recipe.held_out_clips.clone(), scenes::clip)).map(drop)
}

fn generate(selection: &Selection, mode: Mode) -> Result<()> {
    Outputs::default().write(&shader_file(mode), Record::read(&selection.weights, mode)?.hlsl(mode).as_bytes())
}

impl Command {
    pub fn run(&self) -> Result<()> {
        match self {
            Self::Train { selection, steps, seed } => train(selection, *steps, *seed),
            Self::Score(selection) => selection.modes().into_iter().try_for_each(|mode| score_again(selection, mode)),
            Self::Generate(selection) => selection.modes().into_iter().try_for_each(|mode| generate(selection, mode)),
        }
    }
}
