//! How the pacer steers the game's thread.

use super::forecast::Spacing;
use super::settings::StandDown;

/// What the pacer last advised. The game reads it without waiting, so it is up to two frames old.
#[derive(Clone, Copy, Debug, Default)]
pub struct Advice {
    /// The least time from the start of one frame to the next at which no queue builds up.
    pub frame_interval: f64,
    /// The highest factor that the game and the display allow, and what sets that limit.
    pub limit: Option<(u32, StandDown)>,
    /// How predicted pictures will be spaced.
    pub spacing: Spacing,
}

impl Advice {
    /// The factor to use, and the reason if it is less than `wanted`.
    pub fn factor(&self, wanted: u32) -> (u32, Option<StandDown>) {
        self.limit.filter(|(limit, _)| *limit < wanted).map_or((wanted, None), |(limit, reason)| (limit, Some(reason)))
    }

    /// When the next frame may start. This limits a game that is faster than its display before it reads input, where a
    /// full FIFO queue would delay the finished frame and so add latency.
    ///
    /// It counts from when the latest frame was due, not from its real start, so late wake-ups do not slow the game.
    pub fn throttle(&self, now: f64, latest_due: Option<f64>) -> f64 {
        latest_due.map_or(now, |latest| now.max(latest + self.frame_interval))
    }
}
