//! Each effect's entry points, which join its planner to a [`Part`](crate::part::Part).

mod adaptive_shading;
mod checkerboard;
mod compositor;
mod frame_generator;
mod optical_flow;
mod spatial;
mod upscaler;

pub use adaptive_shading::*;
pub use checkerboard::*;
pub use compositor::*;
pub use frame_generator::*;
pub use optical_flow::*;
pub use spatial::*;
pub use upscaler::*;
