//! The proxy swapchain object, which carries out the requests.

use super::object::{check_thread, find_queue, to_rust};
use super::*;
use crate::context::VulkanContext;
use crate::convert::for_backend;
use crate::error::{Failure, Result};
use crate::object::{self, Body, ExclusiveObject};
use crate::queue::Queue;
use crate::structure::{CallerStruct, ReadOnly, Writable, list};
use crate::structures::STRUCTURES;
use crate::vulkan::*;
use crate::{UpframePrepareFrame, UpframeType};
use std::ptr::NonNull;
use std::sync::Arc;
use std::time::Duration;
use upframe_vk::{NativeWindow, ProxyDesc, ProxyPresent, ProxySwapchain};

struct ProxyObject {
    swapchain: ProxySwapchain,
    queues: Vec<Arc<Queue>>,
    info: (VkExtent2D, VkSurfaceTransformFlagBitsKHR, VkPresentModeKHR),
}

/// # Safety
/// The descriptor must meet the preconditions of [`ProxySwapchain::new`], and its `queues` those of a swapchain's.
pub(crate) unsafe fn create(context: &VulkanContext, from: &UpframeProxySwapchainDesc) -> Result<Body> {
    let mut queues = Vec::new();
    // SAFETY: That is this function's precondition.
    let (on_queues, info, mut desc) = unsafe {
        let given = CallerStruct::<ReadOnly>::new("queues", from.queues.cast(), STRUCTURES)?.read()?;
        let info = from.create_info.as_ref().ok_or_else(|| Failure::null("create_info"))?;
        (to_rust(context, &given, &mut queues)?, info, ProxyDesc::new(info)?)
    };
    desc.acquire_queue = find_queue("acquire_queue", from.acquire_queue, &mut queues)?;
    check_thread(&queues)?;
    let surface = &mut desc.surface;
    convert_fields!(from => surface: max_factor, reversed_depth, motion_units, jittered_motion, preset, color_only,
        extrapolation);
    surface.max_render_size = size(from.max_render_size);
    surface.native_window = NonNull::new(from.native_window).map(NativeWindow::android);

    // SAFETY: That is this function's precondition.
    let make =
        |old: Option<&mut ProxySwapchain>| unsafe { ProxySwapchain::new(&context.context, &on_queues, &desc, old) };
    let mut made = None;
    if !from.old_swapchain.is_null() {
        object::find("old_swapchain", from.old_swapchain)?.exclusively("old_swapchain", |old| {
            let old = old.proxy().ok_or_else(|| Failure::input("`old_swapchain` is not a proxy swapchain"))?;
            made = Some(make(Some(old))?);
            Ok(())
        })?;
    }
    let swapchain = made.map_or_else(|| make(None), Ok)?;
    let info = (info.image_extent, info.pre_transform, info.present_mode);
    Ok(Body::exclusive(ProxyObject { swapchain, queues, info }))
}

impl ProxyObject {
    /// # Safety
    /// The preconditions of [`ProxySwapchain::present`] must hold, and `wait_semaphores` must be null or as long as
    /// stated.
    unsafe fn present(&mut self, request: &mut UpframeProxyPresent) -> Result<()> {
        let mut found = Vec::new();
        let queue = find_queue("queue", request.queue, &mut found)?;
        // SAFETY: The pointer is null or leads to that many semaphores.
        let wait = unsafe { list("wait_semaphores", request.wait_semaphores, request.wait_semaphore_count) }?;
        let mut present = ProxyPresent::new(request.index, wait);
        present.queue = queue.as_ref();
        present.reset = request.reset != 0;
        if request.delta_ms != 0.0 {
            present.delta_ms = request.delta_ms;
        }
        // SAFETY: That is this function's precondition.
        request.suboptimal = unsafe { self.swapchain.present(&present) }?.into();
        Ok(())
    }
}

impl ExclusiveObject for ProxyObject {
    fn name(&self) -> &'static str {
        "a proxy swapchain"
    }

    fn is_swapchain(&self) -> bool {
        true
    }

    fn proxy(&mut self) -> Option<&mut ProxySwapchain> {
        Some(&mut self.swapchain)
    }

    fn check_thread(&self) -> Result<()> {
        check_thread(&self.queues)
    }

    fn query(&mut self, query: &CallerStruct<'_, Writable>) -> Result<()> {
        match query.r#type() {
            UpframeType::SurfaceQuery => query.fill(|query: &mut UpframeSurfaceQuery| {
                let images = self.swapchain.images();
                (query.size, query.transform, query.present_mode) = self.info;
                (query.color_images, query.image_count) = (images.as_ptr(), images.len() as u32);
                (query.ui_images, query.ui_slots) = (std::ptr::null(), 0);
                Ok(())
            }),
            UpframeType::StatisticsQuery => query.fill(|query: &mut UpframeStatisticsQuery| {
                query.set_results(&self.swapchain.statistics());
                Ok(())
            }),
            _ => Err(query.wrong_type("upframe_query on a proxy swapchain")),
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
            UpframeType::ProxyAcquire => request.fill(|request: &mut UpframeProxyAcquire| {
                let timeout = Duration::from_nanos(request.timeout_ns);
                // SAFETY: `UpframeProxyAcquire` states the preconditions of `acquire`.
                let (index, suboptimal) = unsafe { self.swapchain.acquire(timeout, request.semaphore, request.fence) }?;
                (request.index, request.suboptimal) = (index, suboptimal.into());
                Ok(())
            })?,
            // SAFETY: `UpframeProxyPresent` states the preconditions of `present`.
            UpframeType::ProxyPresent => request.fill(|request| unsafe { self.present(request) })?,
            UpframeType::SwapchainSettings => {
                self.swapchain.set_settings(&request.read::<UpframeSwapchainSettings>()?.to_rust()?)?
            }
            UpframeType::HdrMetadata => {
                // SAFETY: The request's pointer is null or valid.
                let metadata = unsafe { request.read::<UpframeHdrMetadata>()?.metadata.as_ref() };
                self.swapchain.set_hdr_metadata(metadata.ok_or_else(|| Failure::null("metadata"))?)?;
            }
            UpframeType::ReleaseSurface => self.swapchain.release_surface(),
            UpframeType::WaitIdle => self.swapchain.wait_idle()?,
            _ => return Err(request.wrong_type("upframe_control on a proxy swapchain")),
        }
        Ok(())
    }
}
