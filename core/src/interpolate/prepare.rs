//! Packs each frame's depth and motion into one of a ring of fields, and remembers which frame each holds.

use super::{FrameGeneratorDesc, PrepareFrame, reach};
use crate::display::check_rings;
use crate::graph::{Graph, Pass, PassId, Plan, View, shader_struct};
use crate::upscale::MotionUnits;
use crate::{CallerImage, InputError, Rect};
use std::collections::VecDeque;

/// Across a greater change of frame time, such as a hitch, the earlier motion says nothing of the later.
const STEEPEST_PACE: f32 = 4.0;

shader_struct! {
    /// `shaders-hlsl/interpolate/inputs.hlsli` says what each means.
    struct Preparation {
        depth_uv: [f32; 4],
        motion_uv: [f32; 4],
        motion_to_reach: [f32; 4],
        depth_to_nearness: [f32; 2],
        jitter: [f32; 2],
        size: [f32; 2],
    }
}

/// A frame that is still in the ring.
#[derive(Clone, Copy)]
struct Held {
    index: u64,
    /// How many frames were prepared before it.
    serial: u64,
    reset: bool,
    delta_ms: f32,
    /// As a part of the screen.
    jitter: [f32; 2],
}

/// What generation needs of a prepared frame.
#[doc(hidden)]
pub struct Prepared<I> {
    pub(super) serial: u64,
    pub(super) reset: bool,
    pub(super) field: I,
    /// That of the frame before, if it was prepared.
    pub(super) previous_field: Option<I>,
    /// This frame's duration over that of the one before, if their motions can be compared.
    pub(super) pace: Option<f32>,
}

/// Turns frames' depth and motion into plans.
#[doc(hidden)]
pub struct Preparer<F> {
    desc: FrameGeneratorDesc<F>,
    depth: View,
    motion: View,
    field: View,
    pass: PassId,
    /// The latest first.
    held: VecDeque<Held>,
}

fn check_values<I>(frame: &PrepareFrame<I>) -> Result<(), InputError> {
    let check = InputError::check_value;
    for (offset, scale) in frame.jitter.into_iter().zip(frame.motion_scale) {
        check("jitter", offset, offset.abs() <= 1.0, "-1 to 1, in render pixels")?;
        check("motion_scale", scale, scale.is_finite(), "finite")?;
    }
    check("delta_ms", frame.delta_ms, frame.delta_ms >= 0.0 && frame.delta_ms.is_finite(), "0 or more, and finite")?;
    check("near", frame.near, frame.near > 0.0 && frame.near.is_finite(), "above 0 and finite")?;
    check("far", frame.far, frame.far > frame.near, "beyond `near`, even with reversed depth")
}

fn jitter_on_screen<I: CallerImage>(frame: &PrepareFrame<I>) -> [f32; 2] {
    [0, 1].map(|axis| frame.jitter[axis] / frame.depth.info().rect.size[axis] as f32)
}

impl<F: Copy> Preparer<F> {
    pub fn new(desc: &FrameGeneratorDesc<F>) -> Result<(Self, Graph), InputError> {
        InputError::check_size("max_render_size", desc.max_render_size)?;
        InputError::check_size("display_size", desc.display_size)?;
        check_rings(desc.factor, desc.frames_ahead)?;
        let mut graph = Graph::new("prepare");
        let (depth, motion, field) = (graph.input("depth"), graph.input("motion"), graph.output("field"));
        let pass = Pass::new("prepare", "interpolate/prepare").push::<Preparation>();
        let pass = graph.add(pass.read("depth", depth).read("motion", motion).write("field", field));
        Ok((Self { desc: *desc, depth, motion, field, pass, held: VecDeque::new() }, graph))
    }

    /// How many fields the ring has. Generation reads two.
    pub fn ring_length(&self) -> usize {
        2 + self.desc.frames_ahead as usize
    }

    /// How many frames have been prepared.
    pub fn count(&self) -> u64 {
        self.held.front().map_or(0, |latest| latest.serial + 1)
    }

    /// Checks a frame and plans its packing into `field`. Nothing changes until [`Self::recorded`].
    pub fn plan<I: CallerImage + Copy>(&self, frame: &PrepareFrame<I>, field: I) -> Result<Plan<I>, InputError> {
        let (depth, motion, desc) = (frame.depth.info(), frame.motion.info(), &self.desc);
        depth.check("depth")?;
        motion.check("motion")?;
        let (render_size, max_render_size) = (depth.rect.size, desc.max_render_size);
        if (0..2).any(|axis| render_size[axis] > max_render_size[axis]) {
            return Err(InputError::AboveMaximum { render_size, max_render_size });
        }
        if motion.channels < 2 {
            return Err(InputError::image("motion", "has one channel; it needs two"));
        }
        check_values(frame)?;

        let screen = match desc.motion_units {
            MotionUnits::RenderPixels => render_size,
            MotionUnits::DisplayPixels => desc.display_size,
            MotionUnits::Uv => [1; 2],
            MotionUnits::Ndc => [2; 2],
        };
        let (size, jitter) = (desc.field_size(), jitter_on_screen(frame));
        // An unknown jitter is taken as its mean.
        let before = self.held.front().filter(|held| held.index.wrapping_add(1) == frame.index);
        let before = before.map_or([0.0; 2], |held| held.jitter);
        let to_reach = |axis: usize| {
            let unjitter = if desc.jittered_motion { jitter[axis] - before[axis] } else { 0.0 };
            [frame.motion_scale[axis] / screen[axis] as f32, unjitter]
                .map(|uv| uv * desc.display_size[axis] as f32 / reach(desc.display_size))
        };
        let farthest = frame.near / frame.far;
        let mut plan = Plan::<I>::default();
        plan.bind(self.depth, frame.depth);
        plan.bind(self.motion, frame.motion);
        plan.bind(self.field, field);
        plan.run(self.pass, Rect::of_size(size)).push(&Preparation {
            depth_uv: depth.uv_mapping(size),
            motion_uv: motion.uv_mapping(size),
            motion_to_reach: bytemuck::cast([to_reach(0), to_reach(1)]),
            depth_to_nearness: if desc.reversed_depth { [1.0 - farthest, farthest] } else { [farthest - 1.0, 1.0] },
            jitter: [0, 1].map(|axis| jitter[axis] * size[axis] as f32),
            size: size.map(|side| side as f32),
        });
        Ok(plan)
    }

    /// Notes that the plan of `frame` has been recorded.
    pub fn recorded<I: CallerImage>(&mut self, frame: &PrepareFrame<I>) {
        let (serial, jitter) = (self.count(), jitter_on_screen(frame));
        self.held.push_front(Held { index: frame.index, serial, reset: frame.reset, delta_ms: frame.delta_ms, jitter });
        self.held.truncate(self.ring_length());
    }

    /// The frame prepared as `index`. `field` gives the image that was written after so many others.
    pub fn find<I>(&self, index: u64, field: impl Fn(u64) -> I) -> Result<Prepared<I>, InputError> {
        let mut reachable = self.held.iter().take(self.ring_length() - 1);
        let age = reachable.position(|held| held.index == index).ok_or(InputError::NotPrepared { index })?;
        let Held { serial, reset, delta_ms, .. } = self.held[age];
        let before = self.held.get(age + 1).filter(|held| held.index.wrapping_add(1) == index);
        // The motion of a frame that resets leads nowhere.
        let pace = before.filter(|held| !held.reset).map(|held| delta_ms / held.delta_ms);
        let pace = pace.filter(|pace| (1.0 / STEEPEST_PACE..=STEEPEST_PACE).contains(pace));
        Ok(Prepared {
            serial,
            reset,
            field: field(serial),
            previous_field: before.map(|held| field(held.serial)),
            pace,
        })
    }
}
