//! Small made-up clips of what rendered scenes seldom show: flat areas, bare lines, lights that switch, and things that
//! move without motion vectors.

use fastrand::Rng;

use crate::clip::{Clip, Frame, Packed};
use crate::train::Source;

const CLIPS: u64 = 300;
const SIDE: usize = 48;
const FRAMES: usize = 48;
/// The truth has this many samples a pixel along each axis.
const SAMPLES: usize = 4;

type Xy = [f32; 2];

/// Tiles in two colours under ripples and a ramp; any of the three may be missing.
struct Paint {
    colors: [[f32; 3]; 2],
    tiles: Xy,
    ripples: [Xy; 2],
    depth: f32,
    ramp: Xy,
}

enum Kind {
    /// Writes depth and motion, which its paint follows but for `scroll`.
    Solid { scroll: Xy, mask: f32 },
    /// Adds light and writes neither; `mask` is the reactive value at its core.
    Glow { soft: bool, mask: f32 },
}

struct Shape {
    kind: Kind,
    paint: Paint,
    centre: Xy,
    velocity: Xy,
    axis: Xy,
    half_size: Xy,
}

struct Scene {
    wall: Paint,
    pan: Xy,
    /// From back to front.
    shapes: Vec<Shape>,
    /// The frame at which the light changes, and by what factor.
    switch: (f32, f32),
}

#[derive(Clone, Copy, PartialEq)]
enum Theme {
    Lines,
    Sparks,
    Cards,
    /// Smooth textures in slow motion, where history is right but for its blur.
    Ripples,
}

struct Point {
    color: [f32; 4],
    geometry: [f32; 4],
}

fn dot(a: Xy, b: Xy) -> f32 {
    a[0] * b[0] + a[1] * b[1]
}

/// Uniform in the logarithm.
fn between(random: &mut Rng, low: f32, high: f32) -> f32 {
    low * (high / low).powf(random.f32())
}

fn vector(random: &mut Rng, low: f32, high: f32) -> Xy {
    let (length, (sin, cos)) = (between(random, low, high), (random.f32() * std::f32::consts::TAU).sin_cos());
    [length * cos, length * sin]
}

impl Paint {
    fn new(random: &mut Rng, light: f32) -> Self {
        let second = between(random, 0.1, 3.0);
        let colors = [light, light * second].map(|light| [(); 3].map(|()| light * between(random, 0.3, 1.5)));
        Self {
            colors,
            tiles: if random.f32() < 0.6 { vector(random, 0.04, 0.25) } else { [0.0; 2] },
            ripples: [vector(random, 0.2, 2.0), vector(random, 0.2, 2.0)],
            depth: if random.f32() < 0.7 { between(random, 0.05, 0.6) } else { 0.0 },
            ramp: vector(random, 0.002, 0.03),
        }
    }

    fn rippled(self, random: &mut Rng) -> Self {
        Self { depth: between(random, 0.5, 0.9), ripples: [(); 2].map(|()| vector(random, 0.3, 1.1)), ..self.plain() }
    }

    fn plain(self) -> Self {
        Self { tiles: [0.0; 2], depth: 0.0, ..self }
    }

    fn at(&self, at: Xy) -> [f32; 3] {
        let tile = dot(at, self.tiles).floor() + dot([at[1], -at[0]], self.tiles).floor();
        let ripple = 1.0 + self.depth * dot(at, self.ripples[0]).sin() * dot(at, self.ripples[1]).sin();
        self.colors[tile as i32 as usize % 2].map(|channel| channel * ripple * (1.2 + dot(at, self.ramp).sin()))
    }
}

impl Shape {
    fn new(random: &mut Rng, kind: Kind, half_size: Xy, velocity: Xy) -> Self {
        let light = between(random, if matches!(kind, Kind::Solid { .. }) { 0.03 } else { 0.4 }, 6.0);
        let axis = if random.f32() < 0.3 { [1.0, 0.0] } else { vector(random, 1.0, 1.0) };
        let centre = [(); 2].map(|()| random.f32() * SIDE as f32);
        Self { kind, paint: Paint::new(random, light), centre, velocity, axis, half_size }
    }

    fn draw(&self, at: Xy, time: f32, closeness: f32, point: &mut Point) {
        // A shape that leaves comes back from the other side, out of sight.
        let period = SIDE as f32 + 2.0 * self.half_size[0].hypot(self.half_size[1]) + 4.0;
        let offset = [0, 1].map(|axis| {
            let offset = at[axis] - self.centre[axis] - self.velocity[axis] * time;
            offset - period * (offset / period).round()
        });
        let local = [dot(offset, self.axis), dot([offset[1], -offset[0]], self.axis)];
        let unit = [0, 1].map(|axis| local[axis] / self.half_size[axis]);
        if unit[0].abs().max(unit[1].abs()) >= 1.0 {
            return;
        }
        match self.kind {
            Kind::Solid { scroll, mask } => {
                let [red, green, blue] = self.paint.at([0, 1].map(|axis| local[axis] - scroll[axis] * time));
                point.color = [red, green, blue, mask];
                point.geometry = [-self.velocity[0], -self.velocity[1], closeness, 0.0];
            }
            Kind::Glow { soft, mask } => {
                let cover = if soft { (1.0 - dot(unit, unit)).max(0.0).powi(2) } else { 1.0 };
                point.color.iter_mut().zip(self.paint.colors[0]).for_each(|(light, added)| *light += added * cover);
                point.color[3] = point.color[3].max((2.0 * cover).min(1.0) * mask);
            }
        }
    }
}

impl Scene {
    fn new(random: &mut Rng, still: bool) -> Self {
        let velocity = |random: &mut Rng, chance: f32, low: f32, high: f32| {
            if !still && random.f32() < chance { vector(random, low, high) } else { [0.0; 2] }
        };
        let pan = velocity(random, 0.4, 0.05, 2.0);
        let mut shapes = Vec::new();
        for _ in 0..random.usize(1..5) {
            let half_size = match random.bool() {
                true => [between(random, 0.25, 0.8), 30.0],
                false => [between(random, 4.0, 14.0), between(random, 4.0, 14.0)],
            };
            let own = velocity(random, 0.5, 0.2, 6.0);
            let scroll = velocity(random, 0.25, 0.2, 2.0);
            let mask = if scroll == [0.0; 2] { 0.0 } else { 0.2 + 0.7 * random.f32() };
            shapes.push(Shape::new(
                random,
                Kind::Solid { scroll, mask },
                half_size,
                [own[0] + pan[0], own[1] + pan[1]],
            ));
        }
        for _ in 0..random.usize(0..4) {
            let (spark, mask) = (!still && random.f32() < 0.7, if random.bool() { 0.9 } else { 0.0 });
            let radius = if spark { between(random, 1.5, 4.0) } else { between(random, 6.0, 20.0) };
            let velocity = if spark { velocity(random, 1.0, 1.0, 9.0) } else { velocity(random, 0.5, 0.1, 1.0) };
            let kind = Kind::Glow { soft: !spark || random.bool(), mask };
            shapes.push(Shape::new(random, kind, [radius; 2], velocity));
        }
        let factor = if !still && random.f32() < 0.3 { between(random, 0.2, 5.0) } else { 1.0 };
        let light = between(random, 0.02, 1.5);
        Self { wall: Paint::new(random, light), pan, shapes, switch: (random.usize(20..40) as f32, factor) }
    }

    /// One kind of trouble before a wall, so that no other error hides it.
    fn pure(random: &mut Rng, theme: Theme) -> Self {
        let light = between(random, 0.03, 0.5);
        let wall = Paint::new(random, light);
        if theme == Theme::Ripples {
            let shape = |random: &mut Rng| {
                let (half_size, velocity) = ([between(random, 6.0, 12.0); 2], vector(random, 0.3, 1.5));
                let shape = Shape::new(random, Kind::Solid { scroll: [0.0; 2], mask: 0.0 }, half_size, velocity);
                Shape { paint: Paint::new(random, light).rippled(random), ..shape }
            };
            let (shapes, pan) = (vec![shape(random)], vector(random, 0.3, 1.5));
            return Self { wall: wall.rippled(random), pan, shapes, switch: (0.0, 1.0) };
        }
        let wall = if theme == Theme::Lines || random.f32() < 0.3 { wall.plain() } else { wall };
        let shape = |random: &mut Rng| {
            let solid = Kind::Solid { scroll: [0.0; 2], mask: 0.0 };
            let (kind, half_size, velocity) = match theme {
                Theme::Lines => (solid, [between(random, 0.35, 0.7), 30.0], [0.0; 2]),
                Theme::Sparks => {
                    (Kind::Glow { soft: false, mask: 0.0 }, [between(random, 1.8, 3.5); 2], vector(random, 4.0, 8.0))
                }
                _ => (solid, [(); 2].map(|()| between(random, 6.0, 12.0)), vector(random, 0.6, 6.0)),
            };
            let light = between(random, 0.8, 5.0);
            let mut paint = Paint::new(random, light).plain();
            if theme == Theme::Cards {
                paint.colors[0].iter_mut().for_each(|channel| *channel *= between(random, 0.003, 1.5).min(1.0));
            }
            let axis = if random.bool() { [1.0, 0.0] } else { vector(random, 1.0, 1.0) };
            Shape { paint, axis, ..Shape::new(random, kind, half_size, velocity) }
        };
        let shapes = (0..if theme == Theme::Cards { 2 } else { 4 }).map(|_| shape(random)).collect();
        let pan = if theme == Theme::Cards && random.f32() < 0.6 { vector(random, 0.4, 2.0) } else { [0.0; 2] };
        Self { wall, pan, shapes, switch: (0.0, 1.0) }
    }

    fn at(&self, at: Xy, time: f32) -> Point {
        let [red, green, blue] = self.wall.at([0, 1].map(|axis| at[axis] - self.pan[axis] * time));
        let mut point = Point { color: [red, green, blue, 0.0], geometry: [-self.pan[0], -self.pan[1], 0.01, 0.0] };
        for (index, shape) in self.shapes.iter().enumerate() {
            // The first lies on the wall, if it moves with it.
            let closeness = 0.01 * (1 + index + usize::from(shape.velocity != self.pan)) as f32;
            shape.draw(at, time, closeness, &mut point);
        }
        if time >= self.switch.0 {
            point.color[..3].iter_mut().for_each(|light| *light *= self.switch.1);
        }
        point
    }

    /// The mean of x / (1 + x) over a pixel, as light.
    fn truth(&self, [x, y]: [usize; 2], time: f32) -> [f32; 4] {
        const COUNT: usize = SAMPLES * SAMPLES;
        let mut sum = [0.0; 4];
        for index in 0..COUNT {
            let [dx, dy] =
                [index, index % SAMPLES * SAMPLES + index / SAMPLES].map(|step| (step as f32 + 0.5) / COUNT as f32);
            for (sum, light) in sum.iter_mut().zip(self.at([x as f32 + dx, y as f32 + dy], time).color) {
                *sum += light / (1.0 + light) / COUNT as f32;
            }
        }
        sum.map(|mean| mean / (1.0 - mean))
    }
}

/// The clips, with shares that add up to `captures`.
pub fn sources(captures: f32) -> impl Iterator<Item = Source> {
    (0..CLIPS).map(move |seed| Source { clip: clip(seed), share: captures / CLIPS as f32, synthetic: true })
}

pub fn clip(seed: u64) -> Clip {
    let mut random = Rng::with_seed(seed);
    let theme = [Theme::Lines, Theme::Sparks, Theme::Cards, Theme::Ripples].get(seed as usize % 6).copied();
    let still = theme.map_or(seed % 12 == 4, |theme| theme == Theme::Lines);
    let scene = match theme {
        Some(theme) => Scene::pure(&mut random, theme),
        None => Scene::new(&mut random, still),
    };
    let render = upframe_vk::render_size([SIDE as u32; 2], [1.0, 1.5, 2.0, 2.0, 3.0][seed as usize % 5]);
    let (size, ratio) = (render.map(|side| side as usize), SIDE as f32 / render[0] as f32);
    // A still clip is played in a loop, so it holds whole turns of the jitter.
    let phases = upframe_vk::jitter_phases(render, [SIDE as u32; 2]) as usize;
    let frame = |index: usize| {
        let (time, jitter) = (index as f32, upframe_vk::jitter(index as u64, render, [SIDE as u32; 2]));
        let point =
            |texel: [usize; 2]| scene.at([0, 1].map(|axis| (texel[axis] as f32 + 0.5 - jitter[axis]) * ratio), time);
        Frame {
            color: Packed::from_fn(size, |texel| point(texel).color),
            geometry: Packed::from_fn(size, |texel| point(texel).geometry),
            truth: Packed::from_fn([SIDE; 2], |pixel| scene.truth(pixel, time)),
            jitter,
            reset: index == 0,
        }
    };
    let frames = if still { FRAMES.next_multiple_of(phases) } else { FRAMES };
    Clip::new(format!("synthetic {seed}"), (0..frames).map(frame).collect())
}
