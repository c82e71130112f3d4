//! The other functions that can be given a swapchain. What lies below the layer must never see a proxy's handle.

use crate::device::{DEVICES, Device};
use crate::loader::{below, chained, guarded, list, lock};
use crate::swapchain::SharedProxy;
use ash::vk::{self, Handle, StructureType as Type};
use upframe_vk::SharedQueue;

const NO_MEMORY: vk::Result = vk::Result::ERROR_OUT_OF_HOST_MEMORY;

fn find(device: &Device, is_swapchain: bool, object: u64) -> Option<SharedProxy> {
    device.swapchains.find(vk::SwapchainKHR::from_raw(object)).filter(|_| is_swapchain)
}

pub unsafe extern "system" fn set_hdr_metadata(
    handle: vk::Device,
    count: u32,
    swapchains: *const vk::SwapchainKHR,
    metadata: *const vk::HdrMetadataEXT<'_>,
) {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
    guarded((), || unsafe {
        let Some(device) = DEVICES.get(handle) else { return };
        let set = below!(device.functions, c"vkSetHdrMetadataEXT" as PFN_vkSetHdrMetadataEXT);
        for (swapchain, metadata) in list(swapchains, count).iter().zip(list(metadata, count)) {
            match device.swapchains.find(*swapchain) {
                // It fails only without the extension, and then the program cannot have this function.
                Some(proxy) => _ = lock(&proxy).swapchain.set_hdr_metadata(metadata),
                None => _ = set.inspect(|it| it(handle, 1, swapchain, metadata)),
            }
        }
    });
}

pub unsafe extern "system" fn create_image(
    handle: vk::Device,
    info: *const vk::ImageCreateInfo<'_>,
    allocator: *const vk::AllocationCallbacks<'_>,
    out: *mut vk::Image,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments.
    guarded(NO_MEMORY, || unsafe {
        let Some(device) = DEVICES.get(handle) else { return NO_MEMORY };
        let mut named =
            chained::<vk::ImageSwapchainCreateInfoKHR<'_>>((*info).p_next, Type::IMAGE_SWAPCHAIN_CREATE_INFO_KHR);
        let Some(proxy) = named.find_map(|it| device.swapchains.find((*it).swapchain)) else {
            return (device.raw.fp_v1_0().create_image)(handle, info, allocator, out);
        };
        let alias = lock(&proxy).swapchain.create_alias(allocator.as_ref());
        alias.map_or(NO_MEMORY, |alias| {
            *out = alias;
            vk::Result::SUCCESS
        })
    })
}

pub unsafe extern "system" fn bind_image_memory(
    handle: vk::Device,
    count: u32,
    bindings: *const vk::BindImageMemoryInfo<'_>,
) -> vk::Result {
    type Named<'a> = vk::BindImageMemorySwapchainInfoKHR<'a>;
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of both names.
    guarded(NO_MEMORY, || unsafe {
        let Some(device) = DEVICES.get(handle) else { return NO_MEMORY };
        let mut others = Vec::new();
        for binding in list(bindings, count) {
            let mut named = chained::<Named<'_>>(binding.p_next, Type::BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR);
            match named.find_map(|it| Some((device.swapchains.find((*it).swapchain)?, (*it).image_index))) {
                Some((proxy, index)) if lock(&proxy).swapchain.bind_alias(binding.image, index).is_err() => {
                    return NO_MEMORY;
                }
                Some(_) => {}
                None => others.push(*binding),
            }
        }
        if others.is_empty() {
            return vk::Result::SUCCESS;
        }
        let bind = below!(device.functions, c"vkBindImageMemory2" as PFN_vkBindImageMemory2);
        let bind = bind.or(below!(device.functions, c"vkBindImageMemory2KHR" as PFN_vkBindImageMemory2));
        bind.map_or(NO_MEMORY, |it| it(handle, others.len() as u32, others.as_ptr()))
    })
}

pub unsafe extern "system" fn set_private_data(
    handle: vk::Device,
    kind: vk::ObjectType,
    object: u64,
    slot: vk::PrivateDataSlot,
    data: u64,
) -> vk::Result {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of both names.
    guarded(NO_MEMORY, || unsafe {
        let Some(device) = DEVICES.get(handle) else { return NO_MEMORY };
        if let Some(proxy) = find(&device, kind == vk::ObjectType::SWAPCHAIN_KHR, object) {
            lock(&proxy).private_data.insert(slot, data);
            return vk::Result::SUCCESS;
        }
        let set = below!(device.functions, c"vkSetPrivateDataEXT" as PFN_vkSetPrivateData);
        let set = set.or(below!(device.functions, c"vkSetPrivateData" as PFN_vkSetPrivateData));
        set.map_or(NO_MEMORY, |it| it(handle, kind, object, slot, data))
    })
}

pub unsafe extern "system" fn get_private_data(
    handle: vk::Device,
    kind: vk::ObjectType,
    object: u64,
    slot: vk::PrivateDataSlot,
    data: *mut u64,
) {
    // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of both names.
    guarded((), || unsafe {
        let Some(device) = DEVICES.get(handle) else { return };
        if let Some(proxy) = find(&device, kind == vk::ObjectType::SWAPCHAIN_KHR, object) {
            *data = lock(&proxy).private_data.get(&slot).copied().unwrap_or(0);
            return;
        }
        let get = below!(device.functions, c"vkGetPrivateDataEXT" as PFN_vkGetPrivateData);
        let get = get.or(below!(device.functions, c"vkGetPrivateData" as PFN_vkGetPrivateData));
        get.inspect(|it| it(handle, kind, object, slot, data));
    });
}

/// Declares hooks that drop what is said of a proxy, and that lock a queue while something is said of it.
macro_rules! labels {
    ($($hook:ident = $name:literal as $signature:ident($info:ident.$object:ident, $kinds:ident);)*) => {$(
        pub unsafe extern "system" fn $hook(handle: vk::Device, info: *const vk::$info<'_>) -> vk::Result {
            // SAFETY: Vulkan's rules hold for the arguments, and the signature is that of the name.
            guarded(NO_MEMORY, || unsafe {
                let Some(device) = DEVICES.get(handle) else { return NO_MEMORY };
                let vk::$info { object_type: kind, $object: object, .. } = *info;
                if find(&device, kind == vk::$kinds::SWAPCHAIN_KHR, object).is_some() {
                    return vk::Result::SUCCESS;
                }
                let queue = device.queues.get(&vk::Queue::from_raw(object)).filter(|_| kind == vk::$kinds::QUEUE);
                let _guard = queue.map(SharedQueue::lock);
                below!(device.functions, $name as $signature).map_or(vk::Result::SUCCESS, |it| it(handle, info))
            })
        }
    )*};
}

labels! {
    set_name = c"vkSetDebugUtilsObjectNameEXT"
        as PFN_vkSetDebugUtilsObjectNameEXT(DebugUtilsObjectNameInfoEXT.object_handle, ObjectType);
    set_tag = c"vkSetDebugUtilsObjectTagEXT"
        as PFN_vkSetDebugUtilsObjectTagEXT(DebugUtilsObjectTagInfoEXT.object_handle, ObjectType);
    set_marker_name = c"vkDebugMarkerSetObjectNameEXT"
        as PFN_vkDebugMarkerSetObjectNameEXT(DebugMarkerObjectNameInfoEXT.object, DebugReportObjectTypeEXT);
    set_marker_tag = c"vkDebugMarkerSetObjectTagEXT"
        as PFN_vkDebugMarkerSetObjectTagEXT(DebugMarkerObjectTagInfoEXT.object, DebugReportObjectTypeEXT);
}
