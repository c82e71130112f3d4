//! The scene, rendered and brought to the display's size.

use super::checkerboard;
use super::flight::Flight;
use super::shading::Shading;
use crate::figures::{PassTime, Saving, pass_times};
use crate::settings::{Mode, Settings, ShadingView, UpscalerView};
use ash::vk;
use upframe_cli::gpu::{self, ImageDesc};
use upframe_samples::adaptive::part;
use upframe_samples::arguments::PresetName;
use upframe_samples::checkerboard::Checkered;
use upframe_samples::renderer::{Renderer, Targets, View};
use upframe_samples::{Result, scene::Scene};
use upframe_vk::{
    CheckerboardLayout, Context, Image, PrepareFrame, SpatialFrame, SpatialUpscaler, SpatialUpscalerDesc, UpscaleFrame,
    Upscaler, UpscalerDesc,
};

const HDR: vk::Format = vk::Format::R16G16B16A16_SFLOAT;

/// One frame of the game.
pub struct Shot {
    /// Without jitter or bias.
    pub view: View,
    pub ratio: f32,
    pub delta_ms: f32,
    pub cut: bool,
}

impl Shot {
    /// What frame generation needs of frame `index`.
    pub(super) fn geometry(&self, index: u64, [depth, motion]: [Image; 2], jitter: [f32; 2]) -> PrepareFrame {
        let mut geometry = PrepareFrame::new(index, depth, motion);
        (geometry.jitter, geometry.near, geometry.far) = (jitter, Scene::NEAR, Scene::FAR);
        (geometry.delta_ms, geometry.reset) = (self.delta_ms, self.cut);
        geometry
    }
}

/// All that a [`Picture`] is made from. When it changes, another is made.
#[derive(Clone, Copy, PartialEq)]
pub struct Recipe {
    display: [u32; 2],
    max_render: [u32; 2],
    mode: Mode,
    preset: PresetName,
    split: bool,
    /// With adaptive shading, whether it has a view.
    shading: Option<bool>,
    /// With checkerboard rendering, its layout and whether it anti-aliases.
    pub checkerboard: Option<(CheckerboardLayout, bool)>,
}

impl Recipe {
    pub fn new(renderer: &Renderer, settings: &Settings, display: [u32; 2]) -> Self {
        let max_render = upframe_vk::render_size(display, settings.lowest_ratio());
        let shading = settings.shades_adaptively().then_some(settings.shading_view != ShadingView::Off);
        let checkerboard = (settings.mode == Mode::Checkerboard)
            .then(|| (checkerboard::layout(renderer, settings), settings.anti_aliasing));
        Self {
            display,
            max_render,
            mode: settings.mode,
            preset: settings.preset,
            split: settings.split,
            shading,
            checkerboard,
        }
    }
}

/// The `Finish` of `finish.hlsl`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Finish {
    to_uv: [f32; 2],
    last_uv: [f32; 2],
    split: f32,
    encoded: u32,
}

/// Each upscaler has its output.
enum Scaler {
    None,
    Spatial(Box<SpatialUpscaler>, gpu::Image),
    Temporal(Box<Upscaler>, gpu::Image),
}

/// What the scene is drawn into.
enum Source {
    Whole(Box<Targets>),
    Checkered(Box<Checkered>),
}

pub struct Picture {
    pub recipe: Recipe,
    source: Source,
    native: Option<Targets>,
    scaler: Scaler,
    shading: Option<Shading>,
}

impl Picture {
    pub fn new(renderer: &Renderer, context: &Context, recipe: Recipe) -> Result<Self> {
        let output = |usage| {
            renderer.gpu().create_image(&ImageDesc::new(recipe.display, HDR, usage | vk::ImageUsageFlags::SAMPLED))
        };
        let scaler = match recipe.mode {
            Mode::Native | Mode::Bilinear | Mode::Checkerboard => Scaler::None,
            Mode::Spatial => {
                let upscaler = SpatialUpscaler::new(context, &SpatialUpscalerDesc::new(HDR))?;
                let output = output(upscaler.support().output_usage)?;
                Scaler::Spatial(upscaler.into(), output)
            }
            Mode::Temporal => {
                let mut desc = UpscalerDesc::new(recipe.max_render, recipe.display, HDR);
                (desc.preset, desc.reversed_depth, desc.reactive) = (recipe.preset.into(), true, true);
                let upscaler = Upscaler::new(context, &desc)?;
                let output = output(upscaler.support().output_usage)?;
                Scaler::Temporal(upscaler.into(), output)
            }
        };
        let native = recipe.split.then(|| renderer.targets(recipe.display)).transpose()?;
        if let Some((layout, anti_aliasing)) = recipe.checkerboard {
            let checkered = Checkered::new(renderer, context, recipe.display, layout, anti_aliasing)?;
            return Ok(Self { recipe, source: Source::Checkered(checkered.into()), native, scaler, shading: None });
        }
        let make = if recipe.shading.is_some() { Renderer::coarse_targets } else { Renderer::targets };
        let targets = make(renderer, recipe.max_render)?;
        let shading = |viewed: bool| Shading::new(renderer.gpu(), context, &targets, viewed.then_some(recipe.display));
        let shading = recipe.shading.map(shading).transpose()?;
        Ok(Self { recipe, source: Source::Whole(targets.into()), native, scaler, shading })
    }

    pub fn render_size(&self) -> [u32; 2] {
        match &self.source {
            Source::Whole(targets) => targets.size(),
            Source::Checkered(checkered) => checkered.targets()[0].size(),
        }
    }

    pub fn saving(&self) -> Option<Saving> {
        self.shading.as_ref()?.saving
    }

    /// The image that holds the scene after any upscaler, and the size of the part in use.
    fn scaled(&self) -> (&gpu::Image, [u32; 2]) {
        match (&self.source, &self.scaler) {
            (Source::Checkered(checkered), _) => (checkered.output(), self.recipe.display),
            (Source::Whole(targets), Scaler::None) => (targets.color(), targets.size()),
            (_, Scaler::Spatial(_, output) | Scaler::Temporal(_, output)) => (output, self.recipe.display),
        }
    }

    /// The same, or the view of adaptive shading in its place.
    fn result(&self) -> (&gpu::Image, [u32; 2]) {
        let view = self.shading.as_ref().and_then(|shading| shading.shown.as_ref());
        view.map_or(self.scaled(), |view| (view, self.recipe.display))
    }

    /// The two images of `finish.hlsl`. Without a split the second is not read.
    pub fn results(&self) -> [&gpu::Image; 2] {
        let (result, _) = self.result();
        [result, self.native.as_ref().map_or(result, Targets::color)]
    }

    /// Records frame `index`, and returns what frame generation needs of it.
    ///
    /// # Safety
    /// A frame of `flight` has begun and will be submitted. The picture and its renderer outlive it.
    pub unsafe fn record(
        &mut self,
        renderer: &mut Renderer,
        flight: &mut Flight,
        index: u64,
        shot: &Shot,
        settings: &Settings,
    ) -> Result<PrepareFrame> {
        let (commands, display, mut view) = (flight.commands(), self.recipe.display, shot.view);
        let (targets, render) = match &mut self.source {
            Source::Whole(targets) => {
                targets.set_size(upframe_vk::render_size(display, shot.ratio));
                (&**targets, targets.size())
            }
            Source::Checkered(checkered) => {
                // SAFETY: the caller's promise.
                return unsafe { checkerboard::record(checkered, self.native.as_ref(), renderer, flight, index, shot) };
            }
        };
        if self.recipe.mode == Mode::Temporal {
            (view.jitter, view.mip_bias) =
                (upframe_vk::jitter(index, render, display), upframe_vk::mip_bias(render, display));
        }
        let [color, depth, motion, reactive] =
            [targets.color(), targets.depth(), targets.motion(), targets.reactive()].map(|image| part(image, render));
        // SAFETY: the caller's promise; between passes the images rest in the state described.
        unsafe {
            renderer.prepare(commands, &view, render, |part| flight.mark(part));
            if let Some(shading) = &mut self.shading {
                shading.before_scene(commands, targets, settings, shot.cut)?;
                flight.mark("");
            }
            renderer.draw(commands, targets, &view);
            flight.mark("scene");
            if let Some(native) = &self.native {
                renderer.record(commands, native, &shot.view);
                flight.mark("native scene");
            }
            match &mut self.scaler {
                Scaler::None => {}
                Scaler::Spatial(upscaler, output) => {
                    let mut frame = SpatialFrame::new(color, part(output, display));
                    frame.sharpness = settings.sharpness;
                    upscaler.record(commands, &frame)?;
                }
                Scaler::Temporal(upscaler, output) => {
                    let mut frame = UpscaleFrame::new(color, depth, motion, part(output, display), view.jitter);
                    (frame.reactive, frame.near, frame.far) = (Some(reactive), Scene::NEAR, Scene::FAR);
                    (frame.delta_ms, frame.reset) = (shot.delta_ms, shot.cut);
                    (frame.sharpness, frame.debug_view) = (settings.sharpness, settings.debug_view.into());
                    upscaler.record(commands, &frame)?;
                }
            }
            let picture = match &self.scaler {
                Scaler::None => color,
                Scaler::Spatial(_, output) | Scaler::Temporal(_, output) => part(output, display),
            };
            if let Some(shading) = &mut self.shading {
                shading.after_scene(commands, targets, picture, settings)?;
            }
            flight.mark("");
        }
        Ok(shot.geometry(index, [depth, motion], view.jitter))
    }

    /// How to show the frame that was last recorded.
    pub fn finish(&self, settings: &Settings) -> Finish {
        let (result, used) = self.result();
        let (display, whole) = (self.recipe.display, result.desc().size);
        Finish {
            to_uv: [0, 1].map(|axis| used[axis] as f32 / display[axis] as f32 / whole[axis] as f32),
            last_uv: [0, 1].map(|axis| (used[axis] as f32 - 0.5) / whole[axis] as f32),
            split: if self.recipe.split { (display[0] / 2) as f32 } else { f32::MAX },
            encoded: (self.recipe.mode == Mode::Temporal && settings.debug_view != UpscalerView::Off).into(),
        }
    }

    pub fn passes(&self) -> Result<Vec<PassTime>> {
        let mut passes = self.shading.as_ref().map_or(Ok(Vec::new()), Shading::passes)?;
        passes.extend(match &self.scaler {
            Scaler::None => Vec::new(),
            Scaler::Spatial(upscaler, _) => pass_times("spatial", &upscaler.passes()?),
            Scaler::Temporal(upscaler, _) => pass_times("upscale", &upscaler.passes()?),
        });
        if let Source::Checkered(checkered) = &self.source {
            passes.extend(pass_times("checkerboard", &checkered.effect().passes()?));
        }
        Ok(passes)
    }
}
