//! The push constants of frame generation.

use super::prepare::Prepared;
use super::{GenerateFrame, GenerationView};
use crate::flow::{self, max_motion};
use crate::graph::shader_struct;
use crate::inputs::image::ImageInfo;
use crate::rect::{blocks, floats};

shader_struct! {
    /// `shaders-hlsl/interpolate/constants.hlsli` describes each member.
    pub(super) struct GenerationConstants {
        previous_uv: [f32; 4],
        previous_bounds: [f32; 4],
        current_uv: [f32; 4],
        current_bounds: [f32; 4],
        display_size: [f32; 2],
        output_origin: [f32; 2],
        block_count: [f32; 2],
        block_texel: [f32; 2],
        flow_texel: [f32; 2],
        time: f32,
        max_motion: f32,
        duration_ratio: f32,
        curvature_scale: f32,
        has_previous_motion: f32,
        debug_view: u32,
    }
}

/// The side of the block of pixels that shares one packed vector and one set of candidates.
pub(super) const BLOCK: u32 = 2;

/// The size of an image that has a texel for each block.
pub(super) fn block_count(display_size: [u32; 2]) -> [u32; 2] {
    blocks(display_size, BLOCK)
}

impl GenerationConstants {
    pub fn new(frame: &GenerateFrame<ImageInfo>, prepared: &Prepared) -> Self {
        let GenerateFrame { previous, current, output, time, .. } = *frame;
        let display = current.rect.size;
        let texel = |block| blocks(display, block).map(|side| 1.0 / (side * block) as f32);
        // This follows from the parabola through three positions, whose steps of time are as 1 to `ratio`.
        let curvature_scale = prepared.duration_ratio.map_or(0.0, |ratio| time * (1.0 - time) * ratio / (1.0 + ratio));
        Self {
            previous_uv: previous.uv_mapping(display),
            previous_bounds: previous.uv_bounds(),
            current_uv: current.uv_mapping(display),
            current_bounds: current.uv_bounds(),
            display_size: floats(display),
            output_origin: floats(output.rect.origin),
            block_count: floats(block_count(display)),
            block_texel: texel(BLOCK),
            flow_texel: texel(flow::BLOCK),
            time,
            max_motion: max_motion(display),
            duration_ratio: prepared.duration_ratio.unwrap_or(1.0),
            curvature_scale,
            has_previous_motion: f32::from(prepared.previous_serial.is_some()),
            debug_view: frame.debug_view.unwrap_or(GenerationView::All) as u32,
        }
    }
}
