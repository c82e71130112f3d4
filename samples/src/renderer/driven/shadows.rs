//! Shadows: still casters drawn once into a cache, and moving ones over a copy of it in each frame.

use super::batches::Pass;
use super::culling::{Job, Pyramid};
use super::{Drawing, Driven};
use crate::renderer::pipelines::Kind;
use crate::renderer::recorder::Recorder;
use crate::renderer::targets::{Canvas, rect};
use std::ops::Range;

/// The `Target` of `depth.hlsl`.
pub fn target(size: [u32; 2], plain_view: u32) -> [u32; 3] {
    [(size[0] as f32).to_bits(), (size[1] as f32).to_bits(), plain_view]
}

impl Driven {
    /// Draws one view's tile of an atlas anew.
    fn draw_tile(&self, recorder: &Recorder<'_>, atlas: &Canvas, view: u32, instances: Range<u32>) {
        let job = Job { pass: Pass::Shadow, instances, views: view..view + 1, occlusion: false };
        self.cull(recorder, &job, 0.0);
        recorder.pass(atlas, self.views.tile(view), 1.0, || {
            recorder.bind_pipeline(self.kernels.depth);
            recorder.push(&target(atlas.size, view));
            self.draw_batch(recorder, &job, 0);
        });
    }

    pub(super) fn draw_cache(&self, recorder: &Recorder<'_>, view: u32) {
        self.draw_tile(recorder, &self.resources.shadow_cache, view, self.batches.still.clone());
    }

    /// Once every cache is drawn.
    pub(super) fn reduce_caches(&self, recorder: &Recorder<'_>) {
        self.build_pyramid(recorder, Pyramid::ShadowCache, self.views.atlas_size());
    }

    /// The frame's shadow map. The lights must have been chosen.
    pub(super) fn draw_shadows(&self, recorder: &Recorder<'_>) {
        let atlas = &self.resources.shadow_map;
        if !self.techniques.cached_shadows {
            return self.views.cached().for_each(|view| self.draw_tile(recorder, atlas, view, self.batches.all()));
        }
        let (instances, views) = (self.batches.moving.clone(), self.views.of_moving_casters());
        let job = Job { pass: Pass::Shadow, instances, views, occlusion: true };
        self.cull(recorder, &job, self.techniques.least_pixels());
        recorder.pass(atlas, self.views.moving_area(), 1.0, || {
            recorder.push(&target(atlas.size, 0));
            recorder.bind_pipeline(self.kernels.restore);
            recorder.draw(6 * self.views.lights.len() as u32, 1);
            if self.techniques.drawing != Drawing::Plain {
                recorder.bind(Kind::Shadow);
                return self.draw_batch(recorder, &job, 0);
            }
            recorder.bind_pipeline(self.kernels.depth);
            for view in job.views.clone() {
                // SAFETY: the recorder's promise; the tile lies within the pass's area.
                unsafe { recorder.device.cmd_set_scissor(recorder.commands, 0, &[rect(self.views.tile(view))]) };
                recorder.push(&target(atlas.size, view));
                self.draw_batch(recorder, &job, 0);
            }
        });
    }
}
