//! The debug checker: frames that are legal but suspicious.

use super::constants::motion_unit;
use super::{ColorEncoding, ExposureSource, UpscaleFrame, UpscalerDesc};
use crate::{CallerImage, Texels, Warning};

/// How many frames are watched before jitter or resets are judged.
const WINDOW: u32 = 16;
/// In that many frames any usable jitter spreads further than this, in render pixels.
const LEAST_SPREAD: f32 = 0.1;

/// Watches the frames of one upscaler.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Checker {
    /// The frames of the present window, with their lowest and highest jitter.
    watched: u32,
    jitter_bounds: [[f32; 2]; 2],
    resets_in_a_row: u32,
    gain: Option<f32>,
}

impl Checker {
    /// What is suspicious about a frame that has passed the checks.
    pub fn watch<F, I: CallerImage>(&mut self, desc: &UpscalerDesc<F>, frame: &UpscaleFrame<I>) -> Vec<Warning> {
        let spread = self.jitter_spread(frame.jitter);
        self.resets_in_a_row = if frame.reset { self.resets_in_a_row.saturating_add(1) } else { 0 };
        let gain = frame.exposure * frame.pre_exposure;
        let gain_change = self.gain.replace(gain).map_or(1.0, |before| gain / before);
        let by_value = desc.exposure == ExposureSource::Value;
        let color = frame.color.info();
        let [x_ratio, y_ratio] = [0, 1].map(|axis| desc.display_size[axis] as f32 / color.rect.size[axis] as f32);
        let beyond = |ratio: f32, limit: f32| ratio.max(ratio.recip()) > limit;
        let findings = [
            (Warning::JitterConstant, spread == Some(0.0)),
            (Warning::JitterTiny, spread.is_some_and(|spread| spread > 0.0 && spread < LEAST_SPREAD)),
            (Warning::JitterLarge, frame.jitter.iter().any(|offset| offset.abs() > 0.5)),
            (Warning::AlwaysReset, self.resets_in_a_row >= WINDOW),
            (Warning::DeltaInSeconds, frame.delta_ms > 0.0 && frame.delta_ms < 0.2),
            (Warning::MotionScale, motion_unit(desc, frame).iter().any(|&unit| unit == 0.0 || unit.abs() > 2.0)),
            (Warning::MotionCoarse, matches!(frame.motion.info().texels, Texels::Coarse | Texels::Srgb)),
            (Warning::DepthCoarse, matches!(frame.depth.info().texels, Texels::Coarse | Texels::Srgb)),
            (
                Warning::LinearColorCoarse,
                desc.color_encoding == ColorEncoding::Linear && color.texels == Texels::Coarse,
            ),
            (Warning::ExposureJump, by_value && !frame.reset && beyond(gain_change, 16.0)),
            (Warning::ExposureIgnored, !by_value && frame.exposure != 1.0),
            (Warning::AspectRatio, beyond(x_ratio / y_ratio, 1.5)),
        ];
        findings.into_iter().filter_map(|(warning, found)| found.then_some(warning)).collect()
    }

    /// At the end of each window, how far the jitter has ranged on its wider axis.
    fn jitter_spread(&mut self, jitter: [f32; 2]) -> Option<f32> {
        let [low, high] = if self.watched == 0 { [jitter; 2] } else { self.jitter_bounds };
        let (low, high) =
            ([0, 1].map(|axis| low[axis].min(jitter[axis])), [0, 1].map(|axis| high[axis].max(jitter[axis])));
        self.jitter_bounds = [low, high];
        self.watched = (self.watched + 1) % WINDOW;
        (self.watched == 0).then(|| (high[0] - low[0]).max(high[1] - low[1]))
    }
}
