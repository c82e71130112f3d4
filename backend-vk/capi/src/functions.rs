//! The entry points.
#![allow(clippy::missing_safety_doc, reason = "the header's opening states what all of them trust")]

use crate::context::{self, Adopted};
use crate::custom::Backend;
use crate::error::{Failure, Result, guard, latest_message};
use crate::log::Log;
use crate::object::{self, Body, Entry};
use crate::structure::{self, Given};
use crate::vulkan::VkCommandBuffer;
use crate::{UpframeHeader, UpframeObject, UpframeResult, UpframeType, effects, queue, sampling, swapchain};
use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::sync::Arc;

/// The version of this header: major * 1000000 + minor * 1000 + patch.
pub const UPFRAME_VERSION: u32 = 1000;

fn find(name: &str, handle: *mut UpframeObject, log: &mut Log) -> Result<Arc<Entry>> {
    object::find(name, handle).inspect(|entry| *log = entry.log)
}

/// The `UPFRAME_VERSION` of the library, which may be newer or older than the header's.
#[unsafe(no_mangle)]
pub extern "C" fn upframe_version() -> u32 {
    UPFRAME_VERSION
}

/// Why the latest failed call on this thread failed, in UTF-8. It is never null, and lasts until the next one fails.
#[unsafe(no_mangle)]
pub extern "C" fn upframe_error_message() -> *const c_char {
    latest_message()
}

/// Gives a structure of `size` bytes its header and its defaults. `UPFRAME_INIT` is shorter.
///
/// `UPFRAME_RESULT_UNKNOWN_TYPE` shows that the library is older than the structure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_init(
    structure: *mut UpframeHeader,
    r#type: MaybeUninit<UpframeType>,
    size: usize,
) -> UpframeResult {
    // SAFETY: the caller's promise.
    guard("upframe_init", |_| unsafe { structure::init(structure, r#type, size) })
}

/// Makes the object that `desc` describes. `context` is a context or a backend, or null to make one of those.
///
/// On failure `*object` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create(
    context: *mut UpframeObject,
    desc: *const UpframeHeader,
    object: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: the caller's promise.
    guard("upframe_create", |log| unsafe {
        let made = object.as_mut().map(|made| {
            *made = std::ptr::null_mut();
            made
        });
        let parent = (!context.is_null()).then(|| find("context", context, log)).transpose()?;
        let (made, desc) = (made.ok_or_else(|| Failure::null("object"))?, Given::new("desc", desc)?);
        let body = match (desc.r#type(), parent) {
            (UpframeType::ContextDesc, None) => Body::Context(Box::new(Adopted::new(&desc.read()?, log)?)),
            (UpframeType::BackendDesc, None) => Body::Backend(Backend::new(&desc.read()?, log)?),
            (_, None) => return Err(Failure::null("context")),
            (UpframeType::QueueDesc, Some(parent)) => parent.context("context").and(queue::create(&desc.read()?))?,
            (UpframeType::SwapchainDesc, Some(parent)) => swapchain::create(parent.context("context")?, &desc.read()?)?,
            (_, Some(parent)) => match &parent.body {
                Body::Backend(backend) => backend.create(&desc)?,
                _ => effects::create(&parent.context("context")?.context, &desc, *log)?,
            },
        };
        *made = object::register(*log, body);
        Ok(())
    })
}

/// Destroys an object; null is ignored. Objects may go in any order, but all of them before the device.
///
/// An effect does not wait for the device, so its commands must have finished. A swapchain ends its thread and waits
/// for its queues, so it is refused while this thread has locked one of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_destroy(object: *mut UpframeObject) -> UpframeResult {
    guard("upframe_destroy", |log| if object.is_null() { Ok(()) } else { find("object", object, log)?.destroy(object) })
}

/// Fills the results of a structure whose name ends in `Query`. Each says which object it needs, if any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_query(object: *mut UpframeObject, query: *mut UpframeHeader) -> UpframeResult {
    // SAFETY: the caller's promise.
    guard("upframe_query", |log| unsafe {
        let entry = (!object.is_null()).then(|| find("object", object, log)).transpose()?;
        let query = Given::new("query", query)?;
        match query.r#type() {
            UpframeType::FeaturesQuery => query.answer(|query| context::wanted_features(query)),
            UpframeType::RenderSizeQuery => query.answer(sampling::render_size),
            UpframeType::JitterQuery => query.answer(sampling::jitter),
            UpframeType::FlowSizeQuery => query.answer(effects::flow_size),
            UpframeType::AttachmentRatesQuery => query.answer(|query| effects::attachment_rates(query)),
            UpframeType::CheckerboardQuery => query.answer(effects::checkerboard_sampling),
            _ => {
                let entry = entry.ok_or_else(|| Failure::null("object"))?;
                match &entry.body {
                    Body::Context(context) => context.query(&query),
                    Body::Queue(_) => Err(query.not_for("a queue")),
                    Body::Backend(_) => Err(query.not_for("a backend")),
                    Body::Exclusive(_) => entry.exclusively(|object| object.query(&query)),
                }
            }
        }
    })
}

/// Records an effect's work, with its barriers. After an error nothing has been recorded, and history is as it was.
///
/// - `commands` is recording outside a render pass. Its pipelines, descriptor sets, push constants, viewport and
///   scissor are changed.
/// - Frames are submitted to the context's queue in the order of recording, each once at most. After a frame that was
///   never submitted, the next one sets `reset`.
/// - The images are as described. They and the object outlive the execution of `commands`.
///
/// An effect of an `UpframeBackendDesc` hands its jobs to that backend instead, with `commands`, which may be anything.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_record(
    object: *mut UpframeObject,
    commands: VkCommandBuffer,
    frame: *const UpframeHeader,
) -> UpframeResult {
    // SAFETY: the caller's promise.
    guard("upframe_record", |log| unsafe {
        let (entry, frame) = (find("object", object, log)?, Given::new("frame", frame)?);
        entry.exclusively(|object| object.record(commands, &frame))
    })
}

/// Has a swapchain carry out a request, such as `UpframeSurfaceDesc`, `UpframeAcquire` or `UpframePresent`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_control(object: *mut UpframeObject, request: *mut UpframeHeader) -> UpframeResult {
    // SAFETY: the caller's promise.
    guard("upframe_control", |log| unsafe {
        let (entry, request) = (find("object", object, log)?, Given::new("request", request)?);
        entry.exclusively(|object| object.control(&request))
    })
}

/// Waits for the sole use of a queue. Hold it only to submit: no frame is shown meanwhile.
#[unsafe(no_mangle)]
pub extern "C" fn upframe_lock_queue(queue: *mut UpframeObject) -> UpframeResult {
    guard("upframe_lock_queue", |log| find("queue", queue, log)?.queue("queue")?.lock())
}

/// Gives a queue back, on the thread that locked it.
#[unsafe(no_mangle)]
pub extern "C" fn upframe_unlock_queue(queue: *mut UpframeObject) -> UpframeResult {
    guard("upframe_unlock_queue", |log| find("queue", queue, log)?.queue("queue")?.unlock())
}
