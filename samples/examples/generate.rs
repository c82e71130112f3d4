//! Frame generation: `cargo run -p upframe-samples --example generate [FILE.png]`.

use upframe_harness::gpu::{self, Gpu, GpuOptions};
use upframe_samples::recording::{HDR, output_image, read, save};
use upframe_samples::renderer::{Renderer, View};
use upframe_samples::{Result, scene::Scene};
use upframe_vk::{
    Context, ContextDesc, DisplayEncoding, Features, FrameGenerator, FrameGeneratorDesc, GenerateFrame, Image,
    ImageState, PrepareFrame,
};

const DISPLAY: [u32; 2] = [640, 360];

fn main() -> Result<()> {
    // The engine's side: a device, and a renderer that draws into two sets of images in turn.
    let gpu = Gpu::new(&GpuOptions::default())?;
    let mut renderer = Renderer::new(&gpu, Scene::new(0))?;
    let targets = [renderer.targets(DISPLAY)?, renderer.targets(DISPLAY)?];

    // Upframe begins.
    let mut enabled = Features::default();
    enabled.shader_float16 = gpu.enabled().float16;
    let device = ContextDesc::new(gpu.instance(), gpu.physical_device(), gpu.device(), gpu.queue_family(), enabled);
    // SAFETY: the description matches the device, which outlives the context and the generator.
    let context = unsafe { Context::new(&device) }?;
    let mut desc = FrameGeneratorDesc::new(DISPLAY, DISPLAY, HDR);
    desc.encoding = DisplayEncoding::ScRgb;
    desc.reversed_depth = true;
    let mut generator = FrameGenerator::new(&context, &desc)?;
    let output = output_image(&gpu, DISPLAY, generator.support().output_usage)?;

    let describe = |it: &gpu::Image| Image::new(it.raw(), it.desc().format, it.desc().size, ImageState::SAMPLED);
    for index in 0..4 {
        let now = &targets[index as usize % 2];
        let before = &targets[1 - index as usize % 2];
        let [previous, current, between] = [before.color(), now.color(), &output].map(describe);
        let mut geometry = PrepareFrame::new(index.into(), describe(now.depth()), describe(now.motion()));
        geometry.reset = index == 0;
        // SAFETY: the images are in the state described, and `submit` waits for the commands.
        gpu.submit(|commands| unsafe {
            renderer.record(commands, now, &View::of_frame(index, 2.0, DISPLAY));
            generator.prepare(commands, &geometry)?;
            generator.generate(commands, &GenerateFrame::new(index.into(), previous, current, between))
        })??;
        // An engine now shows `between`, and `current` half a frame later. To hold no frame back, it sets
        // `desc.extrapolation`, shows `current` at once, and then a frame that it generates with a `time` of 1.5.
    }
    // Upframe ends.

    save(&read(&output, 3)?.to_display(), "out/generated.png")
}
