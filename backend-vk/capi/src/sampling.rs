//! How the engine should render the frames that it will upscale.

use crate::error::{Failure, Result};
use crate::structure::structure;
use crate::vulkan::*;
use crate::{UpframeHeader, UpframeVec2};
use upframe_vk::InputError;

/// Asks for the render size of a ratio. It needs no object.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeRenderSizeQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The size of the output.
    pub display_size: VkExtent2D,
    /// It is held to 1 to 3.
    pub ratio: f32,
    /// Result.
    pub render_size: VkExtent2D,
}
structure!(UpframeRenderSizeQuery = RenderSizeQuery);

/// Asks how to render a frame for the temporal upscaler. It needs no object.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeJitterQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Counts the frames.
    pub frame_index: u64,
    /// The size of this frame.
    pub render_size: VkExtent2D,
    /// The size of the output.
    pub display_size: VkExtent2D,
    /// Result, in render pixels. Add `2 * jitter / render_size` to x and y in Vulkan's normalized device coordinates.
    pub jitter: UpframeVec2,
    /// Result: after how many frames the jitter repeats.
    pub phases: u32,
    /// Result: add it to the level of detail of material textures.
    pub mip_bias: f32,
}
structure!(UpframeJitterQuery = JitterQuery);

/// Refuses a size that is empty, as one that the caller forgot to set is, or too large.
pub(crate) fn checked_size(name: &'static str, extent: VkExtent2D) -> Result<[u32; 2]> {
    InputError::check_size(name, size(extent)).map(|()| size(extent)).map_err(|error| Failure::input(error.to_string()))
}

pub(crate) fn render_size(query: &mut UpframeRenderSizeQuery) -> Result<()> {
    let display = checked_size("display_size", query.display_size)?;
    query.render_size = extent(upframe_vk::render_size(display, query.ratio));
    Ok(())
}

pub(crate) fn jitter(query: &mut UpframeJitterQuery) -> Result<()> {
    let render = checked_size("render_size", query.render_size)?;
    let display = checked_size("display_size", query.display_size)?;
    query.jitter = UpframeVec2::of(upframe_vk::jitter(query.frame_index, render, display));
    query.phases = upframe_vk::jitter_phases(render, display);
    query.mip_bias = upframe_vk::mip_bias(render, display);
    Ok(())
}
