//! What each step of a plan costs.

use super::Effect;
use super::recorder::Recorder;
use super::slots::Slot;
use crate::error::{Result, failed};
use crate::{PassReport, formats};
use ash::vk;
use std::time::Duration;
use upframe_core::graph::{Access, Shape, Step, View};

impl Recorder<'_> {
    fn bytes(&self, view: View) -> u64 {
        let shape = self.blueprint.graph.resources[view.resource].shape;
        if let Shape::Buffer { bytes } = shape {
            return bytes;
        }
        let format = self.blueprint.formats[view.resource].or_else(|| Some(self.caller_image(view.resource)?.1.format));
        let texel_bytes = format.and_then(formats::facts).map_or(0, |facts| facts.bytes);
        let sizes = view.levels(&shape).filter_map(|level| self.image_size(view.level(level)));
        sizes.map(|[width, height]| u64::from(width) * u64::from(height) * u64::from(texel_bytes)).sum()
    }

    pub(super) fn describe(&self, step: Step) -> PassReport {
        let report = |name, bytes_read, bytes_written| PassReport {
            name,
            time: None,
            invocations: 0,
            bytes_read,
            bytes_written,
            spirv: None,
        };
        let run = match step {
            Step::Clear { name, view, .. } => return report(name, 0, self.bytes(view)),
            Step::Run(index) => &self.plan.runs[index],
        };
        let (pass, program) = (&self.blueprint.graph.passes[run.pass.0], self.blueprint.programs[run.pass.0].as_ref());
        let bytes = |access| {
            let uses = pass.uses.iter().filter(|each| [access, Access::Modify].contains(&each.access));
            let views = uses.map(|each| self.schedule.resolve(each.view));
            let is_first =
                |&(index, view): &(usize, View)| views.clone().position(|other| other == view) == Some(index);
            views.clone().enumerate().filter(is_first).map(|(_, view)| self.bytes(view)).sum()
        };
        let threads = |group: [u32; 2]| [0, 1].map(|axis| u64::from(run.rect.size[axis].next_multiple_of(group[axis])));
        PassReport {
            invocations: program.map_or(0, |program| threads(program.group).iter().product()),
            spirv: program.map(|program| program.code.clone()),
            ..report(pass.name, bytes(Access::Read), bytes(Access::Write))
        }
    }
}

impl Effect {
    /// The steps of the latest frame: with timestamps the latest that has finished, otherwise the latest recorded.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        let mut slots: Vec<_> = self.ring.slots.iter().filter(|slot| slot.recorded).collect();
        let mut timed = false;
        for index in (0..slots.len()).rev().filter(|_| self.context.0.timestamps) {
            timed = slots[index].has_finished(&self.context.0.device)?;
            if timed {
                slots.truncate(index + 1);
                break;
            }
        }
        let mut passes = Vec::new();
        for slot in &slots[slots.len().saturating_sub(self.blueprint.graph.plans_per_frame as usize)..] {
            let mut times = if timed { self.times(slot)? } else { Vec::new() }.into_iter();
            passes.extend(slot.steps.iter().map(|step| PassReport { time: times.next(), ..step.clone() }));
        }
        Ok(passes)
    }

    fn times(&self, slot: &Slot) -> Result<Vec<Duration>> {
        let device = &self.context.0.device;
        let (Some(queries), true) = (&slot.queries, slot.has_finished(device)?) else { return Ok(Vec::new()) };
        let mut ticks = vec![0_u64; slot.steps.len() + 1];
        // SAFETY: the finished plan reset and wrote these queries.
        match unsafe { device.raw.get_query_pool_results(queries.raw, 0, &mut ticks, vk::QueryResultFlags::TYPE_64) } {
            Err(vk::Result::NOT_READY) => return Ok(Vec::new()),
            other => other.map_err(failed("vkGetQueryPoolResults"))?,
        }
        let (mask, period) = (u64::MAX >> (64 - device.timestamp_bits.clamp(1, 64)), device.limits.timestamp_period);
        let nanoseconds = |pair: &[u64]| (pair[1].wrapping_sub(pair[0]) & mask) as f64 * f64::from(period);
        Ok(ticks.windows(2).map(|pair| Duration::from_nanos(nanoseconds(pair) as u64)).collect())
    }
}
