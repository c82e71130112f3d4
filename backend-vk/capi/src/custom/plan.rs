//! What an effect needs made before its first frame.

use super::nameless;
use super::store::{Store, view};
use crate::choices::told;
use crate::error::Result;
use crate::structure::structure;
use crate::vulkan::*;
use crate::{UpframeHeader, UpframeStage};
use std::ffi::c_char;
use std::mem::MaybeUninit;
use upframe_custom::{Binding, BindingKind, Format, Life, Pipeline, Plan, Resource, Shape};

/// Who makes a resource, and how long its contents last.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeLife {
    /// An image that the frame gives, and jobs read.
    Input = 0,
    /// An image that the frame gives, and jobs write.
    Output = 1,
    /// Keeps its contents for as long as the effect lives. A job writes it before any reads it.
    Persistent = 2,
    /// Holds contents only from the job that acquires it to the one that releases it.
    Aliasable = 3,
}

/// A single-sampled 2D image, or a storage buffer. An input or an output has no size or format here.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeResource {
    /// For labels; not unique.
    pub name: *const c_char,
    /// The size of a buffer, a multiple of 4; 0 for an image.
    pub buffer_bytes: u64,
    /// Who makes it.
    pub life: UpframeLife,
    /// Aliasable resources whose spans from `first` to `last`, both included, do not overlap are never live at once.
    pub first: u32,
    /// The end of that span.
    pub last: u32,
    /// Of an image.
    pub size: VkExtent2D,
    /// One that every device supports for these uses.
    pub format: VkFormat,
    /// Mip levels.
    pub levels: u32,
    /// Whether jobs read it as a texture or a read-only buffer.
    pub read: VkBool32,
    /// Whether they draw into it.
    pub target: VkBool32,
    /// Whether they store to it from a compute shader.
    pub storage: VkBool32,
    /// Whether that shader also reads it, as atomics do.
    pub atomic: VkBool32,
    /// Whether they clear it.
    pub clear: VkBool32,
    /// Whether they copy from it, if it is a buffer, or else into it.
    pub copy: VkBool32,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 7],
}

/// What goes into a binding.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeBindingKind {
    /// Clamps to the edge, and takes the nearest level.
    Sampler = 0,
    /// A 2D texture.
    Texture = 1,
    /// A 2D storage image.
    StorageImage = 2,
    /// A whole storage buffer.
    StorageBuffer = 3,
    /// A uniform buffer that holds the job's `uniforms`.
    Uniforms = 4,
}

/// One descriptor of a pipeline.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeBinding {
    /// Its name in HLSL.
    pub name: *const c_char,
    /// What goes into it.
    pub kind: UpframeBindingKind,
    /// Whether a sampler filters bilinearly, or a texture meets such a sampler.
    pub linear: VkBool32,
    /// Whether a texture has unsigned integers.
    pub integer: VkBool32,
    /// Whether a texture has several samples, as only a caller's can.
    pub multisampled: VkBool32,
    /// Of a storage image.
    pub format: VkFormat,
    /// Whether a storage image is also read.
    pub atomic: VkBool32,
    /// Whether a storage image or buffer is written.
    pub written: VkBool32,
    /// Of a uniform buffer.
    pub bytes: u32,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 4],
}

/// The value of a specialization constant.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeSpecialization {
    /// Its name in HLSL.
    pub name: *const c_char,
    /// Its value; 0 or 1 for a `bool`.
    pub value: u32,
}

/// A fragment or compute shader with its layout.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframePipeline {
    /// The module's name in the export of `upframe shaders`, for an engine that compiles shaders itself.
    pub module_name: *const c_char,
    /// What such an engine sets the module's specialization constants to.
    pub specializations: *const UpframeSpecialization,
    /// SPIR-V 1.3 with the entry point "main". It is already specialized.
    pub spirv: *const u32,
    /// By binding number in set 0, without gaps.
    pub bindings: *const UpframeBinding,
    /// The formats of the colour targets by location; `VK_FORMAT_UNDEFINED` where a location is left out.
    pub targets: *const VkFormat,
    /// The length of `specializations`.
    pub specialization_count: u32,
    /// The length of `spirv`.
    pub spirv_words: u32,
    /// The length of `bindings`.
    pub binding_count: u32,
    /// The length of `targets`.
    pub target_count: u32,
    /// Whether it draws or is dispatched.
    pub stage: MaybeUninit<UpframeStage>,
    /// The threads of a compute shader's group.
    pub group_size: [u32; 3],
    /// 0 to 128.
    pub push_constant_bytes: u32,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 7],
}

/// Every resource and pipeline that an effect's jobs can name. It is fixed for the effect's life, and lasts as long.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframePlan {
    /// The effect's name, for labels.
    pub name: *const c_char,
    /// The effect's own images and buffers, and the places of the caller's images.
    pub resources: *const UpframeResource,
    /// No two are alike.
    pub pipelines: *const UpframePipeline,
    /// The vertex shader of every draw: one triangle that covers the viewport.
    pub vertex_spirv: *const u32,
    /// The length of `resources`.
    pub resource_count: u32,
    /// The length of `pipelines`.
    pub pipeline_count: u32,
    /// The length of `vertex_spirv`.
    pub vertex_spirv_words: u32,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 7],
}

/// Asks an effect of a backend for its plan.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframePlanQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Result.
    pub plan: *const UpframePlan,
}
structure!(UpframePlanQuery = PlanQuery);

fn vulkan_format(format: Format) -> VkFormat {
    VkFormat::from_raw(format as i32)
}

fn resource(from: &Resource, store: &mut Store) -> Result<UpframeResource> {
    let (life, first, last) = match from.life {
        Life::Input => (UpframeLife::Input, 0, 0),
        Life::Output => (UpframeLife::Output, 0, 0),
        Life::Persistent => (UpframeLife::Persistent, 0, 0),
        Life::Aliasable { first, last, .. } => (UpframeLife::Aliasable, first, last),
        other => return Err(nameless(other)),
    };
    let (buffer_bytes, size, format, levels) = match from.shape {
        Shape::Caller => Default::default(),
        Shape::Image { size, format, levels, .. } => (0, extent(size), vulkan_format(format), levels),
        Shape::Buffer { bytes, .. } => (bytes, extent([0; 2]), VkFormat::UNDEFINED, 0),
        other => return Err(nameless(other)),
    };
    Ok(UpframeResource {
        name: store.text(from.name),
        buffer_bytes,
        life,
        first,
        last,
        size,
        format,
        levels,
        read: from.usage.read.into(),
        target: from.usage.target.into(),
        storage: from.usage.storage.into(),
        atomic: from.usage.atomic.into(),
        clear: from.usage.clear.into(),
        copy: from.usage.copy.into(),
        reserved: Default::default(),
    })
}

fn binding(from: &Binding, store: &mut Store) -> Result<UpframeBinding> {
    use UpframeBindingKind as Kind;
    let mut to = UpframeBinding {
        name: store.text(&from.name),
        kind: Kind::Sampler,
        linear: 0,
        integer: 0,
        multisampled: 0,
        format: VkFormat::UNDEFINED,
        atomic: 0,
        written: 0,
        bytes: 0,
        reserved: Default::default(),
    };
    match from.kind {
        BindingKind::Sampler { linear, .. } => to.linear = linear.into(),
        BindingKind::Texture { integer, filtered, multisampled, .. } => {
            (to.kind, to.linear) = (Kind::Texture, filtered.into());
            (to.integer, to.multisampled) = (integer.into(), multisampled.into());
        }
        BindingKind::StorageImage { format, atomic, .. } => {
            (to.kind, to.format, to.atomic, to.written) = (Kind::StorageImage, vulkan_format(format), atomic.into(), 1);
        }
        BindingKind::StorageBuffer { written, .. } => (to.kind, to.written) = (Kind::StorageBuffer, written.into()),
        BindingKind::Uniforms { bytes, .. } => (to.kind, to.bytes) = (Kind::Uniforms, bytes),
        other => return Err(nameless(other)),
    }
    Ok(to)
}

fn pipeline(from: &Pipeline, store: &mut Store) -> Result<UpframePipeline> {
    let values = from.specializations.iter();
    let values = values.map(|each| UpframeSpecialization { name: store.text(&each.name), value: each.value }).collect();
    let (specializations, specialization_count) = store.list(values);
    let bindings = from.bindings.iter().map(|each| binding(each, store)).collect::<Result<_>>()?;
    let (bindings, binding_count) = store.list(bindings);
    let targets = from.targets.iter().map(|format| format.map(vulkan_format).unwrap_or_default());
    let (targets, target_count) = store.list(targets.collect());
    let (spirv, spirv_words) = view(&from.spirv);
    Ok(UpframePipeline {
        module_name: store.text(&from.module),
        specializations,
        spirv,
        bindings,
        targets,
        specialization_count,
        spirv_words,
        binding_count,
        target_count,
        stage: told(Some(from.stage)),
        group_size: from.group_size,
        push_constant_bytes: from.push_constant_bytes,
        reserved: Default::default(),
    })
}

/// A plan as C sees it. Its SPIR-V is that of the plan that it was made from, which must outlive it.
pub(super) struct ShownPlan {
    pub plan: *const UpframePlan,
    _store: Store,
}

// SAFETY: the pointer leads into the store.
unsafe impl Send for ShownPlan {}

impl ShownPlan {
    pub fn new(from: &Plan) -> Result<Self> {
        let mut store = Store::default();
        let resources = from.resources.iter().map(|each| resource(each, &mut store)).collect::<Result<_>>()?;
        let pipelines = from.pipelines.iter().map(|each| pipeline(each, &mut store)).collect::<Result<_>>()?;
        let ((resources, resource_count), (pipelines, pipeline_count)) = (store.list(resources), store.list(pipelines));
        let (vertex_spirv, vertex_spirv_words) = view(&from.vertex_spirv);
        let plan = UpframePlan {
            name: store.text(from.name),
            resources,
            pipelines,
            vertex_spirv,
            resource_count,
            pipeline_count,
            vertex_spirv_words,
            reserved: Default::default(),
        };
        Ok(Self { plan: store.list(vec![plan]).0, _store: store })
    }
}
