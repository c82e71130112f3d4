//! Upframe's tests that need a Vulkan device.
