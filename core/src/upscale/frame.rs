//! What an upscaler is given each frame.

/// What to show in place of the upscaled picture. History goes on accumulating underneath.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DebugView {
    /// Grey where still; more red where the previous position is to the right, more green where it is below.
    Motion,
    /// White where history was just lost or lies off screen.
    Disocclusion,
    /// The reactive mask in red and the composition mask in green.
    Reactivity,
    /// The square root of the accumulated weight, from black for none to white.
    HistoryWeight,
    /// The four views above, a quarter of the screen each, in reading order.
    All,
}

/// One frame's inputs. `I` is the backend's image type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct UpscaleFrame<I> {
    /// Jittered colour. The size of its rectangle is the frame's render size, which may change at any frame.
    pub color: I,
    /// Device depth, at render size.
    pub depth: I,
    /// Motion in the first two channels, at render or display size.
    pub motion: I,
    /// Where the picture goes, at display size.
    pub output: I,
    /// In render pixels, -1 to 1: texel (x, y) shows the scene at (x + 0.5 - jx, y + 0.5 - jy).
    pub jitter: [f32; 2],
    /// 0 to 1 in the first channel, at render size: how far to prefer this frame to history, as for particles.
    pub reactive: Option<I>,
    /// The colour before transparent things were drawn, at render size.
    pub opaque: Option<I>,
    /// 0 to 1 in the first channel, at render size: where shading does not follow the motion, as in reflections.
    pub composition: Option<I>,
    /// The exposure as a 1x1 image or rectangle.
    pub exposure_image: Option<I>,
    /// What the game will multiply `color` by before tone mapping. Default: 1.
    pub exposure: f32,
    /// What `color` has already been multiplied by. The output keeps this factor. Default: 1.
    pub pre_exposure: f32,
    /// Multiplies stored motion into the descriptor's units; negative to flip an axis. Default: `[1, 1]`.
    pub motion_scale: [f32; 2],
    /// The distance of the near plane. Default: 0.1.
    pub near: f32,
    /// The distance of the far plane, beyond `near` even with reversed depth. Default: infinity.
    pub far: f32,
    /// Milliseconds since the previous frame. Default: 16.67.
    pub delta_ms: f32,
    /// Forgets history, for a camera cut. The first frame always does. Default: false.
    pub reset: bool,
    /// Contrast-adaptive sharpening, 0 to 1. At 0 its pass does not run. Default: 0.
    pub sharpness: f32,
    /// Default: none.
    pub debug_view: Option<DebugView>,
}

impl<I> UpscaleFrame<I> {
    /// A frame with no optional input.
    pub fn new(color: I, depth: I, motion: I, output: I, jitter: [f32; 2]) -> Self {
        Self {
            color,
            depth,
            motion,
            output,
            jitter,
            reactive: None,
            opaque: None,
            composition: None,
            exposure_image: None,
            exposure: 1.0,
            pre_exposure: 1.0,
            motion_scale: [1.0; 2],
            near: 0.1,
            far: f32::INFINITY,
            delta_ms: 1000.0 / 60.0,
            reset: false,
            sharpness: 0.0,
            debug_view: None,
        }
    }
}
