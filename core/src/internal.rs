//! Everything that Upframe's own crates need of this one beyond its public API. It may change in any release.

pub use crate::checkerboard::passes::CheckerboardPlanner;
pub use crate::compose::passes::{ComposePlanner, check_ui};
pub use crate::effect::{ChoosePath, DeclareError, Declared, Effect, Step, declare, describe_frame};
pub use crate::flow::passes::FlowPlanner;
pub use crate::inputs::depth::to_inverse_depth;
pub use crate::inputs::fields::{Mappable, Named};
pub use crate::inputs::format::{FormatInfo, TexelKind};
pub use crate::inputs::image::{CallerImage, ImageInfo};
pub use crate::interpolate::passes::GenerationPlanner;
pub use crate::interpolate::probe::GenerationProbe;
pub use crate::path::{Capabilities, Overrides, Permutation, choose_path, forced_path, with_workarounds};
pub use crate::shading::passes::ShadingPlanner;
pub use crate::spatial::passes::SpatialPlanner;
pub use crate::upscale::passes::UpscalePlanner;
pub use crate::upscale::reactive_mask::ReactiveMaskPlanner;
pub use crate::warning::Warnings;
pub use crate::workarounds::{DeviceFacts, Workarounds};

/// Saving a running game's frames, and replaying them.
pub mod capture {
    pub use crate::capture::*;
}

/// Checks of single inputs.
pub mod check {
    pub use crate::check::{delta_ms, ratio, refusal, require, size, value};
}

/// Resources, passes and their scheduling.
pub mod graph {
    pub use crate::graph::*;
}

/// The pacing loop of the swapchain.
pub mod pacing {
    pub use crate::pacing::internal::*;
}
pub use crate::short_sort::sort_short;
