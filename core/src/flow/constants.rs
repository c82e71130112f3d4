//! The push constants of optical flow.

use crate::graph::shader_struct;
use crate::inputs::image::ImageInfo;
use crate::rect::floats;
use bytemuck::Zeroable;

shader_struct! {
    /// `shaders-hlsl/flow/luma.hlsl` describes each member.
    pub(crate) struct LumaConstants {
        previous_uv: [f32; 4],
        previous_bounds: [f32; 4],
        current_uv: [f32; 4],
        current_bounds: [f32; 4],
        size: [f32; 2],
    }
}

shader_struct! {
    /// `shaders-hlsl/flow/level.hlsli` describes each member.
    pub(crate) struct LevelConstants {
        size: [f32; 2],
        source_texel: [f32; 2],
        parent_texel: [f32; 2],
        guide_texel: [f32; 2],
        output_origin: [f32; 2],
        parent_scale: f32,
        max_motion: f32,
    }
}

/// The longest component that a packed motion vector holds, in pixels.
pub(crate) fn max_motion(display_size: [u32; 2]) -> f32 {
    display_size[0].max(display_size[1]) as f32 / 2.0
}

pub(crate) fn halved(size: [u32; 2]) -> [u32; 2] {
    size.map(|side| side.div_ceil(2))
}

fn texel(size: [u32; 2]) -> [f32; 2] {
    size.map(|side| 1.0 / side as f32)
}

impl LevelConstants {
    pub fn new(size: [u32; 2], source: [u32; 2]) -> Self {
        Self { size: floats(size), source_texel: texel(source), ..Self::zeroed() }
    }

    /// For a search on lumas of `size`, each texel of which is `ratio` display pixels wide.
    pub fn for_search(display_size: [u32; 2], ratio: u32, size: [u32; 2], has_parent: bool) -> Self {
        Self {
            parent_texel: texel(halved(halved(size))),
            parent_scale: if has_parent { 2.0 } else { 0.0 },
            guide_texel: texel(display_size).map(|part| ratio as f32 * part),
            max_motion: max_motion(display_size) / ratio as f32,
            ..Self::new(halved(size), size)
        }
    }
}

impl LumaConstants {
    pub fn new(display_size: [u32; 2], [previous, current]: [ImageInfo; 2]) -> Self {
        Self {
            previous_uv: previous.uv_mapping(display_size),
            previous_bounds: previous.uv_bounds(),
            current_uv: current.uv_mapping(display_size),
            current_bounds: current.uv_bounds(),
            size: floats(halved(display_size)),
        }
    }
}
