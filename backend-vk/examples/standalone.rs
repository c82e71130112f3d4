//! Upscales one frame with nothing but `upframe-vk` and ash's loader, and checks it.
//!
//! In a new project: `cargo add upframe-vk` and `cargo add ash`, then use this file as `src/main.rs`.

use ash::vk;
use upframe_vk::{Context, ContextDesc, Features, Image, ImageState, UpscaleFrame, Upscaler, UpscalerDesc};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const RENDER: [u32; 2] = [32, 18];
const DISPLAY: [u32; 2] = [64, 36];
const COLOR: vk::Format = vk::Format::R8G8B8A8_UNORM;

/// The scene in a picture of some size: red grows to the right, and green downwards.
fn scene(pixel: u32, [width, height]: [u32; 2]) -> [u8; 4] {
    let level = |at: u32, size: u32| (64.0 + 128.0 * (at as f32 + 0.5) / size as f32).round() as u8;
    [level(pixel % width, width), level(pixel / width, height), 128, 255]
}

fn main() -> Result<()> {
    // SAFETY: every handle is made here and used as Vulkan demands. The process's end frees the engine's objects.
    let picture = unsafe { upscale(&Engine::new()?) }?;
    let expected = (0..DISPLAY[0] * DISPLAY[1]).flat_map(|pixel| scene(pixel, DISPLAY));
    let worst = picture.iter().zip(expected).map(|(&got, expected)| got.abs_diff(expected)).max().unwrap_or(255);
    println!("upscaled {RENDER:?} to {DISPLAY:?}; the worst channel is off by {worst} of 255");
    if worst > 6 { Err("the picture is wrong".into()) } else { Ok(()) }
}

unsafe fn upscale(engine: &Engine) -> Result<Vec<u8>> {
    let Engine { instance, physical_device, device, family, commands, .. } = engine;
    // SAFETY: the device outlives the upscaler, whose commands have finished when it is dropped.
    unsafe {
        let context =
            Context::new(&ContextDesc::new(instance, *physical_device, device, *family, Features::default()))?;
        let mut upscaler = Upscaler::new(&context, &UpscalerDesc::new(RENDER, DISPLAY, COLOR))?;

        let pixels = 0..RENDER[0] * RENDER[1];
        let color = engine.input(COLOR, pixels.clone().map(|pixel| scene(pixel, RENDER)))?;
        let depth = engine.input(vk::Format::R32_SFLOAT, pixels.clone().map(|_| 0.5f32.to_ne_bytes()))?;
        let motion = engine.input(vk::Format::R16G16_SFLOAT, pixels.map(|_| [0; 4]))?;
        let target =
            engine.image(COLOR, DISPLAY, upscaler.support().output_usage | vk::ImageUsageFlags::TRANSFER_SRC)?;
        let output = Image::new(target, COLOR, DISPLAY, ImageState::UNDEFINED).then(ImageState::TRANSFER_SRC);

        upscaler.record(*commands, &UpscaleFrame::new(color, depth, motion, output, [0.0; 2]))?;
        engine.finish(target)
    }
}

/// Stands in for your renderer.
struct Engine {
    _loader: ash::Entry,
    instance: ash::Instance,
    physical_device: vk::PhysicalDevice,
    device: ash::Device,
    family: u32,
    /// Being recorded.
    commands: vk::CommandBuffer,
}

impl Engine {
    unsafe fn new() -> Result<Self> {
        // SAFETY: each call takes only what the ones before it made.
        unsafe {
            let loader = ash::Entry::load()?;
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_1);
            let instance =
                loader.create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)?;
            let physical_device = *instance.enumerate_physical_devices()?.first().ok_or("no Vulkan device")?;
            let families = instance.get_physical_device_queue_family_properties(physical_device);
            let family = families.iter().position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS));
            let family = family.ok_or("no graphics queue")? as u32;
            let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
            let device = vk::DeviceCreateInfo::default().queue_create_infos(&queues);
            let device = instance.create_device(physical_device, &device, None)?;
            let pool = vk::CommandPoolCreateInfo::default().queue_family_index(family);
            let pool = device.create_command_pool(&pool, None)?;
            let commands = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let commands = device.allocate_command_buffers(&commands)?[0];
            device.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())?;
            Ok(Self { _loader: loader, instance, physical_device, device, family, commands })
        }
    }

    unsafe fn memory(&self, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> Result<vk::DeviceMemory> {
        // SAFETY: the handles are alive, and the type is one that `needs` allows.
        unsafe {
            let types = self.instance.get_physical_device_memory_properties(self.physical_device).memory_types;
            let fits = |&index: &u32| {
                needs.memory_type_bits >> index & 1 == 1 && types[index as usize].property_flags.contains(flags)
            };
            let index = (0..32).find(fits).ok_or("no memory type fits")?;
            let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index);
            Ok(self.device.allocate_memory(&info, None)?)
        }
    }

    unsafe fn image(&self, format: vk::Format, size: [u32; 2], usage: vk::ImageUsageFlags) -> Result<vk::Image> {
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).usage(usage);
        let info = info.extent(whole(size).image_extent).mip_levels(1).array_layers(1);
        // SAFETY: the memory is made for this image.
        unsafe {
            let image = self.device.create_image(&info.samples(vk::SampleCountFlags::TYPE_1), None)?;
            let needs = self.device.get_image_memory_requirements(image);
            self.device.bind_image_memory(image, self.memory(needs, vk::MemoryPropertyFlags::DEVICE_LOCAL)?, 0)?;
            Ok(image)
        }
    }

    /// A mapped buffer with four bytes for each pixel.
    unsafe fn buffer(&self, [width, height]: [u32; 2]) -> Result<(vk::Buffer, *mut [u8; 4])> {
        let usage = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST;
        let info = vk::BufferCreateInfo::default().size(u64::from(4 * width * height)).usage(usage);
        let mappable = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
        // SAFETY: the memory is made for this buffer, and mapped once.
        unsafe {
            let buffer = self.device.create_buffer(&info, None)?;
            let memory = self.memory(self.device.get_buffer_memory_requirements(buffer), mappable)?;
            self.device.bind_buffer_memory(buffer, memory, 0)?;
            Ok((buffer, self.device.map_memory(memory, 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty())?.cast()))
        }
    }

    /// Uploads an image of the render size.
    unsafe fn input(&self, format: vk::Format, texels: impl Iterator<Item = [u8; 4]>) -> Result<Image> {
        let (state, layers) = (ImageState::TRANSFER_DST, whole(RENDER).image_subresource);
        let range = vk::ImageSubresourceRange::default().aspect_mask(layers.aspect_mask).level_count(1).layer_count(1);
        // SAFETY: no more texels are written than the buffer holds, and the image takes its layout before the copy.
        unsafe {
            let (buffer, mapped) = self.buffer(RENDER)?;
            (0..RENDER[0] * RENDER[1]).zip(texels).for_each(|(at, texel)| mapped.add(at as usize).write(texel));
            let image = self.image(format, RENDER, vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST)?;
            let barrier = vk::ImageMemoryBarrier::default().image(image).subresource_range(range);
            let barrier = [barrier.new_layout(state.layout).dst_access_mask(state.access)];
            let (start, flags) = (vk::PipelineStageFlags::TOP_OF_PIPE, vk::DependencyFlags::empty());
            self.device.cmd_pipeline_barrier(self.commands, start, state.stages, flags, &[], &[], &barrier);
            self.device.cmd_copy_buffer_to_image(self.commands, buffer, image, state.layout, &[whole(RENDER)]);
            Ok(Image::new(image, format, RENDER, state))
        }
    }

    /// Submits, waits, and returns the bytes of an image of the display size.
    unsafe fn finish(&self, image: vk::Image) -> Result<Vec<u8>> {
        let Self { device, commands, .. } = self;
        let (source, host) = (ImageState::TRANSFER_SRC, vk::PipelineStageFlags::HOST);
        let written = vk::MemoryBarrier::default().src_access_mask(vk::AccessFlags::TRANSFER_WRITE);
        let barrier = [written.dst_access_mask(vk::AccessFlags::HOST_READ)];
        // SAFETY: the buffer holds the whole image, and is read after the queue has finished.
        unsafe {
            let (buffer, mapped) = self.buffer(DISPLAY)?;
            device.cmd_copy_image_to_buffer(*commands, image, source.layout, buffer, &[whole(DISPLAY)]);
            device.cmd_pipeline_barrier(*commands, source.stages, host, Default::default(), &barrier, &[], &[]);
            device.end_command_buffer(*commands)?;
            let (queue, batch) = (device.get_device_queue(self.family, 0), [*commands]);
            device.queue_submit(queue, &[vk::SubmitInfo::default().command_buffers(&batch)], vk::Fence::null())?;
            device.queue_wait_idle(queue)?;
            Ok(std::slice::from_raw_parts(mapped, (DISPLAY[0] * DISPLAY[1]) as usize).concat())
        }
    }
}

fn whole([width, height]: [u32; 2]) -> vk::BufferImageCopy {
    let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    vk::BufferImageCopy::default().image_subresource(layers).image_extent(vk::Extent3D { width, height, depth: 1 })
}
