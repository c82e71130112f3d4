//! What a checkerboard effect is given each frame.

/// One of the engine's pictures, of `checkerboard_size`. `I` is the backend's image type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CheckerboardInput<I> {
    /// Colour. Its alpha is not read.
    pub color: I,
    /// Device depth.
    pub depth: I,
    /// Motion in the first two channels, free of the offsets and the jitter.
    pub motion: I,
}

impl<I> CheckerboardInput<I> {
    /// A picture from its images.
    pub fn new(color: I, depth: I, motion: I) -> Self {
        Self { color, depth, motion }
    }

    pub(super) fn images(&self) -> [&I; 3] {
        [&self.color, &self.depth, &self.motion]
    }
}

/// One frame's inputs. `I` is the backend's image type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct CheckerboardFrame<I> {
    /// The first layer, or the multisampled picture.
    pub input: CheckerboardInput<I>,
    /// The second layer, if the descriptor's layout has layers.
    pub second_layer: Option<CheckerboardInput<I>>,
    /// Where the picture goes, at display size. Its alpha becomes 1.
    pub output: I,
    /// The index that the offsets were taken for. Only whether it is odd matters, which must alternate.
    pub frame_index: u64,
    /// How far the picture was moved besides the offsets, in display pixels, -1 to 1. Anti-aliasing takes it out;
    /// otherwise the output keeps it. Default: none.
    pub jitter: [f32; 2],
    /// Multiplies stored motion into the descriptor's units; negative to flip an axis. Default: `[1, 1]`.
    pub motion_scale: [f32; 2],
    /// What colour has already been multiplied by. The output keeps this factor. Default: 1.
    pub pre_exposure: f32,
    /// Forgets history, for a camera cut. The first frame always does. Default: false.
    pub reset: bool,
}

impl<I> CheckerboardFrame<I> {
    /// A frame of two layers, in the order of their offsets.
    pub fn layers([first, second]: [CheckerboardInput<I>; 2], output: I, frame_index: u64) -> Self {
        Self { second_layer: Some(second), ..Self::multisampled(first, output, frame_index) }
    }

    /// A frame of one multisampled picture.
    pub fn multisampled(input: CheckerboardInput<I>, output: I, frame_index: u64) -> Self {
        Self {
            input,
            second_layer: None,
            output,
            frame_index,
            jitter: [0.0; 2],
            motion_scale: [1.0; 2],
            pre_exposure: 1.0,
            reset: false,
        }
    }

    pub(super) fn inputs(&self) -> impl Iterator<Item = &CheckerboardInput<I>> {
        std::iter::once(&self.input).chain(&self.second_layer)
    }
}
