//! Still lettering and gauges, which are burned into every frame of a clip.

use fastrand::Rng;
use upframe_capture::Picture;

use super::SIZE;
use crate::scenes::geometry::{Rgb, Shape, Transform, Xy};
use crate::scenes::random::Draw;

struct Pen<'a> {
    canvas: &'a mut Picture,
    color: Rgb,
    hard: bool,
}

/// Premultiplied, encoded colour and coverage. A `dense` one is nearly all small text.
pub fn draw(random: &mut Rng, dense: bool) -> Picture {
    let mut canvas = Picture::new(SIZE, 4);
    let hard = random.chance(if dense { 0.8 } else { 0.35 });
    for _ in 0..random.usize(if dense { 5..10 } else { 2..7 }) {
        let level = if random.chance(0.75) { random.between(0.7, 1.1) } else { random.between(0.0, 0.15) };
        let saturation = random.pick(&[(2.0, 0.03), (1.0, 1.0)]);
        let color = random.color(level, saturation).map(|channel| channel.min(1.0));
        let mut pen = Pen { canvas: &mut canvas, color, hard };
        let [x, y] = SIZE.map(|side| (side as f32 * random.between(0.0, 0.9)).round());
        let size = random.log_between(4.0, 30.0);
        let width = random.between(1.0, 2.5);
        match random.usize(..8) {
            0..3 if dense => pen.print(random, [(0.6 * x).round(), y]),
            _ if dense => pen.write(random, [0.6 * x, y], true),
            0 => pen.fill(Shape::Ring { radius: size, width }, [x, y], 0.0, size + width),
            1 => {
                let half_size = [1.5 * size, random.log_between(1.5, 12.0)];
                pen.fill(Shape::Box { centre: [0.0; 2], half_size, rounding: 0.0 }, [x, y], 0.0, 1.5 * size + 12.0);
            }
            2 => {
                pen.stroke([x - size, y], [x + size, y], width);
                pen.stroke([x, y - size], [x, y + size], width);
            }
            _ => pen.write(random, [x, y], false),
        }
    }
    canvas
}

impl Pen<'_> {
    /// `reach` is how far the shape extends from its centre.
    fn fill(&mut self, shape: Shape, centre: Xy, angle: f32, reach: f32) {
        let to_shape = Transform::new(angle, 1.0, centre).inverse();
        let span = |axis: usize| {
            (centre[axis] - reach - 1.0) as usize..((centre[axis] + reach + 2.0) as usize).min(SIZE[axis] as usize)
        };
        let [red, green, blue] = self.color;
        for (x, y) in span(1).flat_map(|y| span(0).map(move |x| (x, y))) {
            let coverage = (0.5 - shape.distance(to_shape.apply([x as f32, y as f32]))).clamp(0.0, 1.0);
            let coverage = if self.hard { coverage.round() } else { coverage };
            let pixel = &mut self.canvas.data[4 * (y * SIZE[0] as usize + x)..];
            for (old, new) in pixel.iter_mut().zip([red, green, blue, 1.0]) {
                *old += (new - *old) * coverage;
            }
        }
    }

    fn stroke(&mut self, from: Xy, to: Xy, width: f32) {
        let [across, down] = [to[0] - from[0], to[1] - from[1]];
        let half_size = [0.5 * (across.hypot(down) + width), 0.5 * width];
        let shape = Shape::Box { centre: [0.0; 2], half_size, rounding: 0.5 * width };
        self.fill(shape, [from[0] + 0.5 * across, from[1] + 0.5 * down], down.atan2(across), half_size[0]);
    }

    /// Lines in a made-up bitmap font of fixed width, whose strokes cover whole pixels.
    fn print(&mut self, random: &mut Rng, corner: Xy) {
        let dot = random.usize(1..4);
        let glyph = [random.usize(3..6), random.usize(5..8)];
        let pitch = [glyph[0] + 1, glyph[1] + random.usize(1..4)];
        let dots = [pitch[0] * random.usize(6..24), pitch[1] * random.usize(1..4)];
        let density = random.between(0.35, 0.7);
        let shape = Shape::Box { centre: [0.0; 2], half_size: [0.5 * dot as f32; 2], rounding: 0.0 };
        for at in (0..dots[1]).flat_map(|y| (0..dots[0]).map(move |x| [x, y])) {
            // Most glyphs have a stem on the left, so that neighbours look alike.
            let chance = if at[0] % pitch[0] == 0 { 0.8 } else { density };
            if (0..2).all(|axis| at[axis] % pitch[axis] < glyph[axis]) && random.chance(chance) {
                let centre = [0, 1].map(|axis| corner[axis] + (dot * at[axis]) as f32 + 0.5 * (dot - 1) as f32);
                self.fill(shape, centre, 0.0, dot as f32);
            }
        }
    }

    /// Lines of made-up glyphs, each a walk over a lattice of three by three points.
    fn write(&mut self, random: &mut Rng, corner: Xy, dense: bool) {
        let height = random.log_between(6.0, if dense { 14.0 } else { 18.0 });
        let width = (height * random.between(0.08, if dense { 0.26 } else { 0.2 })).max(1.0);
        let advance = height * if dense { random.between(0.7, 0.95) } else { 0.9 };
        let mut strokes = Vec::new();
        for line in 0..random.usize(1..4) {
            for glyph in 0..random.usize(4..22) {
                let left = corner[0] + advance * glyph as f32;
                let top = corner[1] + 1.6 * height * line as f32;
                let mut knot = [random.usize(..2) * 2, random.usize(..2) * 2];
                let place = |[x, y]: [usize; 2]| [left + 0.27 * height * x as f32, top + 0.5 * height * y as f32];
                for _ in 0..if random.chance(0.15) { 0 } else { random.usize(3..if dense { 10 } else { 6 }) } {
                    let from = place(knot);
                    let axis = random.usize(..2);
                    knot[axis] = (knot[axis] + random.usize(1..3)) % 3;
                    knot[1 - axis] = if random.chance(0.25) { random.usize(..3) } else { knot[1 - axis] };
                    strokes.push([from, place(knot)]);
                }
            }
        }
        let ink = self.color;
        let outline =
            random.chance(if dense { 0.1 } else { 0.3 }).then_some(([f32::from(ink[1] < 0.2); 3], width + 2.0));
        for (color, width) in outline.into_iter().chain([(ink, width)]) {
            self.color = color;
            strokes.iter().for_each(|&[from, to]| self.stroke(from, to, width));
        }
    }
}
