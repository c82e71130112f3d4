//! Surfaces: the smaller size that makes a program render fewer pixels, and Android's windows.

use crate::instance::{INSTANCES, Instance};
use crate::loader::{below, guarded, lock};
use ash::vk;
use std::sync::atomic::Ordering;

const LOST: vk::Result = vk::Result::ERROR_SURFACE_LOST_KHR;

/// The surface's size, unless it has no area or takes its size from the swapchain, as on Wayland.
pub fn own_size(offer: &vk::SurfaceCapabilitiesKHR) -> Option<[u32; 2]> {
    let size = [offer.current_extent.width, offer.current_extent.height];
    (!size.contains(&0) && !size.contains(&u32::MAX)).then_some(size)
}

fn shrink(instance: &Instance, offer: &mut vk::SurfaceCapabilitiesKHR) {
    let settings = instance.settings.filter(|_| instance.shrinks_surfaces.load(Ordering::Relaxed));
    let Some((settings, size)) = settings.zip(own_size(offer)) else { return };
    let [width, height] = upframe_vk::render_size(size, settings.upscale);
    let shrunk = vk::Extent2D { width, height };
    // Some programs clamp the size of their window to these limits, and never look at the current extent.
    if offer.max_image_extent == offer.current_extent {
        offer.max_image_extent = shrunk;
    }
    offer.min_image_extent.width = offer.min_image_extent.width.min(width);
    offer.min_image_extent.height = offer.min_image_extent.height.min(height);
    offer.current_extent = shrunk;
}

/// What the surface really offers.
///
/// # Safety
/// Both handles belong to the instance.
pub unsafe fn true_capabilities(
    instance: &Instance,
    physical: vk::PhysicalDevice,
    surface: vk::SurfaceKHR,
) -> Result<vk::SurfaceCapabilitiesKHR, vk::Result> {
    let mut offer = vk::SurfaceCapabilitiesKHR::default();
    // SAFETY: The caller vouches for the handles, and the signature is that of the name.
    let result = unsafe {
        below!(
            instance.functions,
            c"vkGetPhysicalDeviceSurfaceCapabilitiesKHR" as PFN_vkGetPhysicalDeviceSurfaceCapabilitiesKHR
        )
        .map_or(LOST, |it| it(physical, surface, &mut offer))
    };
    result.result_with_success(offer)
}

pub unsafe extern "system" fn capabilities(
    physical: vk::PhysicalDevice,
    surface: vk::SurfaceKHR,
    out: *mut vk::SurfaceCapabilitiesKHR,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments.
    guarded(LOST, || unsafe {
        let Some(instance) = INSTANCES.get(physical) else { return LOST };
        match true_capabilities(&instance, physical, surface) {
            Ok(mut offer) => {
                shrink(&instance, &mut offer);
                out.write(offer);
                vk::Result::SUCCESS
            }
            Err(result) => result,
        }
    })
}

pub unsafe extern "system" fn capabilities_2(
    physical: vk::PhysicalDevice,
    info: *const vk::PhysicalDeviceSurfaceInfo2KHR<'_>,
    out: *mut vk::SurfaceCapabilities2KHR<'_>,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded(LOST, || unsafe {
        let Some(instance) = INSTANCES.get(physical) else { return LOST };
        let query = below!(
            instance.functions,
            c"vkGetPhysicalDeviceSurfaceCapabilities2KHR" as PFN_vkGetPhysicalDeviceSurfaceCapabilities2KHR
        );
        let result = query.map_or(LOST, |it| it(physical, info, out));
        if result == vk::Result::SUCCESS {
            shrink(&instance, &mut (*out).surface_capabilities);
        }
        result
    })
}

/// Notes the window, with which the swapchain asks Android for a refresh rate that has room for generated frames.
pub unsafe extern "system" fn create_on_android(
    handle: vk::Instance,
    info: *const vk::AndroidSurfaceCreateInfoKHR<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    surface: *mut vk::SurfaceKHR,
) -> vk::Result {
    let failed = vk::Result::ERROR_INITIALIZATION_FAILED;
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded(failed, || unsafe {
        let Some(instance) = INSTANCES.get(handle) else { return failed };
        let create = below!(instance.functions, c"vkCreateAndroidSurfaceKHR" as PFN_vkCreateAndroidSurfaceKHR);
        let result = create.map_or(failed, |it| it(handle, info, allocator, surface));
        if result == vk::Result::SUCCESS {
            lock(&instance.android_windows).insert(*surface, (*info).window as usize);
        }
        result
    })
}

pub unsafe extern "system" fn destroy(
    handle: vk::Instance,
    surface: vk::SurfaceKHR,
    allocator: *const vk::AllocationCallbacks<'_>,
) {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded((), || unsafe {
        let Some(instance) = INSTANCES.get(handle) else { return };
        // Drivers put up with a swapchain that outlives its surface, but a pacing thread would go on presenting to it.
        instance.devices().iter().for_each(|device| device.swapchains.release_surface(surface));
        lock(&instance.android_windows).remove(&surface);
        let destroy = below!(instance.functions, c"vkDestroySurfaceKHR" as PFN_vkDestroySurfaceKHR);
        destroy.inspect(|it| it(handle, surface, allocator));
    });
}
