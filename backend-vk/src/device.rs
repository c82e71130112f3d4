//! The caller's device, and Vulkan objects that destroy themselves.

use crate::error::{Result, failed};
use crate::{ContextDesc, Error, Features};
use ash::{ext::debug_utils, prelude::VkResult, vk};
use std::ffi::CString;
use std::sync::Arc;
use upframe_core::Abilities;

pub(crate) struct Device {
    pub instance: ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub raw: ash::Device,
    pub limits: vk::PhysicalDeviceLimits,
    pub queue_family: u32,
    pub graphics_queue: bool,
    pub timestamp_bits: u32,
    pub debug: Option<debug_utils::Device>,
}

impl Device {
    /// # Safety
    /// As for [`Context::new`](crate::Context::new).
    pub unsafe fn adopt(desc: &ContextDesc<'_>) -> Result<(Arc<Self>, Abilities)> {
        let (instance, physical) = (desc.instance, desc.physical_device);
        let unsupported = |what: &str| Err(Error::Unsupported(what.into()));
        // SAFETY: the caller vouches for both handles.
        let (properties, families) = unsafe {
            (
                instance.get_physical_device_properties(physical),
                instance.get_physical_device_queue_family_properties(physical),
            )
        };
        if properties.api_version < vk::API_VERSION_1_1 {
            return unsupported("the device has only Vulkan 1.0; Upframe needs 1.1");
        }
        let family = families.get(desc.queue_family as usize);
        let Some(family) = family.filter(|family| family.queue_flags.contains(vk::QueueFlags::COMPUTE)) else {
            return unsupported("`queue_family` is not a family of this device with compute");
        };
        let mut subgroups = vk::PhysicalDeviceSubgroupProperties::default();
        // SAFETY: as above, and the device has Vulkan 1.1.
        let (supported, can_label) = unsafe {
            let mut chain = vk::PhysicalDeviceProperties2::default().push_next(&mut subgroups);
            instance.get_physical_device_properties2(physical, &mut chain);
            let label = instance.get_device_proc_addr(desc.device.handle(), c"vkCmdBeginDebugUtilsLabelEXT".as_ptr());
            (Features::wanted(instance, physical)?, label.is_some())
        };
        if desc.debug_names && !can_label {
            return unsupported("`debug_names` needs VK_EXT_debug_utils enabled on the instance");
        }
        let quads_in = |stage| {
            subgroups.subgroup_size >= 4
                && subgroups.supported_stages.contains(stage)
                && subgroups.supported_operations.contains(vk::SubgroupFeatureFlags::QUAD)
        };
        let abilities = Abilities {
            cpu: properties.device_type == vk::PhysicalDeviceType::CPU,
            float16_supported: supported.shader_float16 || desc.features.shader_float16,
            float16_enabled: desc.features.shader_float16,
            graphics_queue: family.queue_flags.contains(vk::QueueFlags::GRAPHICS),
            quads_in_fragment: quads_in(vk::ShaderStageFlags::FRAGMENT),
            quads_in_compute: quads_in(vk::ShaderStageFlags::COMPUTE),
            output_renderable: true,
            output_storable: true,
        };
        let device = Self {
            instance: instance.clone(),
            physical,
            raw: desc.device.clone(),
            limits: properties.limits,
            queue_family: desc.queue_family,
            graphics_queue: abilities.graphics_queue,
            timestamp_bits: family.timestamp_valid_bits,
            debug: desc.debug_names.then(|| debug_utils::Device::new(instance, desc.device)),
        };
        Ok((Arc::new(device), abilities))
    }

    /// What optimally tiled images of a format that [`crate::formats`] knows can do.
    pub fn format_features(&self, format: vk::Format) -> vk::FormatFeatureFlags {
        // SAFETY: the handles outlive the context.
        unsafe { self.instance.get_physical_device_format_properties(self.physical, format) }.optimal_tiling_features
    }

    /// Takes charge of what the Vulkan function `call` has just made, and names it.
    pub fn own<T: Object>(self: &Arc<Self>, made: VkResult<T>, call: &'static str, name: &str) -> Result<Owned<T>> {
        let raw = made.map_err(failed(call))?;
        if let Some(debug) = &self.debug {
            let name = debug_name(name);
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(raw).object_name(&name);
            // SAFETY: the object is this device's, and nothing else has it yet. It works without a name too.
            let _ = unsafe { debug.set_debug_utils_object_name(&info) };
        }
        Ok(Owned { device: self.clone(), raw })
    }
}

pub(crate) fn debug_name(name: &str) -> CString {
    CString::new(format!("upframe {name}")).unwrap_or_default()
}

pub(crate) trait Object: vk::Handle + Copy {
    /// # Safety
    /// The object belongs to `device` and is not in use.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! objects {
    ($($type:ident: $destroy:ident),*) => {$(
        impl Object for vk::$type {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller's promise.
                unsafe { device.$destroy(self, None) }
            }
        }
    )*};
}

objects! {
    Buffer: destroy_buffer, DescriptorPool: destroy_descriptor_pool, DescriptorSetLayout: destroy_descriptor_set_layout,
    Event: destroy_event, Framebuffer: destroy_framebuffer, Image: destroy_image, ImageView: destroy_image_view,
    Pipeline: destroy_pipeline, PipelineLayout: destroy_pipeline_layout, QueryPool: destroy_query_pool,
    RenderPass: destroy_render_pass, Sampler: destroy_sampler, ShaderModule: destroy_shader_module,
    CommandPool: destroy_command_pool, Fence: destroy_fence, Semaphore: destroy_semaphore
}

/// Destroyed when dropped, so that no early return leaks.
pub(crate) struct Owned<T: Object> {
    device: Arc<Device>,
    pub raw: T,
}

impl<T: Object> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: a frame's objects are dropped once it has finished, and whoever records an effect promises not to
        // drop it sooner.
        unsafe { self.raw.destroy(&self.device.raw) }
    }
}
