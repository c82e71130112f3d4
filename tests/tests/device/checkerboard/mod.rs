//! Checkerboard rendering, driven as an engine drives it.

mod devices;
mod guarantees;
mod images;
mod inputs;
mod multisampler;
mod picture;

use ash::vk::{self, Format};
use multisampler::Multisampler;
use upframe_cli::{Picture, gpu::Gpu};
use upframe_tests::scene::{DISPLAY, FAR, Scene, Shot};
use upframe_tests::{HDR, Images, Place, check, context};
use upframe_vk::CheckerboardLayout::{self, Layers, Multisampled};
use upframe_vk::{Checkerboard, CheckerboardDesc, CheckerboardFrame, CheckerboardInput, Context, Error};
use upframe_vk::{checkerboard_jitter, checkerboard_size};

/// A frame whose images are still pictures in memory. Its layers stand for samples 0 and 1 of a multisampled picture.
type Frame = upframe_core::checkerboard::CheckerboardFrame<Picture>;
type Input = upframe_core::checkerboard::CheckerboardInput<Picture>;

const LAYOUTS: [CheckerboardLayout; 2] = [Layers, Multisampled];
/// Vulkan's standard locations of two samples.
const SAMPLE_LOCATIONS: [f32; 2] = [0.75, 0.25];

/// With reversed depth.
fn desc(layout: CheckerboardLayout) -> CheckerboardDesc {
    let mut desc = CheckerboardDesc::new(DISPLAY, HDR, layout);
    desc.reversed_depth = true;
    desc
}

fn desc_with(change: impl FnOnce(&mut CheckerboardDesc)) -> CheckerboardDesc {
    let mut desc = desc(Layers);
    change(&mut desc);
    desc
}

/// The scene with every pixel shaded.
fn native(scene: Scene, index: u32) -> Picture {
    Shot::new(scene, index as f32, DISPLAY, DISPLAY, [0.0; 2]).picture(|point| point.color)
}

fn inputs(frame: &mut Frame) -> impl Iterator<Item = &mut Input> {
    std::iter::once(&mut frame.input).chain(&mut frame.second_layer)
}

/// One effect, and the engine's state round it.
struct Run {
    gpu: Gpu,
    desc: CheckerboardDesc,
    effect: Checkerboard,
    /// The output and the layers.
    images: Images,
    multisampler: Option<Multisampler>,
    place: Place,
    color_format: Format,
    depth_format: Format,
    far: f32,
    /// The next frame's number. Frame 0 resets.
    index: u32,
}

impl Run {
    fn new(gpu: &Gpu, desc: CheckerboardDesc) -> Self {
        Self::in_context(gpu, &context(gpu), desc)
    }

    fn in_context(gpu: &Gpu, context: &Context, desc: CheckerboardDesc) -> Self {
        Self {
            gpu: gpu.clone(),
            desc,
            effect: Checkerboard::new(context, &desc).unwrap(),
            images: Images::new(gpu),
            multisampler: (desc.layout == Multisampled).then(|| Multisampler::new(gpu)),
            place: Place::default(),
            color_format: HDR,
            depth_format: Format::R32_SFLOAT,
            far: FAR,
            index: 0,
        }
    }

    /// Goes back to frame 0, which saves making the pipelines again.
    fn restart(&mut self) -> &mut Self {
        self.index = 0;
        self
    }

    /// Renders the next frame as the documentation tells an engine to.
    fn render(&mut self, scene: Scene) -> Frame {
        let (index, size) = (u64::from(self.index), checkerboard_size(self.desc.display_size));
        let jitter = if self.desc.anti_aliasing { checkerboard_jitter(index) } else { [0.0; 2] };
        let offsets = match self.desc.layout.offsets(index) {
            &[offset] => SAMPLE_LOCATIONS.map(|location| offset.map(|offset| offset + 0.5 - location)),
            both => [both[0], both[1]],
        };
        let inputs = offsets.map(|offset| {
            let offset = [0, 1].map(|axis| offset[axis] + jitter[axis] / 2.0);
            let shot = Shot::new(scene, index as f32, size.map(|side| 2 * side), size, offset);
            Input::new(
                shot.picture(|point| point.color),
                shot.picture(|point| [point.depth(self.desc.reversed_depth, self.far)]),
                shot.picture(|point| point.motion.map(|pixels| pixels / 2.0)),
            )
        });
        let mut frame = Frame::layers(inputs, Picture::from_fn(self.desc.display_size, |_, _| [f32::NAN; 4]), index);
        (frame.jitter, frame.reset) = (jitter, index == 0);
        self.index += 1;
        frame
    }

    /// Puts a frame into the run's images.
    fn upload(&mut self, from: &Frame) -> CheckerboardFrame {
        let output = (self.desc.output_format, self.effect.support().output_usage);
        let output = self.images.put("output", &from.output, output, self.place);
        let inputs = [&from.input, from.second_layer.as_ref().unwrap()];
        let mut frame = if let Some(multisampler) = &mut self.multisampler {
            CheckerboardFrame::multisampled(multisampler.put(inputs, self.place), output, from.frame_index)
        } else {
            let mut put = |name, picture: &Picture, format| {
                self.images.put(name, picture, (format, vk::ImageUsageFlags::empty()), self.place)
            };
            let layers = [(inputs[0], ["c0", "d0", "m0"]), (inputs[1], ["c1", "d1", "m1"])].map(|(input, names)| {
                CheckerboardInput::new(
                    put(names[0], &input.color, self.color_format),
                    put(names[1], &input.depth, self.depth_format),
                    put(names[2], &input.motion, Format::R16G16_SFLOAT),
                )
            });
            CheckerboardFrame::layers(layers, output, from.frame_index)
        };
        (frame.jitter, frame.motion_scale) = (from.jitter, from.motion_scale);
        (frame.pre_exposure, frame.reset) = (from.pre_exposure, from.reset);
        frame
    }

    /// Renders the next frame and uploads it.
    fn prepare(&mut self, scene: Scene) -> CheckerboardFrame {
        let frame = self.render(scene);
        self.upload(&frame)
    }

    fn submit(&mut self, frames: &[CheckerboardFrame]) -> Result<(), Error> {
        // SAFETY: the frames' images are alive and in the state described, and `submit` waits.
        let record = |commands| frames.iter().try_for_each(|frame| unsafe { self.effect.record(commands, frame) });
        self.gpu.submit(record).unwrap()
    }

    /// The next `count` outputs, with each frame passed through `change`. Every pixel must be written, and be finite.
    fn play_with(&mut self, scene: Scene, count: u32, mut change: impl FnMut(&mut Frame)) -> Vec<Picture> {
        let step = |_| {
            let mut frame = self.render(scene);
            change(&mut frame);
            let frame = self.upload(&frame);
            self.submit(&[frame]).unwrap();
            let output = self.images.get(&frame.output);
            check::finite(format_args!("frame {}", frame.frame_index), &output);
            output
        };
        (0..count).map(step).collect()
    }

    fn play(&mut self, scene: Scene, count: u32) -> Vec<Picture> {
        self.play_with(scene, count, |_| ())
    }

    /// The last of the next `count` outputs.
    fn last_with(&mut self, scene: Scene, count: u32, change: impl FnMut(&mut Frame)) -> Picture {
        self.play_with(scene, count, change).pop().unwrap()
    }

    fn last(&mut self, scene: Scene, count: u32) -> Picture {
        self.last_with(scene, count, |_| ())
    }
}
