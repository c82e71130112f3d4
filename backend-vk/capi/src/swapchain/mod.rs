//! The swapchain.

mod frame;
#[cfg(feature = "swapchain")]
mod object;
mod pacing;
mod proxy;
#[cfg(feature = "swapchain")]
mod proxy_object;
mod surface;

pub use frame::*;
#[cfg(feature = "swapchain")]
pub(crate) use object::create;
pub use pacing::*;
pub use proxy::*;
#[cfg(feature = "swapchain")]
pub(crate) use proxy_object::create as create_proxy;
pub use surface::*;

use crate::vulkan::{VkBool32, VkQueue};
use crate::{UpframeHeader, UpframeObject};
use std::ffi::c_void;
use std::mem::offset_of;

/// Runs first on each new pacing thread. It cannot call the swapchain, and must not wait for the thread that does.
pub type UpframeThreadCallback = Option<unsafe extern "C" fn(user_data: *mut c_void)>;

/// Describes a swapchain, which replaces the engine's acquire and present and shows generated frames between the
/// rendered ones. The device needs `VK_KHR_swapchain`. It records `UpframePrepareFrame`, and has no surface at first.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeSwapchainDesc {
    pub header: UpframeHeader,
    /// The context's queue, on which the engine finishes its frames. Each queue is an object from `UpframeQueueDesc`.
    pub queue: *mut UpframeObject,
    /// Optional: a queue for async compute, on which frame generation overlaps the engine's next frame.
    pub compute_queue: *mut UpframeObject,
    /// Optional: the queue that presents frames. It also composes them if it supports graphics.
    pub present_queue: *mut UpframeObject,
    /// Whether `VK_GOOGLE_display_timing` is enabled.
    pub display_timing: VkBool32,
    /// Whether `VK_KHR_present_id` and `VK_KHR_present_wait` are enabled, with their features.
    pub present_wait: VkBool32,
    /// Whether `VK_EXT_hdr_metadata` is enabled.
    pub hdr_metadata: VkBool32,
    /// Optional: a function that sets the priority and the affinity of the calling thread, or adds it to a performance
    /// hint session. Each `UpframeSurfaceDesc` starts a new pacing thread.
    pub on_thread_start: UpframeThreadCallback,
    /// The argument of `on_thread_start`. It must stay valid until the swapchain is destroyed.
    pub thread_user_data: *mut c_void,
}
structure!(UpframeSwapchainDesc = SwapchainDesc; first size offset_of!(UpframeSwapchainDesc, on_thread_start));

/// Describes the lock of a queue that a swapchain uses. Create one for each such queue, with the context as its parent.
/// From then on, every thread must use the queue only between `upframe_lock_queue` and `upframe_unlock_queue`.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeQueueDesc {
    pub header: UpframeHeader,
    /// A queue of the context's device.
    pub queue: VkQueue,
    /// The index of its queue family.
    pub family: u32,
}
structure!(UpframeQueueDesc = QueueDesc);
