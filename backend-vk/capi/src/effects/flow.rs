//! Optical flow.

use crate::choices::chosen;
use crate::error::Result;
use crate::image::Dialect;
use crate::sampling::checked_size;
use crate::structure::structure;
use crate::vulkan::*;
use crate::*;
use std::mem::MaybeUninit;
use upframe_core::flow::{FlowFrame, OpticalFlowDesc};

/// Makes an optical flow, which records `UpframeFlowFrame`. It keeps nothing from one pair to the next.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeOpticalFlowDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The size of the frames.
    pub size: VkExtent2D,
    /// Their format.
    pub color_format: VkFormat,
    /// Their encoding. scRGB also serves for exposed scene light.
    pub encoding: MaybeUninit<UpframeDisplayEncoding>,
}
structure!(UpframeOpticalFlowDesc = OpticalFlowDesc);

impl UpframeOpticalFlowDesc {
    pub(crate) fn get<D: Dialect>(&self) -> Result<OpticalFlowDesc<D::Format>> {
        let mut desc = OpticalFlowDesc::new(size(self.size), D::format("color_format", self.color_format)?);
        desc.encoding = chosen("encoding", self.encoding)?;
        Ok(desc)
    }
}

/// One pair of finished frames.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeFlowFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The earlier frame.
    pub previous: UpframeImage,
    /// The later frame.
    pub current: UpframeImage,
    /// `VK_FORMAT_R16G16B16A16_SFLOAT`, of the size from `UpframeFlowSizeQuery`. Red and green get each block's
    /// previous position minus this one, in pixels, and blue the difference of luma that this leaves unexplained.
    pub output: UpframeImage,
}
structure!(UpframeFlowFrame = FlowFrame);

impl UpframeFlowFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<FlowFrame<D::Image>> {
        let (previous, current) = (D::image("previous", &self.previous)?, D::image("current", &self.current)?);
        Ok(FlowFrame::new(previous, current, D::image("output", &self.output)?))
    }
}

/// Asks for the size of an optical flow's output. It needs no object.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeFlowSizeQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The size of the frames.
    pub size: VkExtent2D,
    /// Result.
    pub flow_size: VkExtent2D,
}
structure!(UpframeFlowSizeQuery = FlowSizeQuery);

pub(crate) fn flow_size(query: &mut UpframeFlowSizeQuery) -> Result<()> {
    query.flow_size = extent(upframe_core::flow::flow_size(checked_size("size", query.size)?));
    Ok(())
}
