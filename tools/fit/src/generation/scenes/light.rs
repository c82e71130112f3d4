//! The sun, the sky, the fog and patterned light.

use super::material::Paint;
use super::space::{Joint, Pose, Vector, smooth};

pub struct Light {
    /// Its z axis is the way that the light travels.
    pub sun_joint: Joint,
    pub sun: Vector,
    pub ambient: Vector,
    /// The width of a penumbra over the distance to what casts it.
    pub softness: f32,
    pub horizon: Vector,
    pub zenith: Vector,
    pub clouds: Option<Paint>,
    /// The factor on the sky's motion vectors.
    pub sky_vectors: f32,
    /// One over the distance at which fog hides half of a thing.
    pub fog: f32,
    pub gobo: Option<Gobo>,
}

impl Light {
    /// `spread` is the angle that a pixel covers.
    pub fn sky(&self, Vector([x, y, z]): Vector, spread: f32, time: f32) -> Vector {
        let clear = self.horizon.mix(self.zenith, smooth(3.0 * y));
        let Some(clouds) = &self.clouds else { return clear };
        // The stereographic projection has no seam before the camera.
        let scale = 2.0 / (1.01 + z);
        clear * clouds.at([x * scale, 2.0 * y * scale], spread * scale, time)
    }
}

/// A pattern that is projected along the z axis of its chain.
pub struct Gobo {
    pub chain: [Joint; 2],
    pub color: Vector,
    pub radius: f32,
    pub pattern: Stencil,
    pub sharpness: f32,
}

pub enum Stencil {
    Spokes(f32),
    /// Radians a unit of length, as through blinds or a window.
    Grid([f32; 2]),
    /// As under trees or water.
    Dapple(Paint),
}

impl Gobo {
    pub fn at(&self, pose: &Pose, point: Vector, footprint: f32) -> Vector {
        let Vector([x, y, _]) = pose.to_local(point);
        let radius = (x * x + y * y).sqrt();
        if radius > self.radius {
            return Vector::ZERO;
        }
        // The second number is the wave's slope, from which its edges are kept at least a pixel wide.
        let (wave, slope) = match &self.pattern {
            Stencil::Spokes(count) => ((count * y.atan2(x)).sin(), count / (radius + 1e-3)),
            Stencil::Grid([across, along]) => ((x * across).cos().min((y * along).cos()) + 0.4, *across),
            Stencil::Dapple(paint) => (3.0 * (paint.at([x, y], footprint, 0.0).0[1] - 1.0), 0.0),
        };
        let open = smooth(0.5 + wave / (1.0 / self.sharpness + 1.5 * slope * footprint));
        self.color * (open * smooth(5.0 * (1.0 - radius / self.radius)))
    }
}
