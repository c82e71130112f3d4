//! Frame pacing: when to show each frame, and how many to generate.
//!
//! A *frame* is what the game renders. A *picture* is what is shown: a frame, or one that is interpolated before it or
//! predicted after it. Times are seconds on any one clock, which the caller reads.

mod advice;
mod cap;
mod estimate;
mod factor;
mod fifo;
mod forecast;
mod pacer;
mod pacing_loop;
mod path;
mod prediction;
mod prediction_loop;
mod settings;
#[cfg(test)]
mod simulation;
mod statistics;
mod timing;

pub use settings::{MAX_SHOWN_FACTOR, Refresh, StandDown, StandDown as FactorLimit, SwapchainSettings};
pub use statistics::Statistics;

pub(crate) mod internal {
    pub use super::advice::Advice;
    pub use super::forecast::{Forecast, GameSteps, Spacing};
    pub use super::pacer::{Pacer, PlannedPresent, Submission};
    pub use super::pacing_loop::{ADMITTED_AT_FIRST, NextFrame, Presenter, SLOTS, Status, run};
    pub use super::path::PresentPath;
    pub use super::settings::check_settings;
    pub use super::timing::TimingReport;
}
