//! What stands still, or only sways: the ground, buildings, thin things and plants.

use std::f32::consts::FRAC_PI_2;

use super::super::body::{CutOut, Shape};
use super::super::camera::sway;
use super::super::material::Material;
use super::super::space::{Joint, Vector, fixed, vector};
use super::Builder;
use crate::scenes::random::Draw;

impl Builder<'_> {
    /// The ground is the scene's first body.
    pub fn ground(&mut self) {
        let material = self.material(Vector::ZERO);
        let joint = Joint { yaw: fixed(self.random.angle()), pitch: fixed(FRAC_PI_2), ..Joint::default() };
        self.add(Shape::Quad(CutOut::None), vector(2e3, 2e3, 0.0), vec![joint], &material);
    }

    /// The joint of a thing that stands on `foot`, turned by about `turn`.
    pub fn standing(&mut self, foot: Vector, half_height: f32, turn: f32) -> Joint {
        Joint { yaw: fixed(turn * self.random.normal()), ..Joint::at(foot + vector(0.0, half_height, 0.0)) }
    }

    pub fn walls(&mut self) {
        for _ in 0..self.random.usize(1..6) {
            let foot = self.on_ground(1.2, 5.0);
            let pixel = self.pixel_at(foot);
            let half = Vector([160.0, 110.0, 50.0].map(|most| pixel * self.random.log_between(0.15 * most, most)));
            // It is set back so that it does not swallow the subject or the camera.
            let foot = vector(foot.0[0] * 1.2, 0.0, foot.0[2].max(0.5) + half.0[2] + 0.3 * half.0[0]);
            let joint = self.standing(foot, half.0[1], 0.45);
            let material = self.material(foot);
            self.add(Shape::Box, half, vec![joint], &material).casts_shadow = false;
        }
    }

    pub fn crates(&mut self) {
        for _ in 0..self.random.usize(2..8) {
            let foot = self.on_ground(0.55, 2.5);
            let pixel = self.pixel_at(foot);
            let half = Vector([22.0, 45.0, 22.0].map(|most| pixel * self.random.log_between(5.0, most)));
            let joint = self.standing(foot, half.0[1], 1.0);
            let material = self.material(foot);
            self.add(Shape::Box, half, vec![joint], &material);
        }
    }

    /// Poles and trunks, some with a lamp.
    pub fn poles(&mut self) {
        let material = self.material(Vector::ZERO);
        let lamp = Material { albedo: Vector(self.random.color(1.0, 0.5)), glow: 6.0, ..Material::default() };
        let lit = self.random.bool();
        for _ in 0..self.random.usize(2..10) {
            let foot = self.on_ground(0.45, 3.0);
            let pixel = self.pixel_at(foot);
            let radius = pixel * self.random.log_between(0.4, 5.0);
            let height = pixel * self.random.between(15.0, 90.0);
            let joint = self.standing(foot, height - radius, 1.0);
            self.add(Shape::Capsule, vector(radius, height, radius), vec![joint], &material);
            if lit {
                let half = Vector::ONE * (radius + pixel * self.random.log_between(0.5, 3.0));
                self.add(Shape::Capsule, half, vec![Joint::at(foot + vector(0.0, 2.0 * height, 0.0))], &lamp);
            }
        }
    }

    pub fn fence(&mut self) {
        for _ in 0..self.random.usize(1..3) {
            let foot = self.on_ground(0.55, 1.5);
            let pixel = self.pixel_at(foot);
            let gap = pixel * self.random.log_between(5.0, 28.0);
            let width = (gap * self.random.log_between(0.06, 0.5)).max(0.6 * pixel);
            let diagonal = self.random.chance(0.25);
            let period = [gap, if diagonal { gap } else { gap * self.random.log_between(1.0, 8.0) }];
            let half = vector(self.random.between(60.0, 300.0), self.random.between(15.0, 70.0), 0.0) * pixel;
            let joint = self.standing(foot, half.0[1], 0.5);
            let material = self.material(foot);
            self.add(Shape::Quad(CutOut::Bars { period, width, diagonal }), half, vec![joint], &material);
        }
    }

    pub fn wires(&mut self) {
        let material = self.plain();
        for _ in 0..self.random.usize(2..6) {
            let point = self.in_air(0.5, 1.8);
            let pixel = self.pixel_at(point);
            let radius = pixel * self.random.log_between(0.15, 0.6);
            let joint = Joint { roll: fixed(FRAC_PI_2 + 0.3 * self.random.normal()), ..self.standing(point, 0.0, 0.4) };
            self.add(Shape::Capsule, vector(radius, 300.0 * pixel, radius), vec![joint], &material);
        }
    }

    pub fn foliage(&mut self) {
        let wind = if self.random.chance(0.6) { self.random.log_between(0.1, 2.5) } else { 0.0 };
        let hue = if self.random.chance(0.75) { vector(0.5, 1.0, 0.3) } else { vector(1.3, 0.7, 0.25) };
        for _ in 0..self.random.usize(1..5) {
            let centre = self.in_air(0.55, 1.8);
            let pixel = self.pixel_at(centre);
            let size = pixel * self.random.log_between(25.0, 80.0);
            let cell = pixel * self.random.log_between(3.0, 11.0);
            for _ in 0..self.random.usize(3..6) {
                let scatter = Vector([0.4, 0.3, 0.5].map(|spread| spread * size * self.random.normal()));
                let mut joint = self.standing(centre + scatter, 0.0, 0.4);
                joint.offset[0] = sway(self.random, joint.offset[0].start, wind * pixel);
                joint.pitch = fixed(0.2 + 0.3 * self.random.normal());
                joint.roll = sway(self.random, scatter.0[0] / pixel, 0.5 * wind * pixel / size);
                let level = self.random.log_between(0.08, 0.35);
                let albedo = hue * Vector(self.random.color(level, 0.2));
                let material = Material { albedo, paints: vec![self.noise(0.4 * cell)], ..Material::default() };
                let leaves = CutOut::Leaves { cell, cover: self.random.between(0.35, 0.9), key: self.random.i32(..) };
                self.add(Shape::Quad(leaves), vector(size, size, 0.0), vec![joint], &material);
            }
        }
    }
}
