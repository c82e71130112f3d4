//! The pacing thread: it carries out the pacer's plans.

use super::batch::wait_for;
use super::chain::{Chain, Label};
use super::clock;
use super::composer::Composer;
use super::feedback::Feedback;
use super::handover::Handover;
use super::host::Host;
use super::queue::lock;
use super::source::Pictures;
use crate::error::Result;
use crate::{Error, StandDown, SwapchainSettings};
use ash::vk;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use upframe_core::pacing::{Handed, MAX_SHOWN_FACTOR, Pacer, Showing, Tally};

/// A sleep ends up to about this late, so the thread spins for no longer.
const SPIN: f64 = 0.0003;
/// How often a thread that waits for the display looks whether it is to stop, in nanoseconds.
const PATIENCE: u64 = 50_000_000;
/// The frames that the game may begin before the thread has seen any.
pub(super) const ADMITTED_AT_FIRST: u64 = 2;

/// One rendered frame, on its way to the display.
pub(super) struct Job {
    /// How many came before it since the surface was configured.
    pub serial: u64,
    pub index: u64,
    pub handed: Handed,
    pub pictures: Pictures,
    pub settings: SwapchainSettings,
    pub hdr_metadata: Option<vk::HdrMetadataEXT<'static>>,
}

/// What the thread has to tell. Nobody waits for it.
#[derive(Default)]
pub(super) struct Board {
    pub tally: Tally,
    /// See [`Plan::period`](upframe_core::pacing::Plan::period).
    pub period: f64,
    /// The highest factor that the pacer allows, and why no more.
    pub limit: Option<(u32, StandDown)>,
}

/// Why the thread ends.
enum End {
    Stopped,
    Failed(Error),
}

impl From<Error> for End {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Dropped only when the queues are idle.
pub(super) struct Presenter {
    host: Arc<Host>,
    pub handover: Arc<Handover<Job>>,
    board: Arc<Mutex<Board>>,
    composer: Composer,
    pub chain: Chain,
    pacer: Pacer,
    feedback: Feedback,
}

impl Presenter {
    pub fn new(host: &Arc<Host>, board: &Arc<Mutex<Board>>, chain: Chain, composer: Composer) -> Self {
        let (handover, pacer) = (Arc::new(Handover::new(ADMITTED_AT_FIRST)), Pacer::new(chain.choice.route));
        Self {
            host: host.clone(),
            handover,
            board: board.clone(),
            composer,
            chain,
            pacer,
            feedback: Feedback::default(),
        }
    }

    /// Shows frames until it is stopped or fails.
    pub fn run(&mut self) -> Result<()> {
        let end = catch_unwind(AssertUnwindSafe(|| {
            loop {
                if let Err(end) = self.handover.take().ok_or(End::Stopped).and_then(|job| self.show(&job)) {
                    return end;
                }
            }
        }));
        self.handover.end();
        match end {
            Ok(End::Stopped) => Ok(()),
            Ok(End::Failed(error)) => Err(error),
            Err(_) => Err(Error::Internal("the pacing thread panicked".into())),
        }
    }

    fn show(&mut self, job: &Job) -> Result<(), End> {
        self.pacer.set(&job.settings);
        job.hdr_metadata.inspect(|metadata| self.chain.set_hdr_metadata(metadata));
        let appeared = self.feedback.read_timing(&self.host, &self.chain, &mut self.pacer)?;
        appeared.into_iter().for_each(|time| lock(&self.board).tally.appeared(time));

        let ahead = self.pacer.runs_ahead(&job.handed);
        let mut ready = if ahead { self.pacer.expected(&job.handed) } else { self.wait_until_ready(job)? };
        let plan = self.pacer.plan(&job.handed, ready, clock::now());
        {
            let (mut board, (limit, reason)) = (lock(&self.board), self.pacer.factor(MAX_SHOWN_FACTOR));
            (board.period, board.limit) = (plan.period, reason.map(|reason| (limit, reason)));
            board.tally.totals.dropped += u64::from(job.handed.pictures) - plan.showings.len() as u64;
        }
        if !ahead {
            self.admit(job.serial + 2)?;
        }
        let mut presented = Vec::with_capacity(plan.showings.len());
        for showing in &plan.showings {
            presented.push(self.present(job, showing, ahead)?);
        }
        if ahead {
            // Only now, so that the game's next frame gets into the queue behind these pictures.
            self.admit(job.serial + 1)?;
            ready = self.wait_until_ready(job)?;
        }

        let (mut board, mut shown) = (lock(&self.board), ready);
        for (showing, presented) in plan.showings.iter().zip(presented) {
            self.feedback.was_whole(showing.number, presented.max(ready));
            shown = presented.max(ready).max(showing.shown_at);
            if !self.chain.choice.route.timed {
                board.tally.appeared(shown);
            }
        }
        board.tally.frame(ready, shown, self.pacer.composition());
        drop(board);
        // SAFETY: the engine keeps the surface until the swapchain has let go of it.
        if std::mem::take(&mut self.chain.suboptimal) && unsafe { self.chain.choice.is_stale(&self.host) }? {
            return Err(Error::OutOfDate.into());
        }
        Ok(())
    }

    /// Lets the game begin the frame `serial`, in the slot of the third before it or of an earlier one.
    fn admit(&mut self, serial: u64) -> Result<()> {
        self.composer.settle(serial.saturating_sub(2))?;
        self.handover.admit(serial + 1);
        Ok(())
    }

    fn wait_until_ready(&mut self, job: &Job) -> Result<f64> {
        // SAFETY: the game resets the fence only once it is let into the job's slot again.
        let finished = |timeout| unsafe { wait_for(self.host.device(), job.pictures.fence, timeout) };
        let watched = !finished(0)?;
        while watched && !finished(u64::MAX)? {}
        Ok(self.pacer.finished(&job.handed, clock::now(), watched))
    }

    fn sleep_until(&mut self, time: f64) -> Result<(), End> {
        self.feedback.watch(&self.host, &self.chain, &mut self.pacer, time)?;
        if self.handover.sleep(clock::until(time)) { Ok(()) } else { Err(End::Stopped) }
    }

    /// Composes and presents one picture: at its times, or at once if that is done `ahead`. Returns when.
    fn present(&mut self, job: &Job, showing: &Showing, ahead: bool) -> Result<f64, End> {
        self.sleep_until(if ahead { 0.0 } else { showing.compose_at })?;
        let free = self.composer.begin()?;
        let target = loop {
            // SAFETY: each target is presented before the next is acquired, and the semaphore's turn has finished.
            match unsafe { self.chain.acquire(free, PATIENCE) }? {
                Some(target) => break target,
                None if self.handover.sleep(Duration::from_millis(1)) => {}
                None => return Err(End::Stopped),
            }
        };
        let start = clock::now();
        // SAFETY: it was just acquired so.
        unsafe { self.composer.compose(&self.chain, target, job, showing.picture) }?;
        if !ahead {
            // The validation layer forgets work that the host has waited for, and would then take a present on another
            // queue to race with the image's previous one.
            if self.host.present.is(&self.host.composition.queue) {
                self.composer.settle(job.serial + 1)?;
            }
            self.pacer.composed(clock::now() - start);
            let due = self.pacer.present_at(showing);
            self.sleep_until(due - if showing.precise { SPIN } else { 0.0 })?;
            while showing.precise && clock::now() < due {
                std::hint::spin_loop();
            }
        }
        // A lone picture is right whenever it is ready, which may be sooner than expected.
        let label =
            Label { number: showing.number, not_before: (job.handed.pictures > 1).then_some(showing.not_before) };
        let time = clock::now();
        // SAFETY: its composition was submitted.
        unsafe { self.chain.present(target, label) }?;
        self.pacer.presented(showing.number, time);
        self.feedback.presented(showing.number);
        let totals = &mut lock(&self.board).tally.totals;
        totals.shown += 1;
        totals.generated += u64::from(showing.picture < job.handed.pictures);
        Ok(time)
    }
}
