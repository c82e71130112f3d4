//! The two states of a swapchain, and the steps from each to the other.

use super::chain::Chain;
use super::clock::Clock;
use super::composer::Composer;
use super::desc::{SurfaceDesc, SurfaceInfo};
use super::direct::{DirectImage, DirectImages};
use super::frames::FrameRing;
use super::generation::Generation;
use super::generator::Generator;
use super::pacing_thread::PacingThread;
use super::platform::{Content, Platform};
use super::surface::SurfaceConfig;
use crate::SwapchainSettings;
use crate::error::{Error, Result};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use upframe_core::internal::check;
use upframe_core::internal::pacing::{GameSteps, Status};

pub(super) enum State {
    Running(Running),
    Stopped(Stopped),
}

/// A swapchain that has a surface and a pacing thread.
pub(super) struct Running {
    pub thread: PacingThread,
    pub frames: FrameRing,
    /// There is none if the caller supplies the generated pictures.
    pub generator: Option<Generator>,
    /// The driver's images, if frames can be direct.
    pub direct: Option<DirectImages>,
    pub acquired: Option<AcquiredFrame>,
    pub steps: GameSteps,
    /// When the engine first asked for the next frame. It may ask again after a timeout.
    pub asked_at: Option<f64>,
    pub hdr_metadata_sent: bool,
}

impl Running {
    /// The driver's image that the next frame is drawn into, if that frame is direct.
    pub fn direct_image(&self) -> Option<DirectImage> {
        self.direct.as_ref()?.held()
    }
}

/// The frame that the engine has acquired and not yet presented.
pub(super) struct AcquiredFrame {
    pub index: u64,
    /// For how long the throttle delayed it.
    pub throttled: f64,
    /// What is to be generated for it, which is known once it has been prepared.
    pub generation: Option<Generation>,
}

/// A swapchain without a thread, with whatever it has kept from its last run.
#[derive(Default)]
pub(super) struct Stopped {
    /// The engine may use these images until it configures the swapchain or releases the surface.
    pub frames: Option<FrameRing>,
    /// This saves allocating its images again.
    pub generator: Option<Generator>,
    /// This keeps the last picture on the screen until it is replaced.
    pub chain: Option<Chain>,
    pub device_lost: bool,
}

impl State {
    pub fn generator(&self) -> Option<&Generator> {
        let (Self::Running(Running { generator, .. }) | Self::Stopped(Stopped { generator, .. })) = self;
        generator.as_ref()
    }

    /// Joins the thread and waits for the queues. The result is the thread's failure, or else that of the wait.
    pub fn stop(self, platform: &Platform) -> (Stopped, Result<()>) {
        let (mut stopped, thread) = match self {
            Self::Stopped(stopped) => (stopped, None),
            Self::Running(Running { thread, frames, generator, direct, .. }) => {
                // It must go before the chain, whose images it names.
                drop(direct);
                (Stopped { frames: Some(frames), generator, ..Stopped::default() }, Some(thread))
            }
        };
        let (presenter, result) = thread.map_or((None, Ok(())), PacingThread::join);
        // The engine may have submitted work on the images even after the thread ended.
        let idle = if stopped.frames.is_some() { platform.wait_idle() } else { Ok(()) };
        #[cfg(feature = "capture")]
        stopped.generator.iter_mut().for_each(|generator| generator.effect.0.note_stopped());
        stopped.chain = presenter.map(|presenter| presenter.chain).or(stopped.chain);
        [&result, &idle].into_iter().filter_map(|each| each.as_ref().err()).for_each(|error| stopped.note(error));
        (stopped, result.and(idle))
    }
}

impl Stopped {
    /// Remembers a lost device, and lets go of a surface that an error has made useless.
    pub fn note(&mut self, error: &Error) {
        self.device_lost |= *error == Error::DeviceLost;
        self.chain.take_if(|_| matches!(error, Error::SurfaceLost | Error::DeviceLost));
    }

    /// Makes all that depends on the surface, and starts the thread.
    ///
    /// # Safety
    /// The descriptor meets the conditions of [`Swapchain::configure`](super::Swapchain::configure).
    pub unsafe fn start(
        &mut self,
        platform: &Arc<Platform>,
        desc: &SurfaceDesc,
        settings: &SwapchainSettings,
        status: Arc<Mutex<Status>>,
        clock: Clock,
    ) -> Result<(Running, SurfaceInfo)> {
        self.frames = None;
        // A generator that is kept has framebuffers of those images' views, whose handles the new views may get.
        platform.generation.context.forget_views();
        if self.device_lost {
            return Err(Error::DeviceLost);
        }
        let can_predict = desc.extrapolation || !settings.extrapolate;
        check::require("extrapolation", can_predict, "must be set while the settings say `extrapolate`")?;
        self.chain.take_if(|old| old.config.surface != desc.surface);
        // SAFETY: The caller vouches for the surface.
        let config = unsafe { SurfaceConfig::new(platform, desc, settings.refresh) }?;
        let composer = Composer::new(platform, &config, desc)?;
        let ui_slots = composer.slots();
        let generator = || Generator::new(platform, &config, desc, self.generator.take());
        let generator = (platform.content != Content::Supplied).then(generator).transpose()?;
        platform.suboptimal.store(false, Ordering::Relaxed);
        let started = FrameRing::new(platform, desc, config.size, generator.as_ref()).and_then(|frames| {
            // SAFETY: The configuration is fresh, and the caller vouches that the surface has no swapchain but ours.
            let chain = unsafe { Chain::new(platform, config, self.chain.take()) }?;
            let direct = config.direct.then(|| DirectImages::new(&chain)).transpose()?;
            Ok((PacingThread::start(chain, composer, status, clock)?, frames, direct))
        });
        let (thread, frames, direct) = match started {
            Ok(started) => started,
            Err(error) => {
                self.generator = generator;
                return Err(error);
            }
        };
        let SurfaceConfig { size, transform, present_mode, .. } = config;
        let [mut color_images, ui_images] = frames.images();
        color_images.extend(direct.iter().flat_map(DirectImages::handles));
        let running = Running {
            thread,
            frames,
            generator,
            direct,
            acquired: None,
            steps: GameSteps::default(),
            asked_at: None,
            hdr_metadata_sent: false,
        };
        Ok((running, SurfaceInfo { size, transform, present_mode, color_images, ui_images, ui_slots }))
    }
}
