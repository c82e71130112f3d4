//! Frame generation and the compositor, driven as an engine drives them.

mod devices;
mod images;
mod inputs;
mod occlusion;
mod picture;
pub mod scenes;
mod ui;

use ash::vk::{self, Format};
use scenes::{DISPLAY, RENDER, finished};
use upframe_cli::{Picture, gpu::Gpu, metrics};
use upframe_tests::scene::{FAR, NEAR, Scene, Shot};
use upframe_tests::{HDR, Images, Place, check, context};
use upframe_vk::{Context, FrameGenerator, FrameGeneratorDesc, GenerateFrame, GenerationView, PrepareFrame};

/// A rendered frame whose images are still pictures in memory.
#[derive(Clone)]
struct Rendered {
    color: Picture,
    geometry: upframe_core::interpolate::PrepareFrame<Picture>,
}

/// The PSNR of two finished pictures.
fn psnr(first: &Picture, second: &Picture) -> f64 {
    metrics::psnr(&first.first_channels(3), &second.first_channels(3))
}

/// The PSNR of a part of a generated frame against the scene at `time`.
fn score(generated: &Picture, scene: Scene, time: f32, rect: [u32; 4]) -> f64 {
    psnr(&generated.crop(rect), &finished(scene, time, DISPLAY).crop(rect))
}

/// The largest difference of any colour channel of two finished pictures.
fn worst(first: &Picture, second: &Picture) -> f64 {
    let [first, second] = [first, second].map(|picture| picture.first_channels(3).data);
    check::largest(first.iter().zip(&second).map(|(first, second)| (first - second).abs()))
}

/// sRGB in half floats, which show NaN, with reversed depth.
fn desc() -> FrameGeneratorDesc {
    desc_with(|_| ())
}

fn desc_with(change: impl FnOnce(&mut FrameGeneratorDesc)) -> FrameGeneratorDesc {
    let mut desc = FrameGeneratorDesc::new(RENDER, DISPLAY, HDR);
    desc.reversed_depth = true;
    change(&mut desc);
    desc
}

/// One generator, and the engine's state round it.
struct Run {
    gpu: Gpu,
    desc: FrameGeneratorDesc,
    generator: FrameGenerator,
    images: Images,
    place: Place,
    depth_format: Format,
    render: [u32; 2],
    far: f32,
}

impl Run {
    fn new(gpu: &Gpu, desc: FrameGeneratorDesc) -> Self {
        Self::in_context(gpu, &context(gpu), desc)
    }

    fn in_context(gpu: &Gpu, context: &Context, desc: FrameGeneratorDesc) -> Self {
        Self::around(gpu, FrameGenerator::new(context, &desc).unwrap(), desc)
    }

    fn around(gpu: &Gpu, generator: FrameGenerator, desc: FrameGeneratorDesc) -> Self {
        let (images, place, render) = (Images::new(gpu), Place::default(), desc.max_render_size);
        Self { gpu: gpu.clone(), desc, generator, images, place, depth_format: Format::R32_SFLOAT, render, far: FAR }
    }

    /// Renders the frame at the time `index`.
    fn render(&self, scene: Scene, index: u64) -> Rendered {
        let display = self.desc.display_size;
        let shot = Shot::new(scene, index as f32, display, self.render, [0.0; 2]);
        let to_render = [0, 1].map(|axis| self.render[axis] as f32 / display[axis] as f32);
        let mut geometry = upframe_core::interpolate::PrepareFrame::new(
            index,
            shot.picture(|point| [point.depth(self.desc.reversed_depth, self.far)]),
            shot.picture(|point| [0, 1].map(|axis| point.motion[axis] * to_render[axis])),
        );
        (geometry.near, geometry.far) = (NEAR, self.far);
        Rendered { color: finished(scene, index as f32, display), geometry }
    }

    /// Frames 1 and 2.
    fn pair(&self, scene: Scene) -> [Rendered; 2] {
        [1, 2].map(|index| self.render(scene, index))
    }

    fn put(&mut self, name: &'static str, picture: &Picture, format: Format) -> upframe_vk::Image {
        self.images.put(name, picture, (format, vk::ImageUsageFlags::empty()), self.place)
    }

    fn upload_geometry(&mut self, Rendered { geometry: from, .. }: &Rendered) -> PrepareFrame {
        let depth = self.put("depth", &from.depth, self.depth_format);
        let mut frame = PrepareFrame::new(from.index, depth, self.put("motion", &from.motion, Format::R16G16_SFLOAT));
        (frame.jitter, frame.motion_scale, frame.near, frame.far) =
            (from.jitter, from.motion_scale, from.near, from.far);
        (frame.delta_ms, frame.reset) = (from.delta_ms, from.reset);
        frame
    }

    /// Puts two frames' colour into the run's images, and NaN into the output.
    fn upload_pair(&mut self, [previous, current]: &[Rendered; 2]) -> GenerateFrame {
        let sentinel = Picture::from_fn(self.desc.display_size, |_, _| [f32::NAN; 4]);
        let output = (self.desc.output_format, self.generator.support().output_usage);
        let output = self.images.put("output", &sentinel, output, self.place);
        let earlier = self.put("previous", &previous.color, self.desc.color_format);
        let later = self.put("current", &current.color, self.desc.color_format);
        GenerateFrame::new(current.geometry.index, earlier, later, output)
    }

    fn submit_prepare(&mut self, frame: &PrepareFrame) -> Result<(), upframe_vk::Error> {
        // SAFETY: the frame's images are alive and in the state described, and `submit` waits.
        self.gpu.submit(|commands| unsafe { self.generator.prepare(commands, frame) }).unwrap()
    }

    fn submit(&mut self, frame: &GenerateFrame) -> Result<(), upframe_vk::Error> {
        // SAFETY: as above.
        self.gpu.submit(|commands| unsafe { self.generator.generate(commands, frame) }).unwrap()
    }

    fn prepare(&mut self, rendered: &Rendered) {
        let frame = self.upload_geometry(rendered);
        self.submit_prepare(&frame).unwrap();
    }

    /// Generates a frame of a prepared pair. Every pixel of the result must have been written, and be finite.
    fn generate(&mut self, pair: &[Rendered; 2], time: f32, view: Option<GenerationView>) -> Picture {
        let mut frame = self.upload_pair(pair);
        (frame.time, frame.debug_view) = (time, view);
        self.submit(&frame).unwrap();
        let output = self.images.get(&frame.output);
        check::finite("a generated frame", &output);
        output
    }

    /// Prepares both frames, and generates the one halfway.
    fn between(&mut self, pair: &[Rendered; 2]) -> Picture {
        pair.iter().for_each(|rendered| self.prepare(rendered));
        self.generate(pair, 0.5, None)
    }

    /// The frame at the time 1.5.
    fn halfway(&mut self, scene: Scene) -> Picture {
        self.between(&self.pair(scene))
    }
}
