//! The spatial upscaler's checks, pass and constants.

use super::{SpatialFrame, SpatialUpscalerDesc};
use crate::graph::{Graph, Pass, PassId, Plan, View, shader_struct};
use crate::upscale::ColorEncoding;
use crate::{CallerImage, ImageInfo, InputError, Texels, Warning};

/// How far inside the centres of the border texels a read stays. Even at a centre a filter may touch the texel
/// outside, with a weight of 0 that NaN survives.
const EDGE_INSET: f32 = 1.0 / 64.0;

shader_struct! {
    /// `shaders-hlsl/spatial/upscale.hlsl` says what each means.
    struct Frame {
        display_to_grid: [f32; 4],
        grid_to_uv: [f32; 4],
        first_uv: [f32; 2],
        last_uv: [f32; 2],
        display_size: [f32; 2],
        output_origin: [f32; 2],
        blur: [f32; 2],
        sharpness: f32,
    }
}

impl Frame {
    fn new(color: &ImageInfo, output: &ImageInfo, jitter: [f32; 2], sharpness: f32) -> Self {
        let [render, whole, origin, display, output_origin] =
            [color.rect.size, color.size, color.rect.origin, output.rect.size, output.rect.origin]
                .map(|pair| pair.map(|value| value as f32));
        let scale = [0, 1].map(|axis| render[axis] / display[axis]);
        let uv = |axis: usize, grid: f32| (origin[axis] + grid + 0.5) / whole[axis];
        Self {
            display_to_grid: [scale[0], jitter[0] - 0.5, scale[1], jitter[1] - 0.5],
            grid_to_uv: [whole[0].recip(), uv(0, 0.0), whole[1].recip(), uv(1, 0.0)],
            first_uv: [0, 1].map(|axis| uv(axis, EDGE_INSET)),
            last_uv: [0, 1].map(|axis| uv(axis, (render[axis] - 1.0 - EDGE_INSET).max(EDGE_INSET))),
            display_size: display,
            output_origin,
            blur: scale.map(|scale| 1.0 - scale * scale),
            sharpness,
        }
    }
}

/// Turns frames into plans.
#[doc(hidden)]
pub struct Planner<F> {
    desc: SpatialUpscalerDesc<F>,
    color: View,
    output: View,
    plain: PassId,
    sharpening: PassId,
}

impl<F: Copy> Planner<F> {
    /// `output_texels` describes the descriptor's output format.
    pub fn new(desc: &SpatialUpscalerDesc<F>, output_texels: Texels) -> Result<(Self, Graph), InputError> {
        output_texels.check("output_format")?;
        let mut graph = Graph::new("spatial");
        let encoded = desc.color_encoding == ColorEncoding::Srgb;
        graph.option("linear_input", !encoded);
        graph.option("decodes_output", encoded && output_texels == Texels::Srgb);
        graph.option("upscales_alpha", desc.alpha);
        let (color, output) = (graph.filtered_input("color"), graph.output("output"));
        let [plain, sharpening] = [false, true].map(|sharpens| {
            let pass = Pass::new("spatial", "spatial/upscale").push::<Frame>().option("sharpens", sharpens);
            graph.add(pass.read("color", color).write("output", output))
        });
        Ok((Self { desc: *desc, color, output, plain, sharpening }, graph))
    }

    /// Checks a frame and plans it.
    pub fn plan<I: CallerImage + Copy>(&self, frame: &SpatialFrame<I>) -> Result<Plan<I>, InputError> {
        let (color, output) = (frame.color.info(), frame.output.info());
        color.check_color(self.desc.color_encoding == ColorEncoding::Srgb, self.desc.alpha)?;
        output.check("output")?;
        InputError::check_ratio(color.rect.size, output.rect.size)?;
        for offset in frame.jitter {
            InputError::check_value("jitter", offset, offset.abs() <= 1.0, "-1 to 1, in render pixels")?;
        }
        InputError::check_value("sharpness", frame.sharpness, (0.0..=1.0).contains(&frame.sharpness), "0 to 1")?;

        let mut plan = Plan::<I>::default();
        plan.bind(self.color, frame.color);
        plan.bind(self.output, frame.output);
        let pass = if frame.sharpness > 0.0 { self.sharpening } else { self.plain };
        plan.run(pass, output.rect).push(&Frame::new(&color, &output, frame.jitter, frame.sharpness));
        Ok(plan)
    }

    /// What is suspicious about a frame that has passed the checks.
    pub fn warnings<I: CallerImage>(&self, frame: &SpatialFrame<I>) -> Vec<Warning> {
        let coarse = self.desc.color_encoding == ColorEncoding::Linear && frame.color.info().texels == Texels::Coarse;
        Vec::from_iter(coarse.then_some(Warning::LinearColorCoarse))
    }
}
