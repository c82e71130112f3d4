//! Seeded procedural clips with an exact ground truth, which hold what real games show an upscaler.
//!
//! A clip is a small window on a large screen. The window follows the background, or a character, so that fast motion
//! still leaves long histories in it.

pub(crate) mod geometry;
mod layer;
pub(crate) mod noise;
mod parts;
pub(crate) mod random;
mod recipes;
pub(crate) mod texture;

use std::sync::Arc;

use fastrand::Rng;

use crate::autodiff::Rect;
use crate::clip::{Clip, ClipFrame, Packed, render_window};
use geometry::{Rgb, Xy};
use layer::{Blend, Camera, Layer, Posed};
use noise::Sequence;
use random::Draw;
pub use recipes::Kind;

/// The side of the window, in display pixels.
const SIDE: usize = 32;
/// Where the window starts on the screen, which leaves it room to move in any direction.
const HOME: f32 = 1536.0;
/// The truth's samples in each pixel: a rank-1 lattice with one in each row and column.
const TRUTH_SAMPLES: usize = 16;
const LARGEST_HALF: f32 = 65504.0;

struct Scene {
    camera: Camera,
    /// From back to front. The first is opaque and everywhere.
    layers: Vec<Layer>,
    /// The parallax of what the window follows.
    followed: f32,
    frames: usize,
    /// Whether nothing changes but the noise.
    still: bool,
}

/// What a ray sees.
#[derive(Default)]
struct RaySample {
    color: Rgb,
    reactive: f32,
    motion: Xy,
    inverse_depth: f32,
}

/// The clip that `seed` stands for.
pub fn clip(seed: u64) -> Clip {
    let (kind, number) = Kind::draw(seed);
    let random = &mut Rng::with_seed(number << 8 | kind as u64);
    let ratio: f32 =
        random.pick(&[(14.0, 2.0), (2.0, 1.0), (1.0, 1.3), (2.5, 1.5), (1.0, 1.7), (0.5, 2.5), (1.5, 3.0)]);
    let scene = recipes::scene(kind, random);
    let phases = (8.0 * ratio * ratio).round() as usize;
    // A still clip is played in a loop, so it holds whole cycles of the jitter.
    let length = if scene.still { scene.frames.next_multiple_of(phases) } else { scene.frames };
    let first_phase = random.u64(..phases as u64);
    let mut frames: Vec<ClipFrame> = Vec::new();
    for index in 0..length {
        let jitter = upframe_vk::jitter(first_phase + index as u64, [1000; 2], [(1000.0 * ratio) as u32; 2]);
        let truth = frames.first().filter(|_| scene.still).map(|first| first.truth.clone());
        frames.push(scene.render(index, ratio, jitter, truth));
    }
    Clip { name: format!("{kind:?} {seed}"), scale: [1.0 / ratio; 2], frames, still: scene.still }
}

impl Scene {
    /// The window's centre, relative to `HOME`.
    fn centre(&self, time: f32) -> Xy {
        self.camera.pan.at(time).map(|along| along * self.followed)
    }

    fn render(&self, index: usize, ratio: f32, jitter: Xy, truth: Option<Arc<Packed>>) -> ClipFrame {
        let time = if self.still { 0.0 } else { index as f32 };
        let layers: Vec<_> =
            self.layers.iter().map(|layer| layer.pose(&self.camera, time, |time| self.centre(time))).collect();
        let centre = self.centre(time);
        let origin = centre.map(|along| (HOME + along - SIDE as f32 / 2.0).round() as usize);
        let window = Rect { origin, size: [SIDE; 2] };
        let render = render_window(window, [1.0 / ratio; 2]);
        let shade = |[x, y]: [usize; 2]| {
            let screen = [(x as f32 + 0.5 - jitter[0]) * ratio - HOME, (y as f32 + 0.5 - jitter[1]) * ratio - HOME];
            let mut ray = trace(&layers, screen, centre, |sequence| sequence.at([x as i32, y as i32], index as i32));
            // Rounding must not give a still scene a motion of its own.
            ray.motion = ray.motion.map(|along| if self.still || along.abs() < 1e-3 { 0.0 } else { along });
            ray
        };
        let rays: Vec<RaySample> = render.pixels().map(shade).collect();
        let pack = |texel: fn(&RaySample) -> [f32; 4]| Packed::new(render, rays.iter().map(texel));
        let color = pack(|ray| [ray.color[0], ray.color[1], ray.color[2], ray.reactive]);
        let geometry = pack(|ray| [ray.motion[0], ray.motion[1], ray.inverse_depth, 0.0]);
        let truth = truth.unwrap_or_else(|| {
            Arc::new(Packed::new(window, window.pixels().map(|pixel| supersample(&layers, pixel, centre))))
        });
        ClipFrame { color, geometry, truth, jitter, reset: false }
    }
}

/// The mean of x / (1 + x) over a pixel and over the noise.
fn supersample(layers: &[Posed], [x, y]: [usize; 2], centre: Xy) -> [f32; 4] {
    let mut mean = [0.0; 4];
    for sample in 0..TRUTH_SAMPLES {
        let along = |step: usize| ((sample * step % TRUTH_SAMPLES) as f32 + 0.5) / TRUTH_SAMPLES as f32;
        let screen = [x as f32 + along(1) - HOME, y as f32 + along(7) - HOME];
        for (mean, light) in mean.iter_mut().zip(trace(layers, screen, centre, |_| along(3)).color) {
            *mean += light / (1.0 + light) / TRUTH_SAMPLES as f32;
        }
    }
    mean
}

/// Composites the layers from front to back. `chance` gives the random variable of a layer's noise.
fn trace(layers: &[Posed], screen: Xy, centre: Xy, chance: impl Fn(Sequence) -> f32) -> RaySample {
    let mut ray = RaySample::default();
    let mut transmittance = [1.0; 3];
    for posed in layers.iter().rev() {
        let Some(hit) = posed.hit(screen) else { continue };
        let layer = posed.layer;
        let mut coverage =
            layer.noise.map_or(hit.coverage, |noise| noise.estimate(hit.coverage, chance(noise.sequence)));
        if layer.blend == Blend::Opaque {
            coverage = f32::from(coverage > 0.5);
        }
        ray.reactive = ray.reactive.max((layer.reactive * coverage).min(1.0));
        for (channel, transmittance) in transmittance.iter_mut().enumerate() {
            let (added, passed) = match layer.blend {
                Blend::Opaque | Blend::Over => (hit.color[channel] * coverage, 1.0 - coverage),
                Blend::Add => (hit.color[channel] * coverage, 1.0),
                Blend::Multiply => (0.0, 1.0 + (hit.color[channel] - 1.0) * coverage),
            };
            ray.color[channel] = (ray.color[channel] + *transmittance * added).min(LARGEST_HALF);
            *transmittance *= passed.max(0.0);
        }
        if layer.blend == Blend::Opaque && coverage > 0.0 {
            let previous = posed.previous_position(&hit);
            let slope: f32 = [0, 1].map(|axis| layer.tilt[axis] * (screen[axis] - centre[axis])).iter().sum();
            ray.motion = [previous[0] - screen[0], previous[1] - screen[1]];
            ray.inverse_depth = layer.inverse_depth * (1.0 + slope).max(0.05);
            break;
        }
    }
    ray
}
