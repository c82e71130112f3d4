//! `upframe-sample half-rate`: a capture of every second frame, with the frames between as its ground truth.

use crate::{Shot, number};
use std::path::PathBuf;
use upframe_cli::capture::{CaptureWriter, ColorSpace, FrameEntry, Input, Manifest, Projection};
use upframe_samples::recording::{Truth, draw, jittered, read};
use upframe_samples::renderer::{Renderer, View};
use upframe_samples::{Result, scene::Scene};

#[derive(clap::Args)]
pub struct Options {
    /// Gets the capture; files of the same names are replaced
    folder: PathBuf,
    /// The display size over that of depth and motion, 1 to 3
    #[arg(long, default_value_t = 1.5, value_parser = number(1.0..=3.0))]
    ratio: f32,
    #[command(flatten)]
    pub shot: Shot,
}

pub fn run(renderer: &mut Renderer, Options { folder, ratio, shot }: &Options) -> Result<()> {
    let manifest = Manifest {
        color: Some(ColorSpace::Srgb),
        fov_y: Scene::FOV_Y,
        depth: Some(Projection { reversed: true, near: Scene::NEAR, far: Some(Scene::FAR) }),
        ..Manifest::new(shot.size)
    };
    let mut writer = CaptureWriter::new(folder, manifest);
    let targets = renderer.targets(upframe_vk::render_size(shot.size, *ratio))?;
    let (mut truth, mut between) = (Truth::new(renderer, shot.size)?, None);
    for (index, view) in shot.views() {
        let finished = truth.render(renderer, &view)?.to_display();
        if index % 2 == 1 {
            between = Some(finished);
            continue;
        }
        let previous_time = View::of_frame(index / 2, 2.0 * shot.speed, shot.size).previous_time;
        let view = jittered(View { previous_time, ..view }, index / 2, targets.size(), shot.size);
        draw(renderer, &targets, &view)?;
        let (depth, motion) = (read(targets.depth(), 1)?, read(targets.motion(), 2)?);
        let mut images = vec![(Input::Color, &finished), (Input::Depth, &depth), (Input::Motion, &motion)];
        images.extend(between.as_ref().map(|picture| (Input::Reference, picture)));
        let entry =
            FrameEntry { jitter: view.jitter, reset: index == 0, delta_ms: 1000.0 / 30.0, ..Default::default() };
        writer.add(entry, &images)?;
    }
    writer.finish()?;
    println!("{}", folder.display());
    Ok(())
}
