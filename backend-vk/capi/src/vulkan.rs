//! Vulkan's types under their names in C, which cbindgen copies into the header, and the loading of its functions.

pub use ash::vk::{
    AccessFlags as VkAccessFlags, Bool32 as VkBool32, ColorSpaceKHR as VkColorSpaceKHR,
    CommandBuffer as VkCommandBuffer, DescriptorSet as VkDescriptorSet, DescriptorSetLayout as VkDescriptorSetLayout,
    Device as VkDevice, Extent2D as VkExtent2D, Format as VkFormat, Image as VkImage, ImageLayout as VkImageLayout,
    ImageUsageFlags as VkImageUsageFlags, ImageView as VkImageView, Instance as VkInstance,
    PhysicalDevice as VkPhysicalDevice, PipelineCache as VkPipelineCache, PipelineStageFlags as VkPipelineStageFlags,
    PresentModeKHR as VkPresentModeKHR, Queue as VkQueue, Rect2D as VkRect2D,
    SampleCountFlags as VkSampleCountFlagBits, Semaphore as VkSemaphore, SurfaceKHR as VkSurfaceKHR,
    SurfaceTransformFlagsKHR as VkSurfaceTransformFlagBitsKHR,
};

use crate::UpframeResult;
use crate::error::{Failure, Result};
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_void};

/// cbindgen:ignore
#[allow(non_camel_case_types, reason = "the name in C, where it can be null")]
pub type PFN_vkGetInstanceProcAddr = Option<vk::PFN_vkGetInstanceProcAddr>;
/// cbindgen:ignore
pub type VkHdrMetadataEXT = vk::HdrMetadataEXT<'static>;

pub(crate) fn size(extent: VkExtent2D) -> [u32; 2] {
    [extent.width, extent.height]
}

pub(crate) fn extent([width, height]: [u32; 2]) -> VkExtent2D {
    VkExtent2D { width, height }
}

pub(crate) fn rectangle(rect: upframe_vk::Rect) -> VkRect2D {
    let [x, y] = rect.origin.map(|at| at as i32);
    VkRect2D { offset: vk::Offset2D { x, y }, extent: extent(rect.size) }
}

/// Refuses the null handle.
pub(crate) fn required<T: Handle + Copy>(name: &str, handle: T) -> Result<T> {
    if handle.is_null() { Err(Failure::null(name)) } else { Ok(handle) }
}

/// Loads a table, and refuses it if a function is missing: ash would end the process in the first call of that one.
fn complete<T>(
    find: impl Fn(&CStr) -> vk::PFN_vkVoidFunction,
    load: impl FnOnce(&mut dyn FnMut(&CStr) -> *const c_void) -> T,
) -> Result<T> {
    let mut missing = None;
    let table = load(&mut |name| {
        let function = find(name);
        if function.is_none() {
            missing.get_or_insert(name.to_string_lossy().into_owned());
        }
        function.map_or(std::ptr::null(), |function| function as _)
    });
    let Some(name) = missing else { return Ok(table) };
    let message = format!("`get_instance_proc_addr` does not lead to {name}; Upframe needs an instance of Vulkan 1.1");
    Err(Failure::new(UpframeResult::Unsupported, message))
}

/// # Safety
/// Each argument is null or what Vulkan gave.
pub(crate) unsafe fn load_instance(
    loader: PFN_vkGetInstanceProcAddr,
    instance: VkInstance,
) -> Result<(ash::Entry, ash::Instance)> {
    let get_instance_proc_addr = loader.ok_or_else(|| Failure::null("get_instance_proc_addr"))?;
    let instance = required("instance", instance)?;
    // SAFETY: the caller's promise.
    let find = |name: &CStr| unsafe { get_instance_proc_addr(instance, name.as_ptr()) };
    let first = complete(find, |find| ash::InstanceFnV1_0::load(find))?;
    let second = complete(find, |find| ash::InstanceFnV1_1::load(find))?;
    // SAFETY: the caller's promise.
    let entry = unsafe { ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr }) };
    let unused = ash::InstanceFnV1_3::load(|_| std::ptr::null());
    Ok((entry, ash::Instance::from_parts_1_3(instance, first, second, unused)))
}

/// # Safety
/// `device` is null or of `instance`.
pub(crate) unsafe fn load_device(instance: &ash::Instance, device: VkDevice) -> Result<ash::Device> {
    let device = required("device", device)?;
    // SAFETY: the caller's promise.
    let find = |name: &CStr| unsafe { instance.get_device_proc_addr(device, name.as_ptr()) };
    // Upframe calls no device function of a later version.
    complete(find, |find| ash::DeviceFnV1_0::load(find))?;
    // SAFETY: the caller's promise.
    Ok(unsafe { ash::Device::load(instance.fp_v1_0(), device) })
}
