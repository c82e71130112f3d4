//! The structures of the swapchain in Vulkan's own shape.

use crate::vulkan::*;
use crate::{UpframeGenerationPreset, UpframeHeader, UpframeMotionUnits, UpframeObject, UpframeSwapchainDesc};
use std::ffi::c_void;
use std::mem::MaybeUninit;

/// Describes a proxy swapchain, which takes the place of a `VkSwapchainKHR` and shows generated frames between those
/// that are presented to it. Its images can be acquired ahead, with your semaphores and fences.
///
/// `UpframeSurfaceQuery` gives its images. Like a swapchain, it takes `UpframePrepareFrame`, whose `index` it ignores,
/// `UpframeSwapchainSettings`, `UpframeHdrMetadata`, `UpframeWaitIdle`, `UpframeReleaseSurface` and
/// `UpframeStatisticsQuery`.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeProxySwapchainDesc {
    pub header: UpframeHeader,
    /// The queues and the extensions, as for a swapchain.
    pub queues: *const UpframeSwapchainDesc,
    /// What you would give to `vkCreateSwapchainKHR`. Its `oldSwapchain` is ignored.
    pub create_info: *const VkSwapchainCreateInfoKHR,
    /// Optional: the proxy swapchain that this one replaces, which was made with the same context and `queues`. It is
    /// retired, and passes on its pipelines and statistics. Destroy it afterwards.
    pub old_swapchain: *mut UpframeObject,
    /// Optional: the queue, of any family, on which acquiring signals its semaphore and its fence. On the engine's
    /// queue they are signalled only after all earlier work.
    pub acquire_queue: *mut UpframeObject,
    /// As in `UpframeSurfaceDesc`.
    pub native_window: *mut c_void,
    /// As in `UpframeSurfaceDesc`. Default: 2.
    pub max_factor: u32,
    /// As in `UpframeSurfaceDesc`.
    pub max_render_size: VkExtent2D,
    /// As in `UpframeSurfaceDesc`.
    pub reversed_depth: VkBool32,
    /// As in `UpframeSurfaceDesc`.
    pub motion_units: MaybeUninit<UpframeMotionUnits>,
    /// As in `UpframeSurfaceDesc`.
    pub jittered_motion: VkBool32,
    /// As in `UpframeSurfaceDesc`.
    pub preset: MaybeUninit<UpframeGenerationPreset>,
    /// As in `UpframeSurfaceDesc`.
    pub color_only: VkBool32,
    /// As in `UpframeSurfaceDesc`.
    pub extrapolation: VkBool32,
    pub reserved: u32,
}
structure!(UpframeProxySwapchainDesc = ProxySwapchainDesc, max_factor: 2);

/// A request that stands for `vkAcquireNextImageKHR`. If all images are acquired, it gives `UPFRAME_RESULT_TIMEOUT`.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeProxyAcquire {
    pub header: UpframeHeader,
    /// The longest time to wait. Default: `UINT64_MAX`.
    pub timeout_ns: u64,
    /// Optional: an unsignalled binary semaphore to signal.
    pub semaphore: VkSemaphore,
    /// Optional: an unsignalled fence to signal.
    pub fence: VkFence,
    /// Result: the index of the image in the `color_images` of `UpframeSurfaceQuery`.
    pub index: u32,
    /// Result: whether the driver calls the swapchain suboptimal.
    pub suboptimal: VkBool32,
}
structure!(UpframeProxyAcquire = ProxyAcquire, timeout_ns: u64::MAX);

/// A request that stands for `vkQueuePresentKHR`. It returns when the next frame may begin, so read input after it.
///
/// After `UPFRAME_RESULT_OUT_OF_DATE` or `UPFRAME_RESULT_SURFACE_LOST` the semaphores are still waited for.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeProxyPresent {
    pub header: UpframeHeader,
    /// Optional: the queue that you would present on, if that is not the engine's.
    pub queue: *mut UpframeObject,
    /// Optional: binary semaphores whose signals have been submitted.
    pub wait_semaphores: *const VkSemaphore,
    /// The length of `wait_semaphores`.
    pub wait_semaphore_count: u32,
    /// An acquired image, in `VK_IMAGE_LAYOUT_PRESENT_SRC_KHR`.
    pub index: u32,
    /// As in `UpframePresent`.
    pub reset: VkBool32,
    /// As in `UpframePresent`.
    pub delta_ms: f32,
    /// Result: whether the driver calls the swapchain suboptimal.
    pub suboptimal: VkBool32,
    pub reserved: u32,
}
structure!(UpframeProxyPresent = ProxyPresent);
