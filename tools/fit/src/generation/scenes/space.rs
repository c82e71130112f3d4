//! Vectors and rigid motion in space. X is to the right, y is up and z is away. Times are in frames.

use std::ops::{Add, Mul, Sub};

use crate::scenes::geometry::Curve;

/// A point, a direction or a linear colour.
#[derive(Clone, Copy, Default)]
pub struct Vector(pub [f32; 3]);

pub const fn vector(x: f32, y: f32, z: f32) -> Vector {
    Vector([x, y, z])
}

impl Vector {
    pub const ZERO: Self = Self([0.0; 3]);
    pub const ONE: Self = Self([1.0; 3]);

    pub fn dot(self, other: Self) -> f32 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }

    pub fn length(self) -> f32 {
        self.dot(self).sqrt()
    }

    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-12))
    }

    pub fn mix(self, other: Self, share: f32) -> Self {
        self + (other - self) * share
    }
}

macro_rules! componentwise {
    ($operator:ident, $method:ident) => {
        impl $operator for Vector {
            type Output = Self;

            fn $method(self, Self([x, y, z]): Self) -> Self {
                Self([self.0[0].$method(x), self.0[1].$method(y), self.0[2].$method(z)])
            }
        }
    };
}

componentwise!(Add, add);
componentwise!(Sub, sub);
componentwise!(Mul, mul);

impl Mul<f32> for Vector {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        self * Self([factor; 3])
    }
}

/// Rises smoothly from 0 to 1 as `share` does.
pub fn smooth(share: f32) -> f32 {
    let share = share.clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

#[derive(Clone, Copy)]
pub struct Ray {
    pub origin: Vector,
    /// Of unit length.
    pub direction: Vector,
}

impl Ray {
    pub fn at(&self, distance: f32) -> Vector {
        self.origin + self.direction * distance
    }
}

/// Where a thing's own axes lie in the world.
#[derive(Clone, Copy)]
pub struct Pose {
    pub axes: [Vector; 3],
    pub origin: Vector,
}

impl Pose {
    /// The end of a chain of joints, each of which hangs on the one before.
    pub fn of(chain: &[Joint], time: f32) -> Self {
        let axes = [vector(1.0, 0.0, 0.0), vector(0.0, 1.0, 0.0), vector(0.0, 0.0, 1.0)];
        let mut pose = Self { axes, origin: Vector::ZERO };
        for joint in chain {
            pose.origin = pose.to_world(Vector(joint.offset.map(|curve| curve.at(time))));
            for (angle, [from, to]) in [(joint.yaw, [2, 0]), (joint.pitch, [1, 2]), (joint.roll, [0, 1])] {
                let (sin, cos) = angle.at(time).sin_cos();
                let axes = pose.axes;
                pose.axes[from] = axes[from] * cos + axes[to] * sin;
                pose.axes[to] = axes[to] * cos - axes[from] * sin;
            }
        }
        pose
    }

    pub fn turn(&self, Vector([x, y, z]): Vector) -> Vector {
        self.axes[0] * x + self.axes[1] * y + self.axes[2] * z
    }

    pub fn turn_back(&self, direction: Vector) -> Vector {
        vector(self.axes[0].dot(direction), self.axes[1].dot(direction), self.axes[2].dot(direction))
    }

    pub fn to_world(self, point: Vector) -> Vector {
        self.origin + self.turn(point)
    }

    pub fn to_local(self, point: Vector) -> Vector {
        self.turn_back(point - self.origin)
    }

    pub fn local_ray(&self, ray: &Ray) -> Ray {
        Ray { origin: self.to_local(ray.origin), direction: self.turn_back(ray.direction) }
    }
}

/// A translation, then three rotations. A positive pitch looks down.
#[derive(Clone, Copy, Default)]
pub struct Joint {
    pub offset: [Curve; 3],
    pub yaw: Curve,
    pub pitch: Curve,
    pub roll: Curve,
}

impl Joint {
    pub fn at(position: Vector) -> Self {
        Self { offset: position.0.map(fixed), ..Self::default() }
    }
}

pub fn fixed(value: f32) -> Curve {
    Curve::steady(value, 0.0)
}
