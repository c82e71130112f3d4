//! The temporal upscaler's entry points.

use crate::error::Result;
use crate::{Context, Error, Image, PassReport, Support};
use ash::vk;

/// What is fixed for the life of an [`Upscaler`].
pub type UpscalerDesc = upframe_core::upscale::UpscalerDesc<vk::Format>;
/// One frame's inputs to an [`Upscaler`].
pub type UpscaleFrame = upframe_core::upscale::UpscaleFrame<Image>;

/// The temporal upscaler of one camera.
pub struct Upscaler {
    support: Support,
}

impl Upscaler {
    /// The path and the memory that [`Self::new`] would take, without allocating.
    pub fn query(_context: &Context, _desc: &UpscalerDesc) -> Result<Support> {
        Err(Error::Internal("the backend is not written yet".into()))
    }

    /// Makes the pipelines and the history.
    pub fn new(context: &Context, desc: &UpscalerDesc) -> Result<Self> {
        Ok(Self { support: Self::query(context, desc)? })
    }

    /// The path and the memory in use.
    pub fn support(&self) -> Support {
        self.support
    }

    /// Records one frame.
    ///
    /// # Safety
    /// `commands` is recording outside a render pass, and the images are as described.
    pub unsafe fn record(&mut self, _commands: vk::CommandBuffer, _frame: &UpscaleFrame) -> Result<()> {
        Err(Error::Internal("the backend is not written yet".into()))
    }

    /// The passes of the latest frame: with timestamps the latest that has finished, otherwise the latest recorded.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        Ok(Vec::new())
    }
}
