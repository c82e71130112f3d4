//! The making and the end of a swapchain, which is a proxy where that can work, and otherwise the driver's own.

use crate::device::{DEVICES, Device, Equipment, stand_aside};
use crate::instance;
use crate::loader::{below, guarded, lock, write_list};
use crate::report::{self, Totals};
use crate::{log, surface};
use ash::vk::{self, Handle, SurfaceTransformFlagsKHR as Transform};
use std::collections::{HashMap, HashSet};
use std::ptr::NonNull;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use upframe_vk::{Error, NativeWindow, ProxyDesc, ProxySwapchain, SwapchainDesc};

const FAILED: vk::Result = vk::Result::ERROR_INITIALIZATION_FAILED;
/// How long a program may be held up by a window that takes no frames.
const PATIENCE: Duration = Duration::from_secs(1);

pub type SharedProxy = Arc<Mutex<Proxy>>;

pub struct Proxy {
    pub swapchain: ProxySwapchain,
    /// How much of its statistics is in the report already.
    counted: Totals,
    pub private_data: HashMap<vk::PrivateDataSlot, u64>,
}

impl Proxy {
    /// Adds what it has done since the last call to the report.
    pub fn count(&mut self) {
        report::add(self.counted.advance_to(&self.swapchain.statistics()));
    }

    /// Lets the pacing thread finish its frames, after which it only sleeps.
    pub fn settle(&mut self) {
        let _ = self.swapchain.flush(PATIENCE);
        self.count();
    }

    /// Shows its last frames, and leaves its surface to the driver.
    fn release(&mut self) {
        self.swapchain.release_surface();
        self.count();
    }
}

/// A device's swapchains, as far as the layer has a part in them.
#[derive(Default)]
pub struct Swapchains {
    /// Each with its surface. The handle is the proxy's address, which no live object of the driver's can have.
    proxies: Mutex<HashMap<vk::SwapchainKHR, (vk::SurfaceKHR, SharedProxy)>>,
    /// The driver's own that have another size than the program asked for, and so are out of date from the start.
    pub misfits: Mutex<HashSet<vk::SwapchainKHR>>,
    /// When the program last called `vkDeviceWaitIdle`.
    latest_idle: Mutex<Option<Instant>>,
}

impl Swapchains {
    pub fn find(&self, handle: vk::SwapchainKHR) -> Option<SharedProxy> {
        lock(&self.proxies).get(&handle).map(|(_, proxy)| proxy.clone())
    }

    /// Calls `act` on each proxy that no thread is using. The list stays locked, so none is destroyed meanwhile.
    pub fn for_each_unused(&self, act: impl Fn(&mut Proxy)) {
        lock(&self.proxies).values().filter_map(|(_, proxy)| proxy.try_lock().ok()).for_each(|mut it| act(&mut it));
    }

    /// A program that waits for its device may be about to destroy its windows, so their frames are shown first. One
    /// that waits in every frame is not, and would lose all that generation gains if it had to wait for the display.
    pub fn before_idle(&self) {
        let previous = lock(&self.latest_idle).replace(Instant::now());
        if previous.is_none_or(|previous| previous.elapsed() > PATIENCE) {
            self.for_each_unused(Proxy::settle);
            *lock(&self.latest_idle) = Some(Instant::now());
        }
    }

    /// Stops the proxies that are on `surface`.
    pub fn release_surface(&self, surface: vk::SurfaceKHR) {
        lock(&self.proxies).values().filter(|(own, _)| *own == surface).for_each(|(_, proxy)| lock(proxy).release());
    }

    pub fn destroy_all(&self) {
        let proxies = std::mem::take(&mut *lock(&self.proxies));
        proxies.into_values().for_each(|(_, proxy)| lock(&proxy).release());
        report::write();
    }
}

/// If the program was told of a smaller surface: the extent that it would otherwise have asked for, and whether the
/// driver would accept the one that it did ask for.
///
/// # Safety
/// The create info is valid for the device, but for its extent.
unsafe fn full_extent(device: &Device, info: &vk::SwapchainCreateInfoKHR<'_>) -> Option<([u32; 2], bool)> {
    device.instance.settings.filter(|settings| settings.upscale > 1.0)?;
    // SAFETY: The caller vouches for the surface.
    let offer = unsafe { surface::true_capabilities(&device.instance, device.physical, info.surface) }.ok()?;
    let [width, height] = surface::own_size(&offer)?;
    let is_turned = info.pre_transform.intersects(Transform::ROTATE_90 | Transform::ROTATE_270);
    let least = offer.min_image_extent;
    let is_allowed = info.image_extent.width >= least.width && info.image_extent.height >= least.height;
    Some((if is_turned { [height, width] } else { [width, height] }, is_allowed))
}

/// # Safety
/// The create info is valid for the device, and `old` is the proxy of its `oldSwapchain`.
unsafe fn make_proxy(
    device: &Device,
    Equipment { grant, queue, present_queue, acquire_queue }: Equipment,
    info: &vk::SwapchainCreateInfoKHR<'_>,
    mut old: Option<&mut Proxy>,
) -> Result<Proxy, Error> {
    let settings = device.instance.settings.ok_or(Error::Misuse("the layer is off"))?;
    // SAFETY: The caller vouches for the create info.
    let (desc, full) = unsafe { (ProxyDesc::new(info)?, full_extent(device, info)) };
    let mut desc = desc.settings(settings.pacing()).sharpness(settings.sharpness).acquire_queue(acquire_queue);
    let size = desc.surface.size;
    let can_upscale = |full: &[u32; 2]| (0..2).all(|axis| (full[axis] / 3..=full[axis]).contains(&size[axis]));
    desc.upscaled_size = full.map(|(full, _)| full).filter(can_upscale);
    desc.surface.color_only = true;
    desc.surface.max_factor = settings.factor.max(2);
    desc.surface.extrapolation = settings.extrapolate;
    let window = lock(&device.instance.android_windows).get(&info.surface).copied();
    desc.surface.native_window = window.and_then(|it| NonNull::new(it as *mut _)).map(NativeWindow::android);

    let entry = instance::entry();
    let surfaces = ash::khr::surface::Instance::new(&entry, &device.instance.raw);
    let present_queue = present_queue.filter(|queue| {
        // SAFETY: The caller vouches for the surface, and the family is one of the device's.
        unsafe {
            surfaces.get_physical_device_surface_support(device.physical, queue.family(), info.surface) == Ok(true)
        }
    });
    let has_vsync = [vk::PresentModeKHR::FIFO, vk::PresentModeKHR::FIFO_RELAXED].contains(&info.present_mode);
    if present_queue.is_none() && !has_vsync && settings.factor > 1 && !settings.keep_present_mode {
        // Each present would wait for the program's next frame, and only a display that queues frames can space them.
        log::say_once("the device has no queue to spare for pacing, so vsync is on");
        desc.surface.present_mode = vk::PresentModeKHR::FIFO;
    }
    let queues = SwapchainDesc::new(&entry, queue).present_queue(present_queue);
    let queues = queues.display_timing(grant.display_timing).hdr_metadata(grant.hdr_metadata);
    let context = device.context(&grant)?;
    old.iter_mut().for_each(|old| old.settle());
    let counted = old.as_ref().map(|old| old.counted).unwrap_or_default();
    // SAFETY: The caller vouches for the surface, and the layer locks every use of a queue.
    let swapchain = unsafe { ProxySwapchain::new(&context, &queues, &desc, old.map(|old| &mut old.swapchain)) }?;
    // If the old one's statistics have passed to the new one, so does the count of what has been reported.
    let counted = if swapchain.statistics().rendered > 0 { counted } else { Totals::default() };
    Ok(Proxy { swapchain, counted, private_data: HashMap::new() })
}

pub unsafe extern "system" fn create(
    handle: vk::Device,
    info: *const vk::SwapchainCreateInfoKHR<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::SwapchainKHR,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded(FAILED, || unsafe {
        let Some(device) = DEVICES.get(handle) else { return FAILED };
        let mut info = *info;
        let old = device.swapchains.find(info.old_swapchain);
        let mut old = old.as_deref().map(lock);
        // Only a swapchain of the driver's can take the surface over from another of the driver's.
        let can_take_over = old.is_some() || info.old_swapchain.is_null();
        let equipment = lock(&device.equipment).clone().filter(|_| can_take_over);
        if let Some(equipment) = equipment {
            let panicked = Err(Error::Internal("the layer panicked".into()));
            match guarded(panicked, || make_proxy(&device, equipment, &info, old.as_deref_mut())) {
                Ok(proxy) => {
                    let proxy = Arc::new(Mutex::new(proxy));
                    *out = vk::SwapchainKHR::from_raw(Arc::as_ptr(&proxy) as u64);
                    lock(&device.swapchains.proxies).insert(*out, (info.surface, proxy));
                    return vk::Result::SUCCESS;
                }
                Err(Error::SurfaceLost) => return vk::Result::ERROR_SURFACE_LOST_KHR,
                Err(Error::DeviceLost) => return vk::Result::ERROR_DEVICE_LOST,
                Err(error) => stand_aside(&device.instance, &error.to_string()),
            }
        }

        if let Some(old) = &mut old {
            old.release();
            info.old_swapchain = vk::SwapchainKHR::null();
        }
        let misfit = full_extent(&device, &info).filter(|(_, is_allowed)| !is_allowed);
        if let Some(([width, height], _)) = misfit {
            info.image_extent = vk::Extent2D { width, height };
        }
        let create = below!(device.functions, c"vkCreateSwapchainKHR" as PFN_vkCreateSwapchainKHR);
        let result = create.map_or(FAILED, |it| it(handle, &info, allocator, out));
        if result == vk::Result::SUCCESS && misfit.is_some() {
            lock(&device.swapchains.misfits).insert(*out);
        }
        result
    })
}

pub unsafe extern "system" fn destroy(
    handle: vk::Device,
    swapchain: vk::SwapchainKHR,
    allocator: *const vk::AllocationCallbacks<'_>,
) {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded((), || unsafe {
        let Some(device) = DEVICES.get(handle) else { return };
        lock(&device.swapchains.misfits).remove(&swapchain);
        let removed = lock(&device.swapchains.proxies).remove(&swapchain);
        if let Some((_, proxy)) = removed {
            lock(&proxy).release();
        } else {
            let destroy = below!(device.functions, c"vkDestroySwapchainKHR" as PFN_vkDestroySwapchainKHR);
            destroy.inspect(|it| it(handle, swapchain, allocator));
        }
        report::write();
    });
}

pub unsafe extern "system" fn images(
    handle: vk::Device,
    swapchain: vk::SwapchainKHR,
    count: *mut u32,
    images: *mut vk::Image,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded(FAILED, || unsafe {
        let Some(device) = DEVICES.get(handle) else { return FAILED };
        match device.swapchains.find(swapchain) {
            Some(proxy) => write_list(lock(&proxy).swapchain.images(), count, images),
            None => below!(device.functions, c"vkGetSwapchainImagesKHR" as PFN_vkGetSwapchainImagesKHR)
                .map_or(FAILED, |it| it(handle, swapchain, count, images)),
        }
    })
}
