//! A preset's trained weights with where they came from, as `tools/fit/weights/PRESET.json` holds them.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use upframe_capture::{Error, Outputs, Result};
use upframe_vk::Preset;

use crate::model::{Model, for_preset, preset_name};
use crate::scenes::Kind;
use crate::score::Score;
use crate::weights::{DenseLayer, Weights};

/// All that decides the result of training, besides the code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TrainingRecipe {
    /// Chooses the first weights and the order of the clips.
    pub seed: u64,
    pub steps: usize,
    /// How much shimmer counts in the loss, against the squared error, in a still clip that should have settled.
    pub shimmer: f32,
    /// How much strays count in the loss. A stray is a colour that the truth has nowhere nearby. At 30 dB, 100
    /// pulls as hard as an error of 0.1 does.
    pub stray: f32,
    /// What the filter's weights of the neighbours are multiplied by after training. More gives fewer strays and less
    /// noise, and less gives a sharper picture.
    pub kernel_scale: f32,
    /// The seeds of the procedural clips that are trained on.
    pub training_clips: Range<u64>,
    /// The seeds of the clips that are only scored.
    pub held_out_clips: Range<u64>,
    /// Captures that were trained on too. The shipped weights have none.
    pub captures: Vec<PathBuf>,
}

impl TrainingRecipe {
    /// The recipe of a preset's shipped weights.
    pub fn shipped(preset: Preset) -> Self {
        let held_out = 5 * Kind::CYCLE;
        Self {
            seed: 1,
            // Smaller networks stop improving sooner.
            steps: for_preset(preset, [11000, 7000, 5000]),
            shimmer: 7.0,
            stray: for_preset(preset, [170.0, 130.0, 130.0]),
            kernel_scale: for_preset(preset, [0.9, 1.4, 1.0]),
            training_clips: held_out..held_out + 40 * Kind::CYCLE,
            held_out_clips: 0..held_out,
            captures: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Record {
    pub recipe: TrainingRecipe,
    /// The mean over the recipe's held-out clips.
    pub held_out_score: Score,
    pub layers: Vec<DenseLayer>,
}

/// The folder of the shipped records.
pub fn shipped_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("weights")
}

/// The folder of the HLSL that is generated from the shipped records.
pub fn shader_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shaders-hlsl/upscale/weights")
}

fn file(folder: &Path, preset: Preset) -> PathBuf {
    folder.join(preset_name(preset)).with_extension("json")
}

/// Reads a record of the upscaler or of frame generation.
pub(crate) fn read_json<T: DeserializeOwned>(file: &Path) -> Result<T> {
    let text = fs::read_to_string(file).map_err(|error| Error::file(file, error))?;
    serde_json::from_str(&text).map_err(|error| Error::file(file, error))
}

/// Writes a record with one line a layer.
pub(crate) fn write_json(
    file: &Path,
    recipe: &impl Serialize,
    score: &impl Serialize,
    layers: &[DenseLayer],
) -> Result<()> {
    fn json(value: &impl Serialize) -> Result<String> {
        serde_json::to_string(value).map_err(Error::new)
    }
    let recipe = json(recipe)?;
    let score = json(score)?;
    let layers = layers.iter().map(json).collect::<Result<Vec<_>>>()?.join(",\n    ");
    let text = format!(
        "{{\n  \"recipe\": {recipe},\n  \"held_out_score\": {score},\n  \"layers\": [\n    {layers}\n  ]\n}}\n"
    );
    Outputs::default().write(file, text.as_bytes())
}

impl Record {
    pub fn read(folder: &Path, preset: Preset) -> Result<Self> {
        read_json(&file(folder, preset))
    }

    pub fn write(&self, folder: &Path, preset: Preset) -> Result<()> {
        write_json(&file(folder, preset), &self.recipe, &self.held_out_score, &self.layers)
    }

    /// The preset's model with these weights. Fails if they were trained for another model.
    pub fn model(&self, preset: Preset) -> Result<(Model, Weights)> {
        let (model, mut weights) = Model::new(preset, self.recipe.seed);
        weights.replace(preset_name(preset), &self.layers)?;
        Ok((model, weights))
    }
}
