//! A command buffer that is submitted again and again, and the barriers that go into it.

use super::platform::QueueContext;
use super::queue::SharedQueue;
use crate::device::{Device, Owned};
use crate::error::{Result, failed};
use crate::runner::color_levels;
use crate::{Image, ImageState};
use ash::vk::{self, PipelineStageFlags as Stages};
use std::sync::Arc;
use std::time::Duration;

pub(super) fn semaphore(device: &Arc<Device>, name: &str) -> Result<Owned<vk::Semaphore>> {
    // SAFETY: The device is alive, and the default description is valid.
    device.own(unsafe { device.raw.create_semaphore(&Default::default(), None) }, "vkCreateSemaphore", name)
}

/// The engine does not say in which stages its semaphores' work is needed.
pub(super) fn engine_waits(semaphores: &[vk::Semaphore]) -> Vec<(vk::Semaphore, Stages)> {
    semaphores.iter().map(|&semaphore| (semaphore, Stages::ALL_COMMANDS)).collect()
}

pub(super) fn nanoseconds(time: Duration) -> u64 {
    time.as_nanos().try_into().unwrap_or(u64::MAX)
}

/// Whether the fence was signalled within `timeout` nanoseconds.
///
/// # Safety
/// The fence belongs to this device, and no thread resets it meanwhile.
pub(super) unsafe fn wait_for(device: &Device, fence: vk::Fence, timeout: u64) -> Result<bool> {
    // SAFETY: The caller vouches for the fence.
    match unsafe { device.raw.wait_for_fences(&[fence], true, timeout) } {
        Err(vk::Result::TIMEOUT) => Ok(false),
        other => other.map(|()| true).map_err(failed("vkWaitForFences")),
    }
}

pub(super) struct Batch {
    device: Arc<Device>,
    queue: SharedQueue,
    pool: Owned<vk::CommandPool>,
    pub commands: vk::CommandBuffer,
    pub fence: Owned<vk::Fence>,
    pending: bool,
}

impl Batch {
    pub fn new(QueueContext { queue, context }: &QueueContext, name: &str) -> Result<Self> {
        let device = context.0.device.clone();
        let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::TRANSIENT);
        // SAFETY: The family is one of the device's, and nothing else has the pool.
        unsafe {
            let pool = device.raw.create_command_pool(&info.queue_family_index(queue.family()), None);
            let pool = device.own(pool, "vkCreateCommandPool", name)?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(pool.raw).command_buffer_count(1);
            let commands = device.raw.allocate_command_buffers(&info).map_err(failed("vkAllocateCommandBuffers"))?[0];
            let fence = device.own(device.raw.create_fence(&Default::default(), None), "vkCreateFence", name)?;
            Ok(Self { device, queue: queue.clone(), pool, commands, fence, pending: false })
        }
    }

    /// Waits until its latest submission has finished.
    pub fn wait(&mut self) -> Result<()> {
        // SAFETY: Only `begin` resets the fence, and it cannot run during this borrow.
        while self.pending && !unsafe { wait_for(&self.device, self.fence.raw, u64::MAX) }? {}
        self.pending = false;
        Ok(())
    }

    /// Whether its latest submission finishes within `timeout`.
    pub fn finishes_within(&self, timeout: Duration) -> Result<bool> {
        // SAFETY: Only `begin` resets the fence, and it cannot run during this borrow.
        Ok(!self.pending || unsafe { wait_for(&self.device, self.fence.raw, nanoseconds(timeout)) }?)
    }

    /// Starts recording afresh.
    pub fn begin(&mut self) -> Result<()> {
        self.wait()?;
        let device = &self.device.raw;
        let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
        // SAFETY: The GPU has finished with the fence, the pool and its command buffer.
        unsafe {
            device.reset_fences(&[self.fence.raw]).map_err(failed("vkResetFences"))?;
            device.reset_command_pool(self.pool.raw, Default::default()).map_err(failed("vkResetCommandPool"))?;
            device.begin_command_buffer(self.commands, &info).map_err(failed("vkBeginCommandBuffer"))
        }
    }

    /// Records a change of state, with a transfer of ownership if `families` names two queue families.
    ///
    /// # Safety
    /// The batch is recording, and the colour image is in the state `from`.
    pub unsafe fn barrier(&self, image: vk::Image, [from, to]: [ImageState; 2], families: Option<[u32; 2]>) {
        // `present_at_bottom_of_pipe`: no later work need wait for an image that is only to be presented.
        let to = to.as_destination();
        let [source, destination] = families.unwrap_or([vk::QUEUE_FAMILY_IGNORED; 2]);
        let barrier = vk::ImageMemoryBarrier {
            src_access_mask: from.access,
            dst_access_mask: to.access,
            old_layout: from.layout,
            new_layout: to.layout,
            src_queue_family_index: source,
            dst_queue_family_index: destination,
            image,
            subresource_range: color_levels(0..1),
            ..Default::default()
        };
        let before = if from.stages.is_empty() { Stages::ALL_COMMANDS } else { from.stages };
        let flags = vk::DependencyFlags::empty();
        // SAFETY: The caller vouches that the batch is recording and for the image's state.
        unsafe { self.device.raw.cmd_pipeline_barrier(self.commands, before, to.stages, flags, &[], &[], &[barrier]) };
    }

    /// Records a copy of a whole colour image, from its `before` state into its `after` state and likewise for `to`.
    ///
    /// # Safety
    /// The batch is recording. The images have one format and size, and the usage of a transfer.
    pub unsafe fn copy(&self, from: &Image, to: &Image) {
        let [source, target] = [ImageState::TRANSFER_SRC, ImageState::TRANSFER_DST];
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let region = vk::ImageCopy::default().src_subresource(layers).dst_subresource(layers);
        let region = region.extent(vk::Extent3D { width: to.size[0], height: to.size[1], depth: 1 });
        // SAFETY: The caller vouches for the batch and the images.
        unsafe {
            let change = |image: &Image, states: [ImageState; 2]| {
                if states[0] != states[1] {
                    self.barrier(image.handle, states, None);
                }
            };
            change(from, [from.before, source]);
            change(to, [to.before, target]);
            let device = &self.device.raw;
            device.cmd_copy_image(self.commands, from.handle, source.layout, to.handle, target.layout, &[region]);
            change(from, [source, from.after]);
            change(to, [target, to.after]);
        }
    }

    /// # Safety
    /// The batch is recording, a signal has been submitted for each of `waits`, and `signals` are unsignalled.
    pub unsafe fn submit(&mut self, waits: &[(vk::Semaphore, Stages)], signals: &[vk::Semaphore]) -> Result<()> {
        // SAFETY: The caller vouches for the batch and the semaphores.
        unsafe { self.submit_after(&[], waits, signals) }
    }

    /// Submits `earlier` and then its own commands, all behind `waits`.
    ///
    /// # Safety
    /// The conditions of [`Self::submit`] hold, and `earlier` are ready to be submitted to the batch's queue.
    pub unsafe fn submit_after(
        &mut self,
        earlier: &[vk::CommandBuffer],
        waits: &[(vk::Semaphore, Stages)],
        signals: &[vk::Semaphore],
    ) -> Result<()> {
        // SAFETY: The caller vouches for the commands and the semaphores.
        unsafe {
            let mut ended = self.end(waits)?;
            ended.commands.splice(..0, earlier.iter().copied());
            ended.submit(&self.device, signals)?;
        }
        self.pending = true;
        Ok(())
    }

    /// Ends the recording, for another thread to submit.
    ///
    /// # Safety
    /// The batch is recording. It is not waited for or begun again until the result has been submitted.
    pub unsafe fn defer(&mut self, wait: Option<(vk::Semaphore, Stages)>) -> Result<Deferred> {
        // SAFETY: The caller vouches for the batch.
        unsafe { self.end(wait.as_slice()) }.inspect(|_| self.pending = true)
    }

    /// # Safety
    /// The batch is recording.
    unsafe fn end(&self, waits: &[(vk::Semaphore, Stages)]) -> Result<Deferred> {
        // SAFETY: The caller vouches for the batch.
        unsafe { self.device.raw.end_command_buffer(self.commands) }.map_err(failed("vkEndCommandBuffer"))?;
        let (waits, stages) = waits.iter().copied().unzip();
        Ok(Deferred { queue: self.queue.clone(), commands: vec![self.commands], fence: self.fence.raw, waits, stages })
    }

    /// Has the queue wait for a semaphore and do nothing else, so that once the queue is idle it may be destroyed.
    ///
    /// # Safety
    /// A signal has been submitted for the semaphore, and no wait has.
    pub unsafe fn consume(&self, semaphore: vk::Semaphore) {
        let info = vk::SubmitInfo::default().wait_semaphores(std::slice::from_ref(&semaphore));
        let info = info.wait_dst_stage_mask(&[Stages::ALL_COMMANDS]);
        // SAFETY: The caller vouches for the semaphore. A failure here has no remedy.
        let _ = unsafe { self.queue.submit(&self.device, info, vk::Fence::null()) };
    }
}

/// A batch that has been recorded and not yet submitted.
pub(super) struct Deferred {
    queue: SharedQueue,
    commands: Vec<vk::CommandBuffer>,
    pub fence: vk::Fence,
    waits: Vec<vk::Semaphore>,
    stages: Vec<Stages>,
}

impl Deferred {
    /// # Safety
    /// The batch is alive on this device, and this is its only submission. A signal has been submitted for each
    /// semaphore that it waits for, and `signals` are unsignalled.
    pub unsafe fn submit(&self, device: &Device, signals: &[vk::Semaphore]) -> Result<()> {
        let info = vk::SubmitInfo::default().wait_semaphores(&self.waits).wait_dst_stage_mask(&self.stages);
        let info = info.command_buffers(&self.commands).signal_semaphores(signals);
        // SAFETY: The caller vouches for the batch and the semaphores.
        unsafe { self.queue.submit(device, info, self.fence) }
    }
}
