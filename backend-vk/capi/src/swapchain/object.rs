//! The swapchain object, which carries out the requests.

use super::*;
use crate::context::VulkanContext;
use crate::convert::for_backend;
use crate::error::{Failure, Result};
use crate::log::UserData;
use crate::object::{self, Body, ExclusiveObject, IS_PACING_THREAD};
use crate::queue::Queue;
use crate::report::Passes;
use crate::structure::{CallerStruct, Writable, list};
use crate::vulkan::*;
use crate::{UpframeImage, UpframeImageState, UpframeObject, UpframePrepareFrame, UpframeType};
use std::sync::Arc;
use std::time::Duration;
use upframe_vk::{Error, Frame, ImageState, SharedQueue, SurfaceInfo, Swapchain, SwapchainDesc};

struct SwapchainObject {
    swapchain: Swapchain,
    queues: Vec<Arc<Queue>>,
    surface: Option<SurfaceInfo>,
    acquired: Option<Frame>,
    passes: Passes,
}

/// The lock of a queue that may be left out. Its object is added to `found`.
pub(super) fn find_queue(
    name: &str,
    handle: *mut UpframeObject,
    found: &mut Vec<Arc<Queue>>,
) -> Result<Option<SharedQueue>> {
    if handle.is_null() {
        return Ok(None);
    }
    let queue = object::find(name, handle)?.queue(name)?.clone();
    found.push(queue.clone());
    Ok(Some(queue.shared.clone()))
}

/// Refuses a call that would deadlock on a lock that this thread holds.
pub(super) fn check_thread(queues: &[Arc<Queue>]) -> Result<()> {
    if queues.iter().any(|queue| queue.is_held_here()) {
        return Err(Failure::misuse("this thread has locked a queue; unlock it before calling the swapchain"));
    }
    Ok(())
}

/// Converts a descriptor, and adds the objects of its queues to `queues`.
///
/// # Safety
/// It must be safe to call `on_thread_start` with `thread_user_data` on another thread for as long as the result is
/// used.
pub(super) unsafe fn to_rust<'a>(
    context: &'a VulkanContext,
    from: &UpframeSwapchainDesc,
    queues: &mut Vec<Arc<Queue>>,
) -> Result<SwapchainDesc<'a>> {
    let queue = find_queue("queue", from.queue, queues)?.ok_or_else(|| Failure::null("queue"))?;
    let mut desc = SwapchainDesc::new(&context.entry, queue);
    desc.compute_queue = find_queue("compute_queue", from.compute_queue, queues)?;
    desc.present_queue = find_queue("present_queue", from.present_queue, queues)?;
    convert_fields!(from => desc: display_timing, present_wait, hdr_metadata);
    if let Some(start) = from.on_thread_start {
        let user_data = UserData(from.thread_user_data);
        desc.on_thread_start = Some(Arc::new(move || {
            IS_PACING_THREAD.set(true);
            // SAFETY: That is the precondition of `to_rust`.
            unsafe { start(user_data.get()) }
        }));
    }
    Ok(desc)
}

/// # Safety
/// The descriptor must meet the preconditions of [`Swapchain::new`] and of [`to_rust`].
pub(crate) unsafe fn create(context: &VulkanContext, from: &UpframeSwapchainDesc) -> Result<Body> {
    let mut queues = Vec::new();
    // SAFETY: That is this function's precondition.
    let swapchain = unsafe { Swapchain::new(&context.context, &to_rust(context, from, &mut queues)?) }?;
    Ok(Body::exclusive(SwapchainObject { swapchain, queues, surface: None, acquired: None, passes: Passes::default() }))
}

/// Converts the state in which the engine leaves an image. All zeros means that the engine has not stated one.
fn final_state(name: &str, state: UpframeImageState) -> Result<Option<ImageState>> {
    if state == UpframeImageState::default() {
        return Ok(None);
    }
    // `present` would refuse this too, but only after it had consumed the frame.
    if [VkImageLayout::UNDEFINED, VkImageLayout::PREINITIALIZED].contains(&state.layout) {
        return Err(Failure::input(format!("`{name}` cannot have an undefined layout")));
    }
    Ok(Some(state.to_rust()))
}

impl SwapchainObject {
    fn acquire(&mut self, request: &mut UpframeAcquire) -> Result<()> {
        self.acquired = None;
        let frame = self.acquired.insert(self.swapchain.acquire(Duration::from_nanos(request.timeout_ns))?);
        request.index = frame.index;
        request.slot = frame.slot as u32;
        request.direct = frame.direct.into();
        request.color = UpframeImage::from_rust(&frame.color);
        request.ui = frame.ui.as_ref().map(UpframeImage::from_rust).unwrap_or_default();
        Ok(())
    }

    /// # Safety
    /// The preconditions of [`Swapchain::present`] must hold, and `wait_semaphores` must be null or as long as stated.
    unsafe fn present(&mut self, request: &UpframePresent) -> Result<()> {
        let color = final_state("color_state", request.color_state)?;
        let ui = final_state("ui_state", request.ui_state)?;
        // SAFETY: The pointer is null or leads to that many semaphores.
        let wait = unsafe { list("wait_semaphores", request.wait_semaphores, request.wait_semaphore_count) }?;
        // `present` would refuse this too, but only after it had consumed the frame.
        if !(0.0..=f32::MAX).contains(&request.delta_ms) {
            return Err(Failure::input(format!(
                "`delta_ms` is {}, but must be 0 or more, and finite",
                request.delta_ms
            )));
        }
        let mut frame = self.acquired.take().ok_or_else(|| Failure::misuse("there is no acquired frame to present"))?;
        frame.reset = request.reset != 0;
        if request.delta_ms > 0.0 {
            frame.delta_ms = request.delta_ms;
        }
        frame.color.after = color.unwrap_or(frame.color.after);
        frame.ui = frame.ui.map(|image| image.then(ui.unwrap_or(image.after)));
        // SAFETY: That is this function's precondition.
        Ok(unsafe { self.swapchain.present(frame, wait) }?)
    }
}

impl ExclusiveObject for SwapchainObject {
    fn name(&self) -> &'static str {
        "a swapchain"
    }

    fn is_swapchain(&self) -> bool {
        true
    }

    #[cfg(feature = "capture")]
    fn capture(&mut self, desc: &upframe_vk::CaptureDesc) -> Option<Result<upframe_vk::Capture>> {
        Some(self.swapchain.capture(desc).map_err(Failure::from))
    }

    fn check_thread(&self) -> Result<()> {
        check_thread(&self.queues)
    }

    fn query(&mut self, query: &CallerStruct<'_, Writable>) -> Result<()> {
        match query.r#type() {
            UpframeType::SurfaceQuery => query.fill(|query: &mut UpframeSurfaceQuery| {
                query.set_results(self.surface.as_ref().ok_or(Error::OutOfDate)?);
                Ok(())
            }),
            UpframeType::StatisticsQuery => query.fill(|query: &mut UpframeStatisticsQuery| {
                query.set_results(&self.swapchain.statistics());
                Ok(())
            }),
            UpframeType::PassesQuery => self.passes.fill(query, &self.swapchain.passes()?),
            _ => Err(query.wrong_type("upframe_query on a swapchain")),
        }
    }

    unsafe fn record(&mut self, commands: VkCommandBuffer, frame: &CallerStruct<'_>) -> Result<()> {
        let frame = for_backend(frame.read::<UpframePrepareFrame>()?.to_rust()?)?;
        // SAFETY: `upframe_record` has the same preconditions as `prepare`.
        Ok(unsafe { self.swapchain.prepare(required("commands", commands)?, &frame) }?)
    }

    unsafe fn control(&mut self, request: &CallerStruct<'_, Writable>) -> Result<()> {
        self.check_thread()?;
        match request.r#type() {
            // SAFETY: The request's surface and callback stay valid for as long as the swapchain uses them.
            UpframeType::SurfaceDesc => unsafe {
                let desc = request.read::<UpframeSurfaceDesc>()?.to_rust()?;
                self.surface = None;
                self.acquired = None;
                self.surface = Some(self.swapchain.configure(&desc)?);
            },
            UpframeType::ReleaseSurface => {
                self.surface = None;
                self.acquired = None;
                self.swapchain.release_surface();
            }
            UpframeType::SwapchainSettings => {
                self.swapchain.set(&request.read::<UpframeSwapchainSettings>()?.to_rust()?)?
            }
            UpframeType::HdrMetadata => {
                // SAFETY: The request's pointer is null or valid.
                let metadata = unsafe { request.read::<UpframeHdrMetadata>()?.metadata.as_ref() };
                self.swapchain.set_hdr_metadata(metadata.ok_or_else(|| Failure::null("metadata"))?)?;
            }
            UpframeType::Acquire => request.fill(|request| self.acquire(request))?,
            // SAFETY: `UpframePresent` states the preconditions of `present`.
            UpframeType::Present => unsafe { self.present(&request.read()?) }?,
            UpframeType::WaitIdle => self.swapchain.wait_idle()?,
            _ => return Err(request.wrong_type("upframe_control on a swapchain")),
        }
        Ok(())
    }
}
