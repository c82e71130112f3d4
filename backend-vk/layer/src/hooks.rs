//! Which functions the layer takes over. Every other name goes straight to what lies below it.

use crate::device::{self, DEVICES};
use crate::instance::{self, INSTANCES};
use crate::loader::Function;
use crate::{extensions, handle_users, present, queues, surface, swapchain};
use ash::vk;
use std::ffi::{CStr, c_char};

/// Declares a table of hooks. Each is checked against the signature that it is listed with.
macro_rules! table {
    ($table:ident { $($name:literal as $signature:ident => $hook:path,)* }) => {
        pub const $table: &[(&CStr, Function)] = &[$(
            // SAFETY: The loader casts the pointer back to the signature of its name before it calls it.
            ($name, unsafe { std::mem::transmute::<vk::$signature, Function>($hook) }),
        )*];
    };
}

// These need no instance.
table!(GLOBAL {
    c"vkGetInstanceProcAddr" as PFN_vkGetInstanceProcAddr => get_instance_proc_addr,
    c"vk_layerGetPhysicalDeviceProcAddr" as PFN_vkGetInstanceProcAddr => get_physical_device_proc_addr,
    c"vkCreateInstance" as PFN_vkCreateInstance => instance::create,
    c"vkCreateDevice" as PFN_vkCreateDevice => device::create,
    c"vkGetDeviceProcAddr" as PFN_vkGetDeviceProcAddr => get_device_proc_addr,
});

table!(INSTANCE {
    c"vkDestroyInstance" as PFN_vkDestroyInstance => instance::destroy,
    c"vkCreateAndroidSurfaceKHR" as PFN_vkCreateAndroidSurfaceKHR => surface::create_on_android,
    c"vkDestroySurfaceKHR" as PFN_vkDestroySurfaceKHR => surface::destroy,
});

table!(PHYSICAL_DEVICE {
    c"vkEnumerateDeviceExtensionProperties" as PFN_vkEnumerateDeviceExtensionProperties => extensions::enumerate,
    c"vkGetPhysicalDeviceSurfaceCapabilitiesKHR" as PFN_vkGetPhysicalDeviceSurfaceCapabilitiesKHR
        => surface::capabilities,
    c"vkGetPhysicalDeviceSurfaceCapabilities2KHR" as PFN_vkGetPhysicalDeviceSurfaceCapabilities2KHR
        => surface::capabilities_2,
});

table!(DEVICE {
    c"vkDestroyDevice" as PFN_vkDestroyDevice => device::destroy,
    c"vkDeviceWaitIdle" as PFN_vkDeviceWaitIdle => queues::device_wait_idle,
    c"vkQueueSubmit" as PFN_vkQueueSubmit => queues::submit,
    c"vkQueueSubmit2" as PFN_vkQueueSubmit2 => queues::submit_2,
    c"vkQueueSubmit2KHR" as PFN_vkQueueSubmit2 => queues::submit_2_khr,
    c"vkQueueWaitIdle" as PFN_vkQueueWaitIdle => queues::wait_idle,
    c"vkQueueBindSparse" as PFN_vkQueueBindSparse => queues::bind_sparse,
    c"vkQueueBeginDebugUtilsLabelEXT" as PFN_vkQueueBeginDebugUtilsLabelEXT => queues::begin_label,
    c"vkQueueEndDebugUtilsLabelEXT" as PFN_vkQueueEndDebugUtilsLabelEXT => queues::end_label,
    c"vkQueueInsertDebugUtilsLabelEXT" as PFN_vkQueueInsertDebugUtilsLabelEXT => queues::insert_label,
    c"vkQueueSetPerformanceConfigurationINTEL" as PFN_vkQueueSetPerformanceConfigurationINTEL
        => queues::set_performance_configuration,
    c"vkCreateSwapchainKHR" as PFN_vkCreateSwapchainKHR => swapchain::create,
    c"vkDestroySwapchainKHR" as PFN_vkDestroySwapchainKHR => swapchain::destroy,
    c"vkGetSwapchainImagesKHR" as PFN_vkGetSwapchainImagesKHR => swapchain::images,
    c"vkAcquireNextImageKHR" as PFN_vkAcquireNextImageKHR => present::acquire,
    c"vkAcquireNextImage2KHR" as PFN_vkAcquireNextImage2KHR => present::acquire_2,
    c"vkQueuePresentKHR" as PFN_vkQueuePresentKHR => present::present,
    c"vkSetHdrMetadataEXT" as PFN_vkSetHdrMetadataEXT => handle_users::set_hdr_metadata,
    c"vkCreateImage" as PFN_vkCreateImage => handle_users::create_image,
    c"vkBindImageMemory2" as PFN_vkBindImageMemory2 => handle_users::bind_image_memory,
    c"vkBindImageMemory2KHR" as PFN_vkBindImageMemory2 => handle_users::bind_image_memory,
    c"vkSetPrivateData" as PFN_vkSetPrivateData => handle_users::set_private_data,
    c"vkSetPrivateDataEXT" as PFN_vkSetPrivateData => handle_users::set_private_data,
    c"vkGetPrivateData" as PFN_vkGetPrivateData => handle_users::get_private_data,
    c"vkGetPrivateDataEXT" as PFN_vkGetPrivateData => handle_users::get_private_data,
    c"vkSetDebugUtilsObjectNameEXT" as PFN_vkSetDebugUtilsObjectNameEXT => handle_users::set_name,
    c"vkSetDebugUtilsObjectTagEXT" as PFN_vkSetDebugUtilsObjectTagEXT => handle_users::set_tag,
    c"vkDebugMarkerSetObjectNameEXT" as PFN_vkDebugMarkerSetObjectNameEXT => handle_users::set_marker_name,
    c"vkDebugMarkerSetObjectTagEXT" as PFN_vkDebugMarkerSetObjectTagEXT => handle_users::set_marker_tag,
});

fn find(tables: &[&[(&CStr, Function)]], name: &CStr) -> Option<Function> {
    tables.iter().copied().flatten().find(|(hooked, _)| *hooked == name).map(|&(_, hook)| hook)
}

pub unsafe extern "system" fn get_instance_proc_addr(handle: vk::Instance, name: *const c_char) -> Option<Function> {
    // SAFETY: Vulkan's rules hold for the instance and the name.
    unsafe {
        let text = CStr::from_ptr(name);
        find(&[GLOBAL], text).or_else(|| {
            let instance = INSTANCES.get(handle)?;
            match find(&[INSTANCE, PHYSICAL_DEVICE, DEVICE], text) {
                // A function that is disabled below must stay so.
                Some(hook) => instance.functions.0.contains_key(text).then_some(hook),
                None => (instance.get_proc_addr)(handle, name),
            }
        })
    }
}

pub unsafe extern "system" fn get_physical_device_proc_addr(
    handle: vk::Instance,
    name: *const c_char,
) -> Option<Function> {
    // SAFETY: Vulkan's rules hold for the instance and the name.
    unsafe {
        let text = CStr::from_ptr(name);
        let instance = INSTANCES.get(handle)?;
        match find(&[PHYSICAL_DEVICE], text) {
            Some(hook) => instance.functions.0.contains_key(text).then_some(hook),
            None if find(&[GLOBAL, INSTANCE, DEVICE], text).is_some() => None,
            None => instance.get_physical_device_proc_addr?(handle, name),
        }
    }
}

pub unsafe extern "system" fn get_device_proc_addr(handle: vk::Device, name: *const c_char) -> Option<Function> {
    // SAFETY: Vulkan's rules hold for the device and the name.
    unsafe {
        let text = CStr::from_ptr(name);
        if text == c"vkGetDeviceProcAddr" {
            return find(&[GLOBAL], text);
        }
        let below = (DEVICES.get(handle)?.get_proc_addr)(handle, name)?;
        find(&[DEVICE], text).or(Some(below))
    }
}
