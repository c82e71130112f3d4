//! Frame generation.

use crate::error::Result;
use crate::vulkan::*;
use crate::*;
use std::mem::{MaybeUninit, offset_of};
use upframe_core::interpolate::{FrameGeneratorDesc, GenerateFrame, GenerationPreset, PrepareFrame};

/// How much work interpolation does for its quality.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframeGenerationPreset {
    /// Follows the game's motion vectors and optical flow, so shadows, reflections and particles move too.
    Quality = 0,
    /// Follows the game's motion vectors alone, at less cost. What they miss is cross-faded.
    Performance = 1,
}
c_enum!(UpframeGenerationPreset => GenerationPreset:
    Quality = GenerationPreset::Quality, Performance = GenerationPreset::Performance);

/// Describes the frame generator of one camera, which records `UpframePrepareFrame` and `UpframeGenerateFrame`.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeFrameGeneratorDesc {
    pub header: UpframeHeader,
    /// The largest size that depth will have. It may be above the display size.
    pub max_render_size: VkExtent2D,
    /// The size of the finished frames and of the output.
    pub display_size: VkExtent2D,
    /// The format of the finished frames.
    pub color_format: VkFormat,
    /// The format of every output image, or `VK_FORMAT_UNDEFINED` to use `color_format`.
    pub output_format: VkFormat,
    /// The encoding of the finished frames and of the output.
    pub encoding: MaybeUninit<UpframeDisplayEncoding>,
    /// Whether depth is 1 at the near plane.
    pub reversed_depth: VkBool32,
    /// The units of `motion` after it is multiplied by `motion_scale`. Render pixels are those of `depth`.
    pub motion_units: MaybeUninit<UpframeMotionUnits>,
    /// Whether motion was computed from jittered positions.
    pub jittered_motion: VkBool32,
    /// The most frames that are shown for each rendered one, that one included: 2 to 8. Default: 2.
    pub factor: u32,
    /// How many later frames may be prepared before a frame's generation has run: 0 to 16.
    pub frames_ahead: u32,
    /// Optional: the context of another queue of the device, on which `UpframeGenerateFrame` then runs. Your semaphores
    /// must order each frame's generation after its preparation, and its preparation after the generation of every
    /// earlier frame except the latest `frames_ahead`.
    pub generation_context: *mut UpframeObject,
    /// The quality and cost of interpolation. Extrapolation is nearly the same in both.
    pub preset: MaybeUninit<UpframeGenerationPreset>,
    /// Whether frames are generated from colour alone. `UpframePrepareFrame` is then refused, `max_render_size` and the
    /// conventions of depth and motion are ignored, and the preset must be `UPFRAME_GENERATION_PRESET_QUALITY`.
    pub color_only: VkBool32,
    /// Whether a frame's `time` may be above 1, which predicts a frame after the current one.
    pub extrapolation: VkBool32,
}
structure!(UpframeFrameGeneratorDesc = FrameGeneratorDesc, factor: 2;
    first size offset_of!(UpframeFrameGeneratorDesc, preset));

impl UpframeFrameGeneratorDesc {
    pub(crate) fn to_rust(self) -> Result<FrameGeneratorDesc<VkFormat>> {
        let mut desc = FrameGeneratorDesc::new(size(self.max_render_size), size(self.display_size), self.color_format);
        if self.output_format != VkFormat::UNDEFINED {
            desc.output_format = self.output_format;
        }
        convert_fields!(self => desc: encoding, reversed_depth, motion_units, jittered_motion, factor, frames_ahead);
        convert_fields!(self => desc: preset, color_only, extrapolation);
        Ok(desc)
    }
}

/// A rendered frame's depth and motion, for a frame generator or a swapchain. Both images can then be reused.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframePrepareFrame {
    pub header: UpframeHeader,
    /// A counter that rises by one for each rendered frame, prepared or not. A swapchain needs the acquired one.
    pub index: u64,
    /// Device depth. The size of its rectangle is the frame's render size, which may change at any frame.
    pub depth: UpframeImage,
    /// Motion vectors at any size: the previous position minus this one, in the first two channels.
    pub motion: UpframeImage,
    /// The jitter of depth and motion, in render pixels, -1 to 1.
    pub jitter: UpframeVec2,
    /// Scales stored motion into the descriptor's units. A negative value flips its axis. Default: 1, 1.
    pub motion_scale: UpframeVec2,
    /// The distance of the near plane. Default: 0.1.
    pub near_plane: f32,
    /// The distance of the far plane. It is the larger distance, even with reversed depth. Default: infinity.
    pub far_plane: f32,
    /// Milliseconds of game time since the previous frame. Default: 16.67.
    pub delta_ms: f32,
    /// Set this at a camera cut. Every frame that is generated for this one is then a copy of it.
    pub reset: VkBool32,
}
structure!(UpframePrepareFrame = PrepareFrame, motion_scale: UpframeVec2::ONE, near_plane: 0.1,
    far_plane: f32::INFINITY, delta_ms: 1000.0 / 60.0);

impl UpframePrepareFrame {
    pub(crate) fn to_rust(self) -> Result<PrepareFrame<UpframeImage>> {
        let mut frame = PrepareFrame::new(self.index, self.depth, self.motion);
        convert_fields!(self => frame: jitter, motion_scale, near = near_plane, far = far_plane, delta_ms, reset);
        Ok(frame)
    }
}

/// One frame to generate. Further frames with the same `index` and another `time` reuse the optical flow of the first.
/// So if the first is never submitted, give the next the same `time` or another `index`. A frame that changes between
/// interpolation and extrapolation counts as a first one.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeGenerateFrame {
    pub header: UpframeHeader,
    /// The `index` with which `current` was prepared. With `color_only`, any number that differs from frame to frame.
    pub index: u64,
    /// The finished frame before `current`, without UI.
    pub previous: UpframeImage,
    /// The latest finished frame, without UI.
    pub current: UpframeImage,
    /// Where the picture goes.
    pub output: UpframeImage,
    /// The time of the generated frame, from 0 at `previous` to 1 at `current`. With `extrapolation` it may go on to
    /// 3, in the same unit: 1.5 is half a frame time after `current`. Default: 0.5.
    pub time: f32,
    /// A debug view to show in place of the picture.
    pub debug_view: MaybeUninit<UpframeGenerationView>,
}
structure!(UpframeGenerateFrame = GenerateFrame, time: 0.5);

impl UpframeGenerateFrame {
    pub(crate) fn to_rust(self) -> Result<GenerateFrame<UpframeImage>> {
        let mut frame = GenerateFrame::new(self.index, self.previous, self.current, self.output);
        convert_fields!(self => frame: time, debug_view);
        Ok(frame)
    }
}
