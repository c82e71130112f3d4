//! All the waiting between the game's thread and the pacing thread. `loom_tests.rs` compiles it with loom's locks.

use super::sync::{Condvar, Mutex, MutexGuard};
use std::collections::VecDeque;
use std::sync::PoisonError;
use std::time::{Duration, Instant};

/// Why the game's thread did not get what it waited for.
#[derive(Debug, PartialEq)]
pub enum Refusal {
    Timeout,
    /// The pacing thread has ended.
    Ended,
}

struct State<J> {
    jobs: VecDeque<J>,
    /// Whether the pacing thread is at work on one.
    busy: bool,
    /// How many frames the game may have begun. This is what bounds the queue.
    admitted: u64,
    stopping: bool,
    ended: bool,
}

pub struct Handover<J> {
    state: Mutex<State<J>>,
    changed: Condvar,
}

impl<J> Handover<J> {
    pub fn new(admitted: u64) -> Self {
        let state = State { jobs: VecDeque::new(), busy: false, admitted, stopping: false, ended: false };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    fn change(&self, change: impl FnOnce(&mut State<J>)) {
        change(&mut self.state.lock().unwrap_or_else(PoisonError::into_inner));
        self.changed.notify_all();
    }

    /// Returns once `enough` holds or the time is up.
    fn wait(&self, timeout: Duration, enough: impl Fn(&State<J>) -> bool) -> MutexGuard<'_, State<J>> {
        let deadline = Instant::now().checked_add(timeout);
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        while !enough(&state) {
            state = match deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())) {
                None => self.changed.wait(state).unwrap_or_else(PoisonError::into_inner),
                Some(Duration::ZERO) => break,
                Some(left) => self.changed.wait_timeout(state, left).unwrap_or_else(PoisonError::into_inner).0,
            };
        }
        state
    }

    /// For the game: waits until it may begin the frame that follows `serial` others.
    pub fn enter(&self, serial: u64, timeout: Duration) -> Result<(), Refusal> {
        let state = self.wait(timeout, |state| state.ended || state.admitted > serial);
        match (state.ended, state.admitted > serial) {
            (true, _) => Err(Refusal::Ended),
            (false, true) => Ok(()),
            (false, false) => Err(Refusal::Timeout),
        }
    }

    /// For the game; never waits.
    pub fn send(&self, job: J) {
        self.change(|state| state.jobs.push_back(job));
    }

    /// For the game: waits until every job is done.
    pub fn flush(&self) -> Result<(), Refusal> {
        let state = self.wait(Duration::MAX, |state| state.ended || state.jobs.is_empty() && !state.busy);
        if state.ended { Err(Refusal::Ended) } else { Ok(()) }
    }

    /// For the game: asks the pacing thread to end, whatever jobs are left.
    pub fn stop(&self) {
        self.change(|state| state.stopping = true);
    }

    /// For the pacing thread: the previous job is done. Waits for the next, or for the order to stop.
    pub fn take(&self) -> Option<J> {
        self.change(|state| state.busy = false);
        let mut state = self.wait(Duration::MAX, |state| state.stopping || !state.jobs.is_empty());
        state.busy = !state.stopping;
        if state.stopping { None } else { state.jobs.pop_front() }
    }

    /// For the pacing thread: lets the game begin its first `count` frames.
    pub fn admit(&self, count: u64) {
        self.change(|state| state.admitted = state.admitted.max(count));
    }

    /// For the pacing thread: sleeps, unless it is to stop. Returns whether to go on.
    pub fn sleep(&self, time: Duration) -> bool {
        !self.wait(time, |state| state.stopping).stopping
    }

    /// For the pacing thread, last of all.
    pub fn end(&self) {
        self.change(|state| state.ended = true);
    }
}
