//! The dispatch that generates a frame.

use super::history::{self, Copies};
use super::{Generation, MESSAGES};
use crate::abi::generation::{self as abi, Dispatch};
use crate::error::{Result, refuse};
use crate::own_image::fresh;
use crate::resource;
use ash::vk;
use std::sync::atomic::Ordering;
use upframe_vk::{ComposeFrame, DisplayEncoding, Error, GenerateFrame, GenerationView, Image, InputError, Rect, Ui};

/// The part of a frame of `size` that the scene fills.
pub fn rect([left, top, width, height]: [i32; 4], size: [u32; 2]) -> Result<Rect> {
    if [width, height] == [0; 2] {
        return Ok(Rect::of_size(size));
    }
    let fits = |start: i32, length: i32, side: u32| start >= 0 && length > 0 && start as u32 + length as u32 <= side;
    if !fits(left, width, size[0]) || !fits(top, height, size[1]) {
        return refuse(format!(
            "`generationRect` is {width}x{height} at ({left}, {top}), which is not within {size:?}"
        ));
    }
    Ok(Rect { origin: [left as u32, top as u32], size: [width as u32, height as u32] })
}

pub fn encoding(transfer_function: u32) -> Result<DisplayEncoding> {
    match transfer_function {
        abi::SRGB => Ok(DisplayEncoding::Srgb),
        abi::PQ => Ok(DisplayEncoding::Pq),
        abi::SCRGB => Ok(DisplayEncoding::ScRgb),
        other => refuse(format!("`backbufferTransferFunction` is {other}, but must be 0 to 2")),
    }
}

impl Generation {
    /// # Safety
    /// `commands` is recording, and the images are as they are described.
    unsafe fn compose(&mut self, commands: vk::CommandBuffer, frame: ComposeFrame) -> Result {
        // SAFETY: The caller vouches for the command buffer and the images.
        Ok(unsafe { self.compositors.record(commands, &frame, self.desc.encoding, false) }?)
    }

    /// # Safety
    /// The descriptor is valid.
    pub(super) unsafe fn generate(&mut self, given: &Dispatch) -> Result {
        let commands = resource::commands(given.commands)?;
        let size = self.display_size;
        let configured =
            self.configured.into_iter().find(|it| it.frame_id == given.frame_id).unwrap_or(self.configured[0]);
        let presented = resource::input("presentColor", &given.color, size)?;
        let hud_less = resource::optional("HUDLessColor", &configured.hud_less, size)?;
        let output = (given.count > 0).then(|| resource::output("outputs[0]", &given.outputs[0], size)).transpose()?;
        if given.count > 1 {
            return refuse(format!("`numGeneratedFrames` is {}, but only one output is ever written", given.count));
        } else if hud_less
            .is_some_and(|it| history::precision(Some(it.format)) != history::precision(Some(presented.format)))
        {
            return refuse("`HUDLessColor` has another precision than `presentColor`, so the UI cannot be found");
        }
        let rect = rect(given.rect, size)?;
        self.adapt(rect.size, encoding(given.transfer_function)?)?;

        let current = self.history.next(&self.gpu, hud_less.is_some())?;
        let goes_on = !self.was_discarded.swap(false, Ordering::Relaxed) && given.reset == 0;
        let previous = self.history.latest.take().filter(|(id, previous)| {
            goes_on && id.wrapping_add(1) == given.frame_id && previous.with_ui.is_some() == hud_less.is_some()
        });
        // SAFETY: A valid descriptor says the truth about its images, whose output is a storage image.
        unsafe {
            self.compose(commands, ComposeFrame::new(hud_less.unwrap_or(presented), fresh(current.scene)))?;
            if let Some(with_ui) = current.with_ui {
                self.compose(commands, ComposeFrame::new(presented, fresh(with_ui)))?;
            }
            if let Some(output) = output {
                let frame = Frame { commands, id: given.frame_id, flags: configured.flags, rect, current, output };
                let is_generated = previous.map_or(Ok(false), |(_, previous)| self.interpolate(&frame, previous))?;
                if !is_generated {
                    self.compose(commands, ComposeFrame::new(current.with_ui.unwrap_or(current.scene), output))?;
                }
            }
        }
        self.history.advance(given.frame_id, current);
        Ok(())
    }

    /// Records the frame between `previous` and the current one. Returns false if that was not prepared, in which case
    /// the output is untouched.
    ///
    /// # Safety
    /// The command buffer is recording, and the images are as they are described.
    unsafe fn interpolate(&mut self, frame: &Frame, previous: Copies) -> Result<bool> {
        let &Frame { commands, rect, current, output, .. } = frame;
        let tear_lines = frame.flags & abi::TEAR_LINES != 0;
        let is_letterboxed = rect.size != self.display_size;
        let is_finished =
            output.format == self.desc.output_format && current.with_ui.is_none() && !tear_lines && !is_letterboxed;
        let generated = if is_finished { output } else { self.history.generated(&self.gpu)? };
        let target = if is_finished || is_letterboxed { generated } else { fresh(generated) };
        let [from, to, target] = [previous.scene, current.scene, target].map(|image| image.with_rect(rect));
        let debug_view = (frame.flags & abi::DEBUG_VIEW != 0).then_some(GenerationView::All);
        // SAFETY: The caller vouches for the command buffer and the images.
        unsafe {
            if is_letterboxed {
                self.compose(commands, ComposeFrame::new(current.scene, fresh(generated)))?;
            }
            match self
                .generator
                .generate(commands, &GenerateFrame::new(frame.id, from, to, target).debug_view(debug_view))
            {
                Err(Error::Input(InputError::NotPrepared { .. })) => {
                    MESSAGES.warn("a frame was not prepared under its `frameID`, so it is repeated");
                    return Ok(false);
                }
                other => other?,
            }
            if !is_finished {
                let ui = current.pair().map_or(Ui::None, |pair| Ui::hud_less(pair, previous.pair()));
                self.compose(
                    commands,
                    ComposeFrame::new(generated, output).ui(ui).generated(true).tear_lines(tear_lines),
                )?;
            }
        }
        Ok(true)
    }
}

/// A frame that is to be generated.
struct Frame {
    commands: vk::CommandBuffer,
    id: u64,
    /// Those of its configuration.
    flags: u32,
    rect: Rect,
    current: Copies,
    output: Image,
}
