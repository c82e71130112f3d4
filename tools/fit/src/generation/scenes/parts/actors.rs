//! Opaque things that move.

use std::f32::consts::{PI, TAU};

use super::super::body::{Body, Shape};
use super::super::camera::travel;
use super::super::space::{Joint, Vector, fixed, vector};
use super::Builder;
use crate::scenes::geometry::Curve;
use crate::scenes::random::Draw;

impl Builder<'_> {
    pub fn movers(&mut self) {
        for _ in 0..self.random.usize(1..6) {
            self.mover(4.0, 35.0);
        }
    }

    /// A box, a ball or a rod, whose half size in display pixels is between the two given.
    pub fn mover(&mut self, smallest: f32, largest: f32) -> &mut Body {
        let point = self.in_air(0.55, 1.6);
        let pixel = self.pixel_at(point);
        let size = pixel * self.random.log_between(smallest, largest);
        let [thin, thinner] = [0.4, 0.15].map(|least| size * self.random.between(least, 1.0));
        let (shape, half) = self.random.pick(&[
            (4.0, (Shape::Box, vector(size, thin, thinner))),
            (3.0, (Shape::Capsule, Vector::ONE * size)),
            (1.5, (Shape::Capsule, vector(0.4 * thinner, 1.6 * size, 0.4 * thinner))),
        ]);
        let point = vector(point.0[0], point.0[1].max(0.8 * size), point.0[2]);
        let mut joint = if self.random.chance(0.85) { self.moving(point, 0.5) } else { Joint::at(point) };
        let spin = if self.random.chance(0.65) { (0.5 * self.speed() * pixel / size).min(0.3) } else { 0.0 };
        [joint.yaw, joint.pitch, joint.roll] = [(); 3].map(|()| {
            let [start, rate] = [1.0, 0.7 * spin].map(|scale| scale * self.random.normal());
            travel(self.random, start, rate)
        });
        let material = self.material(point);
        self.add(shape, half, vec![joint], &material)
    }

    pub fn figures(&mut self) {
        for _ in 0..self.random.usize(1..4) {
            self.walker();
        }
    }

    fn walker(&mut self) {
        let foot = self.on_ground(0.65, 1.8);
        let root = if self.random.chance(0.8) { self.moving(foot, 0.0) } else { Joint::at(foot) };
        self.figure(root);
    }

    pub fn followed_figure(&mut self) {
        self.figure(self.scene.camera.rig[0]);
    }

    /// Fades a figure or a large object with an ordered dither, as games do to what hides the player.
    pub fn dithered(&mut self) {
        let first = self.scene.bodies.len();
        if self.random.bool() {
            self.walker();
        } else {
            self.mover(25.0, 55.0);
        }
        let rate = if self.random.bool() { 0.06 * self.random.normal() } else { 0.0 };
        let opacity = Curve::steady(self.random.between(0.2, 0.8), rate);
        self.scene.bodies[first..].iter_mut().for_each(|body| body.opacity = opacity);
    }

    /// A figure of capsules that faces the way that `root` goes.
    fn figure(&mut self, root: Joint) {
        let [x, _, z] = root.offset;
        let point = vector(x.start, 1.0, z.start);
        let scale = self.random.between(0.8, 1.2);
        let girth = scale * self.random.log_between(0.6, 1.4);
        let frequency = TAU / self.random.log_between(6.0, 30.0);
        let stride = self.random.between(0.25, 0.9);
        let phase = self.random.angle();
        let swing = |start: f32, swing: f32, lag: f32| Curve { start, rate: 0.0, swing, frequency, phase: phase + lag };
        let mut hips = Joint { yaw: swing(x.rate.atan2(z.rate) + 0.4 * self.random.normal(), 0.1, 0.0), ..root };
        hips.offset[1] = Curve { frequency: 2.0 * frequency, ..swing(0.92 * scale, 0.03 * stride, phase) };
        let [top, bottom, skin] = [(); 3].map(|()| self.material(point));
        let at = |x: f32, y: f32| Joint::at(vector(x * girth, y * scale, 0.0));
        let capsule =
            |radius: f32, length: f32| vector(radius * girth, length * scale + radius * girth, radius * girth);
        self.add(Shape::Capsule, capsule(0.17, 0.18), vec![hips, at(0.0, 0.28)], &top);
        self.add(Shape::Capsule, capsule(0.11, 0.02), vec![hips, at(0.0, 0.76)], &skin);
        for (side, lag) in [(-1.0, 0.0), (1.0, PI)] {
            let limbs = [
                (at(0.1 * side, 0.0), lag, 0.075, 0.22, stride, [&bottom; 2]),
                (at(0.23 * side, 0.52), lag + PI, 0.05, 0.15, -stride, [&top, &skin]),
            ];
            for (socket, lag, radius, length, bend, [upper, lower]) in limbs {
                let socket = Joint { pitch: swing(0.0, stride, lag), roll: fixed(0.1 * side), ..socket };
                let hinge = Joint { pitch: swing(0.7 * bend, 0.6 * bend, lag - 1.2), ..at(0.0, -2.0 * length) };
                let middle = at(0.0, -length);
                self.add(Shape::Capsule, capsule(radius, length), vec![hips, socket, middle], upper);
                self.add(Shape::Capsule, capsule(0.8 * radius, length), vec![hips, socket, hinge, middle], lower);
            }
        }
    }
}
