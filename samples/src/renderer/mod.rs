//! A forward renderer that yields what a game hands to an upscaler. Once made it only records commands.

mod constants;
mod pipelines;
mod targets;

pub use targets::Targets;

use crate::scene::{Camera, Scene, Vertex};
use ash::vk::{self, AccessFlags as Access, BufferUsageFlags as Usage, PipelineStageFlags as Stages};
use constants::{Draw, Frame};
use pipelines::{BOTH_STAGES, Kind, Pipelines};
use std::ops::Range;
use targets::{Canvas, SCENE_FORMATS, SHADOW_FORMATS};
use upframe_cli::gpu::{Buffer, Gpu, GpuError, Image, ImageDesc};

const SHADOW_SIZE: u32 = 2048;
/// The shader makes smoke, flames and sparks of the first 160, and spray of the rest.
const PARTICLES: u32 = 520;

/// One look at the scene.
#[derive(Clone, Copy, Debug)]
pub struct View {
    /// In seconds.
    pub time: f32,
    /// The time that motion vectors point back to.
    pub previous_time: f32,
    /// The display's width over its height, which rounded render sizes only approach.
    pub aspect: f32,
    /// How far to move the picture, in pixels of the targets.
    pub jitter: [f32; 2],
    /// Added to the textures' level of detail.
    pub mip_bias: f32,
    /// Multiplies all light.
    pub brightness: f32,
    /// The camera now and at the previous time, in place of the scene's own.
    pub cameras: Option<[Camera; 2]>,
}

impl View {
    /// Frame `index` at `speed` sixtieths of a second each, without jitter or bias.
    pub fn of_frame(index: u32, speed: f32, display: [u32; 2]) -> Self {
        let time = |index: u32| index as f32 * speed / 60.0;
        Self {
            time: time(index),
            previous_time: time(index.saturating_sub(1)),
            aspect: display[0] as f32 / display[1] as f32,
            jitter: [0.0; 2],
            mip_bias: 0.0,
            brightness: 1.0,
            cameras: None,
        }
    }
}

/// A scene on the device.
pub struct Renderer {
    gpu: Gpu,
    scene: Scene,
    /// Each thing's part of the index buffer.
    parts: Vec<Range<u32>>,
    vertices: Buffer,
    indices: Buffer,
    constants: Buffer,
    _paints: Image,
    shadows: Canvas,
    /// The time that the shadow map shows.
    shadow_time: Option<f32>,
    pipelines: Pipelines,
}

impl Renderer {
    /// Uploads the scene and makes the pipelines.
    pub fn new(gpu: &Gpu, mut scene: Scene) -> Result<Self, GpuError> {
        let (mut vertices, mut indices, mut parts) = (Vec::<Vertex>::new(), Vec::new(), Vec::new());
        for thing in &scene.things {
            let first = indices.len() as u32;
            indices.extend(thing.mesh.indices.iter().map(|index| index + vertices.len() as u32));
            vertices.extend(&thing.mesh.vertices);
            parts.push(first..indices.len() as u32);
        }
        let levels = std::mem::take(&mut scene.textures.levels);
        let paints = gpu.create_image(&ImageDesc {
            layers: scene.textures.layers,
            levels: levels.len() as u32,
            ..ImageDesc::new([scene.textures.side; 2], vk::Format::R8G8B8A8_SRGB, vk::ImageUsageFlags::SAMPLED)
        })?;
        (0..).zip(&levels).try_for_each(|(level, bytes)| paints.write_bytes(level, bytes))?;

        let pipelines = Pipelines::new(gpu)?;
        let constants = gpu.create_buffer(size_of::<Frame>(), Usage::UNIFORM_BUFFER | Usage::TRANSFER_DST)?;
        let shadows = Canvas::new(gpu, pipelines.raw.shadow_pass, &SHADOW_FORMATS, [SHADOW_SIZE; 2])?;
        pipelines.bind(constants.raw(), &paints, &shadows.images[0]);
        Ok(Self {
            gpu: gpu.clone(),
            scene,
            parts,
            vertices: gpu.create_buffer_with(bytemuck::cast_slice(&vertices), Usage::VERTEX_BUFFER)?,
            indices: gpu.create_buffer_with(bytemuck::cast_slice(&indices), Usage::INDEX_BUFFER)?,
            constants,
            _paints: paints,
            shadows,
            shadow_time: None,
            pipelines,
        })
    }

    /// The device.
    pub fn gpu(&self) -> &Gpu {
        &self.gpu
    }

    /// What it draws.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// Makes images for this renderer to draw into.
    pub fn targets(&self, size: [u32; 2]) -> Result<Targets, GpuError> {
        Canvas::new(&self.gpu, self.pipelines.raw.scene_pass, &SCENE_FORMATS, size).map(Targets)
    }

    /// Records one frame.
    ///
    /// # Safety
    /// `commands` is recording outside a render pass and will be submitted, in the order of recording. `targets`
    /// came from this renderer, and both live until the commands have run.
    pub unsafe fn record(&mut self, commands: vk::CommandBuffer, targets: &Targets, view: &View) {
        // SAFETY: the caller's promise; all else that is bound belongs to the renderer.
        unsafe {
            self.record_shadows(commands, view);
            let device = self.gpu.device();
            self.update_constants(commands, &Frame::new(&self.scene, view, targets.size()));
            targets.0.begin(commands, 0.0);
            self.draw_things(commands, Kind::Surface, view);
            self.bind(commands, Kind::Sky);
            device.cmd_draw(commands, 3, 1, 0, 0);
            if self.scene.fire.is_some() {
                self.bind(commands, Kind::Particle);
                device.cmd_draw(commands, 4, PARTICLES, 0, 0);
            }
            device.cmd_end_render_pass(commands);
        }
    }

    /// Records the shadow map, unless it shows this time already. [`Self::record`] does so itself.
    ///
    /// # Safety
    /// As for [`Self::record`].
    pub unsafe fn record_shadows(&mut self, commands: vk::CommandBuffer, view: &View) {
        if self.shadow_time.replace(view.time) == Some(view.time) {
            return;
        }
        // SAFETY: the caller's promise; all else that is bound belongs to the renderer.
        unsafe {
            self.update_constants(commands, &Frame::new(&self.scene, view, self.shadows.size));
            self.shadows.begin(commands, 1.0);
            self.draw_things(commands, Kind::Shadow, view);
            self.gpu.device().cmd_end_render_pass(commands);
        }
    }

    unsafe fn bind(&self, commands: vk::CommandBuffer, kind: Kind) {
        let pipeline = self.pipelines.raw.pipelines[kind as usize];
        // SAFETY: `commands` is recording.
        unsafe { self.gpu.device().cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, pipeline) };
    }

    unsafe fn draw_things(&self, commands: vk::CommandBuffer, kind: Kind, view: &View) {
        let (device, raw) = (self.gpu.device(), &self.pipelines.raw);
        let all = self.scene.things.iter().zip(&self.parts);
        // SAFETY: `commands` is in the pass of `kind`, and each part lies within the buffers.
        unsafe {
            self.bind(commands, kind);
            device.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::GRAPHICS, raw.layout, 0, &[raw.set], &[]);
            device.cmd_bind_vertex_buffers(commands, 0, &[self.vertices.raw()], &[0]);
            device.cmd_bind_index_buffer(commands, self.indices.raw(), 0, vk::IndexType::UINT32);
            for (thing, part) in all.filter(|(thing, _)| kind != Kind::Shadow || thing.material.casts_shadow) {
                let constants = Draw::new(thing, view);
                device.cmd_push_constants(commands, raw.layout, BOTH_STAGES, 0, bytemuck::bytes_of(&constants));
                device.cmd_draw_indexed(commands, part.end - part.start, 1, part.start, 0, 0);
            }
        }
    }

    /// The constants travel in the command buffer, so any number of frames may be in flight.
    unsafe fn update_constants(&self, commands: vk::CommandBuffer, frame: &Frame) {
        let device = self.gpu.device();
        let read = (Stages::VERTEX_SHADER | Stages::FRAGMENT_SHADER, Access::UNIFORM_READ);
        let write = (Stages::TRANSFER, Access::TRANSFER_WRITE);
        // SAFETY: `commands` is recording outside a render pass, and the buffer has the size of a `Frame`.
        unsafe {
            let barrier = |from: (Stages, Access), to: (Stages, Access)| {
                let memory = vk::MemoryBarrier::default().src_access_mask(from.1).dst_access_mask(to.1);
                device.cmd_pipeline_barrier(commands, from.0, to.0, Default::default(), &[memory], &[], &[]);
            };
            barrier(read, write);
            device.cmd_update_buffer(commands, self.constants.raw(), 0, bytemuck::bytes_of(frame));
            barrier(write, read);
        }
    }
}
