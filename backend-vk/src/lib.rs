//! Temporal upscaling and frame reconstruction on the caller's Vulkan device.
