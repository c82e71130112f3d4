//! Frame generation.

mod conforms;
mod cuts;
mod extrapolation;
mod in_mode;
mod inputs;
mod lighting;
mod modes;
mod occlusion;
mod picture;
pub mod scenes;
mod tracking;

use crate::{conformance::*, prelude::*, run::*};
use scenes::{DISPLAY, RENDER, aliased, finished};
use upframe_core::interpolate::{GenerateFrame, PrepareFrame};

pub type Run = crate::run::Run<FrameGenerator>;
type Pictures = Then<PrepareFrame<Picture>, GenerateFrame<Picture>>;

impl Playable for FrameGenerator {
    type Pictures = Pictures;
    const SIZES: [[u32; 2]; 2] = [RENDER, DISPLAY];

    fn desc(render: [u32; 2], display: [u32; 2], conventions: &Conventions) -> FrameGeneratorDesc {
        let mut desc = FrameGeneratorDesc::new(render, display, HDR);
        desc.reversed_depth = conventions.reversed_depth;
        desc.motion_units = conventions.motion_units;
        desc.jittered_motion = conventions.jittered_motion;
        desc
    }

    fn render(run: &Run, scene: Scene) -> Pictures {
        next_pictures(run, scene)
    }

    fn outputs(Then(_, generate): &Uploaded<Self>) -> Vec<Image> {
        vec![generate.output]
    }
}

/// Renders the frame `run.index`, and the colour of the one before.
fn next_pictures<E: Playable>(run: &crate::run::Run<E>, scene: Scene) -> Pictures {
    let mut geometry = geometry(&run.conventions, &run.shot(scene), run.index.into());
    geometry.jitter = run.jitter(run.index);
    geometry.reset = run.index == 0;
    let [previous, current] = [-1.0, 0.0].map(|offset| aliased(scene, run.index as f32 + offset, run.display_size));
    Then(geometry, GenerateFrame::new(run.index.into(), previous, current, unwritten(run.display_size)))
}

fn geometry(conventions: &Conventions, shot: &Shot, index: u64) -> PrepareFrame<Picture> {
    let [depth, motion] = shot.geometry(conventions);
    let mut frame = PrepareFrame::new(index, depth, motion);
    frame.motion_scale = conventions.motion_scale;
    frame.near = NEAR;
    frame.far = conventions.far;
    frame
}

/// Stores colour in RGBA8, as most games do.
pub fn in_8_bits(desc: &mut FrameGeneratorDesc) {
    desc.color_format = Format::R8G8B8A8_UNORM;
    desc.output_format = Format::R8G8B8A8_UNORM;
}

/// A rendered frame, for the tests that prepare and generate in an order of their own.
#[derive(Clone)]
struct Rendered {
    color: Picture,
    geometry: PrepareFrame<Picture>,
}

/// The PSNR of a part of a generated frame against the scene at `time`.
fn score(generated: &Picture, scene: Scene, time: f32, rect: [u32; 4]) -> f64 {
    stored_psnr(&generated.crop(rect), &finished(scene, time, DISPLAY).crop(rect))
}

impl Run {
    /// The frame at the time `index`, without jitter.
    fn rendered(&self, scene: Scene, index: u64) -> Rendered {
        let shot = Shot::new(scene, index as f32, self.display_size, self.render_size, [0.0; 2]);
        Rendered {
            color: finished(scene, index as f32, self.display_size),
            geometry: geometry(&self.conventions, &shot, index),
        }
    }

    /// Frames 1 and 2.
    fn pair(&self, scene: Scene) -> [Rendered; 2] {
        [1, 2].map(|index| self.rendered(scene, index))
    }

    fn prepare(&mut self, rendered: &Rendered) {
        self.call(&rendered.geometry);
    }

    /// The frame to generate halfway between the first two of `frames`.
    fn to_generate(&self, frames: &[Rendered]) -> GenerateFrame<Picture> {
        let [previous, current] = [0, 1].map(|index| frames[index].color.clone());
        GenerateFrame::new(frames[1].geometry.index, previous, current, unwritten(self.display_size))
    }

    /// Generates a frame between the first two of `frames`, which have been prepared.
    fn generate(&mut self, frames: &[Rendered], time: f32, view: Option<GenerationView>) -> Picture {
        let mut frame = self.to_generate(frames);
        frame.time = time;
        frame.debug_view = view;
        let frame = self.call(&frame);
        self.read(&frame.output)
    }

    /// Prepares both frames, and generates the one halfway.
    fn between(&mut self, pair: &[Rendered]) -> Picture {
        pair.iter().for_each(|rendered| self.prepare(rendered));
        self.generate(pair, 0.5, None)
    }

    /// The frame at the time 1.5.
    pub fn halfway(&mut self, scene: Scene) -> Picture {
        self.between(&self.pair(scene))
    }
}
