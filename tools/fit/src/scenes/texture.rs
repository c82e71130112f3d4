//! Procedural textures with the statistics of game art: fractal noise, overlapping blobs, brickwork and lettering.

use fastrand::Rng;

use super::geometry::{Rgb, Xy};
use super::random::Draw;

/// Texels along each side. Textures repeat.
pub const SIDE: usize = 128;

/// One value a texel.
type Field = Vec<f32>;

#[derive(Clone, Copy, PartialEq)]
pub enum Pattern {
    /// Rock, moss and soil.
    Fractal,
    /// Wood and brushed metal.
    Grain,
    /// The "dead leaves" model, whose edges are distributed like those of photographs (Lee et al. 2001).
    Blobs,
    Bricks,
    Letters,
    /// Rare bright texels, as normal maps give under a sharp highlight.
    Sparkles,
}

/// Factors on a surface's colour, and in the fourth channel a field that cut-outs compare with 0.
pub struct Texture {
    texels: Vec<[f32; 4]>,
}

impl Texture {
    /// `contrast` is the standard deviation of the logarithm of the brightness.
    pub fn new(random: &mut Rng, pattern: Pattern, contrast: f32) -> Self {
        let roughness = random.between(-0.35, 0.6);
        let stretch = if pattern == Pattern::Grain { 1 << random.usize(2..5) } else { 1 };
        let noise = fractal(random, roughness, stretch);
        let (structure, noise_share) = match pattern {
            Pattern::Fractal | Pattern::Grain => (noise.clone(), 0.0),
            Pattern::Blobs => (blobs(random), random.between(0.0, 0.6)),
            Pattern::Bricks => (bricks(random), random.between(0.0, 0.5)),
            Pattern::Letters => (letters(random), random.between(0.0, 0.1)),
            Pattern::Sparkles => (sparkles(random), random.between(0.3, 0.8)),
        };
        let hue_field = if random.bool() { structure.clone() } else { fractal(random, 0.4, 1) };
        let hue_strength = contrast * random.log_between(0.05, 0.6);
        let hue = [(); 3].map(|()| hue_strength * random.between(-1.0, 1.0));
        let cut_out = if random.bool() { blobs(random) } else { fractal(random, 0.2, 1) };
        let texel = |index: usize| {
            let shade = contrast * (structure[index] + noise_share * noise[index]);
            let [red, green, blue] = hue.map(|hue| (shade + hue * hue_field[index]).min(5.0).exp());
            [red, green, blue, cut_out[index]]
        };
        Self { texels: (0..SIDE * SIDE).map(texel).collect() }
    }

    /// A bilinear read, in texels.
    pub fn sample(&self, at: Xy) -> (Rgb, f32) {
        let corner = at.map(f32::floor);
        let texel = |right: i32, down: i32| self.texels[index(corner[0] as i32 + right, corner[1] as i32 + down)];
        let mix = |a: [f32; 4], b: [f32; 4], share: f32| std::array::from_fn(|at| a[at] + (b[at] - a[at]) * share);
        let upper = mix(texel(0, 0), texel(1, 0), at[0] - corner[0]);
        let lower = mix(texel(0, 1), texel(1, 1), at[0] - corner[0]);
        let [red, green, blue, cut_out] = mix(upper, lower, at[1] - corner[1]);
        ([red, green, blue], cut_out)
    }
}

fn index(x: i32, y: i32) -> usize {
    (y as usize % SIDE) * SIDE + x as usize % SIDE
}

fn field(mut value: impl FnMut(usize, usize) -> f32) -> Field {
    (0..SIDE * SIDE).map(|index| value(index % SIDE, index / SIDE)).collect()
}

/// With a mean of 0 and a standard deviation of 1.
fn normalized(field: Field) -> Field {
    let mean = field.iter().sum::<f32>() / field.len() as f32;
    let variance = field.iter().map(|value| (value - mean).powi(2)).sum::<f32>() / field.len() as f32;
    field.iter().map(|value| (value - mean) / (variance.sqrt() + 1e-6)).collect()
}

/// Octaves of value noise, each as strong as its cell size to the power `roughness`.
fn fractal(random: &mut Rng, roughness: f32, stretch: usize) -> Field {
    let mut sum = vec![0.0; SIDE * SIDE];
    for cell in [1, 2, 4, 8, 16, 32] {
        let size = [(cell * stretch).min(SIDE), cell];
        let [columns, rows] = size.map(|size| SIDE / size);
        let lattice: Vec<f32> = (0..columns * rows).map(|_| random.normal()).collect();
        let knot = |column: usize, row: usize| lattice[row % rows * columns + column % columns];
        let strength = (cell as f32).powf(roughness);
        let octave = field(|x, y| {
            let (column, row) = (x / size[0], y / size[1]);
            let (right, down) = ((x % size[0]) as f32 / size[0] as f32, (y % size[1]) as f32 / size[1] as f32);
            let along = |row| knot(column, row) * (1.0 - right) + knot(column + 1, row) * right;
            along(row) * (1.0 - down) + along(row + 1) * down
        });
        sum.iter_mut().zip(octave).for_each(|(sum, value)| *sum += strength * value);
    }
    normalized(sum)
}

fn blobs(random: &mut Rng) -> Field {
    let mut shades = vec![0.0; SIDE * SIDE];
    let smallest = random.log_between(1.0, 6.0);
    let square = random.chance(0.3);
    for _ in 0..(8000.0 / (smallest * smallest)) as usize {
        // A density of 1 / radius³ makes the picture look the same at every scale.
        let radius = (smallest / random.between(0.003, 1.0).sqrt()).min(30.0);
        let radii = [radius, radius * random.between(0.4, 1.0)];
        let centre = [random.i32(0..SIDE as i32), random.i32(0..SIDE as i32)];
        let shade = random.normal();
        for y in -(radii[1] as i32)..=radii[1] as i32 {
            let half_width = if square { radii[0] } else { radii[0] * (1.0 - (y as f32 / radii[1]).powi(2)).sqrt() };
            for x in -(half_width as i32)..=half_width as i32 {
                shades[index(centre[0] + x, centre[1] + y)] = shade;
            }
        }
    }
    normalized(shades)
}

fn bricks(random: &mut Rng) -> Field {
    let size = [8 << random.usize(0..4), 8 << random.usize(0..3)];
    let joint = random.usize(1..4);
    let joint_shade = random.between(1.5, 5.0) * if random.chance(0.6) { -1.0 } else { 1.0 };
    let stagger = if random.bool() { size[0] / 2 } else { 0 };
    let shades: Vec<f32> = (0..SIDE * SIDE / 64).map(|_| 0.6 * random.normal()).collect();
    normalized(field(|x, y| {
        let row = y / size[1];
        let x = (x + row * stagger) % SIDE;
        let in_joint = x % size[0] < joint || y % size[1] < joint;
        if in_joint { joint_shade } else { shades[row * SIDE / 8 + x / size[0]] }
    }))
}

/// Rows of glyphs like those of a seven-segment display.
fn letters(random: &mut Rng) -> Field {
    const GLYPH: [usize; 2] = [16, 32];
    let stroke = random.usize(2..5);
    let glyphs: Vec<u8> = (0..SIDE * SIDE / (GLYPH[0] * GLYPH[1])).map(|_| random.u8(..) | random.u8(..)).collect();
    let ink = if random.bool() { 1.0 } else { -1.0 };
    normalized(field(|x, y| {
        let segments = glyphs[y / GLYPH[1] * (SIDE / GLYPH[0]) + x / GLYPH[0]];
        let (x, y) = (x % GLYPH[0], y % GLYPH[1]);
        let on_bar = x < 12 && y / 10 < 3 && y % 10 < stroke && segments >> (y / 10) & 1 == 1;
        let side = [x < stroke, (12 - stroke..12).contains(&x)].iter().position(|near| *near);
        let on_stem = y < 20 + stroke && side.is_some_and(|side| segments >> (3 + 2 * side + y / 12) & 1 == 1);
        ink * f32::from(on_bar || on_stem)
    }))
}

fn sparkles(random: &mut Rng) -> Field {
    let threshold = random.between(0.8, 2.2);
    fractal(random, -0.2, 1).iter().map(|value| 4.0 * (value - threshold).max(0.0)).collect()
}
