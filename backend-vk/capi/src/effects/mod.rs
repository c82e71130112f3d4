//! The effects: each module has the structures of one, and their conversion for any backend.

mod compositor;
mod flow;
mod generator;
mod spatial;
mod upscaler;
mod vulkan;

pub use compositor::*;
pub use flow::*;
pub use generator::*;
pub use spatial::*;
pub use upscaler::*;
pub(crate) use vulkan::{create, support};
