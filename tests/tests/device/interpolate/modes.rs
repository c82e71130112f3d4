//! The generator's modes, and one way to make and to judge a frame in any of them.

use super::scenes::cross_fade;
use super::*;

#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub preset: GenerationPreset,
    pub color_only: bool,
    pub extrapolation: bool,
}

pub const QUALITY: Mode = Mode { preset: GenerationPreset::Quality, color_only: false, extrapolation: false };
pub const PERFORMANCE: Mode = Mode { preset: GenerationPreset::Performance, ..QUALITY };
pub const COLOR_ONLY: Mode = Mode { color_only: true, ..QUALITY };
pub const AHEAD: Mode = Mode { extrapolation: true, ..QUALITY };
pub const COLOR_ONLY_AHEAD: Mode = Mode { color_only: true, ..AHEAD };

impl Mode {
    pub fn apply(self, desc: &mut FrameGeneratorDesc) {
        (desc.preset, desc.color_only, desc.extrapolation) = (self.preset, self.color_only, self.extrapolation);
    }

    /// The `time` of a frame that is halfway between two rendered ones.
    pub const fn halfway(self) -> f32 {
        if self.extrapolation { 1.5 } else { 0.5 }
    }

    /// Runs `test` with a generator in this mode.
    pub fn test(self, test: impl FnOnce(&mut Run)) {
        println!("{self:?}");
        Run::test(|desc| self.apply(desc), test);
    }
}

/// A generated frame, with all that it is judged by.
pub struct Outcome {
    pub generated: Picture,
    pub truth: Picture,
    /// The rendered frames that it was made from.
    pub sources: [Picture; 2],
    time: f32,
}

impl Outcome {
    /// The PSNR of a part of the frame.
    pub fn score(&self, rect: [u32; 4]) -> f64 {
        stored_psnr(&self.generated.crop(rect), &self.truth.crop(rect))
    }

    /// By how many dB a part of the frame beats both a copy of a rendered frame and a cross-fade.
    pub fn gain(&self, rect: [u32; 4]) -> f64 {
        let [previous, current] = &self.sources;
        let plain = [0.0, 0.5, self.time, 1.0].map(|time| cross_fade(previous, current, time));
        let scores = plain.map(|picture| stored_psnr(&picture.crop(rect), &self.truth.crop(rect)));
        self.score(rect) - scores.into_iter().fold(f64::MIN, f64::max)
    }
}

impl Run {
    /// Plays the frames 1 and 2 of a scene, and generates one at `time`, which shows the moment 1 + `time`.
    pub fn outcome_at(&mut self, scene: Scene, time: f32) -> Outcome {
        let mut pair = self.pair(scene);
        // A gap in the numbers keeps one scene from being the history of the next.
        self.index += 10;
        pair.iter_mut().for_each(|rendered| rendered.geometry.index += u64::from(self.index));
        if !self.desc.color_only {
            pair.iter().for_each(|rendered| self.prepare(rendered));
        }
        let generated = self.generate(&pair, time, None);
        let truth = finished(scene, 1.0 + time, self.display_size);
        Outcome { generated, truth, sources: pair.map(|rendered| rendered.color), time }
    }

    /// The scene at the moment 1.5, or with extrapolation at 2.5.
    pub fn outcome(&mut self, scene: Scene) -> Outcome {
        self.outcome_at(scene, if self.desc.extrapolation { 1.5 } else { 0.5 })
    }
}
