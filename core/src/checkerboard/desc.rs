//! What is fixed when a checkerboard effect is made.

use super::CheckerboardLayout;
use crate::upscale::{ColorEncoding, MotionUnits};

/// What is fixed for the life of a checkerboard effect. `F` is the backend's format type.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CheckerboardDesc<F> {
    /// The size of the output.
    pub display_size: [u32; 2],
    /// The format of every output image.
    pub output_format: F,
    /// How the engine stores the pixels that it shades.
    pub layout: CheckerboardLayout,
    /// Default: linear.
    pub color_encoding: ColorEncoding,
    /// Whether depth is 1 at the near plane. Default: false.
    pub reversed_depth: bool,
    /// A render pixel is two display pixels across. Default: render pixels.
    pub motion_units: MotionUnits,
    /// Whether jittered frames are accumulated into an anti-aliased picture. Default: false.
    pub anti_aliasing: bool,
}

impl<F> CheckerboardDesc<F> {
    /// A descriptor for linear colour, without anti-aliasing.
    pub fn new(display_size: [u32; 2], output_format: F, layout: CheckerboardLayout) -> Self {
        Self {
            display_size,
            output_format,
            layout,
            color_encoding: ColorEncoding::default(),
            reversed_depth: false,
            motion_units: MotionUnits::default(),
            anti_aliasing: false,
        }
    }
}
