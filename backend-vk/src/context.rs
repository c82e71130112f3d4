//! The adopted device, and what its effects share.

use crate::device::{Device, Owned};
use crate::error::Result;
use crate::heap::Heap;
use crate::memory::{MemoryPool, lock};
use crate::pipelines::KeptPipelines;
use crate::retired::Retired;
use crate::{Features, MemoryAllocator, OwnShaders, formats};
use ash::vk;
use gpu_allocator::vulkan::Allocator;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use upframe_core::internal::graph::Format;
use upframe_core::internal::{self, DeclareError, FormatInfo, Overrides, check};
use upframe_core::{Path, Precision, Stage, Warning, setters};

/// Receives the debug checker's findings, on the caller's thread that records. A swapchain ignores a panic in it.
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
    /// Whether to reuse a frame's descriptors only on proof that its command buffer has completed, and to make room
    /// until then. `frames_in_flight` is then no limit: see [`Upscaler::record`](crate::Upscaler::record). It costs a
    /// `VkEvent` in each frame. Default: true.
    pub guard_frames_in_flight: bool,
    /// The cache for all pipelines. Default: none, the null handle.
    pub pipeline_cache: vk::PipelineCache,
    /// The engine's gpu-allocator, locked only while memory is allocated or freed. Default: one of Upframe's own.
    pub allocator: Option<Arc<Mutex<Allocator>>>,
    /// The engine's allocator, if that is not gpu-allocator. All device memory then comes from it. It cannot be given
    /// together with `allocator`. Default: none.
    pub memory_allocator: Option<Arc<dyn MemoryAllocator>>,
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
    /// Modules that the engine has compiled, which must be valid SPIR-V for `device`. Default: none.
    pub shaders: OwnShaders,
    /// The layout of descriptor set 1, in which those modules may have bindings of their own. It has no dynamic
    /// buffers. Default: none, the null handle.
    pub bindless_layout: vk::DescriptorSetLayout,
    /// Whether `shaderStorageImageWriteWithoutFormat` was enabled on `device`. The compute stage can then write outputs
    /// in a format that shaders cannot name, such as BGRA8. Default: false.
    pub storage_without_format: bool,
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
            memory_allocator: None,
            timestamps: false,
            debug_names: false,
            precision: None,
            stage: None,
            subgroups: None,
            on_warning: None,
            shaders: OwnShaders::new(),
            bindless_layout: vk::DescriptorSetLayout::null(),
            storage_without_format: false,
        }
    }

    setters! {
        frames_in_flight: u32,
        guard_frames_in_flight: bool,
        pipeline_cache: vk::PipelineCache,
        allocator: Option<Arc<Mutex<Allocator>>>,
        memory_allocator: Option<Arc<dyn MemoryAllocator>>,
        timestamps: bool,
        debug_names: bool,
        precision: Option<Precision>,
        stage: Option<Stage>,
        subgroups: Option<bool>,
        on_warning: Option<WarningCallback>,
        shaders: OwnShaders,
        bindless_layout: vk::DescriptorSetLayout,
        storage_without_format: bool,
    }
}

/// Upframe on one queue of one device. Clones are the same context.
///
/// Its effects share their transient memory, so all their commands must run on that one queue. It keeps their
/// pipelines until it is dropped.
#[derive(Clone)]
pub struct Context(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub device: Arc<Device>,
    pub memory: Arc<MemoryPool>,
    pub heap: Arc<Heap>,
    pub retired: Mutex<Retired>,
    pub pipelines: Mutex<KeptPipelines>,
    /// How often [`Context::forget_views`] has been called, on this context or on a swapchain's sibling of it.
    pub view_generation: Arc<AtomicU64>,
    pub frames_in_flight: u32,
    pub guard_frames_in_flight: bool,
    pub timestamps: bool,
    pub pipeline_cache: vk::PipelineCache,
    pub on_warning: Option<WarningCallback>,
    pub shaders: OwnShaders,
    pub bindless_layout: vk::DescriptorSetLayout,
    storage_without_format: bool,
    pub linear_clamp: Owned<vk::Sampler>,
    pub point_clamp: Owned<vk::Sampler>,
    pub overrides: Overrides,
    /// The warnings from a swapchain's pacing thread, which the next recording on any other thread delivers.
    deferred_warnings: Arc<Mutex<Vec<Warning>>>,
}

fn sampler(device: &Arc<Device>, filter: vk::Filter, name: &str) -> Result<Owned<vk::Sampler>> {
    let clamp = vk::SamplerAddressMode::CLAMP_TO_EDGE;
    let info = vk::SamplerCreateInfo::default().mag_filter(filter).min_filter(filter).max_lod(vk::LOD_CLAMP_NONE);
    let info = info.address_mode_u(clamp).address_mode_v(clamp).address_mode_w(clamp);
    // SAFETY: a clamping sampler without anisotropy needs no device feature.
    device.own(unsafe { device.raw.create_sampler(&info, None) }, "vkCreateSampler", name)
}

impl Shared {
    /// # Safety
    /// The contract of [`Context::new`] holds, and `memory` is of the same device.
    unsafe fn new(desc: &ContextDesc<'_>, memory: Option<Arc<MemoryPool>>) -> Result<Self> {
        let ContextDesc { instance, physical_device, device, queue_family, features, debug_names, .. } = *desc;
        // SAFETY: the caller vouches for the descriptor.
        let device = unsafe { Device::adopt(instance, physical_device, device, queue_family, features, debug_names) }?;
        let memory = memory.map_or_else(|| MemoryPool::new(&device, desc), Ok)?;
        Ok(Self {
            heap: Heap::new(&memory),
            memory,
            retired: Mutex::default(),
            pipelines: Mutex::default(),
            view_generation: Arc::default(),
            frames_in_flight: desc.frames_in_flight,
            guard_frames_in_flight: desc.guard_frames_in_flight,
            timestamps: desc.timestamps && device.timestamp_bits > 0,
            pipeline_cache: desc.pipeline_cache,
            on_warning: desc.on_warning.clone(),
            shaders: desc.shaders.clone(),
            bindless_layout: desc.bindless_layout,
            storage_without_format: desc.storage_without_format,
            linear_clamp: sampler(&device, vk::Filter::LINEAR, "linear clamp")?,
            point_clamp: sampler(&device, vk::Filter::NEAREST, "point clamp")?,
            overrides: Overrides { precision: desc.precision, stage: desc.stage, subgroups: desc.subgroups },
            deferred_warnings: Arc::default(),
            device,
        })
    }
}

impl Context {
    /// Adopts the device.
    ///
    /// # Safety
    /// - `instance` was made for Vulkan 1.1 or later, with `VK_EXT_debug_utils` if `debug_names` is set.
    /// - `physical_device` belongs to `instance`, and `device` was made from it with a queue of `queue_family`.
    /// - Every feature that `features` names was enabled on `device`, with its [extensions](Features::extensions).
    ///   So was the one of `storage_without_format`, if that is set.
    /// - The allocator, `pipeline_cache` and `bindless_layout`, where given, were made for `device`. The cache was not
    ///   made externally synchronized, and the layout has no dynamic buffers.
    /// - Every module in `shaders` is valid SPIR-V for `device`, and stays within the bounds of what it accesses.
    /// - None of these objects is destroyed until the context, its clones, and all that was made from them are dropped.
    pub unsafe fn new(desc: &ContextDesc<'_>) -> Result<Self> {
        let in_flight = desc.frames_in_flight;
        check::value("frames_in_flight", in_flight as f32, (1..=64).contains(&in_flight), "1 to 64")?;
        let has_both = desc.allocator.is_some() && desc.memory_allocator.is_some();
        check::require("memory_allocator", !has_both, "is given together with `allocator`; leave one of them out")?;
        // SAFETY: the caller vouches for the descriptor.
        Ok(Self(Arc::new(unsafe { Shared::new(desc, None) }?)))
    }

    /// A context for one of a swapchain's queues, which is of `family` and may be the `same_queue` as this context's.
    ///
    /// One that `generates` has this context's options, and the other kind composes on the pacing thread. Neither needs
    /// the guard, as the swapchain's fences keep them to three frames in flight.
    pub(crate) fn sibling(&self, family: u32, same_queue: bool, generates: bool) -> Result<Self> {
        let Shared { device, memory, overrides, .. } = &*self.0;
        let features = Features { shader_float16: device.capabilities.float16_enabled };
        let mut desc = ContextDesc {
            guard_frames_in_flight: false,
            debug_names: device.debug.is_some(),
            pipeline_cache: self.0.pipeline_cache,
            shaders: self.0.shaders.clone(),
            bindless_layout: self.0.bindless_layout,
            ..ContextDesc::new(&device.instance, device.physical, &device.raw, family, features)
        };
        let deferred = self.0.deferred_warnings.clone();
        desc.on_warning = self.0.on_warning.clone().map(|callback| -> WarningCallback {
            if generates {
                // Unwinding out of `Swapchain::present` would leave a frame half submitted.
                Arc::new(move |warning| _ = catch_unwind(AssertUnwindSafe(|| callback(warning))))
            } else {
                Arc::new(move |warning| lock(&deferred).push(warning))
            }
        });
        if generates {
            desc.timestamps = self.0.timestamps;
            desc.precision = overrides.precision;
            desc.subgroups = overrides.subgroups;
            desc.stage = overrides.stage.filter(|_| family == device.queue_family);
        }
        // SAFETY: the handles are those that this context was made from, and the swapchain has a queue of `family`.
        let mut shared = unsafe { Shared::new(&desc, Some(memory.clone())) }?;
        shared.view_generation = self.0.view_generation.clone();
        if generates {
            shared.deferred_warnings = self.0.deferred_warnings.clone();
        }
        if generates && same_queue {
            shared.heap = self.0.heap.clone();
        }
        Ok(Self(Arc::new(shared)))
    }

    /// The device memory that the context's effects hold now, with shared memory counted once.
    pub fn memory_bytes(&self) -> u64 {
        self.0.memory.bytes()
    }

    /// Makes the context's effects let go of the framebuffers that they keep for the caller's
    /// [views](crate::Image::with_view).
    ///
    /// Call it when you destroy the view of an output, before the next frame is recorded, because the driver may give
    /// the same handle to a new view. Frames in flight are not affected.
    pub fn forget_views(&self) {
        self.0.view_generation.fetch_add(1, Ordering::Relaxed);
    }

    /// Destroys at once what is left of [retired](crate::Upscaler::retire) effects. Later frames on this context do
    /// that by themselves, so it is needed only if none will be recorded. It waits for their captures to be on disk.
    ///
    /// # Safety
    /// Every frame of those effects has completed, or will never be submitted.
    pub unsafe fn release_retired(&self) {
        lock(&self.0.retired).release_all();
    }

    /// How a compute shader declares an output of this format, if it can.
    pub(crate) fn storage_format(&self, format: FormatInfo) -> Option<Format> {
        Format::of(format).or(self.0.storage_without_format.then_some(Format::Unstated))
    }

    /// The best path for an effect whose outputs have these formats.
    pub(crate) fn choose_path(&self, outputs: &[FormatInfo]) -> Result<Path, DeclareError> {
        let mut capabilities = self.0.device.capabilities;
        for &format in outputs {
            let features = self.0.device.format_features(formats::to_vulkan(format));
            capabilities.output_renderable &= features.contains(vk::FormatFeatureFlags::COLOR_ATTACHMENT);
            capabilities.output_storable &=
                features.contains(vk::FormatFeatureFlags::STORAGE_IMAGE) && self.storage_format(format).is_some();
        }
        internal::choose_path(&capabilities, &self.0.overrides).map_err(DeclareError::Unsupported)
    }

    /// Passes the debug checker's findings to the callback, if there is one.
    pub(crate) fn deliver(&self, warnings: &[Warning]) {
        if let Some(callback) = &self.0.on_warning {
            let deferred = std::mem::take(&mut *lock(&self.0.deferred_warnings));
            deferred.iter().chain(warnings).for_each(|&warning| callback(warning));
        }
    }
}
