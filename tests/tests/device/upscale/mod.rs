//! The temporal upscaler, driven as an engine drives it.

mod content;
mod debugging;
mod devices;
mod exposure;
mod guarantees;
mod images;
mod inputs;
mod masks;
mod model;
mod picture;
mod recording;

use ash::vk::{self, Format};
use upframe_cli::{Picture, gpu::Gpu};
use upframe_tests::scene::{DISPLAY, FAR, NEAR, RENDER, Scene, Shot};
use upframe_tests::{HDR, Images, Place, check, context};
use upframe_vk::{Context, ExposureSource, UpscaleFrame, Upscaler, UpscalerDesc};

/// A frame whose images are still pictures in memory. Its output is what the image holds beforehand.
type Frame = upframe_core::upscale::UpscaleFrame<Picture>;

/// Twice the size, with reversed depth.
fn desc() -> UpscalerDesc {
    desc_with(|_| ())
}

fn desc_with(change: impl FnOnce(&mut UpscalerDesc)) -> UpscalerDesc {
    let mut desc = UpscalerDesc::new(RENDER, DISPLAY, HDR);
    desc.reversed_depth = true;
    change(&mut desc);
    desc
}

/// One upscaler, and the engine's state round it.
struct Run {
    gpu: Gpu,
    desc: UpscalerDesc,
    upscaler: Upscaler,
    images: Images,
    place: Place,
    color_format: Format,
    depth_format: Format,
    render: [u32; 2],
    far: f32,
    /// The next frame's number. Frame 0 resets.
    index: u32,
}

impl Run {
    fn new(gpu: &Gpu, desc: UpscalerDesc) -> Self {
        Self::in_context(gpu, &context(gpu), desc)
    }

    fn in_context(gpu: &Gpu, context: &Context, desc: UpscalerDesc) -> Self {
        Self {
            gpu: gpu.clone(),
            desc,
            upscaler: Upscaler::new(context, &desc).unwrap(),
            images: Images::new(gpu),
            place: Place::default(),
            color_format: HDR,
            depth_format: Format::R32_SFLOAT,
            render: desc.max_render_size,
            far: FAR,
            index: 0,
        }
    }

    /// Goes back to frame 0, which saves making the pipelines again.
    fn restart(&mut self) -> &mut Self {
        self.index = 0;
        self
    }

    fn jitter(&self, index: u32) -> [f32; 2] {
        upframe_vk::jitter(index.into(), self.render, self.desc.display_size)
    }

    /// Renders the next frame, with every input that the descriptor declares.
    fn render(&mut self, scene: Scene) -> Frame {
        let (desc, display, jitter) = (&self.desc, self.desc.display_size, self.jitter(self.index));
        let shot = Shot::new(scene, self.index as f32, display, self.render, jitter);
        let to_render = [0, 1].map(|axis| self.render[axis] as f32 / display[axis] as f32);
        let mut frame = Frame::new(
            shot.picture(|point| point.color),
            shot.picture(|point| [point.depth(desc.reversed_depth, self.far)]),
            shot.picture(|point| [0, 1].map(|axis| point.motion[axis] * to_render[axis])),
            Picture::from_fn(display, |_, _| [f32::NAN; 4]),
            jitter,
        );
        frame.reactive = desc.reactive.then(|| shot.picture(|point| [point.mask]));
        frame.composition = desc.composition.then(|| shot.picture(|point| [point.mask]));
        frame.opaque = desc.opaque.then(|| shot.picture(|point| point.opaque));
        frame.exposure_image = (desc.exposure == ExposureSource::Image).then(|| Picture::from_fn([1, 1], |_, _| [1.0]));
        (frame.near, frame.far, frame.reset) = (NEAR, self.far, self.index == 0);
        self.index += 1;
        frame
    }

    /// Puts a frame into the run's images.
    fn upload(&mut self, from: &Frame) -> UpscaleFrame {
        let output = (self.desc.output_format, self.upscaler.support().output_usage);
        let output = self.images.put("output", &from.output, output, self.place);
        let mut put = |name, picture: &Picture, format| {
            self.images.put(name, picture, (format, vk::ImageUsageFlags::empty()), self.place)
        };
        let mut frame = UpscaleFrame::new(
            put("color", &from.color, self.color_format),
            put("depth", &from.depth, self.depth_format),
            put("motion", &from.motion, Format::R16G16_SFLOAT),
            output,
            from.jitter,
        );
        frame.reactive = from.reactive.as_ref().map(|mask| put("reactive", mask, Format::R16_SFLOAT));
        frame.composition = from.composition.as_ref().map(|mask| put("composition", mask, Format::R16_SFLOAT));
        frame.opaque = from.opaque.as_ref().map(|opaque| put("opaque", opaque, self.color_format));
        frame.exposure_image = from.exposure_image.as_ref().map(|value| put("exposure", value, Format::R32_SFLOAT));
        (frame.exposure, frame.pre_exposure, frame.motion_scale) =
            (from.exposure, from.pre_exposure, from.motion_scale);
        (frame.near, frame.far, frame.delta_ms, frame.reset) = (from.near, from.far, from.delta_ms, from.reset);
        (frame.sharpness, frame.debug_view) = (from.sharpness, from.debug_view);
        frame
    }

    /// Renders the next frame and uploads it.
    fn prepare(&mut self, scene: Scene) -> UpscaleFrame {
        let frame = self.render(scene);
        self.upload(&frame)
    }

    fn submit(&mut self, frame: &UpscaleFrame) -> Result<(), upframe_vk::Error> {
        // SAFETY: the frame's images are alive and in the state described, and `submit` waits.
        self.gpu.submit(|commands| unsafe { self.upscaler.record(commands, frame) }).unwrap()
    }

    /// Upscales one frame. Every pixel of the result must have been written, and be finite.
    fn upscale(&mut self, frame: &Frame) -> Picture {
        let frame = self.upload(frame);
        self.submit(&frame).unwrap();
        let output = self.images.get(&frame.output);
        check::finite(format_args!("frame {}", self.index - 1), &output);
        output
    }

    /// The next `count` outputs, with each frame passed through `change` along with its number.
    fn play_with(&mut self, scene: Scene, count: u32, mut change: impl FnMut(&mut Frame, u32)) -> Vec<Picture> {
        let first = self.index;
        let step = |index| {
            let mut frame = self.render(scene);
            change(&mut frame, index);
            self.upscale(&frame)
        };
        (first..first + count).map(step).collect()
    }

    fn play(&mut self, scene: Scene, count: u32) -> Vec<Picture> {
        self.play_with(scene, count, |_, _| ())
    }

    /// The last of the next `count` outputs.
    fn last_with(&mut self, scene: Scene, count: u32, change: impl FnMut(&mut Frame, u32)) -> Picture {
        self.play_with(scene, count, change).pop().unwrap()
    }

    fn last(&mut self, scene: Scene, count: u32) -> Picture {
        self.last_with(scene, count, |_, _| ())
    }
}

/// Runs `test` with a new upscaler of each preset.
fn each_preset(desc: UpscalerDesc, test: impl Fn(&mut Run)) {
    upframe_tests::on_device(|gpu| {
        for preset in upframe_tests::PRESETS {
            println!("{preset:?}");
            let mut desc = desc;
            desc.preset = preset;
            test(&mut Run::new(gpu, desc));
        }
    });
}
