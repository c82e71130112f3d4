//! The compositor's entry points.

use crate::effect::{ImageRing, RingDesc};
use crate::error::Result;
use crate::{Context, Effect, EffectDesc, Error, Image, InputError, PassReport, Preset, Support, formats};
use ash::vk;
use std::panic::{AssertUnwindSafe, catch_unwind};
use upframe_core::compose::{Copier, Planner};

/// What is fixed for the life of a [`Compositor`].
pub type CompositorDesc = upframe_core::compose::CompositorDesc<vk::Format>;
/// One shown frame's inputs to a [`Compositor`].
pub type ComposeFrame = upframe_core::compose::ComposeFrame<Image>;
/// Where a shown frame's user interface comes from.
pub type Ui = upframe_core::compose::Ui<Image>;
/// One rendered frame after and before its UI was drawn.
pub type UiPair = upframe_core::compose::UiPair<Image>;

/// Puts the user interface on rendered and generated frames, in the format that is shown.
///
/// Dropping it destroys its objects at once, without waiting for the device.
pub struct Compositor {
    planner: Planner<vk::Format>,
    effect: Effect,
    copies: Option<Copies>,
    support: Support,
}

struct Copies {
    copier: Copier,
    effect: Effect,
    ring: ImageRing,
    count: u64,
}

fn describe(context: &Context, desc: &CompositorDesc) -> Result<(Planner<vk::Format>, EffectDesc)> {
    let outputs = vec![desc.output_format];
    let (planner, graph) = Planner::new(desc, formats::describe("output_format", desc.output_format)?.texels)?;
    Ok((planner, EffectDesc { graph, path: context.path(&outputs)?, preset: Preset::default(), outputs }))
}

fn describe_copy(context: &Context, desc: &CompositorDesc, format: vk::Format) -> Result<(Copier, EffectDesc)> {
    let (outputs, facts) = (vec![format], formats::describe("ui_copy_format", format)?);
    let (copier, graph) = Copier::new(desc, facts.texels, facts.channels)?;
    Ok((copier, EffectDesc { graph, path: context.path(&outputs)?, preset: Preset::default(), outputs }))
}

fn describe_ring<'a>(
    [writer, reader]: [&'a Context; 2],
    desc: &CompositorDesc,
    format: vk::Format,
    copy: Support,
) -> RingDesc<'a> {
    let (size, usage, length) = (desc.display_size, copy.output_usage, 1 + desc.frames_ahead as usize);
    RingDesc { name: "copy of the UI", writer, reader, size, format, usage, length }
}

impl Compositor {
    /// The path and the memory that [`Self::new`] would take, without allocating.
    pub fn query(context: &Context, desc: &CompositorDesc) -> Result<Support> {
        let support = Effect::query(context, describe(context, desc)?.1)?;
        let Some(format) = desc.ui_copy_format else { return Ok(support) };
        let copy = Effect::query(context, describe_copy(context, desc, format)?.1)?;
        Ok(support.keeping(copy.memory.total() + describe_ring([context; 2], desc, format, copy).bytes()?))
    }

    /// A compositor on one queue.
    pub fn new(context: &Context, desc: &CompositorDesc) -> Result<Self> {
        Self::across_queues(context, context, desc)
    }

    /// A compositor that copies the UI on the queue of `engine` and composes on that of `composition`. Both contexts
    /// are of one device.
    pub fn across_queues(engine: &Context, composition: &Context, desc: &CompositorDesc) -> Result<Self> {
        let (planner, effect) = describe(composition, desc)?;
        let effect = Effect::new(composition, effect)?;
        let (mut support, mut copies) = (effect.support(), None);
        if let Some(format) = desc.ui_copy_format {
            let (copier, effect) = describe_copy(engine, desc, format)?;
            let effect = Effect::new(engine, effect)?;
            let ring = describe_ring([engine, composition], desc, format, effect.support());
            support = support.keeping(effect.support().memory.total() + ring.bytes()?);
            copies = Some(Copies { copier, effect, ring: ImageRing::new(&ring)?, count: 0 });
        }
        Ok(Self { planner, effect, copies, support })
    }

    /// The path and the memory in use.
    pub fn support(&self) -> Support {
        self.support
    }

    /// Records a copy of the UI image, after which the engine may reuse it. The copy that is returned serves as
    /// [`Ui::Image`] until `frames_ahead + 1` more have been made.
    ///
    /// # Safety
    /// - As for [`Upscaler::record`](crate::Upscaler::record), on the engine's queue.
    /// - `commands` runs before every frame that uses this copy, and after every frame that uses the one it replaces.
    ///   Across queues, semaphores see to that.
    pub unsafe fn copy_ui(&mut self, commands: vk::CommandBuffer, ui: &Image) -> Result<Image> {
        let copies = self.copies.as_mut().filter(|copies| copies.ring.written(0).format == ui.format);
        let copies = copies.ok_or(InputError::image("ui", "does not have the descriptor's `ui_copy_format`"))?;
        let plan = copies.copier.plan(*ui, copies.ring.to_write(copies.count))?;
        // SAFETY: the caller's promise.
        unsafe { copies.effect.record(commands, &plan) }?;
        copies.count += 1;
        Ok(copies.ring.written(copies.count - 1))
    }

    /// Records one shown frame.
    ///
    /// # Safety
    /// As for [`Upscaler::record`](crate::Upscaler::record), on the queue of composition.
    pub unsafe fn record(&mut self, commands: vk::CommandBuffer, frame: &ComposeFrame) -> Result<()> {
        let plan = self.planner.plan(frame)?;
        // SAFETY: the caller's promise.
        unsafe { self.effect.record(commands, &plan) }?;
        self.planner.recorded();
        self.effect.warn(Vec::new);
        Ok(())
    }

    /// Records one shown frame, then lets `draw` record the UI onto the output, which is in its `after` state.
    ///
    /// If `draw` panics, the result is [`Error::Callback`], and `commands` must not be submitted.
    ///
    /// # Safety
    /// As for [`Self::record`].
    pub unsafe fn record_with(
        &mut self,
        commands: vk::CommandBuffer,
        frame: &ComposeFrame,
        draw: impl FnOnce(vk::CommandBuffer, &Image),
    ) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { self.record(commands, frame) }?;
        let target = Image { before: frame.output.after, ..frame.output };
        catch_unwind(AssertUnwindSafe(|| draw(commands, &target))).map_err(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
            Error::Callback(text.unwrap_or("no message").into())
        })
    }

    /// The passes of the latest `factor` frames: with timestamps the latest that have finished, otherwise the latest
    /// recorded.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        self.effect.passes()
    }
}
