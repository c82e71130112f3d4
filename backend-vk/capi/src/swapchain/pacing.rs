//! How many frames a swapchain is to show, and what it has shown.

use crate::choices::{choices, chosen, told};
use crate::error::Result;
use crate::report::milliseconds;
use crate::structure::structure;
use crate::vulkan::VkBool32;
use crate::{UpframeGenerationView, UpframeHeader};
use std::mem::MaybeUninit;
use upframe_vk::{Refresh, StandDown, Statistics, SwapchainSettings};

/// A request that changes a swapchain's settings from its next `UpframePrepareFrame` on. Nothing is made anew.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeSwapchainSettings {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The most frames to show for each rendered one: 2 to 4, or 1 to pass frames through. Default: 2.
    pub factor: u32,
    /// Below this many rendered frames a second, none is generated.
    pub min_frame_rate: f32,
    /// The display's rate in hertz, 1 to 10,000, or 0 if it is unknown. Give it unless you have display timing.
    pub refresh_rate: f32,
    /// Whether the display can show a frame at any moment, up to that rate.
    pub variable_refresh: VkBool32,
    /// Shown in place of generated frames.
    pub debug_view: MaybeUninit<UpframeGenerationView>,
    /// Draws bars at the left and right edges, which a tear breaks.
    pub tear_lines: VkBool32,
}
structure!(UpframeSwapchainSettings = SwapchainSettings, factor: 2);

impl UpframeSwapchainSettings {
    pub(crate) fn get(&self) -> Result<SwapchainSettings> {
        let mut settings = SwapchainSettings::default();
        (settings.factor, settings.min_frame_rate) = (self.factor, self.min_frame_rate);
        settings.refresh = match self.refresh_rate {
            rate if self.variable_refresh != 0 => Refresh::Variable(rate),
            0.0 => Refresh::Unknown,
            rate => Refresh::Fixed(rate),
        };
        (settings.debug_view, settings.tear_lines) = (chosen("debug_view", self.debug_view)?, self.tear_lines != 0);
        Ok(settings)
    }
}

/// Why fewer frames are generated than the settings ask for.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeStandDown {
    /// All of them are generated.
    None = 0,
    /// The game runs below `min_frame_rate`.
    SlowGame = 1,
    /// The display cannot show more.
    DisplayFull = 2,
}
choices!(UpframeStandDown means Option<StandDown>:
    None = None, SlowGame = Some(StandDown::SlowGame), DisplayFull = Some(StandDown::DisplayFull));

/// Asks a swapchain what it has shown. All fields are results, and the totals last for its life.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeStatisticsQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Frames that the engine has presented.
    pub rendered: u64,
    /// Frames passed to the display, generated ones included.
    pub shown: u64,
    /// Generated frames passed to the display.
    pub generated: u64,
    /// Frames of either kind that were made and will never be shown.
    pub dropped: u64,
    /// Rendered frames a second, over the latest 32.
    pub rendered_rate: f32,
    /// Shown frames a second, over the latest 32.
    pub shown_rate: f32,
    /// From the end of a frame's generation until the rendered frame is shown; the mean of the latest 32.
    pub added_latency_ms: f32,
    /// The typical time to compose a frame, where the pacing thread waits for that.
    pub composition_ms: f32,
    /// How many frames are now shown for each rendered one.
    pub factor: u32,
    /// Why that is fewer than the settings ask for.
    pub stand_down: MaybeUninit<UpframeStandDown>,
    /// How many of `gaps_ms` are set.
    pub gap_count: u32,
    /// The latest gaps between shown frames, oldest first.
    pub gaps_ms: [f32; 256],
}
structure!(UpframeStatisticsQuery = StatisticsQuery);

impl UpframeStatisticsQuery {
    pub(super) fn tell(&mut self, from: &Statistics) {
        (self.rendered, self.shown) = (from.rendered, from.shown);
        (self.generated, self.dropped) = (from.generated, from.dropped);
        (self.rendered_rate, self.shown_rate) = (from.rendered_rate, from.shown_rate);
        self.added_latency_ms = milliseconds(from.added_latency);
        self.composition_ms = milliseconds(from.composition);
        (self.factor, self.stand_down) = (from.factor, told(from.stand_down));
        let latest = &from.gaps[from.gaps.len().saturating_sub(self.gaps_ms.len())..];
        self.gaps_ms.iter_mut().zip(latest).for_each(|(to, gap)| *to = milliseconds(*gap));
        self.gap_count = latest.len() as u32;
    }
}
