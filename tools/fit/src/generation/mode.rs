//! The modes of frame generation, each of which has its own pair of networks.

use ash::vk::Format;
use clap::ValueEnum;
use upframe_vk::{FrameGeneratorDesc, GenerationPreset};

use crate::weights::Size;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Mode {
    Quality,
    Performance,
    ColorOnly,
    Extrapolation,
    ColorOnlyExtrapolation,
}

impl Mode {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied()
    }

    /// The name of its files, and the prefix of its functions in the shaders.
    pub fn name(self) -> &'static str {
        match self {
            Self::Quality => "quality",
            Self::Performance => "performance",
            Self::ColorOnly => "color_only",
            Self::Extrapolation => "extrapolation",
            Self::ColorOnlyExtrapolation => "color_only_extrapolation",
        }
    }

    pub fn extrapolates(self) -> bool {
        matches!(self, Self::Extrapolation | Self::ColorOnlyExtrapolation)
    }

    pub fn color_only(self) -> bool {
        matches!(self, Self::ColorOnly | Self::ColorOnlyExtrapolation)
    }

    pub fn uses_flow(self) -> bool {
        self != Self::Performance
    }

    /// Whether the feature `displaced` takes the place of the fourth latent.
    pub fn marks_displaced(self) -> bool {
        self.uses_flow() && !self.color_only()
    }

    /// The sizes of the block network and of the pixel network, which fill the mode's budget of instructions.
    pub fn sizes(self) -> [Size; 2] {
        let (block, pixel): ((&[usize], _), (&[usize], _)) = match self {
            Self::Quality => ((&[10, 4], 264), (&[4], 54)),
            Self::ColorOnly => ((&[14, 4], 336), (&[6], 92)),
            Self::Performance => ((&[6], 50), (&[4], 36)),
            Self::Extrapolation => ((&[6], 60), (&[2], 18)),
            Self::ColorOnlyExtrapolation => ((&[8], 84), (&[2], 22)),
        };
        [block, pixel].map(|(hidden, weights)| Size { hidden, weights })
    }

    /// Whether the block network may see a feature. Pruning counts only weights, so this leaves out the features that
    /// cost more instructions than they are worth in this mode.
    pub fn block_sees(self, feature: &str) -> bool {
        let seen = match self {
            Self::Quality => {
                "time speed parallax own_is_near own_is_empty empty_neighbours other_is_flow flow_to_near \
                 near_to_flow_luma wide_game_error wide_still_error wide_contrast wide_flow_error centre_error \
                 near_before.mismatch flow_priority near_before.outside near_after.outside far_before.mismatch \
                 far_before.hidden far_after.mismatch near.error near.pattern_error near.contrast_after \
                 near.change_before near.change_after flow.error flow.change_before flow.change_after"
            }
            Self::Performance => {
                "speed parallax own_is_near own_is_empty near_before.mismatch far_before.mismatch far_before.hidden \
                 far_after.mismatch"
            }
            Self::ColorOnly => {
                "time speed flow_spread empty_neighbours confidence flow_residual flow_to_near near_to_flow_luma \
                 still_error still_contrast near.error near.pattern_error near.contrast_before near.contrast_after \
                 near.change_before near.change_after flow.error flow.change_before near_after.outside \
                 near_before.outside"
            }
            Self::Extrapolation | Self::ColorOnlyExtrapolation => {
                "near_speed parallax flow_residual flow_gain flow_to_near still_error near.pattern_error \
                 near.contrast_after near.change_after flow.error"
            }
        };
        seen.split(' ').any(|name| name == feature)
    }

    /// The same for the pixel network.
    pub fn pixel_sees(self, feature: &str) -> bool {
        let left_out = match self {
            Self::Quality => "latent3",
            Self::ColorOnly => "",
            Self::Performance => "near_to_other_before",
            Self::Extrapolation | Self::ColorOnlyExtrapolation => "near_to_other latent3",
        };
        left_out.split(' ').all(|name| name != feature)
    }

    /// A generator in this mode, for frames in RGBA8 with reversed depth.
    pub fn desc(self, display_size: [u32; 2]) -> FrameGeneratorDesc {
        let mut desc = FrameGeneratorDesc::new(display_size, display_size, Format::R8G8B8A8_UNORM);
        desc.reversed_depth = true;
        desc.color_only = self.color_only();
        desc.extrapolation = self.extrapolates();
        if !self.uses_flow() {
            desc.preset = GenerationPreset::Performance;
        }
        desc
    }
}
