//! `upframe-sample compare`: bilinear scaling and Upframe against the ground truth.

use crate::{Shot, number};
use ash::vk;
use std::path::PathBuf;
use upframe_cli::gpu::{self, ImageDesc};
use upframe_cli::metrics::{Scorer, WARM_UP};
use upframe_cli::{Outputs, Picture, images::Encoding};
use upframe_samples::arguments::PresetName;
use upframe_samples::recording::{Truth, draw, jittered, read};
use upframe_samples::{Result, renderer::Renderer, scene::Scene};
use upframe_vk::{Context, ContextDesc, Features, Image, ImageState, UpscaleFrame, Upscaler, UpscalerDesc};

#[derive(clap::Args)]
pub struct Options {
    /// The PNG file for the last frame
    #[arg(long, default_value = "out/comparison.png")]
    out: PathBuf,
    /// The upscaling ratio, from 1 to 3
    #[arg(long, default_value_t = 2.0, value_parser = number(1.0..=3.0))]
    ratio: f32,
    /// Upframe's preset
    #[arg(long, default_value = "quality")]
    preset: PresetName,
    #[command(flatten)]
    pub shot: Shot,
}

const HDR: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

fn sampled(image: &gpu::Image) -> Image {
    Image::new(image.raw(), image.desc().format, image.desc().size, ImageState::SAMPLED)
}

fn upscaler(gpu: &gpu::Gpu, options: &Options, render: [u32; 2]) -> Result<Upscaler> {
    let mut features = Features::default();
    features.shader_float16 = gpu.enabled().float16;
    let device = ContextDesc::new(gpu.instance(), gpu.physical_device(), gpu.device(), gpu.queue_family(), features);
    let mut desc = UpscalerDesc::new(render, options.shot.size, HDR);
    (desc.reversed_depth, desc.reactive) = (true, true);
    desc.preset = options.preset.into();
    // SAFETY: the handles are the harness's, whose device outlives `run`.
    Ok(Upscaler::new(&unsafe { Context::new(&device) }?, &desc)?)
}

pub fn run(renderer: &mut Renderer, options: &Options) -> Result<()> {
    let (gpu, shot, display) = (renderer.gpu().clone(), &options.shot, options.shot.size);
    Outputs::default().prepare(&options.out)?;
    let render = upframe_vk::render_size(display, options.ratio);
    let mut upscaler = upscaler(&gpu, options, render)?;
    let usage = upscaler.support().output_usage | vk::ImageUsageFlags::SAMPLED;
    let output = gpu.create_image(&ImageDesc::new(display, HDR, usage))?;
    let (targets, mut truth) = (renderer.targets(render)?, Truth::new(renderer, display)?);
    println!("{}x{} to {}x{} on {}", render[0], render[1], display[0], display[1], gpu.info().name);

    let first_scored = (WARM_UP as u32).min(shot.frames - 1);
    let mut scorers = [("bilinear", Scorer::default()), ("Upframe", Scorer::default())];
    for (index, view) in shot.views() {
        let shaken = jittered(view, index, render, display);
        draw(renderer, &targets, &shaken)?;
        let [color, depth, motion] = [targets.color(), targets.depth(), targets.motion()].map(sampled);
        let mut frame = UpscaleFrame::new(color, depth, motion, sampled(&output), shaken.jitter);
        (frame.reactive, frame.near, frame.far) = (Some(sampled(targets.reactive())), Scene::NEAR, Scene::FAR);
        // SAFETY: the images rest in the state given, and `submit` waits.
        gpu.submit(|commands| unsafe { upscaler.record(commands, &frame) })??;
        if index < first_scored {
            continue;
        }
        // A game that scales bilinearly neither jitters nor biases its textures.
        draw(renderer, &targets, &view)?;
        let plain = bilinear(&read(targets.color(), 3)?.to_display(), display);
        let pictures = [plain, read(&output, 3)?.to_display(), truth.render(renderer, &view)?.to_display()];
        for ((_, scorer), picture) in scorers.iter_mut().zip(&pictures) {
            scorer.add(picture, &pictures[2])?;
        }
        if index + 1 == shot.frames {
            Outputs::default().write_image(&options.out, &side_by_side(&pictures), Encoding::Png)?;
        }
    }

    println!("\nFrames {first_scored} to {} against 16 samples a pixel:", shot.frames - 1);
    println!("{:10}{:>10}{:>8}{:>18}{:>9}", "", "PSNR dB", "SSIM", "temporal PSNR dB", "ST-RRED");
    for (name, scores) in scorers.iter().filter_map(|(name, scorer)| Some((name, scorer.scores()?))) {
        let show = |score: Option<f64>, digits: usize| score.map_or("-".into(), |score| format!("{score:.digits$}"));
        let (ssim, tpsnr, strred) = (show(scores.ssim, 4), show(scores.tpsnr, 2), show(scores.strred, 2));
        println!("{name:10}{:>10.2}{ssim:>8}{tpsnr:>18}{strred:>9}", scores.psnr);
    }
    println!("\n{}: bilinear | Upframe | truth, with their middles enlarged below", options.out.display());
    Ok(())
}

fn bilinear(source: &Picture, size: [u32; 2]) -> Picture {
    let to_source = |at: usize, axis: usize| (at as f32 + 0.5) * source.size()[axis] as f32 / size[axis] as f32 - 0.5;
    Picture::from_fn(size, |x, y| [0, 1, 2].map(|channel| source.sample(to_source(x, 0), to_source(y, 1), channel)))
}

/// The pictures in a row, above the middle third of each at three times the size.
fn side_by_side(pictures: &[Picture; 3]) -> Picture {
    const GAP: usize = 4;
    let (width, height) = (pictures[0].width, pictures[0].height);
    Picture::from_fn([3 * width + 2 * GAP, 2 * height + GAP].map(|side| side as u32), |x, y| {
        let (picture, enlarged) = (&pictures[x / (width + GAP)], y >= height);
        let pixel = match (x % (width + GAP), y % (height + GAP)) {
            (x, y) if x >= width || y >= height => &[1.0; 3],
            (x, y) if enlarged => picture.pixel((x + width) / 3, (y + height) / 3),
            (x, y) => picture.pixel(x, y),
        };
        [pixel[0], pixel[1], pixel[2]]
    })
}
