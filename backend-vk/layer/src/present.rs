//! The calls of a frame: acquire and present.

use crate::device::{DEVICES, Device};
use crate::loader::{below, guarded, list, lock};
use crate::{exit, queues, report};
use ash::vk;
use std::time::Duration;
use upframe_vk::{Error, ProxyPresent};

const OUT_OF_DATE: vk::Result = vk::Result::ERROR_OUT_OF_DATE_KHR;

/// What the program is told. After a failure of Upframe's own it makes a new swapchain, and gets one of the driver's.
fn tell(device: &Device, outcome: Result<bool, Error>) -> vk::Result {
    match outcome {
        Ok(false) => vk::Result::SUCCESS,
        Ok(true) => vk::Result::SUBOPTIMAL_KHR,
        Err(Error::OutOfDate | Error::Minimized) => OUT_OF_DATE,
        Err(Error::SurfaceLost) => vk::Result::ERROR_SURFACE_LOST_KHR,
        Err(Error::DeviceLost) => vk::Result::ERROR_DEVICE_LOST,
        Err(error) => {
            device.give_up(&error.to_string());
            OUT_OF_DATE
        }
    }
}

/// Returns none for a swapchain that the driver is to answer for.
///
/// # Safety
/// The arguments are valid for `vkAcquireNextImage2KHR`.
unsafe fn acquire_here(device: &Device, info: &vk::AcquireNextImageInfoKHR<'_>, out: *mut u32) -> Option<vk::Result> {
    let Some(proxy) = device.swapchains.find(info.swapchain) else {
        return lock(&device.swapchains.misfits).contains(&info.swapchain).then_some(OUT_OF_DATE);
    };
    // SAFETY: The caller vouches for the semaphore, the fence and the pointer.
    Some(unsafe {
        match lock(&proxy).swapchain.acquire(Duration::from_nanos(info.timeout), info.semaphore, info.fence) {
            Ok((index, suboptimal)) => {
                *out = index;
                tell(device, Ok(suboptimal))
            }
            Err(Error::Timeout) if info.timeout == 0 => vk::Result::NOT_READY,
            Err(Error::Timeout) => vk::Result::TIMEOUT,
            Err(error) => tell(device, Err(error)),
        }
    })
}

pub unsafe extern "system" fn acquire(
    handle: vk::Device,
    swapchain: vk::SwapchainKHR,
    timeout: u64,
    semaphore: vk::Semaphore,
    fence: vk::Fence,
    index: *mut u32,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded(OUT_OF_DATE, || unsafe {
        let Some(device) = DEVICES.get(handle) else { return OUT_OF_DATE };
        let info = vk::AcquireNextImageInfoKHR { swapchain, timeout, semaphore, fence, ..Default::default() };
        acquire_here(&device, &info, index).unwrap_or_else(|| {
            let acquire = below!(device.functions, c"vkAcquireNextImageKHR" as PFN_vkAcquireNextImageKHR);
            acquire.map_or(OUT_OF_DATE, |it| it(handle, swapchain, timeout, semaphore, fence, index))
        })
    })
}

pub unsafe extern "system" fn acquire_2(
    handle: vk::Device,
    info: *const vk::AcquireNextImageInfoKHR<'_>,
    index: *mut u32,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded(OUT_OF_DATE, || unsafe {
        let Some(device) = DEVICES.get(handle) else { return OUT_OF_DATE };
        acquire_here(&device, &*info, index).unwrap_or_else(|| {
            let acquire = below!(device.functions, c"vkAcquireNextImage2KHR" as PFN_vkAcquireNextImage2KHR);
            acquire.map_or(OUT_OF_DATE, |it| it(handle, info, index))
        })
    })
}

/// Presents to the driver's own swapchains.
///
/// # Safety
/// The arguments are valid for `vkQueuePresentKHR`.
unsafe fn pass_through(queue: vk::Queue, info: &vk::PresentInfoKHR<'_>) -> vk::Result {
    // SAFETY: The caller vouches for the arguments.
    let result = unsafe { queues::present_below(queue, info) };
    report::passed_through(info.swapchain_count, result.as_raw() >= 0);
    result
}

/// Presents the driver's share of a present that names proxies too, and leaves the queue's later work behind `wait`.
/// The present's chain is left out, as its lists have an entry for every swapchain.
///
/// # Safety
/// The arguments are valid for `vkQueuePresentKHR`.
unsafe fn present_beside_proxies(
    queue: vk::Queue,
    wait: &[vk::Semaphore],
    images: impl Iterator<Item = (vk::SwapchainKHR, u32)>,
) -> Vec<vk::Result> {
    let (swapchains, indices): (Vec<_>, Vec<_>) = images.unzip();
    let stages = vec![vk::PipelineStageFlags::ALL_COMMANDS; wait.len()];
    // A present's own wait holds back no later work, so a submission waits first and signals the semaphores again.
    let batch = vk::SubmitInfo::default().wait_semaphores(wait).wait_dst_stage_mask(&stages).signal_semaphores(wait);
    // SAFETY: The caller vouches for the queue and the semaphores.
    let submitted = unsafe { queues::submit(queue, 1, &batch, vk::Fence::null()) };
    let mut results = vec![submitted; swapchains.len()];
    if submitted == vk::Result::SUCCESS {
        let info = vk::PresentInfoKHR::default().wait_semaphores(wait).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: The caller vouches for the images. Each result comes back in the list.
        let _ = unsafe { pass_through(queue, &info.results(&mut results)) };
    }
    results
}

/// The one result of a present to several swapchains, by the order that Vulkan gives for it.
fn worst(results: &[vk::Result]) -> vk::Result {
    use vk::Result as R;
    let order = [R::ERROR_DEVICE_LOST, R::ERROR_SURFACE_LOST_KHR, OUT_OF_DATE];
    let named = order.into_iter().find(|result| results.contains(result));
    let other = results.iter().copied().min_by_key(|&result| (result.as_raw() >= 0, result == R::SUCCESS));
    named.or(other).unwrap_or(R::SUCCESS)
}

pub unsafe extern "system" fn present(queue: vk::Queue, info: *const vk::PresentInfoKHR<'_>) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments.
    let result = guarded(OUT_OF_DATE, || unsafe {
        let Some(device) = DEVICES.get(queue) else { return OUT_OF_DATE };
        let info = &*info;
        let swapchains = list(info.p_swapchains, info.swapchain_count);
        let proxies: Vec<_> = swapchains.iter().map(|&swapchain| device.swapchains.find(swapchain)).collect();
        if proxies.iter().all(Option::is_none) {
            return pass_through(queue, info);
        }
        let indices = list(info.p_image_indices, info.swapchain_count);
        let mut wait = list(info.p_wait_semaphores, info.wait_semaphore_count);
        let mut results = vec![vk::Result::SUCCESS; swapchains.len()];
        let of_driver: Vec<_> = (0..swapchains.len()).filter(|&place| proxies[place].is_none()).collect();
        if !of_driver.is_empty() {
            let own = present_beside_proxies(queue, wait, of_driver.iter().map(|&at| (swapchains[at], indices[at])));
            of_driver.iter().zip(own).for_each(|(&place, result)| results[place] = result);
            wait = &[];
        }
        for (place, proxy) in proxies.iter().enumerate().filter_map(|(place, it)| Some((place, it.as_ref()?))) {
            // A binary semaphore serves one wait, and the later proxies' work is behind that in the queue.
            let mut present = ProxyPresent::new(indices[place], std::mem::take(&mut wait));
            present.queue = device.queues.get(&queue);
            let outcome = lock(proxy).swapchain.present(&present);
            results[place] = tell(&device, outcome);
        }
        if !info.p_results.is_null() {
            info.p_results.copy_from_nonoverlapping(results.as_ptr(), results.len());
        }
        worst(&results)
    });
    exit::watch();
    guarded((), report::write_if_due);
    result
}
