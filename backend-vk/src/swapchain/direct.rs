//! Direct passthrough: the driver's own images, lent to the engine for frames that need no composition.
//!
//! The game's thread acquires them itself, once the pacing thread has presented every earlier frame. That thread then
//! leaves the driver's swapchain alone until it is sent another frame, so the two never use it at once.

use super::batch::{nanoseconds, wait_for};
use super::chain::Chain;
use super::platform::Platform;
use crate::device::Owned;
use crate::error::{Error, Result, failed};
use crate::{Image, ImageState};
use ash::vk;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// One of the driver's images.
#[derive(Clone, Copy)]
pub(super) struct DirectImage {
    /// Its index in the driver's swapchain.
    pub index: u32,
    pub image: Image,
    /// What its present waits for.
    pub finished: vk::Semaphore,
}

pub(super) struct DirectImages {
    platform: Arc<Platform>,
    swapchain: vk::SwapchainKHR,
    images: Vec<DirectImage>,
    /// The engine is promised an image that is free, with no semaphore to wait for, so the CPU waits for this instead.
    released: Owned<vk::Fence>,
    /// Whether an acquire will signal the fence, and that has not yet been seen.
    awaits_release: bool,
    /// The image that has been acquired and not yet presented. Vulkan 1.1 has no other way to give one back, so after
    /// a timeout or an abandoned frame it serves the next frame.
    held: Option<u32>,
}

impl DirectImages {
    pub fn new(chain: &Chain) -> Result<Self> {
        let device = chain.platform.device();
        let describe = |handle| Image::new(handle, chain.config.format.format, chain.config.size, ImageState::SAMPLED);
        let images = (0..).zip(&chain.images);
        let images =
            images.map(|(index, it)| DirectImage { index, image: describe(it.image), finished: it.composed.raw });
        // SAFETY: The device is alive, and the default description is valid.
        let released = unsafe { device.raw.create_fence(&Default::default(), None) };
        Ok(Self {
            platform: chain.platform.clone(),
            swapchain: chain.raw,
            images: images.collect(),
            released: device.own(released, "vkCreateFence", "released by the display")?,
            awaits_release: false,
            held: None,
        })
    }

    pub fn handles(&self) -> impl Iterator<Item = vk::Image> {
        self.images.iter().map(|it| it.image.handle)
    }

    /// The image that the next frame must use, if there is one.
    pub fn held(&self) -> Option<DirectImage> {
        self.held.map(|index| self.images[index as usize])
    }

    /// Returns once an image is held and the display has finished with it. After [`Error::Timeout`], call it again.
    ///
    /// # Safety
    /// The chain still exists, and the pacing thread has presented every frame that it was sent.
    pub unsafe fn acquire(&mut self, timeout: Duration) -> Result<()> {
        let start = Instant::now();
        let device = self.platform.device();
        let fence = self.released.raw;
        if self.held.is_none() {
            // SAFETY: No acquire is pending on the fence while no image is held. The caller vouches that no other
            // thread uses the swapchain or holds an image of it.
            let acquired = unsafe {
                device.raw.reset_fences(&[fence]).map_err(failed("vkResetFences"))?;
                let no_semaphore = vk::Semaphore::null();
                self.platform.swapchains.acquire_next_image(self.swapchain, nanoseconds(timeout), no_semaphore, fence)
            };
            // If the swapchain is suboptimal, the image's present says so too, and the pacing thread acts on that.
            let (index, _suboptimal) = acquired.map_err(|result| match result {
                vk::Result::TIMEOUT | vk::Result::NOT_READY => Error::Timeout,
                _ => failed("vkAcquireNextImageKHR")(result),
            })?;
            self.held = Some(index);
            self.awaits_release = true;
        }
        let left = nanoseconds(timeout.saturating_sub(start.elapsed()));
        // SAFETY: Only this function resets the fence.
        self.awaits_release = self.awaits_release && !unsafe { wait_for(device, fence, left) }?;
        if self.awaits_release { Err(Error::Timeout) } else { Ok(()) }
    }

    /// The held image has gone to the pacing thread.
    pub fn sent(&mut self) {
        self.held = None;
    }
}

impl Drop for DirectImages {
    fn drop(&mut self) {
        if self.awaits_release {
            // Idle queues do not show that an acquire has finished with its fence.
            // SAFETY: Nothing else has the fence. A failure here has no remedy.
            let _ = unsafe { wait_for(self.platform.device(), self.released.raw, u64::MAX) };
        }
    }
}
