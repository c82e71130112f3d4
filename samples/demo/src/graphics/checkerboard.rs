//! A frame of which half the pixels are shaded.

use super::Shot;
use super::flight::Flight;
use crate::settings::{CheckerboardLayoutName, Settings};
use upframe_samples::adaptive::part;
use upframe_samples::renderer::{Renderer, Targets};
use upframe_samples::{Result, checkerboard::Checkered};
use upframe_vk::{CheckerboardLayout, PrepareFrame};

/// Layers stand in where the device lacks 2x MSAA, and for frame generation, which reads single-sampled depth and motion.
pub fn layout(renderer: &Renderer, settings: &Settings) -> CheckerboardLayout {
    let wanted = settings.checkerboard_layout == CheckerboardLayoutName::Multisampled && !settings.frame_generation;
    if wanted && renderer.can_multisample() { CheckerboardLayout::Multisampled } else { CheckerboardLayout::Layers }
}

/// Records frame `index`, and the `native` picture beside it. Returns the first layer's geometry.
///
/// # Safety
/// As for [`Picture::record`](super::picture::Picture::record).
pub unsafe fn record(
    checkered: &mut Checkered,
    native: Option<&Targets>,
    renderer: &mut Renderer,
    flight: &mut Flight,
    index: u64,
    shot: &Shot,
) -> Result<PrepareFrame> {
    let commands = flight.commands();
    // SAFETY: the caller's promise.
    unsafe {
        renderer.prepare(commands, &shot.view, checkered.output().desc().size, |part| flight.mark(part));
        checkered.draw(renderer, commands, &shot.view, index);
        flight.mark(if checkered.targets().len() == 1 { "scene, 2x MSAA" } else { "scene, two layers" });
        if let Some(native) = native {
            renderer.record(commands, native, &shot.view);
            flight.mark("native scene");
        }
        checkered.fill(commands, index, shot.cut)?;
        flight.mark("");
    }
    let first = &checkered.targets()[0];
    let images = [first.depth(), first.motion()].map(|image| part(image, first.size()));
    Ok(shot.geometry(index, images, checkered.offsets(index).next().unwrap_or_default()))
}
