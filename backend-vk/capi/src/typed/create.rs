//! The typed forms of `upframe_create`.

use crate::calls::Call;
use crate::*;

/// Creates a context on your Vulkan device, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_context(
    desc: *const UpframeContextDesc,
    context: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::without_object("upframe_create_context", desc).create("context", context) }
}

/// Creates a custom backend, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_backend(
    desc: *const UpframeBackendDesc,
    backend: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::without_object("upframe_create_backend", desc).create("backend", backend) }
}

/// Creates a temporal upscaler on a context or a backend, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_upscaler(
    context: *mut UpframeObject,
    desc: *const UpframeUpscalerDesc,
    upscaler: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_upscaler", "context", context, desc).create("upscaler", upscaler) }
}

/// Creates a spatial upscaler on a context or a backend, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_spatial_upscaler(
    context: *mut UpframeObject,
    desc: *const UpframeSpatialUpscalerDesc,
    upscaler: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_spatial_upscaler", "context", context, desc).create("upscaler", upscaler) }
}

/// Creates a frame generator on a context or a backend, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_frame_generator(
    context: *mut UpframeObject,
    desc: *const UpframeFrameGeneratorDesc,
    generator: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_frame_generator", "context", context, desc).create("generator", generator) }
}

/// Creates a compositor on a context or a backend, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_compositor(
    context: *mut UpframeObject,
    desc: *const UpframeCompositorDesc,
    compositor: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_compositor", "context", context, desc).create("compositor", compositor) }
}

/// Creates an optical flow estimator on a context or a backend, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_optical_flow(
    context: *mut UpframeObject,
    desc: *const UpframeOpticalFlowDesc,
    flow: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_optical_flow", "context", context, desc).create("flow", flow) }
}

/// Creates adaptive VRS on a context or a backend, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_adaptive_shading(
    context: *mut UpframeObject,
    desc: *const UpframeAdaptiveShadingDesc,
    shading: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_adaptive_shading", "context", context, desc).create("shading", shading) }
}

/// Creates a checkerboard effect on a context or a backend, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_checkerboard(
    context: *mut UpframeObject,
    desc: *const UpframeCheckerboardDesc,
    checkerboard: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_checkerboard", "context", context, desc).create("checkerboard", checkerboard) }
}

/// Creates the lock of a queue on a context, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_queue(
    context: *mut UpframeObject,
    desc: *const UpframeQueueDesc,
    queue: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_queue", "context", context, desc).create("queue", queue) }
}

/// Creates a swapchain on a context, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_swapchain(
    context: *mut UpframeObject,
    desc: *const UpframeSwapchainDesc,
    swapchain: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_swapchain", "context", context, desc).create("swapchain", swapchain) }
}

/// Creates a proxy swapchain on a context, with the preconditions of `upframe_create`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn upframe_create_proxy_swapchain(
    context: *mut UpframeObject,
    desc: *const UpframeProxySwapchainDesc,
    swapchain: *mut *mut UpframeObject,
) -> UpframeResult {
    // SAFETY: The preconditions of `upframe_create` hold.
    unsafe { Call::typed("upframe_create_proxy_swapchain", "context", context, desc).create("swapchain", swapchain) }
}
