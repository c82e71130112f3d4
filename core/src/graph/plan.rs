//! The passes of one call, with their sizes, constants and images.

use super::{Pair, PassId, ShaderStruct, View};
use crate::Rect;

/// One pass of a plan.
#[derive(Clone, Debug)]
pub struct Run {
    pub pass: PassId,
    /// The pixels to draw. A dispatch covers this size with threads, and its shader adds the origin.
    pub rect: Rect,
    pub push: Vec<u8>,
    pub uniforms: Vec<u8>,
}

impl Run {
    pub fn push(&mut self, constants: &impl ShaderStruct) -> &mut Self {
        self.push = bytemuck::bytes_of(constants).to_vec();
        self
    }

    pub fn uniforms(&mut self, constants: &impl ShaderStruct) -> &mut Self {
        self.uniforms = bytemuck::bytes_of(constants).to_vec();
        self
    }
}

/// Some of a graph's passes, in the graph's order, each once at most. `I` is the backend's image type.
#[derive(Clone, Debug)]
pub struct Plan<I> {
    pub images: Vec<(View, I)>,
    pub runs: Vec<Run>,
    pub swaps: Vec<Pair>,
    /// Whether every persistent resource is zeroed first, as it always is in an effect's first plan.
    pub forget: bool,
}

impl<I> Default for Plan<I> {
    fn default() -> Self {
        Self { images: Vec::new(), runs: Vec::new(), swaps: Vec::new(), forget: false }
    }
}

impl<I> Plan<I> {
    /// Supplies an input or an output, if there is both a place and an image.
    pub fn bind(&mut self, view: impl Into<Option<View>>, image: impl Into<Option<I>>) {
        self.images.extend(view.into().zip(image.into()));
    }

    /// Swaps the pair before any pass runs.
    pub fn swap(&mut self, pair: Pair) {
        self.swaps.push(pair);
    }

    /// Runs a pass. A clear ignores `rect`.
    pub fn run(&mut self, pass: PassId, rect: Rect) -> &mut Run {
        let index = self.runs.len();
        self.runs.push(Run { pass, rect, push: Vec::new(), uniforms: Vec::new() });
        &mut self.runs[index]
    }
}
