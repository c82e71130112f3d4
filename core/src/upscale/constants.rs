//! The shaders' constants. `shaders-hlsl/upscale/constants.hlsli` says what each means.

use super::{DebugView, MotionUnits, UpscaleFrame, UpscalerDesc};
use crate::CallerImage;
use crate::graph::shader_struct;

/// How far inside the centres of the border texels a read stays. `EDGE_INSET` in HLSL.
const EDGE_INSET: f32 = 1.0 / 64.0;
/// Common jitters put pixels exactly between two texels, where a sampler and a shader may each pick another.
const TIE_BREAK: f32 = 0.003;
/// The time in which automatic exposure covers 63% of a change.
const ADAPTATION_MS: f32 = 250.0;
/// The frames between two steps of the blocks' rest counters. Three steps cover the 32 jitter phases at 2x.
const REST_FRAMES: u32 = 16;

shader_struct! {
    /// Push constants, which are free to read. Full.
    pub(super) struct Frame {
        color_uv: [f32; 4],
        depth_uv: [f32; 4],
        motion_uv: [f32; 4],
        motion_to_uv: [f32; 4],
        display_to_render: [f32; 4],
        render_limit: [f32; 2],
        display_size: [f32; 2],
        display_texel: [f32; 2],
        state_texel: [f32; 2],
        display_to_blocks: [f32; 2],
        previous_white: f32,
        history_loss: f32,
    }
}

shader_struct! {
    /// The uniform block.
    pub(super) struct More {
        reactive_uv: [f32; 4],
        composition_uv: [f32; 4],
        opaque_uv: [f32; 4],
        previous_blocks: [f32; 4],
        previous_pixels: [f32; 4],
        render_size: [f32; 2],
        render_texel: [f32; 2],
        block_count: [f32; 2],
        render_to_blocks: [f32; 2],
        depth_to_nearness: [f32; 2],
        output_origin: [f32; 2],
        exposure_origin: [u32; 2],
        pre_exposure: f32,
        adaptation: f32,
        sharpness: f32,
        debug_view: u32,
        has_history: f32,
        resizing: f32,
        rest_step: f32,
    }
}

/// What a frame needs to know of the one before.
#[derive(Clone, Copy, Debug)]
pub(super) struct Previous {
    render_size: [f32; 2],
    jitter: [f32; 2],
    /// From scene light to exposed colour.
    gain: f32,
    /// The frames since the reset, this one included, modulo [`REST_FRAMES`].
    count: u32,
}

impl Previous {
    pub fn of<I: CallerImage>(frame: &UpscaleFrame<I>, before: Option<Self>) -> Self {
        let render_size = frame.color.info().rect.size.map(|side| side as f32);
        let count = (before.filter(|_| !frame.reset).map_or(0, |before| before.count) + 1) % REST_FRAMES;
        Self { render_size, jitter: frame.jitter, gain: frame.exposure * frame.pre_exposure, count }
    }
}

/// The blocks of 2x2 render pixels that the analysis writes in a frame of `render_size`.
pub(super) fn block_count<F>(desc: &UpscalerDesc<F>, render_size: [u32; 2]) -> [u32; 2] {
    // Reads of this frame's blocks are not clamped, so one more is written wherever the image has room for it.
    per_axis(|axis| (render_size[axis].div_ceil(2) + 1).min(desc.max_render_size[axis].div_ceil(2)))
}

/// The scale from uv to texture coordinates, and the last coordinate that may be read, where the screen covers
/// `covered` texels of an image of `size`, of which `written` hold something.
fn scale_and_limit(covered: [f32; 2], written: [f32; 2], size: [f32; 2]) -> [f32; 4] {
    bytemuck::cast([per_axis(|axis| covered[axis] / size[axis]), per_axis(|axis| (written[axis] - 0.5) / size[axis])])
}

fn per_axis<T>(value: impl Fn(usize) -> T) -> [T; 2] {
    [value(0), value(1)]
}

fn mapping(scale_and_offset: impl Fn(usize) -> [f32; 2]) -> [f32; 4] {
    bytemuck::cast(per_axis(scale_and_offset))
}

/// What one stored unit of motion is, as a part of the screen.
pub(super) fn motion_unit<F, I: CallerImage>(desc: &UpscalerDesc<F>, frame: &UpscaleFrame<I>) -> [f32; 2] {
    let screen = match desc.motion_units {
        MotionUnits::RenderPixels => frame.color.info().rect.size,
        MotionUnits::DisplayPixels => desc.display_size,
        MotionUnits::Uv => [1; 2],
        MotionUnits::Ndc => [2; 2],
    };
    per_axis(|axis| frame.motion_scale[axis] / screen[axis] as f32)
}

pub(super) fn fold<F, I: CallerImage>(
    desc: &UpscalerDesc<F>,
    frame: &UpscaleFrame<I>,
    previous: Option<Previous>,
) -> (Frame, More) {
    let now = Previous::of(frame, previous);
    let (before, render) = (previous.unwrap_or(now), now.render_size);
    let [display, state] = [desc.display_size, desc.max_render_size].map(|size| size.map(|side| side as f32));
    let grid = frame.color.info().rect.size;
    let uv = |image: &I| image.info().uv_mapping(grid);
    let optional_uv = |image: &Option<I>| image.as_ref().map_or([0.0; 4], uv);
    let unit = motion_unit(desc, frame);
    let unjitter = |axis: usize| now.jitter[axis] / render[axis] - before.jitter[axis] / before.render_size[axis];
    let farthest = frame.near / frame.far;
    let blocks = |render_size: [f32; 2]| block_count(desc, render_size.map(|side| side as u32)).map(|side| side as f32);
    let render_to_blocks = blocks(state).map(|side| 0.5 / side);
    let growth = per_axis(|axis| (render[axis] / before.render_size[axis] - 1.0).abs());
    let half_before = before.render_size.map(|side| 0.5 * side);
    // A larger change than this leaves nothing of 10 bits.
    let history_loss = (before.gain / now.gain).clamp(1.0 / 1024.0, 1024.0);

    let push = Frame {
        color_uv: uv(&frame.color),
        depth_uv: uv(&frame.depth),
        motion_uv: uv(&frame.motion),
        motion_to_uv: mapping(|axis| [unit[axis], if desc.jittered_motion { unjitter(axis) } else { 0.0 }]),
        display_to_render: mapping(|axis| [render[axis] / display[axis], frame.jitter[axis] + TIE_BREAK]),
        render_limit: render.map(|side| side - 0.5 - EDGE_INSET),
        display_size: display,
        display_texel: display.map(f32::recip),
        state_texel: state.map(f32::recip),
        display_to_blocks: per_axis(|axis| render[axis] / display[axis] * render_to_blocks[axis]),
        previous_white: (frame.exposure * history_loss).recip(),
        history_loss,
    };
    let uniforms = More {
        reactive_uv: optional_uv(&frame.reactive),
        composition_uv: optional_uv(&frame.composition),
        opaque_uv: optional_uv(&frame.opaque),
        previous_blocks: scale_and_limit(half_before, blocks(before.render_size), blocks(state)),
        previous_pixels: scale_and_limit(before.render_size, before.render_size, state),
        render_size: render,
        render_texel: render.map(f32::recip),
        block_count: blocks(render),
        render_to_blocks,
        depth_to_nearness: if desc.reversed_depth { [1.0 - farthest, farthest] } else { [farthest - 1.0, 1.0] },
        output_origin: frame.output.info().rect.origin.map(|offset| offset as f32),
        exposure_origin: frame.exposure_image.as_ref().map_or([0; 2], |image| image.info().rect.origin),
        pre_exposure: frame.pre_exposure,
        adaptation: 1.0 - (-frame.delta_ms / ADAPTATION_MS).exp(),
        sharpness: frame.sharpness,
        debug_view: frame.debug_view.unwrap_or(DebugView::All) as u32,
        has_history: f32::from(previous.is_some()),
        resizing: (4.0 * growth[0].max(growth[1])).min(1.0),
        rest_step: if now.count == 0 { 1.0 / 3.0 } else { 0.0 },
    };
    (push, uniforms)
}
