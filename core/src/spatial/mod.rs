//! Spatial upscaling: one picture in, a larger one out, in one pass and with no history.

mod passes;

#[doc(hidden)]
pub use passes::Planner;

use crate::upscale::ColorEncoding;

/// What is fixed for the life of a spatial upscaler. `F` is the backend's format type.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpatialUpscalerDesc<F> {
    /// The format of every output image.
    pub output_format: F,
    /// Display-encoded colour is the cheaper to upscale. Default: linear.
    pub color_encoding: ColorEncoding,
    /// Whether the colour's alpha, 0 to 1, is upscaled too. Otherwise the output's alpha is 1. Default: false.
    pub alpha: bool,
}

impl<F> SpatialUpscalerDesc<F> {
    /// A descriptor for linear colour without alpha.
    pub fn new(output_format: F) -> Self {
        Self { output_format, color_encoding: ColorEncoding::default(), alpha: false }
    }
}

/// One frame's inputs. `I` is the backend's image type. Both sizes may change at any frame.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SpatialFrame<I> {
    /// The picture, best anti-aliased and tone mapped.
    pub color: I,
    /// Where the result goes: 1 to 3 times the size of `color` on each axis.
    pub output: I,
    /// The jitter that `color` was rendered with, which is taken out: -1 to 1, in render pixels. Default: none.
    pub jitter: [f32; 2],
    /// Sharpening beyond what best matches the true picture, 0 to 1. Default: 0.
    pub sharpness: f32,
}

impl<I> SpatialFrame<I> {
    /// A frame without jitter or sharpening.
    pub fn new(color: I, output: I) -> Self {
        Self { color, output, jitter: [0.0; 2], sharpness: 0.0 }
    }
}
