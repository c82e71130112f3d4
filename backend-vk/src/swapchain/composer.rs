//! Puts one picture and its user interface into a swapchain image.

use super::batch::{Batch, semaphore};
use super::chain::Chain;
use super::desc::{SurfaceDesc, UiMode, UiTarget};
use super::frames::SubmittedFrame;
use super::platform::Platform;
use super::surface::SurfaceConfig;
use crate::device::Owned;
use crate::error::Result;
use crate::{ComposeFrame, Compositor, CompositorDesc, Image, ImageState, formats};
use ash::vk::{self, PipelineStageFlags as Stages};
use upframe_core::internal::check_ui;

/// The state of a swapchain image whose semaphore is waited for at this stage.
const ACQUIRED: ImageState =
    ImageState::new(vk::ImageLayout::UNDEFINED, Stages::COLOR_ATTACHMENT_OUTPUT, vk::AccessFlags::empty());

/// What one composition holds until the GPU has finished it.
struct Composition {
    batch: Batch,
    acquired: Owned<vk::Semaphore>,
    /// The serial number of the frame that it last served.
    serial: u64,
}

/// It may be dropped only when the queues are idle.
pub(super) struct Composer {
    /// There is none where a transfer puts the pictures into place.
    compositor: Option<Compositor>,
    ui: UiMode,
    slots: Vec<Composition>,
    current: usize,
    /// The serial number of the latest frame that has had a picture composed.
    begun: Option<u64>,
}

impl Composer {
    pub fn new(platform: &Platform, config: &SurfaceConfig, surface: &SurfaceDesc) -> Result<Self> {
        let mut desc = CompositorDesc::new(config.size, config.format.format);
        desc.encoding = config.encoding;
        desc.factor = surface.max_factor;
        desc.opaque = config.needs_opaque_alpha();
        if let UiMode::Image { format, premultiplied } = surface.ui {
            let facts = formats::describe("ui", format)?;
            check_ui(config.encoding, "ui", facts.texels, facts.channels)?;
            desc.premultiplied_ui = premultiplied;
        }
        let slot = |_| {
            let batch = Batch::new(&platform.composition, "composition")?;
            Ok(Composition { batch, acquired: semaphore(platform.device(), "acquired")?, serial: 0 })
        };
        // There are slots for the pictures of two frames, which is fewer than the compositor has room for.
        let slots = (0..2 * surface.max_factor).map(slot).collect::<Result<_>>()?;
        let compositor =
            (!platform.copies).then(|| Compositor::new(&platform.composition.context, &desc)).transpose()?;
        Ok(Self { compositor, ui: surface.ui.clone(), slots, current: 0, begun: None })
    }

    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    /// Begins the next composition. Returns the semaphore with which to acquire its image.
    pub fn begin(&mut self) -> Result<vk::Semaphore> {
        self.current = (self.current + 1) % self.slots.len();
        let slot = &mut self.slots[self.current];
        slot.batch.begin().map(|()| slot.acquired.raw)
    }

    /// Submits the composition of `picture`, which counts from 1.
    ///
    /// # Safety
    /// The chain's image was acquired with the semaphore of the latest [`Self::begin`].
    pub unsafe fn compose(&mut self, chain: &Chain, frame: &SubmittedFrame, picture: u32) -> Result<()> {
        // SAFETY: The caller vouches for the image.
        let submitted = unsafe { self.submit(chain, frame, picture) };
        let slot = &self.slots[self.current];
        // SAFETY: The acquire signals the semaphore, and after a failure nothing has been submitted that waits for it.
        submitted.inspect_err(|_| unsafe { slot.batch.consume(slot.acquired.raw) })
    }

    /// # Safety
    /// The condition of [`Self::compose`] holds.
    unsafe fn submit(&mut self, chain: &Chain, submitted: &SubmittedFrame, picture: u32) -> Result<()> {
        let &SubmittedFrame { index, submission, ref pictures, .. } = submitted;
        let SurfaceConfig { format, shown_size, quarter_turns, transform, .. } = chain.config;
        let target = chain.acquired()?;
        let slot = &mut self.slots[self.current];
        let output = Image::new(target.image, format.format, shown_size, ACQUIRED).with_view(target.view.raw);
        let color = pictures.images[picture as usize - 1];
        slot.serial = submission.serial;
        let is_first = self.begun.replace(submission.serial) != Some(submission.serial);
        let Some(compositor) = &mut self.compositor else {
            let before = ImageState { stages: Stages::TRANSFER, ..ACQUIRED };
            let waits = [slot.acquired.raw].into_iter().chain(pictures.semaphore.filter(|_| is_first));
            let waits: Vec<_> = waits.map(|semaphore| (semaphore, before.stages)).collect();
            // SAFETY: The batch is recording, and such pictures have the chain's size and format.
            return unsafe {
                slot.batch.copy(&color, &Image { before, after: ImageState::PRESENT, ..output });
                slot.batch.submit(&waits, &[target.composed.raw])
            };
        };
        let mut frame = ComposeFrame::new(color, output.then(ImageState::PRESENT));
        frame.ui = pictures.ui;
        frame.quarter_turns = quarter_turns;
        frame.generated = picture < submission.pictures;
        frame.tear_lines = submission.settings.tear_lines;
        let mut waits = vec![(slot.acquired.raw, ACQUIRED.stages)];
        // SAFETY: The batch is recording, and the frame's images last until the game is admitted to their slot again.
        unsafe {
            // The first composition takes over all of the frame's pictures but predicted ones, dropped or not.
            // Composition only draws, so no other stage reads them.
            if is_first {
                // A UI callback may read what the engine's frame wrote, in any stage.
                let stages =
                    if matches!(self.ui, UiMode::Callback(_)) { Stages::ALL_COMMANDS } else { Stages::FRAGMENT_SHADER };
                waits.extend(pictures.semaphore.map(|ready| (ready, stages)));
                for image in pictures.images.iter().rev().skip(1).filter(|_| pictures.released.is_some()) {
                    slot.batch.barrier(image.handle, [ImageState::SAMPLED_FRAGMENT; 2], pictures.released);
                }
            }
            if let UiMode::Callback(draw) = &self.ui {
                frame.output.after = ImageState::COLOR_ATTACHMENT;
                let time = pictures.times.get(picture as usize - 1).copied().unwrap_or(1.0);
                let view = target.view.raw;
                compositor.record_with(slot.batch.commands, &frame, |commands, &image| {
                    // An effect of the engine's would cache a framebuffer of a view that it found in the image.
                    let image = image.with_view(vk::ImageView::null());
                    draw(&UiTarget { commands, image, view, transform, slot: self.current, index, time });
                })?;
                slot.batch.barrier(target.image, [frame.output.after, ImageState::PRESENT], None);
            } else {
                compositor.record(slot.batch.commands, &frame)?;
            }
            slot.batch.submit(&waits, &[target.composed.raw])
        }
    }

    /// Waits for the compositions of the first `count` frames.
    pub fn wait(&mut self, count: u64) -> Result<()> {
        self.slots.iter_mut().filter(|slot| slot.serial < count).try_for_each(|slot| slot.batch.wait())
    }
}
