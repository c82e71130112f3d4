//! What a frame generator is given each frame.

/// A rendered frame's depth and motion. `I` is the backend's image type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PrepareFrame<I> {
    /// The frame's number: one more than that of the frame rendered before it, prepared or not.
    pub index: u64,
    /// Device depth. The size of its rectangle is the frame's render size, which may change at any frame.
    pub depth: I,
    /// The previous position minus this one in the first two channels, at any size.
    pub motion: I,
    /// The jitter of depth and motion, in render pixels, -1 to 1. Default: `[0, 0]`.
    pub jitter: [f32; 2],
    /// Multiplies stored motion into the descriptor's units; negative to flip an axis. Default: `[1, 1]`.
    pub motion_scale: [f32; 2],
    /// The distance of the near plane. Default: 0.1.
    pub near: f32,
    /// The distance of the far plane, beyond `near` even with reversed depth. Default: infinity.
    pub far: f32,
    /// Milliseconds of game time since the previous frame. Only its change from frame to frame counts. Default: 16.67.
    pub delta_ms: f32,
    /// A camera cut: whatever is generated for this frame is a copy of it. Default: false.
    pub reset: bool,
}

impl<I> PrepareFrame<I> {
    /// A frame without jitter.
    pub fn new(index: u64, depth: I, motion: I) -> Self {
        let (jitter, motion_scale) = ([0.0; 2], [1.0; 2]);
        Self {
            index,
            depth,
            motion,
            jitter,
            motion_scale,
            near: 0.1,
            far: f32::INFINITY,
            delta_ms: 1000.0 / 60.0,
            reset: false,
        }
    }
}

/// What to show in place of a generated frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GenerationView {
    /// The game's vectors at the in-between time. Grey where still; more red where the previous position is to the
    /// right, more green where it is below; black where no vector landed.
    Motion,
    /// The optical flow, in the same colours.
    Flow,
    /// Red where the previous frame does not show the surface, and blue where the current one does not.
    Disocclusion,
    /// The share of the nearer game vector in red, of the farther one in green, and of the flow in blue.
    Source,
    /// White where pixels are inpainted, and red all over on a cut.
    Inpainting,
    /// The five views above and the picture, in two rows of three.
    All,
}

/// One frame to generate. `I` is the backend's image type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct GenerateFrame<I> {
    /// The number under which `current` was prepared.
    pub index: u64,
    /// The finished frame before `current`, without UI.
    pub previous: I,
    /// The latest finished frame, without UI.
    pub current: I,
    /// Where the picture goes.
    pub output: I,
    /// From 0 at `previous` to 1 at `current`. Default: 0.5.
    pub time: f32,
    /// Default: none.
    pub debug_view: Option<GenerationView>,
}

impl<I> GenerateFrame<I> {
    /// The frame halfway between two.
    pub fn new(index: u64, previous: I, current: I, output: I) -> Self {
        Self { index, previous, current, output, time: 0.5, debug_view: None }
    }
}
