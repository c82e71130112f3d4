//! A driver that can be made to fail or to forget, and that notes what is done with memory.

use ash::vk::{self, AllocationCallbacks as Callbacks, Device};
use std::cell::RefCell;
use std::collections::HashSet;
use upframe_cli::gpu::Gpu;
use upframe_tests::context_desc;
use upframe_vk::{Context, ContextDesc, Error};

#[derive(Default)]
pub struct Driver {
    /// Every call that could have failed.
    pub calls: Vec<&'static str>,
    /// The index in `calls` of the one that fails, and how.
    pub failure: Option<(usize, vk::Result)>,
    /// Where each image was bound.
    pub places: Vec<(vk::DeviceMemory, u64)>,
    /// The caches through which graphics pipelines were made.
    pub caches: HashSet<vk::PipelineCache>,
    pub barriers: usize,
    /// The index of a barrier that changes layouts but orders nothing.
    pub weak_barrier: Option<usize>,
}

// Each test has a thread, and Upframe calls Vulkan only on its caller's.
thread_local! {
    static DRIVER: RefCell<Driver> = RefCell::default();
    static REAL: RefCell<Option<ash::DeviceFnV1_0>> = const { RefCell::new(None) };
}

/// Starts the notes afresh, with these orders. Returns the old notes.
pub fn restart(driver: Driver) -> Driver {
    DRIVER.replace(driver)
}

pub fn take() -> Driver {
    DRIVER.take()
}

fn real() -> ash::DeviceFnV1_0 {
    REAL.with_borrow(|real| real.clone().unwrap())
}

fn failure(call: &'static str) -> Option<vk::Result> {
    DRIVER.with_borrow_mut(|driver| {
        driver.calls.push(call);
        driver.failure.filter(|(index, _)| index + 1 == driver.calls.len()).map(|(_, result)| result)
    })
}

macro_rules! fallible {
    (make { $($make:ident($info:ident, $made:ident)),* } $($name:ident($($argument:ident: $type:ty),*)),*) => {
        fallible! {
            $($make(info: *const vk::$info<'_>, callbacks: *const Callbacks<'_>, made: *mut vk::$made),)*
            $($name($($argument: $type),*)),*
        }
    };
    ($($name:ident($($argument:ident: $type:ty),*)),*) => {
        fn intercept(functions: &mut ash::DeviceFnV1_0) {$(
            unsafe extern "system" fn $name(device: Device, $($argument: $type),*) -> vk::Result {
                // SAFETY: the arguments are those of a valid call.
                failure(stringify!($name)).unwrap_or_else(|| unsafe { (real().$name)(device, $($argument),*) })
            }
            functions.$name = $name;
        )*}
    };
}

fallible! {
    make {
        allocate_memory(MemoryAllocateInfo, DeviceMemory), create_buffer(BufferCreateInfo, Buffer),
        create_descriptor_pool(DescriptorPoolCreateInfo, DescriptorPool), create_event(EventCreateInfo, Event),
        create_descriptor_set_layout(DescriptorSetLayoutCreateInfo, DescriptorSetLayout),
        create_framebuffer(FramebufferCreateInfo, Framebuffer), create_image(ImageCreateInfo, Image),
        create_image_view(ImageViewCreateInfo, ImageView), create_query_pool(QueryPoolCreateInfo, QueryPool),
        create_pipeline_layout(PipelineLayoutCreateInfo, PipelineLayout), create_sampler(SamplerCreateInfo, Sampler),
        create_render_pass(RenderPassCreateInfo, RenderPass), create_shader_module(ShaderModuleCreateInfo, ShaderModule)
    }
    allocate_descriptor_sets(info: *const vk::DescriptorSetAllocateInfo<'_>, sets: *mut vk::DescriptorSet),
    bind_buffer_memory(buffer: vk::Buffer, memory: vk::DeviceMemory, offset: u64),
    get_event_status(event: vk::Event),
    reset_event(event: vk::Event)
}

unsafe extern "system" fn bind_image(
    device: Device,
    image: vk::Image,
    memory: vk::DeviceMemory,
    at: u64,
) -> vk::Result {
    DRIVER.with_borrow_mut(|driver| driver.places.push((memory, at)));
    // SAFETY: the arguments are those of a valid call.
    failure("bind_image_memory").unwrap_or_else(|| unsafe { (real().bind_image_memory)(device, image, memory, at) })
}

unsafe extern "system" fn graphics_pipelines(
    device: Device,
    cache: vk::PipelineCache,
    count: u32,
    infos: *const vk::GraphicsPipelineCreateInfo<'_>,
    callbacks: *const Callbacks<'_>,
    made: *mut vk::Pipeline,
) -> vk::Result {
    DRIVER.with_borrow_mut(|driver| driver.caches.insert(cache));
    // SAFETY: the arguments are those of a valid call. A driver that fails still sets the handles.
    unsafe {
        made.write_bytes(0, count as usize);
        let pass_on = || (real().create_graphics_pipelines)(device, cache, count, infos, callbacks, made);
        failure("create_graphics_pipelines").unwrap_or_else(pass_on)
    }
}

unsafe extern "system" fn barrier(
    commands: vk::CommandBuffer,
    mut before: vk::PipelineStageFlags,
    mut after: vk::PipelineStageFlags,
    flags: vk::DependencyFlags,
    mut memory_count: u32,
    memory: *const vk::MemoryBarrier<'_>,
    buffer_count: u32,
    buffers: *const vk::BufferMemoryBarrier<'_>,
    image_count: u32,
    images: *const vk::ImageMemoryBarrier<'_>,
) {
    // SAFETY: a valid call has that many.
    let mut images = unsafe { std::slice::from_raw_parts(images, image_count as usize) }.to_vec();
    let weak = DRIVER.with_borrow_mut(|driver| {
        driver.barriers += 1;
        driver.weak_barrier == Some(driver.barriers - 1)
    });
    if weak {
        (before, after, memory_count) =
            (vk::PipelineStageFlags::TOP_OF_PIPE, vk::PipelineStageFlags::BOTTOM_OF_PIPE, 0);
        images.iter_mut().for_each(|image| (image.src_access_mask, image.dst_access_mask) = Default::default());
    }
    let (pass_on, images) = (real().cmd_pipeline_barrier, images.as_ptr());
    // SAFETY: the call is still valid; the race that it allows harms only pixels.
    unsafe {
        pass_on(commands, before, after, flags, memory_count, memory, buffer_count, buffers, image_count, images)
    };
}

/// A context whose calls pass through this driver.
pub fn context(gpu: &Gpu, change: impl FnOnce(&mut ContextDesc<'_>)) -> Result<Context, Error> {
    let real = gpu.device();
    let mut functions = real.fp_v1_0().clone();
    REAL.set(Some(functions.clone()));
    intercept(&mut functions);
    (functions.bind_image_memory, functions.cmd_pipeline_barrier) = (bind_image, barrier);
    functions.create_graphics_pipelines = graphics_pipelines;
    let later = (real.fp_v1_1().clone(), real.fp_v1_2().clone(), real.fp_v1_3().clone());
    let device = ash::Device::from_parts_1_3(real.handle(), functions, later.0, later.1, later.2);
    let mut desc = context_desc(gpu);
    desc.device = &device;
    change(&mut desc);
    // SAFETY: the handles are the harness's.
    unsafe { Context::new(&desc) }
}
