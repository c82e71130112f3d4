//! Draws blended things.

use super::super::camera::{sway, travel};
use super::super::space::{Joint, Vector, fixed, vector};
use super::super::veil::Veil;
use super::Builder;
use crate::scenes::geometry::{Curve, Shape, Xy};
use crate::scenes::random::Draw;

impl Builder<'_> {
    /// A rounded box that starts out facing the camera.
    fn veil(&self, joint: Joint, half_size: Xy, rounding: f32, softness: f32, color: Vector) -> Veil {
        Veil {
            chain: vec![Joint { pitch: self.scene.camera.rig[1].pitch, ..joint }],
            half: vector(half_size[0] + softness, half_size[1] + softness, 0.0),
            shape: Shape::Box { centre: [0.0; 2], half_size, rounding },
            softness,
            growth: fixed(0.0),
            color,
            opacity: fixed(1.0),
            paint: None,
            additive: false,
        }
    }

    fn glow_color(&mut self) -> Vector {
        let level = self.random.log_between(0.15, 2.0);
        Vector(self.random.color(level, 1.2))
    }

    pub fn panes(&mut self) {
        for _ in 0..self.random.usize(1..4) {
            let point = self.in_air(0.4, 0.9);
            let pixel = self.pixel_at(point);
            let mut joint = if self.random.chance(0.6) { self.moving(point, 0.4) } else { Joint::at(point) };
            joint.yaw = fixed(0.4 * self.random.normal());
            let half_size = [90.0, 60.0].map(|most| pixel * self.random.log_between(18.0, most));
            let color = self.plain().albedo;
            let mut veil = self.veil(joint, half_size, 0.0, 0.0, color);
            veil.opacity = fixed(self.random.between(0.15, 0.65));
            veil.paint = self.random.chance(0.6).then(|| self.paint(1.3 * pixel));
            veil.additive = self.random.chance(0.3);
            self.scene.veils.push(veil);
        }
    }

    pub fn smoke(&mut self) {
        let level = self.random.log_between(0.03, 0.8);
        let color = Vector(self.random.color(level, 0.2));
        for _ in 0..self.random.usize(3..8) {
            let point = self.in_air(0.5, 1.1);
            let radius = self.pixel_at(point) * self.random.log_between(14.0, 55.0);
            let mut joint = self.moving(point, 1.0);
            joint.roll = Curve::steady(self.random.angle(), 0.03 * self.random.normal());
            let mut veil = self.veil(joint, [radius; 2], radius, 1.4 * radius, color);
            veil.growth.rate = self.random.between(0.0, 0.05);
            veil.opacity = Curve::steady(self.random.between(0.25, 0.85), 0.02 * self.random.normal());
            veil.paint = Some(self.noise(radius / 12.0));
            self.scene.veils.push(veil);
        }
    }

    /// Beams and rings.
    pub fn glowing_lines(&mut self) {
        let color = self.glow_color();
        for _ in 0..self.random.usize(2..8) {
            let point = self.in_air(0.5, 1.1);
            let pixel = self.pixel_at(point);
            let size = pixel * self.random.log_between(12.0, 90.0);
            let width = pixel * self.random.log_between(0.5, 3.0);
            let mut joint = if self.random.chance(0.7) { self.moving(point, 1.0) } else { Joint::at(point) };
            let turn = (0.4 * self.speed() * pixel / size).min(0.2);
            let [start, rate] = [self.random.angle(), turn * self.random.normal()];
            joint.roll = travel(self.random, start, rate);
            let softness = width * self.random.log_between(0.3, 3.0);
            let mut veil = self.veil(joint, [size, width], width, softness, color);
            if self.random.chance(0.4) {
                veil.shape = Shape::Ring { radius: 0.6 * size, width: 2.0 * width };
                veil.half = vector(1.0, 1.0, 0.0) * (0.6 * size + width + softness);
                veil.growth.rate = turn * self.random.f32();
                veil.chain[0].yaw = fixed(0.5 * self.random.normal());
            }
            self.scene.veils.push(Veil { additive: true, ..veil });
        }
    }

    /// Sparks that scatter, or rain and snow that fall together.
    pub fn particles(&mut self) {
        let additive = self.random.chance(0.7);
        let color = if additive { self.glow_color() } else { self.plain().albedo * 2.0 };
        let size = self.random.log_between(0.6, 4.0);
        let stretch = if self.random.chance(0.35) { self.random.between(2.0, 8.0) } else { 1.0 };
        let scatter = self.random.log_between(0.05, 1.5);
        let step = self.speed() * self.pixel_at(Vector::ZERO) * 0.6;
        let drift = vector(self.random.normal(), 1.5 * self.random.normal(), 0.0).unit();
        for _ in 0..self.random.log_between(15.0, 160.0) as usize {
            let point = self.in_air(0.5, 1.5);
            let radius = self.pixel_at(point) * size * self.random.log_between(0.6, 1.5);
            let Vector(velocity) = (drift + Vector([(); 3].map(|()| scatter * self.random.normal()))).unit() * step;
            let offset = [0, 1, 2].map(|axis| travel(self.random, point.0[axis], velocity[axis]));
            let joint = Joint { offset, roll: fixed(velocity[1].atan2(velocity[0])), ..Joint::default() };
            let veil = self.veil(joint, [radius * stretch, radius], radius, radius, color);
            let opacity = sway(self.random, 0.75, 0.06);
            self.scene.veils.push(Veil { additive, opacity, ..veil });
        }
    }
}
