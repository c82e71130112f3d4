//! Draws textures, materials and lighting.

use std::rc::Rc;

use fastrand::Rng;

use super::super::camera::Camera;
use super::super::light::Light;
use super::super::material::{Material, Mips, Paint};
use super::super::space::{Joint, Vector, fixed, vector};
use super::Builder;
use crate::scenes::random::Draw;
use crate::scenes::texture::Pattern;

pub fn draw_textures(random: &mut Rng) -> Vec<Rc<Mips>> {
    let mut textures = vec![Mips::new(random, Pattern::Fractal, 0.25)];
    for _ in 0..5 {
        let pattern = random.pick(&[
            (3.0, Pattern::Fractal),
            (1.5, Pattern::Grain),
            (2.0, Pattern::Blobs),
            (4.0, Pattern::Bricks),
            (0.4, Pattern::Letters),
        ]);
        let contrast = random.log_between(0.15, 0.75);
        textures.push(Mips::new(random, pattern, contrast));
    }
    textures
}

fn paint(random: &mut Rng, mips: &Rc<Mips>, density: f32) -> Paint {
    Paint { mips: mips.clone(), density, offset: random.vector(1.0, 128.0), scroll: [0.0; 2] }
}

pub fn draw_light(random: &mut Rng, camera: &Camera, noise: &Rc<Mips>) -> Light {
    let sun_joint = Joint { yaw: fixed(random.angle()), pitch: fixed(random.between(0.35, 1.2)), ..Joint::default() };
    let sky = random.log_between(0.15, 0.9);
    let ambient = random.log_between(0.15, 0.7);
    let cloud_density = camera.focal * random.log_between(0.06, 0.4);
    Light {
        sun_joint,
        sun: Vector(random.color(1.3, 0.15)) * vector(1.1, 1.0, 0.85),
        ambient: Vector(random.color(ambient, 0.15)) * vector(0.9, 1.0, 1.15),
        softness: if random.bool() { 0.0 } else { random.log_between(0.02, 0.3) },
        horizon: Vector(random.color(sky, 0.2)) * vector(0.9, 1.0, 1.1),
        zenith: Vector(random.color(sky, 0.25)) * vector(0.35, 0.6, 1.1),
        clouds: random.chance(0.6).then(|| paint(random, noise, cloud_density)),
        sky_vectors: 1.0,
        fog: random.log_between(0.02, 0.15) / camera.reach,
        gobo: None,
    }
}

impl Builder<'_> {
    /// Any of the scene's textures, with texels of this size.
    pub fn paint(&mut self, texel: f32) -> Paint {
        let index = self.random.usize(1..self.textures.len());
        paint(self.random, &self.textures[index], texel.recip())
    }

    pub fn noise(&mut self, texel: f32) -> Paint {
        paint(self.random, &self.textures[0], texel.recip())
    }

    pub fn plain(&mut self) -> Material {
        let level = self.random.log_between(0.07, 0.6);
        let saturation = if self.random.chance(0.12) { 1.4 } else { self.saturation };
        // Natural colours vary most between warm and cool.
        let warmth = saturation * self.random.between(-0.5, 0.9);
        let tint = Vector([warmth, 0.0, -warmth].map(f32::exp));
        Material { albedo: Vector(self.random.color(level, 0.5 * saturation)) * tint, ..Material::default() }
    }

    /// A material whose texels are about a pixel wide at a point.
    pub fn material(&mut self, point: Vector) -> Material {
        let mut material = self.plain();
        let texel = self.pixel_at(point) * self.random.log_between(0.5, 1.8);
        if self.random.chance(0.85) {
            material.paints.push(self.paint(texel));
            if self.random.chance(0.6) {
                let scale = self.random.pick(&[(1.0, 0.43), (2.0, 5.3)]);
                material.paints.push(self.noise(texel * scale));
            }
        }
        material
    }
}
