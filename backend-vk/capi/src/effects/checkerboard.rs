//! Checkerboard rendering.

use crate::choices::{choices, chosen};
use crate::error::Result;
use crate::image::Dialect;
use crate::sampling::checked_size;
use crate::structure::structure;
use crate::vulkan::*;
use crate::*;
use std::mem::MaybeUninit;
use upframe_core::checkerboard::{
    CHECKERBOARD_MIP_BIAS, CheckerboardDesc, CheckerboardFrame, CheckerboardInput, CheckerboardLayout,
    checkerboard_jitter, checkerboard_size,
};

/// How the engine stores the pixels that it shades: pixel (x, y) of a frame where x + y + `frame_index` is even.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeCheckerboardLayout {
    /// Two single-sampled pictures: the first has the display's even rows, and the second its odd rows.
    Layers = 0,
    /// One picture with two samples a pixel at Vulkan's standard locations, shaded for each sample.
    Multisampled = 1,
}
choices!(UpframeCheckerboardLayout means CheckerboardLayout:
    Layers = CheckerboardLayout::Layers, Multisampled = CheckerboardLayout::Multisampled);

/// Asks how to render the half of a frame's pixels that the engine shades. It needs no object.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeCheckerboardQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Counts the frames.
    pub frame_index: u64,
    /// The size of the output.
    pub display_size: VkExtent2D,
    /// That of the descriptor.
    pub layout: MaybeUninit<UpframeCheckerboardLayout>,
    /// Result: the size of the engine's pictures, half the display size rounded up. The viewport is exactly half.
    pub size: VkExtent2D,
    /// Result: how many pictures to draw.
    pub offset_count: u32,
    /// Result: what to add to the viewport's origin for each.
    pub offsets: [UpframeVec2; 2],
    /// Result: the jitter for anti-aliasing, in display pixels. With that on, add half of it to each offset.
    pub jitter: UpframeVec2,
    /// Result: add it to the level of detail of material textures.
    pub mip_bias: f32,
}
structure!(UpframeCheckerboardQuery = CheckerboardQuery);

pub(crate) fn checkerboard_sampling(query: &mut UpframeCheckerboardQuery) -> Result<()> {
    let offsets = chosen("layout", query.layout)?.offsets(query.frame_index);
    query.size = extent(checkerboard_size(checked_size("display_size", query.display_size)?));
    query.offset_count = offsets.len() as u32;
    query.offsets = [0, 1].map(|index| UpframeVec2::of(offsets.get(index).copied().unwrap_or_default()));
    query.jitter = UpframeVec2::of(checkerboard_jitter(query.frame_index));
    query.mip_bias = CHECKERBOARD_MIP_BIAS;
    Ok(())
}

/// Makes the checkerboard effect of one camera, which records `UpframeCheckerboardFrame`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeCheckerboardDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The size of the output.
    pub display_size: VkExtent2D,
    /// The format of every output image.
    pub output_format: VkFormat,
    /// The input images are multisampled if, and only if, this says so.
    pub layout: MaybeUninit<UpframeCheckerboardLayout>,
    /// Of `color` and of the output.
    pub color_encoding: MaybeUninit<UpframeColorEncoding>,
    /// Whether depth is 1 at the near plane.
    pub reversed_depth: VkBool32,
    /// A render pixel is two display pixels across.
    pub motion_units: MaybeUninit<UpframeMotionUnits>,
    /// Whether jittered frames are accumulated into an anti-aliased picture.
    pub anti_aliasing: VkBool32,
}
structure!(UpframeCheckerboardDesc = CheckerboardDesc);

impl UpframeCheckerboardDesc {
    pub(crate) fn get<D: Dialect>(&self) -> Result<CheckerboardDesc<D::Format>> {
        let format = D::format("output_format", self.output_format)?;
        let mut desc = CheckerboardDesc::new(size(self.display_size), format, chosen("layout", self.layout)?);
        desc.color_encoding = chosen("color_encoding", self.color_encoding)?;
        desc.reversed_depth = self.reversed_depth != 0;
        desc.motion_units = chosen("motion_units", self.motion_units)?;
        desc.anti_aliasing = self.anti_aliasing != 0;
        Ok(desc)
    }
}

/// One frame of a checkerboard effect. Its inputs have the size from `UpframeCheckerboardQuery`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeCheckerboardFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The index that the offsets were taken for. Only whether it is odd matters, which must alternate.
    pub frame_index: u64,
    /// Of the first layer, or of the multisampled picture. Its alpha is not read.
    pub color: UpframeImage,
    /// Its device depth.
    pub depth: UpframeImage,
    /// Its motion in the first two channels, free of the offsets and the jitter.
    pub motion: UpframeImage,
    /// Of the second layer, if the descriptor's layout has layers.
    pub second_color: UpframeImage,
    /// Its depth.
    pub second_depth: UpframeImage,
    /// Its motion.
    pub second_motion: UpframeImage,
    /// Where the picture goes, at display size. Its alpha becomes 1.
    pub output: UpframeImage,
    /// How far the picture was moved besides the offsets, in display pixels, -1 to 1.
    pub jitter: UpframeVec2,
    /// Multiplies stored motion into the descriptor's units; negative to flip an axis. Default: 1, 1.
    pub motion_scale: UpframeVec2,
    /// What colour has already been multiplied by. The output keeps this factor. Default: 1.
    pub pre_exposure: f32,
    /// Forgets history, for a camera cut. The first frame always does.
    pub reset: VkBool32,
}
structure!(UpframeCheckerboardFrame = CheckerboardFrame, motion_scale: UpframeVec2::ONE, pre_exposure: 1.0);

impl UpframeCheckerboardFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<CheckerboardFrame<D::Image>> {
        let input = |names: [&str; 3], images: [&UpframeImage; 3]| -> Result<_> {
            let image = |index: usize| D::image(names[index], images[index]);
            Ok(CheckerboardInput::new(image(0)?, image(1)?, image(2)?))
        };
        let first = input(["color", "depth", "motion"], [&self.color, &self.depth, &self.motion])?;
        let mut frame = CheckerboardFrame::multisampled(first, D::image("output", &self.output)?, self.frame_index);
        let second = [&self.second_color, &self.second_depth, &self.second_motion];
        if second.iter().any(|image| image.handle != VkImage::null()) {
            frame.second_layer = Some(input(["second_color", "second_depth", "second_motion"], second)?);
        }
        (frame.jitter, frame.motion_scale) = (self.jitter.array(), self.motion_scale.array());
        (frame.pre_exposure, frame.reset) = (self.pre_exposure, self.reset != 0);
        Ok(frame)
    }
}
