//! The swapchain.

mod frame;
mod pacing;
mod surface;

pub use frame::*;
pub use pacing::*;
pub use surface::*;

use crate::context::Adopted;
use crate::error::{Failure, Result};
use crate::image::Vulkan;
use crate::object::{self, Body, Object};
use crate::queue::Queue;
use crate::report::Passes;
use crate::structure::{Given, Writable, list, structure};
use crate::vulkan::*;
use crate::{UpframeHeader, UpframeImage, UpframeImageState, UpframeObject, UpframePrepareFrame, UpframeType};
use std::sync::Arc;
use std::time::Duration;
use upframe_vk::{Error, Frame, ImageState, SurfaceInfo, Swapchain, SwapchainDesc};

/// Makes a swapchain, which takes the place of the engine's acquire and present and shows generated frames between its
/// own. The device needs `VK_KHR_swapchain`. It records `UpframePrepareFrame`, and has no surface at first.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeSwapchainDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// From an `UpframeQueueDesc`: the context's queue, on which the engine finishes its frames.
    pub queue: *mut UpframeObject,
    /// Optional: where generation runs, beside the engine's next frame.
    pub compute_queue: *mut UpframeObject,
    /// Optional: where frames are presented, and composed too if it has graphics.
    pub present_queue: *mut UpframeObject,
    /// Whether `VK_GOOGLE_display_timing` is enabled.
    pub display_timing: VkBool32,
    /// Whether `VK_KHR_present_id` and `VK_KHR_present_wait` are enabled, with their features.
    pub present_wait: VkBool32,
    /// Whether `VK_EXT_hdr_metadata` is enabled.
    pub hdr_metadata: VkBool32,
}
structure!(UpframeSwapchainDesc = SwapchainDesc);

struct Presenting {
    swapchain: Swapchain,
    queues: Vec<Arc<Queue>>,
    surface: Option<SurfaceInfo>,
    acquired: Option<Frame>,
    passes: Passes,
}

/// # Safety
/// As for [`Swapchain::new`].
pub(crate) unsafe fn create(context: &Adopted, from: &UpframeSwapchainDesc) -> Result<Body> {
    let mut queues = Vec::new();
    let mut find = |name, handle| -> Result<_> {
        let queue = object::find(name, handle)?.queue(name)?.clone();
        queues.push(queue.clone());
        Ok(queue.shared.clone())
    };
    let mut desc = SwapchainDesc::new(&context.entry, find("queue", from.queue)?);
    let mut optional = |name, handle: *mut UpframeObject| (!handle.is_null()).then(|| find(name, handle)).transpose();
    desc.compute_queue = optional("compute_queue", from.compute_queue)?;
    desc.present_queue = optional("present_queue", from.present_queue)?;
    desc.display_timing = from.display_timing != 0;
    desc.present_wait = from.present_wait != 0;
    desc.hdr_metadata = from.hdr_metadata != 0;
    // SAFETY: the caller's promise.
    let swapchain = unsafe { Swapchain::new(&context.context, &desc) }?;
    Ok(Body::exclusive(Presenting { swapchain, queues, surface: None, acquired: None, passes: Passes::default() }))
}

/// The state in which the engine says that it leaves an image, unless it says nothing.
fn left_in(name: &str, state: UpframeImageState) -> Result<Option<ImageState>> {
    if state == UpframeImageState::default() {
        return Ok(None);
    }
    // Found here, while the frame can still be presented again.
    if [VkImageLayout::UNDEFINED, VkImageLayout::PREINITIALIZED].contains(&state.layout) {
        return Err(Failure::input(format!("`{name}` cannot have an undefined layout")));
    }
    Ok(Some(state.get()))
}

impl Presenting {
    fn acquire(&mut self, request: &mut UpframeAcquire) -> Result<()> {
        self.acquired = None;
        let frame = self.acquired.insert(self.swapchain.acquire(Duration::from_nanos(request.timeout_ns))?);
        (request.index, request.slot) = (frame.index, frame.slot as u32);
        request.color = UpframeImage::of(&frame.color);
        request.ui = frame.ui.as_ref().map(UpframeImage::of).unwrap_or_default();
        Ok(())
    }

    /// # Safety
    /// As for [`Swapchain::present`], and the request is true.
    unsafe fn present(&mut self, request: &UpframePresent) -> Result<()> {
        let (color, ui) = (left_in("color_state", request.color_state)?, left_in("ui_state", request.ui_state)?);
        // SAFETY: the caller's promise.
        let wait = unsafe { list("wait_semaphores", request.wait_semaphores, request.wait_semaphore_count) }?;
        let mut frame = self.acquired.take().ok_or_else(|| Failure::misuse("there is no acquired frame to present"))?;
        frame.color.after = color.unwrap_or(frame.color.after);
        frame.ui = frame.ui.map(|image| image.then(ui.unwrap_or(image.after)));
        // SAFETY: the caller's promise.
        Ok(unsafe { self.swapchain.present(frame, wait) }?)
    }
}

impl Object for Presenting {
    fn name(&self) -> &'static str {
        "a swapchain"
    }

    fn is_swapchain(&self) -> bool {
        true
    }

    fn check_thread(&self) -> Result<()> {
        if self.queues.iter().any(|queue| queue.is_held_here()) {
            return Err(Failure::misuse("this thread has locked a queue; unlock it before calling the swapchain"));
        }
        Ok(())
    }

    fn query(&mut self, query: &Given<'_, Writable>) -> Result<()> {
        match query.r#type() {
            UpframeType::SurfaceQuery => query.answer(|query: &mut UpframeSurfaceQuery| {
                query.tell(self.surface.as_ref().ok_or(Error::OutOfDate)?);
                Ok(())
            }),
            UpframeType::StatisticsQuery => query.answer(|query: &mut UpframeStatisticsQuery| {
                query.tell(&self.swapchain.statistics());
                Ok(())
            }),
            UpframeType::PassesQuery => self.passes.answer(query, &self.swapchain.passes()?),
            _ => Err(query.not_for("upframe_query on a swapchain")),
        }
    }

    unsafe fn record(&mut self, commands: VkCommandBuffer, frame: &Given<'_>) -> Result<()> {
        let frame = frame.read::<UpframePrepareFrame>()?.get::<Vulkan>()?;
        // SAFETY: the caller's promise.
        Ok(unsafe { self.swapchain.prepare(required("commands", commands)?, &frame) }?)
    }

    unsafe fn control(&mut self, request: &Given<'_, Writable>) -> Result<()> {
        self.check_thread()?;
        match request.r#type() {
            // SAFETY: the caller's promise.
            UpframeType::SurfaceDesc => unsafe {
                let desc = request.read::<UpframeSurfaceDesc>()?.get()?;
                (self.surface, self.acquired) = (None, None);
                self.surface = Some(self.swapchain.configure(&desc)?);
            },
            UpframeType::ReleaseSurface => {
                (self.surface, self.acquired) = (None, None);
                self.swapchain.release_surface();
            }
            UpframeType::SwapchainSettings => {
                self.swapchain.set(&request.read::<UpframeSwapchainSettings>()?.get()?)?
            }
            UpframeType::HdrMetadata => {
                // SAFETY: the caller's promise.
                let metadata = unsafe { request.read::<UpframeHdrMetadata>()?.metadata.as_ref() };
                self.swapchain.set_hdr_metadata(metadata.ok_or_else(|| Failure::null("metadata"))?)?;
            }
            UpframeType::Acquire => request.answer(|request| self.acquire(request))?,
            // SAFETY: the caller's promise.
            UpframeType::Present => unsafe { self.present(&request.read()?) }?,
            UpframeType::WaitIdle => self.swapchain.wait_idle()?,
            _ => return Err(request.not_for("upframe_control on a swapchain")),
        }
        Ok(())
    }
}
