//! A swapchain that shows generated frames between the engine's own, evenly spaced.

mod batch;
mod chain;
mod clock;
mod color_space;
mod composer;
mod desc;
mod direct;
mod feedback;
mod frame_calls;
mod frame_rate;
mod frames;
mod generation;
mod generator;
mod handover;
#[cfg(test)]
mod loom_tests;
mod pacing_thread;
mod platform;
mod predictions;
mod proxy;
mod queue;
mod state;
mod surface;

#[cfg(feature = "internals")]
pub use clock::now as pacing_clock;
pub use desc::{Frame, SurfaceDesc, SurfaceInfo, SwapchainDesc, UiMode, UiTarget};
pub use frame_rate::NativeWindow;
pub use proxy::{ProxyDesc, ProxyPresent, ProxySwapchain, ProxyTargets};
pub use queue::{QueueGuard, SharedQueue};

use crate::error::Result;
use crate::{Context, Error, PassReport, StandDown, Statistics, SwapchainSettings};
use ash::vk;
use clock::Clock;
use frame_rate::FrameRateRequest;
use handover::WaitError;
use platform::{Content, Platform};
use queue::{lock, without_locks};
use state::{Running, State, Stopped};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use upframe_core::internal::check;
use upframe_core::internal::pacing::{Advice, Status, check_settings};

/// Takes the place of the engine's acquire and present, and shows generated frames between its own.
///
/// Dropping it does what [`Self::release_surface`] does.
pub struct Swapchain {
    platform: Arc<Platform>,
    state: State,
    status: Arc<Mutex<Status>>,
    clock: Clock,
    settings: SwapchainSettings,
    max_factor: u32,
    hdr_metadata: Option<vk::HdrMetadataEXT<'static>>,
    /// It lasts while the swapchain is merely out of date, so that a resize does not change the display's mode.
    frame_rate: Option<FrameRateRequest>,
    /// When the throttle let the latest frame start.
    latest_due: Option<f64>,
    next_index: u64,
    /// How many pictures have been sent to a pacing thread.
    pictures_sent: u64,
}

impl Swapchain {
    /// A swapchain without a surface: [`Self::acquire`] returns [`Error::OutOfDate`] until it has one.
    ///
    /// # Safety
    /// - `entry` is the loader of the context's instance, and the context's device has `VK_KHR_swapchain` enabled, as
    ///   well as every extension and feature that the descriptor says is enabled.
    /// - Each queue belongs to that device and to the family that it names.
    /// - While the swapchain lives, those queues are used only under their locks. `vkDeviceWaitIdle` needs all of the
    ///   locks, or else follows [`Self::wait_idle`].
    pub unsafe fn new(context: &Context, desc: &SwapchainDesc<'_>) -> Result<Self> {
        // SAFETY: The caller vouches for the descriptor.
        unsafe { Platform::new(context, desc, Content::Composed) }.map(Self::on)
    }

    fn on(platform: Platform) -> Self {
        Self {
            platform: Arc::new(platform),
            state: State::Stopped(Stopped::default()),
            status: Arc::default(),
            clock: Clock::SYSTEM,
            settings: SwapchainSettings::default(),
            max_factor: 1,
            hdr_metadata: None,
            frame_rate: None,
            latest_due: None,
            next_index: 0,
            pictures_sent: 0,
        }
    }

    /// Replaces the system's clock, for tests. Call it before [`Self::configure`]. `advance` moves the calling thread's
    /// time forward to its argument, unless it is later already, and returns that thread's time.
    #[cfg(feature = "internals")]
    pub fn set_virtual_clock(&mut self, advance: fn(f64) -> f64) {
        self.clock = Clock(advance);
    }

    /// Starts showing frames on a surface, or starts afresh after a change. It waits for the queues, drops frames that
    /// are not yet shown, and destroys the earlier images. After an error it may be called again.
    ///
    /// # Safety
    /// - The surface belongs to the context's instance and has no other swapchain. It lives until the swapchain is
    ///   dropped, is configured with another, releases it, or returns [`Error::SurfaceLost`].
    /// - The device supports images of `color_format` with `usage`.
    /// - `native_window`, if given, is the window of the surface.
    pub unsafe fn configure(&mut self, desc: &SurfaceDesc) -> Result<SurfaceInfo> {
        self.platform.check_unlocked()?;
        // A lost device is remembered, and any other failure concerned only the old swapchain.
        let (mut stopped, _) = self.stop();
        // After a failure the engine may destroy either surface, so the request is then withdrawn.
        let request = self.frame_rate.take().filter(|request| Some(request.window) == desc.native_window);
        // SAFETY: The caller vouches for the descriptor.
        match unsafe { stopped.start(&self.platform, desc, &self.settings, self.status.clone(), self.clock) } {
            Ok((running, info)) => {
                self.state = State::Running(running);
                self.max_factor = desc.max_factor;
                // SAFETY: A surface keeps its window alive, and the request is dropped before the surface is let go.
                self.frame_rate = request.or_else(|| unsafe { FrameRateRequest::new(desc.native_window?) });
                self.request_frame_rate();
                Ok(info)
            }
            Err(error) => Err(self.fail(stopped, error)),
        }
    }

    fn request_frame_rate(&mut self) {
        if let Some(request) = &mut self.frame_rate {
            request.update(&self.settings, self.max_factor);
        }
    }

    /// Stops the pacing thread and takes the state out, for the caller to put back. The result is the thread's.
    fn stop(&mut self) -> (Stopped, Result<()>) {
        let outcome = std::mem::replace(&mut self.state, State::Stopped(Stopped::default())).stop(&self.platform);
        let Status { statistics, advice, .. } = &mut *lock(&self.status);
        *advice = Advice::default();
        statistics.totals.dropped = self.pictures_sent - statistics.totals.shown;
        outcome
    }

    /// Leaves the swapchain stopped because of `error`, and returns that.
    fn fail(&mut self, mut stopped: Stopped, error: Error) -> Error {
        stopped.note(&error);
        if stopped.chain.is_none() {
            self.frame_rate = None;
        }
        self.state = State::Stopped(stopped);
        error
    }

    /// Why the pacing thread has ended, or why there is none.
    fn failure(&mut self) -> Error {
        if let State::Stopped(stopped) = &self.state {
            return if stopped.device_lost { Error::DeviceLost } else { Error::OutOfDate };
        }
        let (stopped, result) = self.stop();
        self.fail(stopped, result.err().unwrap_or(Error::OutOfDate))
    }

    /// Lets go of the surface and destroys the images, as Android demands on suspension. The pipelines stay for the
    /// next [`Self::configure`].
    ///
    /// It joins the pacing thread and waits for the queues. If the calling thread holds a queue's lock, that lock is
    /// released meanwhile and taken again before the call returns.
    pub fn release_surface(&mut self) {
        // A lost device is remembered, and any other failure is gone with the surface.
        let (stopped, _) = without_locks(&self.platform.clone().queues(), || self.stop());
        self.frame_rate = None;
        self.state = State::Stopped(Stopped { frames: None, chain: None, ..stopped });
    }

    /// Changes the settings from the next [`Self::prepare`] on, or with `color_only` from the next [`Self::present`].
    /// No Vulkan object is made anew.
    pub fn set_settings(&mut self, settings: &SwapchainSettings) -> Result<()> {
        check_settings(settings)?;
        let can_predict = matches!(self.state, State::Stopped(_))
            || self.state.generator().is_some_and(|generator| generator.desc.extrapolation);
        check::require(
            "extrapolate",
            can_predict || !settings.extrapolate,
            "needs a surface that was configured with `extrapolation`",
        )?;
        self.settings = *settings;
        self.request_frame_rate();
        Ok(())
    }

    /// The same as [`Self::set_settings`].
    pub fn set(&mut self, settings: &SwapchainSettings) -> Result<()> {
        self.set_settings(settings)
    }

    /// Sets the metadata of the frames presented from now on, on this surface and later ones. `p_next` is ignored.
    pub fn set_hdr_metadata(&mut self, metadata: &vk::HdrMetadataEXT<'_>) -> Result<()> {
        if self.platform.hdr_metadata.is_none() {
            let fix = "enable VK_EXT_hdr_metadata, and set the descriptor's `hdr_metadata`";
            return Err(Error::Unsupported(fix.into()));
        }
        if let State::Running(running) = &mut self.state {
            running.hdr_metadata_sent = false;
        }
        let vk::HdrMetadataEXT { s_type, p_next, _marker, .. } = Default::default();
        self.hdr_metadata = Some(vk::HdrMetadataEXT { s_type, p_next, _marker, ..*metadata });
        Ok(())
    }

    fn factor(&self) -> (u32, Option<StandDown>) {
        lock(&self.status).advice.factor(self.settings.factor.min(self.max_factor))
    }

    /// Waits until every presented frame has been passed to the display and the queues are idle. The pacing thread then
    /// uses no queue until the next [`Self::present`]. Its failure is returned as by [`Self::acquire`].
    ///
    /// So the result can be [`Error::OutOfDate`] or [`Error::SurfaceLost`], from one of those last presents. The queues
    /// are idle all the same, and at shutdown both can be ignored.
    pub fn wait_idle(&mut self) -> Result<()> {
        self.platform.check_unlocked()?;
        self.flush(Duration::MAX)?;
        self.platform.wait_idle()
    }

    /// Waits until the pacing thread has nothing left to do.
    fn flush(&mut self, timeout: Duration) -> Result<()> {
        let State::Running(running) = &self.state else { return Ok(()) };
        let outcome = running.thread.handover.flush(timeout);
        self.waited(outcome)
    }

    /// Turns the outcome of a wait for the pacing thread into a result.
    fn waited(&mut self, outcome: Result<(), WaitError>) -> Result<()> {
        outcome.map_err(|error| if error == WaitError::Ended { self.failure() } else { Error::Timeout })
    }

    /// Saves the next rendered frames as a capture, with their user interface and the time of every generated frame.
    ///
    /// It works as [`FrameGenerator::capture`](crate::FrameGenerator::capture) does. Frames that are not prepared are
    /// left out, unless the surface has `color_only`. No [direct](Frame::direct) frame is handed out meanwhile. The capture ends
    /// early when the surface is configured again, released or lost. Before the first [`Self::configure`] the result is
    /// [`Error::OutOfDate`].
    #[cfg(feature = "capture")]
    pub fn capture(&mut self, desc: &crate::CaptureDesc) -> Result<crate::Capture> {
        let (State::Running(Running { generator, .. }) | State::Stopped(Stopped { generator, .. })) = &mut self.state;
        match generator {
            Some(generator) => generator.effect.capture(desc),
            None => Err(self.failure()),
        }
    }

    /// What has been shown so far.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = lock(&self.status).statistics.statistics();
        (statistics.factor, statistics.stand_down) = self.factor();
        statistics
    }

    /// The passes of generation, as [`FrameGenerator::passes`](crate::FrameGenerator::passes) gives them.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        self.state.generator().map_or(Ok(Vec::new()), |generator| generator.effect.passes())
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.release_surface();
    }
}
