//! The frame generation context.

pub mod dispatch;
pub mod history;

use crate::abi::generation::{self as abi, Configure, Create, Distortion, HudLessFormat, Prepare};
use crate::abi::{Given, MemoryUsage, Resource, put};
use crate::compositors::Compositors;
use crate::contexts::Provider;
use crate::error::{Result, lock, refuse, unknown};
use crate::gpu::Gpu;
use crate::messages::{Messages, note};
use crate::options::OPTIONS;
use crate::{camera, resource, swapchain};
use ash::vk::Handle;
use history::History;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};
use upframe_vk::{DisplayEncoding, FrameGenerator, FrameGeneratorDesc, MotionUnits, PrepareFrame};

/// Generation has no callback of its own.
const MESSAGES: Messages = Messages(None);

/// What a dispatch needs of its frame's configuration.
#[derive(Clone, Copy, Default)]
struct Configured {
    frame_id: u64,
    hud_less: Resource,
    flags: u32,
    rect: [i32; 4],
}

pub struct Generation {
    create_flags: u32,
    /// The size of whole frames. The generator has that of their generation rectangle.
    display_size: [u32; 2],
    desc: FrameGeneratorDesc,
    generator: FrameGenerator,
    compositors: Compositors,
    history: History,
    /// The latest two frames', the latest first. A game may configure a frame before it presents the one before.
    configured: [Configured; 2],
    /// Set by the swapchain when it has thrown away the commands of a dispatch.
    was_discarded: Arc<AtomicBool>,
    gpu: Gpu,
}

impl Generation {
    pub fn new(create: &Create, hud_less: Option<HudLessFormat>, gpu: Gpu) -> Result<Self> {
        let has = |flag| create.flags & flag != 0;
        let shown = resource::color_format(create.format);
        let hud_less = hud_less.and_then(|chained| resource::color_format(chained.format));
        if shown.is_some() && hud_less.is_some() && history::precision(shown) != history::precision(hud_less) {
            return refuse(
                "`hudlessBackBufferFormat` has another precision than `backBufferFormat`, so the UI cannot be found",
            );
        }
        let format = history::storable(&gpu, shown);
        let mut desc = FrameGeneratorDesc::new(create.max_render_size, create.display_size, format).frames_ahead(1);
        desc.preset = OPTIONS.generation_preset();
        desc.reversed_depth = has(abi::REVERSED_DEPTH);
        desc.jittered_motion = has(abi::JITTERED_MOTION);
        if has(abi::DISPLAY_SIZE_MOTION) {
            desc.motion_units = MotionUnits::DisplayPixels;
        }
        // The transfer function is first known at a dispatch, and this is the best guess.
        if shown == Some(ash::vk::Format::R16G16B16A16_SFLOAT) {
            desc.encoding = DisplayEncoding::ScRgb;
        }
        let context = || gpu.compute_context(has(abi::DEBUG_CHECKS).then_some(MESSAGES));
        let generating = context()?;
        // A context's effects share memory, so work that may run on two queues needs two.
        let preparing = if has(abi::ASYNC_WORKLOADS) { context()? } else { generating.clone() };
        let generator = FrameGenerator::across_queues(&preparing, &generating, &desc)?;
        note(&format!("generating frames of {:?} with the preset {:?}", desc.display_size, desc.preset));
        Ok(Self {
            create_flags: create.flags,
            display_size: create.display_size,
            desc,
            generator,
            compositors: Compositors::new(&generating),
            history: History::new(&gpu, create.display_size, format)?,
            configured: Default::default(),
            was_discarded: Arc::default(),
            gpu,
        })
    }

    /// Makes the generator fit. If that changes it, it forgets what was prepared, and the next frame is repeated.
    fn adapt(&mut self, scene_size: [u32; 2], encoding: DisplayEncoding) -> Result {
        let mut desc = self.desc.encoding(encoding);
        desc.display_size = scene_size;
        if desc != self.desc {
            self.generator.resize(&desc)?;
            self.desc = desc;
            self.history.latest = None;
        }
        Ok(())
    }

    fn configure(&mut self, given: &Configure) -> Result {
        resource::optional("HUDLessColor", &given.hud_less, self.display_size)?;
        let scene = dispatch::rect(given.rect, self.display_size)?;
        // The dispatch has the last word on the rectangle, but to resize there would lose what has been prepared.
        if given.rect != self.configured[0].rect {
            self.adapt(scene.size, self.desc.encoding)?;
        }
        if given.flags & (abi::RESET_INDICATORS | abi::PACING_LINES) != 0 {
            MESSAGES.warn("reset indicators and pacing lines are not drawn");
        }
        if given.flags & abi::NO_SWAPCHAIN == 0 {
            match swapchain::find(given.swapchain) {
                Some(swapchain) => swapchain.follow(given, &self.was_discarded),
                // A game that is shutting down may have destroyed its swapchain first.
                None if given.enabled == 0 => {}
                None => {
                    return refuse(
                        "`swapChain` is not a replacement swapchain, and the flag for having none is not set",
                    );
                }
            }
        }
        if self.configured[0].frame_id != given.frame_id {
            self.configured[1] = self.configured[0];
        }
        let &Configure { frame_id, hud_less, flags, rect, .. } = given;
        self.configured[0] = Configured { frame_id, hud_less, flags, rect };
        Ok(())
    }

    /// # Safety
    /// The descriptor is valid.
    unsafe fn prepare(&mut self, given: &Prepare) -> Result {
        let commands = resource::commands(given.commands)?;
        let at_display_size = self.create_flags & abi::DISPLAY_SIZE_MOTION != 0;
        let motion_size = if at_display_size { self.display_size } else { given.render_size };
        let depth = resource::input("depth", &given.depth, given.render_size)?;
        let motion = resource::input("motionVectors", &given.motion, motion_size)?;
        let mut frame = PrepareFrame::new(given.frame_id, depth, motion).jitter(given.jitter);
        // The scene fills the generation rectangle, whose pixels are the generator's display pixels.
        let share = |axis: usize| self.desc.display_size[axis] as f32 / self.display_size[axis] as f32;
        frame.motion_scale =
            [0, 1].map(|axis| given.motion_scale[axis] * if at_display_size { share(axis) } else { 1.0 });
        let is_infinite = self.create_flags & abi::INFINITE_DEPTH != 0;
        [frame.near, frame.far] = camera::planes(given.planes, is_infinite, [frame.near, frame.far], MESSAGES);
        frame.delta_ms = camera::delta_ms(given.delta_ms, frame.delta_ms);
        // SAFETY: A valid descriptor says the truth about its images, and the API keeps two frames' data too.
        Ok(unsafe { self.generator.prepare(commands, &frame) }?)
    }
}

impl Provider for Mutex<Generation> {
    fn configure(&self, given: Given) -> Result {
        match (given.read(), given.read::<Distortion>()) {
            (Some(frame), _) => lock(self).configure(&frame),
            (_, Some(distortion)) if !distortion.field.image.is_null() => {
                refuse("a distortion field is not supported; apply the distortion in the present callback")
            }
            (_, Some(_)) => Ok(()),
            // Its keys tune steps of AMD's algorithm that Upframe does not have.
            _ if given.kind() == abi::TUNING => Ok(()),
            _ => unknown(given.kind()),
        }
    }

    fn query(&self, given: Given) -> Result {
        let Some(query) = given.read::<abi::Memory>() else { return unknown(given.kind()) };
        let generation = lock(self);
        let memory = generation.generator.support().memory;
        let total = memory.total() + generation.history.bytes();
        // SAFETY: A valid query's pointer is null or may be written.
        unsafe { put(query.usage, MemoryUsage { total, aliasable: memory.transient }) };
        Ok(())
    }

    fn dispatch(&self, given: Given) -> Result {
        // SAFETY: A descriptor of the game's is valid.
        unsafe {
            match (given.read(), given.read()) {
                (Some(frame), _) => lock(self).prepare(&frame),
                (_, Some(frame)) => lock(self).generate(&frame),
                _ => unknown(given.kind()),
            }
        }
    }
}
