//! The game's device, of which the API tells less than Upframe would like to know.

use crate::abi::{Backend, Given};
use crate::error::{Code, Result, fail, refuse};
use crate::messages::Messages;
use crate::options::OPTIONS;
use ash::vk::{self, Handle};
use std::ffi::{CStr, c_char, c_void};
use std::sync::{Arc, LazyLock};
use upframe_vk::{Context, ContextDesc, Features, Stage};

const LOADER_NAME: &str = if cfg!(windows) {
    "vulkan-1.dll"
} else if cfg!(target_os = "android") {
    "libvulkan.so"
} else {
    "libvulkan.so.1"
};

/// The API gives no instance, so the functions of a physical device have to be the ones that the loader exports.
static LOADER: LazyLock<std::result::Result<libloading::Library, libloading::Error>> =
    // SAFETY: The game has loaded this library already, so no initializer runs.
    LazyLock::new(|| unsafe { libloading::Library::new(LOADER_NAME) });

unsafe extern "system" fn exported(_: vk::Instance, name: *const c_char) -> vk::PFN_vkVoidFunction {
    // SAFETY: The name is a C string, and every export of the loader is a function.
    unsafe { LOADER.as_ref().ok()?.get(CStr::from_ptr(name).to_bytes_with_nul()).ok().map(|symbol| *symbol) }
}

pub struct Gpu {
    pub entry: ash::Entry,
    pub instance: ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: ash::Device,
}

impl Gpu {
    /// # Safety
    /// The handles are null, or those of a device that outlives the result. The function is that device's.
    pub unsafe fn new(
        physical: vk::PhysicalDevice,
        device: vk::Device,
        get_device_proc_addr: Option<vk::PFN_vkGetDeviceProcAddr>,
    ) -> Result<Self> {
        if physical.is_null() || device.is_null() {
            return refuse("the device or the physical device is null");
        } else if let Err(error) = &*LOADER {
            return fail(Code::Runtime, format!("cannot load {LOADER_NAME}: {error}"));
        }
        let load = |name: &CStr| match get_device_proc_addr.filter(|_| name == c"vkGetDeviceProcAddr") {
            Some(own) => own as *const c_void,
            // SAFETY: The name is a C string.
            None => unsafe { exported(vk::Instance::null(), name.as_ptr()) }.map_or(std::ptr::null(), |it| it as _),
        };
        // SAFETY: Each function is the loader's of that name. Upframe calls none that takes the instance.
        unsafe {
            let entry = ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr: exported });
            let instance = ash::Instance::load_with(load, vk::Instance::null());
            Ok(Self { entry, device: ash::Device::load(instance.fp_v1_0(), device), instance, physical })
        }
    }

    /// The device that is chained to a create descriptor.
    pub fn of(create: Given) -> Result<Self> {
        let Some(backend) = create.chained::<Backend>() else {
            return refuse("no ffxCreateBackendVKDesc (0x3) is chained to the create descriptor");
        };
        // SAFETY: The descriptor is valid, and the game destroys its contexts before its device.
        unsafe { Self::new(backend.physical, backend.device, backend.get_device_proc_addr) }
    }

    pub fn families(&self) -> Vec<vk::QueueFamilyProperties> {
        // SAFETY: The physical device outlives this.
        unsafe { self.instance.get_physical_device_queue_family_properties(self.physical) }
    }

    pub fn can_store(&self, format: vk::Format) -> bool {
        // SAFETY: The physical device outlives this.
        let offer = unsafe { self.instance.get_physical_device_format_properties(self.physical, format) };
        offer.optimal_tiling_features.contains(vk::FormatFeatureFlags::STORAGE_IMAGE)
    }

    fn desc(&self, family: u32) -> ContextDesc<'_> {
        let mut features = Features::default();
        // SAFETY: The physical device outlives this.
        let wanted = || unsafe { Features::wanted(&self.instance, self.physical) };
        features.shader_float16 = OPTIONS.float16 && wanted().is_ok_and(|wanted| wanted.shader_float16);
        ContextDesc::new(&self.instance, self.physical, &self.device, family, features)
    }

    /// A context that records into the game's command buffers, for any queue, and needs only storage of its outputs.
    /// `checker` gets the debug checker's warnings.
    pub fn compute_context(&self, checker: Option<Messages>) -> Result<Context> {
        // The barriers of a family without graphics suit every queue. The context makes no queue and no command pool.
        let families = self.families().into_iter().map(|family| family.queue_flags).zip(0..);
        let computing = families.filter(|(flags, _)| flags.contains(vk::QueueFlags::COMPUTE));
        let family = computing.min_by_key(|(flags, _)| flags.contains(vk::QueueFlags::GRAPHICS));
        let mut desc = self.desc(family.map_or(0, |(_, family)| family)).stage(Some(Stage::Compute));
        desc.on_warning =
            checker.map(|to| Arc::new(move |warning: upframe_vk::Warning| to.warn(&warning.to_string())) as _);
        // This matters only for an output such as BGRA8, which no library could write without the feature.
        desc.storage_without_format = true;
        // SAFETY: The API needs Vulkan 1.1 too, and the game destroys its contexts before its device.
        Ok(unsafe { Context::new(&desc) }?)
    }

    /// A context for the swapchain's work on the game's queue, of which no more than two frames are in flight.
    pub fn graphics_context(&self, family: u32) -> Result<Context> {
        // SAFETY: The API needs Vulkan 1.1 too, and the game destroys its contexts before its device.
        Ok(unsafe { Context::new(&self.desc(family).guard_frames_in_flight(false)) }?)
    }
}
