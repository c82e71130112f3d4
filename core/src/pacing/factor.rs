//! How many pictures each frame gets.

use super::StandDown;

/// A factor is taken up once a frame lasts this part of its pictures' refreshes, and left below `LEAVE`. In between,
/// the game is slowed to what the display shows.
const ENTER: f64 = 0.95;
const LEAVE: f64 = 0.85;
/// Generation costs time of its own, so a slow game must be this much faster than the minimum before it resumes.
const RESUME: f64 = 1.15;
/// For how many frames in a row more generation must be possible before it resumes.
const PATIENCE: u32 = 20;

/// Stands generation down at once, and up again with reluctance.
pub(super) struct Governor {
    /// The highest factor that the game and the display allow.
    limit: u32,
    reason: StandDown,
    better_frames: u32,
}

impl Default for Governor {
    fn default() -> Self {
        Self { limit: super::MAX_SHOWN_FACTOR, reason: StandDown::DisplayFull, better_frames: 0 }
    }
}

impl Governor {
    /// `frame_time` is what the game would take if nothing held it back, and `refresh` the display's period.
    pub fn update(&mut self, frame_time: f64, refresh: Option<f64>, min_frame_rate: f64, wanted: u32) {
        let fitting = |part: f64| refresh.map_or(f64::MAX, |period| frame_time / (period * part));
        let [entering, staying] = [ENTER, LEAVE].map(|part| (fitting(part) as u32).clamp(1, super::MAX_SHOWN_FACTOR));
        let was_slow = (self.limit, self.reason) == (1, StandDown::SlowGame);
        let (limit, reason) = if frame_time * min_frame_rate * if was_slow { RESUME } else { 1.0 } > 1.0 {
            (1, StandDown::SlowGame)
        } else {
            // Only a factor that is in use has earned the lower threshold.
            (self.limit.min(wanted).clamp(entering, staying), StandDown::DisplayFull)
        };
        self.better_frames = if limit > self.limit { self.better_frames + 1 } else { 0 };
        if limit <= self.limit || self.better_frames >= PATIENCE {
            *self = Self { limit, reason, better_frames: 0 };
        }
    }

    pub fn factor(&self, wanted: u32) -> (u32, Option<StandDown>) {
        (wanted.min(self.limit), (self.limit < wanted).then_some(self.reason))
    }
}
