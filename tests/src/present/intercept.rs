//! Passes a swapchain's calls on to the driver, under the orders and the eyes of the [`display`].
//!
//! The real swapchain and the validation layer stay underneath, so every rule of presenting is still checked.

use super::display::{self, Made, Present, fault};
use super::extensions;
use super::screenshot::screenshot;
use ash::khr::{surface, swapchain};
use ash::vk::{self, AllocationCallbacks as Callbacks, Device, Handle, PhysicalDevice, SurfaceKHR, SwapchainKHR};
use std::ffi::{CStr, c_char};
use std::sync::{Arc, Mutex};
use upframe_cli::gpu::{Gpu, executes_nothing};

struct Real {
    gpu: Gpu,
    /// Locked for every use, by either of its names.
    queue: Mutex<vk::Queue>,
    surfaces: surface::InstanceFn,
    swapchains: swapchain::DeviceFn,
}

impl Real {
    fn on_queue<T>(&self, queue: vk::Queue, act: impl FnOnce(vk::Queue) -> T) -> T {
        let first = self.queue.lock().unwrap();
        act(if queue.as_raw() == display::SECOND_QUEUE { *first } else { queue })
    }
}

static REAL: Mutex<Option<Arc<Real>>> = Mutex::new(None);

fn real() -> Arc<Real> {
    REAL.lock().unwrap().clone().unwrap()
}

/// The loader, the instance and the device to give to Upframe. Calls pass through until this is dropped.
pub(super) struct Intercepted(pub ash::Entry, pub ash::Instance, pub ash::Device);

impl Intercepted {
    pub fn new(gpu: &Gpu) -> Self {
        let surfaces = surface::Instance::new(gpu.entry(), gpu.instance()).fp().clone();
        let swapchains = swapchain::Device::new(gpu.instance(), gpu.device()).fp().clone();
        *REAL.lock().unwrap() =
            Some(Arc::new(Real { gpu: gpu.clone(), queue: Mutex::new(*gpu.queue().lock()), surfaces, swapchains }));
        let loader = ash::StaticFn { get_instance_proc_addr: instance_function };
        let entry = ash::Entry::from_parts_1_1(loader, gpu.entry().fp_v1_0().clone(), gpu.entry().fp_v1_1().clone());
        let handle = gpu.instance().handle();
        // SAFETY: both functions give the driver's own entry points, or ones with the same signatures.
        unsafe {
            let instance = ash::Instance::load(entry.static_fn(), handle);
            let device = ash::Device::load(instance.fp_v1_0(), gpu.device().handle());
            Self(entry, instance, device)
        }
    }

    /// Lets the game use a queue, which no fault touches.
    pub fn on_queue<T>(&self, queue: vk::Queue, act: impl FnOnce(vk::Queue) -> T) -> T {
        real().on_queue(queue, act)
    }
}

impl Drop for Intercepted {
    fn drop(&mut self) {
        *REAL.lock().unwrap() = None;
    }
}

/// # Safety
/// `function` points to a function.
unsafe fn erased(function: *const ()) -> vk::PFN_vkVoidFunction {
    // SAFETY: the caller's promise.
    unsafe { std::mem::transmute(function) }
}

unsafe extern "system" fn instance_function(instance: vk::Instance, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: the arguments are those of a valid call.
    unsafe {
        erased(match CStr::from_ptr(name).to_bytes() {
            b"vkGetDeviceProcAddr" => device_function as _,
            b"vkGetPhysicalDeviceSurfaceCapabilitiesKHR" => capabilities as _,
            b"vkGetPhysicalDeviceSurfaceFormatsKHR" => formats as _,
            _ => return real().gpu.entry().get_instance_proc_addr(instance, name),
        })
    }
}

/// Defines calls that do nothing but fail on order, and count the objects that they make.
macro_rules! fallible {
    ($($name:ident($($argument:ident: $type:ty),*) makes $count:literal),*) => {$(
        unsafe extern "system" fn $name(device: Device, $($argument: $type),*) -> vk::Result {
            display::with(|display| display.objects += $count);
            // SAFETY: the arguments are those of a valid call.
            let pass_on = || unsafe { (real().gpu.device().fp_v1_0().$name)(device, $($argument),*) };
            fault(stringify!($name)).unwrap_or_else(pass_on)
        }
    )*};
}

fallible! {
    create_image(info: *const vk::ImageCreateInfo<'_>, with: *const Callbacks<'_>, out: *mut vk::Image) makes 1,
    create_shader_module(info: *const vk::ShaderModuleCreateInfo<'_>, with: *const Callbacks<'_>, out: *mut vk::ShaderModule) makes 1,
    create_image_view(info: *const vk::ImageViewCreateInfo<'_>, with: *const Callbacks<'_>, out: *mut vk::ImageView) makes 0,
    create_semaphore(info: *const vk::SemaphoreCreateInfo<'_>, with: *const Callbacks<'_>, out: *mut vk::Semaphore) makes 0,
    create_fence(info: *const vk::FenceCreateInfo<'_>, with: *const Callbacks<'_>, out: *mut vk::Fence) makes 0,
    reset_fences(count: u32, fences: *const vk::Fence) makes 0,
    wait_for_fences(count: u32, fences: *const vk::Fence, all: vk::Bool32, timeout: u64) makes 0
}

unsafe extern "system" fn device_function(device: Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: the arguments are those of a valid call.
    unsafe {
        erased(match CStr::from_ptr(name).to_bytes() {
            b"vkCreateImage" => create_image as _,
            b"vkCreateShaderModule" => create_shader_module as _,
            b"vkCreateImageView" => create_image_view as _,
            b"vkCreateSemaphore" => create_semaphore as _,
            b"vkCreateFence" => create_fence as _,
            b"vkResetFences" => reset_fences as _,
            b"vkWaitForFences" => wait_for_fences as _,
            b"vkQueueSubmit" => submit as _,
            b"vkQueueWaitIdle" => wait_idle as _,
            b"vkCreateSwapchainKHR" => create_swapchain as _,
            b"vkDestroySwapchainKHR" => destroy_swapchain as _,
            b"vkGetSwapchainImagesKHR" => swapchain_images as _,
            b"vkAcquireNextImageKHR" => acquire as _,
            b"vkQueuePresentKHR" => present as _,
            b"vkGetRefreshCycleDurationGOOGLE" => extensions::refresh_cycle as _,
            b"vkGetPastPresentationTimingGOOGLE" => extensions::past_timing as _,
            b"vkWaitForPresentKHR" => extensions::wait_for_present as _,
            b"vkSetHdrMetadataEXT" => extensions::set_hdr_metadata as _,
            _ => return real().gpu.instance().get_device_proc_addr(device, name),
        })
    }
}

unsafe extern "system" fn capabilities(
    physical: PhysicalDevice,
    surface: SurfaceKHR,
    out: *mut vk::SurfaceCapabilitiesKHR,
) -> vk::Result {
    // SAFETY: the arguments are those of a valid call.
    let (result, out) =
        unsafe { ((real().surfaces.get_physical_device_surface_capabilities_khr)(physical, surface, out), &mut *out) };
    display::with(|display| {
        let extents = [if display.sizeless { [u32::MAX; 2] } else { display.upright_size() }, [1; 2], [2048; 2]];
        [out.current_extent, out.min_image_extent, out.max_image_extent] =
            extents.map(|[width, height]| vk::Extent2D { width, height });
        out.current_transform = display.transform();
        out.supported_transforms |= display.transform();
    });
    fault("capabilities").unwrap_or(result)
}

/// Offers each format in HDR10 too.
unsafe extern "system" fn formats(
    physical: PhysicalDevice,
    surface: SurfaceKHR,
    count: *mut u32,
    out: *mut vk::SurfaceFormatKHR,
) -> vk::Result {
    // SAFETY: the arguments are those of a valid call, whose array has the size that the first call gave.
    unsafe {
        let result = (real().surfaces.get_physical_device_surface_formats_khr)(physical, surface, count, out);
        let own = *count as usize;
        for index in (0..own).filter(|_| !out.is_null()) {
            *out.add(own + index) = (*out.add(index)).color_space(vk::ColorSpaceKHR::HDR10_ST2084_EXT);
        }
        *count *= 2;
        result
    }
}

unsafe extern "system" fn submit(
    queue: vk::Queue,
    count: u32,
    infos: *const vk::SubmitInfo<'_>,
    fence: vk::Fence,
) -> vk::Result {
    display::with(|display| display.submissions.push(queue));
    // SAFETY: the arguments are those of a valid call.
    let pass_on = |queue| unsafe { (real().gpu.device().fp_v1_0().queue_submit)(queue, count, infos, fence) };
    fault("submit").unwrap_or_else(|| real().on_queue(queue, pass_on))
}

unsafe extern "system" fn wait_idle(queue: vk::Queue) -> vk::Result {
    // SAFETY: the argument is that of a valid call.
    real().on_queue(queue, |queue| unsafe { (real().gpu.device().fp_v1_0().queue_wait_idle)(queue) })
}

unsafe extern "system" fn create_swapchain(
    device: Device,
    info: *const vk::SwapchainCreateInfoKHR<'_>,
    with: *const Callbacks<'_>,
    out: *mut SwapchainKHR,
) -> vk::Result {
    if let Some(result) = fault("create_swapchain") {
        return result;
    }
    // SAFETY: the arguments are those of a valid call.
    let mut info = unsafe { *info };
    let format = vk::SurfaceFormatKHR { format: info.image_format, color_space: info.image_color_space };
    let size = [info.image_extent.width, info.image_extent.height];
    display::with(|display| {
        display.made.push(Made { size, format, transform: info.pre_transform, sharing: info.image_sharing_mode });
        (display.alive, display.luminance) = (display.alive + 1, None);
        display.timings.clear();
    });
    info.image_usage |= vk::ImageUsageFlags::TRANSFER_SRC;
    info.pre_transform = vk::SurfaceTransformFlagsKHR::IDENTITY;
    info.image_color_space = vk::ColorSpaceKHR::SRGB_NONLINEAR;
    // SAFETY: what was only pretended has been taken out again.
    unsafe { (real().swapchains.create_swapchain_khr)(device, &info, with, out) }
}

unsafe extern "system" fn destroy_swapchain(device: Device, swapchain: SwapchainKHR, with: *const Callbacks<'_>) {
    display::with(|display| display.alive -= 1);
    // SAFETY: the arguments are those of a valid call.
    unsafe { (real().swapchains.destroy_swapchain_khr)(device, swapchain, with) };
}

unsafe extern "system" fn swapchain_images(
    device: Device,
    swapchain: SwapchainKHR,
    count: *mut u32,
    out: *mut vk::Image,
) -> vk::Result {
    // SAFETY: the arguments are those of a valid call.
    fault("swapchain_images").unwrap_or_else(|| unsafe {
        let result = (real().swapchains.get_swapchain_images_khr)(device, swapchain, count, out);
        if !out.is_null() {
            display::with(|display| display.images = std::slice::from_raw_parts(out, *count as usize).to_vec());
        }
        result
    })
}

unsafe extern "system" fn acquire(
    device: Device,
    swapchain: SwapchainKHR,
    timeout: u64,
    semaphore: vk::Semaphore,
    fence: vk::Fence,
    out: *mut u32,
) -> vk::Result {
    let status = display::with(|display| if display.stuck { vk::Result::TIMEOUT } else { display.status() });
    let status = fault("acquire").unwrap_or(status);
    if ![vk::Result::SUCCESS, vk::Result::SUBOPTIMAL_KHR].contains(&status) {
        return status;
    }
    // SAFETY: the arguments are those of a valid call.
    match unsafe { (real().swapchains.acquire_next_image_khr)(device, swapchain, timeout, semaphore, fence, out) } {
        vk::Result::SUCCESS => status,
        other => other,
    }
}

unsafe extern "system" fn present(queue: vk::Queue, info: *const vk::PresentInfoKHR<'_>) -> vk::Result {
    let (real, at) = (real(), upframe_vk::pacing_clock());
    // SAFETY: the arguments are those of a valid call for one swapchain, with at most one structure in its chain.
    real.on_queue(queue, |raw| unsafe {
        let mut info = *info;
        let next = std::mem::replace(&mut info.p_next, std::ptr::null());
        let has = |kind| next.cast::<vk::BaseInStructure<'_>>().as_ref().is_some_and(|next| next.s_type == kind);
        let id = has(vk::StructureType::PRESENT_ID_KHR).then(|| *(*next.cast::<vk::PresentIdKHR<'_>>()).p_present_ids);
        let time = has(vk::StructureType::PRESENT_TIMES_INFO_GOOGLE)
            .then(|| *(*next.cast::<vk::PresentTimesInfoGOOGLE<'_>>()).p_times);
        let (capture, image, made) =
            display::with(|it| (it.capture, it.images[*info.p_image_indices as usize], *it.made.last().unwrap()));
        let picture =
            (capture && !executes_nothing()).then(|| screenshot(&real.gpu, raw, image, made, *info.p_wait_semaphores));
        // A present that is refused still waits for its semaphore.
        let result = (real.swapchains.queue_present_khr)(raw, &info);
        let status = display::with(|display| {
            let shown = time.map_or(at, |time| extensions::schedule(display, time));
            display.presents.push(Present { shown, queue, picture, id, time, luminance: display.luminance });
            display.status()
        });
        if result == vk::Result::SUCCESS { fault("present").unwrap_or(status) } else { result }
    })
}
