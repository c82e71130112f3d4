//! What a frame generator is given each frame.

use crate::inputs::fields::input_struct;
use crate::inputs::image::ImageInfo;
use crate::inputs::{depth, jitter, motion};
use crate::{InputError, check};

input_struct! {
    /// A rendered frame's depth and motion. `I` is the backend's image type.
    pub struct PrepareFrame<I>;
    /// A frame without jitter.
    pub fn new;
    required {
        /// The frame's number: one more than that of the frame rendered before it, prepared or not.
        index: u64,
        /// Device depth. The size of its rectangle is the frame's render size, which may change at any frame.
        depth: I,
        /// The previous position minus this one in the first two channels, at any size.
        motion: I,
    }
    optional {
        /// The jitter of depth and motion, in render pixels, -1 to 1. Default: `[0, 0]`.
        jitter: [f32; 2] = [0.0; 2],
        /// Multiplies stored motion into the descriptor's units; negative to flip an axis. Default: `[1, 1]`.
        motion_scale: [f32; 2] = [1.0; 2],
        /// The distance of the near plane. Default: 0.1.
        near: f32 = depth::DEFAULT_NEAR,
        /// The distance of the far plane, beyond `near` even with reversed depth. Default: infinity.
        far: f32 = f32::INFINITY,
        /// Milliseconds of game time since the previous frame. Only ratios between frames matter. Default: 16.67.
        delta_ms: f32 = 1000.0 / 60.0,
        /// Marks a camera cut. Every frame that is generated for this one is then a copy of it. Default: false.
        reset: bool = false,
    }
}

impl PrepareFrame<ImageInfo> {
    pub(super) fn check(&self, max_render_size: [u32; 2]) -> Result<(), InputError> {
        self.depth.check("depth")?;
        motion::check_image("motion", self.motion)?;
        check::render_size(self.depth.rect.size, max_render_size)?;
        jitter::check_range(self.jitter, jitter::RENDER_PIXELS)?;
        motion::check_scale("motion_scale", self.motion_scale)?;
        check::delta_ms(self.delta_ms)?;
        depth::check_planes(self.near, self.far)
    }
}

/// What to show in place of a generated frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenerationView {
    /// The game's vectors, splatted to the generated frame's time. Grey is still, redder came from the right, and
    /// greener came from below. Black is where no vector landed.
    Motion,
    /// The optical flow, in the same colours.
    Flow,
    /// Red where the previous frame does not show the surface, and blue where the current one does not.
    Disocclusion,
    /// The blend weight of the nearer game vector in red, of the farther one in green, and of the flow in blue.
    /// Black is what stays in place.
    Source,
    /// White where no frame shows the background, so that it is filled from nearby, and red all over on a cut.
    Inpainting,
    /// The five views above and the picture, in two rows of three.
    All,
}

input_struct! {
    /// One frame to generate. `I` is the backend's image type.
    pub struct GenerateFrame<I>;
    /// The frame halfway between two.
    pub fn new;
    required {
        /// The `index` under which `current` was prepared. With `color_only`, a number that no earlier frame
        /// had.
        index: u64,
        /// The finished frame before `current`, without UI.
        previous: I,
        /// The latest finished frame, without UI.
        current: I,
        /// Where the picture goes.
        output: I,
    }
    optional {
        /// The time of the generated frame, from 0 at `previous` to 1 at `current`. With `extrapolation` it may go
        /// on to 3, in the same unit: 1.5 is half a frame time after `current`. Default: 0.5.
        time: f32 = 0.5,
        /// A debug view to draw in place of the picture. Default: none.
        debug_view: Option<GenerationView> = None,
    }
}
