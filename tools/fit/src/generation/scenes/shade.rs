//! The light that reaches a pixel. As under MSAA, each surface in a pixel is shaded once.

use super::SIZE;
use super::frame::{Frame, Hit};
use super::material::Bounce;
use super::space::{Ray, Vector, vector};
use crate::scenes::geometry::Xy;

/// The rotated grid, about the pixel's centre.
const SAMPLES: [Xy; 4] = [[-0.125, -0.375], [0.375, -0.125], [0.125, 0.375], [-0.375, 0.125]];

impl Frame<'_> {
    /// The mean of `tone` of the light over a pixel, and how much of it is fog or smoke.
    pub fn pixel(&self, centre: Xy, tone: impl Fn(Vector) -> Vector) -> (Vector, f32) {
        let hits = SAMPLES.map(|[x, y]| self.look([centre[0] + x, centre[1] + y]));
        let surfaces = hits.map(|hit| hit.map(|hit| (hit.body, hit.face)));
        let ray = self.view.ray(centre);
        let mut mean = Vector::ZERO;
        let mut haze = 0.0;
        for first in (0..SAMPLES.len()).filter(|&sample| !surfaces[..sample].contains(&surfaces[sample])) {
            let alike = || (first..SAMPLES.len()).filter(|&sample| surfaces[sample] == surfaces[first]);
            let count = alike().count() as f32;
            let sum = alike().filter_map(|sample| hits[sample]).fold(Vector::ZERO, |sum, hit| sum + hit.point);
            let hit = hits[first].map(|hit| {
                let point = sum * count.recip();
                Hit { point, distance: (self.poses[hit.body].to_world(point) - ray.origin).length(), ..hit }
            });
            let distance = hit.map_or(1e6, |hit| hit.distance);
            let (light, smoke) = self.blend_veils(self.shade(&ray, hit, 0.0), &ray, distance, centre);
            let share = count / SAMPLES.len() as f32;
            mean = mean + tone(light) * share;
            haze += share * (self.fog(distance) + smoke).min(1.0);
        }
        (mean, haze)
    }

    /// The mean light over a sparse grid, for setting the exposure.
    pub fn brightness(&self) -> f32 {
        let [columns, rows] = SIZE.map(|side| side / 16);
        let spot = |index: u32| [index % columns, index / columns].map(|cell| 16.0 * cell as f32 + 8.0);
        let light = |index| self.pixel(spot(index), |light| light).0.dot(vector(0.3, 0.55, 0.15));
        // The mean of the roots keeps a few lamps from making the rest black.
        ((0..columns * rows).map(|index| light(index).sqrt()).sum::<f32>() / (columns * rows) as f32).powi(2)
    }

    fn fog(&self, distance: f32) -> f32 {
        1.0 - 1.0 / (1.0 + (distance * self.scene.light.fog).powi(2))
    }

    fn blend_veils(&self, mut light: Vector, ray: &Ray, limit: f32, screen: Xy) -> (Vector, f32) {
        let mut smoke = 0.0;
        for &index in &self.tile(screen).veils {
            let veil = &self.scene.veils[index];
            let met = veil.meet(&self.veil_poses[index].local_ray(ray), self.view.focal.recip(), self.time);
            let Some((distance, coverage)) = met else { continue };
            // As with soft particles, a veil fades where it cuts into a surface.
            let coverage = coverage * (30.0 * (limit / distance - 1.0)).clamp(0.0, 1.0);
            light = if veil.additive { light + veil.color * coverage } else { light.mix(veil.color, coverage) };
            smoke += coverage;
        }
        (light, smoke)
    }

    /// `travelled` is the length of the path before the ray, which is 0 for the camera's rays.
    fn shade(&self, ray: &Ray, hit: Option<Hit>, travelled: f32) -> Vector {
        let light = &self.scene.light;
        let Some(hit) = hit else { return light.sky(ray.direction, self.view.focal.recip(), self.time) };
        let body = &self.scene.bodies[hit.body];
        let material = &body.material;
        let pose = &self.poses[hit.body];
        let point = pose.to_world(hit.point);
        let (normal, at) = body.surface(hit.point, hit.face);
        let facing = -pose.turn(normal).dot(ray.direction);
        let flat = pose.turn(normal) * facing.signum();
        // The footprint lies between the short and the long axis of the pixel's ellipse, in place of anisotropy.
        let width = (travelled + hit.distance) / self.view.focal;
        let footprint = 0.85 * width / facing.abs().max(0.004).sqrt();
        let albedo = material.paints.iter().fold(material.albedo, |all, it| all * it.at(at, footprint, self.time));
        let tilt = material.bumps.as_ref().map_or(Vector::ZERO, |(paint, slope)| {
            let height = |shift: f32| paint.at([at[0] + shift, at[1] - shift], footprint, self.time).0[1] - 1.0;
            let [across, along] = [0.0, 41.0 / paint.density].map(height);
            pose.turn(vector(across, along, across - along)) * *slope
        });
        let normal = (flat + tilt).unit();
        let to_sun = self.sun.axes[2] * -1.0;
        let lambert = normal.dot(to_sun).max(0.0);
        let sun = light.sun * if lambert > 0.0 { self.sunlight(point, hit.body, footprint) } else { 0.0 };
        let mut falling = light.ambient * (0.75 + 0.25 * normal.0[1] + 0.12 * normal.0[0]) + sun * lambert;
        if let (Some(gobo), Some(pose)) = (&light.gobo, &self.gobo) {
            falling = falling + gobo.at(pose, point, footprint) * (0.3 + 0.7 * normal.dot(pose.axes[2]).abs());
        }
        let mut color = albedo * (falling + Vector::ONE * material.glow);
        let mirrored = ray.direction - normal * (2.0 * normal.dot(ray.direction));
        let onward = |direction| self.bounce(&Ray { origin: point, direction }, hit.body, hit.distance);
        match material.bounce {
            Bounce::Mirror(least) if travelled == 0.0 => {
                color = color.mix(onward(mirrored), least + 0.6 * (1.0 - least) * (1.0 - facing.abs()).powi(5));
            }
            Bounce::Glass(opacity) if travelled == 0.0 => {
                color = onward((ray.direction - flat * 0.06 + tilt).unit()).mix(color, opacity);
            }
            _ => {}
        }
        if let Some((strength, exponent)) = material.gloss {
            let alignment = normal.dot((to_sun - ray.direction).unit()).max(0.0);
            color = color + sun * (strength * alignment.powi(exponent) * (8.0 * lambert).min(1.0));
        }
        color.mix(light.horizon, self.fog(hit.distance))
    }

    fn bounce(&self, ray: &Ray, from: usize, travelled: f32) -> Vector {
        let near_ray = |&body: &usize| {
            let offset = self.poses[body].origin - ray.origin;
            let miss = offset - ray.direction * offset.dot(ray.direction).max(0.0);
            let half = self.scene.bodies[body].half;
            miss.dot(miss) < half.dot(half) && body != from
        };
        self.shade(ray, self.trace(ray, (0..self.poses.len()).filter(near_ray)), travelled)
    }

    fn sunlight(&self, point: Vector, body: usize, footprint: f32) -> f32 {
        let point = self.sun.to_local(point);
        let others = self.casters.iter().filter(|caster| caster.body != body);
        others.map(|caster| caster.passes(point, self.scene.light.softness, footprint)).product()
    }
}
