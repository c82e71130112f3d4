//! The real swapchain.

use super::batch::semaphore;
use super::host::{Host, sharers};
use super::surface::Choice;
use crate::device::Owned;
use crate::effect::{color_levels, make_view};
use crate::error::{Result, failed};
use ash::vk;
use std::sync::Arc;

/// A real image.
pub(super) struct Target {
    pub image: vk::Image,
    pub view: Owned<vk::ImageView>,
    /// Only acquiring the image again shows that its present has finished waiting, so each has its own.
    pub composed: Owned<vk::Semaphore>,
}

/// What a present says besides its image.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub number: u64,
    pub not_before: Option<f64>,
}

/// Dropped only when the queues are idle.
pub(super) struct Chain {
    host: Arc<Host>,
    pub raw: vk::SwapchainKHR,
    pub choice: Choice,
    pub targets: Vec<Target>,
    pub suboptimal: bool,
}

impl Chain {
    /// Takes the place of `old`, which is gone even if this fails.
    ///
    /// # Safety
    /// The choice was just made, and its surface has no swapchain but `old`.
    pub unsafe fn new(host: &Arc<Host>, choice: Choice, old: Option<Self>) -> Result<Self> {
        let old = old.filter(|old| old.choice.surface == choice.surface);
        let families = sharers(&[&host.composition.queue, &host.present]);
        let [width, height] = choice.shown_size;
        let info = vk::SwapchainCreateInfoKHR {
            surface: choice.surface,
            min_image_count: choice.image_count,
            image_format: choice.format.format,
            image_color_space: choice.format.color_space,
            image_extent: vk::Extent2D { width, height },
            image_array_layers: 1,
            image_usage: vk::ImageUsageFlags::COLOR_ATTACHMENT,
            image_sharing_mode: if families.is_empty() {
                vk::SharingMode::EXCLUSIVE
            } else {
                vk::SharingMode::CONCURRENT
            },
            pre_transform: choice.transform,
            composite_alpha: choice.alpha,
            present_mode: choice.present_mode,
            clipped: vk::TRUE,
            old_swapchain: old.as_ref().map_or(vk::SwapchainKHR::null(), |old| old.raw),
            ..Default::default()
        };
        // SAFETY: the caller's promise; all is within what the surface offered.
        let raw = unsafe { host.swapchains.create_swapchain(&info.queue_family_indices(&families), None) };
        let raw = raw.map_err(failed("vkCreateSwapchainKHR"))?;
        let mut chain = Self { host: host.clone(), raw, choice, targets: Vec::new(), suboptimal: false };
        // SAFETY: it was just made.
        for image in unsafe { host.swapchains.get_swapchain_images(raw) }.map_err(failed("vkGetSwapchainImagesKHR"))? {
            // SAFETY: the image has that format, and memory.
            let view = unsafe { make_view(host.device(), "shown", image, choice.format.format, color_levels(0..1)) }?;
            chain.targets.push(Target { image, view, composed: semaphore(host.device(), "composed")? });
        }
        Ok(chain)
    }

    /// The index of a target, unless none came free within `timeout` nanoseconds.
    ///
    /// # Safety
    /// No other target is held, and `free` is an unsignalled semaphore that nothing waits for.
    pub unsafe fn acquire(&mut self, free: vk::Semaphore, timeout: u64) -> Result<Option<usize>> {
        // SAFETY: the caller's promise.
        match unsafe { self.host.swapchains.acquire_next_image(self.raw, timeout, free, vk::Fence::null()) } {
            Ok((index, suboptimal)) => {
                self.suboptimal |= suboptimal;
                Ok(Some(index as usize))
            }
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(result) => Err(failed("vkAcquireNextImageKHR")(result)),
        }
    }

    /// # Safety
    /// The target is held, and a submission leaves it ready to present and signals its semaphore.
    pub unsafe fn present(&mut self, target: usize, label: Label) -> Result<()> {
        let (waits, chains, indices) = ([self.targets[target].composed.raw], [self.raw], [target as u32]);
        let mut info =
            vk::PresentInfoKHR::default().wait_semaphores(&waits).swapchains(&chains).image_indices(&indices);
        let desired_present_time = label.not_before.map_or(0, |time| (time * 1e9) as u64);
        let (ids, times) =
            ([label.number], [vk::PresentTimeGOOGLE { present_id: label.number as u32, desired_present_time }]);
        let mut ids = vk::PresentIdKHR::default().present_ids(&ids);
        let mut times = vk::PresentTimesInfoGOOGLE::default().times(&times);
        if self.host.display_timing.is_some() {
            info = info.push_next(&mut times);
        } else if self.host.present_wait.is_some() {
            info = info.push_next(&mut ids);
        }
        // SAFETY: the caller's promise, and the queue is locked.
        let suboptimal = unsafe { self.host.swapchains.queue_present(*self.host.present.lock(), &info) };
        self.suboptimal |= suboptimal.map_err(failed("vkQueuePresentKHR"))?;
        Ok(())
    }

    pub fn set_hdr_metadata(&mut self, metadata: &vk::HdrMetadataEXT<'_>) {
        if let Some(extension) = &self.host.hdr_metadata {
            // SAFETY: the extension is enabled, and the metadata has no chain.
            unsafe { extension.set_hdr_metadata(&[self.raw], std::slice::from_ref(metadata)) };
        }
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        // The semaphores outlive the swapchain, whose destruction is the only sign that presents no longer need them.
        let semaphores: Vec<_> = self.targets.drain(..).map(|target| target.composed).collect();
        // SAFETY: the queues are idle, and no other thread has the swapchain.
        unsafe { self.host.swapchains.destroy_swapchain(self.raw, None) };
        drop(semaphores);
    }
}
