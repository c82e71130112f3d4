//! Light and surfaces that move otherwise than their motion vectors say.

use super::super::body::{Body, CutOut, Shape, Vectors};
use super::super::camera::travel;
use super::super::light::{Gobo, Stencil};
use super::super::material::Bounce;
use super::super::space::{Joint, Pose, Vector, fixed, vector};
use super::Builder;
use crate::scenes::random::Draw;

impl Builder<'_> {
    pub fn missed_effect(&mut self) {
        type Effect<'a> = (&'static str, fn(&mut Builder<'a>));
        let (tag, effect) = self.random.pick::<Effect>(&[
            (3.0, ("overhead", Self::overhead)),
            (3.0, ("gobo", Self::gobo)),
            (1.5, ("gloss", Self::gloss)),
            (2.5, ("mirror", Self::mirror)),
            (2.0, ("glass", Self::glass)),
            (1.5, ("scroll", Self::scroll)),
            (1.5, ("wrong", Self::wrong_vectors)),
            (0.7, ("sky", Self::wrong_sky)),
            (1.5, ("panes", Self::panes)),
            (1.5, ("smoke", Self::smoke)),
            (2.0, ("glow", Self::glowing_lines)),
            (2.0, ("particles", Self::particles)),
        ]);
        self.maybe(1.0, tag, effect);
    }

    /// Things that move between the sun and the ground in view, of which mostly only the shadows show.
    fn overhead(&mut self) {
        let to_sun = Pose::of(&[self.scene.light.sun_joint], 0.0).axes[2] * -1.0;
        for _ in 0..self.random.usize(2..7) {
            let lift = Joint::at(to_sun * self.random.between(2.0, 7.0));
            let body = self.mover(10.0, 45.0);
            body.chain[0].offset[1].start = 0.0;
            body.chain.insert(0, lift);
            body.casts_shadow = true;
        }
    }

    fn gobo(&mut self) {
        let centre = self.on_ground(0.9, 1.6);
        let pixel = self.pixel_at(centre);
        let sweeps = self.random.bool();
        let mut aim = if sweeps { self.moving(centre, 0.0) } else { Joint::at(centre) };
        aim.yaw = fixed(self.random.normal());
        aim.pitch = fixed(self.random.between(0.6, 1.5));
        let turns = !sweeps || self.random.chance(0.3);
        let rate = f32::from(turns) * (self.speed() / 90.0).min(0.2) * self.random.normal().signum();
        let spin = Joint { roll: travel(self.random, 0.5, rate), ..Joint::default() };
        let wave = 1.0 / (pixel * self.random.log_between(3.0, 14.0));
        let pattern = match self.random.usize(..4) {
            0 => Stencil::Spokes(self.random.u8(3..12).into()),
            1 => Stencil::Grid([wave, wave * f32::from(self.random.u8(..2))]),
            2 => Stencil::Dapple(self.paint(0.5 / wave)),
            _ => Stencil::Dapple(self.noise(1.0 / wave)),
        };
        let level = self.random.log_between(0.5, 3.0);
        let color = Vector(self.random.color(level, 0.4));
        let radius = pixel * self.random.log_between(70.0, 400.0);
        let sharpness = self.random.log_between(0.6, 10.0);
        self.scene.light.sun = self.scene.light.sun * self.random.between(0.1, 0.8);
        self.scene.light.gobo = Some(Gobo { chain: [aim, spin], color, radius, pattern, sharpness });
    }

    /// Gives a body bumps, which ripple in some scenes.
    fn roughen(&mut self, body: usize, slope: f32) {
        let pixel = self.pixel_at(Vector::ZERO);
        let texel = pixel * self.random.log_between(2.0, 14.0);
        let mut paint = self.noise(texel);
        if self.random.chance(0.35) {
            paint.scroll = self.random.vector(0.2 * pixel, 3.0 * pixel);
        }
        self.scene.bodies[body].material.bumps = Some((paint, slope * self.random.log_between(0.2, 1.0)));
    }

    fn gloss(&mut self) {
        self.mover(15.0, 45.0);
        // The ground glints only when the camera looks towards the sun.
        self.scene.light.sun_joint.yaw = fixed(3.1 + 0.4 * self.random.normal());
        for body in 0..self.scene.bodies.len() {
            let gloss = (self.random.log_between(0.3, 3.0), self.random.log_between(15.0, 300.0) as i32);
            self.scene.bodies[body].material.gloss = Some(gloss);
            if self.random.bool() {
                self.roughen(body, 0.6);
            }
        }
    }

    /// An upright quad that covers much of the picture.
    fn sheet(&mut self, nearest: f32, farthest: f32) -> &mut Body {
        let point = self.in_air(nearest, farthest);
        let half = vector(self.random.between(40.0, 130.0), self.random.between(30.0, 80.0), 0.0);
        let mut joint = self.standing(point, 0.0, 0.35);
        if self.random.chance(0.25) {
            joint.offset = self.moving(point, 0.2).offset;
        }
        let material = self.material(point);
        self.add(Shape::Quad(CutOut::None), half * self.pixel_at(point), vec![joint], &material)
    }

    /// The index of the ground, or of a new sheet or object.
    fn canvas(&mut self) -> usize {
        match self.random.usize(..4) {
            0 => self.sheet(1.0, 1.6),
            1 => self.mover(25.0, 55.0),
            _ => return 0,
        };
        self.scene.bodies.len() - 1
    }

    fn mirror(&mut self) {
        self.mover(8.0, 30.0);
        let body = self.canvas();
        self.scene.bodies[body].material.bounce = Bounce::Mirror(self.random.log_between(0.15, 0.9));
        if self.random.chance(0.6) {
            self.roughen(body, 0.15);
        }
    }

    fn glass(&mut self) {
        self.movers();
        let bounce = Bounce::Glass(self.random.log_between(0.05, 0.4));
        let body = if self.random.chance(0.75) { self.sheet(0.4, 0.7) } else { self.mover(30.0, 55.0) };
        body.material.bounce = bounce;
        body.casts_shadow = false;
        if self.random.chance(0.7) {
            self.roughen(self.scene.bodies.len() - 1, 0.08);
        }
    }

    fn scroll(&mut self) {
        let body = self.canvas();
        let pixel = self.pixel_at(Vector::ZERO);
        let step = pixel * self.speed().min(15.0);
        let mut paint = self.paint(1.3 * pixel);
        paint.scroll = self.random.vector(0.5 * step, step);
        let paints = &mut self.scene.bodies[body].material.paints;
        paints.truncate(usize::from(self.random.chance(0.3)));
        paints.push(paint);
    }

    fn wrong_vectors(&mut self) {
        let scaled = Vectors::Scaled(self.random.pick(&[(2.0, 0.5), (2.0, 2.0), (1.0, -1.0)]));
        let vectors = self.random.pick(&[(3.0, Vectors::CameraOnly), (2.0, Vectors::Scaled(0.0)), (1.5, scaled)]);
        let first = self.scene.bodies.len();
        self.mover(15.0, 55.0);
        if self.random.bool() {
            self.figures();
        }
        self.scene.bodies[first..].iter_mut().for_each(|body| body.vectors = vectors);
    }

    /// A cloudy sky without the right vectors. The ground ends early, so that the sky shows.
    fn wrong_sky(&mut self) {
        let pixel = self.view.focal.recip();
        let mut clouds = self.noise(4.0 * pixel);
        if self.random.bool() {
            clouds.scroll = self.random.vector(0.3 * pixel, 4.0 * pixel);
        }
        self.scene.light.clouds = Some(clouds);
        self.scene.light.sky_vectors = self.random.pick(&[(4.0, 0.0), (1.0, 0.5)]);
        self.scene.bodies[0].half = vector(1.0, 1.0, 0.0) * (80.0 * self.pixel_at(Vector::ZERO));
    }
}
