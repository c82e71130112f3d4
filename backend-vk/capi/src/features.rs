//! The error for a part that the library's Cargo features leave out.

use crate::error::Failure;
use crate::{UpframeResult, UpframeType as Type};

/// Returns an error if a structure of this type needs a feature that the library was built without.
pub(crate) fn left_out(r#type: Type) -> Option<Failure> {
    macro_rules! feature {
        ($name:literal) => {
            ($name, cfg!(feature = $name))
        };
    }
    let (name, is_on) = match r#type {
        Type::UpscalerDesc => feature!("upscale"),
        Type::SpatialUpscalerDesc => feature!("spatial"),
        Type::OpticalFlowDesc => feature!("optical-flow"),
        Type::FrameGeneratorDesc | Type::CompositorDesc => feature!("frame-generation"),
        Type::QueueDesc | Type::SwapchainDesc | Type::ProxySwapchainDesc => feature!("swapchain"),
        Type::AdaptiveShadingDesc | Type::AttachmentRatesQuery => feature!("adaptive-shading"),
        Type::CheckerboardDesc => feature!("checkerboard"),
        Type::BackendDesc => feature!("custom-backend"),
        Type::CaptureDesc | Type::CaptureQuery | Type::CaptureUsageQuery => feature!("capture"),
        _ => return None,
    };
    let message =
        || format!("an Upframe{type:?} needs the Cargo feature `{name}`, which this library was built without");
    (!is_on).then(|| Failure::new(UpframeResult::Unsupported, message()))
}
