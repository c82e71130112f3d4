//! The making and the end of a device.

use crate::device_request::{Grant, Place, Request};
use crate::instance::{INSTANCES, Instance};
use crate::loader::{DATA_CALLBACK, DeviceLink, Function, Functions, LINK_INFO, Registry, SetLoaderData};
use crate::loader::{below, guarded, list, loader_info, lock};
use crate::swapchain::Swapchains;
use crate::{hooks, log};
use ash::vk::{self, Handle};
use std::collections::BTreeMap;
use std::ffi::{CStr, c_void};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use upframe_vk::{Context, ContextDesc, Error, SharedQueue};

pub static DEVICES: Registry<Device> = Registry::new();

pub struct Device {
    pub instance: Arc<Instance>,
    pub physical: vk::PhysicalDevice,
    /// The core functions below the layer.
    pub raw: ash::Device,
    pub functions: Functions,
    pub get_proc_addr: vk::PFN_vkGetDeviceProcAddr,
    set_loader_data: Option<SetLoaderData>,
    /// The lock of every queue, the layer's own included.
    pub queues: BTreeMap<vk::Queue, SharedQueue>,
    /// None once the layer has stood aside on this device.
    pub equipment: Mutex<Option<Equipment>>,
    /// Upframe's context and its pipeline cache. The first swapchain makes them.
    context: Mutex<Option<(Context, vk::PipelineCache)>>,
    pub swapchains: Swapchains,
}

/// What a device offers to its swapchains.
#[derive(Clone)]
pub struct Equipment {
    pub grant: Grant,
    pub queue: SharedQueue,
    pub present_queue: Option<SharedQueue>,
    pub acquire_queue: Option<SharedQueue>,
}

pub unsafe extern "system" fn create(
    physical: vk::PhysicalDevice,
    info: *const vk::DeviceCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    handle: *mut vk::Device,
) -> vk::Result {
    let failed = vk::Result::ERROR_INITIALIZATION_FAILED;
    // SAFETY: Vulkan's rules hold for the arguments, and the loader's for its link, which each layer advances.
    guarded(failed, || unsafe {
        let find = |function| loader_info((*info).p_next, vk::StructureType::LOADER_DEVICE_CREATE_INFO, function);
        let (Some(links), Some(instance)) = (find(LINK_INFO), INSTANCES.get(physical)) else { return failed };
        let link = (*links).pointer.cast::<DeviceLink>().read();
        let Some(create) = (link.get_instance_proc_addr)(instance.raw.handle(), c"vkCreateDevice".as_ptr()) else {
            return failed;
        };
        let create = |info: &vk::DeviceCreateInfo<'_>| {
            (*links).pointer = link.next;
            std::mem::transmute::<Function, vk::PFN_vkCreateDevice>(create)(physical, info, allocator, handle)
        };
        let request = instance.settings.map_or(Ok(None), |it| Request::new(&instance.raw, physical, &*info, it));
        let request = request.unwrap_or_else(|reason| {
            stand_aside(&instance, &reason);
            None
        });
        let mut grant = request.as_ref().map(|request| request.full);
        // The loader may keep a pointer of its own in the handle, which a failed attempt must not take from it.
        let unset = *handle;
        if request.as_ref().is_none_or(|request| request.with_additions(create) != vk::Result::SUCCESS) {
            grant = request.map(|request| request.plain);
            *handle = unset;
            let result = create(&*info);
            if result != vk::Result::SUCCESS {
                return result;
            }
        }
        let callback = find(DATA_CALLBACK).map(|info| (*info).pointer);
        let callback = callback.and_then(|it| std::mem::transmute::<*mut c_void, Option<SetLoaderData>>(it));
        let mut device = Device::new(instance, physical, *handle, link.get_device_proc_addr, callback);
        device.find_queues(&*info, grant);
        DEVICES.insert(*handle, device);
        vk::Result::SUCCESS
    })
}

/// Says why frames are passed through, and ends the pretence that upscaling needs.
pub fn stand_aside(instance: &Instance, reason: &str) {
    instance.shrinks_surfaces.store(false, Ordering::Relaxed);
    log::passing_through(reason);
}

/// Upframe's own command buffers do not pass through the loader, which would have set them up for the layers below.
unsafe extern "system" fn allocate_own_command_buffers(
    handle: vk::Device,
    info: *const vk::CommandBufferAllocateInfo<'_>,
    buffers: *mut vk::CommandBuffer,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments.
    unsafe {
        let Some(device) = DEVICES.get(handle) else { return vk::Result::ERROR_INITIALIZATION_FAILED };
        let result = (device.raw.fp_v1_0().allocate_command_buffers)(handle, info, buffers);
        if result == vk::Result::SUCCESS {
            list(buffers, (*info).command_buffer_count).iter().for_each(|&buffer| device.adopt(buffer));
        }
        result
    }
}

impl Device {
    /// # Safety
    /// `get_proc_addr` is that of what lies below the layer, which has just made the device.
    unsafe fn new(
        instance: Arc<Instance>,
        physical: vk::PhysicalDevice,
        handle: vk::Device,
        get_proc_addr: vk::PFN_vkGetDeviceProcAddr,
        set_loader_data: Option<SetLoaderData>,
    ) -> Self {
        // SAFETY: The caller vouches for the device.
        let load = |name: &CStr| unsafe { get_proc_addr(handle, name.as_ptr()) };
        // Some loaders offer the functions of `VK_EXT_debug_utils` only through the instance.
        let of_instance = |name: &CStr| {
            let is_debug = name.to_string_lossy().contains("DebugUtils");
            instance.functions.0.get(name).copied().filter(|_| is_debug)
        };
        let functions = hooks::DEVICE.iter().filter_map(|&(name, _)| Some((name, load(name).or(of_instance(name))?)));
        Self {
            physical,
            // SAFETY: The caller vouches for the device.
            raw: unsafe { ash::Device::load_with(|name| load(name).map_or(std::ptr::null(), |it| it as _), handle) },
            functions: Functions(functions.collect()),
            get_proc_addr,
            set_loader_data,
            queues: BTreeMap::new(),
            equipment: Mutex::default(),
            context: Mutex::default(),
            swapchains: Swapchains::default(),
            instance,
        }
    }

    /// Sets up a queue or a command buffer as the loader would.
    ///
    /// # Safety
    /// The object is one of this device's.
    unsafe fn adopt(&self, object: impl Handle) {
        let object = object.as_raw() as *mut usize;
        // SAFETY: The caller vouches for the object. Without a callback, a layer is to copy the device's first pointer.
        unsafe {
            match self.set_loader_data {
                Some(set) => _ = set(self.raw.handle(), object.cast()),
                None => *object = *(self.raw.handle().as_raw() as *const usize),
            }
        }
    }

    /// # Safety
    /// The device was made from `info`, with the queues of `grant` added.
    unsafe fn find_queues(&mut self, info: &vk::DeviceCreateInfo<'_>, grant: Option<Grant>) {
        let Some(grant) = grant else { return };
        let mut add = |(family, index): Place, flags: vk::DeviceQueueCreateFlags| {
            let info = vk::DeviceQueueInfo2::default().flags(flags).queue_family_index(family).queue_index(index);
            // SAFETY: The caller vouches for the queue, and one with flags needs Vulkan 1.1.
            let raw = unsafe {
                let raw = match flags.is_empty() {
                    true => self.raw.get_device_queue(family, index),
                    false => self.raw.get_device_queue2(&info),
                };
                self.adopt(raw);
                raw
            };
            self.queues.entry(raw).or_insert_with(|| SharedQueue::new(raw, family)).clone()
        };
        let mut queue = None;
        // SAFETY: The caller vouches for the create info.
        for asked in unsafe { list(info.p_queue_create_infos, info.queue_create_info_count) } {
            let all: Vec<_> =
                (0..asked.queue_count).map(|it| add((asked.queue_family_index, it), asked.flags)).collect();
            queue = queue.or(all.into_iter().find(|queue| queue.family() == grant.family));
        }
        let [present_queue, acquire_queue] =
            [grant.present_queue, grant.acquire_queue].map(|place| Some(add(place?, Default::default())));
        self.equipment = Mutex::new(queue.map(|queue| Equipment { grant, queue, present_queue, acquire_queue }));
    }

    /// Passes all later swapchains of this device through.
    pub fn give_up(&self, reason: &str) {
        *lock(&self.equipment) = None;
        stand_aside(&self.instance, reason);
    }

    /// Destroys all that the layer has made on this device.
    ///
    /// # Safety
    /// The device still exists, and the program has stopped using it.
    pub unsafe fn tear_down(&self) {
        self.swapchains.destroy_all();
        if let Some((context, cache)) = lock(&self.context).take() {
            drop(context);
            // SAFETY: Nothing uses the cache once the swapchains and the context are gone.
            unsafe { self.raw.destroy_pipeline_cache(cache, None) };
        }
    }

    /// Upframe's context on this device.
    pub fn context(&self, grant: &Grant) -> Result<Context, Error> {
        let mut kept = lock(&self.context);
        if let Some((context, _)) = &*kept {
            return Ok(context.clone());
        }
        let below = &self.instance.raw;
        let core = ash::InstanceFnV1_0 { get_device_proc_addr: self.get_proc_addr, ..below.fp_v1_0().clone() };
        let instance =
            ash::Instance::from_parts_1_3(below.handle(), core, below.fp_v1_1().clone(), below.fp_v1_3().clone());
        let raw = &self.raw;
        let core =
            ash::DeviceFnV1_0 { allocate_command_buffers: allocate_own_command_buffers, ..raw.fp_v1_0().clone() };
        let device = ash::Device::from_parts_1_3(
            raw.handle(),
            core,
            raw.fp_v1_1().clone(),
            raw.fp_v1_2().clone(),
            raw.fp_v1_3().clone(),
        );
        // SAFETY: The grant says what the device was made with, and `tear_down` drops the context before the device.
        unsafe {
            // Many programs destroy their swapchain before they make the next, which would compile everything again.
            let cache = raw.create_pipeline_cache(&Default::default(), None).unwrap_or_default();
            let desc = ContextDesc::new(&instance, self.physical, &device, grant.family, grant.features);
            let context = Context::new(&desc.pipeline_cache(cache));
            let context = context.inspect_err(|_| raw.destroy_pipeline_cache(cache, None))?;
            Ok(kept.insert((context, cache)).0.clone())
        }
    }
}

pub unsafe extern "system" fn destroy(handle: vk::Device, allocator: *const vk::AllocationCallbacks<'_>) {
    // SAFETY: Vulkan's rules hold for the arguments.
    guarded((), || unsafe {
        let Some(device) = DEVICES.remove(handle) else { return };
        device.tear_down();
        below!(device.functions, c"vkDestroyDevice" as PFN_vkDestroyDevice).inspect(|it| it(handle, allocator));
    });
}
