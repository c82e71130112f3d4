//! `upframe-sample compare`: bilinear scaling and Upframe against the ground truth.

use crate::effects::{HDR, context, sampled, upscale_frame, upscaler};
use crate::{Shot, number, score};
use ash::vk;
use std::path::PathBuf;
use upframe_cli::gpu::ImageDesc;
use upframe_cli::metrics::{Scorer, WARM_UP};
use upframe_cli::{Outputs, Picture, images::Encoding};
use upframe_samples::arguments::PresetName;
use upframe_samples::recording::{Truth, draw, jittered, read};
use upframe_samples::{Result, renderer::Renderer};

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

pub fn run(renderer: &mut Renderer, options: &Options) -> Result<()> {
    let (gpu, shot, display) = (renderer.gpu().clone(), &options.shot, options.shot.size);
    Outputs::default().prepare(&options.out)?;
    let render = upframe_vk::render_size(display, options.ratio);
    let mut upscaler = upscaler(&context(&gpu)?, render, display, options.preset.into())?;
    let usage = upscaler.support().output_usage | vk::ImageUsageFlags::SAMPLED;
    let output = gpu.create_image(&ImageDesc::new(display, HDR, usage))?;
    let (targets, mut truth) = (renderer.targets(render)?, Truth::new(renderer, display)?);
    println!("{}x{} to {}x{} on {}", render[0], render[1], display[0], display[1], gpu.info().name);

    let first_scored = (WARM_UP as u32).min(shot.frames - 1);
    let mut scorers = [("bilinear", Scorer::default()), ("Upframe", Scorer::default())];
    for (index, view) in shot.views() {
        let shaken = jittered(view, index, render, display);
        draw(renderer, &targets, &shaken)?;
        let frame = upscale_frame(&targets, sampled(&output), shaken.jitter);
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
        let (ssim, tpsnr, strred) = (score(scores.ssim, 4), score(scores.tpsnr, 2), score(scores.strred, 2));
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
