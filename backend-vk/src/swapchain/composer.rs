//! Puts one picture and its user interface into a real image.

use super::batch::{Batch, semaphore};
use super::chain::{Chain, Target};
use super::host::Host;
use super::presenter::Job;
use super::source::IN_TRANSFER;
use super::surface::Choice;
use super::{SurfaceDesc, UiMode, UiTarget};
use crate::device::Owned;
use crate::error::Result;
use crate::{ComposeFrame, Compositor, CompositorDesc, Image, ImageState, formats};
use ash::vk::{self, PipelineStageFlags as Stages};
use upframe_core::compose::check_ui;

/// A real image that a semaphore will release at this stage.
const ACQUIRED: ImageState =
    ImageState::new(vk::ImageLayout::UNDEFINED, Stages::COLOR_ATTACHMENT_OUTPUT, vk::AccessFlags::empty());

/// What one composition holds until the device has finished it.
struct Turn {
    batch: Batch,
    acquired: Owned<vk::Semaphore>,
    /// Of the frame that it last served.
    serial: u64,
}

/// Dropped only when the queues are idle.
pub(super) struct Composer {
    compositor: Compositor,
    ui: UiMode,
    turns: Vec<Turn>,
    current: usize,
    /// The serial number of the latest frame that has had a picture composed.
    begun: Option<u64>,
}

impl Composer {
    pub fn new(host: &Host, choice: &Choice, surface: &SurfaceDesc) -> Result<Self> {
        let mut desc = CompositorDesc::new(choice.size, choice.format.format);
        (desc.encoding, desc.factor) = (choice.encoding, surface.max_factor);
        if let UiMode::Image { format, premultiplied } = surface.ui {
            let facts = formats::describe("ui", format)?;
            check_ui(choice.encoding, "ui", facts.texels, facts.channels)?;
            desc.premultiplied_ui = premultiplied;
        }
        let turn = |_| {
            let batch = Batch::new(&host.composition, "composition")?;
            Ok(Turn { batch, acquired: semaphore(host.device(), "acquired")?, serial: 0 })
        };
        // For the pictures of two frames, which is fewer than the compositor has room for.
        let turns = (0..2 * surface.max_factor).map(turn).collect::<Result<_>>()?;
        let compositor = Compositor::new(&host.composition.context, &desc)?;
        Ok(Self { compositor, ui: surface.ui.clone(), turns, current: 0, begun: None })
    }

    pub fn turns(&self) -> usize {
        self.turns.len()
    }

    /// Begins the next composition. Returns the semaphore with which to acquire its target.
    pub fn begin(&mut self) -> Result<vk::Semaphore> {
        self.current = (self.current + 1) % self.turns.len();
        let turn = &mut self.turns[self.current];
        turn.batch.begin().map(|()| turn.acquired.raw)
    }

    /// Submits the composition of `picture`, which counts from 1.
    ///
    /// # Safety
    /// `target` was acquired with the semaphore of the latest [`Self::begin`].
    pub unsafe fn compose(&mut self, chain: &Chain, target: usize, job: &Job, picture: u32) -> Result<()> {
        // SAFETY: the caller's promise.
        let submitted = unsafe { self.submit(&chain.choice, &chain.targets[target], job, picture) };
        let turn = &self.turns[self.current];
        // SAFETY: as above, and nothing was submitted that waits for it.
        submitted.inspect_err(|_| unsafe { turn.batch.consume(turn.acquired.raw) })
    }

    /// # Safety
    /// As for [`Self::compose`].
    unsafe fn submit(&mut self, choice: &Choice, target: &Target, job: &Job, picture: u32) -> Result<()> {
        let (turn, pictures) = (&mut self.turns[self.current], &job.pictures);
        let output = Image::new(target.image, choice.format.format, choice.shown_size, ACQUIRED);
        let mut frame = ComposeFrame::new(pictures.images[picture as usize - 1], output.then(ImageState::PRESENT));
        (frame.ui, frame.quarter_turns) = (pictures.ui, choice.quarter_turns);
        (frame.generated, frame.tear_lines) = (picture < job.handed.pictures, job.settings.tear_lines);
        let mut waits = vec![(turn.acquired.raw, ACQUIRED.stages)];
        turn.serial = job.serial;
        // SAFETY: the batch is recording, and the job's images last until the game is let into their slot again.
        unsafe {
            // The first composition takes over all of the frame's pictures, dropped or not.
            if self.begun.replace(job.serial) != Some(job.serial) {
                waits.extend(pictures.semaphore.map(|whole| (whole, Stages::ALL_COMMANDS)));
                for image in pictures.images.iter().rev().skip(1).filter(|_| pictures.released.is_some()) {
                    turn.batch.barrier(image.handle, [IN_TRANSFER; 2], pictures.released);
                }
            }
            if let UiMode::Callback(draw) = &self.ui {
                frame.output.after = ImageState::COLOR_ATTACHMENT;
                let (view, transform, slot, index) = (target.view.raw, choice.transform, self.current, job.index);
                let time = picture as f32 / job.handed.pictures as f32;
                self.compositor.record_with(turn.batch.commands, &frame, |commands, &image| {
                    draw(&UiTarget { commands, image, view, transform, slot, index, time });
                })?;
                turn.batch.barrier(target.image, [frame.output.after, ImageState::PRESENT], None);
            } else {
                self.compositor.record(turn.batch.commands, &frame)?;
            }
            turn.batch.submit(&waits, Some(target.composed.raw))
        }
    }

    /// Waits for the compositions of the first `count` frames.
    pub fn settle(&mut self, count: u64) -> Result<()> {
        self.turns.iter_mut().filter(|turn| turn.serial < count).try_for_each(|turn| turn.batch.wait())
    }
}
