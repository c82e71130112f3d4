//! Handles, and the objects behind them.
//!
//! A handle is a number that is never reused, so a stale one gives an error instead of a dangling pointer.

use crate::context::VulkanContext;
use crate::custom::backend::CustomBackend;
use crate::error::{Failure, Result, UpframeResult, lock};
use crate::log::Log;
#[cfg(feature = "swapchain")]
use crate::queue::Queue;
use crate::structure::{CallerStruct, Writable};
use crate::vulkan::VkCommandBuffer;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};
#[cfg(feature = "capture")]
use {
    crate::capture::{LatestCapture, UpframeCaptureDesc, UpframeCaptureQuery},
    upframe_vk::{Capture, CaptureDesc},
};

/// A context, a backend, an effect, a queue or a swapchain.
///
/// Many threads may use a context, a backend or a queue at once. An effect or a swapchain takes one call at a time.
pub struct UpframeObject(());

/// What messages call the objects that can be resized and retired.
const VULKAN_EFFECT: &str = "an effect on a Vulkan context";

/// An object that takes one call at a time: an effect or a swapchain.
pub(crate) trait ExclusiveObject: Send {
    /// What messages call the object, such as "an upscaler".
    fn name(&self) -> &'static str;

    fn query(&mut self, query: &CallerStruct<'_, Writable>) -> Result<()>;

    /// # Safety
    /// The preconditions of `upframe_record` must hold.
    unsafe fn record(&mut self, commands: VkCommandBuffer, frame: &CallerStruct<'_>) -> Result<()>;

    /// # Safety
    /// The preconditions of `upframe_control` and of the request must hold.
    unsafe fn control(&mut self, request: &CallerStruct<'_, Writable>) -> Result<()> {
        Err(request.wrong_type(&format!("upframe_control on {}", self.name())))
    }

    fn resize(&mut self, _desc: &CallerStruct<'_>) -> Result<()> {
        Err(is_not("effect", VULKAN_EFFECT))
    }

    /// Starts a capture, if the object is of a kind that can.
    #[cfg(feature = "capture")]
    fn capture(&mut self, _desc: &CaptureDesc) -> Option<Result<Capture>> {
        None
    }

    /// The `max_render_size` and the `display_size` of a temporal upscaler.
    fn upscaler_sizes(&self) -> Option<[[u32; 2]; 2]> {
        None
    }

    fn can_retire(&self) -> bool {
        false
    }

    /// Takes the place of dropping the object, if it [can retire](Self::can_retire).
    fn retire(self: Box<Self>) {}

    fn is_swapchain(&self) -> bool {
        false
    }

    #[cfg(feature = "swapchain")]
    fn proxy(&mut self) -> Option<&mut upframe_vk::ProxySwapchain> {
        None
    }

    /// Refuses a call that would deadlock on a lock that this thread holds.
    fn check_thread(&self) -> Result<()> {
        Ok(())
    }
}

pub(crate) enum Body {
    Context(Box<VulkanContext>),
    #[cfg(feature = "swapchain")]
    Queue(Arc<Queue>),
    #[cfg(feature = "custom-backend")]
    Backend(CustomBackend),
    Exclusive(ExclusiveCell),
}

impl Body {
    pub fn exclusive(object: impl ExclusiveObject + 'static) -> Self {
        Self::Exclusive(ExclusiveCell {
            is_swapchain: object.is_swapchain(),
            upscaler_sizes: Mutex::new(object.upscaler_sizes()),
            #[cfg(feature = "capture")]
            capture: Mutex::default(),
            object: Mutex::new(Some(Box::new(object))),
        })
    }
}

thread_local! {
    /// Whether this is a swapchain's pacing thread. Any call on such a thread comes from one of its callbacks.
    pub(crate) static IS_PACING_THREAD: Cell<bool> = const { Cell::new(false) };
}

pub(crate) struct ExclusiveCell {
    is_swapchain: bool,
    /// A copy, so that a game thread can ask for the jitter while the render thread has the object.
    upscaler_sizes: Mutex<Option<[[u32; 2]; 2]>>,
    /// It is apart from the object for the same reason.
    #[cfg(feature = "capture")]
    capture: Mutex<Option<LatestCapture>>,
    /// This is `None` once the object has been destroyed.
    object: Mutex<Option<Box<dyn ExclusiveObject>>>,
}

impl ExclusiveCell {
    /// Locks the object. It fails rather than waits, because the call may come from one of the object's own callbacks.
    fn claim(&self) -> Result<MutexGuard<'_, Option<Box<dyn ExclusiveObject>>>> {
        if self.is_swapchain && IS_PACING_THREAD.get() {
            return Err(Failure::misuse("`draw_ui` and `on_thread_start` cannot call a swapchain"));
        }
        match self.object.try_lock() {
            Ok(object) => Ok(object),
            Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => {
                Err(Failure::misuse("the object is in use by another call, on another thread or further up this one"))
            }
        }
    }
}

pub(crate) struct Entry {
    pub log: Log,
    pub body: Body,
}

static ENTRIES: Mutex<BTreeMap<usize, Arc<Entry>>> = Mutex::new(BTreeMap::new());

pub(crate) fn register(log: Log, body: Body) -> *mut UpframeObject {
    static NEXT: AtomicUsize = AtomicUsize::new(1);
    let number = NEXT.fetch_add(1, Ordering::Relaxed);
    lock(&ENTRIES).insert(number, Arc::new(Entry { log, body }));
    std::ptr::without_provenance_mut(number)
}

fn unknown(name: &str) -> Failure {
    Failure::new(UpframeResult::UnknownObject, format!("`{name}` was never made, or has been destroyed"))
}

pub(crate) fn find(name: &str, handle: *mut UpframeObject) -> Result<Arc<Entry>> {
    if handle.is_null() {
        return Err(Failure::null(name));
    }
    lock(&ENTRIES).get(&handle.addr()).cloned().ok_or_else(|| unknown(name))
}

pub(crate) fn is_not(name: &str, wanted: &str) -> Failure {
    Failure::new(UpframeResult::WrongType, format!("`{name}` is not {wanted}"))
}

impl Entry {
    pub fn context(&self, name: &str) -> Result<&VulkanContext> {
        if let Body::Context(context) = &self.body { Ok(context) } else { Err(is_not(name, "a Vulkan context")) }
    }

    #[cfg(feature = "swapchain")]
    pub fn queue(&self, name: &str) -> Result<&Arc<Queue>> {
        if let Body::Queue(queue) = &self.body { Ok(queue) } else { Err(is_not(name, "a queue")) }
    }

    /// Locks or unlocks a queue. Without the swapchain, no object is one.
    pub fn lock_queue(&self, lock: bool) -> Result<()> {
        match &self.body {
            #[cfg(feature = "swapchain")]
            Body::Queue(queue) if lock => queue.lock(),
            #[cfg(feature = "swapchain")]
            Body::Queue(queue) => queue.unlock(),
            _ => Err(is_not("queue", "a queue")),
        }
    }

    /// Runs `act` with exclusive use of an effect or a swapchain.
    pub fn exclusively(&self, name: &str, act: impl FnOnce(&mut dyn ExclusiveObject) -> Result<()>) -> Result<()> {
        let Body::Exclusive(exclusive) = &self.body else { return Err(is_not(name, "an effect or a swapchain")) };
        let mut object = exclusive.claim()?;
        if exclusive.object.is_poisoned() {
            return Err(Failure::new(UpframeResult::Internal, "the object has had an internal error; destroy it"));
        }
        act(object.as_deref_mut().ok_or_else(|| unknown(name))?)
    }

    pub fn resize(&self, name: &str, desc: &CallerStruct<'_>) -> Result<()> {
        self.exclusively(name, |effect| {
            effect.resize(desc)?;
            if let Body::Exclusive(cell) = &self.body {
                *lock(&cell.upscaler_sizes) = effect.upscaler_sizes();
            }
            Ok(())
        })
    }

    /// The sizes of a temporal upscaler, whether or not another call is using it.
    pub fn upscaler_sizes(&self) -> Option<[[u32; 2]; 2]> {
        if let Body::Exclusive(cell) = &self.body { *lock(&cell.upscaler_sizes) } else { None }
    }

    /// # Safety
    /// The request's `folder` must be null or a null-terminated string.
    #[cfg(feature = "capture")]
    pub unsafe fn start_capture(&self, name: &str, request: &CallerStruct<'_, Writable>) -> Result<()> {
        // SAFETY: That is this function's precondition.
        let desc = unsafe { request.read::<UpframeCaptureDesc>()?.to_rust() }?;
        self.exclusively(name, |object| {
            let capture = object.capture(&desc).ok_or_else(|| request.wrong_type(object.name()))??;
            if let Body::Exclusive(cell) = &self.body {
                *lock(&cell.capture) = Some(LatestCapture::new(capture));
            }
            Ok(())
        })
    }

    #[cfg(feature = "capture")]
    pub fn query_capture(&self, name: &str, query: &mut UpframeCaptureQuery) -> Result<()> {
        let Body::Exclusive(cell) = &self.body else { return Err(is_not(name, "an effect or a swapchain")) };
        let mut latest = lock(&cell.capture);
        latest.as_mut().ok_or_else(|| Failure::misuse("no capture has been started on the object"))?.fill(query);
        Ok(())
    }

    /// Retires the effect and unregisters `handle`, which is this entry's.
    pub fn retire(&self, handle: *mut UpframeObject) -> Result<()> {
        let Body::Exclusive(exclusive) = &self.body else { return Err(is_not("effect", VULKAN_EFFECT)) };
        let effect = exclusive.claim()?.take_if(|object| object.can_retire());
        effect.ok_or_else(|| is_not("effect", VULKAN_EFFECT))?.retire();
        lock(&ENTRIES).remove(&handle.addr());
        Ok(())
    }

    /// Destroys the object and unregisters `handle`, which is this entry's.
    pub fn destroy(&self, handle: *mut UpframeObject) -> Result<()> {
        let destroyed = match &self.body {
            Body::Context(_) => None,
            #[cfg(feature = "custom-backend")]
            Body::Backend(_) => None,
            #[cfg(feature = "swapchain")]
            Body::Queue(queue) => queue.check_free().map(|()| None)?,
            Body::Exclusive(exclusive) => {
                let mut object = exclusive.claim()?;
                object.as_deref().map_or(Ok(()), ExclusiveObject::check_thread)?;
                object.take()
            }
        };
        let entry = lock(&ENTRIES).remove(&handle.addr());
        // No lock is held here, because a swapchain joins its thread, whose UI callback may be calling the library.
        drop((destroyed, entry));
        Ok(())
    }
}
