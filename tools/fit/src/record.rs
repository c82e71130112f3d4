//! A preset's trained weights with where they came from, as `tools/fit/weights/PRESET.json` holds them.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use upframe_vk::Preset;

use crate::model::{Model, preset_name};
use crate::scenes::Kind;
use crate::score::Score;
use crate::weights::{Layer, Weights};

/// All that decides the result of training, besides the code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Recipe {
    /// Chooses the first weights and the order of the clips.
    pub seed: u64,
    pub steps: usize,
    /// How much shimmer in a still clip counts in the loss, against the squared error.
    pub shimmer: f32,
    /// How much strays count in the loss.
    pub stray: f32,
    /// What the filter's weights of the neighbours are multiplied by after training. More gives fewer strays and less
    /// noise, and less gives a sharper picture.
    pub kernel_scale: f32,
    /// The seeds of the procedural clips that are trained on.
    pub training_clips: Range<u64>,
    /// The seeds of the clips that are only scored.
    pub held_back_clips: Range<u64>,
    /// Captures that were trained on too. The shipped weights have none.
    pub captures: Vec<PathBuf>,
}

impl Recipe {
    /// What the shipped weights of a preset are made by.
    pub fn shipped(preset: Preset) -> Self {
        let held_back = 5 * Kind::CYCLE;
        // Smaller networks stop improving sooner.
        let (steps, stray, kernel_scale) = match preset {
            Preset::Quality => (11000, 170.0, 0.9),
            Preset::Balanced => (7000, 130.0, 1.4),
            _ => (5000, 130.0, 1.0),
        };
        Self {
            seed: 1,
            steps,
            shimmer: 7.0,
            stray,
            kernel_scale,
            training_clips: held_back..held_back + 40 * Kind::CYCLE,
            held_back_clips: 0..held_back,
            captures: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Record {
    pub recipe: Recipe,
    /// The mean over the recipe's held-back clips.
    pub held_back_score: Score,
    pub layers: Vec<Layer>,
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

impl Record {
    pub fn read(folder: &Path, preset: Preset) -> Result<Self, String> {
        let file = file(folder, preset);
        let text = fs::read_to_string(&file).map_err(|error| format!("{}: {error}", file.display()))?;
        serde_json::from_str(&text).map_err(|error| format!("{}: {error}", file.display()))
    }

    /// Writes JSON with one line a layer.
    pub fn write(&self, folder: &Path, preset: Preset) -> Result<(), String> {
        fn json(value: &impl Serialize) -> Result<String, String> {
            serde_json::to_string(value).map_err(|error| error.to_string())
        }
        let (recipe, score) = (json(&self.recipe)?, json(&self.held_back_score)?);
        let layers = self.layers.iter().map(json).collect::<Result<Vec<_>, _>>()?.join(",\n    ");
        let text = format!(
            "{{\n  \"recipe\": {recipe},\n  \"held_back_score\": {score},\n  \"layers\": [\n    {layers}\n  ]\n}}\n"
        );
        let file = file(folder, preset);
        fs::write(&file, text).map_err(|error| format!("{}: {error}", file.display()))
    }

    /// The preset's model with these weights. Fails if they were trained for another model.
    pub fn model(&self, preset: Preset) -> Result<(Model, Weights), String> {
        let (model, mut weights) = Model::new(preset, self.recipe.seed);
        let shape = |layer: &Layer| (Layer { values: Vec::new(), ..layer.clone() }, layer.values.len());
        let differs = |index: &usize| weights.layers.get(*index).map(shape) != self.layers.get(*index).map(shape);
        if let Some(index) = (0..self.layers.len().max(weights.layers.len())).find(differs) {
            let name = preset_name(preset);
            return Err(format!("layer {index} of the {name} weights does not fit the model: train them again"));
        }
        weights.layers.clone_from(&self.layers);
        Ok((model, weights))
    }
}
