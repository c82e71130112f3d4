//! Frame generation: its inputs, their checks, and its passes. docs/generation-method.md explains the method.

mod analysis;
mod constants;
mod desc;
mod frame;
mod mode;
pub(crate) mod passes;
mod prepare;
pub(crate) mod probe;
mod synthesis;

pub use desc::{FrameGeneratorDesc, GenerationPreset, MAX_EXTRAPOLATION_TIME};
pub use frame::{GenerateFrame, GenerationView, PrepareFrame};
