//! The pacing loop's steps for a frame whose generated pictures are predicted, and so follow the rendered one.

use super::pacing_loop::{NextFrame, Presenter, SLOTS, Showing, free_slot};

impl<P: Presenter> Showing<'_, P> {
    /// Presents the rendered picture, and then each predicted one that is not in the way. Returns when the frame was
    /// ready.
    pub(super) fn show_and_predict(&mut self, to: &mut P) -> Result<f64, P::End> {
        // On the game's queue the rendered picture goes right behind its frame, before the game can submit another.
        let behind_game = self.pacer.path.shares_game_queue();
        let ready = if behind_game { self.pacer.expected(&self.submission) } else { self.wait_until_ready(to)? };
        let (rendered, advice) = self.pacer.plan_rendered(&self.submission, ready, to.now());
        self.schedule.push(rendered);
        to.publish(|status| status.advice = advice);
        to.sleep_until(if behind_game { 0.0 } else { rendered.compose_at }, false, self.pacer)?;
        let cost = to.compose(&self.frame, rendered.picture, !behind_game)?;
        if !behind_game {
            self.pacer.composed(cost);
            to.sleep_until(self.pacer.present_at(&rendered), false, self.pacer)?;
        }
        self.present_next(to)?;
        if !behind_game {
            self.pacer.replan(&self.submission, &mut self.schedule, ready, self.present_times[0]);
        }
        to.predict(&self.frame)?;

        if self.pacer.predicts_ahead(&self.submission) {
            self.predict_ahead(to, ready)?;
        } else {
            self.predict_on_time(to, behind_game)?;
        }
        let dropped = u64::from(self.submission.pictures) - self.schedule.len() as u64;
        to.publish(|status| status.statistics.totals.dropped += dropped);
        self.wait_until_ready(to)
    }

    /// Composes and presents the predicted pictures of a frame that is `expected` to be ready, in front of the next.
    fn predict_ahead(&mut self, to: &mut P, expected: f64) -> Result<(), P::End> {
        let in_front = to.watch_next_frame(0.0, false, self.pacer)? == NextFrame::Awaited;
        let next = self.pacer.next_expected(expected, None, to.now());
        for picture in 1..self.submission.pictures {
            let planned = self.pacer.plan_predicted(&self.submission, picture, &self.schedule[0]);
            if !in_front || !self.pacer.can_time_predictions() || self.pacer.is_in_the_way(&planned, next) {
                break;
            }
            self.pacer.commit(&planned);
            self.schedule.push(planned);
        }
        self.present_ahead(to)?;
        self.settle_schedule(to)?;
        to.wait_for_predictions(&self.frame)
    }

    /// Waits until a frame whose rendered picture was presented ahead is ready, and plans its pictures by that time.
    pub(super) fn settle_schedule(&mut self, to: &mut P) -> Result<(), P::End> {
        if self.ready.is_none() {
            let ready = self.wait_until_ready(to)?;
            self.pacer.replan(&self.submission, &mut self.schedule, ready, self.present_times[0]);
        }
        Ok(())
    }

    /// Composes and presents each predicted picture when it is due, until the next frame is upon them.
    fn predict_on_time(&mut self, to: &mut P, behind_game: bool) -> Result<(), P::End> {
        let serial = self.submission.serial;
        if behind_game {
            free_slot(to, serial + 1).map(|admitted| to.admit(admitted))?;
            self.settle_schedule(to)?;
        }
        let ready = self.wait_until_ready(to)?;
        // Prediction is the last to read the previous frame, whose slot the frame after the next will use.
        to.wait_for_predictions(&self.frame)?;
        if !behind_game {
            free_slot(to, serial + SLOTS - 1).map(|admitted| to.admit(admitted))?;
        }
        let pictures = if self.pacer.can_time_predictions() { self.submission.pictures } else { 1 };
        for picture in 1..pictures {
            let compose_at = self.pacer.plan_predicted(&self.submission, picture, &self.schedule[0]).compose_at;
            let submitted = match to.watch_next_frame(compose_at, !behind_game, self.pacer)? {
                NextFrame::Awaited => None,
                NextFrame::Submitted(time) if !behind_game => Some(time),
                // On the game's queue the picture would be composed behind the next frame, and in front of its present.
                NextFrame::Submitted(_) | NextFrame::Ready => break,
            };
            // The display may have told meanwhile that the picture before came late.
            let planned = self.pacer.plan_predicted(&self.submission, picture, &self.schedule[0]);
            if self.pacer.is_in_the_way(&planned, self.pacer.next_expected(ready, submitted, to.now())) {
                break;
            }
            if !self.pacer.is_overdue(&planned, to.now()) {
                self.pacer.commit(&planned);
                self.schedule.push(planned);
                self.present_when_due(to)?;
            }
        }
        Ok(())
    }
}
