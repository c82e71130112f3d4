//! The frame generator's entry points.

use crate::effect::{ImageRing, RingDesc};
use crate::error::Result;
use crate::{Context, Effect, EffectDesc, Image, PassReport, Preset, Support, formats};
use ash::vk;
use upframe_core::interpolate::{Planner, Preparer};

/// What is fixed for the life of a [`FrameGenerator`].
pub type FrameGeneratorDesc = upframe_core::interpolate::FrameGeneratorDesc<vk::Format>;
/// A rendered frame's depth and motion, for [`FrameGenerator::prepare`].
pub type PrepareFrame = upframe_core::interpolate::PrepareFrame<Image>;
/// One frame for [`FrameGenerator::generate`] to make.
pub type GenerateFrame = upframe_core::interpolate::GenerateFrame<Image>;

const FIELD_FORMAT: vk::Format = vk::Format::R32_UINT;

/// Makes frames between the finished frames of one camera.
///
/// Dropping it destroys its objects at once, without waiting for the device.
pub struct FrameGenerator {
    preparer: Preparer<vk::Format>,
    preparation: Effect,
    fields: ImageRing,
    planner: Planner,
    generation: Effect,
    support: Support,
}

fn describe_preparation(context: &Context, desc: &FrameGeneratorDesc) -> Result<(Preparer<vk::Format>, EffectDesc)> {
    let (preparer, graph) = Preparer::new(desc)?;
    let outputs = vec![FIELD_FORMAT];
    Ok((preparer, EffectDesc { graph, path: context.path(&outputs)?, preset: Preset::default(), outputs }))
}

fn describe_generation(context: &Context, desc: &FrameGeneratorDesc) -> Result<(Planner, EffectDesc)> {
    let outputs = vec![desc.output_format];
    let color = formats::describe("color_format", desc.color_format)?.texels;
    let output = formats::describe("output_format", desc.output_format)?.texels;
    let path = context.path(&outputs)?;
    let (planner, graph) = Planner::new(desc, path.stage, color, output)?;
    Ok((planner, EffectDesc { graph, path, preset: Preset::default(), outputs }))
}

fn describe_fields<'a>(
    [writer, reader]: [&'a Context; 2],
    desc: &FrameGeneratorDesc,
    length: usize,
    preparation: Support,
) -> RingDesc<'a> {
    let (size, usage) = (desc.field_size(), preparation.output_usage);
    RingDesc { name: "prepared field", writer, reader, size, format: FIELD_FORMAT, usage, length }
}

impl FrameGenerator {
    /// The path and the memory that [`Self::new`] would take, without allocating.
    pub fn query(context: &Context, desc: &FrameGeneratorDesc) -> Result<Support> {
        let (preparer, preparation) = describe_preparation(context, desc)?;
        let preparation = Effect::query(context, preparation)?;
        let fields = describe_fields([context; 2], desc, preparer.ring_length(), preparation);
        let generation = Effect::query(context, describe_generation(context, desc)?.1)?;
        Ok(generation.keeping(preparation.memory.total() + fields.bytes()?))
    }

    /// A generator whose two steps run on one queue.
    pub fn new(context: &Context, desc: &FrameGeneratorDesc) -> Result<Self> {
        Self::across_queues(context, context, desc)
    }

    /// A generator that prepares on the queue of `engine` and generates on that of `generation`, which needs only
    /// compute. Both contexts are of one device.
    pub fn across_queues(engine: &Context, generation: &Context, desc: &FrameGeneratorDesc) -> Result<Self> {
        let (preparer, preparation) = describe_preparation(engine, desc)?;
        let (planner, effect) = describe_generation(generation, desc)?;
        let preparation = Effect::new(engine, preparation)?;
        let fields = describe_fields([engine, generation], desc, preparer.ring_length(), preparation.support());
        let kept = preparation.support().memory.total() + fields.bytes()?;
        let (fields, generation) = (ImageRing::new(&fields)?, Effect::new(generation, effect)?);
        Ok(Self { preparer, preparation, fields, planner, support: generation.support().keeping(kept), generation })
    }

    /// The path of generation, and the memory of both steps.
    pub fn support(&self) -> Support {
        self.support
    }

    /// Records the packing of a frame's depth and motion, after which the engine may reuse those images.
    ///
    /// # Safety
    /// - As for [`Upscaler::record`](crate::Upscaler::record), on the engine's queue. A frame that was never submitted
    ///   is not generated, and the next one sets `reset`.
    /// - `commands` runs after the generation of every frame but the latest `frames_ahead`. Across queues, a
    ///   semaphore or a fence sees to that.
    pub unsafe fn prepare(&mut self, commands: vk::CommandBuffer, frame: &PrepareFrame) -> Result<()> {
        let plan = self.preparer.plan(frame, self.fields.to_write(self.preparer.count()))?;
        // SAFETY: the caller's promise.
        unsafe { self.preparation.record(commands, &plan) }?;
        self.preparer.recorded(frame);
        self.preparation.warn(Vec::new);
        Ok(())
    }

    /// Records one generated frame. Further calls for the same frame, at other times, reuse its optical flow.
    ///
    /// # Safety
    /// - As for [`Upscaler::record`](crate::Upscaler::record), on the queue of generation. The first call is
    ///   submitted, and so is any first call for a frame that is followed by another for that frame.
    /// - `commands` runs after the frame's [`Self::prepare`]. Across queues, a semaphore sees to that.
    pub unsafe fn generate(&mut self, commands: vk::CommandBuffer, frame: &GenerateFrame) -> Result<()> {
        let prepared = self.preparer.find(frame.index, |serial| self.fields.written(serial))?;
        let plan = self.planner.plan(frame, &prepared)?;
        // SAFETY: the caller's promise.
        unsafe { self.generation.record(commands, &plan) }?;
        self.planner.recorded(frame, &prepared);
        self.generation.warn(Vec::new);
        Ok(())
    }

    /// The passes of the latest `prepare` and of the latest `factor - 1` calls of `generate`: with timestamps the
    /// latest that have finished, otherwise the latest recorded.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        Ok([self.preparation.passes()?, self.generation.passes()?].concat())
    }
}
