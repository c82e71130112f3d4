//! Reads an image back as it is presented.

use super::display::Made;
use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stages};
use upframe_cli::{Picture, gpu::Gpu};

/// A copy of a whole colour image to or from a buffer.
pub(super) fn whole([width, height]: [u32; 2]) -> vk::BufferImageCopy {
    let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    vk::BufferImageCopy::default().image_subresource(layers).image_extent(vk::Extent3D { width, height, depth: 1 })
}

/// # Safety
/// `commands` is recording, and the colour image has the layout `from`.
pub(super) unsafe fn barrier(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    image: vk::Image,
    [(before, from, written), (after, to, access)]: [(Stages, Layout, Access); 2],
) {
    let range = vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR);
    let barrier = vk::ImageMemoryBarrier::default().image(image).subresource_range(range.level_count(1).layer_count(1));
    let barrier = barrier.old_layout(from).new_layout(to).src_access_mask(written).dst_access_mask(access);
    let barrier =
        barrier.src_queue_family_index(vk::QUEUE_FAMILY_IGNORED).dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED);
    // SAFETY: the caller's promise.
    unsafe { device.cmd_pipeline_barrier(commands, before, after, Default::default(), &[], &[], &[barrier]) };
}

/// The image's first three bytes a pixel, as stored. It waits for `semaphore`, and signals it again for the present.
///
/// # Safety
/// The image is about to be presented after `semaphore` on `queue`, which is locked and of the graphics family.
pub(super) unsafe fn screenshot(
    gpu: &Gpu,
    queue: vk::Queue,
    image: vk::Image,
    Made { size, format, .. }: Made,
    semaphore: vk::Semaphore,
) -> Picture {
    let device = gpu.device();
    let mut buffer = gpu.create_buffer(4 * (size[0] * size[1]) as usize, vk::BufferUsageFlags::TRANSFER_DST).unwrap();
    let shown = (Stages::ALL_COMMANDS, Layout::PRESENT_SRC_KHR, Access::empty());
    let read = (Stages::TRANSFER, Layout::TRANSFER_SRC_OPTIMAL, Access::TRANSFER_READ);
    // SAFETY: the caller's promise; the objects are destroyed once the fence is signalled.
    unsafe {
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.queue_family());
        let pool = device.create_command_pool(&info, None).unwrap();
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        let (commands, fence) =
            (device.allocate_command_buffers(&info).unwrap(), device.create_fence(&Default::default(), None).unwrap());
        device.begin_command_buffer(commands[0], &Default::default()).unwrap();
        barrier(device, commands[0], image, [shown, read]);
        device.cmd_copy_image_to_buffer(commands[0], image, read.1, buffer.raw(), &[whole(size)]);
        barrier(device, commands[0], image, [read, shown]);
        device.end_command_buffer(commands[0]).unwrap();
        let semaphores = [semaphore];
        let submit =
            vk::SubmitInfo::default().wait_semaphores(&semaphores).wait_dst_stage_mask(&[Stages::ALL_COMMANDS]);
        device.queue_submit(queue, &[submit.command_buffers(&commands).signal_semaphores(&semaphores)], fence).unwrap();
        device.wait_for_fences(&[fence], true, u64::MAX).unwrap();
        device.destroy_fence(fence, None);
        device.destroy_command_pool(pool, None);
    }
    let blue_first = [vk::Format::B8G8R8A8_UNORM, vk::Format::B8G8R8A8_SRGB].contains(&format.format);
    let order = if blue_first { [2, 1, 0] } else { [0, 1, 2] };
    let pixel =
        |bytes: &[u8], x, y| order.map(|channel| f32::from(bytes[4 * (y * size[0] as usize + x) + channel]) / 255.0);
    buffer.map(|bytes| Picture::from_fn(size, |x, y| pixel(bytes, x, y))).unwrap()
}
