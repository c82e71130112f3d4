//! The making and the end of the game's swapchain.

use super::generation_list::GenerationList;
use super::queues::IS_BORROWER;
use super::{MESSAGES, Replacement};
use crate::abi::generation::{PQ, SCRGB, SRGB};
use crate::compositors::Compositors;
use crate::error::lock;
use crate::messages::note;
use crate::own_image::OwnImage;
use crate::resource;
use ash::vk::{self, ColorSpaceKHR as Space, ImageUsageFlags as Usage};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use upframe_vk::{Error, ProxyDesc, ProxySwapchain, SwapchainDesc};

/// The most images that the API hands out.
const MAX_IMAGES: u32 = 6;

/// How the swapchain's images are.
#[derive(Clone, Copy)]
pub struct Facts {
    pub size: [u32; 2],
    pub format: vk::Format,
    pub usage: Usage,
    pub transfer_function: u32,
}

pub struct Chain {
    /// It is dropped first, which waits for all that uses the rest.
    pub proxy: ProxySwapchain,
    pub facts: Facts,
    pub compositors: Compositors,
    /// A generated frame in the swapchain's format, for the present callback, if generation cannot write that.
    pub converted: Option<OwnImage>,
}

fn transfer_function(format: vk::SurfaceFormatKHR) -> u32 {
    match format.color_space {
        Space::HDR10_ST2084_EXT => PQ,
        Space::EXTENDED_SRGB_LINEAR_EXT => SCRGB,
        Space::DISPLAY_NATIVE_AMD if format.format == vk::Format::R16G16B16A16_SFLOAT => SCRGB,
        Space::DISPLAY_NATIVE_AMD => PQ,
        _ => SRGB,
    }
}

impl Replacement {
    /// # Safety
    /// The pointers of the create info are valid.
    pub(super) unsafe fn describe(&self, info: &vk::SwapchainCreateInfoKHR<'_>) -> Result<ProxyDesc, Error> {
        let mut info = info.min_image_count(info.min_image_count.min(MAX_IMAGES));
        info.image_usage |= Usage::TRANSFER_SRC | Usage::TRANSFER_DST | Usage::SAMPLED | Usage::COLOR_ATTACHMENT;
        if self.gpu.can_store(info.image_format) {
            info.image_usage |= Usage::STORAGE;
        }
        // SAFETY: The caller vouches for the pointers.
        let desc = unsafe { ProxyDesc::new(&info) }?.layout(vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        let desc = desc.supplies_frames(true).acquire_queue(self.queues.acquire.clone());
        Ok(desc.borrows_queue(self.queues.present.is_none()))
    }

    /// Makes the swapchain, and returns its handle.
    ///
    /// # Safety
    /// The descriptor is from a valid create info, whose surface has no swapchain.
    pub(super) unsafe fn open(&self, desc: &ProxyDesc) -> Result<vk::SwapchainKHR, Error> {
        let mut chain = lock(&self.chain);
        if chain.is_some() {
            return Err(Error::Misuse("the context has a swapchain already; destroy that first"));
        }
        let gpu = &self.gpu;
        // SAFETY: The device outlives the context. It has the function only if the game has enabled its extension.
        let hdr = unsafe { gpu.instance.get_device_proc_addr(gpu.device.handle(), c"vkSetHdrMetadataEXT".as_ptr()) };
        let queues = SwapchainDesc::new(&gpu.entry, self.queues.game.clone()).hdr_metadata(hdr.is_some());
        let borrows_queue = desc.borrows_queue;
        let queues = queues.on_thread_start(Some(Arc::new(move || IS_BORROWER.set(borrows_queue))));
        let queues = queues.present_queue(self.queues.present.clone());
        // SAFETY: The caller vouches for the surface. The API keeps the game off the present queue, and the proxy uses
        // the game's queue only inside the game's calls, since it copies the pictures on the queue that presents.
        let proxy = unsafe { ProxySwapchain::new(&self.context, &queues, desc, None) }?;
        let upframe_vk::SurfaceDesc { size, format, usage, present_mode, .. } = desc.surface;
        *lock(&self.list) = Some(GenerationList::new(gpu, self.queues.game.family(), size, format.format)?);
        resource::remember_format(proxy.images(), format.format);
        *lock(&self.images) = proxy.images().to_vec();
        let facts = Facts { size, format: format.format, usage, transfer_function: transfer_function(format) };
        *chain = Some(Chain { proxy, facts, compositors: Compositors::new(&self.context), converted: None });
        note(&format!("a swapchain of {size:?} in {:?}, with {present_mode:?}", format.format));
        if desc.borrows_queue {
            MESSAGES.warn("the game has no queue to spare for presents, so vsync is on and paces the frames");
        }
        Ok(self.handle())
    }

    pub(super) fn close(&self) {
        if let Some(mut chain) = lock(&self.chain).take() {
            chain.proxy.release_surface();
            let upframe_vk::Statistics { rendered, generated, shown, dropped, .. } = chain.proxy.statistics();
            note(&format!("{rendered} frames rendered, {generated} generated, {shown} shown and {dropped} dropped"));
            resource::forget_format(chain.proxy.images());
        }
        lock(&self.images).clear();
        // The game may destroy its UI image and its other contexts along with the swapchain.
        let orders = std::mem::take(&mut *lock(&self.orders));
        if lock(&self.list).take().is_some_and(|list| list.is_recording()) {
            orders.was_discarded.store(true, Ordering::Relaxed);
        }
    }
}
