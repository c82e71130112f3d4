//! The submissions that predict a frame's pictures.
//!
//! The game's thread records them all. But nothing that concerns prediction may be in front of the rendered picture on
//! the queue that composes, so the pacing thread submits the last of them once it has presented that picture. It is
//! the generation itself if that runs on the same queue, and otherwise a wait for it.

use super::batch::{Batch, Deferred, semaphore, wait_for};
use super::platform::Platform;
use crate::device::{Device, Owned};
use crate::error::Result;
use crate::{Image, ImageState};
use ash::vk::{self, PipelineStageFlags as Stages};

/// What one frame's prediction holds until its pictures have been composed.
pub(super) struct Predictor {
    pub generation: Batch,
    /// If composition has another queue: its wait for generation, and the semaphore for that.
    takeover: Option<(Batch, Owned<vk::Semaphore>)>,
}

/// A frame's prediction, on its way to the pacing thread.
pub(super) struct Prediction {
    pub last: Deferred,
    generated: vk::Fence,
}

impl Predictor {
    pub fn new(platform: &Platform) -> Result<Self> {
        let Platform { generation, composition, .. } = platform;
        let takeover = || -> Result<_> {
            Ok((Batch::new(composition, "end of prediction")?, semaphore(platform.device(), "predicted")?))
        };
        let takeover = (!generation.queue.is(&composition.queue)).then(takeover).transpose()?;
        Ok(Self { generation: Batch::new(generation, "prediction")?, takeover })
    }

    /// Submits what need not wait for the rendered picture. `released` names the queue families from which and to which
    /// generation has released the `images`.
    ///
    /// # Safety
    /// [`Self::generation`] is recording, and leaves the images ready to be sampled. A signal has been submitted for
    /// `rendered`. The previous prediction has been submitted, and this one is, unless the swapchain stops.
    pub unsafe fn finish(
        &mut self,
        rendered: Option<vk::Semaphore>,
        images: &[Image],
        released: Option<[u32; 2]>,
    ) -> Result<Prediction> {
        let wait = rendered.map(|rendered| (rendered, Stages::ALL_COMMANDS));
        let generated = self.generation.fence.raw;
        // SAFETY: The caller vouches for the batch, the images and `rendered`. `begin` waits for the previous takeover,
        // which was the last to use the other semaphore.
        unsafe {
            let Some((takeover, predicted)) = &mut self.takeover else {
                return Ok(Prediction { last: self.generation.defer(wait)?, generated });
            };
            takeover.begin()?;
            self.generation.submit(wait.as_slice(), &[predicted.raw])?;
            for image in images {
                takeover.barrier(image.handle, [ImageState::SAMPLED_FRAGMENT; 2], released);
            }
            Ok(Prediction { last: takeover.defer(Some((predicted.raw, Stages::FRAGMENT_SHADER)))?, generated })
        }
    }
}

impl Prediction {
    /// Waits until the pictures have been generated and can be composed.
    ///
    /// # Safety
    /// [`Self::last`] has been submitted, and the predictor does not begin another frame meanwhile.
    pub unsafe fn wait(&self, device: &Device) -> Result<()> {
        for fence in [self.generated, self.last.fence] {
            // SAFETY: The caller vouches that nothing resets the fence.
            while !unsafe { wait_for(device, fence, u64::MAX) }? {}
        }
        Ok(())
    }
}
