//! The camera, its moves and its projection.

use fastrand::Rng;

use super::space::{Joint, Pose, Ray, Vector, fixed, vector};
use super::{NEAR, SIZE};
use crate::scenes::geometry::{Curve, Xy};
use crate::scenes::random::Draw;

const CENTRE: Xy = [SIZE[0] as f32 / 2.0, SIZE[1] as f32 / 2.0];

#[derive(Clone, Copy, PartialEq)]
pub enum Move {
    Still,
    Pan,
    Dolly,
    Strafe,
    Orbit,
    Follow,
}

pub struct Camera {
    pub kind: Move,
    /// The subject on the ground, the boom's pivot above it, and the head at the boom's end.
    pub rig: [Joint; 3],
    /// In display pixels.
    pub focal: f32,
    /// The distance to the subject.
    pub reach: f32,
    /// The typical speed on the screen, in display pixels a frame.
    pub speed: f32,
}

/// A curve through `start` at about `rate`, which often speeds up or slows down.
pub fn travel(random: &mut Rng, start: f32, rate: f32) -> Curve {
    let frequency = random.log_between(0.08, 0.7);
    let swing = if random.chance(0.55) { rate * random.between(0.1, 0.7) / frequency } else { 0.0 };
    let phase = random.angle();
    Curve { start: start - swing * phase.sin(), rate, swing, frequency, phase }
}

/// A swing about `centre` whose highest speed is `rate`.
pub fn sway(random: &mut Rng, centre: f32, rate: f32) -> Curve {
    let frequency = random.log_between(0.2, 0.9);
    Curve { start: centre, rate: 0.0, swing: rate / frequency, frequency, phase: random.angle() }
}

impl Camera {
    pub fn draw(random: &mut Rng, tags: &mut Vec<&'static str>) -> Self {
        let (kind, tag) = random.pick(&[
            (25.0, (Move::Still, "still")),
            (17.0, (Move::Pan, "pan")),
            (16.0, (Move::Dolly, "dolly")),
            (14.0, (Move::Strafe, "strafe")),
            (12.0, (Move::Orbit, "orbit")),
            (16.0, (Move::Follow, "follow")),
        ]);
        tags.push(tag);
        let focal = random.log_between(170.0, 600.0);
        let reach = (focal / random.log_between(20.0, 75.0)).max(3.0);
        let speed = if random.chance(0.05) { random.between(25.0, 45.0) } else { random.log_between(0.3, 25.0) };
        let turn = speed / focal * if random.bool() { 1.0 } else { -1.0 };
        let step = turn * reach;
        let mut subject = Joint::default();
        let mut boom = Joint::at(vector(0.0, random.between(0.6, 1.6), 0.0));
        let mut head = Joint::at(vector(0.0, 0.0, -reach));
        boom.pitch = fixed(random.log_between(0.04, 0.8));
        // A crop is seldom at the middle of the screen, so the point that the flow spreads from is often off it.
        let aside = random.normal();
        match kind {
            Move::Still => {}
            Move::Pan => {
                head.yaw = travel(random, 0.0, turn);
                head.pitch = travel(random, 0.0, 0.35 * aside * turn);
            }
            Move::Orbit => boom.yaw = travel(random, 0.0, (1.5 * turn).clamp(-0.12, 0.12)),
            Move::Strafe => {
                subject.offset[0] = travel(random, 0.0, 0.8 * step);
                subject.offset[2] = travel(random, 0.0, 0.3 * aside * step);
            }
            Move::Dolly | Move::Follow => {
                let forward = (2.0 * step.abs()).min(0.1 * reach) * if random.chance(0.75) { 1.0 } else { -1.0 };
                let sideways = if kind == Move::Follow { 0.6 } else { 0.25 };
                subject.offset[0] = travel(random, 0.0, sideways * aside * step);
                subject.offset[2] = travel(random, 0.0, forward);
                if random.chance(0.35) {
                    boom.yaw = travel(random, 0.0, 0.5 * turn);
                }
            }
        }
        if kind != Move::Still && random.chance(0.35) {
            head.offset[1] = sway(random, 0.0, (0.25 * step.abs()).min(0.03));
            head.roll = sway(random, 0.0, 0.15 * turn);
        }
        Self { kind, rig: [subject, boom, head], focal, reach, speed }
    }

    pub fn view(&self, time: f32) -> View {
        View { pose: Pose::of(&self.rig, time), focal: self.focal }
    }
}

/// The camera at one time. Screen positions are in display pixels, with y down.
pub struct View {
    pub pose: Pose,
    pub focal: f32,
}

impl View {
    pub fn ray(&self, [x, y]: Xy) -> Ray {
        let direction = self.pose.turn(vector(x - CENTRE[0], CENTRE[1] - y, self.focal)).unit();
        Ray { origin: self.pose.origin, direction }
    }

    /// The screen position of a point in the camera's own axes.
    pub fn project(&self, Vector([x, y, z]): Vector) -> Xy {
        let scale = self.focal / z.max(NEAR);
        [CENTRE[0] + x * scale, CENTRE[1] - y * scale]
    }

    /// The corners of a screen rectangle that holds a box, unless all of the box is behind the near plane.
    pub fn bounds(&self, pose: &Pose, half: Vector) -> Option<[Xy; 2]> {
        let corners: [Vector; 8] = std::array::from_fn(|corner| {
            let signs = Vector([1, 2, 4].map(|bit| if corner & bit == 0 { -1.0 } else { 1.0 }));
            self.pose.to_local(pose.to_world(half * signs))
        });
        let mut points = Vec::new();
        for (index, &corner) in corners.iter().enumerate().filter(|(_, corner)| corner.0[2] >= NEAR) {
            points.push(corner);
            let behind = [1, 2, 4].map(|bit| corners[index ^ bit]).into_iter().filter(|end| end.0[2] < NEAR);
            points.extend(behind.map(|end| corner.mix(end, (corner.0[2] - NEAR) / (corner.0[2] - end.0[2]))));
        }
        let join = |[low, high]: [Xy; 2], [[x, y], _]: [Xy; 2]| {
            [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
        };
        points.into_iter().map(|point| [self.project(point); 2]).reduce(join)
    }
}
