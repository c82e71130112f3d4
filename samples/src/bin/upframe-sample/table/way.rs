//! One way of making the frames that are shown: the renderer, with an effect and perhaps frame generation.

use crate::effects::{HDR, sampled, upscale_frame, upscaler};
use ash::vk;
use upframe_cli::gpu::{Image, ImageDesc};
use upframe_samples::recording::jittered;
use upframe_samples::renderer::{Renderer, Targets, View};
use upframe_samples::{Result, adaptive::Adaptive, checkerboard::Checkered, scene::Scene};
use upframe_vk::{
    CheckerboardLayout, Context, DisplayEncoding, FrameGenerator, FrameGeneratorDesc, GenerateFrame, PrepareFrame,
    Preset, Upscaler,
};

#[derive(Clone, Copy)]
pub enum Method {
    Native,
    /// With a ratio.
    Upscaled(Preset, f32),
    Checkerboard {
        anti_aliasing: bool,
    },
    Adaptive,
}

enum Effect {
    None,
    Upscaler(Box<Upscaler>),
    Checkerboard(Box<Checkered>),
    Adaptive(Box<Adaptive>),
}

pub struct Way {
    display: [u32; 2],
    effect: Effect,
    /// One, or two that take turns for frame generation. The checkerboard has its own.
    targets: Vec<Targets>,
    /// The upscaler's, which take turns likewise.
    outputs: Vec<Image>,
    generator: Option<(FrameGenerator, Image)>,
}

impl Way {
    /// Only native and upscaled frames can have others generated between them.
    pub fn new(
        renderer: &Renderer,
        context: &Context,
        display: [u32; 2],
        method: Method,
        generates: bool,
    ) -> Result<Self> {
        let (gpu, turns) = (renderer.gpu().clone(), 1 + usize::from(generates));
        let output = |usage| gpu.create_image(&ImageDesc::new(display, HDR, usage | vk::ImageUsageFlags::SAMPLED));
        let outputs = |usage| (0..turns).map(|_| output(usage)).collect::<std::result::Result<Vec<_>, _>>();
        let targets = |size| (0..turns).map(|_| renderer.targets(size)).collect::<std::result::Result<Vec<_>, _>>();
        let (targets, outputs, effect) = match method {
            Method::Native => (targets(display)?, Vec::new(), Effect::None),
            Method::Upscaled(preset, ratio) => {
                let render = upframe_vk::render_size(display, ratio);
                let effect = upscaler(context, render, display, preset)?;
                (targets(render)?, outputs(effect.support().output_usage)?, Effect::Upscaler(effect.into()))
            }
            Method::Checkerboard { anti_aliasing } => {
                let effect = Checkered::new(renderer, context, display, CheckerboardLayout::Layers, anti_aliasing)?;
                (Vec::new(), Vec::new(), Effect::Checkerboard(effect.into()))
            }
            Method::Adaptive => {
                let targets = renderer.coarse_targets(display)?;
                let effect = Adaptive::new(context, &targets, None)?;
                (vec![targets], Vec::new(), Effect::Adaptive(effect.into()))
            }
        };
        let mut way = Self { display, effect, targets, outputs, generator: None };
        if generates {
            let mut desc = FrameGeneratorDesc::new(way.targets[0].size(), display, HDR);
            (desc.encoding, desc.reversed_depth) = (DisplayEncoding::ScRgb, true);
            let generator = FrameGenerator::new(context, &desc)?;
            let between = output(generator.support().output_usage)?;
            way.generator = Some((generator, between));
        }
        Ok(way)
    }

    /// For each rendered one.
    pub fn frames_shown(&self) -> u32 {
        1 + u32::from(self.generator.is_some())
    }

    fn turn(&self, index: u32) -> usize {
        (index % self.frames_shown()) as usize
    }

    fn result(&self, index: u32) -> &Image {
        match &self.effect {
            Effect::None | Effect::Adaptive(_) => self.targets[self.turn(index)].color(),
            Effect::Upscaler(_) => &self.outputs[self.turn(index)],
            Effect::Checkerboard(checkered) => checkered.output(),
        }
    }

    /// What rendered frame `index` puts on the display, in order.
    pub fn shown(&self, index: u32) -> impl Iterator<Item = &Image> {
        self.generator.iter().map(|(_, between)| between).chain([self.result(index)])
    }

    /// Records rendered frame `index`.
    ///
    /// # Safety
    /// As for [`Renderer::record`], with the renderer that this was made for.
    pub unsafe fn record(
        &mut self,
        renderer: &mut Renderer,
        commands: vk::CommandBuffer,
        index: u32,
        view: &View,
    ) -> Result<()> {
        let [result, previous] = [index, index + 1].map(|index| sampled(self.result(index)));
        let (turn, mut view) = (self.turn(index), *view);
        let targets = || &self.targets[turn];
        // SAFETY: the caller's promise; between passes the images rest in the state described.
        unsafe {
            match &mut self.effect {
                Effect::None => renderer.record(commands, targets(), &view),
                Effect::Upscaler(upscaler) => {
                    view = jittered(view, index, targets().size(), self.display);
                    renderer.record(commands, targets(), &view);
                    upscaler.record(commands, &upscale_frame(targets(), result, view.jitter))?;
                }
                Effect::Checkerboard(checkered) => {
                    view.jitter = checkered.jitter(index.into());
                    renderer.prepare(commands, &view, self.display, |_| {});
                    checkered.draw(renderer, commands, &view, index.into());
                    checkered.fill(commands, index.into(), index == 0)?;
                }
                Effect::Adaptive(adaptive) => {
                    adaptive.rates(commands, targets(), |frame| frame.reset = index == 0)?;
                    renderer.record(commands, targets(), &view);
                    adaptive.estimate(commands, targets())?;
                }
            }
            if let Some((generator, between)) = &mut self.generator {
                let mut geometry =
                    PrepareFrame::new(index.into(), sampled(targets().depth()), sampled(targets().motion()));
                (geometry.near, geometry.far) = (Scene::NEAR, Scene::FAR);
                (geometry.jitter, geometry.reset) = (view.jitter, index == 0);
                generator.prepare(commands, &geometry)?;
                generator.generate(commands, &GenerateFrame::new(index.into(), previous, result, sampled(between)))?;
            }
        }
        Ok(())
    }
}
