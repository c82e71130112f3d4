//! When to show each frame, and how many to generate. Times are seconds on any one clock, which the caller reads.
//!
//! A *frame* is what the game renders. A *picture* is what is shown: a frame, or one generated before it.

mod estimate;
mod factor;
mod pacer;
mod screen;
mod settings;
#[cfg(test)]
mod simulation;
mod statistics;
mod throttle;

#[doc(hidden)]
pub use pacer::{Handed, Pacer, Plan, Route, Showing};
pub use settings::{MAX_SHOWN_FACTOR, Refresh, StandDown, SwapchainSettings};
pub use statistics::Statistics;
#[doc(hidden)]
pub use statistics::Tally;
#[doc(hidden)]
pub use throttle::Throttle;
