//! The descriptors, flags and functions of the replacement swapchain.

use super::{MemoryUsage, Resource, descriptors};
use ash::vk;
use std::ffi::c_void;

/// A flag of [`RegisterUi`]. The other one asks that the image be read at the present, as it always is.
pub const PREMULTIPLIED: u32 = 1;

/// The types of the descriptor that waits for all presents, and of the one that tunes AMD's pacing.
pub const WAIT_FOR_PRESENTS: u64 = 0x40007;
pub const TUNING: u64 = 0x40008;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Queue {
    pub raw: vk::Queue,
    pub family: u32,
    pub submit: Option<unsafe extern "C" fn(u32, *const vk::SubmitInfo<'_>, vk::Fence) -> vk::Result>,
}

pub type CreateFunction = unsafe extern "C" fn(
    vk::Device,
    *const vk::SwapchainCreateInfoKHR<'_>,
    *const vk::AllocationCallbacks<'_>,
    *mut vk::SwapchainKHR,
    context: *mut c_void,
) -> vk::Result;
pub type DestroyFunction =
    unsafe extern "C" fn(vk::Device, vk::SwapchainKHR, *const vk::AllocationCallbacks<'_>, context: *mut c_void);

descriptors! {
    Create = 0x40001, 248 {
        physical: vk::PhysicalDevice,
        device: vk::Device,
        swapchain: *mut vk::SwapchainKHR,
        allocator: *const vk::AllocationCallbacks<'static>,
        info: vk::SwapchainCreateInfoKHR<'static>,
        game_queue: Queue,
        _compute_queue: Queue,
        present_queue: Queue,
        acquire_queue: Queue,
    }
    RegisterUi = 0x40002, 72 {
        ui: Resource,
        flags: u32,
    }
    Commands = 0x40003, 24 {
        commands: *mut vk::CommandBuffer,
    }
    Output = 0x40004, 24 {
        output: *mut Resource,
    }
    Functions = 0x40005, 72 {
        create: Option<CreateFunction>,
        destroy: Option<DestroyFunction>,
        images: Option<vk::PFN_vkGetSwapchainImagesKHR>,
        acquire: Option<vk::PFN_vkAcquireNextImageKHR>,
        present: Option<vk::PFN_vkQueuePresentKHR>,
        set_hdr_metadata: Option<vk::PFN_vkSetHdrMetadataEXT>,
        present_count: Option<unsafe extern "C" fn(vk::SwapchainKHR) -> u64>,
    }
    Memory = 0x40009, 24 {
        usage: *mut MemoryUsage,
    }
}
