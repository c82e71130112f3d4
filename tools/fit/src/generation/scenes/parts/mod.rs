//! Draws a scene's parts. Sizes and speeds are mostly chosen in display pixels, and then turned into lengths.

mod actors;
mod effects;
mod scenery;
mod surfaces;
mod veils;

use std::rc::Rc;

use fastrand::Rng;

use super::body::{Body, Shape, Vectors};
use super::camera::{Camera, Move, View, travel};
use super::material::{Material, Mips};
use super::space::{Joint, Vector, fixed, vector};
use super::{SIZE, Scene};
use crate::scenes::random::Draw;
use surfaces::{draw_light, draw_textures};

struct Builder<'a> {
    random: &'a mut Rng,
    scene: Scene,
    view: View,
    /// The first is smooth noise, for clouds, bumps and smoke.
    textures: Vec<Rc<Mips>>,
    saturation: f32,
    shadows: bool,
}

pub(super) fn scene(random: &mut Rng) -> Scene {
    let mut tags = Vec::new();
    let camera = Camera::draw(random, &mut tags);
    let textures = draw_textures(random);
    let light = draw_light(random, &camera, &textures[0]);
    let view = camera.view(0.0);
    let scene = Scene { camera, light, bodies: Vec::new(), veils: Vec::new(), tags };
    let saturation = random.log_between(0.15, 1.1);
    let mut builder = Builder { random, scene, view, textures, saturation, shadows: false };
    builder.compose();
    builder.scene
}

impl Builder<'_> {
    fn compose(&mut self) {
        let missed = self.random.chance(0.67);
        self.shadows = missed && self.random.chance(0.6);
        self.scene.tags.extend(self.shadows.then_some("shadows"));
        self.ground();
        self.maybe(0.7, "walls", Self::walls);
        self.maybe(0.6, "crates", Self::crates);
        self.maybe(0.35, "poles", Self::poles);
        self.maybe(0.25, "fence", Self::fence);
        self.maybe(0.2, "wires", Self::wires);
        self.maybe(0.3, "foliage", Self::foliage);
        let kind = self.scene.camera.kind;
        if kind == Move::Follow {
            self.followed_figure();
        }
        let figures = self.maybe(0.45, "figures", Self::figures);
        self.maybe(if kind == Move::Still && !figures { 0.9 } else { 0.5 }, "movers", Self::movers);
        self.maybe(0.08, "dither", Self::dithered);
        self.maybe(0.15, "fog", |builder| builder.scene.light.fog = 0.6 / builder.scene.camera.reach);
        if missed {
            for _ in 0..self.random.pick(&[(5.0, 1), (3.0, 2), (1.0, 3)]) {
                self.missed_effect();
            }
        }
    }

    fn maybe(&mut self, probability: f32, tag: &'static str, part: fn(&mut Self)) -> bool {
        let drawn = self.random.chance(probability);
        if drawn {
            self.scene.tags.push(tag);
            part(self);
        }
        drawn
    }

    fn add(&mut self, shape: Shape, half: Vector, chain: Vec<Joint>, material: &Material) -> &mut Body {
        let casts_shadow = self.shadows && !matches!(shape, Shape::Quad(_));
        let material = material.clone();
        let index = self.scene.bodies.len();
        let vectors = Vectors::Scaled(1.0);
        self.scene.bodies.push(Body { shape, half, chain, material, vectors, casts_shadow, opacity: fixed(1.0) });
        &mut self.scene.bodies[index]
    }

    /// The length that a display pixel covers at a point.
    fn pixel_at(&self, point: Vector) -> f32 {
        (point - self.view.pose.origin).length() / self.view.focal
    }

    /// A point in view and above the ground, between two multiples of the distance to the subject if it can be.
    fn in_air(&mut self, nearest: f32, farthest: f32) -> Vector {
        let ray = self.view.ray(SIZE.map(|side| side as f32 * self.random.f32()));
        let to_ground = ray.origin.0[1] / (-ray.direction.0[1]).max(1e-6);
        ray.at((self.scene.camera.reach * self.random.log_between(nearest, farthest)).min(0.9 * to_ground))
    }

    fn on_ground(&mut self, nearest: f32, farthest: f32) -> Vector {
        self.in_air(nearest, farthest) * vector(1.0, 0.0, 1.0)
    }

    /// In display pixels a frame. It mostly goes with the camera's speed, since both depend on the frame rate.
    fn speed(&mut self) -> f32 {
        let related = (self.scene.camera.speed * self.random.log_between(0.4, 2.5)).min(40.0);
        if self.random.chance(0.6) { related } else { self.random.log_between(0.5, 25.0) }
    }

    /// A joint that passes through a point. `rise` scales the vertical part of its motion.
    fn moving(&mut self, point: Vector, rise: f32) -> Joint {
        let heading = vector(1.3 * self.random.normal(), rise * self.random.normal(), 0.6 * self.random.normal());
        let velocity = heading.unit() * (self.speed() * self.pixel_at(point));
        Joint { offset: [0, 1, 2].map(|axis| travel(self.random, point.0[axis], velocity.0[axis])), ..Joint::default() }
    }
}
