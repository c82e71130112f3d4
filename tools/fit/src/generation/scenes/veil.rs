//! Blended quads, which write neither depth nor motion: panes, smoke, glowing lines, rings and particles.

use super::material::Paint;
use super::space::{Joint, Ray, Vector, smooth};
use crate::scenes::geometry::{Curve, Shape};

#[derive(Clone)]
pub struct Veil {
    pub chain: Vec<Joint>,
    /// The half size of a quad that holds the shape and its soft edge.
    pub half: Vector,
    pub shape: Shape,
    /// The width over which the outline fades.
    pub softness: f32,
    /// The logarithm of the scale.
    pub growth: Curve,
    pub color: Vector,
    pub opacity: Curve,
    pub paint: Option<Paint>,
    pub additive: bool,
}

impl Veil {
    /// The half size at `time`, with room for the filter of a pixel that is `footprint` wide.
    pub fn extent(&self, time: f32, footprint: f32) -> Vector {
        self.half * self.growth.at(time).exp() + Vector([footprint, footprint, 0.0])
    }

    /// The distance along a ray in the veil's own axes, and the coverage there. `spread` is a pixel's angle.
    pub fn meet(&self, ray: &Ray, spread: f32, time: f32) -> Option<(f32, f32)> {
        let distance = -ray.origin.0[2] / ray.direction.0[2];
        if !(0.0..1e4).contains(&distance) {
            return None;
        }
        let shrink = (-self.growth.at(time)).exp();
        let Vector([x, y, _]) = ray.at(distance) * shrink;
        let footprint = distance * spread * shrink;
        let inside = smooth(0.5 - self.shape.distance([x, y]) / (self.softness + 1.5 * footprint));
        if inside <= 0.0 {
            return None;
        }
        let density = self.paint.as_ref().map_or(1.0, |paint| paint.at([x, y], footprint, time).0[1]);
        Some((distance, (inside * density * self.opacity.at(time)).clamp(0.0, 1.0)))
    }
}
