//! The adopted device, and what its effects share.

use crate::device::{Device, Owned};
use crate::error::Result;
use crate::memory::Budget;
use crate::{Error, Features, OwnShaders, formats};
use ash::vk;
use gpu_allocator::vulkan::Allocator;
use std::sync::{Arc, Mutex};
use upframe_core::{Abilities, InputError, Overrides, Path, Precision, Stage, Warning};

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
    /// Modules that the engine has compiled, which must be valid SPIR-V for `device`. Default: none.
    pub shaders: OwnShaders,
    /// The layout of descriptor set 1, in which those modules may have bindings of their own. It has no dynamic
    /// buffers. Default: none, the null handle.
    pub bindless_layout: vk::DescriptorSetLayout,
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
            shaders: OwnShaders::new(),
            bindless_layout: vk::DescriptorSetLayout::null(),
        }
    }
}

/// Upframe on one queue of one device. Clones are the same context.
///
/// Its effects share their transient memory, so all their commands must run on that one queue.
#[derive(Clone)]
pub struct Context(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    pub device: Arc<Device>,
    pub memory: Arc<Budget>,
    pub frames_in_flight: u32,
    pub guard_frames_in_flight: bool,
    pub timestamps: bool,
    pub pipeline_cache: vk::PipelineCache,
    pub on_warning: Option<WarningCallback>,
    pub shaders: OwnShaders,
    pub bindless_layout: vk::DescriptorSetLayout,
    pub linear_clamp: Owned<vk::Sampler>,
    pub point_clamp: Owned<vk::Sampler>,
    abilities: Abilities,
    overrides: Overrides,
}

fn sampler(device: &Arc<Device>, filter: vk::Filter, name: &str) -> Result<Owned<vk::Sampler>> {
    let clamp = vk::SamplerAddressMode::CLAMP_TO_EDGE;
    let info = vk::SamplerCreateInfo::default().mag_filter(filter).min_filter(filter).max_lod(vk::LOD_CLAMP_NONE);
    let info = info.address_mode_u(clamp).address_mode_v(clamp).address_mode_w(clamp);
    // SAFETY: the description needs no feature.
    device.own(unsafe { device.raw.create_sampler(&info, None) }, "vkCreateSampler", name)
}

impl Context {
    /// Adopts the device.
    ///
    /// # Safety
    /// The descriptor is true, and its objects outlive the context and its effects.
    pub unsafe fn new(desc: &ContextDesc<'_>) -> Result<Self> {
        let in_flight = desc.frames_in_flight;
        InputError::check_value("frames_in_flight", in_flight as f32, (1..=64).contains(&in_flight), "1 to 64")?;
        // SAFETY: the caller vouches for the descriptor.
        let adopted = unsafe { Device::adopt(desc) }?;
        let memory = Budget::new(&adopted.0, desc.allocator.clone())?;
        Self::around(adopted, memory, desc)
    }

    /// A swapchain's context on a queue of `family`, which is this context's own queue or not. One that `generates`
    /// has this context's options. The swapchain's fences keep it to three frames in flight.
    pub(crate) fn sibling(&self, family: u32, same_queue: bool, generates: bool) -> Result<Self> {
        let Shared { device, memory, abilities, overrides, .. } = &*self.0;
        let features = Features { shader_float16: abilities.float16_enabled };
        let mut desc = ContextDesc::new(&device.instance, device.physical, &device.raw, family, features);
        (desc.guard_frames_in_flight, desc.debug_names) = (false, device.debug.is_some());
        desc.pipeline_cache = self.0.pipeline_cache;
        (desc.shaders, desc.bindless_layout) = (self.0.shaders.clone(), self.0.bindless_layout);
        if generates {
            (desc.timestamps, desc.precision, desc.subgroups) =
                (self.0.timestamps, overrides.precision, overrides.subgroups);
            desc.stage = overrides.stage.filter(|_| family == device.queue_family);
        }
        // SAFETY: the handles are those that this context was given.
        let adopted = unsafe { Device::adopt(&desc) }?;
        Self::around(adopted, if same_queue && generates { memory.clone() } else { memory.with_own_heap() }, &desc)
    }

    fn around(
        (device, abilities): (Arc<Device>, Abilities),
        memory: Arc<Budget>,
        desc: &ContextDesc<'_>,
    ) -> Result<Self> {
        Ok(Self(Arc::new(Shared {
            memory,
            frames_in_flight: desc.frames_in_flight,
            guard_frames_in_flight: desc.guard_frames_in_flight,
            timestamps: desc.timestamps && device.timestamp_bits > 0,
            pipeline_cache: desc.pipeline_cache,
            on_warning: desc.on_warning.clone(),
            shaders: desc.shaders.clone(),
            bindless_layout: desc.bindless_layout,
            linear_clamp: sampler(&device, vk::Filter::LINEAR, "linear clamp")?,
            point_clamp: sampler(&device, vk::Filter::NEAREST, "point clamp")?,
            abilities,
            overrides: Overrides { precision: desc.precision, stage: desc.stage, subgroups: desc.subgroups },
            device,
        })))
    }

    /// The device memory that the context's effects hold now, with shared memory counted once.
    pub fn memory_bytes(&self) -> u64 {
        self.0.memory.bytes()
    }

    /// The path of an effect whose outputs have these formats.
    #[doc(hidden)]
    pub fn path(&self, outputs: &[vk::Format]) -> Result<Path> {
        let mut abilities = self.0.abilities;
        for &format in outputs {
            formats::describe("output_format", format)?;
            let features = self.0.device.format_features(format);
            abilities.output_renderable &= features.contains(vk::FormatFeatureFlags::COLOR_ATTACHMENT);
            abilities.output_storable &=
                features.contains(vk::FormatFeatureFlags::STORAGE_IMAGE) && formats::from_vulkan(format).is_some();
        }
        Path::choose(&abilities, &self.0.overrides).map_err(|reason| Error::Unsupported(reason.into()))
    }
}
