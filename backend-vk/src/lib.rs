//! Temporal upscaling and TAA, frame generation, adaptive VRS and checkerboard rendering on the caller's Vulkan device.
//!
//! Upframe adopts the engine's device and records into the engine's command buffer. Only a [`Swapchain`] ever
//! submits or waits.
//!
//! 1. Before making the device, ask [`Features::wanted`] what to enable.
//! 2. Make one [`Context`] for the device, and one [`Upscaler`] for each camera.
//! 3. Each frame, render with [`Upscaler::jitter`] and [`Upscaler::mip_bias`], then call [`Upscaler::record`].
//!
//! Each effect is behind a Cargo feature, with its shaders, and all are on by default: `upscale`, `spatial`,
//! `optical-flow`, `frame-generation`, `swapchain`, `adaptive-shading` and `checkerboard`. So is `capture`, which
//! saves a running game's frames for `upframe doctor`.
//!
//! ```no_run
//! use upframe_vk::{ash::{self, vk}, *};
//! # unsafe fn example(instance: &ash::Instance, physical_device: vk::PhysicalDevice, device: &ash::Device,
//! #     queue_family: u32, enabled: Features, commands: vk::CommandBuffer, frame_index: u64,
//! #     [color, depth, motion, output]: [vk::Image; 4]) -> Result<(), Error> { unsafe {
//! let display = [1920, 1080];
//! let hdr = vk::Format::R16G16B16A16_SFLOAT;
//! let context = Context::new(&ContextDesc::new(instance, physical_device, device, queue_family, enabled))?;
//! let desc = UpscalerDesc::for_mode(QualityMode::Performance, display, hdr).reversed_depth(true);
//! let mut upscaler = Upscaler::new(&context, &desc)?;
//! let render = upscaler.render_size();
//!
//! // Each frame, after drawing the scene moved by `offset`:
//! let offset = upscaler.jitter(frame_index);
//! let frame = UpscaleFrame::new(
//!     Image::new(color, hdr, render, ImageState::COLOR_ATTACHMENT),
//!     Image::new(depth, vk::Format::D32_SFLOAT, render, ImageState::DEPTH_ATTACHMENT),
//!     Image::new(motion, vk::Format::R16G16_SFLOAT, render, ImageState::COLOR_ATTACHMENT),
//!     Image::new(output, hdr, display, ImageState::UNDEFINED).with_final_state(ImageState::SAMPLED),
//!     offset,
//! );
//! upscaler.record(commands, &frame)?;
//! # Ok(()) } }
//! ```
#![deny(missing_docs)]
#![cfg_attr(not(feature = "default"), allow(unused, reason = "shared by effects that are left out"))]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod allocator;
#[cfg(feature = "capture")]
mod capture;
mod context;
mod device;
mod effects;
mod error;
mod features;
mod formats;
mod heap;
mod image;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod memory;
mod own_shaders;
mod pipelines;
mod report;
mod retired;
mod runner;
mod state;
#[cfg(feature = "swapchain")]
mod swapchain;
mod version;

pub use allocator::{MemoryAllocator, MemoryBlock, MemoryRequest};
#[cfg(feature = "capture")]
pub use capture::{Capture, CaptureDesc, CaptureStatus};
pub use context::{Context, ContextDesc, WarningCallback};
#[cfg(feature = "checkerboard")]
pub use effects::checkerboard::*;
#[cfg(feature = "optical-flow")]
pub use effects::optical_flow::*;
#[cfg(feature = "spatial")]
pub use effects::spatial::*;
#[cfg(feature = "adaptive-shading")]
pub use effects::{adaptive_shading::*, attachment_rates::attachment_rates};
#[cfg(feature = "frame-generation")]
pub use effects::{compositor::*, frame_generator::*};
#[cfg(feature = "upscale")]
pub use effects::{reactive_mask::*, upscaler::*};
pub use error::Error;
pub use features::Features;
pub use image::Image;
pub use own_shaders::{CustomShaders, OwnShaders};
pub use report::{Memory, PassReport, Support};
pub use state::ImageState;
#[cfg(feature = "swapchain")]
pub use swapchain::{
    Frame, NativeWindow, ProxyDesc, ProxyPresent, ProxySwapchain, ProxyTargets, QueueGuard, SharedQueue, SurfaceDesc,
    SurfaceInfo, Swapchain, SwapchainDesc, UiMode, UiTarget,
};
pub use upframe_core::checkerboard::{
    CHECKERBOARD_MIP_BIAS, CheckerboardLayout, checkerboard_jitter, checkerboard_size,
};
pub use upframe_core::flow::flow_size;
pub use upframe_core::interpolate::{GenerationPreset, GenerationView, MAX_EXTRAPOLATION_TIME};
pub use upframe_core::pacing::{FactorLimit, MAX_SHOWN_FACTOR, Refresh, StandDown, Statistics, SwapchainSettings};
pub use upframe_core::shading::{RateView, ShadingRates};
pub use upframe_core::upscale::{
    ColorEncoding, DebugView, ExposureSource, MotionUnits, QualityMode, jitter, jitter_phases, mip_bias, render_size,
};
pub use upframe_core::{DisplayEncoding, InputError, MAX_FACTOR, MAX_SIZE, Precision, Preset, Rect, Stage, Warning};
pub use upframe_core::{Path, ShaderPath};
pub use {ash, gpu_allocator};
