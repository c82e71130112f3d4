//! The requests of each frame.

use crate::structure::structure;
use crate::vulkan::*;
use crate::{UpframeHeader, UpframeImage, UpframeImageState};

/// A request that waits until a swapchain's next frame may begin, so read input after it.
///
/// The device has then finished every frame but the latest, and the images are free: there is no semaphore to wait for.
/// A frame that was acquired and never presented is given up. A failure of the pacing thread is returned here, once.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeAcquire {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Default: `UINT64_MAX`.
    pub timeout_ns: u64,
    /// Result: counts the frames acquired. It is the `index` of `UpframePrepareFrame`.
    pub index: u64,
    /// Result: for the finished scene without UI. It can be an effect's output as it is.
    pub color: UpframeImage,
    /// Result: for the UI, in the modes that have an image for it.
    pub ui: UpframeImage,
    /// Result: which of the images of `UpframeSurfaceQuery` these are.
    pub slot: u32,
}
structure!(UpframeAcquire = Acquire, timeout_ns: u64::MAX);

/// A request that submits the generation for the acquired frame, and hands it to the pacing thread.
///
/// All work on the frame's images has been submitted. It does not wait for the display.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframePresent {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// How that work leaves `color`; all zeros for its `after`, which is `VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL`.
    pub color_state: UpframeImageState,
    /// Likewise for `ui`.
    pub ui_state: UpframeImageState,
    /// Optional: binary semaphores, for work on another queue of the engine's family. Their signals are submitted.
    pub wait_semaphores: *const VkSemaphore,
    /// How many.
    pub wait_semaphore_count: u32,
}
structure!(UpframePresent = Present);

/// A request that waits until every presented frame has been passed to the display and the queues are idle.
///
/// The swapchain then uses no queue until the next `UpframePresent`, so `vkDeviceWaitIdle` may follow.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeWaitIdle {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
}
structure!(UpframeWaitIdle = WaitIdle);
