//! The making and the end of an instance.

use crate::device::{DEVICES, Device};
use crate::hooks;
use crate::loader::{Function, Functions, InstanceLink, LINK_INFO, Registry, below, guarded, loader_info};
use crate::settings::{self, Settings};
use ash::vk;
use std::collections::HashMap;
use std::ffi::{CStr, c_char};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

pub static INSTANCES: Registry<Instance> = Registry::new();

/// What the swapchain calls on a surface, besides what the layer hooks.
const SURFACE_FUNCTIONS: [&CStr; 3] = [
    c"vkGetPhysicalDeviceSurfaceSupportKHR",
    c"vkGetPhysicalDeviceSurfaceFormatsKHR",
    c"vkGetPhysicalDeviceSurfacePresentModesKHR",
];

pub struct Instance {
    /// The core functions below the layer.
    pub raw: ash::Instance,
    /// These are all fetched while the instance is being made. Later the end of the loader's chain would answer with
    /// the functions at its top.
    pub functions: Functions,
    pub get_proc_addr: vk::PFN_vkGetInstanceProcAddr,
    pub get_physical_device_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
    /// None if the layer is to do nothing but count.
    pub settings: Option<&'static Settings>,
    /// Whether surfaces are reported smaller than they are, for upscaling.
    pub shrinks_surfaces: AtomicBool,
    /// The address of each surface's `ANativeWindow`.
    pub android_windows: Mutex<HashMap<vk::SurfaceKHR, usize>>,
}

/// An entry for Upframe's own use, which leads to the functions below the layer.
pub fn entry() -> ash::Entry {
    unsafe extern "system" fn get_proc_addr(instance: vk::Instance, name: *const c_char) -> Option<Function> {
        // SAFETY: Vulkan's rules hold for the instance and the name.
        unsafe { INSTANCES.get(instance)?.functions.0.get(CStr::from_ptr(name)).copied() }
    }
    // SAFETY: The function answers as Vulkan's does, and Upframe makes no instance through it.
    unsafe { ash::Entry::from_static_fn(ash::StaticFn { get_instance_proc_addr: get_proc_addr }) }
}

pub unsafe extern "system" fn create(
    info: *const vk::InstanceCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    handle: *mut vk::Instance,
) -> vk::Result {
    let failed = vk::Result::ERROR_INITIALIZATION_FAILED;
    // SAFETY: Vulkan's rules hold for the arguments, and the loader's for its link, which each layer advances.
    guarded(failed, || unsafe {
        let links = loader_info((*info).p_next, vk::StructureType::LOADER_INSTANCE_CREATE_INFO, LINK_INFO);
        let Some(links) = links else { return failed };
        let link = (*links).pointer.cast::<InstanceLink>();
        let (next, get_instance_proc_addr) = ((*link).next, (*link).get_instance_proc_addr);
        let has_third_field = crate::HAS_NEGOTIATED.load(Ordering::Relaxed);
        let for_physical = if has_third_field { (*link).get_physical_device_proc_addr } else { None };
        let Some(create) = get_instance_proc_addr(vk::Instance::null(), c"vkCreateInstance".as_ptr()) else {
            return failed;
        };
        let create = |info: &vk::InstanceCreateInfo<'_>| {
            (*links).pointer = next;
            std::mem::transmute::<Function, vk::PFN_vkCreateInstance>(create)(info, allocator, handle)
        };
        let settings = settings::in_force();
        let application = (*info).p_application_info.as_ref().copied().unwrap_or_default();
        // Upframe needs Vulkan 1.1, under which a program for 1.0 runs unchanged.
        let raises = settings.is_some() && application.api_version < vk::API_VERSION_1_1;
        let raised = application.api_version(vk::API_VERSION_1_1);
        let mut result = vk::Result::ERROR_INCOMPATIBLE_DRIVER;
        if raises {
            result = create(&(*info).application_info(&raised));
        }
        if result == vk::Result::ERROR_INCOMPATIBLE_DRIVER {
            result = create(&*info);
        }
        if result == vk::Result::SUCCESS {
            INSTANCES.insert(*handle, Instance::new(*handle, get_instance_proc_addr, for_physical, settings));
        }
        result
    })
}

impl Instance {
    pub fn devices(&self) -> Vec<Arc<Device>> {
        DEVICES.all().into_iter().filter(|device| std::ptr::eq(&*device.instance, self)).collect()
    }

    /// # Safety
    /// The functions are those of what lies below the layer, which has just made the instance.
    unsafe fn new(
        handle: vk::Instance,
        get_proc_addr: vk::PFN_vkGetInstanceProcAddr,
        get_physical_device_proc_addr: Option<vk::PFN_vkGetInstanceProcAddr>,
        settings: Option<&'static Settings>,
    ) -> Self {
        // SAFETY: The caller vouches for the instance.
        let load = |name: &CStr| unsafe { get_proc_addr(handle, name.as_ptr()) };
        let hooked = [hooks::INSTANCE, hooks::PHYSICAL_DEVICE, hooks::DEVICE].into_iter().flatten();
        let names = hooked.map(|&(name, _)| name).chain(SURFACE_FUNCTIONS);
        Self {
            // SAFETY: The caller vouches for the instance.
            raw: unsafe { ash::Instance::load(&ash::StaticFn { get_instance_proc_addr: get_proc_addr }, handle) },
            functions: Functions(names.filter_map(|name| Some((name, load(name)?))).collect()),
            get_proc_addr,
            get_physical_device_proc_addr,
            settings,
            shrinks_surfaces: AtomicBool::new(settings.is_some_and(|settings| settings.upscale > 1.0)),
            android_windows: Mutex::default(),
        }
    }
}

pub unsafe extern "system" fn destroy(handle: vk::Instance, allocator: *const vk::AllocationCallbacks<'_>) {
    // SAFETY: Vulkan's rules hold for the arguments.
    guarded((), || unsafe {
        let Some(instance) = INSTANCES.remove(handle) else { return };
        // A program may leave its devices behind, but no thread or object of the layer's may outlive the driver.
        instance.devices().iter().for_each(|device| device.tear_down());
        below!(instance.functions, c"vkDestroyInstance" as PFN_vkDestroyInstance).inspect(|it| it(handle, allocator));
    });
}
