//! The pacing thread's loop. The swapchain, the simulation and the loom tests all run it, each as a [`Presenter`].

use super::advice::Advice;
use super::pacer::{Pacer, PlannedPresent, Submission};
use super::path::PresentPath;
use super::statistics::Collector;
use std::ops::Range;

/// The sets of images that frames use in turn: one is being shown, one is being rendered and one is being recorded.
pub const SLOTS: u64 = 3;
/// How many frames the game may begin before the loop has seen any. With one more it would queue up latency.
pub const ADMITTED_AT_FIRST: u64 = SLOTS - 1;

/// What the loop publishes for the game's thread.
#[derive(Default)]
pub struct Status {
    /// What has been shown.
    pub statistics: Collector,
    /// How the game should go on.
    pub advice: Advice,
    /// The latest time that a present has named. The window remembers it, so the loop of the next swapchain must too.
    latest_not_before: Option<f64>,
}

/// How far the frame after the one that is being shown has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NextFrame {
    /// The game has not submitted it.
    Awaited,
    /// The game submitted it at this time.
    Submitted(f64),
    /// The GPU has finished it.
    Ready,
}

/// The clock, the GPU, the display and the game's thread, as the loop sees them.
pub trait Presenter {
    /// What it takes to compose a frame's pictures.
    type Frame;
    /// Why the loop ends: a failure, or a request to stop.
    type End;

    /// The time now.
    fn now(&self) -> f64;
    /// Waits until the game has submitted another frame.
    fn next_frame(&mut self) -> Result<(Submission, Self::Frame), Self::End>;
    /// Tells the pacer what the display has reported since the last call.
    fn read_feedback(&mut self, pacer: &mut Pacer) -> Result<(), Self::End>;
    /// Whether the GPU has rendered the frame and interpolated any pictures before it.
    fn is_ready(&mut self, frame: &Self::Frame) -> Result<bool, Self::End>;
    /// Waits until that is so. Returns whether that took any waiting.
    fn wait_until_ready(&mut self, frame: &Self::Frame) -> Result<bool, Self::End>;
    /// Submits what must precede the composition of the frame's predicted pictures, and must not precede that of the
    /// rendered one. It is called once for each frame with a forecast.
    fn predict(&mut self, frame: &Self::Frame) -> Result<(), Self::End>;
    /// Waits until the GPU has predicted the frame's pictures.
    fn wait_for_predictions(&mut self, frame: &Self::Frame) -> Result<(), Self::End>;
    /// Sleeps until `time`, but no longer than until the next frame is submitted or, if `until_ready`, is ready.
    fn watch_next_frame(&mut self, time: f64, until_ready: bool, pacer: &mut Pacer) -> Result<NextFrame, Self::End>;
    /// Sleeps until `time`, and wakes on the dot if `precise`. It may tell the pacer of vblanks that it sees meanwhile.
    fn sleep_until(&mut self, time: f64, precise: bool, pacer: &mut Pacer) -> Result<(), Self::End>;
    /// Acquires a swapchain image and submits the composition of `picture` into it, then waits for the GPU if `wait`.
    /// Returns the time that passed after the image was acquired.
    fn compose(&mut self, frame: &Self::Frame, picture: u32, wait: bool) -> Result<f64, Self::End>;
    /// How many pictures may be composed and not yet presented. It is at least 1.
    fn most_held(&self) -> usize;
    /// Presents the oldest picture that has been composed. It may block until the GPU has composed the one before.
    fn present(&mut self, planned: &PlannedPresent) -> Result<(), Self::End>;
    /// Runs `act` while no other thread can submit to the queue that presents.
    fn with_queue<T>(&mut self, act: impl FnOnce(&mut Self) -> T) -> T;
    /// Waits until the GPU has composed the pictures of the first `count` frames.
    fn wait_for_compositions(&mut self, count: u64) -> Result<(), Self::End>;
    /// Lets the game begin its first `count` frames.
    fn admit(&mut self, count: u64);
    /// Changes the status that the game's thread reads.
    fn publish(&mut self, change: impl FnOnce(&mut Status));
}

/// Shows frames until the presenter ends the loop.
pub fn run<P: Presenter>(presenter: &mut P, path: PresentPath) -> P::End {
    let mut pacer = Pacer::new(path);
    presenter.publish(|status| pacer.latest_not_before = status.latest_not_before);
    loop {
        let shown = presenter.next_frame().and_then(|(submission, frame)| {
            let (pacer, schedule, present_times) = (&mut pacer, Vec::new(), Vec::new());
            Showing { pacer, submission, frame, schedule, present_times, seen_ready: None, ready: None }.show(presenter)
        });
        if let Err(end) = shown {
            return end;
        }
    }
}

/// One frame on its way to the display.
pub(super) struct Showing<'a, P: Presenter> {
    pub pacer: &'a mut Pacer,
    pub submission: Submission,
    pub frame: P::Frame,
    /// Its pictures in the order of showing, and the times at which the first of them have been presented.
    pub schedule: Vec<PlannedPresent>,
    pub present_times: Vec<f64>,
    /// When a present returned during which the frame had become ready.
    seen_ready: Option<f64>,
    /// Since when it has been ready, once the loop has waited for that.
    pub ready: Option<f64>,
}

impl<P: Presenter> Showing<'_, P> {
    fn show(mut self, to: &mut P) -> Result<(), P::End> {
        self.pacer.set_settings(&self.submission.settings);
        self.read_feedback(to)?;
        let predicts = self.submission.forecast.is_some();
        let ready = if predicts { self.show_and_predict(to)? } else { self.show_rendered_last(to)? };

        let mut rendered_shown = ready;
        for (planned, presented) in self.schedule.iter().zip(self.present_times) {
            // Nothing has seen when the GPU finished a predicted picture.
            self.pacer.completed(planned, presented.max(ready), !(predicts && planned.generated));
            let shown = presented.max(ready).max(planned.shown_at);
            if !planned.generated {
                rendered_shown = shown;
            }
            // Display timing reports the real times later.
            if !self.pacer.path.display_timing {
                to.publish(|status| status.statistics.appeared(shown));
            }
        }
        to.publish(|status| status.statistics.frame(ready, rendered_shown, self.pacer.composition_time()));
        Ok(())
    }

    /// Presents any interpolated pictures, and then the rendered one. Returns when the frame was ready.
    fn show_rendered_last(&mut self, to: &mut P) -> Result<f64, P::End> {
        let ahead = self.pacer.presents_ahead(&self.submission);
        let ready = if ahead { self.pacer.expected(&self.submission) } else { self.wait_until_ready(to)? };
        let (schedule, advice) = self.pacer.schedule(&self.submission, ready, to.now());
        to.publish(|status| {
            status.advice = advice;
            status.statistics.totals.dropped += u64::from(self.submission.pictures) - schedule.len() as u64;
        });
        self.schedule = schedule;
        if ahead {
            self.present_ahead(to)?;
        } else {
            self.present_on_time(to)?;
        }
        self.wait_until_ready(to)
    }

    /// The pictures that have yet to be presented.
    fn remaining(&self) -> Range<usize> {
        self.present_times.len()..self.schedule.len()
    }

    /// Composes and presents each picture of a frame that is ready when it is due.
    fn present_on_time(&mut self, to: &mut P) -> Result<(), P::End> {
        // Generation was the last to read the previous frame, whose slot the frame after the next will use.
        let admitted = free_slot(to, self.submission.serial + SLOTS - 1)?;
        to.admit(admitted);
        self.remaining().try_for_each(|_| self.present_when_due(to))
    }

    /// Composes and presents the next picture, each at its time.
    pub fn present_when_due(&mut self, to: &mut P) -> Result<(), P::End> {
        let planned = self.schedule[self.present_times.len()];
        to.sleep_until(planned.compose_at, false, self.pacer)?;
        let cost = to.compose(&self.frame, planned.picture, true)?;
        self.pacer.composed(cost);
        self.read_feedback_between_presents(to)?;
        to.sleep_until(self.pacer.present_at(&planned), planned.precise, self.pacer)?;
        self.present_next(to)
    }

    /// Composes and presents the remaining pictures of a frame that the GPU is still working on.
    ///
    /// The game's next frame must enter the shared queue behind these presents. But `android_present_blocks`: the
    /// second of them returns only when this frame is finished, and a game that began then would leave the GPU idle
    /// while it records. So there the game begins before the presents, and the queue's lock keeps its submission behind
    /// them. Elsewhere a present may block on the display, for which the game should wait before it reads its input.
    pub fn present_ahead(&mut self, to: &mut P) -> Result<(), P::End> {
        let most_held = to.most_held();
        for place in self.remaining() {
            // Nothing waits for its time, but the loop can still be stopped here.
            to.sleep_until(0.0, false, self.pacer)?;
            if place - self.present_times.len() == most_held {
                self.present_early(to)?;
            }
            to.compose(&self.frame, self.schedule[place].picture, false)?;
        }
        let next = self.submission.serial + 1;
        let admits_first = self.pacer.path.waits_for_gpu && self.schedule.len() > 1;
        let mut present_rest = |to: &mut P| self.remaining().try_for_each(|_| self.present_early(to));
        if !admits_first {
            present_rest(to)?;
            return free_slot(to, next).map(|admitted| to.admit(admitted));
        }
        let admitted = free_slot(to, next)?;
        // The lock is taken this late so that neither a wait for an image nor the engine's UI callback runs under it.
        to.with_queue(|to| {
            to.admit(admitted);
            present_rest(to)
        })
    }

    /// Presents the next picture ahead. If that blocks until the frame is ready, it is the only chance to see when
    /// that is.
    fn present_early(&mut self, to: &mut P) -> Result<(), P::End> {
        // A predicted picture with too early a time would replace a rendered one that is late. Its present would wait
        // for that frame in any case.
        if self.submission.forecast.is_some() && self.pacer.replaces_pictures() {
            self.settle_schedule(to)?;
        }
        self.read_feedback_between_presents(to)?;
        // A frame's first present can wait only for the frame before, or for the display.
        let watching = !self.present_times.is_empty() && !to.is_ready(&self.frame)?;
        self.present_next(to)?;
        if watching && to.is_ready(&self.frame)? {
            self.seen_ready = Some(to.now());
        }
        Ok(())
    }

    pub fn present_next(&mut self, to: &mut P) -> Result<(), P::End> {
        let planned = &self.schedule[self.present_times.len()];
        let time = to.now();
        to.present(planned)?;
        self.pacer.presented(planned, time);
        self.present_times.push(time);
        to.publish(|status| {
            status.statistics.presented(planned.generated);
            status.latest_not_before = self.pacer.latest_not_before;
        });
        Ok(())
    }

    /// Returns since when the frame has been ready.
    pub fn wait_until_ready(&mut self, to: &mut P) -> Result<f64, P::End> {
        if let Some(ready) = self.ready {
            return Ok(ready);
        }
        let waited = to.wait_until_ready(&self.frame)? || self.seen_ready.is_some();
        let ready = self.pacer.finished(&self.submission, self.seen_ready.unwrap_or_else(|| to.now()), waited);
        Ok(*self.ready.insert(ready))
    }

    fn read_feedback(&mut self, to: &mut P) -> Result<(), P::End> {
        self.pacer.asking(to.now());
        to.read_feedback(self.pacer)?;
        to.publish(|status| self.pacer.take_fates().for_each(|fate| status.statistics.settled(fate)));
        Ok(())
    }

    /// `android_short_timing_history`: a present can be asked about only while it is the fifth to eighth latest. Once a
    /// frame would miss some, which would then count as dropped.
    fn read_feedback_between_presents(&mut self, to: &mut P) -> Result<(), P::End> {
        if self.pacer.path.display_timing && !self.present_times.is_empty() { self.read_feedback(to) } else { Ok(()) }
    }
}

/// Waits until the GPU has composed the frame that had the slot of the frame `serial` before. Returns how many frames
/// the game may then have begun.
pub(super) fn free_slot<P: Presenter>(presenter: &mut P, serial: u64) -> Result<u64, P::End> {
    presenter.wait_for_compositions((serial + 1).saturating_sub(SLOTS))?;
    Ok(serial + 1)
}
