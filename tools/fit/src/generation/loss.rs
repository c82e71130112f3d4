//! What training minimizes: the squared error, and strays. A stray is a colour that the truth has nowhere nearby, as
//! ghosts, specks and ringing are, but blur is not.

use serde::{Deserialize, Serialize};

use super::probe::Example;
use crate::autodiff::{Image, Texel};

/// A stray lies more than this outside the range that the truth has within `STRAY_RADIUS` pixels.
const STRAY_MARGIN: f32 = 4.0 / 255.0;
const STRAY_RADIUS: usize = 3;

/// An example with the lowest and the highest colour of its truth round each pixel.
pub struct Target {
    pub example: Example,
    /// Whether a patch with a small error matters as much as one with a large error, as it does in a flat clip.
    pub is_judged_by_patch: bool,
    range: [Image; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Score {
    pub psnr: f32,
    /// In 10,000 pixels.
    pub strays: f32,
}

fn extreme_nearby(image: &Image, choose: fn(f32, f32) -> f32) -> Image {
    let along = |image: &Image, axis: usize| {
        Image::from_fn(image.rect, |at| {
            let others =
                at[axis].saturating_sub(STRAY_RADIUS)..(at[axis] + STRAY_RADIUS + 1).min(image.rect.size[axis]);
            others.fold(image.at(at), |extreme, other| {
                let texel = image.at(if axis == 0 { [other, at[1]] } else { [at[0], other] });
                std::array::from_fn(|channel| choose(extreme[channel], texel[channel]))
            })
        })
    };
    along(&along(image, 0), 1)
}

impl Target {
    pub fn new(example: Example) -> Self {
        Self {
            range: [extreme_nearby(&example.truth, f32::min), extreme_nearby(&example.truth, f32::max)],
            example,
            is_judged_by_patch: false,
        }
    }

    /// How far each channel of `color` lies above the truth's range, or below it if negative.
    fn excess(&self, at: [usize; 2], color: Texel) -> Texel {
        let [low, high] = self.range.each_ref().map(|image| image.at(at));
        std::array::from_fn(|channel| color[channel] - color[channel].max(low[channel]).min(high[channel]))
    }

    /// The mean squared error of `color`, and the fraction of its pixels that are strays.
    pub fn errors(&self, color: &Image) -> [f32; 2] {
        let mut sums = [0.0; 2];
        for (at, texel) in color.rect.pixels().zip(&color.texels) {
            let shown = texel.map(|value| value.clamp(0.0, 1.0));
            let truth = self.example.truth.at(at);
            sums[0] += (0..3).map(|channel| f64::from(shown[channel] - truth[channel]).powi(2)).sum::<f64>() / 3.0;
            sums[1] += f64::from(self.excess(at, shown).iter().any(|excess| excess.abs() > STRAY_MARGIN));
        }
        sums.map(|sum| sum as f32 / color.rect.area() as f32)
    }

    /// The gradient of the mean squared error and of a smooth count of strays, each times its weight.
    pub fn gradient(&self, color: &Image, [error_weight, stray_weight]: [f32; 2]) -> Image {
        let scale = 1.0 / (3 * color.rect.area()) as f32;
        Image::from_fn(color.rect, |at| {
            let [texel, truth] = [color.at(at), self.example.truth.at(at)];
            let excess = self.excess(at, texel);
            std::array::from_fn(|channel| {
                // This is the slope of log(1 + x²) / 2, which rises most steeply at the margin.
                let margins = excess[channel] / STRAY_MARGIN;
                let stray_slope = margins / (1.0 + margins * margins) / STRAY_MARGIN;
                scale * (error_weight * 2.0 * (texel[channel] - truth[channel]) + stray_weight * stray_slope)
            })
        })
    }
}
