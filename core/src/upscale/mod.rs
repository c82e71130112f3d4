//! Temporal upscaling: its inputs, their checks, and its plan of passes.

mod checker;
mod checks;
mod constants;
mod desc;
mod frame;
mod passes;
mod sampling;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use checker::Checker;
pub use desc::{ColorEncoding, ExposureSource, MotionUnits, UpscalerDesc};
pub use frame::{DebugView, UpscaleFrame};
#[doc(hidden)]
pub use passes::Planner;
pub use sampling::{jitter, jitter_phases, mip_bias, render_size};
