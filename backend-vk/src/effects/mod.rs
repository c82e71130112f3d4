//! The public type of each effect: a thin wrapper that documents its calls and passes them to the one runner.

#[cfg(feature = "adaptive-shading")]
pub mod adaptive_shading;
#[cfg(feature = "adaptive-shading")]
pub mod attachment_rates;
#[cfg(feature = "checkerboard")]
pub mod checkerboard;
#[cfg(feature = "frame-generation")]
pub mod compositor;
#[cfg(feature = "frame-generation")]
pub mod frame_generator;
#[cfg(feature = "optical-flow")]
pub mod optical_flow;
#[cfg(feature = "upscale")]
pub mod reactive_mask;
#[cfg(feature = "spatial")]
pub mod spatial;
#[cfg(feature = "upscale")]
pub mod upscaler;
mod wrapper;
