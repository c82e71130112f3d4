//! The choice between each technique and the plain form that is its reference.

use ash::khr;
use upframe_cli::gpu::GpuOptions;

/// How geometry gets to the rasterizer.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Drawing {
    /// The device culls, also what is tiny or far away
    #[default]
    Culled,
    /// The device culls only what cannot change the picture
    Lossless,
    /// The host draws every instance in every view
    Plain,
}

/// How the rooms are drawn.
#[derive(Clone, Copy, Debug, PartialEq, clap::Args)]
pub struct Techniques {
    /// How the rooms' geometry is drawn
    #[arg(long, default_value = "culled")]
    pub drawing: Drawing,
    /// Draw all casters into every shadow map of the rooms, in every frame
    #[arg(long = "no-shadow-cache", action = clap::ArgAction::SetFalse)]
    pub cached_shadows: bool,
    /// Try every light of the rooms at every pixel
    #[arg(long = "no-light-clusters", action = clap::ArgAction::SetFalse)]
    pub clustered_lights: bool,
}

impl Default for Techniques {
    fn default() -> Self {
        Self { drawing: Drawing::default(), cached_shadows: true, clustered_lights: true }
    }
}

impl Techniques {
    /// What spans fewer pixels or texels than this is left out.
    pub(super) fn least_pixels(&self) -> f32 {
        if self.drawing == Drawing::Culled { 1.0 } else { 0.0 }
    }
}

/// Adds what the GPU-driven renderer and multisampled targets use, if a device has it. The renderer needs none of it.
pub fn ask_for_features(mut options: GpuOptions) -> GpuOptions {
    options.features =
        options.features.multi_draw_indirect(true).full_draw_index_uint32(true).sample_rate_shading(true);
    options.device_extensions.push(khr::draw_indirect_count::NAME);
    options
}
