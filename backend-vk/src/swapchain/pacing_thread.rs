//! The life of the pacing thread, as the game's thread sees it.

use super::handover::Handover;
use super::presenter::{Job, Presenter};
use crate::Error;
use crate::error::Result;
use std::sync::Arc;
use std::thread::{self, JoinHandle};

pub(super) struct PacingThread {
    pub handover: Arc<Handover<Job>>,
    thread: JoinHandle<(Presenter, Result<()>)>,
}

impl PacingThread {
    pub fn start(mut presenter: Presenter) -> Result<Self> {
        let handover = presenter.handover.clone();
        let thread = thread::Builder::new().name("upframe pacing".into()).spawn(move || {
            let outcome = presenter.run();
            (presenter, outcome)
        });
        let thread = thread.map_err(|error| Error::Unsupported(format!("cannot start the pacing thread: {error}")))?;
        Ok(Self { handover, thread })
    }

    /// Ends the thread. Returns its objects, which the device may still be using, and how it had failed.
    pub fn join(self) -> (Option<Presenter>, Result<()>) {
        self.handover.stop();
        match self.thread.join() {
            Ok((presenter, outcome)) => (Some(presenter), outcome),
            Err(_) => (None, Err(Error::Internal("the pacing thread panicked".into()))),
        }
    }
}
