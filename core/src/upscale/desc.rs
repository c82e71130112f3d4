//! What is fixed when an upscaler is made.

use crate::Preset;

/// How the values that a shader reads from the colour image relate to light.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColorEncoding {
    /// Linear light of any range. Also right for `_SRGB` formats, which the hardware decodes.
    #[default]
    Linear,
    /// Display-encoded, 0 to 1, in a format that the hardware does not decode. The output is encoded likewise.
    Srgb,
}

/// Where the exposure comes from: what the game multiplies the colour by before tone mapping.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExposureSource {
    /// The frame's `exposure`.
    #[default]
    Value,
    /// The first channel of the frame's 1x1 `exposure_image`.
    Image,
    /// Measured from the colour image.
    Automatic,
}

/// The unit of stored motion, which is the previous position minus the present one, x right and y down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MotionUnits {
    /// Pixels of the frame's render size.
    #[default]
    RenderPixels,
    /// Pixels of the display size.
    DisplayPixels,
    /// The screen is 1 across.
    Uv,
    /// The screen is 2 across.
    Ndc,
}

/// What is fixed for the life of an upscaler. `F` is the backend's format type.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct UpscalerDesc<F> {
    /// The largest render size that any frame will have.
    pub max_render_size: [u32; 2],
    /// The size of the output: 1 to 3 times the render size on each axis.
    pub display_size: [u32; 2],
    /// The format of every output image.
    pub output_format: F,
    /// Default: quality.
    pub preset: Preset,
    /// Default: linear.
    pub color_encoding: ColorEncoding,
    /// Whether depth is 1 at the near plane. Default: false.
    pub reversed_depth: bool,
    /// Default: render pixels.
    pub motion_units: MotionUnits,
    /// Whether motion was computed from jittered positions. Default: false.
    pub jittered_motion: bool,
    /// Default: the frame's value.
    pub exposure: ExposureSource,
    /// Whether frames give `reactive`. Default: false.
    pub reactive: bool,
    /// Whether frames give `opaque`, to derive a reactive mask from. With `reactive` too, the larger counts.
    /// Default: false.
    pub opaque: bool,
    /// Whether frames give `composition`. Default: false.
    pub composition: bool,
    /// Whether the colour's alpha, 0 to 1, is upscaled too. Otherwise the output's alpha is 1. Default: false.
    pub alpha: bool,
}

impl<F> UpscalerDesc<F> {
    /// A descriptor with no optional input.
    pub fn new(max_render_size: [u32; 2], display_size: [u32; 2], output_format: F) -> Self {
        Self {
            max_render_size,
            display_size,
            output_format,
            preset: Preset::default(),
            color_encoding: ColorEncoding::default(),
            reversed_depth: false,
            motion_units: MotionUnits::default(),
            jittered_motion: false,
            exposure: ExposureSource::default(),
            reactive: false,
            opaque: false,
            composition: false,
            alpha: false,
        }
    }
}
