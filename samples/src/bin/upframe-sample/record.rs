//! `upframe-sample record`: one capture a ratio, all sharing one ground truth.

use crate::{Shot, number};
use std::path::PathBuf;
use upframe_cli::capture::{CaptureWriter, ColorSpace, FrameEntry, Input, Manifest, Projection};
use upframe_cli::{Outputs, images::Encoding};
use upframe_samples::recording::{Truth, draw, jittered, read};
use upframe_samples::{Result, renderer::Renderer, scene::Scene};

#[derive(clap::Args)]
pub struct Options {
    /// Gets truth/ and a capture for each ratio, such as 2x/; files of the same names are replaced
    folder: PathBuf,
    /// Upscaling ratios from 1 to 3, with commas between
    #[arg(long, default_value = "2", value_delimiter = ',', value_parser = number(1.0..=3.0))]
    ratio: Vec<f32>,
    #[command(flatten)]
    pub shot: Shot,
}

pub fn run(renderer: &mut Renderer, Options { folder, ratio, shot }: &Options) -> Result<()> {
    let manifest = Manifest {
        color: Some(ColorSpace::Linear),
        fov_y: Scene::FOV_Y,
        depth: Some(Projection { reversed: true, near: Scene::NEAR, far: Some(Scene::FAR) }),
        ..Manifest::new(shot.size)
    };
    let mut captures = Vec::new();
    for &ratio in ratio {
        let folder = folder.join(format!("{ratio}x"));
        let targets = renderer.targets(upframe_vk::render_size(shot.size, ratio))?;
        captures.push((CaptureWriter::new(&folder, manifest.clone()), targets, folder));
    }
    let mut truth = Truth::new(renderer, shot.size)?;

    for (index, view) in shot.views() {
        // A still scene has one truth for all its frames.
        let truth_index = if shot.speed == 0.0 { 0 } else { index };
        let truth_name = format!("truth/{truth_index:04}.exr");
        if truth_index == index {
            Outputs::default().write_image(
                &folder.join(&truth_name),
                truth.render(renderer, &view)?,
                Encoding::ExrHalf,
            )?;
        }
        for (writer, targets, _) in &mut captures {
            let view = jittered(view, index, targets.size(), shot.size);
            draw(renderer, targets, &view)?;
            let reference = Some(format!("../{truth_name}"));
            let entry = FrameEntry { jitter: view.jitter, reset: index == 0, reference, ..Default::default() };
            let images = [
                (Input::Color, &read(targets.color(), 3)?),
                (Input::Opaque, &read(targets.opaque(), 3)?),
                (Input::Depth, &read(targets.depth(), 1)?),
                (Input::Motion, &read(targets.motion(), 2)?),
                (Input::Reactive, &read(targets.reactive(), 1)?),
            ];
            writer.add(entry, &images)?;
        }
    }
    for (writer, _, folder) in captures {
        writer.finish()?;
        println!("{}", folder.display());
    }
    Ok(())
}
