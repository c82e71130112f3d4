//! What an engine does with the images of a proxy swapchain.

use super::pictures::landscape;
use super::screenshot::{barrier, whole};
use ash::vk;
use upframe_harness::gpu::Gpu;
use upframe_harness::window::Window;
use upframe_vk::ImageState;

/// A FIFO swapchain of three images that can be copied to.
pub fn create_info(window: &Window, [width, height]: [u32; 2]) -> vk::SwapchainCreateInfoKHR<'static> {
    let format = window.format().unwrap();
    vk::SwapchainCreateInfoKHR {
        surface: window.surface(),
        min_image_count: 3,
        image_format: format.format,
        image_color_space: format.color_space,
        image_extent: vk::Extent2D { width, height },
        image_array_layers: 1,
        image_usage: vk::ImageUsageFlags::TRANSFER_DST,
        pre_transform: vk::SurfaceTransformFlagsKHR::IDENTITY,
        composite_alpha: vk::CompositeAlphaFlagsKHR::OPAQUE,
        present_mode: vk::PresentModeKHR::FIFO,
        ..Default::default()
    }
}

/// Leaves an image ready to be presented, with any contents.
///
/// # Safety
/// `commands` is recording, and the image has been acquired.
pub unsafe fn make_presentable(gpu: &Gpu, commands: vk::CommandBuffer, image: vk::Image) {
    // SAFETY: The caller vouches for both.
    unsafe { barrier(gpu, commands, image, [ImageState::UNDEFINED, ImageState::PRESENT]) };
}

/// Draws the landscape at `frame`, lets `more` record too, and waits for that.
///
/// # Safety
/// The image has been acquired from a swapchain that was made from `info`.
pub unsafe fn draw(
    gpu: &Gpu,
    info: &vk::SwapchainCreateInfoKHR<'_>,
    image: vk::Image,
    frame: u32,
    more: impl FnOnce(vk::CommandBuffer),
) {
    let size = [info.image_extent.width, info.image_extent.height];
    let mut buffer = gpu.create_buffer(4 * (size[0] * size[1]) as usize, vk::BufferUsageFlags::TRANSFER_SRC).unwrap();
    let paint = |bytes: &mut [u8]| {
        for place in 0..(size[0] * size[1]) as usize {
            let mut color = landscape(frame as f32, place % size[0] as usize, place / size[0] as usize);
            if info.image_format == vk::Format::B8G8R8A8_UNORM {
                color.reverse();
            }
            let texel = [color[0], color[1], color[2], 1.0].map(|value| (255.0 * value).round() as u8);
            bytes[4 * place..][..4].copy_from_slice(&texel);
        }
    };
    buffer.map(paint).unwrap();
    let copied = ImageState::TRANSFER_DST;
    // SAFETY: The caller vouches for the image, and the buffer lasts until the commands have completed.
    let record = |commands| unsafe {
        barrier(gpu, commands, image, [ImageState::UNDEFINED, copied]);
        gpu.device().cmd_copy_buffer_to_image(commands, buffer.raw(), image, copied.layout, &[whole(size)]);
        barrier(gpu, commands, image, [copied, ImageState::PRESENT]);
        more(commands);
    };
    gpu.submit(record).unwrap();
}
