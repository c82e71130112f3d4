//! The training loop: stochastic gradient descent on small patches, which are drawn more often the worse they are.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::features::block_features;
use super::loss::{Score, Target};
use super::mode::Mode;
use super::model::{Model, Scaling, Scalings, pixel_scaling};
use super::record::Recipe;
use super::run::Runner;
use crate::autodiff::Rect;
use crate::optimizer::Optimizer;
use crate::prune::prune;
use crate::weights::{DenseLayer, Weights};

const LEARNING_RATE: f32 = 0.005;
const PATCH: [usize; 2] = [32, 16];
/// The patches that make one step.
const BATCH: usize = 32;
/// Every patch's error is measured this many times in a fit.
const SURVEYS: usize = 6;
/// A mean squared error of 30 dB, at which a clip's errors count as they are.
const TYPICAL_ERROR: f32 = 1e-3;
/// At 1 every clip's PSNR would count alike. At 0 the hardest clips would decide everything.
const EQUALIZING: f32 = 0.8;
/// A clip counts as if it had at least this error, which is about that of rounding to 8 bits.
const LEAST_ERROR: f32 = 1e-5;
/// A patch that is judged by itself counts as if it had this fraction of its clip's error more.
const PATCH_FLOOR: f32 = 0.3;
/// The first weights are scaled by this, so that few hidden units start saturated.
const FIRST_SCALE: f32 = 0.5;
const LEAST_DEVIATION: f64 = 0.15;
/// The part of a fit in which the networks shrink to their budgets.
const PRUNING: std::ops::Range<f32> = 0.2..0.7;
const PRUNING_INTERVAL: usize = 20;

struct Patch {
    target: usize,
    rect: Rect,
    /// The weight of its clip's squared error.
    emphasis: f32,
    /// How often it is drawn, relative to the others, and the sum of that up to this patch.
    chance: f32,
    running_chance: f64,
}

/// Measures every patch, and gives it a chance that follows the size of its gradient.
fn survey(runner: &mut Runner, weights: &Weights, targets: &[Target]) -> Vec<Patch> {
    let mut patches = Vec::new();
    let mut running_chance = 0.0;
    for (index, target) in targets.iter().enumerate() {
        let grid = Rect { origin: [0; 2], size: [0, 1].map(|axis| target.example.truth.rect.size[axis] / PATCH[axis]) };
        let rects = grid.pixels().map(|[x, y]| Rect { origin: [x * PATCH[0], y * PATCH[1]], size: PATCH });
        let measure = |rect| (rect, target.errors(&runner.forward(weights, &target.example, rect).color)[0]);
        let errors: Vec<_> = rects.map(measure).collect();
        let mean = errors.iter().map(|(_, error)| error).sum::<f32>() / errors.len() as f32 + LEAST_ERROR;
        for (rect, error) in errors {
            let usual = if target.is_judged_by_patch { error + PATCH_FLOOR * mean + LEAST_ERROR } else { mean };
            let emphasis = (usual / TYPICAL_ERROR).powf(-EQUALIZING) / TYPICAL_ERROR;
            let chance = emphasis * mean * ((error / mean).powf(0.7) + 0.1);
            running_chance += f64::from(chance);
            patches.push(Patch { target: index, rect, emphasis, chance, running_chance });
        }
    }
    patches
}

/// The scaling that gives each of the block network's features a mean of 0 and a standard deviation of 1, by name.
/// Those that are constant in `targets` are left out.
fn block_scalings(targets: &[Target]) -> BTreeMap<String, Scaling> {
    let scaling = |(index, name): (usize, String)| {
        let texels = targets.iter().flat_map(|target| &target.example.features[index / 4].texels);
        let add = |[count, sum, squares]: [f64; 3], value: f64| [count + 1.0, sum + value, squares + value * value];
        let [count, sum, squares] = texels.map(|texel| f64::from(texel[index % 4])).fold([0.0; 3], add);
        let mean = sum / count;
        let deviation = (squares / count - mean * mean).sqrt();
        // A rare feature would otherwise be huge where it occurs.
        let factor = 1.0 / deviation.max(LEAST_DEVIATION);
        (deviation > 1e-3).then_some((name, [factor as f32, (-mean * factor) as f32]))
    };
    block_features().into_iter().enumerate().filter_map(scaling).collect()
}

/// Makes the weights take the features as the shaders give them, and rounds them to the shaders' four decimals.
fn finish(layer: &mut DenseLayer, scaling_of: Scalings) {
    let width = layer.width();
    for row in layer.values.chunks_mut(width) {
        for (column, input) in layer.inputs.iter().enumerate() {
            let [factor, offset] = input.strip_prefix("x.").and_then(scaling_of).unwrap_or([1.0, 0.0]);
            row[width - 1] += row[column] * offset;
            row[column] *= factor;
        }
    }
    layer.values.iter_mut().for_each(|value| *value = (*value * 1e4).round() / 1e4 + 0.0);
}

/// Trains the networks of `mode`, and prunes them to their budgets. The same arguments give the same result.
pub fn fit(mode: Mode, targets: &[Target], recipe: &Recipe) -> Vec<DenseLayer> {
    let block_scalings = block_scalings(targets);
    let scalings: [Scalings; 2] =
        [&|name| block_scalings.get(name).copied().filter(|_| mode.block_sees(name)), &|name| {
            mode.pixel_sees(name).then(|| pixel_scaling(name))
        }];
    let (model, mut weights) = Model::new(mode, recipe.seed, scalings);
    for layer in &mut weights.layers {
        let inputs = layer.inputs.len();
        layer.values.chunks_mut(inputs + 1).flat_map(|row| &mut row[..inputs]).for_each(|value| *value *= FIRST_SCALE);
    }
    let mut runner = Runner::new(&model);
    let mut optimizer = Optimizer::new(&weights);
    let mut random = Rng::with_seed(recipe.seed);
    let mut patches = Vec::new();
    for step in 0..recipe.steps {
        if step % recipe.steps.div_ceil(SURVEYS) == 0 {
            patches = survey(&mut runner, &weights, targets);
        }
        let total_chance = patches.last().map_or(0.0, |patch| patch.running_chance);
        let mut gradient = weights.zeros();
        for _ in 0..BATCH {
            let drawn = random.f64() * total_chance;
            let patch = &patches[patches.partition_point(|patch| patch.running_chance < drawn)];
            let target = &targets[patch.target];
            let generated = runner.forward(&weights, &target.example, patch.rect);
            let at_color =
                target.gradient(&generated.color, [patch.emphasis, recipe.stray].map(|it| it / patch.chance));
            runner.backward(&weights, &target.example, &generated, at_color, &mut gradient);
        }
        let done = (step + 1) as f32 / recipe.steps as f32;
        let warm_up = (30.0 * done + 0.05).min(1.0);
        let decay = (1.25 * (1.0 - done)).min(1.0);
        optimizer.step(&mut weights, gradient, LEARNING_RATE * warm_up * decay);
        if (recipe.steps - 1 - step).is_multiple_of(PRUNING_INTERVAL) {
            // The cubic schedule of Zhu and Gupta 2017.
            let slack = ((PRUNING.end - done) / (PRUNING.end - PRUNING.start)).clamp(0.0, 1.0).powi(3);
            prune(&mut weights, &optimizer, slack);
        }
    }
    for layer in &mut weights.layers {
        finish(layer, scalings[usize::from(layer.network == "pixel")]);
    }
    weights.layers
}

/// The mean squared error and the fraction of strays of each whole target.
pub fn errors(model: &Model, weights: &Weights, targets: &[Target]) -> Vec<[f32; 2]> {
    let mut runner = Runner::new(model);
    let whole =
        |target: &Target| target.errors(&runner.forward(weights, &target.example, target.example.truth.rect).color);
    targets.iter().map(whole).collect()
}

/// The mean of the scores of the `errors`.
pub fn mean_score(errors: &[[f32; 2]]) -> Score {
    let mean = |of: fn(&[f32; 2]) -> f32| errors.iter().map(of).sum::<f32>() / errors.len() as f32;
    Score { psnr: mean(|[error, _]| -10.0 * (error + LEAST_ERROR).log10()), strays: mean(|[_, strays]| 1e4 * strays) }
}
