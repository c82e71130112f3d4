//! How the commands hand the renderer's images to Upframe.

use ash::vk;
use upframe_cli::gpu::{self, Gpu};
use upframe_samples::{Result, renderer::Targets, scene::Scene};
use upframe_vk::{Context, ContextDesc, Features, Image, ImageState, Preset, UpscaleFrame, Upscaler, UpscalerDesc};

pub const HDR: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

pub fn sampled(image: &gpu::Image) -> Image {
    Image::new(image.raw(), image.desc().format, image.desc().size, ImageState::SAMPLED)
}

pub fn context(gpu: &Gpu) -> Result<Context> {
    let mut features = Features::default();
    features.shader_float16 = gpu.enabled().float16;
    let device = ContextDesc::new(gpu.instance(), gpu.physical_device(), gpu.device(), gpu.queue_family(), features);
    // SAFETY: the handles are the harness's, whose device outlives every command.
    Ok(unsafe { Context::new(&device) }?)
}

pub fn upscaler(context: &Context, render: [u32; 2], display: [u32; 2], preset: Preset) -> Result<Upscaler> {
    let mut desc = UpscalerDesc::new(render, display, HDR);
    (desc.preset, desc.reversed_depth, desc.reactive) = (preset, true, true);
    Ok(Upscaler::new(context, &desc)?)
}

pub fn upscale_frame(targets: &Targets, output: Image, jitter: [f32; 2]) -> UpscaleFrame {
    let [color, depth, motion] = [targets.color(), targets.depth(), targets.motion()].map(sampled);
    let mut frame = UpscaleFrame::new(color, depth, motion, output, jitter);
    (frame.reactive, frame.near, frame.far) = (Some(sampled(targets.reactive())), Scene::NEAR, Scene::FAR);
    frame
}
