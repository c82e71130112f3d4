//! The adopted device, and what its effects share.

use crate::Features;
use crate::error::Result;
use ash::vk;
use gpu_allocator::vulkan::Allocator;
use std::sync::{Arc, Mutex};
use upframe_core::{Precision, Stage, Warning};

/// Receives the debug checker's findings, on the thread that records.
pub type WarningCallback = Arc<dyn Fn(Warning) + Send + Sync>;

/// The caller's Vulkan objects, and options for every effect made from them.
#[derive(Clone)]
#[non_exhaustive]
pub struct ContextDesc<'a> {
    /// An instance of Vulkan 1.1 or later.
    pub instance: &'a ash::Instance,
    /// The physical device of `device`.
    pub physical_device: vk::PhysicalDevice,
    /// The device.
    pub device: &'a ash::Device,
    /// The family of the one queue on which this context's effects run. It needs compute; graphics is optional.
    pub queue_family: u32,
    /// The features that were *enabled* on `device`.
    pub features: Features,
    /// How many frames may be recorded and not yet finished, the one being recorded included: 1 to 64. Default: 3.
    pub frames_in_flight: u32,
    /// Whether to confirm with a `VkEvent` that a frame has finished before reusing its descriptors, and to make
    /// room if it has not. Default: true.
    pub guard_frames_in_flight: bool,
    /// Default: none, the null handle.
    pub pipeline_cache: vk::PipelineCache,
    /// The engine's allocator, locked only while memory is allocated or freed. Default: one of Upframe's own.
    pub allocator: Option<Arc<Mutex<Allocator>>>,
    /// Whether to time each pass, where the queue has timestamps. Default: false.
    pub timestamps: bool,
    /// Whether to name objects and label passes. Needs `VK_EXT_debug_utils` enabled on `instance`. Default: false.
    pub debug_names: bool,
    /// Forces a precision. Default: chosen for the device.
    pub precision: Option<Precision>,
    /// Forces a stage. Default: chosen for the device.
    pub stage: Option<Stage>,
    /// Forces subgroup operations on or off. Default: chosen for the device.
    pub subgroups: Option<bool>,
    /// Turns the debug checker on. Default: none.
    pub on_warning: Option<WarningCallback>,
}

impl<'a> ContextDesc<'a> {
    /// A descriptor with default options.
    pub fn new(
        instance: &'a ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &'a ash::Device,
        queue_family: u32,
        features: Features,
    ) -> Self {
        Self {
            instance,
            physical_device,
            device,
            queue_family,
            features,
            frames_in_flight: 3,
            guard_frames_in_flight: true,
            pipeline_cache: vk::PipelineCache::null(),
            allocator: None,
            timestamps: false,
            debug_names: false,
            precision: None,
            stage: None,
            subgroups: None,
            on_warning: None,
        }
    }
}

//CONTEXT
/// Upframe on one queue of one device.
#[derive(Clone)]
pub struct Context {}

impl Context {
    /// Adopts the device.
    ///
    /// # Safety
    /// The descriptor is true, and its objects outlive the context and its effects.
    pub unsafe fn new(_desc: &ContextDesc<'_>) -> Result<Self> {
        Ok(Self {})
    }

    /// The device memory that the context's effects hold now, with shared memory counted once.
    pub fn memory_bytes(&self) -> u64 {
        0
    }
}
