//! The functions that the game calls in place of Vulkan's. Each has the safety contract of the one that it replaces.

use super::chain::Chain;
use super::{MESSAGES, find};
use crate::abi::put;
use crate::abi::swapchain::Functions;
use crate::contexts;
use crate::error::{guarded, lock};
use ash::vk;
use std::ffi::c_void;
use std::sync::atomic::Ordering;
use std::time::Duration;
use upframe_vk::Error;

const FOREIGN: Error = Error::Misuse("the swapchain is not a live one of the replacement's");

pub fn list(query: &mut Functions) {
    query.create = Some(create);
    query.destroy = Some(destroy);
    query.images = Some(images);
    query.acquire = Some(acquire);
    query.present = Some(present);
    query.set_hdr_metadata = Some(set_hdr_metadata);
    query.present_count = Some(present_count);
}

/// Runs a call, and returns its result. What Vulkan has no result for gets a message and `otherwise`.
fn run(name: &str, otherwise: vk::Result, call: impl FnOnce() -> Result<vk::Result, Error>) -> vk::Result {
    guarded(call).unwrap_or_else(|error| match error {
        Error::OutOfDate => vk::Result::ERROR_OUT_OF_DATE_KHR,
        Error::SurfaceLost => vk::Result::ERROR_SURFACE_LOST_KHR,
        Error::DeviceLost => vk::Result::ERROR_DEVICE_LOST,
        Error::OutOfMemory => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
        error => {
            MESSAGES.error(&format!("{name}: {error}"));
            otherwise
        }
    })
}

fn with_chain<T>(handle: vk::SwapchainKHR, act: impl FnOnce(&mut Chain) -> Result<T, Error>) -> Result<T, Error> {
    act(lock(&find(handle).ok_or(FOREIGN)?.chain).as_mut().ok_or(FOREIGN)?)
}

fn success(suboptimal: bool) -> vk::Result {
    if suboptimal { vk::Result::SUBOPTIMAL_KHR } else { vk::Result::SUCCESS }
}

unsafe extern "C" fn create(
    _: vk::Device,
    info: *const vk::SwapchainCreateInfoKHR<'_>,
    _: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::SwapchainKHR,
    context: *mut c_void,
) -> vk::Result {
    // SAFETY: Vulkan's contract holds for the arguments.
    run("vkCreateSwapchainFFXAPI", vk::Result::ERROR_INITIALIZATION_FAILED, || unsafe {
        let replacement = contexts::find(context).ok().and_then(|context| context.swapchain.clone());
        let replacement =
            replacement.ok_or(Error::Misuse("the last argument is not the handle of a swapchain context"))?;
        let info = info.as_ref().ok_or(Error::Misuse("the create info is null"))?;
        put(out, replacement.open(&replacement.describe(info)?)?);
        Ok(vk::Result::SUCCESS)
    })
}

unsafe extern "C" fn destroy(
    _: vk::Device,
    handle: vk::SwapchainKHR,
    _: *const vk::AllocationCallbacks<'_>,
    _: *mut c_void,
) {
    let _ = run("vkDestroySwapchainFFXAPI", vk::Result::SUCCESS, || {
        if handle != vk::SwapchainKHR::null() {
            find(handle).ok_or(FOREIGN)?.close();
        }
        Ok(vk::Result::SUCCESS)
    });
}

unsafe extern "system" fn images(
    _: vk::Device,
    handle: vk::SwapchainKHR,
    count: *mut u32,
    out: *mut vk::Image,
) -> vk::Result {
    run("vkGetSwapchainImagesKHR", vk::Result::ERROR_UNKNOWN, || {
        let images = Some(lock(&find(handle).ok_or(FOREIGN)?.images).clone());
        let images = images.filter(|images| !images.is_empty()).ok_or(FOREIGN)?;
        // SAFETY: Vulkan's contract holds for the count and the array.
        unsafe {
            let length = if out.is_null() { images.len() } else { images.len().min(*count as usize) };
            if !out.is_null() {
                out.copy_from_nonoverlapping(images.as_ptr(), length);
            }
            *count = length as u32;
            Ok(if length < images.len() { vk::Result::INCOMPLETE } else { vk::Result::SUCCESS })
        }
    })
}

unsafe extern "system" fn acquire(
    _: vk::Device,
    handle: vk::SwapchainKHR,
    timeout: u64,
    semaphore: vk::Semaphore,
    fence: vk::Fence,
    index: *mut u32,
) -> vk::Result {
    // SAFETY: Vulkan's contract holds for the arguments.
    run("vkAcquireNextImageKHR", vk::Result::ERROR_OUT_OF_DATE_KHR, || unsafe {
        match with_chain(handle, |chain| chain.proxy.acquire(Duration::from_nanos(timeout), semaphore, fence)) {
            // The API says this whatever the timeout.
            Err(Error::Timeout) => Ok(vk::Result::NOT_READY),
            other => other.inspect(|&(acquired, _)| put(index, acquired)).map(|(_, suboptimal)| success(suboptimal)),
        }
    })
}

/// The images belong to the game's queue, whichever one is named here.
unsafe extern "system" fn present(_: vk::Queue, info: *const vk::PresentInfoKHR<'_>) -> vk::Result {
    // SAFETY: Vulkan's contract holds for the info.
    unsafe {
        let info = &*info;
        let result = run("vkQueuePresentKHR", vk::Result::ERROR_OUT_OF_DATE_KHR, || {
            if info.swapchain_count != 1 {
                return Err(Error::Misuse("the replacement presents one swapchain at a time"));
            }
            let wait = (0..info.wait_semaphore_count as usize).map(|place| *info.p_wait_semaphores.add(place));
            find(*info.p_swapchains).ok_or(FOREIGN)?.present(*info.p_image_indices, &Vec::from_iter(wait)).map(success)
        });
        if !info.p_results.is_null() {
            (0..info.swapchain_count as usize).for_each(|place| *info.p_results.add(place) = result);
        }
        result
    }
}

unsafe extern "system" fn set_hdr_metadata(
    _: vk::Device,
    count: u32,
    handles: *const vk::SwapchainKHR,
    metadata: *const vk::HdrMetadataEXT<'_>,
) {
    for place in 0..count as usize {
        // SAFETY: Vulkan's contract holds for the two arrays.
        let (handle, metadata) = unsafe { (*handles.add(place), &*metadata.add(place)) };
        let _ = run("vkSetHdrMetadataEXT", vk::Result::SUCCESS, || {
            let replacement = find(handle).ok_or(FOREIGN)?;
            let orders = &mut *lock(&replacement.orders);
            orders.luminance_range = [metadata.min_luminance, metadata.max_luminance];
            let vk::HdrMetadataEXT { p_next, _marker, .. } = Default::default();
            orders.hdr_metadata = Some(vk::HdrMetadataEXT { p_next, _marker, ..*metadata });
            Ok(vk::Result::SUCCESS)
        });
    }
}

unsafe extern "C" fn present_count(handle: vk::SwapchainKHR) -> u64 {
    find(handle).map_or(0, |replacement| replacement.presents.load(Ordering::Relaxed))
}
