//! Turns a schedule into descriptors and commands.

use super::bindings::Bindings;
use super::checks::bindless_set;
use super::framebuffers::{FramebufferKey, Framebuffers};
use super::pipeline::{Pipelines, descriptor_type};
use super::resources::{GpuResource, color_levels, make_view};
use super::slot::Slot;
use crate::device::debug_name;
use crate::error::Result;
use crate::pipelines::Pipeline;
use crate::{Error, Rect, formats};
use ash::vk::{self, Handle, ImageAspectFlags as Aspects};
use std::slice::from_ref;
use std::sync::Arc;
use upframe_core::internal::TexelKind;
use upframe_core::internal::graph::{Command, CommandSink, Run, Transition, View};
use upframe_shaders::{Bound, Program};

const TRANSFER_LAYOUT: vk::ImageLayout = vk::ImageLayout::TRANSFER_DST_OPTIMAL;

/// Records one plan. Its private methods rely on the contracts of [`Self::prepare`] and [`Self::record`].
pub(super) struct Recorder<'a> {
    bindings: Bindings<'a>,
    pipelines: &'a Pipelines,
    slot: &'a mut Slot,
    commands: vk::CommandBuffer,
    /// A view of each image from outside the graph, in the order of their binding.
    external_views: Vec<vk::ImageView>,
    /// By run; null for one that does not draw.
    framebuffers: Vec<vk::Framebuffer>,
}

impl<'a> Recorder<'a> {
    pub fn new(
        bindings: Bindings<'a>,
        pipelines: &'a Pipelines,
        slot: &'a mut Slot,
        commands: vk::CommandBuffer,
    ) -> Self {
        let external_views = bindings.images.iter().map(|(_, image)| image.view).collect();
        let framebuffers = Vec::with_capacity(bindings.plan.runs.len());
        Self { bindings, pipelines, slot, commands, external_views, framebuffers }
    }

    fn image_view(&self, declared: View) -> vk::ImageView {
        let view = self.bindings.schedule.resolve(declared);
        // The depth and the stencil of one image resolve to one resource, but each has its own view.
        let external = self.bindings.images.iter().position(|(bound, _)| bound.resource == declared.resource);
        let own = || self.bindings.own(view.resource)?.view(view);
        external.map(|index| self.external_views[index]).or_else(own).unwrap_or_default()
    }

    fn shader(&self, run: &Run) -> Option<(&'a Program, &'a Pipeline)> {
        self.bindings.linked.programs[run.pass.0].as_ref().zip(self.pipelines[run.pass.0].as_deref())
    }

    /// Makes the views, descriptors and framebuffers of the plan in the slot. Nothing is recorded.
    ///
    /// # Safety
    /// Each bound image is as its description says, and the device is not using the slot.
    pub unsafe fn prepare(&mut self, kept: &mut Framebuffers) -> Result<()> {
        let images = self.bindings.images.iter().zip(&mut self.external_views);
        for ((view, image), missing) in images.filter(|(_, given)| given.is_null()) {
            let name = self.bindings.linked.graph.resources[view.resource].name;
            let aspects =
                if image.stencil { Aspects::STENCIL } else { formats::aspects(image.format) & !Aspects::STENCIL };
            let range = color_levels(0..1).aspect_mask(aspects).base_array_layer(image.layer);
            // A mutable image may be a storage image in another format, which a view in an sRGB one must not inherit.
            let is_srgb = formats::info(image.format).texels == TexelKind::Srgb;
            let usage = (is_srgb && self.bindings.linked.graph.is_input(*view)).then_some(vk::ImageUsageFlags::SAMPLED);
            // SAFETY: the caller ensures that the image is as described.
            let view = unsafe { make_view(self.bindings.device(), name, image.handle, image.format, range, usage) }?;
            *missing = view.raw;
            self.slot.views.push(view);
        }
        for run in &self.bindings.plan.runs {
            let mut framebuffer = vk::Framebuffer::null();
            if let Some((program, pipeline)) = self.shader(run) {
                self.write_constants(run, program)?;
                self.write_descriptors(run, program);
                if let Some(render_pass) = &pipeline.render_pass {
                    framebuffer = self.framebuffer(run, program, render_pass.raw, kept)?;
                }
            }
            self.framebuffers.push(framebuffer);
        }
        Ok(())
    }

    fn write_constants(&mut self, run: &Run, program: &Program) -> Result<()> {
        let name = self.bindings.linked.graph.passes[run.pass.0].name;
        let fits = |given: &[u8], wanted: u32| wanted == 0 || given.len() == wanted as usize;
        if !fits(&run.push, program.push_bytes) || !fits(&run.uniforms, program.uniform_bytes) {
            return Err(Error::Internal(format!("pass `{name}` was not given the constants that it declares")));
        }
        if program.uniform_bytes + program.index_bytes > 0 {
            let mapped = self.slot.uniforms.as_mut().and_then(|buffer| buffer.block.as_mut()?.mapped());
            let mapped = mapped.ok_or_else(|| Error::Internal("the uniform buffer is not mapped".into()))?;
            let layout = &self.bindings.linked.slot_layout;
            let bytes = program.uniform_bytes as usize;
            mapped[layout.uniform_offsets[run.pass.0] as usize..][..bytes].copy_from_slice(&run.uniforms[..bytes]);
            for &(offset, view) in &program.indices {
                // No shader reads an input that the frame leaves out, so any index within the table will do.
                let index = self.bindings.external(view.resource).map_or(0, |image| image.bindless_index);
                let start = layout.index_offsets[run.pass.0] as usize + offset as usize;
                mapped[start..][..4].copy_from_slice(&index.to_ne_bytes());
            }
        }
        Ok(())
    }

    fn write_descriptors(&self, run: &Run, program: &Program) {
        let image = |view, image_layout| {
            let image_view = self.image_view(view);
            (vk::DescriptorImageInfo { image_view, image_layout, ..Default::default() }, Default::default())
        };
        let buffer = |object: Option<&GpuResource>, offset, range| {
            let buffer = object.and_then(GpuResource::buffer).unwrap_or_default();
            (Default::default(), vk::DescriptorBufferInfo { buffer, offset, range })
        };
        let uniform_offset = self.bindings.linked.slot_layout.uniform_offsets[run.pass.0];
        let index_offset = self.bindings.linked.slot_layout.index_offsets[run.pass.0];
        let describe = |&(slot, bound): &(u32, Bound)| {
            let infos = match bound {
                Bound::Sampler { .. } => return None,
                Bound::Texture(declared) => {
                    let view = program.texture(declared, self.bindings.images);
                    image(view, self.bindings.read_layout(view.resource))
                }
                Bound::StorageImage(view) => image(view, vk::ImageLayout::GENERAL),
                Bound::StorageBuffer(view) => {
                    buffer(self.bindings.own(self.bindings.schedule.resolve(view).resource), 0, vk::WHOLE_SIZE)
                }
                Bound::Uniforms => buffer(self.slot.uniforms.as_ref(), uniform_offset, program.uniform_bytes.into()),
                Bound::Indices => buffer(self.slot.uniforms.as_ref(), index_offset, program.index_bytes.into()),
            };
            Some((slot, descriptor_type(bound), infos))
        };
        let infos: Vec<_> = program.bindings.iter().filter_map(describe).collect();
        let set = vk::WriteDescriptorSet::default().dst_set(self.slot.sets[run.pass.0]);
        // Vulkan looks only at the kind of information that the type calls for.
        let writes = infos.iter().map(|(slot, kind, (image, buffer))| {
            set.dst_binding(*slot).descriptor_type(*kind).image_info(from_ref(image)).buffer_info(from_ref(buffer))
        });
        // SAFETY: the set was made from these bindings, and the slot is free.
        unsafe { self.bindings.device().raw.update_descriptor_sets(&writes.collect::<Vec<_>>(), &[]) };
    }

    fn framebuffer(
        &mut self,
        run: &Run,
        program: &Program,
        render_pass: vk::RenderPass,
        kept: &mut Framebuffers,
    ) -> Result<vk::Framebuffer> {
        let device = self.bindings.device();
        let name = self.bindings.linked.graph.passes[run.pass.0].name;
        let targets = || program.targets.iter().flatten().copied();
        let external = || targets().filter_map(|view| self.bindings.external(view.resource));
        let sizes = targets().filter_map(|view| self.bindings.image_size(view));
        let key = FramebufferKey {
            render_pass,
            views: targets().map(|view| self.image_view(view)).collect(),
            size: sizes.fold([u32::MAX; 2], |least, size| [least[0].min(size[0]), least[1].min(size[1])]),
            external_images: external().map(|image| image.handle).collect(),
        };
        let make = |&FramebufferKey { ref views, size: [width, height], .. }: &_| {
            let info = vk::FramebufferCreateInfo::default().render_pass(render_pass).attachments(views).layers(1);
            // SAFETY: the views have the render pass's formats, and none is smaller.
            let made = unsafe { device.raw.create_framebuffer(&info.width(width).height(height), None) };
            device.own(made, "vkCreateFramebuffer", name).map(Arc::new)
        };
        // A view that was made for this plan ends with it. None is kept, because the caller may destroy its image,
        // and the driver may give the handle to another.
        let views_last = external().all(|image| !image.view.is_null());
        let framebuffer = if views_last { kept.get_or_make(key, make) } else { make(&key) }?;
        let raw = framebuffer.raw;
        self.slot.framebuffers.push(framebuffer);
        Ok(raw)
    }

    /// # Safety
    /// [`Self::prepare`] has succeeded, and the command buffer is recording outside a render pass.
    pub unsafe fn record(&mut self) {
        let device = &self.bindings.device().raw;
        self.labelled(self.bindings.linked.graph.name, |recorder| {
            if let Some(queries) = &recorder.slot.queries {
                let count = recorder.bindings.linked.slot_layout.timestamps;
                // SAFETY: the command buffer is recording outside a render pass, and the pool has that many queries.
                unsafe { device.cmd_reset_query_pool(recorder.commands, queries.raw, 0, count) };
            }
            recorder.timestamp();
            recorder.bindings.schedule.record(recorder);
        });
        if let Some(event) = &self.slot.finished {
            // SAFETY: the command buffer is recording outside a render pass, and the event is the slot's own.
            unsafe { device.cmd_set_event(self.commands, event.raw, vk::PipelineStageFlags::BOTTOM_OF_PIPE) };
        }
    }

    fn labelled(&mut self, name: &str, record: impl FnOnce(&mut Self)) {
        let Some(debug) = &self.bindings.device().debug else { return record(self) };
        let name = debug_name(name);
        let label = vk::DebugUtilsLabelEXT::default().label_name(&name);
        // SAFETY: the command buffer is recording, and the extension is enabled.
        unsafe { debug.cmd_begin_debug_utils_label(self.commands, &label) };
        record(self);
        // SAFETY: the command buffer is still recording, and the label was begun above.
        unsafe { debug.cmd_end_debug_utils_label(self.commands) };
    }

    fn timestamp(&self) {
        if let Some(queries) = &self.slot.queries {
            let stage = vk::PipelineStageFlags::BOTTOM_OF_PIPE;
            let index = self.slot.reports.len() as u32;
            // SAFETY: the command buffer is recording, and the pool has a query, just reset, for every command.
            unsafe { self.bindings.device().raw.cmd_write_timestamp(self.commands, stage, queries.raw, index) };
        }
    }

    fn clear(&self, view: View, bits: u32) {
        let device = &self.bindings.device().raw;
        let object = self.bindings.own(view.resource);
        let range = color_levels(view.levels(&self.bindings.linked.graph.resources[view.resource].shape));
        let value = vk::ClearColorValue { uint32: [bits; 4] };
        // SAFETY: the command buffer is recording, and the schedule has transitioned the resource.
        unsafe {
            if let Some(buffer) = object.and_then(GpuResource::buffer) {
                device.cmd_fill_buffer(self.commands, buffer, 0, vk::WHOLE_SIZE, bits);
            } else if let Some(image) = object.and_then(GpuResource::image) {
                device.cmd_clear_color_image(self.commands, image, TRANSFER_LAYOUT, &value, &[range]);
            } else if let Some(image) = self.bindings.external(view.resource) {
                let range = range.base_array_layer(image.layer);
                device.cmd_clear_color_image(self.commands, image.handle, TRANSFER_LAYOUT, &value, &[range]);
            }
        }
    }

    fn copy(&self, run: &Run) {
        let [from, to] = &self.bindings.linked.graph.passes[run.pass.0].uses[..] else { return };
        let buffer = self.bindings.own(from.view.resource).and_then(GpuResource::buffer);
        let Some((buffer, image)) = buffer.zip(self.bindings.external(to.view.resource)) else { return };
        let Rect { origin: [x, y], size: [width, height] } = run.rect;
        let layer = vk::ImageSubresourceLayers::default().aspect_mask(Aspects::COLOR).layer_count(1);
        let region = vk::BufferImageCopy::default()
            .buffer_row_length(width.next_multiple_of(4))
            .image_subresource(layer.base_array_layer(image.layer))
            .image_offset(vk::Offset3D { x: x as i32, y: y as i32, z: 0 })
            .image_extent(vk::Extent3D { width, height, depth: 1 });
        let device = &self.bindings.device().raw;
        // SAFETY: the command buffer is recording, the schedule has transitioned both, and the sizes were checked.
        unsafe { device.cmd_copy_buffer_to_image(self.commands, buffer, image.handle, TRANSFER_LAYOUT, &[region]) };
    }

    fn run(&self, index: usize) {
        let device = &self.bindings.device().raw;
        let commands = self.commands;
        let run = &self.bindings.plan.runs[index];
        let Some((program, pipeline)) = self.shader(run) else { return self.copy(run) };
        let point = if program.draws { vk::PipelineBindPoint::GRAPHICS } else { vk::PipelineBindPoint::COMPUTE };
        let Rect { origin: [x, y], size: [width, height] } = run.rect;
        let sets = [self.slot.sets[run.pass.0], bindless_set(self.bindings.images).unwrap_or_default()];
        let sets = &sets[..1 + usize::from(program.uses_engine_set)];
        // SAFETY: the command buffer is recording, `prepare` has filled the set and made the framebuffer, and the
        // schedule has transitioned every resource.
        unsafe {
            device.cmd_bind_pipeline(commands, point, pipeline.raw.raw);
            device.cmd_bind_descriptor_sets(commands, point, pipeline.layout.raw, 0, sets, &[]);
            if program.push_bytes > 0 {
                device.cmd_push_constants(commands, pipeline.layout.raw, pipeline.stage, 0, &run.push);
            }
            let Some(render_pass) = &pipeline.render_pass else {
                let [columns, rows] = run.groups(program.group);
                return device.cmd_dispatch(commands, columns, rows, 1);
            };
            let area = vk::Rect2D {
                offset: vk::Offset2D { x: x as i32, y: y as i32 },
                extent: vk::Extent2D { width, height },
            };
            let viewport = vk::Viewport::default().x(x as f32).y(y as f32).width(width as f32).height(height as f32);
            let begin = vk::RenderPassBeginInfo::default().render_pass(render_pass.raw).render_area(area);
            let begin = begin.framebuffer(self.framebuffers[index]);
            device.cmd_begin_render_pass(commands, &begin, vk::SubpassContents::INLINE);
            device.cmd_set_viewport(commands, 0, &[viewport.max_depth(1.0)]);
            device.cmd_set_scissor(commands, 0, &[area]);
            device.cmd_draw(commands, 3, 1, 0, 0);
            device.cmd_end_render_pass(commands);
        }
    }
}

impl CommandSink for Recorder<'_> {
    fn barrier(&mut self, transitions: &[Transition]) {
        // SAFETY: only `Self::record` runs a schedule on the recorder, and its command buffer is recording.
        unsafe { self.bindings.record_barrier(self.commands, transitions) };
    }

    fn command(&mut self, command: Command) {
        let report = self.bindings.report(command);
        self.labelled(report.name, |recorder| match command {
            Command::Clear { view, bits, .. } => recorder.clear(view, bits),
            Command::Run(index) => recorder.run(index),
        });
        self.slot.reports.push(report);
        self.timestamp();
    }
}
