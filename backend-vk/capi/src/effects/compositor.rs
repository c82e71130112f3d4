//! The compositor.

use crate::choices::chosen;
use crate::error::{Failure, Result};
use crate::image::Dialect;
use crate::structure::structure;
use crate::vulkan::*;
use crate::*;
use std::mem::MaybeUninit;
use upframe_core::compose::{ComposeFrame, CompositorDesc, Ui, UiPair};

/// Makes a compositor, which puts the user interface on shown frames. It records `UpframeComposeFrame` and
/// `UpframeCopyUi`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeCompositorDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The size of every image.
    pub display_size: VkExtent2D,
    /// The format of every output image.
    pub output_format: VkFormat,
    /// Of every image, the UI's too.
    pub encoding: MaybeUninit<UpframeDisplayEncoding>,
    /// Whether the colour of a frame's `ui` has been multiplied by its alpha.
    pub premultiplied_ui: VkBool32,
    /// Optional: the format of the UI image, if the compositor is to keep copies of it.
    pub ui_copy_format: VkFormat,
    /// The most frames that are shown for each rendered one: 2 to 8. Default: 2.
    pub factor: u32,
    /// How many later UI images may be copied while a copy is still needed: 0 to 16.
    pub frames_ahead: u32,
    /// Optional: the context of another queue of the device, for `UpframeComposeFrame`.
    pub composition_context: *mut UpframeObject,
}
structure!(UpframeCompositorDesc = CompositorDesc, factor: 2);

impl UpframeCompositorDesc {
    pub(crate) fn get<D: Dialect>(&self) -> Result<CompositorDesc<D::Format>> {
        let mut desc = CompositorDesc::new(size(self.display_size), D::format("output_format", self.output_format)?);
        desc.encoding = chosen("encoding", self.encoding)?;
        desc.premultiplied_ui = self.premultiplied_ui != 0;
        desc.ui_copy_format = D::optional_format("ui_copy_format", self.ui_copy_format)?;
        (desc.factor, desc.frames_ahead) = (self.factor, self.frames_ahead);
        Ok(desc)
    }
}

/// One shown frame. Give `ui`, or `with_ui` and `without_ui`, or neither and record your UI onto `output` afterwards.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeComposeFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// A rendered or generated frame without UI.
    pub color: UpframeImage,
    /// Where the picture goes.
    pub output: UpframeImage,
    /// Optional: an image with alpha, which is blended over the colour.
    pub ui: UpframeImage,
    /// Optional: the later rendered frame as it is shown. Its pixels that differ from `without_ui` are UI.
    pub with_ui: UpframeImage,
    /// The same but for the UI, to the last bit.
    pub without_ui: UpframeImage,
    /// Optional: the earlier frame. With it, UI that happens to match the scene behind it is found too.
    pub previous_with_ui: UpframeImage,
    /// The same but for the UI.
    pub previous_without_ui: UpframeImage,
    /// Whether `color` is a generated frame. Only the tear lines show it.
    pub generated: VkBool32,
    /// Draws bars at the left and right edges, which a tear breaks.
    pub tear_lines: VkBool32,
    /// Turns the picture clockwise: 0 to 3. With 1 or 3 the width and the height of `output` change places.
    pub quarter_turns: u32,
}
structure!(UpframeComposeFrame = ComposeFrame);

/// Both images or neither.
fn pair<D: Dialect>(with: (&str, &UpframeImage), without: (&str, &UpframeImage)) -> Result<Option<UiPair<D::Image>>> {
    if [with.1.handle, without.1.handle] == [VkImage::null(); 2] {
        return Ok(None);
    }
    Ok(Some(UiPair { with_ui: D::image(with.0, with.1)?, without_ui: D::image(without.0, without.1)? }))
}

impl UpframeComposeFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<ComposeFrame<D::Image>> {
        let mut frame = ComposeFrame::new(D::image("color", &self.color)?, D::image("output", &self.output)?);
        let current = pair::<D>(("with_ui", &self.with_ui), ("without_ui", &self.without_ui))?;
        let previous = pair::<D>(
            ("previous_with_ui", &self.previous_with_ui),
            ("previous_without_ui", &self.previous_without_ui),
        )?;
        frame.ui = match (D::optional("ui", &self.ui)?, current, previous) {
            (None, None, None) => Ui::None,
            (Some(image), None, None) => Ui::Image(image),
            (None, Some(current), previous) => Ui::Found { current, previous },
            (None, None, Some(_)) => return Err(Failure::input("`previous_with_ui` is given without `with_ui`")),
            (Some(_), ..) => return Err(Failure::input("give either `ui`, or `with_ui` and `without_ui`")),
        };
        (frame.generated, frame.tear_lines) = (self.generated != 0, self.tear_lines != 0);
        frame.quarter_turns = self.quarter_turns;
        Ok(frame)
    }
}

/// Has a compositor copy the UI image, after which the engine may reuse it.
///
/// It must run before every frame that uses this copy, and after every frame that uses the one it replaces.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeCopyUi {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// In the descriptor's `ui_copy_format`.
    pub ui: UpframeImage,
    /// Receives the copy, which serves as a frame's `ui` until `frames_ahead + 1` more have been made.
    pub copy: *mut UpframeImage,
}
structure!(UpframeCopyUi = CopyUi);

impl UpframeCopyUi {
    pub(crate) fn get<D: Dialect>(&self) -> Result<(D::Image, *mut UpframeImage)> {
        Ok((D::image("ui", &self.ui)?, self.copy))
    }
}
