//! What is fixed when a frame generator is made.

use crate::DisplayEncoding;
use crate::inputs::fields::input_struct;
use crate::inputs::motion::MotionUnits;

/// The latest `time` that a generator with `extrapolation` accepts: two frame times after the current frame.
pub const MAX_EXTRAPOLATION_TIME: f32 = 3.0;

/// How much work interpolation does for its quality.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenerationPreset {
    /// Follows the game's motion vectors and optical flow, so shadows, reflections and particles move too.
    #[default]
    Quality,
    /// Follows the game's motion vectors alone, at half the cost. What they miss is cross-faded.
    Performance,
}

input_struct! {
    /// What is fixed for the life of a frame generator. `F` is the backend's format type.
    #[derive(PartialEq)]
    pub struct FrameGeneratorDesc<F: Copy>;
    /// A descriptor for doubling the frame rate on one queue.
    pub fn new;
    required {
        /// The largest size that depth will have. It may be above the display size.
        max_render_size: [u32; 2],
        /// The size of the finished frames and of the output.
        display_size: [u32; 2],
        /// The format of the finished frames.
        color_format: F,
    }
    optional {
        /// The format of every output image. Default: `color_format`.
        output_format: F = color_format,
        /// The encoding of the finished frames and of the output. Default: sRGB.
        encoding: DisplayEncoding = DisplayEncoding::Srgb,
        /// Whether depth is 1 at the near plane. Default: false.
        reversed_depth: bool = false,
        /// The unit of stored motion. Render pixels are those of the frame's depth. Default: render pixels.
        motion_units: MotionUnits = MotionUnits::RenderPixels,
        /// Whether motion was computed from jittered positions. Default: false.
        jittered_motion: bool = false,
        /// The most frames that are shown for each rendered one, that one included: 2 to 8. Default: 2.
        factor: u32 = 2,
        /// How many later frames may be prepared before a frame's generation has run: 0 to 16. Default: 0.
        frames_ahead: u32 = 0,
        /// The quality and cost of interpolation. Extrapolation is nearly the same in both. Default: Quality.
        preset: GenerationPreset = GenerationPreset::Quality,
        /// Whether frames are generated from colour alone. `prepare` is then not called, `max_render_size` and the
        /// conventions of depth and motion are ignored, and the preset must be Quality. Default: false.
        color_only: bool = false,
        /// Whether a frame's `time` may be above 1, which predicts a frame after the current one. Default: false.
        extrapolation: bool = false,
    }
}

impl<F> FrameGeneratorDesc<F> {
    /// The size of the grid on which the input include is given its positions, whatever a frame's render size.
    pub(super) fn input_grid(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.max_render_size[axis].min(self.display_size[axis]))
    }
}
