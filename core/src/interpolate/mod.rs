//! Frame interpolation: its inputs, their checks, and its plans of passes.

mod constants;
mod desc;
mod frame;
mod passes;
mod prepare;

pub(crate) use constants::reach;
pub use desc::FrameGeneratorDesc;
pub use frame::{GenerateFrame, GenerationView, PrepareFrame};
#[doc(hidden)]
pub use passes::Planner;
#[doc(hidden)]
pub use prepare::{Prepared, Preparer};
