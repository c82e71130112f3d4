//! The spatial upscaler.

use crate::choices::chosen;
use crate::error::Result;
use crate::image::Dialect;
use crate::structure::structure;
use crate::vulkan::*;
use crate::*;
use std::mem::MaybeUninit;
use upframe_core::spatial::{SpatialFrame, SpatialUpscalerDesc};

/// Makes an upscaler of single pictures, which records `UpframeSpatialFrame`. It keeps no history.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeSpatialUpscalerDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The format of every output image.
    pub output_format: VkFormat,
    /// Display-encoded colour is the cheaper to upscale.
    pub color_encoding: MaybeUninit<UpframeColorEncoding>,
    /// Whether the colour's alpha, 0 to 1, is upscaled too. Otherwise the output's alpha is 1.
    pub alpha: VkBool32,
}
structure!(UpframeSpatialUpscalerDesc = SpatialUpscalerDesc);

impl UpframeSpatialUpscalerDesc {
    pub(crate) fn get<D: Dialect>(&self) -> Result<SpatialUpscalerDesc<D::Format>> {
        let mut desc = SpatialUpscalerDesc::new(D::format("output_format", self.output_format)?);
        (desc.color_encoding, desc.alpha) = (chosen("color_encoding", self.color_encoding)?, self.alpha != 0);
        Ok(desc)
    }
}

/// One frame of a spatial upscaler. Both sizes may change at any frame.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeSpatialFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The picture, best anti-aliased and tone mapped.
    pub color: UpframeImage,
    /// Where the result goes: 1 to 3 times the size of `color` on each axis.
    pub output: UpframeImage,
    /// The jitter that `color` was rendered with, which is taken out: -1 to 1, in render pixels.
    pub jitter: UpframeVec2,
    /// Sharpening beyond what best matches the true picture, 0 to 1.
    pub sharpness: f32,
}
structure!(UpframeSpatialFrame = SpatialFrame);

impl UpframeSpatialFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<SpatialFrame<D::Image>> {
        let mut frame = SpatialFrame::new(D::image("color", &self.color)?, D::image("output", &self.output)?);
        (frame.jitter, frame.sharpness) = (self.jitter.array(), self.sharpness);
        Ok(frame)
    }
}
