//! Vulkan's types under their names in C, which cbindgen copies into the header, and the loading of its functions.

pub use ash::vk::{
    AccessFlags as VkAccessFlags, Bool32 as VkBool32, ColorSpaceKHR as VkColorSpaceKHR,
    CommandBuffer as VkCommandBuffer, DescriptorSet as VkDescriptorSet, DescriptorSetLayout as VkDescriptorSetLayout,
    Device as VkDevice, DeviceMemory as VkDeviceMemory, Extent2D as VkExtent2D, Fence as VkFence, Format as VkFormat,
    Image as VkImage, ImageLayout as VkImageLayout, ImageUsageFlags as VkImageUsageFlags, ImageView as VkImageView,
    Instance as VkInstance, MemoryPropertyFlags as VkMemoryPropertyFlags, MemoryRequirements as VkMemoryRequirements,
    PhysicalDevice as VkPhysicalDevice, PipelineCache as VkPipelineCache, PipelineStageFlags as VkPipelineStageFlags,
    PresentModeKHR as VkPresentModeKHR, Queue as VkQueue, Rect2D as VkRect2D, Result as VkResult,
    SampleCountFlags as VkSampleCountFlagBits, Semaphore as VkSemaphore, SurfaceKHR as VkSurfaceKHR,
    SurfaceTransformFlagsKHR as VkSurfaceTransformFlagBitsKHR,
};

use crate::convert::FromC;
use crate::error::{Failure, Result, UpframeResult};
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_void};

/// cbindgen:ignore
#[allow(non_camel_case_types, reason = "the name in C, where it can be null")]
pub type PFN_vkGetInstanceProcAddr = Option<vk::PFN_vkGetInstanceProcAddr>;
/// cbindgen:ignore
pub type VkHdrMetadataEXT = vk::HdrMetadataEXT<'static>;
/// cbindgen:ignore
pub type VkSwapchainCreateInfoKHR = vk::SwapchainCreateInfoKHR<'static>;

// SAFETY: ash defines its handles, flags and open enumerations as bare numbers or pointers, and an extent and a
// rectangle hold only numbers. A function pointer in an `Option` may be null or any address.
unsafe_impl_any_bits! {
    VkDescriptorSet, VkDescriptorSetLayout, VkDevice, VkImage, VkImageView, VkInstance, VkPhysicalDevice,
    VkPipelineCache, VkQueue, VkSurfaceKHR, VkAccessFlags, VkImageUsageFlags, VkPipelineStageFlags,
    VkSampleCountFlagBits, VkSurfaceTransformFlagBitsKHR, VkColorSpaceKHR, VkFormat, VkImageLayout, VkPresentModeKHR,
    VkFence, VkSemaphore, VkExtent2D, VkRect2D, PFN_vkGetInstanceProcAddr
}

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

impl FromC<VkFormat> for Option<VkFormat> {
    fn from_c(_: &str, field: VkFormat) -> Result<Self> {
        Ok((field != VkFormat::UNDEFINED).then_some(field))
    }
}

/// Refuses the null handle.
pub(crate) fn required<T: Handle + Copy>(name: &str, handle: T) -> Result<T> {
    if handle.is_null() { Err(Failure::null(name)) } else { Ok(handle) }
}

/// Loads a table of functions, and fails if one is missing. ash would abort the process when that one is called.
fn load_complete<T>(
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
/// `loader` must be null or a valid `vkGetInstanceProcAddr`, and `instance` null or a live instance of that loader.
pub(crate) unsafe fn load_instance(
    loader: PFN_vkGetInstanceProcAddr,
    instance: VkInstance,
) -> Result<(ash::Entry, ash::Instance)> {
    let get_instance_proc_addr = loader.ok_or_else(|| Failure::null("get_instance_proc_addr"))?;
    let instance = required("instance", instance)?;
    // SAFETY: Neither the function nor the instance is null, so both are valid.
    let find = |name: &CStr| unsafe { get_instance_proc_addr(instance, name.as_ptr()) };
    let v1_0 = load_complete(find, |find| ash::InstanceFnV1_0::load(find))?;
    let v1_1 = load_complete(find, |find| ash::InstanceFnV1_1::load(find))?;
    // SAFETY: The function is a valid `vkGetInstanceProcAddr`.
    let entry = unsafe { ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr }) };
    let unused = ash::InstanceFnV1_3::load(|_| std::ptr::null());
    Ok((entry, ash::Instance::from_parts_1_3(instance, v1_0, v1_1, unused)))
}

/// # Safety
/// `device` must be null or a live device of `instance`.
pub(crate) unsafe fn load_device(instance: &ash::Instance, device: VkDevice) -> Result<ash::Device> {
    let device = required("device", device)?;
    // SAFETY: The device is not null, so it is a valid device of the instance.
    let find = |name: &CStr| unsafe { instance.get_device_proc_addr(device, name.as_ptr()) };
    // Upframe calls no device function of a later version.
    load_complete(find, |find| ash::DeviceFnV1_0::load(find))?;
    // SAFETY: The device is not null, so it is a valid device of the instance.
    Ok(unsafe { ash::Device::load(instance.fp_v1_0(), device) })
}
