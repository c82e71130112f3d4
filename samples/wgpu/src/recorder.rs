//! Jobs as wgpu passes.

use crate::Runner;
use crate::pipelines::Raw;
use crate::resources::Object;
use upframe_custom::{Backend, BindingKind, Job, Plan, Recording, Rect, Use, Work};
use wgpu::util::{BufferInitDescriptor, DeviceExt};

/// Records an effect's jobs into an encoder. After an error, drop the encoder.
pub struct Recorder<'a> {
    pub(crate) runner: &'a mut Runner,
    pub(crate) encoder: &'a mut wgpu::CommandEncoder,
}

/// What a job uses, each with its slot.
type Slots = Vec<(usize, Object)>;

impl<'a> Backend for Recorder<'a> {
    /// A view of one layer and level: of a depth-stencil texture its depth alone, and of a rate image the first.
    type Handle = &'a wgpu::TextureView;
    type Error = String;

    fn record(&mut self, plan: &Plan, recording: &Recording<Self::Handle>) -> Result<(), String> {
        if (plan.resources.len(), plan.pipelines.len()) != (self.runner.objects.len(), self.runner.pipelines.len()) {
            return Err(format!("this runner was not made from the plan of `{}`", plan.name));
        }
        for job in &recording.jobs {
            let Runner { device, objects, pool, .. } = &mut *self.runner;
            for &index in &job.acquire {
                objects[index] = Some(pool.acquire(device, &plan.resources[index])?);
            }
            self.run(plan, job, self.find(recording, &job.reads)?, self.find(recording, &job.writes)?)?;
            for &index in &job.release {
                if let Some(object) = self.runner.objects[index].take() {
                    self.runner.pool.release(&plan.resources[index], object);
                }
            }
        }
        Ok(())
    }
}

impl Recorder<'_> {
    fn find(&self, recording: &Recording<&wgpu::TextureView>, uses: &[Use]) -> Result<Slots, String> {
        let find = |each: &Use| match (recording.images[each.resource], &self.runner.objects[each.resource]) {
            (Some(image), _) => Ok((each.slot, Object::View(image.handle.clone()))),
            (None, Some(object)) => Ok((each.slot, object.at_level(each.level))),
            (None, None) => Err(format!("resource {} is not live", each.resource)),
        };
        uses.iter().map(find).collect()
    }

    fn run(&mut self, plan: &Plan, job: &Job, reads: Slots, writes: Slots) -> Result<(), String> {
        match (job.work, writes.as_slice()) {
            (Work::Clear { bits: 0, .. }, [(_, Object::Buffer(buffer))]) => self.encoder.clear_buffer(buffer, 0, None),
            (Work::Clear { bits: 0, .. }, [(_, Object::View(view))]) => {
                let level = job.writes[0].level;
                let (base_mip_level, mip_level_count) = (level.unwrap_or(0), level.and(Some(1)));
                let range = wgpu::ImageSubresourceRange { base_mip_level, mip_level_count, ..Default::default() };
                self.encoder.clear_texture(view.texture(), &range);
            }
            (Work::Draw { pipeline, rect, .. }, _) => {
                let group = self.bind_group(plan, pipeline, job, reads);
                self.draw(job, pipeline, &group, rect, plan.pipelines[pipeline].targets.len(), &writes);
            }
            (Work::Dispatch { pipeline, groups, .. }, _) => {
                let group = self.bind_group(plan, pipeline, job, [reads, writes].concat());
                self.dispatch(job, pipeline, &group, groups);
            }
            (Work::Copy { rect, row_bytes, .. }, [(_, Object::View(view))]) => {
                let [(_, Object::Buffer(buffer))] = reads.as_slice() else { return Err("a copy has no buffer".into()) };
                self.copy(buffer, row_bytes, view.texture(), rect);
            }
            (other, _) => return Err(format!("this backend cannot run `{}`, which is {other:?}", job.name)),
        }
        Ok(())
    }

    /// Row by row, since wgpu wants several rows to lie 256 bytes apart.
    fn copy(&mut self, buffer: &wgpu::Buffer, row_bytes: u32, texture: &wgpu::Texture, rect: Rect) {
        let ([x, y], [width, height]) = (rect.origin, rect.size);
        for row in 0..height {
            let layout = wgpu::TexelCopyBufferLayout { offset: u64::from(row * row_bytes), ..Default::default() };
            let origin = wgpu::Origin3d { x, y: y + row, z: 0 };
            self.encoder.copy_buffer_to_texture(
                wgpu::TexelCopyBufferInfo { buffer, layout },
                wgpu::TexelCopyTextureInfo { origin, ..texture.as_image_copy() },
                wgpu::Extent3d { width, height: 1, depth_or_array_layers: 1 },
            );
        }
    }

    fn bind_group(&self, plan: &Plan, pipeline: usize, job: &Job, mut objects: Slots) -> wgpu::BindGroup {
        let (Runner { device, pipelines, samplers, .. }, label) = (&*self.runner, Some(job.name));
        let entry = |slot: usize, resource| wgpu::BindGroupEntry { binding: slot as u32, resource };
        let mut entries = Vec::new();
        for (slot, binding) in plan.pipelines[pipeline].bindings.iter().enumerate() {
            match binding.kind {
                BindingKind::Sampler { linear, .. } => {
                    entries.push(entry(slot, wgpu::BindingResource::Sampler(&samplers[usize::from(linear)])));
                }
                // A new buffer, since a queue's write would also reach the frames recorded earlier in this encoder.
                BindingKind::Uniforms { .. } => {
                    let desc =
                        BufferInitDescriptor { label, contents: &job.uniforms, usage: wgpu::BufferUsages::UNIFORM };
                    objects.push((slot, Object::Buffer(device.create_buffer_init(&desc))));
                }
                _ => {}
            }
        }
        entries.extend(objects.iter().map(|(slot, object)| entry(*slot, object.binding())));
        let layout = &pipelines[pipeline].bindings;
        device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries: &entries })
    }

    fn draw(
        &mut self,
        job: &Job,
        pipeline: usize,
        group: &wgpu::BindGroup,
        rect: Rect,
        locations: usize,
        targets: &Slots,
    ) {
        let Raw::Render(pipeline) = &self.runner.pipelines[pipeline].raw else { return };
        let ([x, y], [width, height]) = (rect.origin, rect.size);
        let mut color_attachments = vec![None; locations];
        for (location, target) in targets {
            let Object::View(view) = target else { continue };
            // wgpu has no render area, so what lies round the rectangle has to be loaded.
            let covered = [view.texture().width(), view.texture().height()] == rect.size;
            let load = if covered { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
            let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
            color_attachments[*location] =
                Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops });
        }
        let desc = wgpu::RenderPassDescriptor {
            label: Some(job.name),
            color_attachments: &color_attachments,
            ..Default::default()
        };
        let mut pass = self.encoder.begin_render_pass(&desc);
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, group, &[]);
        pass.set_immediates(0, &job.push_constants);
        pass.set_viewport(x as f32, y as f32, width as f32, height as f32, 0.0, 1.0);
        pass.set_scissor_rect(x, y, width, height);
        pass.draw(0..3, 0..1);
    }

    fn dispatch(&mut self, job: &Job, pipeline: usize, group: &wgpu::BindGroup, [x, y, z]: [u32; 3]) {
        let Raw::Compute(pipeline) = &self.runner.pipelines[pipeline].raw else { return };
        let mut pass = self
            .encoder
            .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(job.name), ..Default::default() });
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, group, &[]);
        pass.set_immediates(0, &job.push_constants);
        pass.dispatch_workgroups(x, y, z);
    }
}
