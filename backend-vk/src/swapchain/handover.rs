//! All the waiting between the game's thread and the pacing thread.

#[cfg(test)]
use loom::sync::{Condvar, Mutex, MutexGuard};
use std::collections::VecDeque;
use std::sync::PoisonError;
#[cfg(not(test))]
use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// Why the game's thread did not get what it waited for.
#[derive(Debug, PartialEq)]
pub enum WaitError {
    Timeout,
    /// The pacing thread has ended.
    Ended,
}

struct Progress<F> {
    frames: VecDeque<F>,
    /// Whether the pacing thread is showing a frame.
    busy: bool,
    /// How many frames the game may have begun. This is what bounds the queue.
    admitted: u64,
    /// How many frames have had their last picture presented.
    presented: u64,
    stopping: bool,
    ended: bool,
}

pub struct Handover<F> {
    state: Mutex<Progress<F>>,
    changed: Condvar,
}

impl<F> Handover<F> {
    pub fn new(admitted: u64) -> Self {
        let state =
            Progress { frames: VecDeque::new(), busy: false, admitted, presented: 0, stopping: false, ended: false };
        Self { state: Mutex::new(state), changed: Condvar::new() }
    }

    fn change(&self, change: impl FnOnce(&mut Progress<F>)) {
        change(&mut self.state.lock().unwrap_or_else(PoisonError::into_inner));
        self.changed.notify_all();
    }

    /// Returns once `enough` holds or the time is up.
    fn wait(&self, timeout: Duration, enough: impl Fn(&Progress<F>) -> bool) -> MutexGuard<'_, Progress<F>> {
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

    /// Waits until the pacing thread has brought about `enough`.
    fn wait_for_thread(&self, timeout: Duration, enough: impl Fn(&Progress<F>) -> bool) -> Result<(), WaitError> {
        let state = self.wait(timeout, |state| state.ended || enough(state));
        if state.ended {
            return Err(WaitError::Ended);
        }
        if enough(&state) { Ok(()) } else { Err(WaitError::Timeout) }
    }

    /// For the game: waits until it may begin the frame that follows `serial` others.
    pub fn enter(&self, serial: u64, timeout: Duration) -> Result<(), WaitError> {
        self.wait_for_thread(timeout, |state| state.admitted > serial)
    }

    /// For the game: waits until the first `count` frames have been presented, though perhaps not finished by the GPU.
    pub fn wait_until_presented(&self, count: u64, timeout: Duration) -> Result<(), WaitError> {
        self.wait_for_thread(timeout, |state| state.presented >= count)
    }

    /// For the game: queues a frame, without waiting.
    pub fn send(&self, frame: F) {
        self.change(|state| state.frames.push_back(frame));
    }

    /// For the game: waits until every frame is done.
    pub fn flush(&self, timeout: Duration) -> Result<(), WaitError> {
        self.wait_for_thread(timeout, |state| state.frames.is_empty() && !state.busy)
    }

    /// For the game: asks the pacing thread to end, whatever frames are left.
    pub fn stop(&self) {
        self.change(|state| state.stopping = true);
    }

    /// For the pacing thread: the previous frame is done. Waits for the next, or for the order to stop.
    pub fn take(&self) -> Option<F> {
        self.change(|state| state.busy = false);
        let mut state = self.wait(Duration::MAX, |state| state.stopping || !state.frames.is_empty());
        state.busy = !state.stopping;
        if state.stopping { None } else { state.frames.pop_front() }
    }

    /// For the pacing thread: lets the game begin its first `count` frames.
    pub fn admit(&self, count: u64) {
        self.change(|state| state.admitted = state.admitted.max(count));
    }

    /// For the pacing thread: a frame's last picture has been presented. The game may now acquire an image by itself,
    /// so the thread must leave the driver's swapchain alone until it takes another frame.
    pub fn frame_presented(&self) {
        self.change(|state| state.presented += 1);
    }

    /// For the pacing thread: sleeps, unless it is to stop. Returns `None` if it is.
    pub fn sleep(&self, time: Duration) -> Option<()> {
        (!self.wait(time, |state| state.stopping).stopping).then_some(())
    }

    /// For the pacing thread: sleeps, unless it is to stop or the game has sent a frame. Returns `None` if it is to
    /// stop, and otherwise what `look` makes of the frame that it would take next.
    pub fn sleep_until_sent<T>(&self, time: Duration, look: impl FnOnce(&F) -> T) -> Option<Option<T>> {
        let state = self.wait(time, |state| state.stopping || !state.frames.is_empty());
        (!state.stopping).then(|| state.frames.front().map(look))
    }

    /// For the pacing thread: tells the game that it has ended.
    pub fn end(&self) {
        self.change(|state| state.ended = true);
    }
}
