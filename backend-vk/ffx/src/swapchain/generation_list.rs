//! The command buffer and the image in which the game records a frame's generation.

use crate::abi::Resource;
use crate::error::failed;
use crate::generation::history;
use crate::gpu::Gpu;
use crate::own_image::{OwnImage, barrier};
use crate::resource;
use ash::vk::{self, ImageUsageFlags as Usage};
use upframe_vk::{Error, ImageState};

/// A present's commands have completed when the next present returns, so one more is never in use.
const COMMAND_BUFFERS: u32 = 3;

/// It may be dropped only when the device has finished with it.
pub struct GenerationList {
    device: ash::Device,
    pool: vk::CommandPool,
    commands: Vec<vk::CommandBuffer>,
    is_recording: bool,
    pub output: OwnImage,
}

impl GenerationList {
    pub fn new(gpu: &Gpu, family: u32, size: [u32; 2], shown: vk::Format) -> Result<Self, Error> {
        // A format that needs no optional feature, which a pass converts where it is not the swapchain's.
        let format = history::storable(gpu, Some(shown));
        let usage = Usage::STORAGE | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let output = OwnImage::new(gpu, size, format, usage, ImageState::GENERAL)?;
        let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
        // SAFETY: The family is one of the device's, and `drop` destroys the pool.
        unsafe {
            let pool = gpu.device.create_command_pool(&info.queue_family_index(family), None);
            let pool = pool.map_err(failed("vkCreateCommandPool"))?;
            let mut list = Self { device: gpu.device.clone(), pool, commands: Vec::new(), is_recording: false, output };
            let info =
                vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(COMMAND_BUFFERS);
            list.commands = gpu.device.allocate_command_buffers(&info).map_err(failed("vkAllocateCommandBuffers"))?;
            Ok(list)
        }
    }

    pub fn output_resource(&self) -> Resource {
        resource::describe(&self.output.image, self.output.usage, resource::STORAGE)
    }

    pub fn is_recording(&self) -> bool {
        self.is_recording
    }

    /// The command buffer of the next present, which is recording and has made the output ready.
    pub fn begin(&mut self) -> Result<vk::CommandBuffer, Error> {
        let commands = self.commands[0];
        if !self.is_recording {
            let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
            let image = self.output.image;
            // SAFETY: Two presents have returned since this command buffer was last submitted.
            unsafe {
                self.device.begin_command_buffer(commands, &info).map_err(failed("vkBeginCommandBuffer"))?;
                barrier(&self.device, commands, image.handle, [ImageState::UNDEFINED, image.before]);
            }
            self.is_recording = true;
        }
        Ok(commands)
    }

    /// Ends the command buffer, if one has been begun.
    pub fn end(&mut self) -> Result<Option<vk::CommandBuffer>, Error> {
        if !std::mem::take(&mut self.is_recording) {
            return Ok(None);
        }
        let commands = self.commands[0];
        self.commands.rotate_left(1);
        // SAFETY: It is recording.
        unsafe { self.device.end_command_buffer(commands) }.map_err(failed("vkEndCommandBuffer"))?;
        Ok(Some(commands))
    }
}

impl Drop for GenerationList {
    fn drop(&mut self) {
        // SAFETY: The swapchain has been dropped first, which waits for the queue.
        unsafe { self.device.destroy_command_pool(self.pool, None) };
    }
}
