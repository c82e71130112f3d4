//! The adopted device.

use crate::choices::chosen;
use crate::error::{Failure, Result};
use crate::log::Log;
use crate::structure::{Given, Writable, list, structure};
use crate::vulkan::*;
use crate::*;
use std::ffi::{CStr, c_char, c_void};
use std::mem::{MaybeUninit, offset_of};
use std::sync::Arc;
use upframe_vk::{Context, ContextDesc, Features, OwnShaders, Warning, WarningCallback};

/// Asks, before the device is made, which of its optional features give faster paths. It needs no object.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeFeaturesQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// The engine's `vkGetInstanceProcAddr`.
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    /// An instance of Vulkan 1.1 or later.
    pub instance: VkInstance,
    /// One of its devices.
    pub physical_device: VkPhysicalDevice,
    /// Result: whether to enable `shaderFloat16`, with `VK_KHR_shader_float16_int8`.
    pub shader_float16: VkBool32,
}
structure!(UpframeFeaturesQuery = FeaturesQuery);

/// A module that the engine has compiled from the export of `upframe shaders`, with its own input include.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeShader {
    /// The module's name in the export.
    pub name: *const c_char,
    /// Valid SPIR-V for the device. It is copied.
    pub spirv: *const c_void,
    /// Its size.
    pub spirv_bytes: u32,
}

/// Makes a context: Upframe on one queue of one device. Its effects share memory, so they must all run on that queue.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeContextDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Every Vulkan function comes from this. The library links no Vulkan loader.
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    /// An instance of Vulkan 1.1 or later.
    pub instance: VkInstance,
    /// The physical device of `device`.
    pub physical_device: VkPhysicalDevice,
    /// The device.
    pub device: VkDevice,
    /// The family of the queue. It needs compute; graphics is optional.
    pub queue_family: u32,
    /// Whether `shaderFloat16` was enabled on `device`.
    pub shader_float16: VkBool32,
    /// How many frames may be recorded and not yet finished, the one being recorded included: 1 to 64. Default: 3.
    pub frames_in_flight: u32,
    /// Whether to confirm that with a `VkEvent`, and to make room if there are more. Default: true.
    pub guard_frames_in_flight: VkBool32,
    /// Optional.
    pub pipeline_cache: VkPipelineCache,
    /// Whether to time each pass, for `UpframePassesQuery`.
    pub timestamps: VkBool32,
    /// Whether to name objects and label passes. Needs `VK_EXT_debug_utils` enabled on `instance`.
    pub debug_names: VkBool32,
    /// Forces a precision.
    pub precision: MaybeUninit<UpframePrecision>,
    /// Forces a stage.
    pub stage: MaybeUninit<UpframeStage>,
    /// Forces subgroup operations on or off.
    pub subgroups: MaybeUninit<UpframeSubgroups>,
    /// Optional. Hears of the context and of all that is made from it, for as long as any of them lives.
    pub log: UpframeLogCallback,
    /// Passed to `log`.
    pub log_user_data: *mut c_void,
    /// Optional: the layout of descriptor set 1, in which `shaders` may have bindings. It has no dynamic buffers.
    pub bindless_layout: VkDescriptorSetLayout,
    /// Optional: modules that take the place of Upframe's own of the same names.
    pub shaders: *const UpframeShader,
    /// How many.
    pub shader_count: u32,
}
structure!(UpframeContextDesc = ContextDesc, frames_in_flight: 3, guard_frames_in_flight: 1;
    first size offset_of!(UpframeContextDesc, bindless_layout));

/// Asks a context how much device memory its effects hold.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeMemoryQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Result, with shared memory counted once.
    pub bytes: u64,
}
structure!(UpframeMemoryQuery = MemoryQuery);

/// # Safety
/// The query is true.
pub(crate) unsafe fn wanted_features(query: &mut UpframeFeaturesQuery) -> Result<()> {
    // SAFETY: the caller's promise.
    let features = unsafe {
        let (_, instance) = load_instance(query.get_instance_proc_addr, query.instance)?;
        Features::wanted(&instance, required("physical_device", query.physical_device)?)
    }?;
    query.shader_float16 = features.shader_float16.into();
    Ok(())
}

/// # Safety
/// The descriptor is true.
unsafe fn own_shaders(from: &UpframeContextDesc) -> Result<OwnShaders> {
    let mut shaders = OwnShaders::new();
    // SAFETY: the caller's promise.
    unsafe {
        for (index, shader) in list("shaders", from.shaders, from.shader_count)?.iter().enumerate() {
            if shader.name.is_null() {
                return Err(Failure::null(&format!("shaders[{index}].name")));
            }
            let spirv = list(&format!("shaders[{index}].spirv"), shader.spirv.cast(), shader.spirv_bytes)?;
            shaders.add(&CStr::from_ptr(shader.name).to_string_lossy(), spirv)?;
        }
    }
    Ok(shaders)
}

pub(crate) struct Adopted {
    pub entry: ash::Entry,
    pub context: Context,
}

impl Adopted {
    /// Sets `log` first, so that it hears why this fails.
    ///
    /// # Safety
    /// The descriptor is true, and all that it names outlives what is made from it.
    pub unsafe fn new(from: &UpframeContextDesc, log: &mut Log) -> Result<Self> {
        // SAFETY: the caller's promise.
        let (entry, device, instance) = unsafe {
            *log = Log::new(from.log, from.log_user_data);
            let (entry, instance) = load_instance(from.get_instance_proc_addr, from.instance)?;
            (entry, load_device(&instance, from.device)?, instance)
        };
        let (physical_device, log) = (required("physical_device", from.physical_device)?, *log);
        let mut desc = ContextDesc::new(&instance, physical_device, &device, from.queue_family, Features::default());
        desc.features.shader_float16 = from.shader_float16 != 0;
        desc.frames_in_flight = from.frames_in_flight;
        desc.guard_frames_in_flight = from.guard_frames_in_flight != 0;
        desc.pipeline_cache = from.pipeline_cache;
        desc.timestamps = from.timestamps != 0;
        desc.debug_names = from.debug_names != 0;
        desc.precision = chosen("precision", from.precision)?;
        desc.stage = chosen("stage", from.stage)?;
        desc.subgroups = chosen("subgroups", from.subgroups)?;
        desc.bindless_layout = from.bindless_layout;
        // SAFETY: the caller's promise.
        desc.shaders = unsafe { own_shaders(from) }?;
        let warn = move |warning: Warning| log.write(UpframeLogLevel::Warning, &warning.to_string());
        desc.on_warning = log.is_on().then(|| Arc::new(warn) as WarningCallback);
        // SAFETY: the caller's promise.
        Ok(Self { entry, context: unsafe { Context::new(&desc) }? })
    }

    /// # Safety
    /// The query's pointers are null or valid.
    pub unsafe fn query(&self, query: &Given<'_, Writable>) -> Result<()> {
        match query.r#type() {
            UpframeType::MemoryQuery => query.answer(|query: &mut UpframeMemoryQuery| {
                query.bytes = self.context.memory_bytes();
                Ok(())
            }),
            UpframeType::SupportQuery => query.answer(|query: &mut UpframeSupportQuery| {
                // SAFETY: the caller's promise.
                let desc = unsafe { Given::new("desc", query.desc) }?;
                effects::support(&self.context, &desc).map(|support| query.tell(&support))
            }),
            _ => Err(query.not_for("upframe_query on a context")),
        }
    }
}
