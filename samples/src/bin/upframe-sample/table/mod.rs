//! `upframe-sample table`: the whole frame's time and quality in the rooms, with each effect.

mod way;

use crate::Shot;
use ash::vk;
use std::time::{Duration, Instant};
use upframe_cli::gpu::Gpu;
use upframe_cli::metrics::{Scorer, WARM_UP};
use upframe_samples::Result;
use upframe_samples::arguments::SceneName;
use upframe_samples::recording::{Truth, read};
use upframe_samples::renderer::{Drawing, Renderer, Techniques, View};
use upframe_vk::Preset::{Balanced, Performance, Quality};
use way::{Method, Way};

/// A name, how frames are rendered, and whether every second one is generated instead.
const ROWS: [(&str, Method, bool); 13] = [
    ("native", Method::Native, false),
    ("anti-aliased: quality, 1x", Method::Upscaled(Quality, 1.0), false),
    ("upscaling: quality, 1.5x", Method::Upscaled(Quality, 1.5), false),
    ("upscaling: balanced, 1.5x", Method::Upscaled(Balanced, 1.5), false),
    ("upscaling: performance, 1.5x", Method::Upscaled(Performance, 1.5), false),
    ("upscaling: quality, 2x", Method::Upscaled(Quality, 2.0), false),
    ("upscaling: balanced, 2x", Method::Upscaled(Balanced, 2.0), false),
    ("upscaling: performance, 2x", Method::Upscaled(Performance, 2.0), false),
    ("checkerboard", Method::Checkerboard { anti_aliasing: false }, false),
    ("checkerboard, anti-aliased", Method::Checkerboard { anti_aliasing: true }, false),
    ("adaptive shading", Method::Adaptive, false),
    ("frame generation", Method::Native, true),
    ("frame generation on quality, 2x", Method::Upscaled(Quality, 2.0), true),
];

#[derive(clap::Args)]
#[command(mut_arg("scene", |scene| scene.default_value("rooms").hide(true)))]
pub struct Options {
    /// Only the rows whose names contain one of these, with commas between
    #[arg(long, value_name = "TEXT", value_delimiter = ',')]
    only: Vec<String>,
    #[command(flatten)]
    pub shot: Shot,
}

struct Row {
    name: &'static str,
    way: Way,
    scorer: Scorer,
    /// For each shown frame.
    times: Vec<Duration>,
}

/// Records, submits and waits. A device that runs on the processor is charged the time that all the process's threads
/// ran, which other programs barely change.
fn timed(gpu: &Gpu, record: impl FnOnce(vk::CommandBuffer) -> Result<()>) -> Result<Duration> {
    let (wall, processor) = (Instant::now(), cpu_time::ProcessTime::try_now()?);
    gpu.submit(record)??;
    Ok(if runs_on_processor(gpu) { processor.try_elapsed()? } else { wall.elapsed() })
}

fn runs_on_processor(gpu: &Gpu) -> bool {
    gpu.info().properties.device_type == vk::PhysicalDeviceType::CPU
}

pub fn run(renderer: &mut Renderer, Options { only, shot }: &Options) -> Result<()> {
    if shot.scene.scene != SceneName::Rooms || shot.frames < 3 || shot.size.iter().any(|side| side % 2 == 1) {
        return Err("the table needs --scene rooms, at least 3 frames, and even sides for the checkerboard".into());
    }
    if let Some(unknown) = only.iter().find(|text| !ROWS.iter().any(|row| row.0.contains(*text))) {
        return Err(format!("no row has \"{unknown}\" in its name: {}", ROWS.map(|row| row.0).join("; ")).into());
    }
    let (gpu, context) = (renderer.gpu().clone(), crate::effects::context(renderer.gpu())?);
    let mut rows = Vec::new();
    for (name, method, generates) in ROWS {
        if only.is_empty() || only.iter().any(|text| name.contains(text)) {
            let way = Way::new(renderer, &context, shot.size, method, generates)?;
            rows.push(Row { name, way, scorer: Scorer::default(), times: Vec::new() });
        }
    }

    // Whole pairs of a generated frame and a rendered one, so that every row is scored on the same frames.
    let last = (shot.frames - 1) / 2 * 2;
    let first = (WARM_UP as u32).min(last - 2) + 1;
    let (mut truth, mut truths) = (Truth::new(renderer, shot.size)?, Vec::new());
    for (index, view) in shot.views().take(last as usize + 1) {
        if index >= first {
            renderer.set_techniques(Techniques { drawing: Drawing::Lossless, ..Techniques::default() })?;
            truths.drain(..truths.len().saturating_sub(1));
            truths.push(truth.render(renderer, &view)?.to_display());
            renderer.set_techniques(shot.scene.techniques)?;
        }
        // The rows take turns, so that a change in the machine's load falls on all alike.
        for Row { way, scorer, times, .. } in &mut rows {
            let step = way.frames_shown();
            if index % step != 0 {
                continue;
            }
            let previous_time = View::of_frame(index.saturating_sub(step), shot.speed, shot.size).time;
            // SAFETY: `timed` submits and waits, while both are borrowed.
            let time = timed(&gpu, |commands| unsafe {
                way.record(renderer, commands, index / step, &View { previous_time, ..view })
            })?;
            if index >= first {
                times.push(time / step);
                for (image, truth) in way.shown(index / step).zip(&truths[truths.len() - step as usize..]) {
                    scorer.add(&read(image, 3)?.to_display(), truth)?;
                }
            }
        }
    }

    let clock = if runs_on_processor(&gpu) { "processor time" } else { "time" };
    println!("{}x{} on {}, frames {first} to {last}.", shot.size[0], shot.size[1], gpu.info().name);
    println!("The median {clock} of a shown frame, and scores against 16 samples a pixel:\n");
    print(&mut rows);
    Ok(())
}

fn print(rows: &mut [Row]) {
    println!("| frame | ms | speed-up | PSNR | SSIM | temporal PSNR |\n| --- | --- | --- | --- | --- | --- |");
    let mut first_ms = None;
    for Row { name, scorer, times, .. } in rows {
        times.sort();
        let (Some(time), Some(scores)) = (times.get(times.len() / 2), scorer.scores()) else { continue };
        let ms = 1000.0 * time.as_secs_f64();
        let speed_up = *first_ms.get_or_insert(ms) / ms;
        let (ssim, tpsnr) = (crate::score(scores.ssim, 3), crate::score(scores.tpsnr, 2));
        println!("| {name} | {ms:.1} | {speed_up:.2} | {:.2} | {ssim} | {tpsnr} |", scores.psnr);
    }
}
