//! Culls a pass on the device, and draws a batch of what remains with one command.

use super::batches::Pass;
use super::resources::FINEST_CELL;
use super::views::MAX_VIEWS;
use super::{Drawing, Driven};
use crate::renderer::{Counts, recorder::Recorder};
use ash::vk;
use bytemuck::{Pod, Zeroable};
use std::{mem::offset_of, ops::Range};

const MAX_BATCHES: usize = 16;
/// The most draws in a batch.
const BANDS: usize = 4;
const _: () = assert!(crate::scene::rooms::Material::ALL.len() <= MAX_BATCHES);

pub const GROUP: u32 = 64;
pub const SLOT_BYTES: usize = 32;

/// What each pass starts from.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Lists {
    slot_groups: [u32; 3],
    slots: u32,
    lengths: [[u32; BANDS]; MAX_BATCHES],
}

/// Only its layout is used.
#[repr(C)]
pub struct Work {
    lists: Lists,
    starts: [[u32; BANDS]; MAX_BATCHES],
    draw_counts: [u32; MAX_BATCHES],
    draws: [[vk::DrawIndexedIndirectCommand; BANDS]; MAX_BATCHES],
    in_use: [u32; MAX_VIEWS],
    pub counts: Counts,
}

/// What to cull, and for whom.
pub struct Job {
    pub pass: Pass,
    pub instances: Range<u32>,
    pub views: Range<u32>,
    /// Whether the views have their pyramids, and the lights have been chosen.
    pub occlusion: bool,
}

/// The `Job` of `cull.hlsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Constants {
    pass: u32,
    first_instance: u32,
    instances: u32,
    first_view: u32,
    least_pixels: f32,
    reach: f32,
    occlusion: u32,
    by_distance: u32,
    snap: f32,
}

/// Occluders are the instances this near, in metres, that span this share of the picture's height.
const OCCLUDER_REACH: f32 = 20.0;
pub const OCCLUDER_SPAN: f32 = 0.02;

#[derive(Clone, Copy)]
pub enum Pyramid {
    Occluders,
    ShadowCache,
}

impl Driven {
    /// Leaves out what spans less than `least_pixels`. The plain path leaves out nothing.
    pub(super) fn cull(&self, recorder: &Recorder<'_>, job: &Job, least_pixels: f32) {
        let (work, kernels) = (&self.resources.work.buffer, &self.kernels);
        if self.techniques.drawing == Drawing::Plain {
            return;
        }
        recorder.update(work, 0, bytemuck::bytes_of(&Lists { slot_groups: [0, 1, 1], ..Lists::zeroed() }));
        let instances = job.instances.len() as u32;
        recorder.push(&Constants {
            pass: job.pass as u32,
            first_instance: job.instances.start,
            instances,
            first_view: job.views.start,
            least_pixels,
            reach: if job.pass == Pass::Visibility { OCCLUDER_REACH } else { f32::MAX },
            occlusion: job.occlusion.into(),
            by_distance: (job.pass == Pass::Normal && self.techniques.drawing == Drawing::Culled).into(),
            snap: self.snap,
        });
        recorder.dispatch(kernels.cull_instances, [instances.div_ceil(GROUP), job.views.len() as u32, 1]);
        recorder.dispatch_indirect(kernels.cull_chunks, work);
        recorder.dispatch(kernels.write_draws, [1; 3]);
        recorder.dispatch_indirect(kernels.write_indices, work);
    }

    /// Draws a batch of the job that was culled last.
    pub(super) fn draw_batch(&self, recorder: &Recorder<'_>, job: &Job, batch: u32) {
        if self.techniques.drawing == Drawing::Plain {
            recorder.bind_indices(&self.resources.indices.buffer);
            let runs = self.batches.within(job.instances.clone());
            return runs
                .filter(|run| job.pass.batch(run.material) == Some(batch))
                .for_each(|run| recorder.draw_indexed(&run.indices, &run.instances));
        }
        recorder.bind_indices(&self.resources.kept_indices.buffer);
        let (work, stride) = (self.resources.work.buffer.raw(), size_of::<vk::DrawIndexedIndirectCommand>());
        let draw = |band: usize| (offset_of!(Work, draws) + (batch as usize * BANDS + band) * stride) as u64;
        let count = (offset_of!(Work, draw_counts) + batch as usize * size_of::<u32>()) as u64;
        // Without a count from the device, the empty draws are issued too; without multi-draws, one at a time.
        let at_once = if self.multi_draw { BANDS } else { 1 };
        for first in (0..BANDS).step_by(at_once).map(draw) {
            let (commands, most, stride) = (recorder.commands, at_once as u32, stride as u32);
            recorder.count_draw();
            // SAFETY: the recorder's promise; the device has the features, and the draws lie within `Work`.
            unsafe {
                match &self.counted_draws {
                    Some(it) => it.cmd_draw_indexed_indirect_count(commands, work, first, work, count, most, stride),
                    None => recorder.device.cmd_draw_indexed_indirect(commands, work, first, most, stride),
                }
            }
        }
    }

    /// Reduces the top left `size` of a depth image, until three cells span it.
    pub(super) fn build_pyramid(&self, recorder: &Recorder<'_>, pyramid: Pyramid, mut size: [u32; 2]) {
        for level in 0.. {
            let finer = size;
            size = finer.map(|side| side.div_ceil(if level == 0 { FINEST_CELL } else { 2 }));
            recorder.push(&[size, finer, [pyramid as u32, level]]);
            recorder.dispatch(self.kernels.reduce, [size[0].div_ceil(8), size[1].div_ceil(8), 1]);
            if size[0].max(size[1]) <= 3 {
                break;
            }
        }
    }
}
