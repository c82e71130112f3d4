//! A mode's trained weights with where they came from, as `tools/fit/weights/generation/MODE.json` holds them.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use upframe_capture::Result;

use super::loss::Score;
use super::mode::Mode;
use super::model::Model;
use crate::hlsl;
use crate::record::{self, read_json, write_json};
use crate::weights::{DenseLayer, Weights};

/// The seeds of the clips, which all modes share.
pub const HELD_OUT_CLIPS: Range<u64> = 0..60;
pub const TRAINING_CLIPS: Range<u64> = 60..760;

/// All that decides the result of training, besides the code and the Vulkan driver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    /// Chooses the first weights and the order of the patches.
    pub seed: u64,
    pub steps: usize,
    /// How much strays count in the loss, against the squared error.
    pub stray: f32,
    /// The seeds of the procedural clips that are trained on.
    pub training_clips: Range<u64>,
    /// The seeds of the clips that are only scored.
    pub held_out_clips: Range<u64>,
}

impl Recipe {
    /// The recipe of a mode's shipped weights.
    pub fn shipped(mode: Mode) -> Self {
        let (seed, steps, stray) = match mode {
            Mode::Quality => (1, 16000, 2.0),
            Mode::ColorOnly => (1, 8000, 1.5),
            // Smaller networks stop improving sooner.
            Mode::Performance | Mode::Extrapolation => (1, 5000, 4.0),
            Mode::ColorOnlyExtrapolation => (1, 4000, 4.0),
        };
        Self { seed, steps, stray, training_clips: TRAINING_CLIPS, held_out_clips: HELD_OUT_CLIPS }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Record {
    pub recipe: Recipe,
    /// The mean over the recipe's held-out clips.
    pub held_out_score: Score,
    pub layers: Vec<DenseLayer>,
}

/// The folder of the shipped records.
pub fn shipped_folder() -> PathBuf {
    record::shipped_folder().join("generation")
}

/// The HLSL that is generated from a mode's shipped record.
pub fn shader_file(mode: Mode) -> PathBuf {
    record::shader_folder().join("../../interpolate/weights").join(mode.name()).with_extension("hlsli")
}

fn file(folder: &Path, mode: Mode) -> PathBuf {
    folder.join(mode.name()).with_extension("json")
}

impl Record {
    pub fn read(folder: &Path, mode: Mode) -> Result<Self> {
        read_json(&file(folder, mode))
    }

    pub fn write(&self, folder: &Path, mode: Mode) -> Result<()> {
        write_json(&file(folder, mode), &self.recipe, &self.held_out_score, &self.layers)
    }

    /// The mode's model with these weights. Fails if they were trained for another model.
    pub fn model(&self, mode: Mode) -> Result<(Model, Weights)> {
        let (model, mut weights) = {
            let inputs = |network| self.layers.iter().find(|layer| layer.network == network).map(|layer| &layer.inputs);
            let unscaled = |network, name: &str| inputs(network)?.contains(&format!("x.{name}")).then_some([1.0, 0.0]);
            Model::new(mode, self.recipe.seed, [&|name| unscaled("block", name), &|name| unscaled("pixel", name)])
        };
        weights.replace(mode.name(), &self.layers)?;
        Ok((model, weights))
    }

    /// The contents of [`shader_file`].
    pub fn hlsl(&self, mode: Mode) -> String {
        let name = mode.name();
        let origin =
            format!("Generated from tools/fit/weights/generation/{name}.json. See interpolate/networks.hlsli.");
        let functions = hlsl::functions(&format!("{name}_"), &self.layers);
        hlsl::include_file(&format!("interpolate_weights_{name}_hlsli"), &origin, &functions)
    }
}
