//! Which of the game's queues the swapchain uses for what.

use crate::abi::swapchain::{Create, Queue};
use crate::error::{Result, refuse};
use crate::gpu::Gpu;
use ash::vk::{self, Handle};
use std::cell::Cell;
use upframe_vk::SharedQueue;

pub struct Queues {
    pub game: SharedQueue,
    /// A queue that the pacing thread may have to itself. Without one, frames are presented inside the game's call.
    pub present: Option<SharedQueue>,
    pub acquire: Option<SharedQueue>,
}

thread_local! {
    /// Whether this thread is a pacing thread that has the game's queue on loan, while the game waits in its present.
    pub static IS_BORROWER: Cell<bool> = const { Cell::new(false) };
}

fn share(gpu: &Gpu, queue: Queue) -> SharedQueue {
    let Some(submit) = queue.submit else { return SharedQueue::new(queue.raw, queue.family) };
    let submit_directly = gpu.device.fp_v1_0().queue_submit;
    // SAFETY: The game has given its function to stand for `vkQueueSubmit`, and the swapchain's batches are valid. A
    // game keeps its other threads off a queue while it presents on it.
    SharedQueue::with_submit(queue.raw, queue.family, move |batches, fence| unsafe {
        match IS_BORROWER.get() {
            // The game's function would wait for the lock that the game holds around its present.
            true => submit_directly(queue.raw, batches.len() as u32, batches.as_ptr(), fence),
            false => submit(batches.len() as u32, batches.as_ptr(), fence),
        }
    })
}

impl Queues {
    /// Any of the descriptor's queues may be the same, and all but the game's may be null.
    pub fn new(gpu: &Gpu, create: &Create) -> Result<Self> {
        let &Create { game_queue: game, present_queue: present, acquire_queue: acquire, .. } = create;
        if game.raw.is_null() {
            return refuse("`gameQueue` is null");
        }
        let is_apart = |queue: &Queue| !queue.raw.is_null() && queue.raw != game.raw;
        let transfers = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE | vk::QueueFlags::TRANSFER;
        let can_copy =
            gpu.families().get(present.family as usize).is_some_and(|it| it.queue_flags.intersects(transfers));
        let shared = (is_apart(&present) && can_copy).then(|| share(gpu, present));
        let acquire = match is_apart(&acquire) {
            true if acquire.raw != present.raw => Some(share(gpu, acquire)),
            // The game does not expect its own queue to be used by an acquire, perhaps on another thread.
            _ => shared.clone(),
        };
        Ok(Self { game: share(gpu, game), present: shared, acquire })
    }
}
