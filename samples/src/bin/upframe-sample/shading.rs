//! `upframe-sample shading`: what adaptive shading saves and what it costs the picture, against uniform rates.

use crate::{Shot, number};
use half::f16;
use std::path::PathBuf;
use std::time::Instant;
use upframe_cli::images::{Encoding, size_text};
use upframe_cli::{Outputs, Picture, gpu::Image, metrics};
use upframe_samples::Result;
use upframe_samples::adaptive::Adaptive;
use upframe_samples::renderer::{Renderer, Targets, View};
use upframe_vk::{Context, ContextDesc, Features, Preset};

const PRESETS: [(&str, Preset); 3] =
    [("quality", Preset::Quality), ("balanced", Preset::Balanced), ("performance", Preset::Performance)];
const UNIFORM_RATES: [[u32; 2]; 4] = [[1, 1], [2, 1], [1, 2], [2, 2]];
/// The first frame has full rate, and the second has rates from a frame without motion.
const WARM_UP: u32 = 2;

#[derive(clap::Args)]
pub struct Options {
    /// Measure these thresholds in place of the presets
    #[arg(long, value_delimiter = ',', value_parser = number(0.0..=1.0))]
    threshold: Vec<f32>,
    /// Play the frames from each of these times of the scene
    #[arg(long, value_name = "SECONDS", default_value = "0", value_delimiter = ',', value_parser = number(0.0..=3600.0))]
    start: Vec<f32>,
    /// Write each row's last frame into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    pub shot: Shot,
}

/// Means over the frames that count.
#[derive(Clone, Copy, Default)]
struct Score {
    saving: f64,
    squared_error: f64,
    ms: f64,
}

/// One way to shade.
struct Row {
    name: String,
    targets: Targets,
    /// With its preset, and any threshold in place of that.
    adaptive: Option<(Adaptive, Preset, Option<f32>)>,
    score: Score,
}

impl Row {
    /// Draws a frame, and returns the milliseconds that it took.
    fn draw(&mut self, renderer: &mut Renderer, view: &View, reset: bool) -> Result<f64> {
        let start = Instant::now();
        // SAFETY: `submit` runs the commands and waits, while all that they use is borrowed.
        renderer.gpu().clone().submit(|commands| unsafe {
            if let Some((adaptive, preset, threshold)) = &mut self.adaptive {
                let settings = (*preset, *threshold, reset);
                adaptive.rates(commands, &self.targets, |it| (it.preset, it.threshold, it.reset) = settings)?;
            }
            renderer.draw(commands, &self.targets, view);
            self.adaptive.as_mut().map_or(Ok(()), |(adaptive, ..)| adaptive.estimate(commands, &self.targets))
        })??;
        Ok(1000.0 * start.elapsed().as_secs_f64())
    }
}

/// The usual forward renderer, which the others are scored against; the uniform rates; the adaptive ones.
fn rows(renderer: &Renderer, context: &Context, options: &Options) -> Result<Vec<Row>> {
    let (size, score) = (options.shot.size, Score::default());
    let mut rows = vec![Row { name: "forward".into(), targets: renderer.targets(size)?, adaptive: None, score }];
    for [width, height] in UNIFORM_RATES {
        let targets = renderer.coarse_targets(size)?;
        if let Some(image) = targets.coarse().map(|coarse| coarse.image()) {
            let tiles = image.desc().size.iter().product::<u32>() as usize;
            image.write_bytes(0, &vec![(width.ilog2() << 2 | height.ilog2()) as u8; tiles])?;
        }
        rows.push(Row { name: size_text([width, height]), targets, adaptive: None, score });
    }
    let presets = PRESETS.iter().filter(|_| options.threshold.is_empty()).map(|&(name, it)| (name.into(), it, None));
    let thresholds = options.threshold.iter().map(|&it| (it.to_string(), Preset::Balanced, Some(it)));
    for (name, preset, threshold) in presets.chain(thresholds) {
        let targets = renderer.coarse_targets(size)?;
        let adaptive = Some((Adaptive::new(context, &targets, None)?, preset, threshold));
        rows.push(Row { name, targets, adaptive, score });
    }
    Ok(rows)
}

/// The bits of each half float of an RGBA16F image.
fn texels(image: &Image) -> Result<Vec<[u16; 4]>> {
    Ok(image.read_bytes()?.as_chunks::<8>().0.iter().map(|&bytes| bytemuck::cast(bytes)).collect())
}

/// The least error of two uniform rates that share the picture so as to save `saving`.
fn uniform_error(uniform: &[Row], saving: f64) -> Option<f64> {
    let mixed = |(low, high): (Score, Score)| {
        let share = (saving - low.saving) / (high.saving - low.saving);
        (0.0..=1.0).contains(&share).then_some(low.squared_error + share * (high.squared_error - low.squared_error))
    };
    let pairs = uniform.iter().flat_map(|low| uniform.iter().map(|high| (low.score, high.score)));
    pairs.filter_map(mixed).reduce(f64::min)
}

fn print(rows: &[Row]) {
    println!("{:12} {:>7} {:>8} {:>11} {:>8}", "rates", "saved", "PSNR", "if uniform", "ms");
    for Row { name, adaptive, score, .. } in rows {
        let rival = adaptive.as_ref().and_then(|_| uniform_error(&rows[1..=UNIFORM_RATES.len()], score.saving));
        let rival = rival.map_or("-".into(), |error| format!("{:.2}", metrics::decibels(error)));
        let (saved, psnr) = (100.0 * score.saving, metrics::decibels(score.squared_error));
        println!("{name:12} {saved:6.1}% {psnr:8.2} {rival:>11} {:8.1}", score.ms);
    }
}

pub fn run(renderer: &mut Renderer, options: &Options) -> Result<()> {
    let (shot, gpu) = (&options.shot, renderer.gpu().clone());
    if shot.frames <= WARM_UP {
        return Err(format!("the first {WARM_UP} frames are not scored, so --frames must be more").into());
    }
    let device =
        ContextDesc::new(gpu.instance(), gpu.physical_device(), gpu.device(), gpu.queue_family(), Features::default());
    // SAFETY: the handles are those of `gpu`, which outlives the context.
    let context = unsafe { Context::new(&device) }?;
    let mut rows = rows(renderer, &context, options)?;
    let displayed = Picture::from_fn([1 << 16, 1], |bits, _| [f16::from_bits(bits as u16).to_f32(); 3]).to_display();
    let show = |image: &Image| {
        let data = texels(image)?
            .iter()
            .flat_map(|texel| [0, 1, 2].map(|at| displayed.pixel(texel[at].into(), 0)[0]))
            .collect();
        Result::Ok(Picture { data, ..Picture::new(shot.size, 3) })
    };
    let weight = 1.0 / (f64::from(shot.frames - WARM_UP) * options.start.len() as f64);
    for (start, (index, view)) in options.start.iter().flat_map(|start| shot.views().map(move |it| (start, it))) {
        let view = View { time: view.time + start, previous_time: view.previous_time + start, ..view };
        // SAFETY: `submit` runs the commands and waits.
        gpu.submit(|commands| unsafe { renderer.prepare(commands, &view, shot.size, |_| ()) })?;
        let times = rows.iter_mut().map(|row| row.draw(renderer, &view, index == 0)).collect::<Result<Vec<_>>>()?;
        if index < WARM_UP {
            continue;
        }
        let full_rate = show(rows[0].targets.color())?;
        let judge = |row: &Row| {
            let parts = texels(row.targets.opaque())?;
            let shadings: f64 = parts.iter().map(|texel| f16::from_bits(texel[3]).to_f64()).sum();
            Result::Ok((1.0 - shadings / parts.len() as f64, metrics::psnr(&show(row.targets.color())?, &full_rate)))
        };
        let judged = rows.iter().map(judge).collect::<Result<Vec<_>>>()?;
        for ((Row { score, .. }, (saving, psnr)), ms) in rows.iter_mut().zip(judged).zip(times) {
            score.saving += weight * saving;
            score.squared_error += weight * 10f64.powf(psnr / -10.0);
            score.ms += weight * ms;
        }
    }
    for (out, row) in options.out.iter().flat_map(|out| rows.iter().map(move |row| (out, row))) {
        let file = out.join(format!("{}.png", row.name));
        Outputs::default().write_image(&file, &show(row.targets.color())?, Encoding::Png)?;
    }
    print(&rows);
    Ok(())
}
