//! A queue that two threads use.

use ash::vk;
use std::ops::Deref;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// Another thread's panic leaves a handle or some figures usable.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A queue with the lock that the engine and a [`Swapchain`](super::Swapchain) share. Clones have the same lock.
#[derive(Clone, Debug)]
pub struct SharedQueue(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    raw: vk::Queue,
    family: u32,
    turn: Mutex<()>,
    holder: Mutex<Option<ThreadId>>,
}

/// The sole use of a queue, until it is dropped.
#[derive(Debug)]
pub struct QueueGuard<'a> {
    queue: &'a Inner,
    _turn: MutexGuard<'a, ()>,
}

impl SharedQueue {
    /// Make one for each queue, and from then on reach the queue only through it.
    pub fn new(queue: vk::Queue, family: u32) -> Self {
        Self(Arc::new(Inner { raw: queue, family, turn: Mutex::default(), holder: Mutex::default() }))
    }

    /// The queue's family.
    pub fn family(&self) -> u32 {
        self.0.family
    }

    /// Waits for the queue. Hold it only to submit: no frame is shown meanwhile.
    pub fn lock(&self) -> QueueGuard<'_> {
        let turn = lock(&self.0.turn);
        *lock(&self.0.holder) = Some(thread::current().id());
        QueueGuard { queue: &self.0, _turn: turn }
    }

    pub(super) fn is_held_here(&self) -> bool {
        *lock(&self.0.holder) == Some(thread::current().id())
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.0.raw == other.0.raw
    }

    pub(super) fn has_lock_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Deref for QueueGuard<'_> {
    type Target = vk::Queue;

    fn deref(&self) -> &vk::Queue {
        &self.queue.raw
    }
}

impl Drop for QueueGuard<'_> {
    fn drop(&mut self) {
        *lock(&self.queue.holder) = None;
    }
}
