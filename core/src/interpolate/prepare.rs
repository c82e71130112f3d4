//! Packs each frame's depth and motion into one image of a ring, and tracks which frame each image holds.

use super::constants::{BLOCK, block_count};
use super::{FrameGeneratorDesc, GenerationPreset, PrepareFrame};
use crate::flow::max_motion;
use crate::graph::{FramePlan, Graph, Pass, PassId, Ring, View, shader_struct};
use crate::inputs::format::FormatInfo;
use crate::inputs::image::{ImageInfo, mapping};
use crate::inputs::motion::{self, MotionScale};
use crate::inputs::{depth, jitter};
use crate::rect::floats;
use crate::warning::{Warning, Warnings};
use crate::{InputError, Rect};
use std::collections::VecDeque;

/// If the frame time changes by more than this factor, as in a hitch, the earlier motion says nothing of the later.
const MAX_DURATION_RATIO: f32 = 4.0;
/// The two reads of depth are at most this many texels from a block's centre. At exactly one half they would fall
/// between two texels at common render sizes, and rounding would choose one.
const MAX_SPREAD: f32 = 0.486;

shader_struct! {
    /// `shaders-hlsl/interpolate/inputs.hlsli` describes each member. Engines' includes rely on these names.
    struct PrepareConstants {
        depth_uv: [f32; 4],
        motion_uv: [f32; 4],
        motion_to_reach: [f32; 4],
        depth_to_nearness: [f32; 2],
        jitter: [f32; 2],
        size: [f32; 2],
    }
}

shader_struct! {
    /// `shaders-hlsl/interpolate/prepare.hlsl` describes each member.
    struct PackingUniforms {
        size: [f32; 2],
        block_to_input: [f32; 2],
        spread: [f32; 2],
    }
}

/// What generation needs of a prepared frame.
pub(super) struct Prepared {
    /// How many frames were prepared before it.
    pub serial: u64,
    pub reset: bool,
    /// The serial number of the frame before, if it was prepared.
    pub previous_serial: Option<u64>,
    /// This frame's duration over that of the one before, if their motions can be compared.
    pub duration_ratio: Option<f32>,
}

/// The first step of frame generation, which runs on the engine's queue.
pub(super) struct Preparer {
    desc: FrameGeneratorDesc<FormatInfo>,
    target: View,
    pass: PassId,
    /// The frames that are still in the ring, the latest first.
    frames: VecDeque<PrepareFrame<ImageInfo>>,
    /// How many frames have been prepared.
    count: u64,
}

/// How many images the ring has. Generation reads two.
pub(super) fn ring_length<F>(desc: &FrameGeneratorDesc<F>) -> u32 {
    2 + desc.frames_ahead
}

impl Preparer {
    pub fn declare(graph: &mut Graph, desc: &FrameGeneratorDesc<FormatInfo>, ring: Ring) -> Self {
        let [depth, motion] = ["depth", "motion"].map(|name| graph.input(name));
        let target = graph.ring_output("packed_motion", ring);
        let pass = Pass::new("prepare", "interpolate/prepare").push::<PrepareConstants>().uniforms::<PackingUniforms>();
        let pass = pass.option("keeps_thin_things", desc.preset == GenerationPreset::Quality);
        let pass = graph.add(pass.read("depth", depth).read("motion", motion).write("packed_motion", target));
        Self { desc: *desc, target, pass, frames: VecDeque::new(), count: 0 }
    }

    fn motion_unit(&self, frame: &PrepareFrame<ImageInfo>) -> MotionScale {
        MotionScale::new(self.desc.motion_units, frame.motion_scale, frame.depth.rect.size, self.desc.display_size)
    }

    pub fn plan(&self, frame: &PrepareFrame<ImageInfo>) -> Result<FramePlan, InputError> {
        let desc = &self.desc;
        frame.check(desc.max_render_size)?;
        let size = desc.input_grid();
        let jitter_uv = |frame: &PrepareFrame<ImageInfo>| jitter::to_uv(frame.jitter, frame.depth.rect.size);
        let jitter = jitter_uv(frame);
        // If the previous frame was skipped, its jitter is taken to be 0, the mean.
        let before = self.frames.front().filter(|before| before.index.wrapping_add(1) == frame.index);
        let unjitter = motion::unjitter(desc.jittered_motion, jitter, before.map_or([0.0; 2], jitter_uv));
        let unit = self.motion_unit(frame).to_uv();
        let to_fraction = |axis: usize| {
            [unit[axis], unjitter[axis]].map(|uv| uv * desc.display_size[axis] as f32 / max_motion(desc.display_size))
        };
        let mut plan = FramePlan { ring_serials: vec![(self.target, self.count)], ..FramePlan::default() };
        let blocks = block_count(desc.display_size);
        let block_to_input = [0, 1].map(|axis| (BLOCK * size[axis]) as f32 / desc.display_size[axis] as f32);
        // Where a block has only one texel of depth, a second read would only make things thicker.
        let spread = block_to_input.map(|texels| MAX_SPREAD * (2.0 * (texels - 1.0)).clamp(0.0, 1.0));
        let run = plan.run(self.pass, Rect::of_size(blocks));
        run.uniforms(&PackingUniforms { size: floats(blocks), block_to_input, spread }).push(&PrepareConstants {
            depth_uv: frame.depth.uv_mapping(size),
            motion_uv: frame.motion.uv_mapping(size),
            motion_to_reach: mapping(to_fraction),
            depth_to_nearness: depth::to_inverse_depth(desc.reversed_depth, frame.near, frame.far),
            jitter: [0, 1].map(|axis| jitter[axis] * size[axis] as f32),
            size: floats(size),
        });
        Ok(plan)
    }

    pub fn commit(&mut self, frame: &PrepareFrame<ImageInfo>) {
        self.frames.push_front(*frame);
        self.frames.truncate(ring_length(&self.desc) as usize);
        self.count += 1;
    }

    /// Only the change of `delta_ms` counts here, so a time in seconds is no mistake.
    pub fn warn(&self, frame: &PrepareFrame<ImageInfo>, warnings: &mut Warnings) {
        jitter::warn(frame.jitter, false, warnings);
        warnings.report_streak(Warning::AlwaysReset, frame.reset);
        self.motion_unit(frame).warn(frame.motion, warnings);
        depth::warn(frame.depth, warnings);
        warnings.compare_shapes(frame.depth.rect.size, self.desc.display_size);
    }

    /// The frame that was prepared as `index`.
    pub fn find(&self, index: u64) -> Result<Prepared, InputError> {
        let mut reachable = self.frames.iter().take(ring_length(&self.desc) as usize - 1);
        let age = reachable.position(|frame| frame.index == index).ok_or(InputError::NotPrepared { index })?;
        let PrepareFrame { reset, delta_ms, .. } = self.frames[age];
        let serial = self.count - 1 - age as u64;
        let before = self.frames.get(age + 1).filter(|before| before.index.wrapping_add(1) == index);
        // The motion of a frame that was a camera cut is meaningless.
        let ratio = before.filter(|before| !before.reset).map(|before| delta_ms / before.delta_ms);
        let duration_ratio = ratio.filter(|ratio| (1.0 / MAX_DURATION_RATIO..=MAX_DURATION_RATIO).contains(ratio));
        Ok(Prepared { serial, reset, previous_serial: before.map(|_| serial - 1), duration_ratio })
    }
}
