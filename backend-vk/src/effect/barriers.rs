//! The graph's transitions as one Vulkan barrier.

use super::recorder::Recorder;
use super::resources::color_levels;
use crate::{ImageState, formats};
use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stages};
use upframe_core::graph::{State, Transition};

/// Only these need to be made available; reads need no more than to have finished.
fn writes(access: Access) -> Access {
    let reads = Access::INDIRECT_COMMAND_READ
        | Access::INPUT_ATTACHMENT_READ
        | Access::SHADER_READ
        | Access::COLOR_ATTACHMENT_READ
        | Access::DEPTH_STENCIL_ATTACHMENT_READ
        | Access::FRAGMENT_SHADING_RATE_ATTACHMENT_READ_KHR
        | Access::TRANSFER_READ
        | Access::HOST_READ
        | Access::MEMORY_READ;
    access & !reads
}

/// What a queue without graphics has of `state`. A semaphore has already ordered the rest.
fn without_graphics(state: ImageState) -> ImageState {
    let mut kept = ImageState::new(state.layout, Stages::empty(), Access::empty());
    let memory = Access::MEMORY_READ | Access::MEMORY_WRITE;
    let shader = Access::SHADER_READ | Access::SHADER_WRITE;
    let transfer = Access::TRANSFER_READ | Access::TRANSFER_WRITE;
    for (stages, access) in [
        (Stages::TOP_OF_PIPE | Stages::BOTTOM_OF_PIPE, Access::empty()),
        (Stages::COMPUTE_SHADER, memory | shader),
        (Stages::TRANSFER, memory | transfer),
        (Stages::HOST, memory | Access::HOST_READ | Access::HOST_WRITE),
        (Stages::ALL_COMMANDS, memory | shader | transfer),
    ] {
        if state.stages.intersects(stages) {
            kept.stages |= state.stages & stages;
            kept.access |= state.access & access;
        }
    }
    kept
}

/// Whether an image that is only read can stay as it is. Earlier writes are visible to the stages that read it now.
fn needs_nothing(from: ImageState, to: ImageState) -> bool {
    from.layout == to.layout
        && writes(from.access | to.access).is_empty()
        && from.stages.contains(to.stages)
        && from.access.contains(to.access)
}

impl Recorder<'_> {
    fn vulkan_state(&self, state: State, callers: Option<ImageState>) -> ImageState {
        let full = match (state, callers) {
            (State::Caller, Some(callers)) => callers,
            (State::Read, _) => {
                // Naming only the stages in use keeps a tiler's compute and fragment work from waiting on each other.
                let stage = |draws| if draws { Stages::FRAGMENT_SHADER } else { Stages::COMPUTE_SHADER };
                let programs = self.blueprint.programs.iter().flatten();
                let stages = programs.fold(Stages::empty(), |all, program| all | stage(program.draws));
                ImageState { stages, ..ImageState::SAMPLED }
            }
            (State::Storage, _) => ImageState { stages: Stages::COMPUTE_SHADER, ..ImageState::STORAGE },
            (State::Target, _) => ImageState { access: Access::COLOR_ATTACHMENT_WRITE, ..ImageState::COLOR_ATTACHMENT },
            (State::Clear, _) => ImageState::TRANSFER_DST,
            (State::CopySource, _) => ImageState::TRANSFER_SRC,
            (State::Garbage | State::Caller, _) => ImageState::new(
                Layout::UNDEFINED,
                ImageState::SAMPLED.stages | Stages::COLOR_ATTACHMENT_OUTPUT | Stages::TRANSFER,
                Access::SHADER_WRITE | Access::COLOR_ATTACHMENT_WRITE | Access::TRANSFER_WRITE,
            ),
        };
        if self.context.0.device.graphics_queue { full } else { without_graphics(full) }
    }

    pub(super) fn record_barrier(&self, transitions: &[Transition]) {
        let (mut before, mut after) = (Stages::empty(), Stages::empty());
        let mut images = Vec::with_capacity(transitions.len());
        let mut memory = None;
        for &Transition { resource, level, from, to } in transitions {
            let callers = self.caller_image(resource).map(|(_, image)| image);
            let mut source = self.vulkan_state(from, callers.map(|image| image.before));
            let destination = self.vulkan_state(to, callers.map(|image| image.after));
            // Reads of an image that is handed back as it came need nothing: the caller's next barrier names them.
            let handed_back = (from, to) == (State::Read, State::Caller) && needs_nothing(destination, source);
            if handed_back && callers.is_some_and(|image| needs_nothing(image.before, image.after))
                || from == State::Caller && needs_nothing(source, destination)
            {
                continue;
            }
            // An input that came without a barrier may still be being read by the caller, in other stages than these.
            if let Some(image) = callers.filter(|_| from == State::Read) {
                let came = self.vulkan_state(State::Caller, Some(image.before));
                if needs_nothing(came, source) {
                    source.stages = came.stages;
                }
            }
            (before, after) = (before | source.stages, after | destination.stages);
            let mut range = color_levels(level..level + 1);
            if let Some(image) = callers {
                range.base_array_layer = image.layer;
                range.aspect_mask = formats::facts(image.format).map_or(range.aspect_mask, |facts| facts.aspects);
            }
            let image = callers.map(|image| image.handle).or_else(|| self.object(resource)?.image());
            // An image barrier does not cover what was written to the same memory through another resource.
            if image.is_none() || from == State::Garbage {
                let barrier: &mut vk::MemoryBarrier<'_> = memory.get_or_insert_default();
                barrier.src_access_mask |= writes(source.access);
                barrier.dst_access_mask |= destination.access;
            }
            images.extend(image.map(|image| vk::ImageMemoryBarrier {
                src_access_mask: writes(source.access),
                dst_access_mask: destination.access,
                old_layout: source.layout,
                new_layout: destination.layout,
                src_queue_family_index: vk::QUEUE_FAMILY_IGNORED,
                dst_queue_family_index: vk::QUEUE_FAMILY_IGNORED,
                image,
                subresource_range: range,
                ..Default::default()
            }));
        }
        if memory.is_some() || !images.is_empty() {
            // With nothing to wait for, the barrier still has to follow a semaphore's wait, whatever its stage.
            let before = if before.is_empty() { Stages::ALL_COMMANDS } else { before };
            let after = if after.is_empty() { Stages::BOTTOM_OF_PIPE } else { after };
            let (device, flags) = (&self.context.0.device.raw, vk::DependencyFlags::empty());
            // SAFETY: a recorder's command buffer is recording, and the schedule tracks every layout.
            unsafe {
                device.cmd_pipeline_barrier(self.commands, before, after, flags, memory.as_slice(), &[], &images)
            };
        }
    }
}
