//! Optical flow between two finished frames.

mod passes;
mod pyramid;

#[doc(hidden)]
pub use passes::Planner;
pub(crate) use pyramid::{Level, Pyramid};

use crate::DisplayEncoding;

/// The side of the block of pixels that one vector stands for.
const BLOCK: u32 = 4;

/// The size of the flow of frames of `size`: a vector for each 4x4 pixels.
pub fn flow_size(size: [u32; 2]) -> [u32; 2] {
    size.map(|side| side.div_ceil(BLOCK))
}

/// What is fixed for the life of an optical flow. `F` is the backend's format type.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OpticalFlowDesc<F> {
    /// The size of the frames.
    pub size: [u32; 2],
    /// Their format.
    pub color_format: F,
    /// Their encoding. scRGB also serves for exposed scene light. Default: sRGB.
    pub encoding: DisplayEncoding,
}

impl<F> OpticalFlowDesc<F> {
    /// A descriptor for sRGB frames.
    pub fn new(size: [u32; 2], color_format: F) -> Self {
        Self { size, color_format, encoding: DisplayEncoding::default() }
    }
}

/// One pair of frames. `I` is the backend's image type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FlowFrame<I> {
    /// The earlier frame.
    pub previous: I,
    /// The later frame.
    pub current: I,
    /// RGBA16F of [`flow_size`]. For each block of `current`, red and green get its previous position minus this one,
    /// in pixels, x right and y down. Blue gets the difference of luma, 0 to 1, that this motion leaves unexplained.
    pub output: I,
}

impl<I> FlowFrame<I> {
    /// A pair, and where its flow goes.
    pub fn new(previous: I, current: I, output: I) -> Self {
        Self { previous, current, output }
    }
}
