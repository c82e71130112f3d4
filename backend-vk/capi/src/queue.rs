//! A queue whose lock the engine shares with a swapchain.

use crate::UpframeHeader;
use crate::error::{Failure, Result};
use crate::object::{Body, lock};
use crate::structure::structure;
use crate::vulkan::*;
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use upframe_vk::{QueueGuard, SharedQueue};

/// Makes the lock of a queue that a swapchain uses. Make one for each such queue, and from then on use the queue only
/// between `upframe_lock_queue` and `upframe_unlock_queue`, on every thread.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeQueueDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// A queue of the context's device.
    pub queue: VkQueue,
    /// Its family.
    pub family: u32,
}
structure!(UpframeQueueDesc = QueueDesc);

/// A guard that outlasts the call that took it.
struct Held {
    _guard: QueueGuard<'static>,
    thread: ThreadId,
}

// SAFETY: only `thread` drops it: a queue is not destroyed while it is held.
unsafe impl Send for Held {}

pub(crate) struct Queue {
    /// Before `shared`, which it borrows.
    held: Mutex<Option<Held>>,
    pub shared: SharedQueue,
}

pub(crate) fn create(desc: &UpframeQueueDesc) -> Result<Body> {
    let shared = SharedQueue::new(required("queue", desc.queue)?, desc.family);
    Ok(Body::Queue(Arc::new(Queue { held: Mutex::default(), shared })))
}

impl Queue {
    pub fn is_held_here(&self) -> bool {
        lock(&self.held).as_ref().is_some_and(|held| held.thread == thread::current().id())
    }

    pub fn check_free(&self) -> Result<()> {
        if lock(&self.held).is_some() { Err(Failure::misuse("the queue is locked; unlock it first")) } else { Ok(()) }
    }

    pub fn lock(&self) -> Result<()> {
        if self.is_held_here() {
            return Err(Failure::misuse("this thread has already locked the queue"));
        }
        // SAFETY: the guard borrows only what `shared` keeps on the heap, and is dropped before it.
        let guard = unsafe { std::mem::transmute::<QueueGuard<'_>, QueueGuard<'static>>(self.shared.lock()) };
        *lock(&self.held) = Some(Held { _guard: guard, thread: thread::current().id() });
        Ok(())
    }

    pub fn unlock(&self) -> Result<()> {
        let held = lock(&self.held).take_if(|held| held.thread == thread::current().id());
        held.map(drop).ok_or_else(|| Failure::misuse("this thread has not locked the queue"))
    }
}
