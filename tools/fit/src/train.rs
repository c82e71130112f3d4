//! Backpropagation through a few frames at a time of long-lived streams.

use fastrand::Rng;
use upframe_vk::Preset;

use crate::clip::Clip;
use crate::error::Errors;
use crate::loss::Loss;
use crate::model::{Model, Target};
use crate::optimizer::Optimizer;
use crate::prune::prune;
use crate::record::Recipe;
use crate::scenes::{self, Kind};
use crate::score::{WARM_UP, bilinear_error};
use crate::stream::{Runner, Step, Stream};
use crate::weights::Weights;

const LEARNING_RATE: f32 = 0.007;
/// The frames that a gradient goes back through. With fewer, rejecting history always looks cheaper than waiting.
const UNROLLED: usize = 14;
/// The streams that make one step.
const BATCH: usize = 4;
/// A mean squared error of 30 dB, at which a clip's errors count as they are.
const TYPICAL_ERROR: f32 = 1e-3;
/// At 1 every clip's PSNR would count alike. At 0 the hardest clips would decide everything.
const EQUALIZING: f32 = 0.6;
/// The frames for which a still clip usually runs. The picture has settled a little before its end.
const STILL_RUN: usize = 56;
/// The part of the streams of still clips that run for this many frames, to show what builds up slowly.
const LONG_RUNS: (f32, usize) = (0.08, 224);
/// Enough that successive steps see unrelated clips.
const STREAMS: usize = 128;
/// A gradient is shortened to this many times the typical length.
const LONGEST_GRADIENT: f32 = 2.0;
/// The part of a fit in which networks shrink to their budgets.
const PRUNING: std::ops::Range<f32> = 0.15..0.6;
const STEPS_A_PRUNING: usize = 20;
/// The part of the streams that play a capture, if there are any.
const CAPTURE_SHARE: f32 = 0.2;

/// A clip to train on.
pub struct Source {
    clip: Clip,
    /// `None` for a capture.
    kind: Option<Kind>,
    bilinear_error: f32,
}

impl Source {
    pub fn from_seed(seed: u64) -> Self {
        Self::new(scenes::clip(seed), Some(Kind::of(seed)))
    }

    pub fn new(clip: Clip, kind: Option<Kind>) -> Self {
        Self { bilinear_error: bilinear_error(&clip), clip, kind }
    }

    /// The clips of a group are expected to gain about as much over bilinear scaling.
    fn group(&self) -> usize {
        self.kind.map_or(Kind::all().count(), |kind| kind as usize)
    }
}

/// Trains `weights` on the procedural clips and the captures in `sources`, and prunes them to their budgets.
/// The same arguments give the same result.
pub fn fit(model: &Model, weights: &mut Weights, sources: [&[Source]; 2], recipe: &Recipe) {
    let steps = recipe.steps;
    let mut runner = Runner::new(model);
    let mut optimizer = Optimizer::new(weights);
    let mut trainer = Trainer::new(model.preset, sources, recipe);
    for step in 0..steps {
        let done = (step + 1) as f32 / steps as f32;
        let warming = (30.0 * done + 0.05).min(1.0);
        let cooling = (1.25 * (1.0 - done)).min(1.0);
        let gradient = trainer.gradient(&mut runner, weights);
        optimizer.step(weights, gradient, LEARNING_RATE * warming * cooling);
        if (steps - 1 - step).is_multiple_of(STEPS_A_PRUNING) {
            // The cubic schedule of Zhu and Gupta 2017.
            prune(weights, &optimizer, ((PRUNING.end - done) / (PRUNING.end - PRUNING.start)).clamp(0.0, 1.0).powi(3));
        }
    }
    finish(weights, recipe.kernel_scale);
}

/// Rounds the weights to the four decimals that the shaders get, and scales the filter's kernel.
pub fn finish(weights: &mut Weights, kernel_scale: f32) {
    let rounded = |value: f32| (value * 1e4).round() / 1e4 + 0.0;
    for layer in &mut weights.layers {
        let width = layer.width();
        for (row, name) in layer.values.chunks_mut(width).zip(&layer.outputs) {
            let scale = if ["y.cross", "y.corners"].contains(&name.as_str()) { kernel_scale } else { 1.0 };
            row.iter_mut().for_each(|value| *value = rounded(rounded(*value) * scale));
        }
    }
}

struct Lesson<'a> {
    stream: Stream<'a>,
    source: &'a Source,
    length: usize,
}

struct Trainer<'a> {
    preset: Preset,
    sources: [&'a [Source]; 2],
    /// For each group, running sums of the squared error and of that of bilinear scaling.
    errors: Vec<[f32; 2]>,
    lessons: Vec<Option<Lesson<'a>>>,
    turn: usize,
    typical_norm: f32,
    random: Rng,
    loss: Loss,
}

impl<'a> Trainer<'a> {
    fn new(preset: Preset, sources: [&'a [Source]; 2], recipe: &Recipe) -> Self {
        let groups = Kind::all().count() + 1;
        Self {
            preset,
            sources,
            errors: vec![[2e-3, 4e-3]; groups],
            lessons: (0..STREAMS).map(|_| None).collect(),
            turn: 0,
            typical_norm: 0.0,
            random: Rng::with_seed(recipe.seed),
            loss: Loss { shimmer: recipe.shimmer, stray: recipe.stray },
        }
    }

    /// The loss's gradient over the next frames of a few streams.
    fn gradient(&mut self, runner: &mut Runner, weights: &Weights) -> Vec<Vec<f32>> {
        let mut total = weights.zeros();
        for _ in 0..BATCH {
            self.turn = (self.turn + 1) % STREAMS;
            let unfinished =
                self.lessons[self.turn].take().filter(|lesson| lesson.stream.last.age + UNROLLED <= lesson.length);
            let mut lesson = unfinished.unwrap_or_else(|| self.new_lesson());
            let gradient = self.learn(runner, weights, &mut lesson);
            let emphasis = lesson.source.kind.map_or(1.0, |kind| kind.emphasis(self.preset));
            self.lessons[self.turn] = Some(lesson);

            // A rare clip has a huge gradient, which would undo many steps.
            let norm = gradient.iter().flatten().map(|value| value * value).sum::<f32>().sqrt();
            if !norm.is_normal() {
                continue;
            }
            let limited = if self.typical_norm > 0.0 { norm.min(LONGEST_GRADIENT * self.typical_norm) } else { norm };
            self.typical_norm += (limited - self.typical_norm) * if self.typical_norm > 0.0 { 0.02 } else { 1.0 };
            for (sum, value) in total.iter_mut().flatten().zip(gradient.iter().flatten()) {
                *sum += value * emphasis * limited / norm;
            }
        }
        total
    }

    fn new_lesson(&mut self) -> Lesson<'a> {
        let [clips, captures] = self.sources;
        let pool = if !captures.is_empty() && self.random.f32() < CAPTURE_SHARE { captures } else { clips };
        let source = &pool[self.random.usize(..pool.len())];
        let frames = source.clip.frames.len();
        let (first, length) = if source.clip.still {
            let length = if self.random.f32() < LONG_RUNS.0 { LONG_RUNS.1 } else { STILL_RUN };
            (self.random.usize(..frames), length)
        } else {
            let first = if self.random.bool() { 0 } else { self.random.usize(..frames / 3) };
            (first, frames - first)
        };
        Lesson { stream: Stream::new(&source.clip, first), source, length }
    }

    fn learn(&mut self, runner: &mut Runner, weights: &Weights, lesson: &mut Lesson) -> Vec<Vec<f32>> {
        let earlier: Vec<Step> = (0..UNROLLED).map(|_| lesson.stream.advance(runner, weights)).collect();
        let steps: Vec<&Step> = earlier.iter().chain([&lesson.stream.last]).collect();
        let source = lesson.source;
        let errors: Vec<_> = steps.iter().map(|step| (step.age > 0).then(|| Errors::new(step, &source.clip))).collect();

        let [error_sum, bilinear_sum] = &mut self.errors[source.group()];
        for (_, errors) in steps.iter().zip(&errors).skip(1).filter(|(step, _)| step.age > WARM_UP) {
            *error_sum = 0.999 * *error_sum + errors.as_ref().map_or(0.0, Errors::mean_square).min(1.0);
            *bilinear_sum = 0.999 * *bilinear_sum + source.bilinear_error;
        }
        // The constant keeps a flat clip from counting without limit.
        let usual = source.bilinear_error * *error_sum / *bilinear_sum + 2e-5;
        let scale = (usual / TYPICAL_ERROR).powf(-EQUALIZING) / TYPICAL_ERROR;

        let at_outputs = self.loss.gradient(&steps, &errors, source.clip.still, scale);
        let mut sums = weights.zeros();
        let mut at_targets = lesson.stream.last.zeros();
        for (index, at_output) in at_outputs.into_iter().enumerate().skip(1).rev() {
            at_targets[Target::ToneMapped as usize] = at_output;
            at_targets = runner.backward(weights, [steps[index - 1], steps[index]], at_targets, &mut sums);
        }
        sums
    }
}
