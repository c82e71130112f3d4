//! The temporal upscaler.

use crate::choices::{choices, chosen};
use crate::error::Result;
use crate::image::Dialect;
use crate::structure::structure;
use crate::vulkan::*;
use crate::*;
use std::mem::MaybeUninit;
use upframe_core::Preset;
use upframe_core::upscale::{DebugView, ExposureSource, UpscaleFrame, UpscalerDesc};

/// A trade of picture quality against cost.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframePreset {
    /// The best picture.
    Quality = 0,
    /// Between the two.
    Balanced = 1,
    /// The lowest cost.
    Performance = 2,
}
choices!(UpframePreset means Preset:
    Quality = Preset::Quality, Balanced = Preset::Balanced, Performance = Preset::Performance);

/// Where the exposure comes from: what the game multiplies the colour by before tone mapping.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeExposureSource {
    /// The frame's `exposure`.
    Value = 0,
    /// The first channel of the frame's 1x1 `exposure_image`.
    Image = 1,
    /// Measured from the colour image.
    Automatic = 2,
}
choices!(UpframeExposureSource means ExposureSource:
    Value = ExposureSource::Value, Image = ExposureSource::Image, Automatic = ExposureSource::Automatic);

/// What to show in place of the upscaled picture. History goes on accumulating underneath.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeDebugView {
    /// The picture itself.
    None = 0,
    /// Grey where still; more red where the previous position is to the right, more green where it is below.
    Motion = 1,
    /// White where history was just lost or lies off screen.
    Disocclusion = 2,
    /// The reactive mask in red and the composition mask in green.
    Reactivity = 3,
    /// The accumulated weight, from black for none to white.
    HistoryWeight = 4,
    /// The four views above, a quarter of the screen each.
    All = 5,
}
choices!(UpframeDebugView means Option<DebugView>: None = None, Motion = Some(DebugView::Motion),
    Disocclusion = Some(DebugView::Disocclusion), Reactivity = Some(DebugView::Reactivity),
    HistoryWeight = Some(DebugView::HistoryWeight), All = Some(DebugView::All));

/// Makes the temporal upscaler of one camera, which records `UpframeUpscaleFrame`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeUpscalerDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The largest render size that any frame will have.
    pub max_render_size: VkExtent2D,
    /// The size of the output: 1 to 3 times the render size on each axis.
    pub display_size: VkExtent2D,
    /// The format of every output image.
    pub output_format: VkFormat,
    /// Independent of the ratio.
    pub preset: MaybeUninit<UpframePreset>,
    /// Of `color` and of the output.
    pub color_encoding: MaybeUninit<UpframeColorEncoding>,
    /// Whether depth is 1 at the near plane.
    pub reversed_depth: VkBool32,
    /// Of `motion`, times `motion_scale`.
    pub motion_units: MaybeUninit<UpframeMotionUnits>,
    /// Whether motion was computed from jittered positions.
    pub jittered_motion: VkBool32,
    /// Where the exposure comes from.
    pub exposure: MaybeUninit<UpframeExposureSource>,
    /// Whether frames give `reactive`.
    pub reactive: VkBool32,
    /// Whether frames give `opaque`, to derive a reactive mask from. With `reactive` too, the larger counts.
    pub opaque: VkBool32,
    /// Whether frames give `composition`.
    pub composition: VkBool32,
    /// Whether the colour's alpha, 0 to 1, is upscaled too. Otherwise the output's alpha is 1.
    pub alpha: VkBool32,
}
structure!(UpframeUpscalerDesc = UpscalerDesc);

impl UpframeUpscalerDesc {
    pub(crate) fn get<D: Dialect>(&self) -> Result<UpscalerDesc<D::Format>> {
        let format = D::format("output_format", self.output_format)?;
        let mut desc = UpscalerDesc::new(size(self.max_render_size), size(self.display_size), format);
        desc.preset = chosen("preset", self.preset)?;
        desc.color_encoding = chosen("color_encoding", self.color_encoding)?;
        desc.reversed_depth = self.reversed_depth != 0;
        desc.motion_units = chosen("motion_units", self.motion_units)?;
        desc.jittered_motion = self.jittered_motion != 0;
        desc.exposure = chosen("exposure", self.exposure)?;
        desc.reactive = self.reactive != 0;
        desc.opaque = self.opaque != 0;
        desc.composition = self.composition != 0;
        desc.alpha = self.alpha != 0;
        Ok(desc)
    }
}

/// One frame of an upscaler. An optional image is given if, and only if, the descriptor declares it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeUpscaleFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Jittered colour. The size of its rectangle is the frame's render size, which may change at any frame.
    pub color: UpframeImage,
    /// Device depth, at render size.
    pub depth: UpframeImage,
    /// Motion in the first two channels, at render or display size.
    pub motion: UpframeImage,
    /// Where the picture goes, at display size.
    pub output: UpframeImage,
    /// Optional, 0 to 1 at render size: how far to prefer this frame to history, as for particles.
    pub reactive: UpframeImage,
    /// Optional: the colour before transparent things were drawn, at render size.
    pub opaque: UpframeImage,
    /// Optional, 0 to 1 at render size: where shading does not follow the motion, as in reflections.
    pub composition: UpframeImage,
    /// Optional: the exposure as a 1x1 image or rectangle.
    pub exposure_image: UpframeImage,
    /// In render pixels, -1 to 1, as `UpframeJitterQuery` gives it.
    pub jitter: UpframeVec2,
    /// Multiplies stored motion into the descriptor's units; negative to flip an axis. Default: 1, 1.
    pub motion_scale: UpframeVec2,
    /// What the game will multiply `color` by before tone mapping. Default: 1.
    pub exposure: f32,
    /// What `color` has already been multiplied by. The output keeps this factor. Default: 1.
    pub pre_exposure: f32,
    /// The distance of the near plane. Default: 0.1.
    pub near_plane: f32,
    /// The distance of the far plane, beyond the near one even with reversed depth. Default: infinity.
    pub far_plane: f32,
    /// Milliseconds since the previous frame. Default: 16.67.
    pub delta_ms: f32,
    /// Forgets history, for a camera cut. The first frame always does.
    pub reset: VkBool32,
    /// Contrast-adaptive sharpening, 0 to 1. At 0 its pass does not run.
    pub sharpness: f32,
    /// Shown in place of the picture.
    pub debug_view: MaybeUninit<UpframeDebugView>,
}
structure!(UpframeUpscaleFrame = UpscaleFrame, motion_scale: UpframeVec2::ONE, exposure: 1.0, pre_exposure: 1.0,
    near_plane: 0.1, far_plane: f32::INFINITY, delta_ms: 1000.0 / 60.0);

impl UpframeUpscaleFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<UpscaleFrame<D::Image>> {
        let mut frame = UpscaleFrame::new(
            D::image("color", &self.color)?,
            D::image("depth", &self.depth)?,
            D::image("motion", &self.motion)?,
            D::image("output", &self.output)?,
            self.jitter.array(),
        );
        frame.reactive = D::optional("reactive", &self.reactive)?;
        frame.opaque = D::optional("opaque", &self.opaque)?;
        frame.composition = D::optional("composition", &self.composition)?;
        frame.exposure_image = D::optional("exposure_image", &self.exposure_image)?;
        frame.motion_scale = self.motion_scale.array();
        (frame.exposure, frame.pre_exposure) = (self.exposure, self.pre_exposure);
        (frame.near, frame.far, frame.delta_ms) = (self.near_plane, self.far_plane, self.delta_ms);
        (frame.reset, frame.sharpness) = (self.reset != 0, self.sharpness);
        frame.debug_view = chosen("debug_view", self.debug_view)?;
        Ok(frame)
    }
}
