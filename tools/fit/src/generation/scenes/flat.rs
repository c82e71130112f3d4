//! Clips of a few flat layers. Each shows one hard case on its own, where a ray-traced scene has too little of it or
//! buries it under other errors.

use fastrand::Rng;
use upframe_capture::Picture;

use super::finish::Extras;
use super::space::Vector;
use super::{NEAR, SIZE};
use crate::scenes::geometry::{Curve, Path, Rgb, Shape, Transform, Xy};
use crate::scenes::random::Draw;
use crate::scenes::texture::{Pattern, Texture};

/// The samples in each pixel: a rank-1 lattice with one in each row and column.
const SAMPLES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Cover {
    /// Writes depth, and its motion times this factor.
    Opaque(f32),
    /// Like a shadow, it darkens what is behind it, and writes nothing.
    Multiply,
    /// Like a spark or a sprite, it covers what is behind it, and writes nothing.
    Paint,
}

struct Layer {
    shape: Shape,
    cover: Cover,
    angle: f32,
    path: Path,
    distance: f32,
    /// The fraction of its distance by which it comes nearer in a frame.
    approach: f32,
    color: Rgb,
    /// The texture, and its texels to a pixel.
    texture: Option<(Texture, f32)>,
    /// The width of its edge in pixels, beyond that of anti-aliasing.
    softness: f32,
}

/// From back to front.
pub struct Stack(Vec<Layer>);

impl Layer {
    /// A plain, opaque layer through the middle of the screen.
    fn new(random: &mut Rng, shape: Shape, velocity: Xy, distance: f32) -> Self {
        let swing =
            if random.chance(0.3) { random.log_between(0.1, 1.5) * velocity[0].hypot(velocity[1]) } else { 0.0 };
        let path = Path([0, 1].map(|axis| {
            let start = SIZE[axis] as f32 * random.between(0.1, 0.9);
            Curve { start, rate: velocity[axis], swing: swing * random.f32(), frequency: 0.4, phase: random.angle() }
        }));
        let level = random.log_between(0.05, 5.0);
        let color = random.color(level, 0.4);
        let cover = Cover::Opaque(1.0);
        Self { shape, cover, angle: 0.0, path, distance, approach: 0.0, color, texture: None, softness: 0.0 }
    }

    fn textured(self, random: &mut Rng, probability: f32) -> Self {
        let patterns = [(5.0, Pattern::Fractal), (1.0, Pattern::Grain), (2.0, Pattern::Blobs), (1.0, Pattern::Bricks)];
        let (pattern, contrast) = (random.pick(&patterns), random.log_between(0.15, 0.9));
        let texture = (Texture::new(random, pattern, contrast), random.log_between(0.35, 1.2));
        Self { texture: random.chance(probability).then_some(texture), ..self }
    }

    fn distance_at(&self, time: f32) -> f32 {
        self.distance * (1.0 - self.approach * time)
    }

    fn to_screen(&self, time: f32) -> Transform {
        Transform::new(self.angle, self.distance / self.distance_at(time), self.path.at(time))
    }

    fn color_at(&self, point: Xy) -> Vector {
        let factors = self.texture.as_ref().map(|(texture, density)| texture.sample(point.map(|it| it * density)).0);
        Vector(self.color) * Vector(factors.unwrap_or([1.0; 3]))
    }
}

/// Mostly sideways, as cameras move.
fn velocity(random: &mut Rng, slowest: f32, fastest: f32) -> Xy {
    let [x, y] = random.vector(slowest, fastest);
    if random.bool() { [x, y] } else { [x.hypot(y).copysign(x), 0.15 * y] }
}

/// Bars across their motion. Most of them pass at about their own spacing a frame, so that they seem to stand still.
fn bars(random: &mut Rng, wall: &mut Layer) -> Layer {
    let motion = velocity(random, 5.0, 26.0);
    let speed = motion[0].hypot(motion[1]);
    let period =
        if random.chance(0.65) { speed * random.between(0.9, 1.15) } else { random.log_between(6.0, 70.0) }.max(5.0);
    let shape = Shape::Bars { period, width: random.between(1.2, (0.45 * period).min(7.0)) };
    let parallax = random.between(-0.3, 0.7).max(0.0);
    (0..2)
        .for_each(|axis| wall.path.0[axis] = Curve { rate: parallax * motion[axis], swing: 0.0, ..wall.path.0[axis] });
    let angle = motion[1].atan2(motion[0]) + random.pick(&[(2.0, 0.0), (1.0, 0.2)]) * random.normal();
    let distance = random.between(2.0, 6.0);
    Layer { angle, ..Layer::new(random, shape, motion, distance).textured(random, 0.3) }
}

fn wire(random: &mut Rng) -> Layer {
    let shape = Shape::Bars { period: 1000.0, width: random.log_between(0.3, 3.0) };
    let motion = velocity(random, 0.7, 16.0);
    let distance = random.between(1.5, 7.0);
    Layer { angle: 0.6 * random.normal(), ..Layer::new(random, shape, motion, distance) }
}

fn spark(random: &mut Rng) -> Layer {
    let shape = Shape::disc(random.between(0.8, 2.8));
    let motion = random.vector(1.5, 12.0);
    let layer = Layer::new(random, shape, motion, 1.0);
    Layer { cover: Cover::Paint, color: random.color(10.0, 0.8), softness: random.between(0.3, 2.0), ..layer }
}

fn card(random: &mut Rng, smallest: f32, largest: f32, cover: Cover) -> Layer {
    let half_size = [(); 2].map(|()| random.log_between(smallest, largest));
    let shape = Shape::Box { centre: [0.0; 2], half_size, rounding: random.f32() * half_size[0].min(half_size[1]) };
    let motion = if random.chance(0.3) { [0.0; 2] } else { velocity(random, 1.0, 20.0) };
    let distance = random.between(1.5, 7.0);
    let layer = Layer { cover, angle: random.angle(), ..Layer::new(random, shape, motion, distance) };
    match cover {
        Cover::Opaque(_) => layer.textured(random, 0.7),
        Cover::Multiply => {
            Layer { color: [random.between(0.15, 0.6); 3], softness: random.log_between(0.2, 6.0), ..layer }
        }
        Cover::Paint => Layer { color: random.color(6.0, 0.8), softness: random.log_between(0.2, 3.0), ..layer },
    }
}

impl Stack {
    /// Returns the layers, the name of their case, and what the picture's finish must have.
    pub fn draw(random: &mut Rng) -> (Self, &'static str, Extras) {
        let cases = [
            "text", "text", "text", "bars", "bars", "bars", "wires", "wires", "sign", "sign", "vignette", "vignette",
            "cards", "sprites", "sparks", "sparks", "shades", "wrong", "approach",
        ];
        let case = cases[random.usize(..cases.len())];
        let motion = match case {
            "text" => velocity(random, 3.0, 20.0),
            "sign" => velocity(random, 4.0, 60.0),
            "vignette" => velocity(random, 6.0, 30.0),
            _ if random.chance(0.3) => [0.0; 2],
            _ => velocity(random, 0.5, 20.0),
        };
        let may_be_plain = ["bars", "wires", "cards", "sprites"].contains(&case);
        let mut wall =
            Layer::new(random, Shape::Everywhere, motion, 10.0).textured(random, if may_be_plain { 0.6 } else { 1.0 });
        wall.color = random.color(1.0, 0.4);
        let count = random.usize(4..14);
        let mut front: Vec<Layer> = match case {
            "bars" => vec![bars(random, &mut wall)],
            "wires" => (0..2 * count).map(|_| wire(random)).collect(),
            "cards" => (0..count).map(|_| card(random, 1.0, 35.0, Cover::Opaque(1.0))).collect(),
            "sprites" => (0..count).map(|_| card(random, 1.0, 12.0, Cover::Paint)).collect(),
            "sparks" => (0..6 * count).map(|_| spark(random)).collect(),
            "shades" => (0..count).map(|_| card(random, 3.0, 30.0, Cover::Multiply)).collect(),
            "wrong" => {
                (0..count / 3).map(|index| card(random, 8.0, 50.0, Cover::Opaque([0.0, -1.0][index % 2]))).collect()
            }
            _ => Vec::new(),
        };
        if case == "wrong" {
            wall.cover = Cover::Opaque(random.pick(&[(2.0, 0.0), (1.0, 0.6), (1.0, -1.0)]));
        }
        // Lettering that moves with its plain ground must not pass for text that stands still.
        if case == "sign" {
            let contrast = random.between(0.5, 1.5);
            wall.texture = Some((Texture::new(random, Pattern::Letters, contrast), random.log_between(0.2, 1.0)));
        }
        if case == "approach" || (case == "sign" && random.bool()) {
            wall.approach = random.between(-0.12, 0.2);
        }
        front.sort_by(|first, second| second.distance.total_cmp(&first.distance));
        front.insert(0, wall);
        (Self(front), case, Extras { dense_text: case == "text", strong_vignette: case == "vignette" })
    }

    /// A function that gives the mean of the light in a pixel, after a tone curve.
    pub fn picture(&self, time: f32) -> impl Fn(Xy, &dyn Fn(Vector) -> Vector) -> (Vector, f32) {
        let placed: Vec<_> = self.0.iter().map(|layer| (layer, layer.to_screen(time).inverse())).collect();
        let light = move |screen: Xy| {
            placed.iter().fold(Vector::ZERO, |behind, (layer, to_layer)| {
                let point = to_layer.apply(screen);
                let coverage = (0.5 - layer.shape.distance(point) / layer.softness.max(0.25)).clamp(0.0, 1.0);
                if coverage == 0.0 {
                    return behind;
                }
                let color =
                    if layer.cover == Cover::Multiply { behind * Vector(layer.color) } else { layer.color_at(point) };
                behind + (color - behind) * coverage
            })
        };
        move |[x, y], tone| {
            let offset = |step: usize| ((step % SAMPLES) as f32 + 0.5) / SAMPLES as f32 - 0.5;
            let samples = (0..SAMPLES).map(|sample| tone(light([x + offset(sample), y + offset(3 * sample)])));
            (samples.fold(Vector::ZERO, |sum, sample| sum + sample) * (1.0 / SAMPLES as f32), 0.0)
        }
    }

    pub fn depth_and_motion(&self, time: f32, size: [u32; 2], jitter: Xy) -> (Picture, Picture) {
        let ratio = [0, 1].map(|axis| SIZE[axis] as f32 / size[axis] as f32);
        let place = |layer: &Layer| (layer.to_screen(time).inverse(), layer.to_screen(time - 1.0));
        let placed: Vec<_> = self.0.iter().map(|layer| (layer, place(layer))).collect();
        let mut depth = Picture::new(size, 1);
        let motion = Picture::from_fn(size, |x, y| {
            let screen = [(x as f32 + 0.5 - jitter[0]) * ratio[0], (y as f32 + 0.5 - jitter[1]) * ratio[1]];
            let written = placed.iter().rev().find_map(|(layer, (to_layer, to_before))| {
                let Cover::Opaque(factor) = layer.cover else { return None };
                let point = to_layer.apply(screen);
                (layer.shape.distance(point) < 0.0).then(|| (layer.distance_at(time), to_before.apply(point), factor))
            });
            let (distance, before, factor) = written.unwrap_or((f32::INFINITY, screen, 0.0));
            depth.data[y * depth.width + x] = NEAR / distance;
            let motion = [0, 1].map(|axis| factor * (before[axis] - screen[axis]) / ratio[axis]);
            // Rounding must not give a still layer a motion of its own.
            motion.map(|along| if along.abs() < 1e-3 { 0.0 } else { along })
        });
        (depth, motion)
    }
}
