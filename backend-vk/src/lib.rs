//! Temporal upscaling and frame reconstruction on the caller's Vulkan device.
//!
//! Upframe adopts the engine's device and records into the engine's command buffer. Only a [`Swapchain`] ever
//! submits or waits.
//!
//! 1. Before making the device, ask [`Features::wanted`] what to enable.
//! 2. Make one [`Context`] for the device, and one [`Upscaler`] for each camera.
//! 3. Each frame, render with [`jitter`] and [`mip_bias`], then call [`Upscaler::record`].
//!
//! Each effect is behind a Cargo feature, with its shaders, and all are on by default: `upscale`, `spatial`,
//! `optical-flow`, `frame-generation`, `swapchain`, `adaptive-shading` and `checkerboard`.
//!
//! ```no_run
//! use upframe_vk::{ash::{self, vk}, *};
//! # unsafe fn example(instance: &ash::Instance, physical_device: vk::PhysicalDevice, device: &ash::Device,
//! #     queue_family: u32, enabled: Features, commands: vk::CommandBuffer, frame_index: u64,
//! #     [color, depth, motion, output]: [vk::Image; 4]) -> Result<(), Error> { unsafe {
//! let display = [1920, 1080];
//! let render = render_size(display, 2.0);
//! let hdr = vk::Format::R16G16B16A16_SFLOAT;
//! let context = Context::new(&ContextDesc::new(instance, physical_device, device, queue_family, enabled))?;
//! let mut upscaler = Upscaler::new(&context, &UpscalerDesc::new(render, display, hdr))?;
//!
//! // Each frame, after drawing the scene moved by `offset`:
//! let offset = jitter(frame_index, render, display);
//! let frame = UpscaleFrame::new(
//!     Image::new(color, hdr, render, ImageState::COLOR_ATTACHMENT),
//!     Image::new(depth, vk::Format::D32_SFLOAT, render, ImageState::DEPTH_ATTACHMENT),
//!     Image::new(motion, vk::Format::R16G16_SFLOAT, render, ImageState::COLOR_ATTACHMENT),
//!     Image::new(output, hdr, display, ImageState::UNDEFINED).then(ImageState::SAMPLED),
//!     offset,
//! );
//! upscaler.record(commands, &frame)?;
//! # Ok(()) } }
//! ```
#![deny(missing_docs)]
#![cfg_attr(not(feature = "default"), allow(dead_code, unused_imports, reason = "shared by effects that are left out"))]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[cfg(feature = "adaptive-shading")]
mod adaptive_shading;
#[cfg(feature = "adaptive-shading")]
mod attachment_rates;
#[cfg(feature = "checkerboard")]
mod checkerboard;
#[cfg(feature = "frame-generation")]
mod compositor;
mod context;
mod device;
mod effect;
mod error;
mod features;
mod formats;
#[cfg(feature = "frame-generation")]
mod frame_generator;
mod image;
mod memory;
#[cfg(feature = "optical-flow")]
mod optical_flow;
mod own_shaders;
mod report;
#[cfg(feature = "spatial")]
mod spatial;
#[cfg(feature = "swapchain")]
mod swapchain;
#[cfg(feature = "upscale")]
mod upscaler;

#[cfg(feature = "adaptive-shading")]
pub use adaptive_shading::{
    AdaptiveShading, AdaptiveShadingDesc, EstimateFrame, RateViewFrame, RatesFrame, Reprojection,
};
#[cfg(feature = "adaptive-shading")]
pub use attachment_rates::attachment_rates;
#[cfg(feature = "checkerboard")]
pub use checkerboard::{Checkerboard, CheckerboardDesc, CheckerboardFrame, CheckerboardInput};
#[cfg(feature = "frame-generation")]
pub use compositor::{ComposeFrame, Compositor, CompositorDesc, Ui, UiPair};
pub use context::{Context, ContextDesc, WarningCallback};
#[doc(hidden)]
pub use effect::{Effect, EffectDesc};
pub use error::Error;
pub use features::Features;
#[cfg(feature = "frame-generation")]
pub use frame_generator::{FrameGenerator, FrameGeneratorDesc, GenerateFrame, PrepareFrame};
pub use image::{Image, ImageState};
#[cfg(feature = "optical-flow")]
pub use optical_flow::{FlowFrame, OpticalFlow, OpticalFlowDesc};
pub use own_shaders::OwnShaders;
pub use report::{Memory, PassReport, Support};
#[cfg(feature = "spatial")]
pub use spatial::{SpatialFrame, SpatialUpscaler, SpatialUpscalerDesc};
#[doc(hidden)]
#[cfg(feature = "swapchain")]
pub use swapchain::pacing_clock;
#[cfg(feature = "swapchain")]
pub use swapchain::{
    Frame, QueueGuard, SharedQueue, SurfaceDesc, SurfaceInfo, Swapchain, SwapchainDesc, UiMode, UiTarget,
};
pub use upframe_core::checkerboard::{
    CHECKERBOARD_MIP_BIAS, CheckerboardLayout, checkerboard_jitter, checkerboard_size,
};
pub use upframe_core::flow::flow_size;
pub use upframe_core::interpolate::GenerationView;
pub use upframe_core::pacing::{Refresh, StandDown, Statistics, SwapchainSettings};
pub use upframe_core::shading::{RateView, ShadingRates};
pub use upframe_core::upscale::{
    ColorEncoding, DebugView, ExposureSource, MotionUnits, jitter, jitter_phases, mip_bias, render_size,
};
pub use upframe_core::{DisplayEncoding, MAX_FACTOR};
pub use upframe_core::{InputError, MAX_SIZE, Path, Precision, Preset, Rect, Stage, Warning};
#[cfg(feature = "upscale")]
pub use upscaler::{UpscaleFrame, Upscaler, UpscalerDesc};
pub use {ash, gpu_allocator};
