//! The effects on a Vulkan context.

use crate::error::{Failure, Result};
use crate::image::Vulkan;
use crate::log::Log;
use crate::object::{self, Body, Object};
use crate::report::Passes;
use crate::structure::{Given, Writable};
use crate::vulkan::{VkCommandBuffer, required};
use crate::*;
use upframe_vk::{
    AdaptiveShading, Checkerboard, Compositor, Context, FrameGenerator, OpticalFlow, SpatialUpscaler, Support, Upscaler,
};

struct Running<E> {
    effect: E,
    passes: Passes,
}

/// Joins each effect to its descriptor, and each of its methods to a frame.
macro_rules! effects {
    ($($effect:ident, $name:literal, $desc:ident $(across $second:ident)? { $($frame:ident => $method:ident),* })*) => {
        /// How the effect of `desc` would run.
        pub(crate) fn support(context: &Context, desc: &Given<'_>) -> Result<Support> {
            match desc.r#type() {
                $($desc::TYPE => Ok($effect::query(context, &desc.read::<$desc>()?.get::<Vulkan>()?)?),)*
                _ => Err(desc.not_for("UpframeSupportQuery, which needs an effect's descriptor")),
            }
        }

        pub(crate) fn create(context: &Context, desc: &Given<'_>, log: Log) -> Result<Body> {
            match desc.r#type() {
                $($desc::TYPE => {
                    let from = desc.read::<$desc>()?;
                    let desc = from.get::<Vulkan>()?;
                    let effect = match () {
                        $(() if !from.$second.is_null() => {
                            let second = object::find(stringify!($second), from.$second)?;
                            $effect::across_queues(context, &second.context(stringify!($second))?.context, &desc)
                        })?
                        () => $effect::new(context, &desc),
                    }?;
                    announce(log, $name, &effect.support());
                    Ok(Body::exclusive(Running { effect, passes: Passes::default() }))
                })*
                _ => Err(desc.not_for("upframe_create with a context")),
            }
        }

        $(impl Object for Running<$effect> {
            fn name(&self) -> &'static str {
                $name
            }

            fn query(&mut self, query: &Given<'_, Writable>) -> Result<()> {
                match query.r#type() {
                    UpframeType::SupportQuery => tell_support(query, &self.effect.support()),
                    UpframeType::PassesQuery => self.passes.answer(query, &self.effect.passes()?),
                    _ => Err(query.not_for(concat!("upframe_query on ", $name))),
                }
            }

            unsafe fn record(&mut self, commands: VkCommandBuffer, frame: &Given<'_>) -> Result<()> {
                let commands = required("commands", commands)?;
                match frame.r#type() {
                    $($frame::TYPE => {
                        let frame = frame.read::<$frame>()?.get::<Vulkan>()?;
                        // SAFETY: the caller's promise.
                        Ok(unsafe { self.effect.$method(commands, &frame) }?)
                    })*
                    _ => Err(frame.not_for(concat!("upframe_record on ", $name))),
                }
            }
        })*
    };
}

effects! {
    Upscaler, "an upscaler", UpframeUpscalerDesc { UpframeUpscaleFrame => record }
    SpatialUpscaler, "a spatial upscaler", UpframeSpatialUpscalerDesc { UpframeSpatialFrame => record }
    FrameGenerator, "a frame generator", UpframeFrameGeneratorDesc across generation_context {
        UpframePrepareFrame => prepare, UpframeGenerateFrame => generate
    }
    Compositor, "a compositor", UpframeCompositorDesc across composition_context {
        UpframeComposeFrame => record, UpframeCopyUi => copy_ui_to
    }
    OpticalFlow, "an optical flow", UpframeOpticalFlowDesc { UpframeFlowFrame => record }
    AdaptiveShading, "adaptive shading", UpframeAdaptiveShadingDesc {
        UpframeRatesFrame => rates, UpframeEstimateFrame => estimate, UpframeRateViewFrame => view
    }
    Checkerboard, "a checkerboard effect", UpframeCheckerboardDesc { UpframeCheckerboardFrame => record }
}

fn tell_support(query: &Given<'_, Writable>, support: &Support) -> Result<()> {
    query.answer(|query: &mut UpframeSupportQuery| {
        query.tell(support);
        Ok(())
    })
}

fn announce(log: Log, name: &str, Support { path, memory, .. }: &Support) {
    let message = format!(
        "made {name} of {} bytes: {:?}, {}; {:?}, {}",
        memory.total(),
        path.precision,
        path.precision_reason,
        path.stage,
        path.stage_reason
    );
    log.write(UpframeLogLevel::Info, &message);
}

/// The one recording that has a result.
trait CopyUiTo {
    /// # Safety
    /// As for [`Compositor::copy_ui`], and the place of the result is null or can be written.
    unsafe fn copy_ui_to(
        &mut self,
        commands: VkCommandBuffer,
        job: &(upframe_vk::Image, *mut UpframeImage),
    ) -> Result<()>;
}

impl CopyUiTo for Compositor {
    unsafe fn copy_ui_to(
        &mut self,
        commands: VkCommandBuffer,
        &(ui, copy): &(upframe_vk::Image, *mut UpframeImage),
    ) -> Result<()> {
        if copy.is_null() {
            return Err(Failure::null("copy"));
        }
        // SAFETY: the caller's promise.
        unsafe { copy.write(UpframeImage::of(&self.copy_ui(commands, &ui)?)) };
        Ok(())
    }
}
