//! The driver's own swapchain.

use super::batch::semaphore;
use super::desc::Role;
use super::platform::Platform;
use super::surface::SurfaceConfig;
use crate::device::Owned;
use crate::error::{Error, Result, failed};
use crate::runner::{color_levels, make_view};
use ash::vk;
use std::collections::VecDeque;
use std::slice::from_ref;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use upframe_core::internal::pacing::PlannedPresent;

/// After this many presents the surface is looked at even if nothing was reported, because of `android_silent_resize`.
/// Looking costs a call to the compositor, and this is half a second at 60 Hz.
const SURFACE_CHECK_INTERVAL: u32 = 30;

pub(super) struct SwapchainImage {
    pub image: vk::Image,
    pub view: Owned<vk::ImageView>,
    /// Only acquiring the image again shows that its present has finished waiting, so each image has its own.
    pub composed: Owned<vk::Semaphore>,
}

/// It may be dropped only when the queues are idle.
pub(super) struct Chain {
    pub platform: Arc<Platform>,
    pub raw: vk::SwapchainKHR,
    pub config: SurfaceConfig,
    pub images: Vec<SwapchainImage>,
    /// The indices of the images that are acquired and not yet presented, oldest first.
    held: VecDeque<u32>,
    suboptimal: bool,
    presents_since_check: u32,
}

fn none_held() -> Error {
    Error::Internal("no swapchain image is acquired".into())
}

impl Chain {
    /// Takes the place of `old`, which is gone even if this fails.
    ///
    /// # Safety
    /// The configuration was just made. Its surface has no swapchain but `old`, which is on no other surface.
    pub unsafe fn new(platform: &Arc<Platform>, config: SurfaceConfig, old: Option<Self>) -> Result<Self> {
        let families = config.families(platform);
        let sharing = if families.is_empty() { vk::SharingMode::EXCLUSIVE } else { vk::SharingMode::CONCURRENT };
        let [width, height] = config.shown_size;
        let info = vk::SwapchainCreateInfoKHR {
            surface: config.surface,
            min_image_count: config.image_count,
            image_format: config.format.format,
            image_color_space: config.format.color_space,
            image_extent: vk::Extent2D { width, height },
            image_array_layers: 1,
            image_usage: config.usage,
            image_sharing_mode: sharing,
            pre_transform: config.transform,
            composite_alpha: config.alpha,
            present_mode: config.driver_mode,
            clipped: vk::TRUE,
            old_swapchain: old.as_ref().map_or(vk::SwapchainKHR::null(), |old| old.raw),
            ..Default::default()
        };
        // SAFETY: The caller vouches for the surface, and every value is within what the surface offered.
        let raw = unsafe { platform.swapchains.create_swapchain(&info.queue_family_indices(&families), None) };
        let raw = raw.map_err(failed("vkCreateSwapchainKHR"))?;
        let mut chain = Self {
            platform: platform.clone(),
            raw,
            config,
            images: Vec::new(),
            held: VecDeque::new(),
            suboptimal: false,
            presents_since_check: 0,
        };
        let device = platform.device();
        // SAFETY: The swapchain was just made on this device.
        let images = unsafe { platform.swapchains.get_swapchain_images(raw) };
        for image in images.map_err(failed("vkGetSwapchainImagesKHR"))? {
            // SAFETY: The image has that format, and the swapchain has given it memory.
            let view = unsafe { make_view(device, "shown", image, config.format.format, color_levels(0..1), None) }?;
            chain.images.push(SwapchainImage { image, view, composed: semaphore(device, "composed")? });
        }
        Ok(chain)
    }

    /// How many images can be held at once. One more might never come free.
    pub fn most_held(&self) -> usize {
        self.images.len().saturating_sub(self.config.min_image_count as usize) + 1
    }

    /// Acquires an image. Returns false if none came free within `timeout` nanoseconds.
    ///
    /// # Safety
    /// Fewer than [`Self::most_held`] images are held, and `signal` is an unsignalled semaphore that nothing waits for.
    pub unsafe fn acquire(&mut self, signal: vk::Semaphore, timeout: u64) -> Result<bool> {
        // SAFETY: The caller vouches for the semaphore, and only this thread has the swapchain.
        match unsafe { self.platform.swapchains.acquire_next_image(self.raw, timeout, signal, vk::Fence::null()) } {
            Ok((index, suboptimal)) => {
                self.held.push_back(index);
                self.suboptimal |= suboptimal;
                Ok(true)
            }
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(false),
            Err(result) => Err(failed("vkAcquireNextImageKHR")(result)),
        }
    }

    /// Takes over an image that the game's thread has acquired and drawn into.
    pub fn adopt(&mut self, index: u32) {
        self.held.push_back(index);
    }

    /// The image that was acquired last.
    pub fn acquired(&self) -> Result<&SwapchainImage> {
        self.held.back().map(|&index| &self.images[index as usize]).ok_or_else(none_held)
    }

    /// Presents the oldest image that is held.
    ///
    /// # Safety
    /// Work has been submitted that leaves that image ready to present and signals its semaphore.
    pub unsafe fn present(&mut self, planned: &PlannedPresent) -> Result<()> {
        let index = self.held.pop_front().ok_or_else(none_held)?;
        let waits = [self.images[index as usize].composed.raw];
        let info = vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(from_ref(&self.raw));
        let mut info = info.image_indices(from_ref(&index));
        let desired_present_time = planned.not_before.map_or(0, |time| (time * 1e9) as u64);
        let times = [vk::PresentTimeGOOGLE { present_id: planned.number as u32, desired_present_time }];
        let mut ids = vk::PresentIdKHR::default().present_ids(from_ref(&planned.number));
        let mut times = vk::PresentTimesInfoGOOGLE::default().times(&times);
        if self.platform.display_timing.is_some() {
            info = info.push_next(&mut times);
        } else if self.platform.present_wait.is_some() {
            info = info.push_next(&mut ids);
        }
        // SAFETY: The caller vouches for the image, and the queue is locked.
        let suboptimal =
            self.platform.present.with(|queue| unsafe { self.platform.swapchains.queue_present(queue, &info) });
        self.presents_since_check += 1;
        self.suboptimal |= suboptimal.map_err(failed("vkQueuePresentKHR"))?;
        Ok(())
    }

    /// Fails if a new swapchain would differ from this one. It looks after a suboptimal result, and now and then.
    pub fn check_current(&mut self) -> Result<()> {
        if self.config.role != Role::Engine {
            self.platform.suboptimal.store(self.suboptimal, Ordering::Relaxed);
            return Ok(());
        }
        if !std::mem::take(&mut self.suboptimal) && self.presents_since_check < SURFACE_CHECK_INTERVAL {
            return Ok(());
        }
        self.presents_since_check = 0;
        // SAFETY: The engine keeps the surface alive until the swapchain has let go of it.
        if unsafe { self.config.is_stale(&self.platform) }? { Err(Error::OutOfDate) } else { Ok(()) }
    }

    pub fn set_hdr_metadata(&mut self, metadata: &vk::HdrMetadataEXT<'_>) {
        if let Some(extension) = &self.platform.hdr_metadata {
            // SAFETY: The extension is enabled, and the metadata has no `p_next` chain.
            unsafe { extension.set_hdr_metadata(&[self.raw], from_ref(metadata)) };
        }
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        // The semaphores outlive the swapchain, whose destruction is the only sign that presents no longer need them.
        let semaphores: Vec<_> = self.images.drain(..).map(|image| image.composed).collect();
        // SAFETY: The queues are idle, and no other thread has the swapchain.
        unsafe { self.platform.swapchains.destroy_swapchain(self.raw, None) };
        drop(semaphores);
    }
}
