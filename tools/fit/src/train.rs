//! Backpropagation through a few frames at a time of long-lived streams.

use fastrand::Rng;

use crate::autodiff::{Image, Rect};
use crate::clip::Clip;
use crate::model::Model;
use crate::optimizer::Optimizer;
use crate::prune::prune;
use crate::score::WARM_UP;
use crate::stream::{Runner, Step, Stream, Variation, shared_pixels};
use crate::weights::Weights;

const SIDE: usize = 36;
const STREAMS: usize = 96;
const STREAMS_A_STEP: usize = 4;
const UNROLLED_FRAMES: usize = 6;
/// A gradient is shortened to this many times the typical length.
const LONGEST_GRADIENT: f32 = 4.0;
// What errors count for, against an error in a frame with history.
const EARLY_ERROR: f32 = 0.25;
const CHANGE_OF_ERROR: f32 = 0.25;
const SHIMMER: f32 = 3.0;
/// The mean error of a block of pixels, as ghosts and trails have: in a capture, and in a synthetic clip.
const BLOTCH: [f32; 2] = [0.3, 12.0];
const BLOCK: usize = 4;
/// The frames after which a still clip should have settled.
const SETTLING: usize = 32;
/// The part of a fit in which networks shrink to their budgets.
const PRUNING: std::ops::Range<f32> = 0.15..0.6;
const STEPS_A_PRUNING: usize = 20;

#[derive(Clone, Copy)]
pub struct Schedule {
    pub steps: usize,
    pub rate: f32,
}

impl Schedule {
    /// Weights that are `resumed` are already good, and move more slowly.
    pub fn new(steps: usize, resumed: bool) -> Self {
        Self { steps, rate: if resumed { 0.002 } else { 0.005 } }
    }
}

/// Fits `weights` and prunes them to their budgets. The same arguments give the same result on the same processor.
pub fn fit(model: &Model, weights: &mut Weights, sources: &[Source], schedule: Schedule) {
    let (mut runner, mut optimizer, mut trainer) =
        (Runner::new(model), Optimizer::new(weights), Trainer::new(sources, model.design.synthetic_share));
    for step in 0..schedule.steps {
        let done = (step + 1) as f32 / schedule.steps as f32;
        let (warming, cooling) = ((30.0 * done + 0.05).min(1.0), (1.25 * (1.0 - done)).min(1.0));
        let gradient = trainer.gradient(&mut runner, weights);
        optimizer.step(weights, gradient, schedule.rate * warming * cooling);
        if (schedule.steps - 1 - step).is_multiple_of(STEPS_A_PRUNING) {
            // The cubic schedule of Zhu and Gupta 2017.
            prune(weights, &optimizer, ((PRUNING.end - done) / (PRUNING.end - PRUNING.start)).clamp(0.0, 1.0).powi(3));
        }
    }
}

/// A clip, and how often to draw from it.
pub struct Source {
    pub clip: Clip,
    pub share: f32,
    /// Its share is then scaled by the design's.
    pub synthetic: bool,
}

struct Lesson<'a> {
    stream: Stream<'a>,
    source: usize,
    length: usize,
    /// Undoes the preference for detailed crops.
    importance: f32,
}

struct Trainer<'a> {
    sources: &'a [Source],
    shares: Vec<f32>,
    /// Each source's running squared error. Dividing by it makes the loss a mean of PSNRs.
    errors: Vec<[f32; 2]>,
    details: Vec<f32>,
    lessons: Vec<Option<Lesson<'a>>>,
    turn: usize,
    typical_norm: f32,
    random: Rng,
}

impl<'a> Trainer<'a> {
    fn new(sources: &'a [Source], synthetic_share: f32) -> Self {
        let shares =
            sources.iter().map(|source| source.share * if source.synthetic { synthetic_share } else { 1.0 }).collect();
        let mut random = Rng::with_seed(1);
        let mean_detail =
            |source: &Source| (0..200).map(|_| random_crop(&source.clip, &mut random).2).sum::<f32>() / 200.0;
        let details = sources.iter().map(mean_detail).collect();
        let lessons = (0..STREAMS).map(|_| None).collect();
        Self {
            sources,
            shares,
            errors: vec![[1e-3, 1.0]; sources.len()],
            details,
            lessons,
            turn: 0,
            typical_norm: 0.0,
            random,
        }
    }

    /// The loss's gradient over the next frames of a few streams.
    fn gradient(&mut self, runner: &mut Runner, weights: &Weights) -> Vec<Vec<f32>> {
        let mut total = weights.zeros();
        for _ in 0..STREAMS_A_STEP {
            self.turn = (self.turn + 1) % STREAMS;
            let unfinished = self.lessons[self.turn].take().filter(|lesson| lesson.stream.last.age < lesson.length);
            let mut lesson = unfinished.unwrap_or_else(|| self.new_lesson());
            let gradient = self.learn(runner, weights, &mut lesson);
            self.lessons[self.turn] = Some(lesson);

            // A rare crop has a huge gradient, which would undo many steps.
            let norm = gradient.iter().flatten().map(|value| value * value).sum::<f32>().sqrt();
            if !norm.is_normal() {
                continue;
            }
            let limited = if self.typical_norm > 0.0 { norm.min(LONGEST_GRADIENT * self.typical_norm) } else { norm };
            self.typical_norm += (limited - self.typical_norm) * if self.typical_norm > 0.0 { 0.02 } else { 1.0 };
            for (sum, value) in total.iter_mut().flatten().zip(gradient.iter().flatten()) {
                *sum += value * limited / norm;
            }
        }
        total
    }

    fn new_lesson(&mut self) -> Lesson<'a> {
        let random = &mut self.random;
        let mut left = random.f32() * self.shares.iter().sum::<f32>();
        let drawn = self.shares.iter().position(|share| {
            left -= share;
            left < 0.0
        });
        let source = drawn.unwrap_or(0);
        let clip = &self.sources[source].clip;
        // Flat crops teach little, so they are drawn less often and count for more.
        let (first, rect, chance) = loop {
            let (first, rect, detail) = random_crop(clip, random);
            let chance = (0.1 + 0.4 * detail / self.details[source]).min(1.0);
            if random.f32() < chance {
                break (first, rect, chance);
            }
        };
        let mut channels = [0, 1, 2];
        random.shuffle(&mut channels);
        let variation = Variation { channels, gain: (random.f32() * 1.6 - 1.0).exp2(), masked: random.f32() < 0.75 };
        let length =
            if clip.still { random.usize(48..128) } else { random.usize(24..64).min(clip.frames.len() - first) };
        Lesson { stream: Stream::new(clip, first, rect, variation), source, length, importance: 0.5 / chance }
    }

    fn learn(&mut self, runner: &mut Runner, weights: &Weights, lesson: &mut Lesson) -> Vec<Vec<f32>> {
        let earlier: Vec<Step> = (0..UNROLLED_FRAMES).map(|_| lesson.stream.advance(runner, weights)).collect();
        let steps: Vec<&Step> = earlier.iter().chain([&lesson.stream.last]).collect();
        let [error_sum, error_count] = &mut self.errors[lesson.source];
        for step in steps[1..].iter().filter(|step| step.age > WARM_UP) {
            let squares: f32 = step.error.texels.iter().flat_map(|texel| &texel[..3]).map(|error| error * error).sum();
            *error_sum = 0.999 * *error_sum + lesson.importance * squares / (3 * step.error.texels.len()) as f32;
            *error_count = 0.999 * *error_count + lesson.importance;
        }
        let typical = (*error_sum / *error_count).max(2e-5);
        let scale = lesson.importance / typical / (SIDE * SIDE) as f32;
        let Source { ref clip, synthetic, .. } = self.sources[lesson.source];

        let mut at_errors: Vec<Image> = steps.iter().map(|step| Image::new(step.error.rect)).collect();
        for index in 1..steps.len() {
            let (before, step) = (steps[index - 1], steps[index]);
            let scale = scale * if synthetic || step.age > WARM_UP { 1.0 } else { EARLY_ERROR };
            for (gradient, error) in at_errors[index].texels.iter_mut().zip(&step.error.texels) {
                *gradient = error.map(|error| scale * error);
            }
            add_block_means(&mut at_errors[index], &step.error, step.age, scale * BLOTCH[usize::from(synthetic)]);
            let steadiness = scale * if clip.still && step.age > SETTLING { SHIMMER } else { CHANGE_OF_ERROR };
            for (earlier, later) in shared_pixels(before, step) {
                for channel in 0..3 {
                    let change =
                        steadiness * (step.error.texels[later][channel] - before.error.texels[earlier][channel]);
                    at_errors[index].texels[later][channel] += change;
                    at_errors[index - 1].texels[earlier][channel] -= change;
                }
            }
        }
        let mut sums = weights.zeros();
        let mut at_memory = lesson.stream.last.memory.each_ref().map(|image| Image::new(image.rect));
        for (index, at_error) in at_errors.into_iter().enumerate().skip(1).rev() {
            at_memory = runner.backward(weights, [steps[index - 1], steps[index]], at_memory, at_error, &mut sums);
        }
        sums
    }
}

/// Adds to each scored pixel of `sum` the mean of `error` over its block, times `scale`. `phase` shifts the blocks.
fn add_block_means(sum: &mut Image, error: &Image, phase: usize, scale: f32) {
    let columns = error.rect.size[0] / BLOCK + 2;
    let block = |[x, y]: [usize; 2]| {
        let [x, y] = [x - error.rect.origin[0] + phase % BLOCK, y - error.rect.origin[1] + phase / BLOCK % BLOCK];
        y / BLOCK * columns + x / BLOCK
    };
    let mut totals = vec![[0.0; 3]; columns * (error.rect.size[1] / BLOCK + 2)];
    for (pixel, texel) in error.rect.pixels().zip(&error.texels) {
        totals[block(pixel)].iter_mut().zip(texel).for_each(|(total, error)| *total += error);
    }
    for ((pixel, texel), sum) in error.rect.pixels().zip(&error.texels).zip(&mut sum.texels) {
        let scale = scale * texel[3] / (BLOCK * BLOCK) as f32;
        sum.iter_mut().zip(totals[block(pixel)]).for_each(|(sum, total)| *sum += scale * total);
    }
}

/// A first frame and a crop, with the root mean square of the truth's differences there.
fn random_crop(clip: &Clip, random: &mut Rng) -> (usize, Rect, f32) {
    let first = random.usize(..clip.frames.len() * 2 / 3 + 1).min(clip.frames.len() - 1);
    let size = clip.display_size().map(|side| side.min(SIDE));
    let origin = [0, 1].map(|axis| random.usize(..=clip.display_size()[axis] - size[axis]));
    let truth = clip.frames[first].truth.window(Rect { origin, size });
    let greens: Vec<f32> = truth.texels.iter().map(|texel| crate::model::for_display(texel[1])).collect();
    let squares: f32 =
        greens.chunks(size[0]).flat_map(|row| row.windows(2)).map(|pair| (pair[0] - pair[1]).powi(2)).sum();
    (first, truth.rect, (squares / greens.len() as f32).sqrt() + 1e-4)
}

#[cfg(test)]
mod tests {
    use upframe_vk::Preset;

    use super::*;
    use crate::model::Design;
    use crate::{score::score, synthetic};

    #[test]
    fn a_short_fit_raises_the_score_and_prunes_to_the_budget() {
        let design = Design::of(Preset::Performance);
        let sources = [Source { clip: synthetic::clip(3), share: 1.0, synthetic: true }];
        let (model, mut weights) = Model::new(design);
        let before = score(&model, &weights, &sources[0].clip).psnr;
        fit(&model, &mut weights, &sources, Schedule::new(150, false));
        let after = score(&model, &weights, &sources[0].clip).psnr;
        assert!(after > before + 1.0, "from {before} to {after} dB");
        let rows = weights.layers.iter().flat_map(|layer| layer.rows());
        let alive = rows.flat_map(|row| &row[..row.len() - 1]).filter(|weight| **weight != 0.0).count();
        assert_eq!(alive, design.resolve.weights);
    }
}
