//! The ways in which a frame can be generated.

use super::{FrameGeneratorDesc, GenerationPreset};
use crate::graph::Pass;

/// One way to generate a frame. Each has its own pipelines and its own networks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Mode {
    pub extrapolates: bool,
    pub color_only: bool,
    pub uses_flow: bool,
}

impl Mode {
    pub fn new<F>(desc: &FrameGeneratorDesc<F>, extrapolates: bool) -> Self {
        let uses_flow = extrapolates || desc.preset == GenerationPreset::Quality;
        Self { extrapolates, color_only: desc.color_only, uses_flow }
    }

    /// The generator's interpolation, and then its extrapolation if it has that.
    pub fn all<F>(desc: &FrameGeneratorDesc<F>) -> impl Iterator<Item = Self> + use<F> {
        std::iter::once(Self::new(desc, false)).chain(desc.extrapolation.then(|| Self::new(desc, true)))
    }

    /// Whether the flow is searched on the whole pyramid, which also finds cuts from the pictures. The other modes
    /// find them from depth.
    pub fn searches_widely(self) -> bool {
        self.color_only || (self.uses_flow && !self.extrapolates)
    }

    /// Whether the flow is splatted beside the game's vectors.
    pub fn splats_flow(self) -> bool {
        self.searches_widely() && !self.color_only
    }

    /// Sets the options that `shaders-hlsl/interpolate/constants.hlsli` declares.
    pub fn specialize(self, pass: Pass) -> Pass {
        let pass = pass.option("extrapolates", self.extrapolates).option("color_only", self.color_only);
        pass.option("uses_flow", self.uses_flow)
    }
}
