//! A queue that two threads use.

use crate::device::Device;
use crate::error::{Error, Result, catch_callback, failed};
use ash::vk;
use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::panic::AssertUnwindSafe;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// Locks in spite of another thread's panic, which cannot leave the swapchain's shared values inconsistent.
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
    /// The thread that has the lock, and how many locks of any queue had been taken before. A plain mutex could
    /// neither tell who has it nor be released without its guard.
    holder: Mutex<Option<(ThreadId, u64)>>,
    released: Condvar,
    submit: Option<Submit>,
}

type SubmitFunction = dyn Fn(&[vk::SubmitInfo<'_>], vk::Fence) -> vk::Result + Send + Sync;

/// What the engine has put in the place of `vkQueueSubmit`. A panic in it becomes an error.
struct Submit(AssertUnwindSafe<Box<SubmitFunction>>);

impl fmt::Debug for Submit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Submit")
    }
}

/// The sole use of a queue, until it is dropped. Only the calls that say so release the lock for a while.
#[derive(Debug)]
pub struct QueueGuard<'a> {
    queue: &'a Inner,
    _stays_on_its_thread: PhantomData<MutexGuard<'a, ()>>,
}

impl SharedQueue {
    /// Make one for each queue, and from then on reach the queue only through it.
    pub fn new(queue: vk::Queue, family: u32) -> Self {
        Self(Arc::new(Inner { raw: queue, family, holder: Mutex::default(), released: Condvar::new(), submit: None }))
    }

    /// A queue on which a swapchain calls `submit` in place of `vkQueueSubmit`, for an engine that has a lock of its
    /// own and takes it there. The engine then needs [`Self::lock`] only if frames are presented on this queue.
    pub fn with_submit(
        queue: vk::Queue,
        family: u32,
        submit: impl Fn(&[vk::SubmitInfo<'_>], vk::Fence) -> vk::Result + Send + Sync + 'static,
    ) -> Self {
        let submit = Some(Submit(AssertUnwindSafe(Box::new(submit))));
        Self(Arc::new(Inner { raw: queue, family, holder: Mutex::default(), released: Condvar::new(), submit }))
    }

    /// The queue's family.
    pub fn family(&self) -> u32 {
        self.0.family
    }

    /// Waits for the queue. Hold it only to submit: no frame is shown meanwhile.
    ///
    /// On Android, the queue that presents may be busy until the GPU has finished the previous frame.
    pub fn lock(&self) -> QueueGuard<'_> {
        static TAKEN: AtomicU64 = AtomicU64::new(0);
        let free = self.0.released.wait_while(lock(&self.0.holder), |holder| holder.is_some());
        let mut holder = free.unwrap_or_else(PoisonError::into_inner);
        *holder = Some((thread::current().id(), TAKEN.fetch_add(1, Ordering::Relaxed)));
        QueueGuard { queue: &self.0, _stays_on_its_thread: PhantomData }
    }

    /// Calls `act` with the queue, under the lock that this thread holds already or else takes for the call.
    pub(super) fn with<T>(&self, act: impl FnOnce(vk::Queue) -> T) -> T {
        let _guard = (!self.is_held_here()).then(|| self.lock());
        act(self.0.raw)
    }

    /// Submits one batch under the lock.
    ///
    /// # Safety
    /// The queue belongs to `device`, and the arguments are valid for `vkQueueSubmit`.
    pub(super) unsafe fn submit(&self, device: &Device, batch: vk::SubmitInfo<'_>, fence: vk::Fence) -> Result<()> {
        let queue = self.lock();
        let mut result = vk::Result::SUCCESS;
        match &self.0.submit {
            Some(Submit(submit)) => catch_callback(|| result = submit.0(&[batch], fence))?,
            // SAFETY: The caller vouches for the arguments, and the queue is locked.
            None => result = unsafe { (device.raw.fp_v1_0().queue_submit)(*queue, 1, &batch, fence) },
        }
        result.result().map_err(failed("vkQueueSubmit"))
    }

    /// Waits for all that has been submitted.
    ///
    /// # Safety
    /// The queue belongs to `device`.
    pub(super) unsafe fn wait_idle(&self, device: &Arc<Device>) -> Result<()> {
        // SAFETY: The caller vouches for the queue, which is locked for each call. The fence outlives its wait.
        unsafe {
            if self.0.submit.is_none() {
                return device.raw.queue_wait_idle(*self.lock()).map_err(failed("vkQueueWaitIdle"));
            }
            // The engine's lock can be had only through its function.
            let fence = device.own(device.raw.create_fence(&Default::default(), None), "vkCreateFence", "idle")?;
            self.submit(device, vk::SubmitInfo::default(), fence.raw)?;
            device.raw.wait_for_fences(&[fence.raw], true, u64::MAX).map_err(failed("vkWaitForFences"))
        }
    }

    /// Refuses a call that would wait for a lock which its own thread holds.
    pub(super) fn check_unlocked(&self) -> Result<()> {
        if self.is_held_here() {
            return Err(Error::Misuse("this thread holds a queue's lock; drop the guard before calling the swapchain"));
        }
        Ok(())
    }

    pub(super) fn is_held_here(&self) -> bool {
        lock(&self.0.holder).is_some_and(|(holder, _)| holder == thread::current().id())
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.0.raw == other.0.raw
    }

    pub(super) fn has_lock_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Inner {
    /// Releases the lock if this thread holds it, and then returns its place in the order of all locking.
    fn release(&self) -> Option<u64> {
        let (_, order) = lock(&self.holder).take_if(|(holder, _)| *holder == thread::current().id())?;
        self.released.notify_one();
        Some(order)
    }
}

/// Runs `act` with the locks that this thread holds on `queues` released, for a call that has no way to refuse.
pub(super) fn without_locks<T>(queues: &[&SharedQueue], act: impl FnOnce() -> T) -> T {
    let held: BTreeMap<_, _> = queues.iter().filter_map(|queue| Some((queue.0.release()?, queue))).collect();
    let result = act();
    // Any order but the engine's own could deadlock with its other threads. Its guards unlock the queues again.
    held.into_values().for_each(|queue| std::mem::forget(queue.lock()));
    result
}

impl Deref for QueueGuard<'_> {
    type Target = vk::Queue;

    fn deref(&self) -> &vk::Queue {
        &self.queue.raw
    }
}

impl Drop for QueueGuard<'_> {
    fn drop(&mut self) {
        self.queue.release();
    }
}

#[test]
fn released_locks_are_taken_again_in_the_engines_order() {
    let [first, second] = &[(); 2].map(|()| SharedQueue::new(vk::Queue::null(), 0));
    let _guards = [first.lock(), second.lock()];
    without_locks(&[second, first, first], || assert!(!first.is_held_here() && !second.is_held_here()));
    assert!(first.0.release().unwrap() < second.0.release().unwrap());
}
