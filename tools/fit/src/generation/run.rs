//! Runs the model on a part of an example, forward and backward.

use super::model::Model;
use super::probe::Example;
use crate::autodiff::{Bindings, Image, Interpreter, Rect};
use crate::weights::Weights;

pub struct Runner<'a> {
    block_pass: Interpreter<'a>,
    pixel_pass: Interpreter<'a>,
}

/// The model's results for a rectangle of pixels.
pub struct Generated {
    pub color: Image,
    latents: Vec<Image>,
}

fn pixel_inputs<'a>(example: &'a Example, latents: &'a [Image]) -> [&'a Image; 6] {
    let Example { previous, current, near_path, other_path, flow, .. } = example;
    [&latents[0], previous, current, near_path, other_path, flow]
}

/// The blocks whose latents reach the pixels of `rect`.
fn blocks_round(rect: Rect, example: &Example) -> Rect {
    let origin = rect.origin.map(|along| (along / 2).saturating_sub(1));
    let end =
        |axis: usize| ((rect.origin[axis] + rect.size[axis]).div_ceil(2) + 1).min(example.near_path.rect.size[axis]);
    Rect { origin, size: [0, 1].map(|axis| end(axis) - origin[axis]) }
}

impl<'a> Runner<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { block_pass: Interpreter::new(&model.block_pass), pixel_pass: Interpreter::new(&model.pixel_pass) }
    }

    pub fn forward(&mut self, weights: &Weights, example: &Example, rect: Rect) -> Generated {
        let layers = &weights.layers;
        let features: Vec<_> = example.features.iter().collect();
        let bindings = Bindings { images: &features, uniforms: &[], layers };
        let latents = self.block_pass.forward(&bindings, blocks_round(rect, example));
        let bindings = Bindings { images: &pixel_inputs(example, &latents), uniforms: &[example.time], layers };
        let color = self.pixel_pass.forward(&bindings, rect).remove(0);
        Generated { color, latents }
    }

    /// Given the loss's gradient at each generated pixel, adds its gradient at each weight to `sums`.
    pub fn backward(
        &mut self,
        weights: &Weights,
        example: &Example,
        generated: &Generated,
        at_color: Image,
        sums: &mut [Vec<f32>],
    ) {
        let layers = &weights.layers;
        let mut at_latents: Vec<_> = generated.latents.iter().map(|image| Image::new(image.rect)).collect();
        let inputs = pixel_inputs(example, &generated.latents);
        let bindings = Bindings { images: &inputs, uniforms: &[example.time], layers };
        self.pixel_pass.backward(&bindings, &[at_color], &mut at_latents, sums);
        let features: Vec<_> = example.features.iter().collect();
        self.block_pass.backward(&Bindings { images: &features, uniforms: &[], layers }, &at_latents, &mut [], sums);
    }
}
