//! Optical flow between two finished frames.

mod constants;
pub(crate) mod passes;
mod pyramid;

pub(crate) use constants::{LevelConstants, LumaConstants, halved, max_motion};
use pyramid::Pyramid;

use crate::DisplayEncoding;
use crate::inputs::fields::input_struct;

/// The side of the block of pixels that one vector stands for.
pub(crate) const BLOCK: u32 = 4;

/// The size of the flow of frames of `size`: a vector for each 4x4 pixels.
pub fn flow_size(size: [u32; 2]) -> [u32; 2] {
    size.map(|side| side.div_ceil(BLOCK))
}

input_struct! {
    /// What is fixed for the life of an optical flow. `F` is the backend's format type.
    #[derive(PartialEq)]
    pub struct OpticalFlowDesc<F>;
    /// A descriptor for sRGB frames.
    pub fn new;
    required {
        /// The size of the frames.
        size: [u32; 2],
        /// The format of both frames.
        color_format: F,
    }
    optional {
        /// The encoding of both frames. Use scRGB for linear light that has been exposed. Default: sRGB.
        encoding: DisplayEncoding = DisplayEncoding::Srgb,
    }
}

input_struct! {
    /// One pair of frames. `I` is the backend's image type.
    pub struct FlowFrame<I>;
    /// A pair, and where its flow goes.
    pub fn new;
    required {
        /// The earlier frame.
        previous: I,
        /// The later frame.
        current: I,
        /// RGBA16F of [`flow_size`]. For each block of `current`, red and green get its previous position minus this
        /// one, in pixels, x right and y down. Blue gets the difference of luma, 0 to 1, that this motion leaves
        /// unexplained.
        output: I,
    }
    optional {}
}
