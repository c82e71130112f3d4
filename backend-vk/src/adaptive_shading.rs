//! Adaptive shading's entry points.

use crate::error::Result;
use crate::{Context, Effect, EffectDesc, Image, PassReport, Preset, Stage, Support, formats};
use ash::vk;
use upframe_core::shading::{self, Planner};

/// What is fixed for the life of an [`AdaptiveShading`].
pub type AdaptiveShadingDesc = shading::AdaptiveShadingDesc<vk::Format>;
/// A frame that is yet to be shaded, for [`AdaptiveShading::rates`].
pub type RatesFrame = shading::RatesFrame<Image>;
/// How a [`RatesFrame`] finds the previous frame's error.
pub type Reprojection = shading::Reprojection<Image>;
/// A shaded frame, for [`AdaptiveShading::estimate`].
pub type EstimateFrame = shading::EstimateFrame<Image>;
/// A picture for [`AdaptiveShading::view`] to draw.
pub type RateViewFrame = shading::RateViewFrame<Image>;

/// Chooses the shading rates of one camera: [`Self::rates`] before a frame is shaded, [`Self::estimate`] after.
///
/// Dropping it destroys its objects at once, without waiting for the device.
pub struct AdaptiveShading {
    planner: Planner<vk::Format>,
    effect: Effect,
}

fn describe(context: &Context, desc: &AdaptiveShadingDesc) -> Result<(Planner<vk::Format>, EffectDesc)> {
    let view = desc.view_format.map(|format| formats::describe("view_format", format)).transpose()?;
    // Every device can draw into and copy to the rate image, so only a view has a say in the path.
    let path = Planner::<vk::Format>::path(context.path(desc.view_format.as_slice())?);
    let (planner, graph) = Planner::new(desc, path.stage, view.map(|facts| facts.texels))?;
    let outputs = [vk::Format::R8_UINT].into_iter().chain(desc.view_format).collect();
    Ok((planner, EffectDesc { graph, path, preset: Preset::default(), outputs }))
}

/// With the usage of the rate image alone, which is never a storage image.
fn of_rates(support: Support) -> Support {
    Support { output_usage: support.output_usage & !vk::ImageUsageFlags::STORAGE, ..support }
}

impl AdaptiveShading {
    /// The path and the memory that [`Self::new`] would take, without allocating.
    pub fn query(context: &Context, desc: &AdaptiveShadingDesc) -> Result<Support> {
        Effect::query(context, describe(context, desc)?.1).map(of_rates)
    }

    /// Makes the pipelines and the history.
    pub fn new(context: &Context, desc: &AdaptiveShadingDesc) -> Result<Self> {
        let (planner, effect) = describe(context, desc)?;
        Ok(Self { planner, effect: Effect::new(context, effect)? })
    }

    /// The path and the memory in use. Its `output_usage` is what the rate image needs.
    pub fn support(&self) -> Support {
        of_rates(self.effect.support())
    }

    /// The usage that the output of a view needs.
    pub fn view_usage(&self) -> vk::ImageUsageFlags {
        let draws = self.support().path.stage == Stage::Fragment;
        if draws { vk::ImageUsageFlags::COLOR_ATTACHMENT } else { vk::ImageUsageFlags::STORAGE }
    }

    /// Records the writing of a frame's rates. To use them as an attachment, leave the image in
    /// [`ImageState::SHADING_RATE_ATTACHMENT`](crate::ImageState::SHADING_RATE_ATTACHMENT).
    ///
    /// # Safety
    /// As for [`Upscaler::record`](crate::Upscaler::record). A frame is one call of each step at most.
    pub unsafe fn rates(&mut self, commands: vk::CommandBuffer, frame: &RatesFrame) -> Result<()> {
        let plan = self.planner.plan_rates(frame)?;
        // SAFETY: the caller's promise.
        unsafe { self.effect.record(commands, &plan) }?;
        self.planner.recorded_rates(frame);
        self.effect.warn(|| self.planner.rates_warnings(frame));
        Ok(())
    }

    /// Records the estimate of a shaded frame's error, which the next rates are chosen from. A frame that had no call
    /// of [`Self::rates`] counts as shaded at full rate.
    ///
    /// # Safety
    /// As for [`Self::rates`].
    pub unsafe fn estimate(&mut self, commands: vk::CommandBuffer, frame: &EstimateFrame) -> Result<()> {
        let plan = self.planner.plan_estimate(frame)?;
        // SAFETY: the caller's promise.
        unsafe { self.effect.record(commands, &plan) }?;
        self.planner.recorded_estimate(frame);
        self.effect.warn(|| self.planner.estimate_warnings(frame));
        Ok(())
    }

    /// Records a picture of the frame's rates or, after [`Self::estimate`], of its error.
    ///
    /// # Safety
    /// As for [`Self::rates`].
    pub unsafe fn view(&mut self, commands: vk::CommandBuffer, frame: &RateViewFrame) -> Result<()> {
        let plan = self.planner.plan_view(frame)?;
        // SAFETY: the caller's promise.
        unsafe { self.effect.record(commands, &plan) }
    }

    /// The latest passes of each step: with timestamps the latest that have finished, otherwise the latest recorded.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        // In frames without a view, the plans that the effect reports reach into the frame before.
        let passes = self.effect.passes()?;
        let is_latest = |&(index, pass): &(usize, &PassReport)| {
            pass.name == "clear" || passes[index + 1..].iter().all(|later| later.name != pass.name)
        };
        Ok(passes.iter().enumerate().filter(is_latest).map(|(_, pass)| pass.clone()).collect())
    }
}
