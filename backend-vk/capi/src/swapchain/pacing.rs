//! A swapchain's pacing settings and statistics.

use crate::convert::enum_to_c;
use crate::error::Result;
use crate::report::milliseconds;
use crate::vulkan::VkBool32;
use crate::{UpframeGenerationView, UpframeHeader};
use std::mem::{MaybeUninit, offset_of};
use upframe_vk::{Refresh, StandDown, Statistics, SwapchainSettings};

/// A request that changes a swapchain's settings from its next `UpframePrepareFrame` on, or with `color_only` from its
/// next `UpframePresent`. Nothing is recreated.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeSwapchainSettings {
    pub header: UpframeHeader,
    /// The most frames to show for each rendered one: 2 to 4, or 1 to pass frames through. Default: 2.
    pub factor: u32,
    /// Below this many rendered frames a second, none is generated.
    pub min_frame_rate: f32,
    /// The refresh rate in hertz, 1 to 10,000, or 0 if it is unknown. Give it unless you have enabled display timing.
    pub refresh_rate: f32,
    /// Whether the display has a variable refresh rate (VRR), of which `refresh_rate` is the maximum.
    pub variable_refresh: VkBool32,
    /// A debug view to show in place of generated frames.
    pub debug_view: MaybeUninit<UpframeGenerationView>,
    /// Whether to draw bars at the left and right edges, which make tearing visible.
    pub tear_lines: VkBool32,
    /// The shown frames a second for which Android is asked to set its display, if the surface has a `native_window`:
    /// 1 to 10,000. 0 asks for 60 times `factor` or for `refresh_rate`, whichever is more, if that is above 60.
    pub requested_frame_rate: f32,
    /// Whether generated frames are predicted after each rendered one, which is then shown at once. Otherwise they are
    /// interpolated before it. The surface must have `extrapolation`.
    pub extrapolate: VkBool32,
}
structure!(UpframeSwapchainSettings = SwapchainSettings, factor: 2;
    first size offset_of!(UpframeSwapchainSettings, requested_frame_rate));

impl UpframeSwapchainSettings {
    pub(crate) fn to_rust(self) -> Result<SwapchainSettings> {
        let mut settings = SwapchainSettings::default();
        convert_fields!(self => settings: factor, min_frame_rate, debug_view, tear_lines, requested_frame_rate,
            extrapolate);
        settings.refresh = match self.refresh_rate {
            rate if self.variable_refresh != 0 => Refresh::Variable(rate),
            0.0 => Refresh::Unknown,
            rate => Refresh::Fixed(rate),
        };
        Ok(settings)
    }
}

/// Why fewer frames are generated than the settings ask for.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UpframeStandDown {
    /// All of them are generated.
    None = 0,
    /// The game runs below `min_frame_rate`.
    SlowGame = 1,
    /// The display cannot show more.
    DisplayFull = 2,
}
c_enum!(UpframeStandDown => Option<StandDown>:
    None = None, SlowGame = Some(StandDown::SlowGame), DisplayFull = Some(StandDown::DisplayFull));

/// Asks a swapchain what it has shown. All fields are results, and the totals count from its creation.
#[repr(C)]
#[derive(Clone, Copy, AnyBits!)]
pub struct UpframeStatisticsQuery {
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
    /// The time from the end of a frame's generation until the rendered frame is shown, averaged over the latest 32.
    /// With extrapolation it counts from the end of the frame's rendering.
    pub added_latency_ms: f32,
    /// The typical time to compose a frame, where the pacing thread waits for that.
    pub composition_ms: f32,
    /// How many frames are now shown for each rendered one.
    pub factor: u32,
    /// Why that is fewer than the settings ask for.
    pub stand_down: MaybeUninit<UpframeStandDown>,
    /// How many of `gaps_ms` are set.
    pub gap_count: u32,
    /// The latest intervals between shown frames, oldest first.
    pub gaps_ms: [f32; 256],
}
structure!(UpframeStatisticsQuery = StatisticsQuery);

impl UpframeStatisticsQuery {
    pub(super) fn set_results(&mut self, from: &Statistics) {
        self.rendered = from.rendered;
        self.shown = from.shown;
        self.generated = from.generated;
        self.dropped = from.dropped;
        self.rendered_rate = from.rendered_rate;
        self.shown_rate = from.shown_rate;
        self.factor = from.factor;
        self.added_latency_ms = milliseconds(from.added_latency);
        self.composition_ms = milliseconds(from.composition);
        self.stand_down = enum_to_c(from.stand_down);
        let latest = &from.gaps[from.gaps.len().saturating_sub(self.gaps_ms.len())..];
        self.gaps_ms.iter_mut().zip(latest).for_each(|(to, gap)| *to = milliseconds(*gap));
        self.gap_count = latest.len() as u32;
    }
}
