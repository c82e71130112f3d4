//! A reactive mask as a call of its own.

use super::wrapper::{effect, main_passes};
use crate::Image;
use ash::vk;

/// What is fixed for the life of a [`ReactiveMaskGenerator`].
pub type ReactiveMaskDesc = upframe_core::upscale::ReactiveMaskDesc<vk::Format>;
/// One mask for a [`ReactiveMaskGenerator`] to make.
pub type ReactiveMaskFrame = upframe_core::upscale::ReactiveMaskFrame<Image>;

effect! {
    /// Writes a reactive mask into the engine's own image, by FSR's formula. It owns no device memory.
    ///
    /// An engine that does not need to see the mask gives the upscaler `opaque` instead.
    pub struct ReactiveMaskGenerator(ReactiveMaskPlanner, ReactiveMaskDesc);

    /// The passes of the latest frame: with timestamps the latest that has finished, otherwise the latest recorded.
    fn passes = main_passes;

    /// Records one mask. It changes the bound pipelines, descriptor sets, push constants, viewport and scissor.
    ///
    /// # Safety
    /// The contract of [`Upscaler::record`](crate::Upscaler::record) holds, except that no reset is needed after a
    /// frame that was never submitted.
    unsafe fn record(ReactiveMaskFrame);
}
