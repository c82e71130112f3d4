//! Soft shadows without noise, from the distance to each caster's outline as the sun sees it.

use super::body::{Body, Shape};
use super::space::{Pose, Vector, smooth, vector};

/// Drops the depth from a vector in the sun's axes.
const FLAT: Vector = vector(1.0, 1.0, 0.0);

enum Outline {
    /// The way from the centre to one end, and the radius.
    Capsule(Vector, f32),
    /// A box's outline is where three strips overlap. Each has a normal and a half width.
    Strips([(Vector, f32); 3]),
}

/// A body in the sun's axes.
pub struct Caster {
    pub body: usize,
    centre: Vector,
    radius: f32,
    outline: Outline,
}

impl Caster {
    pub fn new(index: usize, body: &Body, pose: &Pose, sun: &Pose) -> Self {
        let axes = pose.axes.map(|axis| sun.turn_back(axis) * FLAT);
        let Vector(half) = body.half;
        let strip = |Vector([x, y, _]): Vector| {
            let normal = vector(-y, x, 0.0).unit();
            (normal, (0..3).map(|axis| half[axis] * normal.dot(axes[axis]).abs()).sum())
        };
        let outline = match body.shape {
            Shape::Capsule => Outline::Capsule(axes[1] * (half[1] - half[0]), half[0]),
            _ => Outline::Strips(axes.map(strip)),
        };
        Self { body: index, centre: sun.to_local(pose.origin), radius: body.half.length(), outline }
    }

    /// The share of the sun that reaches a point in the sun's axes.
    pub fn passes(&self, point: Vector, softness: f32, footprint: f32) -> f32 {
        let behind = point.0[2] - self.centre.0[2];
        let offset = (point - self.centre) * FLAT;
        let penumbra = 1.5 * footprint + softness * behind.abs();
        if offset.dot(offset) > (self.radius + penumbra).powi(2) {
            return 1.0;
        }
        let distance = match self.outline {
            Outline::Capsule(end, radius) => {
                (offset - end * (offset.dot(end) / (end.dot(end) + 1e-9)).clamp(-1.0, 1.0)).length() - radius
            }
            Outline::Strips(strips) => {
                strips.iter().map(|(normal, half)| normal.dot(offset).abs() - half).fold(f32::MIN, f32::max)
            }
        };
        1.0 - smooth(0.5 - distance / penumbra) * smooth(1.0 + 2.0 * behind / self.radius)
    }
}
