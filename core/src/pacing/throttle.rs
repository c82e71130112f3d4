//! Holds back a game that is faster than its display, before it reads its input rather than after it has rendered.

/// Spaces the starts of frames.
#[derive(Default)]
#[doc(hidden)]
pub struct Throttle {
    started: Option<f64>,
}

impl Throttle {
    /// When the next frame may start, given the latest [`Plan::period`](super::Plan::period).
    pub fn due(&self, now: f64, period: f64) -> f64 {
        self.started.map_or(now, |started| now.max(started + period))
    }

    /// Notes the [`Self::due`] time of a frame that has started. A late wake-up thus does not slow the game.
    pub fn started(&mut self, due: f64) {
        self.started = Some(due);
    }
}
