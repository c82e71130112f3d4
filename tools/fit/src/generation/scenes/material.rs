//! Surfaces, and the mip-mapped textures on them.

use std::rc::Rc;

use fastrand::Rng;

use super::body::split;
use super::space::Vector;
use crate::scenes::geometry::Xy;
use crate::scenes::texture::{Pattern, SIDE, Texture};

/// A texture's mip levels, from the finest, with a mean of 1.
pub struct Mips(Vec<Vec<Vector>>);

impl Mips {
    pub fn new(random: &mut Rng, pattern: Pattern, contrast: f32) -> Rc<Self> {
        let texture = Texture::new(random, pattern, contrast);
        let texel = |index: usize| Vector(texture.sample([(index % SIDE) as f32, (index / SIDE) as f32]).0);
        let mut levels: Vec<Vec<Vector>> = vec![(0..SIDE * SIDE).map(texel).collect()];
        for level in 0..SIDE.ilog2() as usize {
            let side = SIDE >> level;
            let mean = |index: usize| {
                let corner = 2 * (index / (side / 2) * side + index % (side / 2));
                [0, 1, side, side + 1].iter().fold(Vector::ZERO, |sum, step| sum + levels[level][corner + step] * 0.25)
            };
            levels.push((0..side * side / 4).map(mean).collect());
        }
        let gain = Vector(levels[levels.len() - 1][0].0.map(f32::recip));
        levels.iter_mut().flatten().for_each(|texel| *texel = *texel * gain);
        Rc::new(Self(levels))
    }

    /// A trilinear read for a pixel that is `footprint` texels wide.
    fn sample(&self, at: Xy, footprint: f32) -> Vector {
        let footprint = footprint.clamp(1.0, SIDE as f32 - 1.0);
        let level = (footprint as u32).max(1).ilog2() as usize;
        let share = footprint / (1 << level) as f32 - 1.0;
        let fine = self.bilinear(at, level);
        if share > 0.0 { fine.mix(self.bilinear(at, level + 1), share) } else { fine }
    }

    fn bilinear(&self, at: Xy, level: usize) -> Vector {
        let side = SIDE >> level;
        let scale = side as f32 / SIDE as f32;
        let (left, right) = split(at[0] * scale - 0.5);
        let (top, down) = split(at[1] * scale - 0.5);
        let wrap = |cell: i32, step: usize| (cell as usize).wrapping_add(step) & (side - 1);
        let texel = |x: usize, y: usize| self.0[level][wrap(top, y) * side + wrap(left, x)];
        texel(0, 0).mix(texel(1, 0), right).mix(texel(0, 1).mix(texel(1, 1), right), down)
    }
}

#[derive(Clone)]
pub struct Paint {
    pub mips: Rc<Mips>,
    /// Texels a unit of length.
    pub density: f32,
    /// In texels.
    pub offset: Xy,
    /// In units of length a frame. Motion vectors know nothing of it.
    pub scroll: Xy,
}

impl Paint {
    pub fn at(&self, at: Xy, footprint: f32, time: f32) -> Vector {
        let texel = |axis: usize| (at[axis] + self.scroll[axis] * time) * self.density + self.offset[axis];
        self.mips.sample([texel(0), texel(1)], footprint * self.density)
    }
}

/// A second ray, which shows things that move otherwise than the surface.
#[derive(Clone, Copy, Default)]
pub enum Bounce {
    #[default]
    None,
    /// The reflectance at normal incidence.
    Mirror(f32),
    /// The opacity of the glass itself.
    Glass(f32),
}

#[derive(Clone, Default)]
pub struct Material {
    pub albedo: Vector,
    /// Factors on the albedo. Two at unrelated scales hide each other's repetition.
    pub paints: Vec<Paint>,
    pub glow: f32,
    /// The highlight's strength and its exponent.
    pub gloss: Option<(f32, i32)>,
    /// A height field, and the slope that it gives the normal.
    pub bumps: Option<(Paint, f32)>,
    pub bounce: Bounce,
}
