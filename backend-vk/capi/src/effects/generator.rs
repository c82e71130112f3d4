//! The frame generator.

use crate::choices::chosen;
use crate::error::Result;
use crate::image::Dialect;
use crate::structure::structure;
use crate::vulkan::*;
use crate::*;
use std::mem::MaybeUninit;
use upframe_core::interpolate::{FrameGeneratorDesc, GenerateFrame, PrepareFrame};

/// Makes the frame generator of one camera, which records `UpframePrepareFrame` and `UpframeGenerateFrame`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeFrameGeneratorDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The largest size that depth will have. It may be above the display size.
    pub max_render_size: VkExtent2D,
    /// The size of the finished frames and of the output.
    pub display_size: VkExtent2D,
    /// The format of the finished frames.
    pub color_format: VkFormat,
    /// The format of every output image; `VK_FORMAT_UNDEFINED` for `color_format`.
    pub output_format: VkFormat,
    /// Of the finished frames and of the output.
    pub encoding: MaybeUninit<UpframeDisplayEncoding>,
    /// Whether depth is 1 at the near plane.
    pub reversed_depth: VkBool32,
    /// Render pixels are those of the frame's depth.
    pub motion_units: MaybeUninit<UpframeMotionUnits>,
    /// Whether motion was computed from jittered positions.
    pub jittered_motion: VkBool32,
    /// The most frames that are shown for each rendered one, that one included: 2 to 8. Default: 2.
    pub factor: u32,
    /// How many later frames may be prepared before a frame's generation has run: 0 to 16.
    pub frames_ahead: u32,
    /// Optional: the context of another queue of the device, for `UpframeGenerateFrame`. Semaphores must then put each
    /// frame's generation after its preparation, and that after the generation of all but the latest `frames_ahead`.
    pub generation_context: *mut UpframeObject,
}
structure!(UpframeFrameGeneratorDesc = FrameGeneratorDesc, factor: 2);

impl UpframeFrameGeneratorDesc {
    pub(crate) fn get<D: Dialect>(&self) -> Result<FrameGeneratorDesc<D::Format>> {
        let format = D::format("color_format", self.color_format)?;
        let mut desc = FrameGeneratorDesc::new(size(self.max_render_size), size(self.display_size), format);
        desc.output_format = D::optional_format("output_format", self.output_format)?.unwrap_or(format);
        desc.encoding = chosen("encoding", self.encoding)?;
        desc.reversed_depth = self.reversed_depth != 0;
        desc.motion_units = chosen("motion_units", self.motion_units)?;
        desc.jittered_motion = self.jittered_motion != 0;
        (desc.factor, desc.frames_ahead) = (self.factor, self.frames_ahead);
        Ok(desc)
    }
}

/// A rendered frame's depth and motion, for a frame generator or a swapchain. Both images can then be reused.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframePrepareFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// One more than that of the frame rendered before, prepared or not. For a swapchain, that of `UpframeAcquire`.
    pub index: u64,
    /// Device depth. The size of its rectangle is the frame's render size, which may change at any frame.
    pub depth: UpframeImage,
    /// The previous position minus this one in the first two channels, at any size.
    pub motion: UpframeImage,
    /// The jitter of depth and motion, in render pixels, -1 to 1.
    pub jitter: UpframeVec2,
    /// Multiplies stored motion into the descriptor's units; negative to flip an axis. Default: 1, 1.
    pub motion_scale: UpframeVec2,
    /// The distance of the near plane. Default: 0.1.
    pub near_plane: f32,
    /// The distance of the far plane, beyond the near one even with reversed depth. Default: infinity.
    pub far_plane: f32,
    /// Milliseconds of game time since the previous frame. Default: 16.67.
    pub delta_ms: f32,
    /// A camera cut: whatever is generated for this frame is a copy of it.
    pub reset: VkBool32,
}
structure!(UpframePrepareFrame = PrepareFrame, motion_scale: UpframeVec2::ONE, near_plane: 0.1,
    far_plane: f32::INFINITY, delta_ms: 1000.0 / 60.0);

impl UpframePrepareFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<PrepareFrame<D::Image>> {
        let (depth, motion) = (D::image("depth", &self.depth)?, D::image("motion", &self.motion)?);
        let mut frame = PrepareFrame::new(self.index, depth, motion);
        (frame.jitter, frame.motion_scale) = (self.jitter.array(), self.motion_scale.array());
        (frame.near, frame.far, frame.delta_ms) = (self.near_plane, self.far_plane, self.delta_ms);
        frame.reset = self.reset != 0;
        Ok(frame)
    }
}

/// One frame to generate. Further ones of the same `index`, at other times, reuse the optical flow of the first.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeGenerateFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The number under which `current` was prepared.
    pub index: u64,
    /// The finished frame before `current`, without UI.
    pub previous: UpframeImage,
    /// The latest finished frame, without UI.
    pub current: UpframeImage,
    /// Where the picture goes.
    pub output: UpframeImage,
    /// From 0 at `previous` to 1 at `current`. Default: 0.5.
    pub time: f32,
    /// Shown in place of the picture.
    pub debug_view: MaybeUninit<UpframeGenerationView>,
}
structure!(UpframeGenerateFrame = GenerateFrame, time: 0.5);

impl UpframeGenerateFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<GenerateFrame<D::Image>> {
        let (previous, current) = (D::image("previous", &self.previous)?, D::image("current", &self.current)?);
        let mut frame = GenerateFrame::new(self.index, previous, current, D::image("output", &self.output)?);
        (frame.time, frame.debug_view) = (self.time, chosen("debug_view", self.debug_view)?);
        Ok(frame)
    }
}
