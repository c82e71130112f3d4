//! The pacing thread, which runs the pacing loop on the real swapchain.

use super::batch::wait_for;
use super::chain::Chain;
use super::clock::{Clock, Timer};
use super::composer::Composer;
use super::feedback::Feedback;
use super::frames::SubmittedFrame;
use super::handover::Handover;
use super::queue::lock;
use crate::error::{Error, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use upframe_core::internal::pacing::{
    self, ADMITTED_AT_FIRST, NextFrame, Pacer, PlannedPresent, Presenter, Status, Submission,
};

/// How many nanoseconds the thread waits for a swapchain image before it checks whether it is to stop.
/// Android 9 and 10 ignore it and log a warning, so there the wait ends only when the system gives up an image.
const ACQUIRE_TIMEOUT: u64 = 50_000_000;

pub(super) struct PacingThread {
    pub handover: Arc<Handover<SubmittedFrame>>,
    thread: JoinHandle<(VulkanPresenter, Result<()>)>,
}

/// What the pacing thread owns. It may be dropped only when the queues are idle.
pub(super) struct VulkanPresenter {
    handover: Arc<Handover<SubmittedFrame>>,
    status: Arc<Mutex<Status>>,
    clock: Clock,
    composer: Composer,
    pub chain: Chain,
    feedback: Feedback,
    /// Whether the frame that is being shown has predicted pictures, so that its rendered one is not its last.
    predicting: bool,
}

fn panicked() -> Result<()> {
    Err(Error::Internal("the pacing thread panicked".into()))
}

impl PacingThread {
    pub fn start(chain: Chain, composer: Composer, status: Arc<Mutex<Status>>, clock: Clock) -> Result<Self> {
        let handover = Arc::new(Handover::new(ADMITTED_AT_FIRST));
        let path = chain.config.path;
        let feedback = Feedback::default();
        let mut presenter =
            VulkanPresenter { handover: handover.clone(), status, clock, composer, chain, feedback, predicting: false };
        let thread = thread::Builder::new().name("upframe pacing".into()).spawn(move || {
            let end = catch_unwind(AssertUnwindSafe(|| match presenter.chain.platform.start_thread() {
                Ok(()) => pacing::run(&mut presenter, path),
                Err(error) => Some(error),
            }));
            presenter.handover.end();
            (presenter, end.map_or_else(|_| panicked(), |failure| failure.map_or(Ok(()), Err)))
        });
        let thread = thread.map_err(|error| Error::Unsupported(format!("cannot start the pacing thread: {error}")))?;
        Ok(Self { handover, thread })
    }

    /// Ends the thread. Returns its objects, which the GPU may still be using, and its failure if it had one.
    pub fn join(self) -> (Option<VulkanPresenter>, Result<()>) {
        self.handover.stop();
        self.thread.join().map_or_else(|_| (None, panicked()), |(presenter, result)| (Some(presenter), result))
    }
}

impl VulkanPresenter {
    /// Whether the frame is ready within `timeout` nanoseconds.
    fn is_ready_within(&self, frame: &SubmittedFrame, timeout: u64) -> Result<bool> {
        // SAFETY: The game's thread resets the fence only after it has been admitted to this frame's slot again.
        unsafe { wait_for(self.chain.platform.device(), frame.pictures.fence, timeout) }
    }
}

impl Presenter for VulkanPresenter {
    type Frame = SubmittedFrame;
    /// A request to stop is `None`.
    type End = Option<Error>;

    fn now(&self) -> f64 {
        self.clock.now()
    }

    fn next_frame(&mut self) -> Result<(Submission, SubmittedFrame), Self::End> {
        if self.predicting {
            self.handover.frame_presented();
        }
        self.chain.check_current()?;
        let frame = self.handover.take().ok_or(None)?;
        self.predicting = frame.pictures.prediction.is_some();
        // A virtual clock catches up with the game's thread here.
        self.clock.until(frame.submission.time);
        frame.hdr_metadata.inspect(|metadata| self.chain.set_hdr_metadata(metadata));
        Ok((frame.submission, frame))
    }

    fn read_feedback(&mut self, pacer: &mut Pacer) -> Result<(), Self::End> {
        Ok(self.feedback.read_timing(&self.chain, pacer)?)
    }

    fn is_ready(&mut self, frame: &SubmittedFrame) -> Result<bool, Self::End> {
        Ok(self.is_ready_within(frame, 0)?)
    }

    fn wait_until_ready(&mut self, frame: &SubmittedFrame) -> Result<bool, Self::End> {
        let waits = !self.is_ready_within(frame, 0)?;
        while waits && !self.is_ready_within(frame, u64::MAX)? {}
        Ok(waits)
    }

    fn predict(&mut self, frame: &SubmittedFrame) -> Result<(), Self::End> {
        let Some(prediction) = &frame.pictures.prediction else { return Ok(()) };
        // SAFETY: The loop calls this once, and the game's thread has submitted all that the prediction waits for. It
        // keeps the batch until this thread has ended.
        Ok(unsafe { prediction.last.submit(self.chain.platform.device(), &[]) }?)
    }

    fn wait_for_predictions(&mut self, frame: &SubmittedFrame) -> Result<(), Self::End> {
        let Some(prediction) = &frame.pictures.prediction else { return Ok(()) };
        // SAFETY: The loop has submitted the prediction, and has not admitted the game to this frame's slot again.
        Ok(unsafe { prediction.wait(self.chain.platform.device()) }?)
    }

    fn watch_next_frame(&mut self, time: f64, until_ready: bool, pacer: &mut Pacer) -> Result<NextFrame, Self::End> {
        let wake = Timer::SYSTEM.wake_time(time, false);
        self.feedback.watch_presents(&self.chain, pacer, self.clock, wake)?;
        let sent = |length| self.handover.sleep_until_sent(length, |next| (next.submission.time, next.pictures.fence));
        // Whatever ends one of these sleeps early is found by asking again after it.
        Timer::SYSTEM.sleep_until(self.clock, wake, |length| sent(length)?.is_none().then_some(()), thread::sleep);
        // On a virtual clock, the game's thread may be far ahead of this one.
        let next = sent(Duration::ZERO).ok_or(None)?.filter(|(submitted, _)| *submitted <= self.now());
        let Some((submitted, fence)) = next else { return Ok(NextFrame::Awaited) };
        // SAFETY: The game's thread resets the fence only after it has been admitted to that frame's slot again.
        let is_ready =
            |within: Duration| unsafe { wait_for(self.chain.platform.device(), fence, within.as_nanos() as u64) };
        if until_ready {
            Timer::SYSTEM.sleep_until(
                self.clock,
                wake,
                |length| (is_ready(length) == Ok(false)).then_some(()),
                thread::sleep,
            );
        }
        Ok(if is_ready(Duration::ZERO)? { NextFrame::Ready } else { NextFrame::Submitted(submitted) })
    }

    fn sleep_until(&mut self, time: f64, precise: bool, pacer: &mut Pacer) -> Result<(), Self::End> {
        let wake = Timer::SYSTEM.wake_time(time, precise);
        self.feedback.watch_presents(&self.chain, pacer, self.clock, wake)?;
        Timer::SYSTEM.sleep_until(self.clock, wake, |length| self.handover.sleep(length), thread::sleep).ok_or(None)?;
        while precise && !self.clock.until(time).is_zero() {
            std::hint::spin_loop();
        }
        Ok(())
    }

    fn compose(&mut self, frame: &SubmittedFrame, picture: u32, wait: bool) -> Result<f64, Self::End> {
        if let Some(index) = frame.pictures.direct {
            self.chain.adopt(index);
            return Ok(0.0);
        }
        let semaphore = self.composer.begin()?;
        // SAFETY: The loop holds no more images than it may, and the GPU has finished with the semaphore.
        while !unsafe { self.chain.acquire(semaphore, ACQUIRE_TIMEOUT) }? {
            self.handover.sleep(Duration::from_millis(1)).ok_or(None)?;
        }
        let start = self.now();
        // SAFETY: The image was just acquired with the composer's semaphore.
        unsafe { self.composer.compose(&self.chain, frame, picture) }?;
        // The validation layer forgets work that the CPU has waited for, and would then take a present on another
        // queue to race with the image's previous one.
        if wait && self.chain.platform.present.is(&self.chain.platform.composition.queue) {
            self.composer.wait(frame.submission.serial + 1)?;
        }
        Ok(self.now() - start)
    }

    fn most_held(&self) -> usize {
        self.chain.most_held()
    }

    fn present(&mut self, planned: &PlannedPresent) -> Result<(), Self::End> {
        // SAFETY: The loop calls this once for each composition that was submitted, in the same order.
        unsafe { self.chain.present(planned) }?;
        self.feedback.presented(planned.number);
        if !planned.generated && !self.predicting {
            self.handover.frame_presented();
        }
        Ok(())
    }

    fn with_queue<T>(&mut self, act: impl FnOnce(&mut Self) -> T) -> T {
        self.chain.platform.present.clone().with(|_| act(self))
    }

    fn wait_for_compositions(&mut self, count: u64) -> Result<(), Self::End> {
        Ok(self.composer.wait(count)?)
    }

    fn admit(&mut self, count: u64) {
        self.handover.admit(count);
    }

    fn publish(&mut self, change: impl FnOnce(&mut Status)) {
        change(&mut lock(&self.status));
    }
}
