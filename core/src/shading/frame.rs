//! What adaptive shading is made from, and what each of its steps is given. `F` is the backend's format type, and `I`
//! its image type.

use super::ShadingRates;
use crate::Preset;
use crate::upscale::ColorEncoding;

/// What is fixed for the life of adaptive shading.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AdaptiveShadingDesc<F> {
    /// The largest render size that any frame will have.
    pub max_render_size: [u32; 2],
    /// The size of a tile, and the rates that may be written.
    pub rates: ShadingRates,
    /// Default: linear.
    pub color_encoding: ColorEncoding,
    /// Whether frames give `mask`. Default: false.
    pub mask: bool,
    /// The format of the images that views are drawn into. Default: none, and so no views.
    pub view_format: Option<F>,
}

impl<F> AdaptiveShadingDesc<F> {
    /// A descriptor for linear colour, without a mask or views.
    pub fn new(max_render_size: [u32; 2], rates: ShadingRates) -> Self {
        Self { max_render_size, rates, color_encoding: ColorEncoding::default(), mask: false, view_format: None }
    }
}

/// How to find where a pixel was in the previous frame. An image covers the whole picture, at any size.
///
/// This frame's image is exact, and needs a pre-pass. The previous frame's will do without one.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Reprojection<I> {
    /// Everything is taken to stand still.
    None,
    /// By motion vectors.
    Motion {
        /// The previous position minus this one, in the first two channels, x right and y down.
        image: I,
        /// Multiplies stored motion into render pixels; negative to flip an axis.
        scale: [f32; 2],
    },
    /// By depth and the camera, which misses the motion of objects.
    Depth {
        /// Device depth.
        image: I,
        /// From the world to Vulkan's clip space, whose y runs down, without jitter. Each inner array is a column.
        view_projection: [[f32; 4]; 4],
        /// The same for the previous frame.
        previous_view_projection: [[f32; 4]; 4],
    },
}

/// What the rates of a frame are chosen from, before it is shaded.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RatesFrame<I> {
    /// The size that the frame will be shaded at, which may change at any frame.
    pub render_size: [u32; 2],
    /// Where the rates go: `R8_UINT`, of the size that [`ShadingRates::image_size`] gives.
    pub output: I,
    /// How the previous frame's error is brought to this one.
    pub reprojection: Reprojection<I>,
    /// 0 to 1 in the first channel, at render size. A tile's threshold falls by its highest value, so that a single
    /// pixel of 1 holds it at full rate.
    pub mask: Option<I>,
    /// Names a threshold. Default: balanced.
    pub preset: Preset,
    /// The error from which a tile is shaded at full rate, 0 to 1, in place of the preset's. Default: none.
    pub threshold: Option<f32>,
    /// The speed that one pixel a frame counts as, 0 to 16. The faster, the more error is let pass. Default: 0.5.
    pub motion_sensitivity: f32,
    /// Gives every tile full rate, for a camera cut. The first frame always does. Default: false.
    pub reset: bool,
}

impl<I> RatesFrame<I> {
    /// A frame with the balanced preset and no mask.
    pub fn new(render_size: [u32; 2], output: I, reprojection: Reprojection<I>) -> Self {
        let (preset, motion_sensitivity) = (Preset::Balanced, 0.5);
        Self {
            render_size,
            output,
            reprojection,
            mask: None,
            preset,
            threshold: None,
            motion_sensitivity,
            reset: false,
        }
    }

    /// `threshold`, or else the preset's. docs/figures.md has the curve that those were chosen from.
    pub fn threshold_in_force(&self) -> f32 {
        self.threshold.unwrap_or(match self.preset {
            Preset::Quality => 0.04,
            Preset::Balanced => 0.08,
            Preset::Performance => 0.12,
        })
    }
}

/// A shaded frame, whose error is to be estimated.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct EstimateFrame<I> {
    /// The picture at render size, before anti-aliasing, upscaling and the user interface.
    pub color: I,
    /// What the game will multiply linear `color` by before tone mapping. Default: 1.
    pub exposure: f32,
    /// Added to a tile's mean luma before its differences are divided by that, 0.001 to 16. The higher, the coarser
    /// dark tiles get. Default: 0.1.
    pub brightness_sensitivity: f32,
    /// Whether `color` was shaded at the rates chosen for it, and not at full rate regardless. Default: true.
    pub rates_applied: bool,
}

impl<I> EstimateFrame<I> {
    /// A frame that was shaded at its rates.
    pub fn new(color: I) -> Self {
        Self { color, exposure: 1.0, brightness_sensitivity: 0.1, rates_applied: true }
    }
}

/// What a view shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RateView {
    /// The picture, tinted blue, green, yellow or red where one shading covers 2, 4, 8 or 16 pixels.
    #[default]
    Overlay,
    /// The rate across in red and down in green: none for full, half for half, and all for quarter rate.
    Rates,
    /// The estimated error across in red and down in green, with the threshold at half.
    Error,
    /// The picture with each coarse pixel averaged: what the rates would do to one that was shaded at full rate.
    Preview,
}

/// A view of the latest rates or estimate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RateViewFrame<I> {
    /// The frame's picture, at any size.
    pub color: I,
    /// Where the view goes, at any size. It is encoded as `color` is.
    pub output: I,
    /// Default: the overlay.
    pub view: RateView,
}

impl<I> RateViewFrame<I> {
    /// The overlay.
    pub fn new(color: I, output: I) -> Self {
        Self { color, output, view: RateView::default() }
    }
}
