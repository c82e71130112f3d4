//! A Vulkan layer that puts a [`ProxySwapchain`](upframe_vk::ProxySwapchain) in the place of a program's swapchains.
//!
//! `docs/layer.md` is its manual. Its interface is that of the Vulkan loader's `LoaderLayerInterface.md`.
//!
//! Every hook has the signature and the safety contract of the Vulkan function that it stands for. That contract, which
//! the program has to meet, is what the comments mean by "Vulkan's rules".
#![allow(non_snake_case, reason = "the loader decides the names of the library and of its exports")]
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod device;
mod device_request;
mod exit;
mod extensions;
mod handle_users;
mod hooks;
mod instance;
mod loader;
mod log;
mod present;
mod queues;
mod report;
mod settings;
mod surface;
mod swapchain;

use ash::vk;
use loader::{Negotiation, write_list};
use std::ffi::{CStr, c_char};
use std::sync::atomic::{AtomicBool, Ordering};

const NAME: &CStr = c"VK_LAYER_UPFRAME_frame_generation";
/// The version of the loader's interface that the layer is written for.
const INTERFACE_VERSION: u32 = 2;
/// Whether the loader has agreed to that version.
static HAS_NEGOTIATED: AtomicBool = AtomicBool::new(false);

#[unsafe(no_mangle)]
unsafe extern "system" fn vkNegotiateLoaderLayerInterfaceVersion(negotiation: *mut Negotiation) -> vk::Result {
    // SAFETY: The loader passes its own structure.
    let Some(negotiation) = (unsafe { negotiation.as_mut() }) else { return vk::Result::ERROR_INITIALIZATION_FAILED };
    negotiation.version = negotiation.version.min(INTERFACE_VERSION);
    HAS_NEGOTIATED.store(negotiation.version == INTERFACE_VERSION, Ordering::Relaxed);
    negotiation.get_instance_proc_addr = Some(hooks::get_instance_proc_addr);
    negotiation.get_device_proc_addr = Some(hooks::get_device_proc_addr);
    negotiation.get_physical_device_proc_addr = Some(hooks::get_physical_device_proc_addr);
    vk::Result::SUCCESS
}

// Android's loader reads no manifest and does not negotiate. It asks the functions below instead.

#[unsafe(no_mangle)]
unsafe extern "system" fn vkGetInstanceProcAddr(instance: vk::Instance, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: The two functions have the same contract.
    unsafe { hooks::get_instance_proc_addr(instance, name) }
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vkGetDeviceProcAddr(device: vk::Device, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: The two functions have the same contract.
    unsafe { hooks::get_device_proc_addr(device, name) }
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vkEnumerateInstanceLayerProperties(
    count: *mut u32,
    properties: *mut vk::LayerProperties,
) -> vk::Result {
    let layer = vk::LayerProperties::default().spec_version(vk::API_VERSION_1_3).implementation_version(1);
    let layer = layer.layer_name(NAME).and_then(|layer| layer.description(c"Upframe's frame generation"));
    // SAFETY: Vulkan's rules hold for the list.
    unsafe { write_list(layer.ok().as_slice(), count, properties) }
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vkEnumerateDeviceLayerProperties(
    _: vk::PhysicalDevice,
    count: *mut u32,
    properties: *mut vk::LayerProperties,
) -> vk::Result {
    // SAFETY: The two functions have the same contract for the list.
    unsafe { vkEnumerateInstanceLayerProperties(count, properties) }
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vkEnumerateInstanceExtensionProperties(
    layer: *const c_char,
    count: *mut u32,
    properties: *mut vk::ExtensionProperties,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the name and the list.
    unsafe {
        if layer.is_null() || CStr::from_ptr(layer) != NAME {
            return vk::Result::ERROR_LAYER_NOT_PRESENT;
        }
        write_list(&[], count, properties)
    }
}

#[unsafe(no_mangle)]
unsafe extern "system" fn vkEnumerateDeviceExtensionProperties(
    physical: vk::PhysicalDevice,
    layer: *const c_char,
    count: *mut u32,
    properties: *mut vk::ExtensionProperties,
) -> vk::Result {
    // SAFETY: The two functions have the same contract.
    unsafe { extensions::enumerate(physical, layer, count, properties) }
}
