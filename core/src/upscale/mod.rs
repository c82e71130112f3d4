//! Temporal upscaling: its inputs, their checks, and its plan of passes.

mod desc;
mod frame;
mod sampling;

pub use desc::{ColorEncoding, ExposureSource, MotionUnits, UpscalerDesc};
pub use frame::{DebugView, UpscaleFrame};
pub use sampling::{jitter, jitter_phases, mip_bias, render_size};
