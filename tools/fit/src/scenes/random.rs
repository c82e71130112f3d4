//! The distributions that scenes are drawn from.

use std::f32::consts::TAU;

use fastrand::Rng;

use super::geometry::{Rgb, Xy};

pub trait Draw {
    fn between(&mut self, low: f32, high: f32) -> f32;

    /// Evenly spread over the logarithm.
    fn log_between(&mut self, low: f32, high: f32) -> f32 {
        self.between(low.ln(), high.ln()).exp()
    }

    fn chance(&mut self, probability: f32) -> bool {
        self.between(0.0, 1.0) < probability
    }

    /// Close to a standard normal variable, without its far tails.
    fn normal(&mut self) -> f32 {
        self.between(-1.0, 1.0) + self.between(-1.0, 1.0) + self.between(-1.0, 1.0)
    }

    fn angle(&mut self) -> f32 {
        self.between(0.0, TAU)
    }

    /// A vector in any direction, with a length from `log_between`.
    fn vector(&mut self, shortest: f32, longest: f32) -> Xy {
        let length = self.log_between(shortest, longest);
        let (sin, cos) = self.angle().sin_cos();
        [length * cos, length * sin]
    }

    /// A colour of about `level`, whose channels differ from that by up to a factor of e to the `saturation`.
    fn color(&mut self, level: f32, saturation: f32) -> Rgb {
        [(); 3].map(|()| level * self.between(-saturation, saturation).exp())
    }

    /// One of some choices, each with its weight.
    fn pick<T: Copy>(&mut self, choices: &[(f32, T)]) -> T {
        let mut left = self.between(0.0, choices.iter().map(|(weight, _)| weight).sum());
        let reached = choices.iter().find(|(weight, _)| {
            left -= weight;
            left < 0.0
        });
        reached.unwrap_or(&choices[0]).1
    }
}

impl Draw for Rng {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.f32()
    }
}

/// A number from 0 to 1 that depends only on the keys.
pub fn hash(keys: [i32; 3]) -> f32 {
    let mixed = keys.iter().fold(0x9e37_79b9_u32, |state, key| {
        let state = (state ^ *key as u32).wrapping_mul(0x85eb_ca6b);
        (state ^ state >> 15).wrapping_mul(0xc2b2_ae35).rotate_left(13)
    });
    (mixed.wrapping_mul(0x27d4_eb2f) >> 8) as f32 / (1 << 24) as f32
}
