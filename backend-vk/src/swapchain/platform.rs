//! The engine's queues and extensions, and which queue does what.

use super::clock::MATCHES_DISPLAY_TIMING;
use super::desc::SwapchainDesc;
use super::queue::SharedQueue;
use crate::device::Device;
use crate::error::{Result, catch_callback};
use crate::{Context, Error};
use ash::{ext, google, khr, vk};
use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use upframe_core::internal::check;

/// A queue, with a context for it.
#[derive(Clone)]
pub(super) struct QueueContext {
    pub queue: SharedQueue,
    pub context: Context,
}

/// What it takes to get a picture into the driver's image.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    /// A draw, as there may be a UI, tear lines or another format.
    Composed,
    /// A copy will do.
    Plain,
    /// A copy will do, and the caller supplies the generated pictures too.
    Supplied,
}

pub(super) struct Platform {
    pub engine: QueueContext,
    pub generation: QueueContext,
    pub composition: QueueContext,
    pub present: SharedQueue,
    pub surfaces: khr::surface::Instance,
    pub swapchains: khr::swapchain::Device,
    pub display_timing: Option<google::display_timing::Device>,
    pub present_wait: Option<khr::present_wait::Device>,
    pub hdr_metadata: Option<ext::hdr_metadata::Device>,
    pub content: Content,
    /// Whether composition is a transfer, which a queue of any kind can do.
    pub copies: bool,
    /// Whether the driver has called a proxy's swapchain suboptimal.
    pub suboptimal: AtomicBool,
    on_thread_start: Option<Arc<dyn Fn() + Send + Sync>>,
}

/// The families that share an image concurrently; none if there is only one.
pub(super) fn sharing_families(queues: &[&SharedQueue]) -> Vec<u32> {
    let mut families: Vec<_> = queues.iter().map(|queue| queue.family()).collect();
    families.sort_unstable();
    families.dedup();
    if families.len() > 1 { families } else { Vec::new() }
}

/// # Safety
/// The descriptor's `entry` is the loader of the context's instance.
unsafe fn check_extensions(context: &Context, desc: &SwapchainDesc<'_>) -> Result<()> {
    let device = &context.0.device;
    // SAFETY: The caller vouches for the loader, and the instance outlives its context.
    let on_instance =
        |name: &CStr| unsafe { desc.entry.get_instance_proc_addr(device.instance.handle(), name.as_ptr()) };
    // SAFETY: The device outlives its context.
    let on_device = |name: &CStr| unsafe { device.instance.get_device_proc_addr(device.raw.handle(), name.as_ptr()) };
    // ash would panic in the first call of a function that is missing.
    for (wanted, function, extension) in [
        (true, on_instance(c"vkGetPhysicalDeviceSurfaceCapabilitiesKHR"), "VK_KHR_surface"),
        (true, on_device(c"vkCreateSwapchainKHR"), "VK_KHR_swapchain"),
        (desc.display_timing, on_device(c"vkGetPastPresentationTimingGOOGLE"), "VK_GOOGLE_display_timing"),
        (desc.present_wait, on_device(c"vkWaitForPresentKHR"), "VK_KHR_present_wait"),
        (desc.hdr_metadata, on_device(c"vkSetHdrMetadataEXT"), "VK_EXT_hdr_metadata"),
    ] {
        if wanted && function.is_none() {
            return Err(Error::Unsupported(format!("this swapchain needs {extension}, which is not enabled")));
        }
    }
    Ok(())
}

impl Platform {
    /// # Safety
    /// The conditions of [`Swapchain::new`](super::Swapchain::new) hold.
    pub unsafe fn new(context: &Context, desc: &SwapchainDesc<'_>, content: Content) -> Result<Self> {
        // SAFETY: The caller vouches for the loader.
        unsafe { check_extensions(context, desc) }?;
        let device = &context.0.device;
        let queue = &desc.queue;
        let [compute, present] = [&desc.compute_queue, &desc.present_queue].map(|own| own.as_ref().unwrap_or(queue));
        // SAFETY: The instance and the physical device outlive the context.
        let families = unsafe { device.instance.get_physical_device_queue_family_properties(device.physical) };
        let can = |queue: &SharedQueue, flags| {
            families.get(queue.family() as usize).is_some_and(|family| family.queue_flags.contains(flags))
        };
        let draws = |queue| can(queue, vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE);
        let check =
            |name, queue: &SharedQueue, valid, expected| check::value(name, queue.family() as f32, valid, expected);
        let own = queue.family() == device.queue_family && draws(queue);
        check("queue.family", queue, own, "the context's family, and have graphics")?;
        check("compute_queue.family", compute, can(compute, vk::QueueFlags::COMPUTE), "a family with compute")?;
        check("present_queue.family", present, can(present, vk::QueueFlags::empty()), "a family of this device")?;
        let pairs = [(queue, compute), (queue, present), (compute, present)];
        if pairs.iter().any(|(first, second)| first.is(second) && !first.has_lock_of(second)) {
            return Err(Error::Misuse("one queue was given with two locks; clone its `SharedQueue` instead"));
        }

        let with_context = |queue: &SharedQueue, generates| -> Result<QueueContext> {
            let context = context.sibling(queue.family(), queue.is(&desc.queue), generates)?;
            Ok(QueueContext { queue: queue.clone(), context })
        };
        let engine = with_context(queue, true)?;
        let transfers = [vk::QueueFlags::GRAPHICS, vk::QueueFlags::COMPUTE, vk::QueueFlags::TRANSFER];
        let present_can_copy = transfers.into_iter().any(|flag| can(present, flag));
        // Copying keeps composition off the engine's queue, where it would wait for the engine's next frame.
        let copies = content == Content::Supplied || content == Content::Plain && present_can_copy && !draws(present);
        let composition = if copies {
            // No effect runs on that queue, so it needs no context of its own.
            let queue = if present_can_copy { present } else { queue };
            QueueContext { queue: queue.clone(), context: engine.context.clone() }
        } else {
            with_context(if draws(present) { present } else { queue }, false)?
        };
        let Device { instance, raw, .. } = &**device;
        Ok(Self {
            generation: if compute.is(queue) { engine.clone() } else { with_context(compute, true)? },
            composition,
            engine,
            present: present.clone(),
            surfaces: khr::surface::Instance::new(desc.entry, instance),
            swapchains: khr::swapchain::Device::new(instance, raw),
            display_timing: (desc.display_timing && MATCHES_DISPLAY_TIMING)
                .then(|| google::display_timing::Device::new(instance, raw)),
            present_wait: desc.present_wait.then(|| khr::present_wait::Device::new(instance, raw)),
            hdr_metadata: desc.hdr_metadata.then(|| ext::hdr_metadata::Device::new(instance, raw)),
            content,
            copies,
            suboptimal: AtomicBool::new(false),
            on_thread_start: desc.on_thread_start.clone(),
        })
    }

    /// Lets the engine set up the calling thread, which is a new pacing thread.
    pub fn start_thread(&self) -> Result<()> {
        self.on_thread_start.as_deref().map_or(Ok(()), catch_callback)
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.engine.context.0.device
    }

    /// Whether a composition may have to wait for work on the engine's next frame.
    pub fn shares_queue(&self) -> bool {
        [&self.engine, &self.generation].iter().any(|user| user.queue.is(&self.composition.queue))
    }

    pub fn queues(&self) -> [&SharedQueue; 3] {
        [&self.engine.queue, &self.generation.queue, &self.present]
    }

    /// Refuses a call that would wait for a lock which its own thread holds.
    pub fn check_unlocked(&self) -> Result<()> {
        self.queues().into_iter().try_for_each(SharedQueue::check_unlocked)
    }

    /// Waits for every queue, even after a failure.
    pub fn wait_idle(&self) -> Result<()> {
        self.wait_for(self.queues())
    }

    /// Waits for the engine's work and for generation, neither of which waits for the display.
    pub fn wait_for_frames(&self) -> Result<()> {
        self.wait_for([&self.engine.queue, &self.generation.queue])
    }

    /// Only one lock is held at a time, so their order cannot matter.
    fn wait_for<const N: usize>(&self, queues: [&SharedQueue; N]) -> Result<()> {
        // SAFETY: Each queue belongs to this device.
        queues.map(|queue| unsafe { queue.wait_idle(self.device()) }).into_iter().collect()
    }
}
