//! Adaptive shading.

use crate::choices::{choices, chosen};
use crate::error::{Failure, Result};
use crate::image::Dialect;
use crate::structure::structure;
use crate::vulkan::*;
use crate::*;
use std::mem::MaybeUninit;
use upframe_core::shading::{
    AdaptiveShadingDesc, EstimateFrame, RateView, RateViewFrame, RatesFrame, Reprojection, ShadingRates,
};

/// The size of a tile, and the sizes of coarse pixel that a tile may be given.
///
/// A rate is numbered as in `VK_KHR_fragment_shading_rate`: `log2(width) << 2 | log2(height)`.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UpframeShadingRates {
    /// The pixels that one texel of the rate image stands for: 8, 16 or 32 on each axis.
    pub tile_size: VkExtent2D,
    /// A bit at the number of each rate, so 0x777 for all up to 4x4. Full rate is always allowed.
    pub allowed: u32,
}

/// Each bit of `allowed`, with its size of coarse pixel.
fn all_rates() -> impl Iterator<Item = (u32, [u32; 2])> {
    (0..11).filter(|number| number & 3 < 3).map(|number| (1 << number, ShadingRates::fragment_size(number)))
}

impl UpframeShadingRates {
    fn get(&self) -> Result<ShadingRates> {
        if self.allowed & !0x777 != 0 {
            return Err(Failure::input(format!("`rates.allowed` is {:#x} but must lie within 0x777", self.allowed)));
        }
        let sizes: Vec<_> = all_rates().filter(|(bit, _)| self.allowed & bit != 0).map(|(_, size)| size).collect();
        Ok(ShadingRates::new(size(self.tile_size), &sizes))
    }

    pub(crate) fn of(rates: &ShadingRates) -> Self {
        let allowed = all_rates().filter(|(_, size)| rates.allows(*size)).map(|(bit, _)| bit).sum();
        Self { tile_size: extent(rates.tile_size), allowed }
    }
}

/// Asks which rates a device's `VK_KHR_fragment_shading_rate` attachments can hold. It needs no object.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeAttachmentRatesQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The engine's `vkGetInstanceProcAddr`.
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    /// An instance of Vulkan 1.1 or later.
    pub instance: VkInstance,
    /// One of its devices.
    pub physical_device: VkPhysicalDevice,
    /// Of the passes that will use the attachment. Default: 1.
    pub samples: VkSampleCountFlagBits,
    /// Result: all zeros if the device lacks `attachmentFragmentShadingRate`.
    pub rates: UpframeShadingRates,
}
structure!(UpframeAttachmentRatesQuery = AttachmentRatesQuery, samples: VkSampleCountFlagBits::TYPE_1);

/// # Safety
/// The query is true.
pub(crate) unsafe fn attachment_rates(query: &mut UpframeAttachmentRatesQuery) -> Result<()> {
    // SAFETY: the caller's promise.
    let rates = unsafe {
        let (entry, instance) = load_instance(query.get_instance_proc_addr, query.instance)?;
        let device = required("physical_device", query.physical_device)?;
        upframe_vk::attachment_rates(&entry, &instance, device, query.samples)
    }?;
    let none = UpframeShadingRates { tile_size: extent([0; 2]), allowed: 0 };
    query.rates = rates.as_ref().map_or(none, UpframeShadingRates::of);
    Ok(())
}

/// Makes the adaptive shading of one camera. In each frame it records `UpframeRatesFrame`, `UpframeEstimateFrame` and
/// `UpframeRateViewFrame`, each once at most. Its `output_usage` is that of the rate image.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeAdaptiveShadingDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The largest render size that any frame will have.
    pub max_render_size: VkExtent2D,
    /// Those that may be written.
    pub rates: UpframeShadingRates,
    /// Of the frames' `color`.
    pub color_encoding: MaybeUninit<UpframeColorEncoding>,
    /// Whether frames give `mask`.
    pub mask: VkBool32,
    /// Optional: the format of the images that views are drawn into.
    pub view_format: VkFormat,
}
structure!(UpframeAdaptiveShadingDesc = AdaptiveShadingDesc);

impl UpframeAdaptiveShadingDesc {
    pub(crate) fn get<D: Dialect>(&self) -> Result<AdaptiveShadingDesc<D::Format>> {
        let mut desc = AdaptiveShadingDesc::new(size(self.max_render_size), self.rates.get()?);
        (desc.color_encoding, desc.mask) = (chosen("color_encoding", self.color_encoding)?, self.mask != 0);
        desc.view_format = D::optional_format("view_format", self.view_format)?;
        Ok(desc)
    }
}

/// Chooses the rates of a frame, before it is shaded.
///
/// Give `motion`, or `depth` with both matrices, or neither if all is taken to stand still. Either covers the whole
/// picture at any size. This frame's is exact, and the previous frame's will do.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeRatesFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The size that the frame will be shaded at, which may change at any frame.
    pub render_size: VkExtent2D,
    /// Where the rates go: `VK_FORMAT_R8_UINT`, of the render size divided by the tile size and rounded up.
    pub output: UpframeImage,
    /// Optional: the previous position minus this one, in the first two channels.
    pub motion: UpframeImage,
    /// Optional: device depth.
    pub depth: UpframeImage,
    /// Optional, 0 to 1 at render size. A single pixel of 1 holds its tile at full rate.
    pub mask: UpframeImage,
    /// Multiplies stored motion into render pixels; negative to flip an axis. Default: 1, 1.
    pub motion_scale: UpframeVec2,
    /// From the world to Vulkan's clip space, whose y runs down, without jitter. Each inner array is a column.
    pub view_projection: [[f32; 4]; 4],
    /// The same for the previous frame.
    pub previous_view_projection: [[f32; 4]; 4],
    /// Names a threshold. Default: balanced.
    pub preset: MaybeUninit<UpframePreset>,
    /// The error from which a tile is shaded at full rate, 0 to 1, or -1 for the preset's. Default: -1.
    pub threshold: f32,
    /// The speed that one pixel a frame counts as, 0 to 16. The faster, the more error is let pass. Default: 0.5.
    pub motion_sensitivity: f32,
    /// Gives every tile full rate, for a camera cut. The first frame always does.
    pub reset: VkBool32,
}
structure!(UpframeRatesFrame = RatesFrame, motion_scale: UpframeVec2::ONE,
    preset: MaybeUninit::new(UpframePreset::Balanced), threshold: -1.0, motion_sensitivity: 0.5);

impl UpframeRatesFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<RatesFrame<D::Image>> {
        let Self { view_projection, previous_view_projection, .. } = *self;
        let reprojection = match (D::optional("motion", &self.motion)?, D::optional("depth", &self.depth)?) {
            (None, None) => Reprojection::None,
            (Some(image), None) => Reprojection::Motion { image, scale: self.motion_scale.array() },
            (None, Some(image)) => Reprojection::Depth { image, view_projection, previous_view_projection },
            (Some(_), Some(_)) => return Err(Failure::input("give either `motion` or `depth`")),
        };
        let mut frame = RatesFrame::new(size(self.render_size), D::image("output", &self.output)?, reprojection);
        frame.mask = D::optional("mask", &self.mask)?;
        frame.preset = chosen("preset", self.preset)?;
        frame.threshold = Some(self.threshold).filter(|&threshold| threshold != -1.0);
        (frame.motion_sensitivity, frame.reset) = (self.motion_sensitivity, self.reset != 0);
        Ok(frame)
    }
}

/// Estimates the error of a shaded frame, which the next rates are chosen from.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeEstimateFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The picture at render size, before anti-aliasing, upscaling and the user interface.
    pub color: UpframeImage,
    /// What the game will multiply linear `color` by before tone mapping. Default: 1.
    pub exposure: f32,
    /// 0.001 to 16. The higher, the coarser dark tiles get. Default: 0.1.
    pub brightness_sensitivity: f32,
    /// Whether `color` was shaded at the rates chosen for it, and not at full rate regardless. Default: true.
    pub rates_applied: VkBool32,
}
structure!(UpframeEstimateFrame = EstimateFrame, exposure: 1.0, brightness_sensitivity: 0.1, rates_applied: 1);

impl UpframeEstimateFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<EstimateFrame<D::Image>> {
        let mut frame = EstimateFrame::new(D::image("color", &self.color)?);
        (frame.exposure, frame.brightness_sensitivity) = (self.exposure, self.brightness_sensitivity);
        frame.rates_applied = self.rates_applied != 0;
        Ok(frame)
    }
}

/// What a view of adaptive shading shows.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeRateView {
    /// The picture, tinted blue, green, yellow or red where one shading covers 2, 4, 8 or 16 pixels.
    Overlay = 0,
    /// The rate across in red and down in green.
    Rates = 1,
    /// The estimated error across in red and down in green, with the threshold at half.
    Error = 2,
    /// The picture with each coarse pixel averaged.
    Preview = 3,
}
choices!(UpframeRateView means RateView:
    Overlay = RateView::Overlay, Rates = RateView::Rates, Error = RateView::Error, Preview = RateView::Preview);

/// Draws a view of the latest rates or estimate.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeRateViewFrame {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The frame's picture, at any size.
    pub color: UpframeImage,
    /// At any size. It is a colour attachment if the effect's stage is fragment, and otherwise a storage image.
    pub output: UpframeImage,
    /// What to show.
    pub view: MaybeUninit<UpframeRateView>,
}
structure!(UpframeRateViewFrame = RateViewFrame);

impl UpframeRateViewFrame {
    pub(crate) fn get<D: Dialect>(&self) -> Result<RateViewFrame<D::Image>> {
        let mut frame = RateViewFrame::new(D::image("color", &self.color)?, D::image("output", &self.output)?);
        frame.view = chosen("view", self.view)?;
        Ok(frame)
    }
}
