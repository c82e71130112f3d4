//! Frame generation: its inputs, their checks, and its passes. docs/frame-generation.md explains the method.

mod analysis;
mod constants;
mod desc;
mod frame;
pub(crate) mod passes;
mod prepare;
mod mode;
pub(crate) mod probe;
mod synthesis;

pub use desc::{FrameGeneratorDesc, GenerationPreset, MAX_EXTRAPOLATION_TIME};
pub use frame::{GenerateFrame, GenerationView, PrepareFrame};
