//! The images that the API makes the library keep.

use crate::error::failed;
use crate::gpu::Gpu;
use ash::vk;
use upframe_vk::{Error, Image, ImageState};

/// An image with memory of its own. It may be dropped only when the device has finished with it.
pub struct OwnImage {
    device: ash::Device,
    memory: vk::DeviceMemory,
    /// In the state in which it is kept.
    pub image: Image,
    pub usage: vk::ImageUsageFlags,
    pub bytes: u64,
}

impl OwnImage {
    /// The device must have such images. They can be sampled too.
    pub fn new(
        gpu: &Gpu,
        size: [u32; 2],
        format: vk::Format,
        usage: vk::ImageUsageFlags,
        state: ImageState,
    ) -> Result<Self, Error> {
        let usage = usage | vk::ImageUsageFlags::SAMPLED;
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).usage(usage);
        let info = info.extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 }).mip_levels(1);
        let info = info.array_layers(1).samples(vk::SampleCountFlags::TYPE_1);
        let device = &gpu.device;
        // SAFETY: The memory is allocated for the image's own requirements, and `drop` frees whatever has been made.
        unsafe {
            let handle = device.create_image(&info, None).map_err(failed("vkCreateImage"))?;
            let needs = device.get_image_memory_requirements(handle);
            let image = Image::new(handle, format, size, state);
            let mut own =
                Self { device: device.clone(), memory: vk::DeviceMemory::null(), image, usage, bytes: needs.size };
            let types = gpu.instance.get_physical_device_memory_properties(gpu.physical);
            let fitting = (0..types.memory_type_count).filter(|index| needs.memory_type_bits >> index & 1 == 1);
            let is_local = |index: &u32| {
                types.memory_types[*index as usize].property_flags.contains(vk::MemoryPropertyFlags::DEVICE_LOCAL)
            };
            let index = fitting.min_by_key(|index| !is_local(index)).ok_or(Error::OutOfMemory)?;
            let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index);
            own.memory = device.allocate_memory(&info, None).map_err(failed("vkAllocateMemory"))?;
            device.bind_image_memory(handle, own.memory, 0).map_err(failed("vkBindImageMemory"))?;
            Ok(own)
        }
    }
}

impl Drop for OwnImage {
    fn drop(&mut self) {
        // SAFETY: The API makes the game wait for the device before it destroys a context.
        unsafe {
            self.device.destroy_image(self.image.handle, None);
            self.device.free_memory(self.memory, None);
        }
    }
}

/// One of the library's own images as an output whose old contents do not matter.
pub fn fresh(mut image: Image) -> Image {
    image.before = ImageState::UNDEFINED;
    image
}

/// The whole of an image that has one level and one layer.
pub fn whole() -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).level_count(1).layer_count(1)
}

/// # Safety
/// `commands` is recording outside a render pass, and the colour image is in the state `from`.
pub unsafe fn barrier(
    device: &ash::Device,
    commands: vk::CommandBuffer,
    image: vk::Image,
    [from, to]: [ImageState; 2],
) {
    let barrier = vk::ImageMemoryBarrier {
        src_access_mask: from.access,
        dst_access_mask: to.access,
        old_layout: from.layout,
        new_layout: to.layout,
        src_queue_family_index: vk::QUEUE_FAMILY_IGNORED,
        dst_queue_family_index: vk::QUEUE_FAMILY_IGNORED,
        image,
        subresource_range: whole(),
        ..Default::default()
    };
    // SAFETY: The caller vouches for the command buffer and the state.
    unsafe { device.cmd_pipeline_barrier(commands, from.stages, to.stages, Default::default(), &[], &[], &[barrier]) };
}
