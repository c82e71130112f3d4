//! The game thread's half: the images that the engine renders into, and generation from them.

use super::batch::{Batch, semaphore};
use super::host::{Host, sharers};
use super::surface::Choice;
use super::{Frame, SurfaceDesc, UiMode};
use crate::device::Owned;
use crate::effect::Object;
use crate::error::Result;
use crate::{
    Error, FrameGenerator, FrameGeneratorDesc, GenerateFrame, GenerationView, Image, ImageState, InputError, Ui,
    UiPair, formats,
};
use ash::vk::{
    self, AccessFlags as Access, ImageLayout as Layout, ImageUsageFlags as Usage, PipelineStageFlags as Stages,
};
use gpu_allocator::MemoryLocation;
use upframe_core::Texels;

/// One being shown, one being rendered and one being recorded.
const SLOTS: usize = 3;
/// An image that the host has seen the device finish with. A barrier from it lets a tiler overlap its passes.
const UNUSED: ImageState = ImageState::new(Layout::UNDEFINED, Stages::TOP_OF_PIPE, Access::empty());
/// Either side of a transfer of ownership.
pub(super) const IN_TRANSFER: ImageState = ImageState { stages: Stages::ALL_COMMANDS, ..ImageState::SAMPLED };

/// One frame's pictures, as submitted.
pub(super) struct Pictures {
    /// In the order of showing, so the rendered one is last.
    pub images: Vec<Image>,
    pub ui: Ui,
    /// Signalled when they are whole.
    pub fence: vk::Fence,
    /// Likewise, if they are composed on another queue than the one that finishes them.
    pub semaphore: Option<vk::Semaphore>,
    /// From which family to which the generated ones have been released.
    pub released: Option<[u32; 2]>,
}

struct Slot {
    color: Image,
    ui: Option<Image>,
    generated: Vec<Image>,
    _memory: Vec<Object>,
    on_engine_queue: Batch,
    on_compute_queue: Option<Batch>,
    rendered: Owned<vk::Semaphore>,
    whole: Owned<vk::Semaphore>,
}

/// A frame generator, with what it was made from.
pub(super) struct Generator {
    desc: FrameGeneratorDesc,
    pub effect: FrameGenerator,
}

impl Generator {
    /// `old` saves making the pipelines again, if it fits.
    pub fn new(host: &Host, choice: &Choice, surface: &SurfaceDesc, old: Option<Self>) -> Result<Self> {
        let largest = [0, 1].map(|axis| surface.max_render_size[axis].max(choice.size[axis]));
        let mut desc = FrameGeneratorDesc::new(largest, choice.size, surface.color_format);
        let texels = formats::describe("color_format", desc.color_format)?.texels;
        if host.generation.context.path(&[desc.color_format]).is_err() {
            // Every device can store to these two.
            let coarse = matches!(texels, Texels::Coarse | Texels::Srgb);
            desc.output_format = if coarse { vk::Format::R8G8B8A8_UNORM } else { vk::Format::R16G16B16A16_SFLOAT };
        }
        (desc.encoding, desc.factor, desc.frames_ahead) = (choice.encoding, surface.max_factor, 1);
        (desc.reversed_depth, desc.jittered_motion) = (surface.reversed_depth, surface.jittered_motion);
        desc.motion_units = surface.motion_units;
        match old.filter(|old| old.desc == desc) {
            Some(old) => Ok(old),
            None => {
                let effect = FrameGenerator::across_queues(&host.engine.context, &host.generation.context, &desc)?;
                Ok(Self { desc, effect })
            }
        }
    }
}

impl Slot {
    fn new(host: &Host, desc: &SurfaceDesc, generator: &Generator) -> Result<Self> {
        let (device, size, mut memory) = (host.device(), generator.desc.display_size, Vec::new());
        let mut make = |name, format, usage, families: &[u32]| -> Result<Image> {
            let image = Object::unbound_image(device, name, (size, format, 1), usage | Usage::SAMPLED, families)?;
            let image = image.allocate(&host.engine.context, name, MemoryLocation::GpuOnly)?;
            let handle = image.image().unwrap_or_default();
            memory.push(image);
            Ok(Image::new(handle, format, size, ImageState::SAMPLED))
        };
        let [engine, generation, composition] = [&host.engine, &host.generation, &host.composition].map(|it| &it.queue);
        // A frame is composed while the next is generated from it, so no one family can own it.
        let color =
            make("rendered frame", desc.color_format, desc.usage, &sharers(&[engine, generation, composition]))?;
        let ui = match desc.ui {
            UiMode::Image { format, .. } => Some((format, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_DST)),
            UiMode::Found => Some((desc.color_format, desc.usage | Usage::COLOR_ATTACHMENT | Usage::TRANSFER_DST)),
            UiMode::None | UiMode::Callback(_) => None,
        };
        let ui = ui.map(|(format, usage)| make("UI", format, usage, &sharers(&[engine, composition]))).transpose()?;
        let (format, usage) = (generator.desc.output_format, generator.effect.support().output_usage);
        let generated = (1..desc.max_factor).map(|_| make("generated frame", format, usage, &[]));
        Ok(Self {
            color,
            ui,
            generated: generated.collect::<Result<_>>()?,
            _memory: memory,
            on_engine_queue: Batch::new(&host.engine, "end of frame")?,
            on_compute_queue: (!generation.is(engine))
                .then(|| Batch::new(&host.generation, "generation"))
                .transpose()?,
            rendered: semaphore(device, "rendered")?,
            whole: semaphore(device, "generated")?,
        })
    }

    fn pair(&self) -> Option<UiPair> {
        self.ui.map(|with_ui| UiPair { with_ui, without_ui: self.color })
    }
}

/// Dropped only when the queues are idle.
pub(super) struct Source {
    slots: Vec<Slot>,
    finds_ui: bool,
    /// How many frames have been submitted.
    pub serial: u64,
    /// The index of the latest.
    latest: Option<u64>,
}

impl Source {
    pub fn new(host: &Host, desc: &SurfaceDesc, generator: &Generator) -> Result<Self> {
        // Finding the UI reads the frame before the one being shown.
        let finds_ui = matches!(desc.ui, UiMode::Found);
        let slots = (0..SLOTS + usize::from(finds_ui)).map(|_| Slot::new(host, desc, generator));
        Ok(Self { slots: slots.collect::<Result<_>>()?, finds_ui, serial: 0, latest: None })
    }

    /// The colour images, and the UI images.
    pub fn images(&self) -> [Vec<vk::Image>; 2] {
        let ui = self.slots.iter().filter_map(|slot| slot.ui.map(|image| image.handle));
        [self.slots.iter().map(|slot| slot.color.handle).collect(), ui.collect()]
    }

    fn slot(&self) -> usize {
        (self.serial % self.slots.len() as u64) as usize
    }

    pub fn next_frame(&self, index: u64) -> Frame {
        let (slot, unused) = (self.slot(), |image| Image { before: UNUSED, ..image });
        Frame { index, slot, color: unused(self.slots[slot].color), ui: self.slots[slot].ui.map(unused) }
    }

    /// Whether the frame before `index` is at hand to generate from.
    pub fn follows(&self, index: u64) -> bool {
        self.latest.is_some_and(|latest| latest + 1 == index)
    }

    /// Refuses a frame that is not as [`Self::next_frame`] made it, but for its states.
    pub fn check(&self, frame: &Frame) -> Result<()> {
        let (own, handle) = (self.next_frame(frame.index), |image: Image| image.handle);
        if (frame.color.handle, frame.ui.map(handle)) != (own.color.handle, own.ui.map(handle)) {
            return Err(Error::Misuse("the frame's images were replaced; render into those that `acquire` gave"));
        }
        for (name, image) in [("color", Some(frame.color)), ("ui", frame.ui)] {
            if image.is_some_and(|image| [Layout::UNDEFINED, Layout::PREINITIALIZED].contains(&image.after.layout)) {
                return Err(InputError::image(name, "cannot be left in an undefined layout").into());
            }
        }
        Ok(())
    }

    /// Submits what makes `count` pictures of a frame, right behind the engine's own work.
    ///
    /// # Safety
    /// As for [`Swapchain::present`](super::Swapchain::present). The frame was checked, and prepared if `count` is
    /// above 1.
    pub unsafe fn submit(
        &mut self,
        host: &Host,
        generator: &mut Generator,
        frame: &Frame,
        wait: &[vk::Semaphore],
        (count, debug_view): (u32, Option<GenerationView>),
    ) -> Result<Pictures> {
        let (place, follows) = (self.slot(), self.follows(frame.index));
        let before = &self.slots[(place + self.slots.len() - 1) % self.slots.len()];
        let (previous, previous_pair) = (before.color, before.pair().filter(|_| follows));
        let slot = &mut self.slots[place];
        let ui = match (slot.pair(), slot.ui) {
            (Some(current), _) if self.finds_ui => Ui::Found { current, previous: previous_pair },
            (_, image) => image.map_or(Ui::None, Ui::Image),
        };
        let generated = &slot.generated[..count as usize - 1];
        let last_queue = if count > 1 { &host.generation.queue } else { &host.engine.queue };
        let families = [last_queue.family(), host.composition.queue.family()];
        let released = Some(families).filter(|_| families[0] != families[1]);
        let semaphore = (!last_queue.is(&host.composition.queue)).then_some(slot.whole.raw);

        let mut batch = &mut slot.on_engine_queue;
        let mut waits: Vec<_> = wait.iter().map(|&semaphore| (semaphore, Stages::ALL_COMMANDS)).collect();
        batch.begin()?;
        // SAFETY: the caller's promise. The slot's earlier frame has been shown, so its images and semaphores are
        // free, and the frame before that has been generated, as `frames_ahead` promises.
        unsafe {
            for image in [Some(frame.color), frame.ui].into_iter().flatten() {
                batch.barrier(image.handle, [image.after, ImageState::SAMPLED], None);
            }
            if let Some(compute) = slot.on_compute_queue.as_mut().filter(|_| count > 1) {
                batch.submit(&waits, Some(slot.rendered.raw))?;
                (batch, waits) = (compute, vec![(slot.rendered.raw, Stages::ALL_COMMANDS)]);
                batch.begin()?;
            }
            for (number, &image) in (1u8..).zip(generated) {
                let mut between =
                    GenerateFrame::new(frame.index, previous, slot.color, Image { before: UNUSED, ..image });
                (between.time, between.debug_view) = (f32::from(number) / count as f32, debug_view);
                generator.effect.generate(batch.commands, &between)?;
                if released.is_some() {
                    batch.barrier(image.handle, [IN_TRANSFER; 2], released);
                }
            }
            batch.submit(&waits, semaphore)?;
        }
        (self.serial, self.latest) = (self.serial + 1, Some(frame.index));
        let images = generated.iter().copied().chain([slot.color]).collect();
        Ok(Pictures { images, ui, fence: batch.fence.raw, semaphore, released })
    }
}
