//! Runs frame generation's shaders up to the block network, so that training sees exactly what they compute.

use ash::vk::{Format, ImageUsageFlags};
use upframe_capture::{Picture, Result};
use upframe_core::internal::GenerationProbe;
use upframe_harness::gpu::{Gpu, GpuOptions};
use upframe_harness::rig::{Images, Place};
use upframe_vk::internals::Runner;
use upframe_vk::{Context, ContextDesc, Features, GenerateFrame, PrepareFrame};

use super::features::block_features;
use super::mode::Mode;
use super::scenes::{NEAR, Rendered, Truth};
use crate::autodiff::{Image, Rect};

/// The tiles of the probe's output that come before the features.
const CANDIDATE_TILES: usize = 3;

/// All that the networks of one mode are given for one generated frame, and what they should make of it.
pub struct Example {
    pub time: f32,
    pub previous: Image,
    pub current: Image,
    pub truth: Image,
    /// The offsets to the two frames for each block.
    pub near_path: Image,
    pub other_path: Image,
    /// The optical flow of the current frame, in pixels.
    pub flow: Image,
    /// Four features in each.
    pub features: Vec<Image>,
}

/// The rows of `picture` from `top` on.
pub(super) fn image_of(picture: &Picture, top: usize, height: usize) -> Image {
    let texel =
        |[x, y]: [usize; 2]| std::array::from_fn(|at| picture.pixel(x, top + y).get(at).copied().unwrap_or(0.0));
    Image::from_fn(Rect { origin: [0; 2], size: [picture.width, height] }, texel)
}

/// The probe of one mode and size, on a device of its own.
pub struct Probe {
    // Declared first, so that they are dropped before the device.
    runner: Runner<GenerationProbe>,
    images: Images,
    gpu: Gpu,
    mode: Mode,
    index: u64,
}

impl Probe {
    pub fn new(mode: Mode, display_size: [u32; 2]) -> Result<Self> {
        let gpu = Gpu::new(&GpuOptions::default())?;
        let features = Features::default();
        let desc = ContextDesc::new(gpu.instance(), gpu.physical_device(), gpu.device(), gpu.queue_family(), features);
        // SAFETY: The descriptor comes from `gpu`, which outlives the runner and its context.
        let context = unsafe { Context::new(&desc) }?;
        let mut desc = mode.desc(display_size);
        desc.output_format = Format::R32G32B32A32_SFLOAT;
        // SAFETY: The probe's graphs are those of the frame generator, with a pass that stays inside its output.
        let runner = unsafe { Runner::new(&context, &desc) }?;
        Ok(Self { runner, images: Images::new(&gpu), gpu, mode, index: 0 })
    }

    fn upload(&mut self, name: &str, picture: &Picture, format: Format) -> Result<upframe_vk::Image> {
        self.images.reserve(name, picture.size(), (format, ImageUsageFlags::empty()), Place::default())?;
        self.images.write(name, picture)?;
        Ok(self.images[name])
    }

    fn prepare(&mut self, rendered: &Rendered) -> Result<()> {
        let depth = self.upload("depth", &rendered.depth, Format::R32_SFLOAT)?;
        let motion = self.upload("motion", &rendered.motion, Format::R16G16_SFLOAT)?;
        let mut frame = PrepareFrame::new(self.index, depth, motion);
        frame.jitter = rendered.jitter;
        frame.near = NEAR;
        // SAFETY: `submit` lends a recording command buffer and waits for it, and the images rest in their state.
        Ok(self.gpu.submit(|commands| unsafe { self.runner.record(commands, &frame) })??)
    }

    /// `frames` are the previous frame and the current one.
    pub fn example(&mut self, frames: [&Rendered; 2], truth: &Truth) -> Result<Example> {
        for rendered in frames {
            self.index += 1;
            if !self.mode.color_only() {
                self.prepare(rendered)?;
            }
        }
        let previous = self.upload("previous", &frames[0].color, Format::R8G8B8A8_UNORM)?;
        let current = self.upload("current", &frames[1].color, Format::R8G8B8A8_UNORM)?;
        let [columns, rows] = truth.color.size().map(|side| side.div_ceil(2));
        let tiles = CANDIDATE_TILES + block_features().len().div_ceil(4);
        let kind = (Format::R32G32B32A32_SFLOAT, self.runner.support().output_usage);
        self.images.reserve("output", [columns, rows * tiles as u32], kind, Place::default())?;
        let mut frame = GenerateFrame::new(self.index, previous, current, self.images["output"]);
        frame.time = truth.time;
        // SAFETY: `submit` lends a recording command buffer and waits for it, and the images rest in their state.
        self.gpu.submit(|commands| unsafe { self.runner.record(commands, &frame) })??;

        let output = self.images.read("output", 4)?;
        let tile = |index: usize| image_of(&output, index * rows as usize, rows as usize);
        let flows = tile(2);
        let flow_rect = Rect { origin: [0; 2], size: flows.rect.size.map(|side| side.div_ceil(2)) };
        let flow = Image::from_fn(flow_rect, |at| flows.at(at.map(|along| 2 * along)));
        let [previous, current, truth_image] =
            [&frames[0].color, &frames[1].color, &truth.color].map(|picture| image_of(picture, 0, picture.height));
        let features = (CANDIDATE_TILES..tiles).map(tile).collect();
        let [near_path, other_path] = [0, 1].map(tile);
        Ok(Example { time: truth.time, previous, current, truth: truth_image, near_path, other_path, flow, features })
    }
}
