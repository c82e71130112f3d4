//! Temporal upscaling.

mod barrier;
mod conforms;
mod content;
mod debugging;
mod exposure;
mod inputs;
mod masks;
mod model;
mod picture;
mod reactive_mask;
mod rounding;
mod sizes;
mod stages;

use crate::{conformance::*, prelude::*, run::*};

type Run = crate::run::Run<Upscaler>;
type Pictures = upframe_core::upscale::UpscaleFrame<Picture>;

impl Playable for Upscaler {
    type Pictures = Pictures;
    const FORMATS: &[(&str, Format)] = &[("reactive", Format::R16_SFLOAT), ("composition", Format::R16_SFLOAT)];

    fn desc(render: [u32; 2], display: [u32; 2], conventions: &Conventions) -> UpscalerDesc {
        let mut desc = UpscalerDesc::new(render, display, HDR);
        desc.reversed_depth = conventions.reversed_depth;
        desc.motion_units = conventions.motion_units;
        desc.jittered_motion = conventions.jittered_motion;
        desc
    }

    fn render(run: &Run, scene: Scene) -> Pictures {
        let shot = run.shot(scene);
        let [depth, motion] = shot.geometry(&run.conventions);
        let color = shot.picture(|point| point.color);
        let mut frame = Pictures::new(color, depth, motion, unwritten(run.display_size), run.jitter(run.index));
        frame.reactive = run.desc.reactive.then(|| shot.picture(|point| [point.mask]));
        frame.composition = run.desc.composition.then(|| shot.picture(|point| [point.mask]));
        frame.opaque = run.desc.opaque.then(|| shot.picture(|point| point.opaque));
        frame.exposure_image = (run.desc.exposure == ExposureSource::Image).then(|| Picture::filled([1, 1], 1, 1.0));
        frame.motion_scale = run.conventions.motion_scale;
        frame.near = NEAR;
        frame.far = run.conventions.far;
        frame.reset = run.index == 0;
        frame
    }

    fn outputs(frame: &UpscaleFrame) -> Vec<Image> {
        vec![frame.output]
    }
}

/// Declares every optional input, and so turns on every pass that the descriptor can.
fn everything(desc: &mut UpscalerDesc) {
    desc.reactive = true;
    desc.opaque = true;
    desc.composition = true;
    desc.alpha = true;
    desc.exposure = ExposureSource::Automatic;
}

/// Runs `test` with a new upscaler of each preset.
fn each_preset(change: impl Fn(&mut UpscalerDesc), test: impl Fn(&mut Run)) {
    on_device(|gpu| {
        for preset in PRESETS {
            println!("{preset:?}");
            test(&mut Run::new(gpu, |desc| {
                desc.preset = preset;
                change(desc);
            }));
        }
    });
}

/// How many dB nearer the ground truth `output` is than the frame `index` of the scene under bilinear scaling.
fn over_bilinear(output: &Picture, scene: Scene, index: u32, render_size: [u32; 2]) -> f64 {
    let truth = truth(scene, index as f32, DISPLAY);
    psnr(output, &truth) - psnr(&bilinear(scene, index as f32, render_size, DISPLAY), &truth)
}
