//! What the generic and the typed entry points both do: find the object, check the structure, and pass it on.

use crate::context::{self, VulkanContext};
use crate::custom::backend::CustomBackend;
use crate::effects::{self, table};
use crate::error::{Failure, Result, guard};
use crate::log::Log;
use crate::object::{self, Body, Entry};
use crate::structure::{CallerStruct, Structure, Writable};
use crate::structures::STRUCTURES;
use crate::vulkan::VkCommandBuffer;
use crate::{UpframeHeader, UpframeMemoryQuery, UpframeObject, UpframeResult, UpframeSupportQuery, UpframeType};
use crate::{features, report, sampling};
use std::sync::Arc;

/// Finds an object, and directs the call's errors to its log.
pub(crate) fn find(name: &str, handle: *mut UpframeObject, log: &mut Log) -> Result<Arc<Entry>> {
    object::find(name, handle).inspect(|entry| *log = entry.log)
}

/// One call of an entry point that takes an object and a structure.
pub(crate) struct Call {
    function: &'static str,
    /// The name of the function's parameter for the object.
    object_name: &'static str,
    object: *mut UpframeObject,
    structure: *const UpframeHeader,
    /// The only type that a typed function takes.
    wanted: Option<UpframeType>,
}

impl Call {
    pub fn generic(
        function: &'static str,
        object_name: &'static str,
        object: *mut UpframeObject,
        structure: *const UpframeHeader,
    ) -> Self {
        Self { function, object_name, object, structure, wanted: None }
    }

    pub fn typed<T: Structure>(
        function: &'static str,
        object_name: &'static str,
        object: *mut UpframeObject,
        structure: *const T,
    ) -> Self {
        Self { function, object_name, object, structure: structure.cast(), wanted: Some(T::TYPE) }
    }

    /// The call of a typed function that has no parameter for an object.
    pub fn without_object<T: Structure>(function: &'static str, structure: *const T) -> Self {
        Self::typed(function, "object", std::ptr::null_mut(), structure)
    }

    fn object(&self, log: &mut Log) -> Result<Arc<Entry>> {
        find(self.object_name, self.object, log)
    }

    fn optional_object(&self, log: &mut Log) -> Result<Option<Arc<Entry>>> {
        (!self.object.is_null()).then(|| self.object(log)).transpose()
    }

    /// # Safety
    /// The preconditions of [`CallerStruct::new`] must hold for the call's structure.
    unsafe fn structure<Access>(&self, name: &str) -> Result<CallerStruct<'_, Access>> {
        // SAFETY: That is this function's precondition.
        let structure = unsafe { CallerStruct::new(name, self.structure, STRUCTURES) }?;
        // The compiler has checked the pointer's type, but not the tag that `UPFRAME_INIT` was given.
        self.wanted.map_or(Ok(()), |wanted| structure.require(wanted))?;
        Ok(structure)
    }

    /// # Safety
    /// The preconditions of `upframe_create` must hold.
    pub unsafe fn create(self, made_name: &str, made: *mut *mut UpframeObject) -> UpframeResult {
        // SAFETY: The caller's pointers are null or valid, and the constructors need only those preconditions.
        guard(self.function, |log| unsafe {
            if !made.is_null() {
                *made = std::ptr::null_mut();
            }
            let parent = self.optional_object(log)?;
            let made = made.as_mut().ok_or_else(|| Failure::null(made_name))?;
            let desc = self.structure("desc")?;
            let body = match (desc.r#type(), parent) {
                (UpframeType::ContextDesc, None) => Body::Context(Box::new(VulkanContext::new(&desc.read()?, log)?)),
                #[cfg(feature = "custom-backend")]
                (UpframeType::BackendDesc, None) => Body::Backend(CustomBackend::new(&desc.read()?, log)?),
                (r#type, None) => return Err(features::left_out(r#type).unwrap_or_else(|| Failure::null("context"))),
                #[cfg(feature = "swapchain")]
                (UpframeType::QueueDesc, Some(parent)) => {
                    Body::Queue(parent.context("context").and(crate::queue::Queue::new(&desc.read()?))?)
                }
                #[cfg(feature = "swapchain")]
                (UpframeType::SwapchainDesc, Some(parent)) => {
                    crate::swapchain::create(parent.context("context")?, &desc.read()?)?
                }
                #[cfg(feature = "swapchain")]
                (UpframeType::ProxySwapchainDesc, Some(parent)) => {
                    crate::swapchain::create_proxy(parent.context("context")?, &desc.read()?)?
                }
                (_, Some(parent)) => match &parent.body {
                    #[cfg(feature = "custom-backend")]
                    Body::Backend(backend) => table::create_on_backend(backend, &desc)?,
                    _ => table::create_on_context(&parent.context("context")?.context, &desc, *log)?,
                },
            };
            *made = object::register(*log, body);
            Ok(())
        })
    }

    /// # Safety
    /// The structure must be null or whole.
    pub unsafe fn resize(self) -> UpframeResult {
        guard(self.function, |log| {
            let entry = self.object(log)?;
            // SAFETY: That is this function's precondition.
            let desc = unsafe { self.structure("desc") }?;
            entry.resize(self.object_name, &desc)
        })
    }

    /// # Safety
    /// The preconditions of `upframe_record` must hold.
    pub unsafe fn record(self, commands: VkCommandBuffer) -> UpframeResult {
        // SAFETY: The caller's frame is null or a whole structure, and `record` needs only those preconditions.
        guard(self.function, |log| unsafe {
            let entry = self.object(log)?;
            let frame = self.structure("frame")?;
            entry.exclusively(self.object_name, |object| object.record(commands, &frame))
        })
    }

    /// # Safety
    /// The request must be null or meet the preconditions of its structure. It must be writable if it has results, and
    /// no other is written to.
    pub unsafe fn control(self) -> UpframeResult {
        // SAFETY: That is this function's precondition.
        guard(self.function, |log| unsafe {
            let entry = self.object(log)?;
            let request = self.structure("request")?;
            match request.r#type() {
                #[cfg(feature = "capture")]
                UpframeType::CaptureDesc => entry.start_capture(self.object_name, &request),
                _ => entry.exclusively(self.object_name, |object| object.control(&request)),
            }
        })
    }

    /// # Safety
    /// The query must be null or writable, and the pointers and Vulkan handles in it null or valid.
    pub unsafe fn query(self) -> UpframeResult {
        // SAFETY: That is this function's precondition.
        guard(self.function, |log| unsafe {
            let entry = self.optional_object(log)?;
            let query = self.structure::<Writable>("query")?;
            match (query.r#type(), entry.as_deref()) {
                (UpframeType::FeaturesQuery, _) => query.fill(|query| context::wanted_features(query)),
                (UpframeType::RenderSizeQuery, _) => query.fill(sampling::render_size),
                (UpframeType::JitterQuery, entry) => query.fill(|query| sampling::jitter(query, entry)),
                (UpframeType::FlowSizeQuery, _) => query.fill(effects::flow_size),
                #[cfg(feature = "adaptive-shading")]
                (UpframeType::AttachmentRatesQuery, _) => query.fill(|query| effects::attachment_rates(query)),
                (UpframeType::CheckerboardQuery, _) => query.fill(effects::checkerboard_sampling),
                #[cfg(feature = "capture")]
                (UpframeType::CaptureUsageQuery, _) => query.fill(crate::capture::usage),
                #[cfg(feature = "capture")]
                (UpframeType::CaptureQuery, Some(entry)) => query.fill(|it| entry.query_capture(self.object_name, it)),
                (_, None) => Err(features::left_out(query.r#type()).unwrap_or_else(|| Failure::null(self.object_name))),
                (_, Some(entry)) => match &entry.body {
                    Body::Context(context) => query_context(&context.context, &query),
                    #[cfg(feature = "swapchain")]
                    Body::Queue(_) => Err(query.wrong_type("a queue")),
                    #[cfg(feature = "custom-backend")]
                    Body::Backend(_) => Err(query.wrong_type("a backend")),
                    Body::Exclusive(_) => entry.exclusively(self.object_name, |object| object.query(&query)),
                },
            }
        })
    }
}

/// # Safety
/// The `desc` of a support query must be null or point to a whole structure.
unsafe fn query_context(context: &upframe_vk::Context, query: &CallerStruct<'_, Writable>) -> Result<()> {
    match query.r#type() {
        UpframeType::MemoryQuery => query.fill(|query: &mut UpframeMemoryQuery| {
            query.bytes = context.memory_bytes();
            Ok(())
        }),
        UpframeType::SupportQuery => {
            // SAFETY: That is this function's precondition.
            let desc = unsafe { CallerStruct::new("desc", query.read::<UpframeSupportQuery>()?.desc, STRUCTURES) }?;
            report::fill_support(query, &table::support(context, &desc)?)
        }
        _ => Err(query.wrong_type("upframe_query on a context")),
    }
}
