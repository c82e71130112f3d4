//! Frame generation, and the composition of the user interface over its frames.

use ash::vk;
use upframe_capture::capture::{ColorSpace, FrameEntry, Input};
use upframe_capture::{Picture, Result};
use upframe_harness::rig::{Effect, Rig};
use upframe_vk::{ComposeFrame, Compositor, CompositorDesc, DisplayEncoding, PassReport, Ui, UiPair};
use upframe_vk::{FrameGenerator, FrameGeneratorDesc, GenerateFrame, GenerationPreset};
use upframe_vk::{MAX_EXTRAPOLATION_TIME, PrepareFrame};

use super::GeneratorOptions;
use crate::device::Device;
use crate::player::Player;
use crate::sequence::{self, Pictures, Sequence};

/// Which frames are generated from a rendered one.
#[derive(Clone, Copy)]
pub enum Method<'a> {
    /// Those before it.
    Interpolate(GenerationPreset),
    /// Those after it. Of these entries, only the next frame's `delta_ms` is read. Without one, the pace is steady.
    Extrapolate(&'a [FrameEntry]),
}

/// The names of the previous and the current frame's images, as shown and without the user interface.
const SHOWN: [&str; 2] = ["previous.color", "color"];
const HUD_LESS: [&str; 2] = ["previous.without_ui", "without_ui"];
/// The image that the compositor reads a generated frame from.
const UNCOMPOSED: &str = "uncomposed.output";

pub struct GenerationPlayer<'a> {
    rig: Rig<FrameGenerator>,
    /// Present only where there is anything to compose.
    compositor: Option<Compositor>,
    sequence: &'a Sequence<'a>,
    method: Method<'a>,
    options: GeneratorOptions,
    /// The key that the user interface comes from.
    ui: Option<Input>,
    /// The images that frames are generated from.
    scenes: [&'static str; 2],
    /// The image of each generated frame.
    outputs: Vec<String>,
    /// How many frames have been recorded.
    index: u64,
}

impl<'a> GenerationPlayer<'a> {
    pub fn new(
        device: &Device,
        sequence: &'a Sequence,
        method: Method<'a>,
        options: GeneratorOptions,
        ui: Option<Input>,
    ) -> Result<Self> {
        let display = sequence.manifest.display_size;
        let format = sequence.color_format().0;
        let mut desc = FrameGeneratorDesc::new(sequence.max_render_size, display, format);
        desc.encoding = match sequence.color_space {
            ColorSpace::Linear => DisplayEncoding::ScRgb,
            ColorSpace::Srgb => DisplayEncoding::Srgb,
        };
        desc.factor = options.factor;
        desc.color_only = options.color_only;
        match method {
            Method::Interpolate(preset) => desc.preset = preset,
            Method::Extrapolate(_) => desc.extrapolation = true,
        }
        if !options.color_only {
            desc.reversed_depth = sequence.projection()?.reversed;
            desc.jittered_motion = sequence.manifest.motion_jittered;
        }
        let mut rig = device.rig(desc)?;

        let mut composition = CompositorDesc::new(display, format);
        composition.encoding = desc.encoding;
        composition.factor = desc.factor;
        composition.premultiplied_ui = sequence.manifest.ui_premultiplied;
        let composes = ui.is_some() || options.tear_lines;
        let compositor = composes.then(|| Compositor::new(&device.context, &composition)).transpose()?;

        let (scenes, ui_images): (_, &[&str]) = match ui {
            None => (SHOWN, &[]),
            Some(Input::Ui) => (HUD_LESS, &["ui"]),
            Some(_) => (HUD_LESS, &SHOWN),
        };
        // The compositor takes the same path as the generator, so their outputs need the same usage.
        let outputs: Vec<_> = (1..options.factor).map(|step| format!("{step}.output")).collect();
        let inputs = scenes.iter().chain(ui_images).copied();
        for name in inputs.chain(outputs.iter().map(String::as_str)).chain(composes.then_some(UNCOMPOSED)) {
            sequence.reserve(&mut rig, name, display)?;
        }
        if !options.color_only {
            sequence.reserve(&mut rig, "depth", sequence.max_render_size)?;
            sequence.reserve(&mut rig, "motion", sequence.max_motion_size)?;
        }
        Ok(Self { rig, compositor, sequence, method, options, ui, scenes, outputs, index: 0 })
    }

    fn prepare_frame(&self, entry: &FrameEntry) -> Result<PrepareFrame> {
        let projection = self.sequence.projection()?;
        let mut frame = PrepareFrame::new(self.index, self.rig.images["depth"], self.rig.images["motion"]);
        frame.jitter = entry.jitter;
        frame.delta_ms = entry.delta_ms;
        frame.reset = entry.reset;
        frame.motion_scale = self.sequence.motion_scale(entry);
        frame.near = projection.near;
        frame.far = projection.far.unwrap_or(f32::INFINITY);
        Ok(frame)
    }

    /// The `time` of the generated frame `step`, which counts from 1.
    fn time(&self, step: u32, entry: &FrameEntry) -> f32 {
        let share = step as f32 / self.options.factor as f32;
        match self.method {
            Method::Interpolate(_) => share,
            // Nothing is known of the motion after a cut, so the frame is repeated.
            Method::Extrapolate(_) if entry.reset => 1.0,
            Method::Extrapolate(frames) => {
                predicted_time(share, entry.delta_ms, frames.get(self.index as usize).unwrap_or(entry).delta_ms)
            }
        }
    }

    fn ui(&self, entry: &FrameEntry) -> Ui {
        let images = &self.rig.images;
        let pair = |at: usize| UiPair { with_ui: images[SHOWN[at]], without_ui: images[HUD_LESS[at]] };
        match self.ui {
            None => Ui::None,
            Some(Input::Ui) => Ui::Image(images["ui"]),
            Some(_) => Ui::Found { current: pair(1), previous: (!entry.reset).then(|| pair(0)) },
        }
    }
}

impl Player for GenerationPlayer<'_> {
    fn rig(&mut self) -> &mut Rig<impl Effect> {
        &mut self.rig
    }

    fn upload(&mut self, _: &FrameEntry, pictures: Pictures) -> Result<()> {
        for [previous, current] in [SHOWN, HUD_LESS] {
            if self.rig.images.find(current).is_some() {
                self.rig.images.swap(previous, current);
            }
        }
        sequence::upload(&mut self.rig.images, pictures)
    }

    unsafe fn record(&mut self, commands: vk::CommandBuffer, entry: &FrameEntry) -> Result<()> {
        self.index += 1;
        if !self.options.color_only {
            let frame = self.prepare_frame(entry)?;
            // SAFETY: The caller vouches for `commands`, and the rig for its images.
            unsafe { self.rig.record(commands, &frame) }?;
        }
        if entry.reset && matches!(self.method, Method::Interpolate(_)) {
            return Ok(());
        }

        let [previous, current] = self.scenes.map(|name| self.rig.images[name]);
        let ui = self.ui(entry);
        for (step, name) in (1..).zip(&self.outputs) {
            let output = self.rig.images[name];
            let generated = self.rig.images.find(UNCOMPOSED).unwrap_or(output);
            let mut frame = GenerateFrame::new(self.index, previous, current, generated);
            frame.time = self.time(step, entry);
            frame.debug_view = self.options.debug_view;
            // SAFETY: The caller vouches for `commands`, and the rig for its images.
            unsafe { self.rig.record(commands, &frame) }?;
            if let Some(compositor) = &mut self.compositor {
                let mut frame = ComposeFrame::new(generated, output);
                frame.ui = ui;
                frame.generated = true;
                frame.tear_lines = self.options.tear_lines;
                // SAFETY: The caller vouches for `commands`, and the rig for its images.
                unsafe { compositor.record(commands, &frame) }?;
            }
        }
        Ok(())
    }

    fn download(&mut self, _: &FrameEntry) -> Result<Vec<Picture>> {
        self.outputs.iter().map(|name| Ok(self.rig.images.read(name, 3)?)).collect()
    }

    fn passes(&mut self) -> Result<Vec<PassReport>> {
        let mut passes = self.rig.effect.passes()?;
        if let Some(compositor) = &self.compositor {
            // The compositor reports a rendered frame's pass too, but here it is given none.
            passes.extend(compositor.passes()?.into_iter().rev().take(self.outputs.len()));
        }
        Ok(passes)
    }
}

/// The `time` of a frame that is `share` of the way from the current frame to the next.
fn predicted_time(share: f32, delta_ms: f32, next_delta_ms: f32) -> f32 {
    // An interval of no length gives no speed, so the next one counts as just as long.
    let intervals = if delta_ms > 0.0 { next_delta_ms / delta_ms } else { 1.0 };
    (1.0 + share * intervals).min(MAX_EXTRAPOLATION_TIME)
}
