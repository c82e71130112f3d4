//! The device extensions that would hand one of the layer's swapchains to the driver, which does not know it.

use crate::instance::INSTANCES;
use crate::loader::{guarded, write_list};
use crate::log;
use ash::vk;
use std::ffi::{CStr, c_char};
use upframe_vk::Features;

/// Their functions take a swapchain, and the layer has no answer for them. Many drivers lack each, so programs can do
/// without them, and hiding them lets generation work where it otherwise could not. The loader refuses a hidden one.
const HIDDEN: [&CStr; 13] = [
    c"VK_AMD_display_native_hdr",
    c"VK_EXT_display_control",
    c"VK_EXT_full_screen_exclusive",
    c"VK_EXT_present_timing",
    c"VK_EXT_swapchain_maintenance1",
    c"VK_GOOGLE_display_timing",
    c"VK_KHR_display_swapchain",
    c"VK_KHR_present_id2",
    c"VK_KHR_present_wait",
    c"VK_KHR_present_wait2",
    c"VK_KHR_shared_presentable_image",
    c"VK_KHR_swapchain_maintenance1",
    c"VK_NV_low_latency2",
];

/// These concern presentation too, but the layer honours them, or they add no function that takes a swapchain.
const HARMLESS: [&CStr; 10] = [
    c"VK_EXT_image_compression_control_swapchain",
    c"VK_EXT_present_mode_fifo_latest_ready",
    c"VK_KHR_incremental_present",
    c"VK_KHR_present_id",
    c"VK_KHR_present_mode_fifo_latest_ready",
    c"VK_KHR_swapchain",
    c"VK_KHR_swapchain_mutable_format",
    c"VK_NV_low_latency",
    c"VK_NV_present_barrier",
    c"VK_NV_present_metering",
];

/// Whether a device with this extension has to keep the driver's swapchains. One that is newer than the layer is judged
/// by its name.
pub fn rules_out_proxies(name: &CStr) -> bool {
    let text = name.to_string_lossy();
    let concerns_presentation =
        text.split('_').any(|word| ["swapchain", "present", "latency"].iter().any(|it| word.starts_with(it)));
    HIDDEN.contains(&name) || concerns_presentation && !HARMLESS.contains(&name)
}

pub unsafe extern "system" fn enumerate(
    physical: vk::PhysicalDevice,
    layer: *const c_char,
    count: *mut u32,
    properties: *mut vk::ExtensionProperties,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments.
    guarded(vk::Result::ERROR_OUT_OF_HOST_MEMORY, || unsafe {
        if !layer.is_null() && CStr::from_ptr(layer) == crate::NAME {
            return write_list(&[], count, properties);
        }
        let Some(instance) = INSTANCES.get(physical) else { return vk::Result::ERROR_LAYER_NOT_PRESENT };
        let hides = instance.settings.is_some_and(|settings| settings.hide_extensions);
        if !layer.is_null() || !hides || Features::wanted(&instance.raw, physical).is_err() {
            return (instance.raw.fp_v1_0().enumerate_device_extension_properties)(physical, layer, count, properties);
        }
        match instance.raw.enumerate_device_extension_properties(physical) {
            Ok(all) => {
                let is_hidden = |name: &CStr| HIDDEN.contains(&name);
                let (hidden, offered): (Vec<_>, Vec<_>) =
                    all.into_iter().partition(|it| it.extension_name_as_c_str().is_ok_and(is_hidden));
                let names = hidden.iter().filter_map(|it| it.extension_name_as_c_str().ok()?.to_str().ok());
                let names = Vec::from_iter(names).join(", ");
                if !names.is_empty() {
                    log::say_once(&format!("hiding {names}; if the program fails, set UPFRAME_HIDE_EXTENSIONS=false"));
                }
                write_list(&offered, count, properties)
            }
            Err(result) => result,
        }
    })
}
