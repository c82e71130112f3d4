//! Checkerboard rendering: the engine shades half the pixels, and the other half is filled from the frame before.

mod checker;
mod checks;
mod constants;
mod desc;
mod frame;
mod passes;
mod sampling;

#[doc(hidden)]
pub use checker::Checker;
pub use desc::CheckerboardDesc;
pub use frame::{CheckerboardFrame, CheckerboardInput};
#[doc(hidden)]
pub use passes::Planner;
pub use sampling::{CHECKERBOARD_MIP_BIAS, CheckerboardLayout, checkerboard_jitter, checkerboard_size};
