//! Temporal upscaling and anti-aliasing (TAA): its inputs, their checks, and its plan of passes.

mod constants;
mod desc;
mod exposure;
mod frame;
pub(crate) mod passes;
mod quality_mode;
pub(crate) mod reactive_mask;
mod sampling;
#[cfg(test)]
mod tests;

pub use crate::inputs::color::ColorEncoding;
pub use crate::inputs::jitter::{jitter, jitter_phases, mip_bias, render_size};
pub use crate::inputs::motion::MotionUnits;
pub use desc::{ExposureSource, UpscalerDesc};
pub use frame::{DebugView, UpscaleFrame};
pub use quality_mode::QualityMode;
pub use reactive_mask::{ReactiveMaskDesc, ReactiveMaskFrame};
