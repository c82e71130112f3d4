//! What the device tests of every effect share.
//!
//! A test opens a device with [`on_device`], describes what the camera sees as a [`scene`], runs an effect on it and
//! bounds the result with [`check`]. Whatever a device cannot check is reported with [`skip`].

pub mod check;
mod device;
pub mod guarantees;
pub mod in_flight;
pub mod model;
pub mod present;
pub mod random;
pub mod scene;
pub mod spy;
#[cfg(target_os = "linux")]
pub mod witness;

pub use device::*;
pub use upframe_harness::rig::{HDR, Images, Place};
pub use upframe_harness::skip;

/// Every preset.
pub const PRESETS: [upframe_vk::Preset; 3] =
    [upframe_vk::Preset::Quality, upframe_vk::Preset::Balanced, upframe_vk::Preset::Performance];

/// Compiles the README's example.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
