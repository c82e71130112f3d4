//! The passes of one call, with their sizes, constants and images.

use super::{PassId, ShaderStruct, View};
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
    /// How many thread groups of `group_size` cover the rectangle.
    pub fn groups(&self, group_size: [u32; 2]) -> [u32; 2] {
        [0, 1].map(|axis| self.rect.size[axis].div_ceil(group_size[axis]))
    }

    pub fn push(&mut self, constants: &impl ShaderStruct) -> &mut Self {
        self.push = bytemuck::bytes_of(constants).to_vec();
        self
    }

    pub fn uniforms(&mut self, constants: &impl ShaderStruct) -> &mut Self {
        self.uniforms = bytemuck::bytes_of(constants).to_vec();
        self
    }
}

/// The passes of one call: some of a graph's, in the graph's order, each once at most.
#[derive(Clone, Debug, Default)]
pub struct FramePlan {
    pub runs: Vec<Run>,
    /// Binds the frame's images of these names. Every other image goes to the resource that has its own name.
    pub bindings: Vec<(View, &'static str)>,
    /// For each view of a ring, the serial number of the image to use: how many images were written before it.
    pub ring_serials: Vec<(View, u64)>,
    /// Whether the two halves of every history pair trade places before any pass runs.
    pub swap_history: bool,
    /// Whether every persistent resource is zeroed first, as it always is in an effect's first plan.
    pub clear_history: bool,
    /// Whether the plan needs nothing that earlier ones left. It then works even if none of them has run, without the
    /// cost of a clear. The persistent resources that it does not write must be written before a later plan reads them.
    pub discards_history: bool,
}

impl FramePlan {
    /// Runs a pass. A clear ignores `rect`.
    pub fn run(&mut self, pass: PassId, rect: Rect) -> &mut Run {
        let index = self.runs.len();
        self.runs.push(Run { pass, rect, push: Vec::new(), uniforms: Vec::new() });
        &mut self.runs[index]
    }
}
