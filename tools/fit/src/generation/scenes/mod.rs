//! Seeded procedural clips with an exact ground truth, which hold what real games show a frame generator.

mod body;
mod camera;
mod finish;
mod flat;
mod frame;
mod hud;
mod light;
mod material;
mod parts;
mod shade;
mod shadow;
mod space;
#[cfg(test)]
mod tests;
mod veil;

use fastrand::Rng;
use upframe_capture::Picture;

use crate::scenes::geometry::Xy;
use crate::scenes::random::Draw;
use body::Body;
use camera::Camera;
use finish::{Extras, Finish};
use flat::Stack;
use frame::Frame;
use light::Light;
use veil::Veil;

/// The distance of the near plane.
pub const NEAR: f32 = 0.1;
/// The display size.
pub const SIZE: [u32; 2] = [256, 144];
/// Scenes are laid out for this time of the clip, and their curves count from it, so that things stay in view.
const MIDDLE: f32 = 0.75;

/// Of every ten seeds, this many give flat layers, and the others a ray-traced scene.
const FLAT_CLIPS: u64 = 4;

/// A frame as a game hands it over.
#[derive(Clone, Debug, PartialEq)]
pub struct Rendered {
    /// Anti-aliased, tone mapped, sRGB encoded and rounded to 8 bits, from 0 to 1.
    pub color: Picture,
    /// At the render size: `NEAR` over the distance along the view axis, and 0 for the sky.
    pub depth: Picture,
    /// At the render size: the previous position minus this one, in render pixels, free of jitter.
    pub motion: Picture,
    /// Texel (x, y) of depth and motion shows the scene at (x + 0.5, y + 0.5) minus this.
    pub jitter: [f32; 2],
}

/// The frame that the game would have rendered at `time`.
#[derive(Clone, Debug, PartialEq)]
pub struct Truth {
    pub time: f32,
    pub color: Picture,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    /// The seed, the camera's move, and what the scene holds.
    pub name: String,
    /// Whether it is a few flat layers, and not a ray-traced scene.
    pub is_flat: bool,
    /// At time 0.
    pub previous: Rendered,
    /// At time 1.
    pub current: Rendered,
    pub between: Truth,
    /// One frame after `between`.
    pub ahead: Truth,
}

struct Scene {
    camera: Camera,
    light: Light,
    bodies: Vec<Body>,
    /// Blended in this order, which never changes, so that nothing pops.
    veils: Vec<Veil>,
    tags: Vec<&'static str>,
}

/// The clip that `seed` stands for.
pub fn clip(seed: u64) -> Clip {
    let random = &mut Rng::with_seed(seed);
    if seed % 10 < FLAT_CLIPS {
        let (stack, case, extras) = Stack::draw(random);
        let mut tags = vec!["flat", case];
        let finish = Finish::draw(random, 1.0, extras, &mut tags);
        let color = |time, random: &mut Rng| finish.develop(time, stack.picture(time), random);
        let geometry = |time, size, jitter| stack.depth_and_motion(time, size, jitter);
        return Clip { is_flat: true, ..film(format!("{seed} {}", tags.join(" ")), random, color, geometry) };
    }
    let mut scene = parts::scene(random);
    let brightness = Frame::new(&scene, 0.0).brightness();
    let finish = Finish::draw(random, brightness, Extras::default(), &mut scene.tags);
    let color = |time, random: &mut Rng| {
        let frame = Frame::new(&scene, time);
        finish.develop(time, |screen, tone| frame.pixel(screen, tone), random)
    };
    let geometry = |time, size, jitter| Frame::new(&scene, time).depth_and_motion(size, jitter);
    film(format!("{seed} {}", scene.tags.join(" ")), random, color, geometry)
}

/// Renders a clip's frames. `geometry` gives the depth and the motion for a time, a render size and a jitter.
fn film(
    name: String,
    random: &mut Rng,
    color: impl Fn(f32, &mut Rng) -> Picture,
    geometry: impl Fn(f32, [u32; 2], Xy) -> (Picture, Picture),
) -> Clip {
    let time = random.pick(&[(28.0, 0.5), (3.0, 0.25), (3.0, 1.0 / 3.0), (3.0, 2.0 / 3.0), (3.0, 0.75)]);
    let ratio: f32 = random.pick(&[(2.0, 1.5), (1.0, 1.0), (1.0, 2.0)]);
    let render_size = SIZE.map(|side| (side as f32 / ratio).round() as u32);
    let jittered = random.bool();
    let [previous, current] = [0.0, 1.0].map(|time| {
        let jitter = [(); 2].map(|()| if jittered { random.between(-0.5, 0.5) } else { 0.0 });
        let (depth, motion) = geometry(time - MIDDLE, render_size, jitter);
        Rendered { color: color(time - MIDDLE, random), depth, motion, jitter }
    });
    let [between, ahead] = [time, 1.0 + time].map(|time| Truth { time, color: color(time - MIDDLE, random) });
    Clip { name, is_flat: false, previous, current, between, ahead }
}
