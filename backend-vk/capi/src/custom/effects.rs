//! The effects on a backend.

use super::Backend;
use super::plan::ShownPlan;
use super::recording::{Call, Custom};
use crate::error::{Failure, Result};
use crate::object::{Body, Object};
use crate::structure::{Given, Writable};
use crate::vulkan::VkCommandBuffer;
use crate::*;
use upframe_custom::{
    AdaptiveShading, Checkerboard, Compositor, Error, FrameGenerator, OpticalFlow, SpatialUpscaler, Upscaler,
};

struct Planning<E> {
    shown: ShownPlan,
    effect: E,
    backend: Backend,
}

fn failure<E: std::fmt::Debug>(error: Error<E>, of_backend: impl FnOnce(E) -> Failure) -> Failure {
    match error {
        Error::Input(error) => Failure::input(error.to_string()),
        Error::Backend(error) => of_backend(error),
        other => Failure::new(UpframeResult::Internal, format!("internal error: {other:?}")),
    }
}

/// Joins each effect to its descriptor, and each of its methods to a frame.
macro_rules! effects {
    ($($effect:ident, $name:literal, $desc:ident $(but $second:ident)? { $($frame:ident => $method:ident),* })*) => {
        impl Backend {
            pub fn create(&self, desc: &Given<'_>) -> Result<Body> {
                match desc.r#type() {
                    $($desc::TYPE => {
                        let desc = desc.read::<$desc>()?;
                        $(if !desc.$second.is_null() {
                            let message = concat!("`", stringify!($second), "` is for Vulkan contexts; leave it null");
                            return Err(Failure::input(message));
                        })?
                        let effect = $effect::new(&self.config, &desc.get::<Custom>()?);
                        let effect = effect.map_err(|error| failure(error, |never| match never {}))?;
                        let shown = ShownPlan::new(effect.plan())?;
                        Ok(Body::exclusive(Planning { shown, effect, backend: self.clone() }))
                    })*
                    _ => Err(desc.not_for("upframe_create with a backend")),
                }
            }
        }

        $(impl Object for Planning<$effect> {
            fn name(&self) -> &'static str {
                $name
            }

            fn query(&mut self, query: &Given<'_, Writable>) -> Result<()> {
                tell_plan(query, &self.shown)
            }

            unsafe fn record(&mut self, commands: VkCommandBuffer, frame: &Given<'_>) -> Result<()> {
                let mut call = Call { backend: &self.backend, plan: self.shown.plan, commands };
                let recorded = match frame.r#type() {
                    $($frame::TYPE => self.effect.$method(&mut call, &frame.read::<$frame>()?.get::<Custom>()?),)*
                    _ => return Err(frame.not_for(concat!("upframe_record on ", $name, " of a backend"))),
                };
                recorded.map_err(|error| failure(error, |failure| failure))
            }
        })*
    };
}

effects! {
    Upscaler, "an upscaler", UpframeUpscalerDesc { UpframeUpscaleFrame => record }
    SpatialUpscaler, "a spatial upscaler", UpframeSpatialUpscalerDesc { UpframeSpatialFrame => record }
    FrameGenerator, "a frame generator", UpframeFrameGeneratorDesc but generation_context {
        UpframePrepareFrame => prepare, UpframeGenerateFrame => generate
    }
    Compositor, "a compositor", UpframeCompositorDesc but composition_context { UpframeComposeFrame => record }
    OpticalFlow, "an optical flow", UpframeOpticalFlowDesc { UpframeFlowFrame => record }
    AdaptiveShading, "adaptive shading", UpframeAdaptiveShadingDesc {
        UpframeRatesFrame => rates, UpframeEstimateFrame => estimate, UpframeRateViewFrame => view
    }
    Checkerboard, "a checkerboard effect", UpframeCheckerboardDesc { UpframeCheckerboardFrame => record }
}

fn tell_plan(query: &Given<'_, Writable>, shown: &ShownPlan) -> Result<()> {
    query.answer(|query: &mut UpframePlanQuery| {
        query.plan = shown.plan;
        Ok(())
    })
}
