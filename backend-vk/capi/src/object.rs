//! Handles, and the objects behind them.
//!
//! A handle is a number that is never used twice, so a stale one is an error and not a dangling pointer.

use crate::UpframeResult;
use crate::context::Adopted;
use crate::custom::Backend;
use crate::error::{Failure, Result};
use crate::log::Log;
use crate::queue::Queue;
use crate::structure::{Given, Writable};
use crate::vulkan::VkCommandBuffer;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

/// A context, a backend, an effect, a queue or a swapchain.
///
/// Contexts, backends and queues may be used by many threads at once, and the others by one at a time.
pub struct UpframeObject(());

/// An effect or a swapchain. Its unsafe methods need what the header asks of the function of their name.
pub(crate) trait Object: Send {
    /// With its article.
    fn name(&self) -> &'static str;

    fn query(&mut self, query: &Given<'_, Writable>) -> Result<()>;

    unsafe fn record(&mut self, commands: VkCommandBuffer, frame: &Given<'_>) -> Result<()>;

    unsafe fn control(&mut self, request: &Given<'_, Writable>) -> Result<()> {
        Err(request.not_for(&format!("upframe_control on {}", self.name())))
    }

    fn is_swapchain(&self) -> bool {
        false
    }

    /// Refuses a call that would wait for its own thread.
    fn check_thread(&self) -> Result<()> {
        Ok(())
    }
}

pub(crate) enum Body {
    Context(Box<Adopted>),
    Queue(Arc<Queue>),
    Backend(Backend),
    Exclusive(Exclusive),
}

impl Body {
    pub fn exclusive(object: impl Object + 'static) -> Self {
        Self::Exclusive(Exclusive { is_swapchain: object.is_swapchain(), object: Mutex::new(Some(Box::new(object))) })
    }
}

thread_local! {
    /// Whether this is a pacing thread, from which only a UI callback can call.
    pub(crate) static PACING: Cell<bool> = const { Cell::new(false) };
}

pub(crate) struct Exclusive {
    is_swapchain: bool,
    /// Empty once it is destroyed.
    object: Mutex<Option<Box<dyn Object>>>,
}

impl Exclusive {
    /// It never waits, since a callback may have led here.
    fn claim(&self) -> Result<MutexGuard<'_, Option<Box<dyn Object>>>> {
        if self.is_swapchain && PACING.get() {
            return Err(Failure::misuse("`draw_ui` cannot call a swapchain"));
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

/// For data that a panic cannot leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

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

fn is_not(name: &str, wanted: &str) -> Failure {
    Failure::new(UpframeResult::WrongType, format!("`{name}` is not {wanted}"))
}

impl Entry {
    pub fn context(&self, name: &str) -> Result<&Adopted> {
        if let Body::Context(context) = &self.body { Ok(context) } else { Err(is_not(name, "a Vulkan context")) }
    }

    pub fn queue(&self, name: &str) -> Result<&Arc<Queue>> {
        if let Body::Queue(queue) = &self.body { Ok(queue) } else { Err(is_not(name, "a queue")) }
    }

    /// Lends an effect or a swapchain.
    pub fn exclusively(&self, act: impl FnOnce(&mut dyn Object) -> Result<()>) -> Result<()> {
        let Body::Exclusive(exclusive) = &self.body else { return Err(is_not("object", "an effect or a swapchain")) };
        let mut object = exclusive.claim()?;
        if exclusive.object.is_poisoned() {
            return Err(Failure::new(UpframeResult::Internal, "the object has had an internal error; destroy it"));
        }
        act(object.as_deref_mut().ok_or_else(|| unknown("object"))?)
    }

    /// Ends the object of `handle`, which is this one.
    pub fn destroy(&self, handle: *mut UpframeObject) -> Result<()> {
        let ended = match &self.body {
            Body::Context(_) | Body::Backend(_) => None,
            Body::Queue(queue) => queue.check_free().map(|()| None)?,
            Body::Exclusive(exclusive) => {
                let mut object = exclusive.claim()?;
                object.as_deref().map_or(Ok(()), Object::check_thread)?;
                object.take()
            }
        };
        let entry = lock(&ENTRIES).remove(&handle.addr());
        // Outside every lock, since a swapchain waits for a thread that may be calling in.
        drop((ended, entry));
        Ok(())
    }
}
