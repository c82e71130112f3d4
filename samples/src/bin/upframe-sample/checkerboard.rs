//! `upframe-sample checkerboard`: half the pixels shaded, against all of them.

use crate::Shot;
use std::path::PathBuf;
use upframe_cli::capture::{CaptureWriter, ColorSpace, FrameEntry, Input, Manifest, Projection};
use upframe_cli::checkerboard::{interpolate, join};
use upframe_cli::metrics::{Scorer, WARM_UP};
use upframe_cli::{Picture, gpu};
use upframe_samples::checkerboard::Checkered;
use upframe_samples::recording::{Truth, draw, read};
use upframe_samples::renderer::{Renderer, Targets};
use upframe_samples::{Result, scene::Scene};
use upframe_vk::{CheckerboardLayout, Context, ContextDesc, Features};

#[derive(clap::Args)]
pub struct Options {
    /// Jitter and accumulate the frames, and score them against 16 samples a pixel
    #[arg(long)]
    anti_aliasing: bool,
    /// Also write the frames as a capture; files of the same names are replaced
    #[arg(long, value_name = "DIR")]
    capture: Option<PathBuf>,
    #[command(flatten)]
    pub shot: Shot,
}

/// One image of both layers, as a capture holds it.
fn joined(checkered: &Checkered, image: fn(&Targets) -> &gpu::Image, channels: usize, index: u32) -> Result<Picture> {
    let [even, odd] = [0, 1].map(|layer| read(image(&checkered.targets()[layer]), channels));
    Ok(join(&[even?, odd?], checkered.output().desc().size, index))
}

fn capture_frame(writer: &mut CaptureWriter, checkered: &Checkered, index: u32, reference: &Picture) -> Result<()> {
    let (jitter, parity) = (checkered.jitter(index.into()), Some(index % 2));
    // The layers' pixels are two of the display's across.
    let entry = FrameEntry { jitter, parity, reset: index == 0, motion_scale: Some([2.0; 2]), ..Default::default() };
    let images = [
        (Input::Color, &joined(checkered, Targets::color, 3, index)?),
        (Input::Depth, &joined(checkered, Targets::depth, 1, index)?),
        (Input::Motion, &joined(checkered, Targets::motion, 2, index)?),
        (Input::Reference, reference),
    ];
    Ok(writer.add(entry, &images)?)
}

pub fn run(renderer: &mut Renderer, Options { anti_aliasing, capture, shot }: &Options) -> Result<()> {
    let gpu = renderer.gpu().clone();
    let device =
        ContextDesc::new(gpu.instance(), gpu.physical_device(), gpu.device(), gpu.queue_family(), Features::default());
    // SAFETY: the handles are those of `gpu`, which outlives the context.
    let context = unsafe { Context::new(&device) }?;
    let mut checkered = Checkered::new(renderer, &context, shot.size, CheckerboardLayout::Layers, *anti_aliasing)?;
    let size = checkered.output().desc().size;
    let (whole, mut truth) = (renderer.targets(size)?, anti_aliasing.then(|| Truth::new(renderer, size)).transpose()?);
    let depth = Some(Projection { reversed: true, near: Scene::NEAR, far: Some(Scene::FAR) });
    let manifest = Manifest { color: Some(ColorSpace::Linear), fov_y: Scene::FOV_Y, depth, ..Manifest::new(size) };
    let mut writer = capture.as_ref().map(|folder| CaptureWriter::new(folder, manifest));

    let first_scored = (WARM_UP as u32).min(shot.frames - 1);
    let mut scorers =
        [if *anti_aliasing { "native" } else { "neighbours" }, "Upframe"].map(|name| (name, Scorer::default()));
    for (index, view) in shot.views() {
        // SAFETY: `submit` runs the commands and waits, while all that they use is borrowed.
        gpu.submit(|commands| unsafe {
            renderer.prepare(commands, &view, size, |_| {});
            checkered.draw(renderer, commands, &view, index.into());
            checkered.fill(commands, index.into(), false)
        })??;
        if index < first_scored && writer.is_none() {
            continue;
        }
        draw(renderer, &whole, &view)?;
        let native = read(whole.color(), 3)?;
        let (plain, reference) = match &mut truth {
            Some(truth) => (native.to_display(), truth.render(renderer, &view)?),
            None => (interpolate(&joined(&checkered, Targets::color, 3, index)?.to_display(), index), &native),
        };
        writer.iter_mut().try_for_each(|writer| capture_frame(writer, &checkered, index, reference))?;
        if index >= first_scored {
            for ((_, scorer), picture) in scorers.iter_mut().zip([plain, read(checkered.output(), 3)?.to_display()]) {
                scorer.add(&picture, &reference.to_display())?;
            }
        }
    }
    writer.map(CaptureWriter::finish).transpose()?;

    let reference = if *anti_aliasing { "16 samples a pixel" } else { "shading every pixel" };
    println!("Frames {first_scored} to {} at {}x{} against {reference}:", shot.frames - 1, size[0], size[1]);
    for (name, scores) in scorers.iter().filter_map(|(name, scorer)| Some((name, scorer.scores()?))) {
        println!("{name:12}{:6.2} dB", scores.psnr);
    }
    Ok(())
}
