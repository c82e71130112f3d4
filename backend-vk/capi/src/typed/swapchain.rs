//! The typed forms of `upframe_control`.

use crate::calls::Call;
use crate::vulkan::VkHdrMetadataEXT;
use crate::*;

/// Attaches a swapchain to a surface, or recreates it after the surface has changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_configure(
    swapchain: *mut UpframeObject,
    request: *const UpframeSurfaceDesc,
) -> UpframeResult {
    // SAFETY: The caller's request meets the preconditions of its structure, which has no results.
    unsafe { Call::typed("upframe_configure", "swapchain", swapchain, request).control() }
}

/// Changes a swapchain's settings. Nothing is recreated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_set_swapchain_settings(
    swapchain: *mut UpframeObject,
    request: *const UpframeSwapchainSettings,
) -> UpframeResult {
    // SAFETY: The caller's request meets the preconditions of its structure, which has no results.
    unsafe { Call::typed("upframe_set_swapchain_settings", "swapchain", swapchain, request).control() }
}

/// Waits until a swapchain's next frame may begin, and fills in its images.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_acquire(swapchain: *mut UpframeObject, request: *mut UpframeAcquire) -> UpframeResult {
    // SAFETY: The caller's request is null or writable.
    unsafe { Call::typed("upframe_acquire", "swapchain", swapchain, request).control() }
}

/// Submits frame generation for the acquired frame, and queues the frame to be shown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_present(
    swapchain: *mut UpframeObject,
    request: *const UpframePresent,
) -> UpframeResult {
    // SAFETY: The caller's request meets the preconditions of its structure, which has no results.
    unsafe { Call::typed("upframe_present", "swapchain", swapchain, request).control() }
}

/// Sets the HDR metadata of all later frames, as `UpframeHdrMetadata` describes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_set_hdr_metadata(
    swapchain: *mut UpframeObject,
    metadata: *const VkHdrMetadataEXT,
) -> UpframeResult {
    let request = UpframeHdrMetadata { metadata, ..Structure::defaults() };
    // SAFETY: The caller's pointer is null or valid, and the request has no results.
    unsafe { Call::typed("upframe_set_hdr_metadata", "swapchain", swapchain, &request).control() }
}

/// Waits until every presented frame has been passed to the display, as `UpframeWaitIdle` describes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_wait_idle(swapchain: *mut UpframeObject) -> UpframeResult {
    // SAFETY: The swapchain's Vulkan objects are alive, and the request has no results.
    unsafe { Call::typed("upframe_wait_idle", "swapchain", swapchain, &UpframeWaitIdle::defaults()).control() }
}

/// Detaches a swapchain from its surface, as `UpframeReleaseSurface` describes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_release_surface(swapchain: *mut UpframeObject) -> UpframeResult {
    let request = UpframeReleaseSurface::defaults();
    // SAFETY: The caller uses the swapchain's images no more, and the request has no results.
    unsafe { Call::typed("upframe_release_surface", "swapchain", swapchain, &request).control() }
}

/// Acquires an image of a proxy swapchain, as `vkAcquireNextImageKHR` would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_proxy_acquire(
    swapchain: *mut UpframeObject,
    request: *mut UpframeProxyAcquire,
) -> UpframeResult {
    // SAFETY: The caller's request is null or writable, and meets the preconditions of its structure.
    unsafe { Call::typed("upframe_proxy_acquire", "swapchain", swapchain, request).control() }
}

/// Presents an image of a proxy swapchain, as `vkQueuePresentKHR` would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_proxy_present(
    swapchain: *mut UpframeObject,
    request: *mut UpframeProxyPresent,
) -> UpframeResult {
    // SAFETY: The caller's request is null or writable, and meets the preconditions of its structure.
    unsafe { Call::typed("upframe_proxy_present", "swapchain", swapchain, request).control() }
}
