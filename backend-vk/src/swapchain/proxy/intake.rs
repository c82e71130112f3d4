//! How a presented image gets into the frame of the swapchain behind the proxy.

use super::{ProxyDesc, ProxyTargets};
use crate::error::Result;
use crate::swapchain::batch::Batch;
use crate::{Context, Error, ImageState};
use ash::vk::ImageUsageFlags as Usage;
use upframe_core::internal::check;

pub(super) enum Intake {
    Copy,
    /// With the sharpness.
    #[cfg(feature = "spatial")]
    Upscale(Box<crate::SpatialUpscaler>, f32),
}

impl Intake {
    pub fn new(context: &Context, desc: &ProxyDesc) -> Result<Self> {
        let size = desc.surface.size;
        let upscaled = desc.upscaled_size.unwrap_or(size);
        check::value("sharpness", desc.sharpness, (0.0..=1.0).contains(&desc.sharpness), "0 to 1")?;
        if upscaled == size && desc.sharpness == 0.0 {
            return Ok(Self::Copy);
        }
        check::ratio(size, upscaled)?;
        Self::upscale(context, desc)
    }

    #[cfg(feature = "spatial")]
    fn upscale(context: &Context, desc: &ProxyDesc) -> Result<Self> {
        use crate::{ColorEncoding, SpatialUpscaler, SpatialUpscalerDesc, formats};
        use upframe_core::internal::TexelKind;
        let format = desc.surface.format.format;
        let reads_as_light = matches!(formats::describe("format", format)?.texels, TexelKind::Srgb | TexelKind::Float);
        let encoding = if reads_as_light { ColorEncoding::Linear } else { ColorEncoding::Srgb };
        let upscaler = SpatialUpscaler::new(context, &SpatialUpscalerDesc::new(format).color_encoding(encoding))?;
        Ok(Self::Upscale(Box::new(upscaler), desc.sharpness))
    }

    #[cfg(not(feature = "spatial"))]
    fn upscale(_: &Context, _: &ProxyDesc) -> Result<Self> {
        Err(Error::Unsupported("`upscaled_size` and `sharpness` need the Cargo feature `spatial`".into()))
    }

    /// The usage that it needs of the presented image, and that of the frame.
    pub fn usage(&self) -> [Usage; 2] {
        match self {
            Self::Copy => [Usage::TRANSFER_SRC, Usage::TRANSFER_DST],
            #[cfg(feature = "spatial")]
            Self::Upscale(upscaler, _) => [Usage::SAMPLED, upscaler.support().output_usage],
        }
    }

    /// Fills the frame's colour, and nothing else.
    ///
    /// # Safety
    /// The batch is recording for the engine's queue, on which every frame but the latest has finished. The images are
    /// as they are described, and have the [usage](Self::usage).
    pub unsafe fn record(&mut self, batch: &Batch, targets: &mut ProxyTargets) -> Result<()> {
        if targets.ui.is_some() {
            return Err(Error::Misuse("a `UiMode` with an image needs `present_with`, which fills that image"));
        }
        targets.generated.clear();
        targets.color.after = ImageState::TRANSFER_DST;
        match self {
            // SAFETY: The caller vouches for the batch and the images, which have one size and format.
            Self::Copy => unsafe { batch.copy(&targets.presented, &targets.color) },
            #[cfg(feature = "spatial")]
            Self::Upscale(upscaler, sharpness) => {
                targets.color.after = ImageState::SAMPLED_FRAGMENT;
                let frame = crate::SpatialFrame::new(targets.presented, targets.color).sharpness(*sharpness);
                // SAFETY: The caller vouches for the batch and the images.
                unsafe { upscaler.record(batch.commands, &frame) }?;
            }
        }
        Ok(())
    }
}
