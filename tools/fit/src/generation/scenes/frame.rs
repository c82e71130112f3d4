//! A scene at one time, and what each pixel sees of it.

use upframe_capture::Picture;

use super::body::Vectors;
use super::camera::View;
use super::shadow::Caster;
use super::space::{Pose, Ray, Vector};
use super::{NEAR, SIZE, Scene};
use crate::scenes::geometry::Xy;
use crate::scenes::noise::Sequence;

/// The side of a tile, in display pixels.
const TILE: usize = 8;
const TILES: [usize; 2] = [SIZE[0] as usize / TILE, SIZE[1] as usize / TILE];

/// The bodies and the veils that may show in a part of the screen.
#[derive(Clone, Default)]
pub struct Tile {
    pub bodies: Vec<usize>,
    pub veils: Vec<usize>,
}

pub struct Frame<'a> {
    pub scene: &'a Scene,
    pub time: f32,
    pub view: View,
    pub poses: Vec<Pose>,
    pub veil_poses: Vec<Pose>,
    pub sun: Pose,
    pub gobo: Option<Pose>,
    pub casters: Vec<Caster>,
    tiles: Vec<Tile>,
}

#[derive(Clone, Copy)]
pub struct Hit {
    pub body: usize,
    pub face: usize,
    pub distance: f32,
    /// In the body's own axes.
    pub point: Vector,
}

fn tile_of(screen: Xy) -> [usize; 2] {
    [0, 1].map(|axis| (screen[axis] as usize / TILE).min(TILES[axis] - 1))
}

/// The tiles within a pixel of a screen rectangle.
fn tiles_under(bounds: Option<[Xy; 2]>) -> impl Iterator<Item = usize> {
    let on_screen = |[low, high]: &[Xy; 2]| (0..2).all(|axis| high[axis] > -1.0 && low[axis] < SIZE[axis] as f32 + 1.0);
    bounds.filter(on_screen).into_iter().flat_map(|[low, high]| {
        let [left, top] = tile_of(low.map(|along| along - 1.0));
        let [right, bottom] = tile_of(high.map(|along| along + 1.0));
        (top..=bottom).flat_map(move |row| (left..=right).map(move |column| row * TILES[0] + column))
    })
}

impl<'a> Frame<'a> {
    pub fn new(scene: &'a Scene, time: f32) -> Self {
        let view = scene.camera.view(time);
        let sun = Pose::of(&[scene.light.sun_joint], time);
        let gobo = scene.light.gobo.as_ref().map(|gobo| Pose::of(&gobo.chain, time));
        let poses: Vec<_> = scene.bodies.iter().map(|body| Pose::of(&body.chain, time)).collect();
        let veil_poses: Vec<_> = scene.veils.iter().map(|veil| Pose::of(&veil.chain, time)).collect();
        let mut tiles = vec![Tile::default(); TILES[0] * TILES[1]];
        let mut casters = Vec::new();
        for (index, (body, pose)) in scene.bodies.iter().zip(&poses).enumerate() {
            tiles_under(view.bounds(pose, body.half)).for_each(|tile| tiles[tile].bodies.push(index));
            casters.extend(body.casts_shadow.then(|| Caster::new(index, body, pose, &sun)));
        }
        for (index, (veil, pose)) in scene.veils.iter().zip(&veil_poses).enumerate() {
            let half = veil.extent(time, (pose.origin - view.pose.origin).length() / view.focal);
            tiles_under(view.bounds(pose, half)).for_each(|tile| tiles[tile].veils.push(index));
        }
        Self { scene, time, view, poses, veil_poses, sun, gobo, casters, tiles }
    }

    pub fn tile(&self, screen: Xy) -> &Tile {
        let [column, row] = tile_of(screen);
        &self.tiles[row * TILES[0] + column]
    }

    /// The first of some bodies that a ray meets.
    pub fn trace(&self, ray: &Ray, bodies: impl Iterator<Item = usize>) -> Option<Hit> {
        let mut nearest = None;
        let mut limit = f32::MAX;
        for body in bodies {
            let local = self.poses[body].local_ray(ray);
            if let Some(distance) = self.scene.bodies[body].meet(&local, limit) {
                limit = distance;
                nearest = Some((body, local.at(distance)));
            }
        }
        nearest.map(|(body, point)| Hit { body, face: self.scene.bodies[body].face(point), distance: limit, point })
    }

    /// What the camera sees at a screen position.
    pub fn look(&self, screen: Xy) -> Option<Hit> {
        let kept = |body: &usize| {
            let opacity = &self.scene.bodies[*body].opacity;
            let threshold = || Sequence::Bayer.at(screen.map(|along| along as i32), 0);
            opacity.start >= 1.0 || opacity.start + opacity.rate * self.time > threshold()
        };
        self.trace(&self.view.ray(screen), self.tile(screen).bodies.iter().copied().filter(kept))
    }

    pub fn depth_and_motion(&self, size: [u32; 2], jitter: Xy) -> (Picture, Picture) {
        let scene = self.scene;
        let view_before = scene.camera.view(self.time - 1.0);
        let poses_before: Vec<_> = scene.bodies.iter().map(|body| Pose::of(&body.chain, self.time - 1.0)).collect();
        let ratio = [0, 1].map(|axis| SIZE[axis] as f32 / size[axis] as f32);
        let mut depth = Picture::new(size, 1);
        let motion = Picture::from_fn(size, |x, y| {
            let screen = [(x as f32 + 0.5 - jitter[0]) * ratio[0], (y as f32 + 0.5 - jitter[1]) * ratio[1]];
            let direction = self.view.ray(screen).direction;
            let (before, factor) = match self.look(screen) {
                None => (view_before.pose.turn_back(direction), scene.light.sky_vectors),
                Some(hit) => {
                    let along_axis = hit.distance * direction.dot(self.view.pose.axes[2]);
                    depth.data[y * depth.width + x] = (NEAR / along_axis).min(1.0);
                    let (pose, factor) = match scene.bodies[hit.body].vectors {
                        Vectors::Scaled(factor) => (poses_before[hit.body], factor),
                        Vectors::CameraOnly => (self.poses[hit.body], 1.0),
                    };
                    (view_before.pose.to_local(pose.to_world(hit.point)), factor)
                }
            };
            let before = view_before.project(before);
            let motion = [0, 1].map(|axis| factor * (before[axis] - screen[axis]) / ratio[axis]);
            // Rounding must not give a still scene a motion of its own.
            motion.map(|along| if along.abs() < 1e-3 { 0.0 } else { along })
        });
        (depth, motion)
    }
}
