//! What both the flags and the panel set.

use clap::{Args, ValueEnum};
use upframe_samples::arguments::{PresetName, number};
use upframe_vk::{DebugView, GenerationView, Preset, RateView};

pub const MAX_RATIO: f32 = 3.0;
pub const MAX_FACTOR: u32 = 4;

/// How the picture gets to the display's size.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Mode {
    Temporal,
    Spatial,
    Bilinear,
    Native,
    Checkerboard,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum CheckerboardLayoutName {
    Multisampled,
    Layers,
}

/// How the panel gets onto generated frames.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum UiMode {
    Image,
    Callback,
    Found,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum PresentMode {
    Fifo,
    Mailbox,
    Immediate,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum UpscalerView {
    Off,
    Motion,
    Disocclusion,
    Reactivity,
    History,
    All,
}

impl From<UpscalerView> for Option<DebugView> {
    fn from(view: UpscalerView) -> Self {
        Some(match view {
            UpscalerView::Off => return None,
            UpscalerView::Motion => DebugView::Motion,
            UpscalerView::Disocclusion => DebugView::Disocclusion,
            UpscalerView::Reactivity => DebugView::Reactivity,
            UpscalerView::History => DebugView::HistoryWeight,
            UpscalerView::All => DebugView::All,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum GeneratorView {
    Off,
    Motion,
    Flow,
    Disocclusion,
    Source,
    Inpainting,
    All,
}

impl From<GeneratorView> for Option<GenerationView> {
    fn from(view: GeneratorView) -> Self {
        Some(match view {
            GeneratorView::Off => return None,
            GeneratorView::Motion => GenerationView::Motion,
            GeneratorView::Flow => GenerationView::Flow,
            GeneratorView::Disocclusion => GenerationView::Disocclusion,
            GeneratorView::Source => GenerationView::Source,
            GeneratorView::Inpainting => GenerationView::Inpainting,
            GeneratorView::All => GenerationView::All,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum ShadingPreset {
    Off,
    Quality,
    Balanced,
    Performance,
}

impl ShadingPreset {
    pub fn preset(self) -> Option<Preset> {
        [None, Some(Preset::Quality), Some(Preset::Balanced), Some(Preset::Performance)][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum ShadingView {
    Off,
    Overlay,
    Rates,
    Error,
}

impl From<ShadingView> for Option<RateView> {
    fn from(view: ShadingView) -> Self {
        [None, Some(RateView::Overlay), Some(RateView::Rates), Some(RateView::Error)][view as usize]
    }
}

/// A value as its flag spells it.
pub fn name(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}

#[derive(Clone, Copy, Debug, PartialEq, Args)]
#[command(next_help_heading = "Settings, which the panel can change")]
pub struct Settings {
    /// How the picture gets to the window's size
    #[arg(long, default_value = "temporal")]
    pub mode: Mode,
    /// The upscaling ratio, from 1 to 3; with dynamic resolution, the lowest
    #[arg(long, default_value_t = 2.0, value_parser = number(1.0..=MAX_RATIO))]
    pub ratio: f32,
    /// The temporal upscaler's preset
    #[arg(long, default_value = "quality")]
    pub preset: PresetName,
    /// Sharpening, from 0 to 1
    #[arg(long, default_value_t = 0.0, value_parser = number(0.0..=1.0))]
    pub sharpness: f32,
    /// Raise the ratio, up to 3, as far as it takes to render this many frames a second
    #[arg(long, value_name = "FPS", value_parser = number(1.0..=1000.0))]
    pub dynamic_resolution: Option<f32>,
    /// Show a view of the temporal upscaler in place of its picture
    #[arg(long, default_value = "off", value_name = "VIEW")]
    pub debug_view: UpscalerView,
    /// Show the right half at native resolution
    #[arg(long)]
    pub split: bool,
    /// Generate frames between the rendered ones
    #[arg(long)]
    pub frame_generation: bool,
    /// How many frames are shown for each rendered one, from 2 to 4
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u32).range(2..=i64::from(MAX_FACTOR)))]
    pub factor: u32,
    /// How the panel gets onto generated frames
    #[arg(long, default_value = "image")]
    pub ui_mode: UiMode,
    /// Show a view of the frame generator in place of generated frames
    #[arg(long, default_value = "off", value_name = "VIEW")]
    pub generation_view: GeneratorView,
    /// Mark rendered frames green and generated ones magenta, at the left edge
    #[arg(long)]
    pub tear_lines: bool,
    /// FIFO is used where the surface lacks the mode
    #[arg(long, default_value = "fifo")]
    pub present_mode: PresentMode,
    /// Render no more than this many frames a second
    #[arg(long, value_name = "FPS", value_parser = number(1.0..=1000.0))]
    pub frame_limit: Option<f32>,
    /// How fast the scene moves; 0 is a still one
    #[arg(long, default_value_t = 1.0, value_parser = number(0.0..=100.0))]
    pub speed: f32,
    /// Shade flat and fast tiles at a lower rate; `balanced` if no preset follows
    #[arg(long, default_value = "off", value_name = "PRESET", num_args = 0..=1, default_missing_value = "balanced")]
    pub adaptive_shading: ShadingPreset,
    /// Show a view of adaptive shading
    #[arg(long, default_value = "off", value_name = "VIEW")]
    pub shading_view: ShadingView,
    /// How the checkerboard mode draws; in layers where the device lacks 2x MSAA, and under frame generation
    #[arg(long, default_value = "multisampled", value_name = "LAYOUT")]
    pub checkerboard_layout: CheckerboardLayoutName,
    /// Anti-alias the checkerboard mode
    #[arg(long)]
    pub anti_aliasing: bool,
}

impl Settings {
    pub fn shades_adaptively(&self) -> bool {
        self.adaptive_shading != ShadingPreset::Off && self.mode != Mode::Checkerboard
    }

    /// Whether the mode draws a smaller picture, by a ratio that can be chosen.
    pub fn scales(&self) -> bool {
        !matches!(self.mode, Mode::Native | Mode::Checkerboard)
    }

    /// The ratio of the largest frames.
    pub fn lowest_ratio(&self) -> f32 {
        if self.scales() { self.ratio } else { 1.0 }
    }
}
