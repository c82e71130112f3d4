//! What a compositor is given.

use crate::DisplayEncoding;

/// What is fixed for the life of a compositor. `F` is the backend's format type.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CompositorDesc<F> {
    /// The size of every image.
    pub display_size: [u32; 2],
    /// The format of every output image.
    pub output_format: F,
    /// The encoding of every image, the UI's too. Default: sRGB.
    pub encoding: DisplayEncoding,
    /// Whether the colour of a [`Ui::Image`] has been multiplied by its alpha. Default: false.
    pub premultiplied_ui: bool,
    /// The format of the UI image, if the compositor is to keep copies of it. Default: none.
    pub ui_copy_format: Option<F>,
    /// The most frames that are shown for each rendered one: 2 to 8. Default: 2.
    pub factor: u32,
    /// How many later UI images may be copied while a copy is still needed: 0 to 16. Default: 0.
    pub frames_ahead: u32,
}

impl<F> CompositorDesc<F> {
    /// A descriptor that keeps no copies.
    pub fn new(display_size: [u32; 2], output_format: F) -> Self {
        Self {
            display_size,
            output_format,
            encoding: DisplayEncoding::default(),
            premultiplied_ui: false,
            ui_copy_format: None,
            factor: 2,
            frames_ahead: 0,
        }
    }
}

/// One rendered frame after and before its UI was drawn. Both have the same format.
#[derive(Clone, Copy, Debug)]
pub struct UiPair<I> {
    /// The frame as it is shown.
    pub with_ui: I,
    /// The same but for the UI, to the last bit.
    pub without_ui: I,
}

/// Where a shown frame's user interface comes from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Ui<I> {
    /// There is none, or it is drawn afterwards.
    None,
    /// An image with alpha, which is blended over the colour.
    Image(I),
    /// The pixels in which the two images of a pair differ are UI, and are shown as they are in `current`.
    Found {
        /// The later of the two rendered frames.
        current: UiPair<I>,
        /// The earlier one. With it, UI that happens to match the scene behind it in `current` is found too.
        previous: Option<UiPair<I>>,
    },
}

/// One shown frame. `I` is the backend's image type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ComposeFrame<I> {
    /// A rendered or generated frame without UI.
    pub color: I,
    /// Where the picture goes.
    pub output: I,
    /// Default: none.
    pub ui: Ui<I>,
    /// Whether `color` is a generated frame. Only the tear lines show it. Default: false.
    pub generated: bool,
    /// Draws a bar at the left edge, green on a rendered frame and magenta on a generated one, and a bar at the right
    /// edge that changes between black and white on every frame. A tear breaks the bars. Default: false.
    pub tear_lines: bool,
    /// Turns the picture clockwise, as Android's pre-rotation asks: 0 to 3. With 1 or 3 the width and the height of
    /// `output` change places. Default: 0.
    pub quarter_turns: u32,
}

impl<I> ComposeFrame<I> {
    /// A plain copy.
    pub fn new(color: I, output: I) -> Self {
        Self { color, output, ui: Ui::None, generated: false, tear_lines: false, quarter_turns: 0 }
    }
}
