//! The list of all structures, in which a caller's type tag is looked up.

use crate::structure::StructInfo;
use crate::*;

macro_rules! structures {
    ($($name:ident),*) => { &[$(StructInfo::of::<$name>()),*] };
}

/// Each line is one part of the API.
pub(crate) static STRUCTURES: &[StructInfo] = structures! {
    UpframeContextDesc, UpframeFeaturesQuery, UpframeMemoryQuery, UpframeSupportQuery, UpframePassesQuery,
    UpframeBackendDesc, UpframePlanQuery,
    UpframeUpscalerDesc, UpframeUpscaleFrame, UpframeRenderSizeQuery, UpframeJitterQuery,
    UpframeSpatialUpscalerDesc, UpframeSpatialFrame,
    UpframeFrameGeneratorDesc, UpframePrepareFrame, UpframeGenerateFrame,
    UpframeCompositorDesc, UpframeComposeFrame, UpframeCopyUi,
    UpframeOpticalFlowDesc, UpframeFlowFrame, UpframeFlowSizeQuery,
    UpframeAdaptiveShadingDesc, UpframeRatesFrame, UpframeEstimateFrame, UpframeRateViewFrame,
    UpframeAttachmentRatesQuery,
    UpframeCheckerboardDesc, UpframeCheckerboardFrame, UpframeCheckerboardQuery,
    UpframeQueueDesc, UpframeSwapchainDesc, UpframeSwapchainSettings, UpframeHdrMetadata, UpframeStatisticsQuery,
    UpframeSurfaceDesc, UpframeSurfaceQuery, UpframeReleaseSurface,
    UpframeAcquire, UpframePresent, UpframeWaitIdle,
    UpframeProxySwapchainDesc, UpframeProxyAcquire, UpframeProxyPresent,
    UpframeCaptureDesc, UpframeCaptureQuery, UpframeCaptureUsageQuery
};
