//! The engine's side of Upframe: one frame from acquire to present.

mod brush;
mod canvas;
mod checkerboard;
mod flight;
mod painter;
mod picture;
mod shading;
mod surface;

pub use picture::Shot;
pub use surface::open_device;

use crate::figures::{Figures, pass_times};
use crate::panel::Strips;
use crate::settings::{MAX_FACTOR, PresentMode, Settings, UiMode};
use ash::{google, vk};
use flight::Flight;
use painter::Painter;
use picture::{Picture, Recipe};
use std::sync::Arc;
use std::time::{Duration, Instant};
use surface::Surface;
use upframe_cli::gpu::Gpu;
use upframe_samples::renderer::{Counts, Renderer};
use upframe_samples::{Result, scene::Scene};
use upframe_vk::{
    Context, ContextDesc, Error, Features, Frame, Refresh, Statistics, SurfaceDesc, Swapchain, SwapchainDesc,
    SwapchainSettings,
};
use winit::window::Window;

/// Short, so that the window answers while the display takes no frames.
const ACQUIRE_TIMEOUT: Duration = Duration::from_millis(100);

/// The swapchain as it was last configured.
struct Screen {
    modes: (UiMode, PresentMode),
    size: [u32; 2],
    painter: Arc<Painter>,
}

/// The first two fields wait for the device when dropped, which makes it safe to drop the others.
pub struct Graphics {
    flight: Flight,
    swapchain: Swapchain,
    surface: Option<Surface>,
    screen: Option<Screen>,
    /// Whether `screen` must be made anew before the next frame.
    stale: bool,
    picture: Option<Picture>,
    context: Context,
    renderer: Renderer,
}

impl Graphics {
    pub fn new(gpu: &Gpu, renderer: Renderer) -> Result<Self> {
        let mut features = Features::default();
        features.shader_float16 = gpu.enabled().float16;
        let mut device =
            ContextDesc::new(gpu.instance(), gpu.physical_device(), gpu.device(), gpu.queue_family(), features);
        (device.timestamps, device.debug_names) = (true, gpu.enabled().debug_utils);
        let mut queues = SwapchainDesc::new(gpu.entry(), gpu.queue().clone());
        queues.compute_queue = gpu.compute_queue().cloned();
        queues.display_timing = gpu.enabled().extensions.contains(&google::display_timing::NAME);
        let flight = Flight::new(gpu)?;
        // SAFETY: the handles are those of `gpu`, which the renderer keeps alive past both.
        let context = unsafe { Context::new(&device) }?;
        // SAFETY: as above, and every use of the queues takes their locks.
        let swapchain = unsafe { Swapchain::new(&context, &queues) }?;
        Ok(Self { flight, swapchain, surface: None, screen: None, stale: true, picture: None, context, renderer })
    }

    pub fn scene(&self) -> &Scene {
        self.renderer.scene()
    }

    /// Draws into `window` from now on, or nowhere.
    pub fn attach(&mut self, window: Option<Arc<Window>>) -> Result<()> {
        self.flight.wait()?;
        self.swapchain.release_surface();
        (self.surface, self.stale) = (None, true);
        self.surface = window.map(|window| Surface::new(self.renderer.gpu(), window)).transpose()?;
        Ok(())
    }

    pub fn resized(&mut self, size: [u32; 2]) {
        self.stale |= self.screen.as_ref().is_some_and(|screen| screen.size != size);
    }

    /// Its errors are the swapchain's, or else the outer ones.
    fn configure(&mut self, settings: &Settings) -> Result<std::result::Result<(), Error>> {
        let Some(surface) = &self.surface else { return Ok(Err(Error::Minimized)) };
        let (size, format): ([u32; 2], _) = (surface.window.inner_size().into(), surface.format);
        if size.contains(&0) {
            return Ok(Err(Error::Minimized));
        }
        self.flight.wait()?;
        let painter = Arc::new(Painter::new(self.renderer.gpu(), format.format)?);
        let mut desc = SurfaceDesc::new(surface.raw, size, format, size);
        (desc.max_factor, desc.reversed_depth) = (MAX_FACTOR, true);
        desc.present_mode = match settings.present_mode {
            PresentMode::Fifo => vk::PresentModeKHR::FIFO,
            PresentMode::Mailbox => vk::PresentModeKHR::MAILBOX,
            PresentMode::Immediate => vk::PresentModeKHR::IMMEDIATE,
        };
        let on_pacing_thread = painter.clone();
        desc.ui = match settings.ui_mode {
            UiMode::Image => upframe_vk::UiMode::Image { format: format.format, premultiplied: true },
            UiMode::Found => upframe_vk::UiMode::Found,
            UiMode::Callback => upframe_vk::UiMode::Callback(Arc::new(move |target| {
                // SAFETY: this is the swapchain's callback.
                let drawn = unsafe { on_pacing_thread.draw_shown(target) };
                // The swapchain returns a panic from its next `acquire`, as an error.
                drawn.unwrap_or_else(|error| panic!("{error}"));
            })),
        };
        // SAFETY: the surface is alive until it is released, and no frame of ours is in flight.
        let made = unsafe { self.swapchain.configure(&desc) };
        Ok(made.map(|info| {
            self.screen = Some(Screen { modes: (settings.ui_mode, settings.present_mode), size: info.size, painter });
            (self.picture, self.stale) = (None, false);
        }))
    }

    /// The next frame to draw, or none for now.
    pub fn acquire(&mut self, settings: &Settings, refresh: Option<f32>) -> Result<Option<Frame>> {
        let mut pacing = SwapchainSettings::default();
        pacing.factor = if settings.frame_generation { settings.factor } else { 1 };
        pacing.refresh = refresh.map_or(Refresh::Unknown, Refresh::Fixed);
        (pacing.debug_view, pacing.tear_lines) = (settings.generation_view.into(), settings.tear_lines);
        self.swapchain.set(&pacing)?;
        self.stale |= self.screen.as_ref().is_none_or(|it| it.modes != (settings.ui_mode, settings.present_mode));
        let ready = if self.stale { self.configure(settings)? } else { Ok(()) };
        match ready.and_then(|()| self.swapchain.acquire(ACQUIRE_TIMEOUT)) {
            Ok(frame) => return Ok(Some(frame)),
            Err(Error::Timeout) => {}
            Err(Error::OutOfDate | Error::Minimized) => self.stale = true,
            Err(Error::SurfaceLost) => self.attach(self.surface.as_ref().map(|surface| surface.window.clone()))?,
            Err(error) => return Err(error.into()),
        }
        Ok(None)
    }

    /// Renders an acquired frame and hands it to the swapchain.
    pub fn present(&mut self, frame: Frame, shot: &Shot, settings: &Settings, panel: Strips) -> Result<Figures> {
        let Screen { size, painter, .. } = self.screen.as_ref().ok_or("no frame was acquired")?;
        let recipe = Recipe::new(&self.renderer, settings, *size);
        let picture = match &mut self.picture {
            Some(picture) if picture.recipe == recipe => picture,
            outdated => {
                self.flight.wait()?;
                *outdated = None;
                let picture = outdated.insert(Picture::new(&self.renderer, &self.context, recipe)?);
                // SAFETY: no frame is in flight, and the brush is loaded again whenever the picture is replaced.
                unsafe { painter.finish.load(picture.results()) };
                picture
            }
        };
        *painter.strips() = panel;
        let ((mut passes, counts), commands) = (self.flight.begin()?, self.flight.commands());
        let recording;
        let began = Instant::now();
        // SAFETY: the frame has begun, and nothing that it uses is dropped before `flight` has waited.
        unsafe {
            let geometry = picture.record(&mut self.renderer, &mut self.flight, frame.index, shot, settings)?;
            painter.draw_frame(commands, &frame, picture.finish(settings), settings.ui_mode == UiMode::Found)?;
            self.flight.mark("tone map, panel");
            if settings.frame_generation {
                self.swapchain.prepare(commands, &geometry)?;
            }
            self.renderer.record_counts(commands, self.flight.tally());
            recording = began.elapsed();
            self.flight.submit()?;
            self.swapchain.present(frame, &[])?;
        }
        let presentation = self.swapchain.statistics();
        passes.extend(picture.passes()?);
        if presentation.factor > 1 {
            passes.extend(pass_times("generate", &self.swapchain.passes()?));
        }
        Ok(Figures {
            size: *size,
            render_size: picture.render_size(),
            passes,
            counts,
            recording,
            saving: picture.saving(),
            checkerboard: recipe.checkerboard.map(|(layout, _)| layout),
            presentation,
        })
    }

    /// Waits until every frame has been shown, and counts them and what the last one drew.
    pub fn drain(&mut self) -> Result<(Statistics, Option<Counts>)> {
        match self.swapchain.wait_idle() {
            Ok(()) | Err(Error::OutOfDate | Error::SurfaceLost) => {
                Ok((self.swapchain.statistics(), self.flight.last_counts()?))
            }
            Err(error) => Err(error.into()),
        }
    }
}
