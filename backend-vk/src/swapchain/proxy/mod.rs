//! The swapchain in Vulkan's own shape.
//!
//! The proxy owns the images that the caller acquires. A present copies one into a frame of a [`Swapchain`], so the
//! image is free again as soon as that copy has run, however long generation and pacing need the picture.

mod desc;
mod frame_calls;
mod images;
mod intake;

pub use desc::{ProxyDesc, ProxyPresent, ProxyTargets};

use super::desc::Role;
use super::platform::{Content, Platform};
use crate::error::{Result, failed};
use crate::{Context, Error, Frame, SharedQueue, Statistics, SurfaceDesc, Swapchain, SwapchainDesc, SwapchainSettings};
use crate::{UiMode, formats};
use ash::vk::{self, FormatFeatureFlags as Feature, ImageUsageFlags as Usage};
use images::{ProxyImage, Recipe};
use intake::Intake;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;
use upframe_core::internal::check;

/// How long a call without a timeout waits for frames to be shown. A hidden window may never take them.
const PATIENCE: Duration = Duration::from_secs(1);

/// Takes the place of a `VkSwapchainKHR`, and shows generated frames between those that are presented to it.
///
/// Its images can be acquired ahead and presented in any order, with the caller's semaphores and fences. That costs one
/// copy of each rendered frame more than a [`Swapchain`] does. Dropping it waits for its queues.
pub struct ProxySwapchain {
    /// The swapchain behind it, until that has passed to a newer proxy.
    behind: Option<Swapchain>,
    /// The frame that the next present fills, or the reason why there is none. Only a timeout can pass.
    next: Result<Frame>,
    platform: Arc<Platform>,
    recipe: Recipe,
    images: Vec<ProxyImage>,
    handles: Vec<vk::Image>,
    /// The indices of the images that are not acquired, the one that was presented longest ago first.
    free: VecDeque<u32>,
    intake: Intake,
    acquire_queue: SharedQueue,
    borrows_queue: bool,
}

fn content(queues: &SwapchainDesc<'_>, desc: &ProxyDesc) -> Content {
    // A compute queue may generate in another format than the surface's.
    let is_drawn = desc.settings.tear_lines || queues.compute_queue.is_some();
    match desc.surface.ui {
        _ if desc.supplies_frames => Content::Supplied,
        UiMode::None if !is_drawn && !desc.surface.extrapolation => Content::Plain,
        _ => Content::Composed,
    }
}

/// What the swapchain behind the proxy is configured with. `written_as` is the usage that the intake needs.
fn surface_behind(platform: &Platform, desc: &ProxyDesc, written_as: Usage) -> Result<SurfaceDesc> {
    let mut surface = desc.surface.clone();
    let is_plain = matches!(surface.ui, UiMode::None) && !surface.extrapolation;
    check::require("supplies_frames", is_plain || !desc.supplies_frames, "rules out `ui` and `extrapolation`")?;
    let layouts = [vk::ImageLayout::UNDEFINED, vk::ImageLayout::PREINITIALIZED];
    check::require("layout", !layouts.contains(&desc.layout), "is undefined")?;
    let is_mutable = desc.supplies_frames && desc.image_flags.contains(vk::ImageCreateFlags::MUTABLE_FORMAT);
    surface.role = Role::Proxy { borrows_queue: desc.borrows_queue, is_mutable };
    surface.size = desc.upscaled_size.unwrap_or(surface.size);
    surface.color_format = surface.format.format;
    surface.direct_passthrough = false;
    formats::describe("format", surface.color_format)?;
    let is_storable = platform.device().format_features(surface.color_format).contains(Feature::STORAGE_IMAGE);
    // Storage turns off compression on tilers, and only a caller that fills the frames itself can have a use for it.
    let inherited = if is_storable && desc.supplies_frames { surface.usage & Usage::STORAGE } else { Usage::empty() };
    let read_as = if platform.copies { Usage::TRANSFER_SRC } else { Usage::empty() };
    surface.usage = Usage::COLOR_ATTACHMENT | Usage::TRANSFER_DST | written_as | read_as | inherited;
    if desc.borrows_queue {
        // Any other mode needs presents at times of the pacer's choosing, for which the game would have to stand still.
        surface.present_mode = vk::PresentModeKHR::FIFO;
    }
    Ok(surface)
}

impl ProxySwapchain {
    /// Stands for `vkCreateSwapchainKHR`.
    ///
    /// `old` stands for `oldSwapchain`, and is retired even if the call fails. Its images last until it is dropped, but
    /// it gives [`Error::OutOfDate`] from now on. Its pipelines and statistics pass to the new swapchain.
    ///
    /// # Safety
    /// - The conditions of [`Swapchain::new`] hold for `queues` and `acquire_queue`, except for the lock of the
    ///   engine's queue if [`ProxyDesc::borrows_queue`] is set. No other thread uses that queue during a call then.
    /// - The create info of `desc` is valid for `vkCreateSwapchainKHR`, but with `upscaled_size`, if there is one, as
    ///   its extent. The surface has no swapchain but `old`, and lives until this one is dropped or retired.
    /// - `old` was made with the same context and `queues`.
    pub unsafe fn new(
        context: &Context,
        queues: &SwapchainDesc<'_>,
        desc: &ProxyDesc,
        old: Option<&mut Self>,
    ) -> Result<Self> {
        let content = content(queues, desc);
        let kept = old.and_then(Self::retire).filter(|kept| kept.platform.content == content);
        let mut behind = match kept {
            Some(kept) => kept,
            // SAFETY: The caller vouches for the queues.
            None => Swapchain::on(unsafe { Platform::new(context, queues, content) }?),
        };
        let platform = behind.platform.clone();
        let intake = Intake::new(&platform.engine.context, desc)?;
        let [read_as, written_as] = intake.usage();
        let surface = surface_behind(&platform, desc, written_as)?;
        // The surface that it still has may not allow these settings, and the new one checks them again.
        upframe_core::internal::pacing::check_settings(&desc.settings)?;
        behind.settings = desc.settings;
        // SAFETY: The caller vouches for the surface, and `surface_behind` has kept to what its format allows.
        let shown = unsafe { behind.configure(&surface) }?.transform;
        if surface.engine_rotates && shown != desc.transform {
            let problem = format!("`preTransform` is {:?}, but must be the identity or {shown:?}", desc.transform);
            return Err(Error::Unsupported(problem));
        }
        let recipe = Recipe::new(&platform.engine, desc, read_as)?;
        let image = |_| ProxyImage::new(&platform.engine, &recipe, desc.layout);
        let images: Vec<_> = (0..desc.image_count).map(image).collect::<Result<_>>()?;
        Ok(Self {
            next: Ok(behind.acquire(Duration::MAX)?),
            behind: Some(behind),
            recipe,
            handles: images.iter().map(|it| it.image.handle).collect(),
            images,
            free: (0..desc.image_count).collect(),
            intake,
            acquire_queue: desc.acquire_queue.as_ref().unwrap_or(&platform.engine.queue).clone(),
            borrows_queue: desc.borrows_queue,
            platform,
        })
    }

    /// Gives up the swapchain behind the proxy, once that has shown its last frames.
    fn retire(&mut self) -> Option<Swapchain> {
        // Whatever has failed there is gone with the next `configure`, but for a lost device, which that remembers.
        let _ = self.flush(PATIENCE);
        self.next = Err(Error::OutOfDate);
        self.behind.take()
    }

    /// Retires the swapchain and lets go of its surface, as when the driver's own swapchain is to take its place. The
    /// images last until it is dropped.
    pub fn release_surface(&mut self) {
        let _ = self.flush(PATIENCE);
        self.behind.iter_mut().for_each(Swapchain::release_surface);
        self.next = Err(Error::OutOfDate);
    }

    /// Stands for `vkGetSwapchainImagesKHR`. There are exactly `minImageCount`, and all can be acquired at once.
    pub fn images(&self) -> &[vk::Image] {
        &self.handles
    }

    /// Stands for `vkCreateImage` with `VkImageSwapchainCreateInfoKHR`. The caller destroys the image.
    ///
    /// # Safety
    /// `allocator` is valid for `vkCreateImage`.
    pub unsafe fn create_alias(&self, allocator: Option<&vk::AllocationCallbacks<'_>>) -> Result<vk::Image> {
        // Vulkan promises that two images read their memory alike only with `VK_IMAGE_CREATE_ALIAS_BIT`. But that would
        // cost every swapchain its compression on Mali, so this relies on their being made from equal parameters.
        // SAFETY: The recipe is for this device, and the caller vouches for the allocator.
        unsafe { self.recipe.make(self.platform.device(), allocator) }.map_err(failed("vkCreateImage"))
    }

    /// Stands for `vkBindImageMemory2` with `VkBindImageMemorySwapchainInfoKHR`.
    ///
    /// # Safety
    /// `alias` is from this swapchain's [`Self::create_alias`], is unbound, and is not used after the swapchain is
    /// dropped.
    pub unsafe fn bind_alias(&self, alias: vk::Image, index: u32) -> Result<()> {
        let image = self.images.get(index as usize).ok_or(Error::Misuse("the swapchain has no image of that index"))?;
        let (memory, offset) = image.memory.place();
        // SAFETY: The alias was made like the image, so it has the same requirements.
        unsafe { self.platform.device().raw.bind_image_memory(alias, memory, offset) }
            .map_err(failed("vkBindImageMemory"))
    }

    /// Runs a call that may find the swapchain behind the proxy stopped, and remembers why if it does.
    fn watch(&mut self, call: impl FnOnce(&mut Swapchain) -> Result<()>) -> Result<()> {
        let result = self.behind.as_mut().map_or(Ok(()), call);
        match &result {
            Ok(()) | Err(Error::Timeout | Error::Misuse(_)) => {}
            Err(error) => self.next = Err(error.clone()),
        }
        result
    }

    /// Waits until every presented frame has been passed to the display, and the pacing thread is asleep.
    pub fn flush(&mut self, timeout: Duration) -> Result<()> {
        self.platform.check_unlocked()?;
        self.watch(|behind| behind.flush(timeout))
    }

    /// As [`Swapchain::wait_idle`].
    pub fn wait_idle(&mut self) -> Result<()> {
        self.watch(Swapchain::wait_idle)
    }

    /// As [`Swapchain::set_settings`]. A retired swapchain ignores it.
    pub fn set_settings(&mut self, settings: &SwapchainSettings) -> Result<()> {
        self.behind.as_mut().map_or(Ok(()), |behind| behind.set_settings(settings))
    }

    /// As [`Swapchain::set_hdr_metadata`]. A retired swapchain ignores it.
    pub fn set_hdr_metadata(&mut self, metadata: &vk::HdrMetadataEXT<'_>) -> Result<()> {
        self.behind.as_mut().map_or(Ok(()), |behind| behind.set_hdr_metadata(metadata))
    }

    /// What has been shown so far, by this swapchain and those that it has replaced. One that was replaced has zeros.
    pub fn statistics(&self) -> Statistics {
        self.behind.as_ref().map(Swapchain::statistics).unwrap_or_default()
    }
}

impl Drop for ProxySwapchain {
    fn drop(&mut self) {
        self.release_surface();
        // A failure here means a lost device, which runs nothing.
        self.images.iter_mut().for_each(|image| _ = image.wait());
    }
}
