//! What is generated for one frame.

use upframe_core::internal::pacing::{Forecast, GameSteps};

#[derive(Clone, Copy)]
pub(super) struct Generation {
    /// How many pictures it has, the rendered one included.
    pub pictures: u32,
    /// When the others follow it, if they are predicted.
    pub forecast: Option<Forecast>,
    /// The game time since the previous frame, unless it is unknown or a cut lies between them.
    pub step: Option<f32>,
}

impl Generation {
    pub const NONE: Self = Self { pictures: 1, forecast: None, step: None };

    /// The time of each generated picture. It notes the frame's step, so it is called once.
    pub fn times(&self, steps: &mut GameSteps) -> Vec<f32> {
        // While generation is off, nothing has checked the step.
        self.step.filter(|step| (0.0..f32::INFINITY).contains(step)).inspect(|step| steps.push(*step));
        let time = |picture| match &self.forecast {
            Some(forecast) => steps.time(forecast, picture),
            None => picture as f32 / self.pictures as f32,
        };
        (1..self.pictures).map(time).collect()
    }
}
