//! Which of the game's queues the swapchain uses for what.

use crate::abi::swapchain::{Create, Queue};
use crate::error::{Result, refuse};
use crate::gpu::Gpu;
use ash::vk::{self, Handle};
use upframe_vk::SharedQueue;

pub struct Queues {
    pub game: SharedQueue,
    /// A queue that the pacing thread may have to itself. Without one, frames are presented inside the game's call.
    pub present: Option<SharedQueue>,
    pub acquire: Option<SharedQueue>,
}

fn share(queue: Queue) -> SharedQueue {
    let Some(submit) = queue.submit else { return SharedQueue::new(queue.raw, queue.family) };
    // SAFETY: The game has given this function to stand for `vkQueueSubmit`, and the swapchain's batches are valid.
    SharedQueue::with_submit(queue.raw, queue.family, move |batches, fence| unsafe {
        submit(batches.len() as u32, batches.as_ptr(), fence)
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
        let shared = (is_apart(&present) && can_copy).then(|| share(present));
        let acquire = match is_apart(&acquire) {
            true if acquire.raw != present.raw => Some(share(acquire)),
            // The game does not expect its own queue to be used by an acquire, perhaps on another thread.
            _ => shared.clone(),
        };
        Ok(Self { game: share(game), present: shared, acquire })
    }
}
