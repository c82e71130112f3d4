//! Each effect's entry points, which join its planner to a [`Part`](crate::part::Part).

#[cfg(feature = "adaptive-shading")]
mod adaptive_shading;
#[cfg(feature = "checkerboard")]
mod checkerboard;
#[cfg(feature = "frame-generation")]
mod compositor;
#[cfg(feature = "frame-generation")]
mod frame_generator;
#[cfg(feature = "optical-flow")]
mod optical_flow;
#[cfg(feature = "spatial")]
mod spatial;
#[cfg(feature = "upscale")]
mod upscaler;

#[cfg(feature = "adaptive-shading")]
pub use adaptive_shading::*;
#[cfg(feature = "checkerboard")]
pub use checkerboard::*;
#[cfg(feature = "frame-generation")]
pub use compositor::*;
#[cfg(feature = "frame-generation")]
pub use frame_generator::*;
#[cfg(feature = "optical-flow")]
pub use optical_flow::*;
#[cfg(feature = "spatial")]
pub use spatial::*;
#[cfg(feature = "upscale")]
pub use upscaler::*;
