//! The debug checker: frames that are legal but suspicious.

use super::constants::motion_unit;
use super::{CheckerboardDesc, CheckerboardFrame};
use crate::upscale::ColorEncoding;
use crate::{CallerImage, Texels, Warning};

/// In how many frames in a row something must happen to count as a habit.
const WINDOW: u32 = 16;

/// Watches the frames of one checkerboard effect.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Checker {
    parity: u64,
    jitter: [f32; 2],
    /// How many frames in a row have kept the parity, have kept the jitter, and have reset.
    streaks: [u32; 3],
}

impl Checker {
    /// What is suspicious about a frame that has passed the checks.
    pub fn watch<F, I: CallerImage>(
        &mut self,
        desc: &CheckerboardDesc<F>,
        frame: &CheckerboardFrame<I>,
    ) -> Vec<Warning> {
        let events = [frame.frame_index % 2 == self.parity, frame.jitter == self.jitter, frame.reset];
        (self.parity, self.jitter) = (frame.frame_index % 2, frame.jitter);
        for (streak, happened) in self.streaks.iter_mut().zip(events) {
            *streak = if happened { streak.saturating_add(1) } else { 0 };
        }
        let [same_parity, same_jitter, resets] = self.streaks.map(|streak| streak >= WINDOW);
        let [color, depth, motion] = frame.input.images().map(|image| image.info().texels);
        let mut units = motion_unit(desc, frame).into_iter().zip(desc.display_size);
        let findings = [
            (Warning::ParityConstant, same_parity),
            (Warning::JitterConstant, desc.anti_aliasing && same_jitter),
            (Warning::AlwaysReset, resets),
            (Warning::MotionScale, units.any(|(unit, side)| unit == 0.0 || unit.abs() > 2.0 * side as f32)),
            (Warning::MotionCoarse, matches!(motion, Texels::Coarse | Texels::Srgb)),
            (Warning::DepthCoarse, matches!(depth, Texels::Coarse | Texels::Srgb)),
            (Warning::LinearColorCoarse, desc.color_encoding == ColorEncoding::Linear && color == Texels::Coarse),
        ];
        findings.into_iter().filter_map(|(warning, found)| found.then_some(warning)).collect()
    }
}
