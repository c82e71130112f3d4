//! Things that write depth, and where rays meet them.

use super::material::Material;
use super::space::{Joint, Ray, Vector, vector};
use crate::scenes::geometry::{Curve, Xy};
use crate::scenes::random::hash;

#[derive(Clone, Copy)]
pub enum Shape {
    Box,
    /// Along y, with the radius of the half size in x. It is a sphere if the half sizes are equal.
    Capsule,
    /// Alpha-tested, in the plane of x and y.
    Quad(CutOut),
}

#[derive(Clone, Copy)]
pub enum CutOut {
    None,
    Bars {
        period: Xy,
        width: f32,
        diagonal: bool,
    },
    /// One leaf in some of the cells of each of two grids.
    Leaves {
        cell: f32,
        cover: f32,
        key: i32,
    },
}

/// What a thing writes as its motion vectors.
#[derive(Clone, Copy)]
pub enum Vectors {
    /// The true motion times this.
    Scaled(f32),
    CameraOnly,
}

#[derive(Clone)]
pub struct Body {
    pub shape: Shape,
    pub half: Vector,
    pub chain: Vec<Joint>,
    pub material: Material,
    pub vectors: Vectors,
    pub casts_shadow: bool,
    /// The share of the pixels that an ordered dither keeps.
    pub opacity: Curve,
}

impl Body {
    /// The distance along a ray, in the body's own axes, at which it enters the body before `limit`.
    pub fn meet(&self, ray: &Ray, limit: f32) -> Option<f32> {
        let within = |distance: f32| (distance > 0.0 && distance < limit).then_some(distance);
        let Vector(half) = self.half;
        match self.shape {
            Shape::Box => {
                let mut span = [f32::MIN, f32::MAX];
                for (axis, half) in half.iter().enumerate() {
                    let inverse = 1.0 / ray.direction.0[axis];
                    let middle = -ray.origin.0[axis] * inverse;
                    let reach = half * inverse.abs();
                    span = [span[0].max(middle - reach), span[1].min(middle + reach)];
                }
                within(span[0]).filter(|_| span[0] < span[1])
            }
            Shape::Capsule => {
                let flat = vector(1.0, 0.0, 1.0);
                let side = enter_sphere(ray.origin * flat, ray.direction * flat, half[0])?;
                let height = ray.at(side).0[1];
                let straight = half[1] - half[0];
                if height.abs() < straight {
                    return within(side);
                }
                let cap = vector(0.0, straight.copysign(height), 0.0);
                within(enter_sphere(ray.origin - cap, ray.direction, half[0])?)
            }
            Shape::Quad(cut_out) => {
                let distance = within(-ray.origin.0[2] / ray.direction.0[2])?;
                let Vector([x, y, _]) = ray.at(distance);
                (x.abs() < half[0] && y.abs() < half[1] && cut_out.keeps([x, y], half)).then_some(distance)
            }
        }
    }

    /// Which face of a box a point lies on, as the axis across it. Other shapes have only one face.
    pub fn face(&self, point: Vector) -> usize {
        let Shape::Box = self.shape else { return 2 };
        let [x, y, z] = [0, 1, 2].map(|axis| (point.0[axis].abs() - self.half.0[axis]).abs());
        if x < y.min(z) { 0 } else { 1 + usize::from(z < y) }
    }

    /// The normal, which may point to either side, and the texture coordinates in units of length.
    pub fn surface(&self, point: Vector, face: usize) -> (Vector, Xy) {
        let Vector([x, y, z]) = point;
        match (self.shape, face) {
            (Shape::Capsule, _) => {
                let straight = self.half.0[1] - self.half.0[0];
                (vector(x, y - y.clamp(-straight, straight), z).unit(), [x.atan2(z) * self.half.0[0], y])
            }
            (_, 0) => (vector(1.0, 0.0, 0.0), [z, y]),
            (_, 1) => (vector(0.0, 1.0, 0.0), [x, z]),
            _ => (vector(0.0, 0.0, 1.0), [x, y]),
        }
    }
}

/// This works from the closest approach, since the usual discriminant loses far, thin wires to rounding.
fn enter_sphere(origin: Vector, direction: Vector, radius: f32) -> Option<f32> {
    let inverse = 1.0 / direction.dot(direction).max(1e-12);
    let closest = -origin.dot(direction) * inverse;
    let miss = origin + direction * closest;
    let inside = radius * radius - miss.dot(miss);
    (inside > 0.0).then(|| closest - (inside * inverse).sqrt())
}

/// The cell that a coordinate lies in, and the position in it from 0 to 1. It is faster than `floor`, which is a call.
pub fn split(along: f32) -> (i32, f32) {
    let cell = (along as i32).wrapping_sub(i32::from(along < 0.0));
    (cell, along - cell as f32)
}

impl CutOut {
    fn keeps(self, [x, y]: Xy, half: [f32; 3]) -> bool {
        match self {
            Self::None => true,
            Self::Bars { period, width, diagonal } => {
                let at = if diagonal { [0.7 * (x + y), 0.7 * (x - y)] } else { [x, y] };
                y > half[1] - 2.0 * width || (0..2).any(|axis| split(at[axis] / period[axis]).1 * period[axis] < width)
            }
            Self::Leaves { cell, cover, key } => {
                // The leaves thin out towards the rim, which hides the quad's outline.
                let cover = cover * (2.0 - 2.0 * ((x / half[0]).powi(2) + (y / half[1]).powi(2))).min(1.0);
                let on_leaf = |x: f32, y: f32, key: i32| {
                    let (column, across) = split(x / cell);
                    let (row, up) = split(y / cell);
                    let chance = hash([column, row, key]);
                    let [shift, lift, slant] = [61.0, 997.0, 8191.0].map(|factor| split(chance * factor).1 - 0.5);
                    let across = across - 0.5 + 0.25 * shift;
                    let up = up - 0.5 + 0.25 * lift;
                    chance < cover && across * across + up * up + 3.0 * slant * across * up < 0.15
                };
                cover > 0.0 && (on_leaf(x, y, key) || on_leaf(0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x, !key))
            }
        }
    }
}
