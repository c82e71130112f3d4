//! The schedule of a frame whose generated pictures are predicted.
//!
//! The rendered picture appears as soon as it can. The predicted ones follow it as their
//! [forecast](super::forecast::Forecast) says, as long as they are not in the way of the next rendered one.

use super::advice::Advice;
use super::fifo::MARGIN;
use super::forecast::Spacing;
use super::pacer::{CLOSEST, DRAIN, Pacer, PlannedPresent, Submission};

/// The fraction of a refresh that a throttled game's rendered picture waits for its vblank. With the margin it stays
/// below the mean wait of a game that is not throttled, and leaves room for both early and late frames.
const RESERVE: f64 = 0.4;
/// Where the vblanks are unknown, a picture may overlap the next frame's refresh by this fraction. Otherwise a game
/// that fills every refresh would lose every other prediction to rounding. The throttle then removes the overlap.
const OVERLAP: f64 = 0.05;
/// A GPU that takes this fraction of a picture's share of the frame time is too close to the limit to rely on.
const BUSY: f64 = 0.8;
/// If this many pictures have not revealed the compositor's delay, none will.
const UNREPORTED: u64 = 16;
/// After this many pictures, the measure of that delay has forgotten those before them, at any factor.
const LAG_LASTS: u64 = 48;

impl Pacer {
    /// How the predicted pictures of frames with so many `pictures` will be spaced.
    pub(super) fn spacing(&self, pictures: u32) -> Spacing {
        let frame_time = self.frame_times.typical();
        let Some(period) = self.vsync_period() else { return Spacing::Free };
        // By the time of the last picture the game's queue would be busy with the next frame.
        let is_busy = self.gpu_times.median() > BUSY * frame_time / f64::from(pictures);
        let untimed = self.path.shares_game_queue() && self.path.queues_pictures() && !self.path.display_timing;
        if untimed && (is_busy || self.display_spaces(pictures)) {
            return Spacing::Consecutive(frame_time / period);
        }
        self.vblank_period().map_or(Spacing::Free, |period| Spacing::Vblanks(frame_time / period))
    }

    /// Whether to present a frame's predicted pictures before it is ready, and so in front of the game's next frame.
    pub(super) fn predicts_ahead(&self, frame: &Submission) -> bool {
        let consecutive = frame.forecast.is_some_and(|forecast| matches!(forecast.spacing, Spacing::Consecutive(_)));
        self.path.shares_game_queue() && self.path.queues_pictures() && (self.path.display_timing || consecutive)
    }

    /// Whether, in spite of vsync, a picture can take the place of one that is waiting for its vblank.
    pub(super) fn replaces_pictures(&self) -> bool {
        self.path.emulated || self.path.drops_late_pictures() && !self.display.latches_unfinished()
    }

    /// When a rendered picture could appear, not counting the compositor's delay. A compositor that takes it
    /// unfinished counts that delay from the present, and not from when it is `ready`.
    fn earliest(&self, ready: f64, presented: f64) -> f64 {
        let saved = if self.display.latches_unfinished() { self.display.lag() } else { 0.0 };
        (ready + self.composition_time() - saved).max(presented + self.display.unknown_lag())
    }

    /// Plans the rendered picture of a frame that is, or is expected to be, `ready`.
    pub(super) fn plan_rendered(&mut self, frame: &Submission, ready: f64, now: f64) -> (PlannedPresent, Advice) {
        let not_before = self.lone_not_before(now);
        self.give_way();
        self.least_gap = CLOSEST * self.usual_gap(frame);
        self.before_rendered = self.display.latest;
        let ideal = self.earliest(ready.max(now), now);
        let mut planned = PlannedPresent { not_before, precise: false, ..self.plan(frame, frame.pictures, ideal) };
        if !self.path.emulated {
            // The display itself keeps the picture until its vblank.
            (planned.compose_at, planned.due) = (now, now);
        }
        self.commit(&planned);
        let reserve = |period| if self.display.lead(ideal).is_some() { MARGIN + RESERVE * period } else { 0.0 };
        let interval =
            |period| f64::from(frame.pictures) * period + DRAIN * (planned.shown_at - ideal - reserve(period));
        (planned, self.advice(frame, self.vsync_period().map(interval)))
    }

    /// The times of a predicted picture. It counts only once it is [committed](Self::commit).
    pub(super) fn plan_predicted(&self, frame: &Submission, picture: u32, rendered: &PlannedPresent) -> PlannedPresent {
        let fraction = frame.forecast.unwrap_or_default().fraction(picture);
        let mut delay = fraction * self.frame_times.typical();
        if let Some(period) = self.vblank_period() {
            delay = (delay / period).round() * period;
        }
        // This keeps the vblank that it is meant for from counting as missed.
        let lead = self.display.lead(rendered.shown_at).filter(|_| self.path.fifo);
        self.plan(frame, picture, rendered.shown_at + delay - lead.map_or(0.0, |_| 2.0 * MARGIN))
    }

    /// The times of the next picture, if it should appear at `ideal` or as soon after as the display allows.
    fn plan(&self, frame: &Submission, picture: u32, ideal: f64) -> PlannedPresent {
        let lag = self.display.lag();
        let lead = self.display.lead(ideal).filter(|_| self.path.fifo);
        let shown_at = if self.path.fifo { self.display.place(ideal + lag, 0.0) - lag } else { ideal };
        let due = shown_at - lead.unwrap_or(0.0);
        PlannedPresent {
            picture,
            number: self.display.count + 1,
            not_before: Some(due + lag),
            generated: picture < frame.pictures,
            compose_at: due - self.composition_time() - MARGIN,
            due,
            precise: lead.is_none(),
            shown_at,
        }
    }

    /// Takes a place in the display's queue for a picture that will be presented.
    pub(super) fn commit(&mut self, planned: &PlannedPresent) {
        self.display.count = planned.number;
        self.display.latest = Some(planned.shown_at + self.display.lag()).filter(|_| self.path.fifo);
        self.latest_is_predicted = planned.generated;
    }

    /// Plans a frame's pictures again, now that it is known when it was `ready`, and when the first of them, which is
    /// the rendered one, was `presented`.
    pub(super) fn replan(&mut self, frame: &Submission, schedule: &mut [PlannedPresent], ready: f64, presented: f64) {
        let [rendered, predicted @ ..] = schedule else { return };
        (self.display.count, self.display.latest) = (rendered.number - 1, self.before_rendered);
        // The compositor's delay is measured from the end of composition, and so comes out short for interpolated
        // pictures that were composed in good time. To be too early here would cost the rendered picture.
        let is_short = self.latest_interpolated.is_some_and(|number| rendered.number < number + LAG_LASTS);
        let doubt =
            if is_short && self.path.drops_late_pictures() && !self.path.shares_game_queue() { MARGIN } else { 0.0 };
        rendered.shown_at = self.plan(frame, rendered.picture, self.earliest(ready, presented) + doubt).shown_at;
        self.commit(rendered);
        for planned in predicted {
            *planned = self.plan_predicted(frame, planned.picture, rendered);
            self.commit(planned);
        }
    }

    /// Whether a predicted picture can be timed so that it does not replace the rendered one before it. That takes the
    /// compositor's delay, which the first reports tell.
    pub(super) fn can_time_predictions(&self) -> bool {
        !self.path.drops_late_pictures() || self.display.knows_lag() || self.display.count > UNREPORTED
    }

    /// When the frame after one that was `ready` should be. `submitted` is when the game submitted it, if it has.
    pub(super) fn next_expected(&self, ready: f64, submitted: Option<f64>, now: f64) -> f64 {
        let by_gpu = ready.max(submitted.unwrap_or(now)) + self.gpu_times.median();
        if submitted.is_some() { by_gpu } else { by_gpu.max(ready + self.frame_times.typical()) }
    }

    /// Whether a predicted picture would delay a frame that is expected to be ready at `next`.
    pub(super) fn is_in_the_way(&self, planned: &PlannedPresent, next: f64) -> bool {
        let next = self.earliest(next, next - self.gpu_times.median());
        match self.vsync_period().filter(|_| !self.replaces_pictures()) {
            // The next frame need only take this picture's place, but to be replaced at once is no use either.
            None => next < planned.shown_at + if self.path.fifo { 0.0 } else { self.least_gap },
            Some(_) if self.display.lead(next).is_some() => next - self.frame_times.most_early() < planned.shown_at,
            Some(period) => next < planned.shown_at + (1.0 - OVERLAP) * period,
        }
    }

    /// Whether a predicted picture that is composed `now` would appear too late for the time that it shows.
    pub(super) fn is_overdue(&self, planned: &PlannedPresent, now: f64) -> bool {
        now + self.composition_time() > planned.shown_at + if planned.precise { self.least_gap } else { 0.0 }
    }
}
