//! The images that a proxy swapchain hands out.

use super::ProxyDesc;
use crate::device::{Device, Owned};
use crate::error::{Result, failed};
use crate::memory::Block;
use crate::swapchain::batch::{Batch, engine_waits, semaphore};
use crate::swapchain::platform::QueueContext;
use crate::{Error, Image, ImageState, SharedQueue};
use ash::vk::{self, AccessFlags as Access, ImageUsageFlags as Usage, PipelineStageFlags as Stages};
use gpu_allocator::MemoryLocation;

const NAME: &str = "proxy swapchain image";

/// How the images are made.
pub(super) struct Recipe {
    info: vk::ImageCreateInfo<'static>,
    view_formats: Vec<vk::Format>,
    families: Vec<u32>,
}

impl Recipe {
    /// `read_as` is the usage that the swapchain needs besides the caller's.
    pub fn new(engine: &QueueContext, desc: &ProxyDesc, read_as: Usage) -> Result<Self> {
        let mut families = desc.families.clone();
        if !families.is_empty() && !families.contains(&engine.queue.family()) {
            families.push(engine.queue.family());
        }
        let [width, height] = desc.surface.size;
        let info = vk::ImageCreateInfo {
            flags: desc.image_flags,
            image_type: vk::ImageType::TYPE_2D,
            format: desc.surface.format.format,
            extent: vk::Extent3D { width, height, depth: 1 },
            mip_levels: 1,
            array_layers: 1,
            samples: vk::SampleCountFlags::TYPE_1,
            usage: desc.surface.usage | read_as,
            sharing_mode: if families.is_empty() { vk::SharingMode::EXCLUSIVE } else { vk::SharingMode::CONCURRENT },
            ..Default::default()
        };
        let vk::ImageCreateInfo { format, image_type, tiling, usage, flags, .. } = info;
        let Device { instance, physical, .. } = &*engine.context.0.device;
        // SAFETY: The handles outlive the context.
        let offer = unsafe {
            instance.get_physical_device_image_format_properties(*physical, format, image_type, tiling, usage, flags)
        };
        if !offer.is_ok_and(|offer| width <= offer.max_extent.width && height <= offer.max_extent.height) {
            let problem = format!("this device has no {width}x{height} images of {format:?} with the usage {usage:?}");
            return Err(Error::Unsupported(problem));
        }
        Ok(Self { info, view_formats: desc.view_formats.clone(), families })
    }

    pub fn is_exclusive(&self) -> bool {
        self.families.is_empty()
    }

    /// # Safety
    /// The recipe was made for `device`, and `allocator` is valid.
    pub unsafe fn make(
        &self,
        device: &Device,
        allocator: Option<&vk::AllocationCallbacks<'_>>,
    ) -> ash::prelude::VkResult<vk::Image> {
        let mut formats = vk::ImageFormatListCreateInfo::default().view_formats(&self.view_formats);
        let mut info = self.info.queue_family_indices(&self.families);
        // The structure needs an extension, which the caller has enabled only if it has given a list itself.
        if !self.view_formats.is_empty() {
            info = info.push_next(&mut formats);
        }
        // SAFETY: The format, the size and the usage were checked against the device.
        unsafe { device.raw.create_image(&info, allocator) }
    }
}

/// It may be dropped only when its batch has finished.
pub(super) struct ProxyImage {
    /// In the state in which it is presented.
    pub image: Image,
    /// What reads it on the engine's queue.
    pub batch: Batch,
    /// What passes it on from the other queue that it was last presented on.
    handoff: Option<(Batch, SharedQueue)>,
    handed_off: Owned<vk::Semaphore>,
    _handle: Owned<vk::Image>,
    pub memory: Block,
}

impl ProxyImage {
    pub fn new(engine: &QueueContext, recipe: &Recipe, layout: vk::ImageLayout) -> Result<Self> {
        let device = &engine.context.0.device;
        // SAFETY: The recipe is for this device, and the memory is allocated for the image's own requirements.
        let (handle, memory) = unsafe {
            let handle = device.own(recipe.make(device, None), "vkCreateImage", NAME)?;
            let requirements = device.raw.get_image_memory_requirements(handle.raw);
            let memory = engine.context.0.memory.allocate(NAME, requirements, MemoryLocation::GpuOnly, false)?;
            let (raw, offset) = memory.place();
            device.raw.bind_image_memory(handle.raw, raw, offset).map_err(failed("vkBindImageMemory"))?;
            (handle, memory)
        };
        // A program may present without a semaphore, and rely on the order of its queue.
        let state = ImageState::new(layout, Stages::ALL_COMMANDS, Access::MEMORY_WRITE);
        let vk::ImageCreateInfo { format, extent, .. } = recipe.info;
        Ok(Self {
            image: Image::new(handle.raw, format, [extent.width, extent.height], state),
            batch: Batch::new(engine, "present")?,
            handoff: None,
            handed_off: semaphore(device, "presented")?,
            _handle: handle,
            memory,
        })
    }

    /// Has `queue` wait for `wait`, and release the image between `families` if those are given. Returns the semaphore
    /// that it then signals.
    ///
    /// # Safety
    /// The queue is of the image's device and owns the image. A signal has been submitted for each of `wait`, and the
    /// image's batch has waited for the previous result.
    pub unsafe fn hand_off(
        &mut self,
        engine: &QueueContext,
        queue: &SharedQueue,
        wait: &[vk::Semaphore],
        families: Option<[u32; 2]>,
    ) -> Result<vk::Semaphore> {
        let kept = self.handoff.take().filter(|(_, earlier)| earlier.has_lock_of(queue));
        let (batch, _) = self.handoff.insert(match kept {
            Some(kept) => kept,
            None => {
                let on_queue = QueueContext { queue: queue.clone(), context: engine.context.clone() };
                (Batch::new(&on_queue, "handoff")?, queue.clone())
            }
        });
        batch.begin()?;
        // SAFETY: The caller vouches for the image and the semaphores.
        unsafe {
            if families.is_some() {
                batch.barrier(self.image.handle, [self.image.before; 2], families);
            }
            batch.submit(&engine_waits(wait), &[self.handed_off.raw])?;
        }
        Ok(self.handed_off.raw)
    }

    /// Waits until nothing of the swapchain's uses the image.
    pub fn wait(&mut self) -> Result<()> {
        self.batch.wait()?;
        self.handoff.as_mut().map_or(Ok(()), |(batch, _)| batch.wait())
    }
}
