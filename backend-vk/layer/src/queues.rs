//! Every use that a program makes of a queue, under the lock that the pacing thread takes too.

use crate::device::DEVICES;
use crate::loader::{below, guarded};
use ash::vk;
use upframe_vk::SharedQueue;

/// Declares hooks that call the function below with the queue locked. Those with a result give `$missing` without one.
macro_rules! locked {
    ($(
        $hook:ident = $name:literal as $signature:ident($($argument:ident: $type:ty),*)
        $(-> $result:ty = $missing:expr)?;
    )*) => {$(
        pub unsafe extern "system" fn $hook(queue: vk::Queue, $($argument: $type),*) $(-> $result)? {
            // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
            let _result = guarded(None, || unsafe {
                let device = DEVICES.get(queue)?;
                let _guard = device.queues.get(&queue).map(SharedQueue::lock);
                below!(device.functions, $name as $signature).map(|it| it(queue, $($argument),*))
            });
            $(_result.unwrap_or($missing))?
        }
    )*};
}

const LOST: vk::Result = vk::Result::ERROR_DEVICE_LOST;

locked! {
    submit = c"vkQueueSubmit" as PFN_vkQueueSubmit(count: u32, batches: *const vk::SubmitInfo<'_>, fence: vk::Fence)
        -> vk::Result = LOST;
    submit_2 = c"vkQueueSubmit2"
        as PFN_vkQueueSubmit2(count: u32, batches: *const vk::SubmitInfo2<'_>, fence: vk::Fence) -> vk::Result = LOST;
    submit_2_khr = c"vkQueueSubmit2KHR"
        as PFN_vkQueueSubmit2(count: u32, batches: *const vk::SubmitInfo2<'_>, fence: vk::Fence) -> vk::Result = LOST;
    wait_idle = c"vkQueueWaitIdle" as PFN_vkQueueWaitIdle() -> vk::Result = LOST;
    bind_sparse = c"vkQueueBindSparse"
        as PFN_vkQueueBindSparse(count: u32, batches: *const vk::BindSparseInfo<'_>, fence: vk::Fence)
        -> vk::Result = LOST;
    begin_label = c"vkQueueBeginDebugUtilsLabelEXT"
        as PFN_vkQueueBeginDebugUtilsLabelEXT(label: *const vk::DebugUtilsLabelEXT<'_>);
    end_label = c"vkQueueEndDebugUtilsLabelEXT" as PFN_vkQueueEndDebugUtilsLabelEXT();
    insert_label = c"vkQueueInsertDebugUtilsLabelEXT"
        as PFN_vkQueueInsertDebugUtilsLabelEXT(label: *const vk::DebugUtilsLabelEXT<'_>);
    set_performance_configuration = c"vkQueueSetPerformanceConfigurationINTEL"
        as PFN_vkQueueSetPerformanceConfigurationINTEL(configuration: vk::PerformanceConfigurationINTEL)
        -> vk::Result = LOST;
    present_below = c"vkQueuePresentKHR" as PFN_vkQueuePresentKHR(info: *const vk::PresentInfoKHR<'_>)
        -> vk::Result = LOST;
}

pub unsafe extern "system" fn device_wait_idle(handle: vk::Device) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the device, and all its queues are locked.
    guarded(LOST, || unsafe {
        let Some(device) = DEVICES.get(handle) else { return LOST };
        device.swapchains.before_idle();
        // No thread asks for a queue's lock while it holds another's, except here, where the order is always the same.
        let _guards: Vec<_> = device.queues.values().map(SharedQueue::lock).collect();
        (device.raw.fp_v1_0().device_wait_idle)(handle)
    })
}
