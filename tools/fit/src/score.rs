//! Scores weights on fixed crops of a clip. It guides a fit; published figures come from the real shaders.

use crate::autodiff::Rect;
use crate::clip::Clip;
use crate::model::Model;
use crate::stream::{Runner, Stream, Variation, shared_pixels};
use crate::weights::Weights;

/// Frames left out at the start.
pub const WARM_UP: usize = 10;
/// The last frames of a still clip, in which any change is shimmer.
const SETTLED: usize = 16;
const SIDE: usize = 88;
const GRID: [usize; 2] = [3, 2];

pub struct Score {
    pub psnr: f32,
    /// The PSNR of the error's change from frame to frame; in a still clip, of its last frames.
    pub temporal: f32,
}

pub fn score(model: &Model, weights: &Weights, clip: &Clip) -> Score {
    let runner = &mut Runner::new(model);
    let (mut errors, mut changes) = (Mean::default(), Mean::default());
    let screen = clip.display_size();
    let size = screen.map(|side| side.min(SIDE));
    let grid = if size == screen { [1; 2] } else { GRID };
    let steady_from = if clip.still { clip.frames.len().saturating_sub(SETTLED) } else { WARM_UP };
    for cell in (Rect { origin: [0; 2], size: grid }).pixels() {
        let origin = [0, 1].map(|axis| (screen[axis] - size[axis]) * (cell[axis] + 1) / (grid[axis] + 1));
        let mut stream = Stream::new(clip, 0, Rect { origin, size }, Variation::NONE);
        for frame in 0..clip.frames.len() {
            let (before, step) = (stream.advance(runner, weights), &stream.last);
            if frame >= WARM_UP {
                step.error.texels.iter().filter(|texel| texel[3] > 0.0).for_each(|texel| errors.add(texel, &[0.0; 4]));
            }
            if frame >= steady_from {
                shared_pixels(&before, step)
                    .for_each(|(a, b)| changes.add(&before.error.texels[a], &step.error.texels[b]));
            }
        }
    }
    Score { psnr: errors.decibels(), temporal: changes.decibels() }
}

#[derive(Default)]
struct Mean {
    squares: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, a: &[f32; 4], b: &[f32; 4]) {
        self.squares += f64::from((0..3).map(|channel| (a[channel] - b[channel]).powi(2)).sum::<f32>());
        self.count += 3.0;
    }

    fn decibels(&self) -> f32 {
        (-10.0 * (self.squares / self.count).log10()) as f32
    }
}
