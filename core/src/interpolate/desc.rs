//! What is fixed when a frame generator is made.

use crate::DisplayEncoding;
use crate::upscale::MotionUnits;

/// What is fixed for the life of a frame generator. `F` is the backend's format type.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameGeneratorDesc<F> {
    /// The largest size that depth will have. It may be above the display size.
    pub max_render_size: [u32; 2],
    /// The size of the finished frames and of the output.
    pub display_size: [u32; 2],
    /// The format of the finished frames.
    pub color_format: F,
    /// The format of every output image. Default: `color_format`.
    pub output_format: F,
    /// The encoding of the finished frames and of the output. Default: sRGB.
    pub encoding: DisplayEncoding,
    /// Whether depth is 1 at the near plane. Default: false.
    pub reversed_depth: bool,
    /// Render pixels are those of the frame's depth. Default: render pixels.
    pub motion_units: MotionUnits,
    /// Whether motion was computed from jittered positions. Default: false.
    pub jittered_motion: bool,
    /// The most frames that are shown for each rendered one, that one included: 2 to 8. Default: 2.
    pub factor: u32,
    /// How many later frames may be prepared before a frame's generation has run: 0 to 16. Default: 0.
    pub frames_ahead: u32,
}

impl<F: Copy> FrameGeneratorDesc<F> {
    /// A descriptor for doubling the frame rate on one queue.
    pub fn new(max_render_size: [u32; 2], display_size: [u32; 2], color_format: F) -> Self {
        Self {
            max_render_size,
            display_size,
            color_format,
            output_format: color_format,
            encoding: DisplayEncoding::default(),
            reversed_depth: false,
            motion_units: MotionUnits::default(),
            jittered_motion: false,
            factor: 2,
            frames_ahead: 0,
        }
    }
}

impl<F> FrameGeneratorDesc<F> {
    /// The size at which depth and motion are kept, whatever a frame's own.
    #[doc(hidden)]
    pub fn field_size(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.max_render_size[axis].min(self.display_size[axis]))
    }
}
