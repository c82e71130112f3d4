//! What a backend is handed each frame.

use super::store::{Store, view};
use super::{Backend, UpframePlan, nameless};
use crate::error::{Failure, Result};
use crate::image::Dialect;
use crate::vulkan::*;
use crate::{UpframeImage, UpframeResult};
use std::ffi::{c_char, c_void};
use upframe_custom::{Format, Image, Job, Plan, Recording, Use, Work};

/// A resource that a job reads or writes.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeUse {
    /// An index into the plan's `resources`.
    pub resource: u32,
    /// One mip level, which the shader sees as level 0, or `VK_REMAINING_MIP_LEVELS` for all of them.
    pub level: u32,
    /// An index into the pipeline's `targets` for a draw's write, and otherwise into its `bindings`.
    pub slot: u32,
    /// Zero. Later versions may put a field here.
    pub reserved: u32,
}

/// The command of a job.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeWork {
    /// Fills all of the one write with `clear_bits`.
    Clear = 0,
    /// Draws three vertices into `rect`, without vertex buffers, culling, depth or blending.
    Draw = 1,
    /// Dispatches `groups`.
    Dispatch = 2,
    /// Copies texels from the start of the one read, a buffer, into `rect` of the one write, an image.
    Copy = 3,
}

/// One command. It never reads what it writes, except through atomics.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeJob {
    /// A label for profilers.
    pub name: *const c_char,
    /// Textures and read-only storage buffers, or the source of a copy.
    pub reads: *const UpframeUse,
    /// What a clear or a copy fills, a draw's colour targets, or a dispatch's storage images and buffers.
    pub writes: *const UpframeUse,
    /// The aliasable resources that need memory from this job on. Their contents may be anything.
    pub acquire: *const u32,
    /// The aliasable resources that no later job of this recording uses.
    pub release: *const u32,
    /// For the pipeline's stage.
    pub push_constants: *const c_void,
    /// The contents of the pipeline's uniform buffer, if it has one.
    pub uniforms: *const c_void,
    /// The length of `reads`.
    pub read_count: u32,
    /// The length of `writes`.
    pub write_count: u32,
    /// The length of `acquire`.
    pub acquire_count: u32,
    /// The length of `release`.
    pub release_count: u32,
    /// The size of `push_constants`.
    pub push_constant_bytes: u32,
    /// The size of `uniforms`.
    pub uniform_bytes: u32,
    /// What to do.
    pub work: UpframeWork,
    /// Of a draw or a dispatch: an index into the plan's `pipelines`.
    pub pipeline: u32,
    /// A draw's viewport and scissor, or a copy's target. Every pixel in it is written, and the others must be kept.
    pub rect: VkRect2D,
    /// How many groups to dispatch.
    pub groups: [u32; 3],
    /// Each channel as a 32-bit number of the format's kind, or each word of a buffer.
    pub clear_bits: u32,
    /// Of a copy: from one row to the next in the buffer, a multiple of 4.
    pub row_bytes: u32,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 7],
}

/// The work of one `upframe_record`. All but `plan` lasts only until the callback returns.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeRecording {
    /// As `UpframePlanQuery` gives it, so it also tells the effects of a backend apart.
    pub plan: *const UpframePlan,
    /// As `upframe_record` was given it.
    pub commands: VkCommandBuffer,
    /// By resource: the frame's image as it was given, for each input and output that this call has, and else zeros.
    pub images: *const UpframeImage,
    /// In order.
    pub jobs: *const UpframeJob,
    /// The length of `jobs`.
    pub job_count: u32,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 7],
}

/// A caller's image, kept whole so that the backend also gets its layer and its states.
#[derive(Clone, Copy)]
pub(super) struct Handle(UpframeImage);

impl PartialEq for Handle {
    fn eq(&self, other: &Self) -> bool {
        (self.0.handle, self.0.layer) == (other.0.handle, other.0.layer)
    }
}

pub(super) struct Custom;

impl Dialect for Custom {
    type Format = Format;
    type Image = Image<Handle>;

    fn format(name: &str, format: VkFormat) -> Result<Format> {
        let known = Format::from_vulkan(format.as_raw() as u32);
        known.ok_or_else(|| Failure::input(format!("`{name}` is {format:?}, which a backend's effects cannot use")))
    }

    fn image(name: &str, from: &UpframeImage) -> Result<Image<Handle>> {
        let image = from.get(name)?;
        let (decoded, format) = (image.packed || image.stencil, Self::format(name, image.format));
        // Nothing looks at a packed image's format, and the backend gets the true one with the handle.
        let format = if decoded { format.unwrap_or(Format::R32Uint) } else { format? };
        let described = Image::new(Handle(*from), format, image.size).with_rect(image.rect);
        Ok(if decoded { described.packed() } else { described })
    }
}

fn uses(from: &[Use], store: &mut Store) -> (*const UpframeUse, u32) {
    let shown = |each: &Use| UpframeUse {
        resource: each.resource as u32,
        level: each.level.unwrap_or(ash::vk::REMAINING_MIP_LEVELS),
        slot: each.slot as u32,
        reserved: 0,
    };
    store.list(from.iter().map(shown).collect())
}

fn job(from: &Job, store: &mut Store) -> Result<UpframeJob> {
    let ((reads, read_count), (writes, write_count)) = (uses(&from.reads, store), uses(&from.writes, store));
    let [(acquire, acquire_count), (release, release_count)] =
        [&from.acquire, &from.release].map(|list| store.list(list.iter().map(|&index| index as u32).collect()));
    let [(push_constants, push_constant_bytes), (uniforms, uniform_bytes)] =
        [&from.push_constants, &from.uniforms].map(|bytes| view(bytes));
    let mut to = UpframeJob {
        name: store.text(from.name),
        reads,
        writes,
        acquire,
        release,
        push_constants: push_constants.cast(),
        uniforms: uniforms.cast(),
        read_count,
        write_count,
        acquire_count,
        release_count,
        push_constant_bytes,
        uniform_bytes,
        work: UpframeWork::Clear,
        pipeline: 0,
        rect: VkRect2D::default(),
        groups: [0; 3],
        clear_bits: 0,
        row_bytes: 0,
        reserved: Default::default(),
    };
    match from.work {
        Work::Clear { bits, .. } => to.clear_bits = bits,
        Work::Draw { pipeline, rect, .. } => {
            (to.work, to.pipeline, to.rect) = (UpframeWork::Draw, pipeline as u32, rectangle(rect));
        }
        Work::Dispatch { pipeline, groups, .. } => {
            (to.work, to.pipeline, to.groups) = (UpframeWork::Dispatch, pipeline as u32, groups);
        }
        Work::Copy { rect, row_bytes, .. } => {
            (to.work, to.rect, to.row_bytes) = (UpframeWork::Copy, rectangle(rect), row_bytes);
        }
        other => return Err(nameless(other)),
    }
    Ok(to)
}

/// Passes one recording on to C.
pub(super) struct Call<'a> {
    pub backend: &'a Backend,
    pub plan: *const UpframePlan,
    pub commands: VkCommandBuffer,
}

impl upframe_custom::Backend for Call<'_> {
    type Handle = Handle;
    type Error = Failure;

    fn record(&mut self, _: &Plan, from: &Recording<Handle>) -> Result<()> {
        let mut store = Store::default();
        let images: Vec<_> = from.images.iter().map(|image| image.map(|it| it.handle.0).unwrap_or_default()).collect();
        let jobs = from.jobs.iter().map(|each| job(each, &mut store)).collect::<Result<_>>()?;
        let ((jobs, job_count), Self { backend, plan, commands }) = (store.list(jobs), &*self);
        let (plan, commands, images) = (*plan, *commands, images.as_ptr());
        let recording = UpframeRecording { plan, commands, images, jobs, job_count, reserved: Default::default() };
        // SAFETY: promised to `Backend::new`, and all that the recording points to outlives the call.
        match unsafe { (backend.record)(backend.user_data.get(), &recording) } {
            0 => Ok(()),
            code => Err(Failure::new(UpframeResult::Callback, format!("the backend's `record` returned {code}"))),
        }
    }
}
