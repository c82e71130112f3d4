//! A swapchain that shows generated frames between the engine's own, evenly spaced.

mod batch;
mod chain;
mod clock;
mod composer;
mod desc;
mod feedback;
mod handover;
mod host;
#[cfg(test)]
mod loom_tests;
mod pacing_thread;
mod presenter;
mod queue;
mod source;
mod surface;

pub use clock::now as pacing_clock;
pub use desc::{Frame, SurfaceDesc, SurfaceInfo, SwapchainDesc, UiMode, UiTarget};
pub use queue::{QueueGuard, SharedQueue};

use crate::error::Result;
use crate::{Context, Error, InputError, PassReport, PrepareFrame, StandDown, Statistics, SwapchainSettings};
use ash::vk;
use chain::Chain;
use composer::Composer;
use handover::Refusal;
use host::Host;
use pacing_thread::PacingThread;
use presenter::{Board, Job, Presenter};
use queue::lock;
use source::{Generator, Source};
use std::sync::{self, Arc, Mutex};
use std::time::{Duration, Instant};
use surface::Choice;
use upframe_core::pacing::{Handed, Throttle};

/// The frame that the engine has acquired.
struct Open {
    index: u64,
    held: f64,
    /// How many pictures it will have, once it has been prepared.
    pictures: Option<u32>,
}

/// Takes the place of the engine's acquire and present, and shows generated frames between its own.
///
/// Dropping it joins its thread and waits for its queues, so do not hold a queue's lock then.
pub struct Swapchain {
    host: Arc<Host>,
    board: Arc<Mutex<Board>>,
    settings: SwapchainSettings,
    max_factor: u32,
    hdr_metadata: Option<vk::HdrMetadataEXT<'static>>,
    hdr_metadata_sent: bool,
    /// Present while frames can be shown, and then so are `source` and `generator`.
    thread: Option<PacingThread>,
    source: Option<Source>,
    generator: Option<Generator>,
    /// A real swapchain without a thread, which keeps its last picture on the screen until it is replaced.
    idle_chain: Option<Chain>,
    device_lost: bool,
    throttle: Throttle,
    /// When the engine first asked for the next frame.
    asked: Option<f64>,
    open: Option<Open>,
    acquired: u64,
    /// All the pictures that were sent to a thread.
    made: u64,
}

impl Swapchain {
    /// A swapchain without a surface: [`Self::acquire`] says [`Error::OutOfDate`] until it has one.
    ///
    /// # Safety
    /// - The descriptor is true, and its queues are of the context's device, which has `VK_KHR_swapchain` enabled.
    /// - While the swapchain lives, those queues are used only under their locks. `vkDeviceWaitIdle` needs all of the
    ///   locks, or else follows [`Self::wait_idle`].
    pub unsafe fn new(context: &Context, desc: &SwapchainDesc<'_>) -> Result<Self> {
        Ok(Self {
            // SAFETY: the caller's promise.
            host: Arc::new(unsafe { Host::new(context, desc) }?),
            board: Arc::default(),
            settings: SwapchainSettings::default(),
            max_factor: 1,
            hdr_metadata: None,
            hdr_metadata_sent: false,
            thread: None,
            source: None,
            generator: None,
            idle_chain: None,
            device_lost: false,
            throttle: Throttle::default(),
            asked: None,
            open: None,
            acquired: 0,
            made: 0,
        })
    }

    /// Starts showing frames on a surface, or starts afresh after a change. It waits for the queues, drops frames that
    /// are not yet shown, and destroys the earlier images. After an error it may be called again.
    ///
    /// # Safety
    /// - The surface is of the context's instance and has no other swapchain. It lives until the swapchain is dropped,
    ///   is configured with another, releases it, or returns [`Error::SurfaceLost`].
    /// - The device supports images of `color_format` with `usage`.
    pub unsafe fn configure(&mut self, desc: &SurfaceDesc) -> Result<SurfaceInfo> {
        self.host.check_unlocked()?;
        // Any other failure was that of the old swapchain.
        let _ = self.halt();
        self.source = None;
        if self.device_lost {
            return Err(Error::DeviceLost);
        }
        self.idle_chain.take_if(|old| old.choice.surface != desc.surface);
        // SAFETY: the caller's promise.
        unsafe { self.start(desc) }.map_err(|error| self.note(error))
    }

    /// # Safety
    /// As for [`Self::configure`], and the swapchain is halted.
    unsafe fn start(&mut self, desc: &SurfaceDesc) -> Result<SurfaceInfo> {
        let host = &self.host;
        // SAFETY: the caller's promise.
        let choice = unsafe { Choice::new(host, desc) }?;
        let composer = Composer::new(host, &choice, desc)?;
        let generator = Generator::new(host, &choice, desc, self.generator.take())?;
        let source = Source::new(host, desc, self.generator.insert(generator))?;
        // SAFETY: the caller's promise.
        let chain = unsafe { Chain::new(host, choice, self.idle_chain.take()) }?;
        let (Choice { size, transform, present_mode, .. }, ui_slots) = (choice, composer.turns());
        let [color_images, ui_images] = source.images();
        self.thread = Some(PacingThread::start(Presenter::new(host, &self.board, chain, composer))?);
        (self.source, self.max_factor, self.hdr_metadata_sent) = (Some(source), desc.max_factor, false);
        Ok(SurfaceInfo { size, transform, present_mode, color_images, ui_images, ui_slots })
    }

    /// Ends the thread, if there is one, and waits for the queues. Returns how the thread had failed.
    fn halt(&mut self) -> Result<()> {
        let (presenter, outcome) = self.thread.take().map_or((None, Ok(())), PacingThread::join);
        // The engine may have submitted work on the images even after the thread's end.
        let idle = if self.source.is_some() { self.host.wait_idle() } else { Ok(()) };
        if let Some(presenter) = presenter {
            self.idle_chain = Some(presenter.chain);
        }
        (self.open, self.asked) = (None, None);
        let mut board = lock(&self.board);
        (board.period, board.limit) = (0.0, None);
        board.tally.totals.dropped = self.made - board.tally.totals.shown;
        drop(board);
        let [outcome, idle] = [outcome, idle].map(|result| result.map_err(|error| self.note(error)));
        outcome.and(idle)
    }

    /// Draws the consequences of an error, on a halted swapchain.
    fn note(&mut self, error: Error) -> Error {
        self.device_lost |= error == Error::DeviceLost;
        if matches!(error, Error::SurfaceLost | Error::DeviceLost) {
            self.idle_chain = None;
        }
        error
    }

    /// Why there is no thread, or no longer.
    fn failure(&mut self) -> Error {
        let halted = if self.thread.is_some() { self.halt() } else { Ok(()) };
        halted.err().unwrap_or(if self.device_lost { Error::DeviceLost } else { Error::OutOfDate })
    }

    /// Lets go of the surface and destroys the images, as Android demands on suspension. It waits for the queues, so
    /// do not hold a queue's lock. The pipelines stay for the next [`Self::configure`].
    pub fn release_surface(&mut self) {
        // A lost device is remembered, and any other failure is gone with the surface.
        let _ = self.halt();
        (self.source, self.idle_chain) = (None, None);
    }

    /// Changes the settings from the next [`Self::prepare`] on. Nothing is made anew.
    pub fn set(&mut self, settings: &SwapchainSettings) -> Result<()> {
        settings.check()?;
        self.settings = *settings;
        Ok(())
    }

    /// Sets the metadata of the frames presented from now on, on this surface and later ones. `p_next` is ignored.
    pub fn set_hdr_metadata(&mut self, metadata: &vk::HdrMetadataEXT<'_>) -> Result<()> {
        if self.host.hdr_metadata.is_none() {
            return Err(Error::Unsupported(
                "enable VK_EXT_hdr_metadata, and set the descriptor's `hdr_metadata`".into(),
            ));
        }
        self.hdr_metadata_sent = false;
        self.hdr_metadata = Some(vk::HdrMetadataEXT {
            display_primary_red: metadata.display_primary_red,
            display_primary_green: metadata.display_primary_green,
            display_primary_blue: metadata.display_primary_blue,
            white_point: metadata.white_point,
            max_luminance: metadata.max_luminance,
            min_luminance: metadata.min_luminance,
            max_content_light_level: metadata.max_content_light_level,
            max_frame_average_light_level: metadata.max_frame_average_light_level,
            ..Default::default()
        });
        Ok(())
    }

    /// Waits until the next frame may begin, so read input after it. The device has then finished every frame
    /// but the latest.
    ///
    /// Whatever has failed on the pacing thread is returned here, once; from then on it is [`Error::OutOfDate`] until
    /// [`Self::configure`] succeeds. A frame that was acquired and never presented is given up.
    pub fn acquire(&mut self, timeout: Duration) -> Result<Frame> {
        self.host.check_unlocked()?;
        if self.open.take().is_some() {
            self.wait_idle()?;
        }
        let (Some(thread), Some(source)) = (&self.thread, &self.source) else { return Err(self.failure()) };
        let (start, asked) = (Instant::now(), *self.asked.get_or_insert_with(clock::now));
        let due = self.throttle.due(asked, lock(&self.board).period);
        let hold = clock::until(due);
        std::thread::sleep(hold.min(timeout));
        match thread.handover.enter(source.serial, timeout.saturating_sub(start.elapsed())) {
            Err(Refusal::Ended) => return Err(self.failure()),
            Ok(()) if hold <= timeout => self.throttle.started(due),
            _ => return Err(Error::Timeout),
        }
        let index = self.acquired;
        (self.acquired, self.asked) = (index + 1, None);
        self.open = Some(Open { index, held: due - asked, pictures: None });
        Ok(source.next_frame(index))
    }

    fn factor(&self) -> (u32, Option<StandDown>) {
        let wanted = self.settings.factor.min(self.max_factor);
        let limit = lock(&self.board).limit.filter(|(limit, _)| *limit < wanted);
        limit.map_or((wanted, None), |(limit, reason)| (limit, Some(reason)))
    }

    /// Records the packing of the acquired frame's depth and motion, after which the engine may reuse those images.
    /// Nothing is generated before a frame that was not prepared.
    ///
    /// While generation is off, nothing is recorded unless an image's `after` state differs from its `before`.
    ///
    /// # Safety
    /// As for [`Upscaler::record`](crate::Upscaler::record). `commands` is submitted to the engine's queue before the
    /// frame is presented; if the frame is given up, before the next is acquired or never.
    pub unsafe fn prepare(&mut self, commands: vk::CommandBuffer, frame: &PrepareFrame) -> Result<()> {
        let factor = self.factor().0;
        let (Some(open @ Open { pictures: None, .. }), Some(source), Some(generator)) =
            (&mut self.open, &self.source, &mut self.generator)
        else {
            return Err(Error::Misuse("`prepare` is called once between `acquire` and `present`"));
        };
        InputError::check_value("index", frame.index as f32, frame.index == open.index, "that of the acquired frame")?;
        if factor > 1 || [frame.depth, frame.motion].iter().any(|image| image.before != image.after) {
            // SAFETY: the caller's promise, and the frame was admitted after the generation of all but the latest.
            unsafe { generator.effect.prepare(commands, frame) }?;
        }
        open.pictures = Some(if source.follows(open.index) && !frame.reset { factor } else { 1 });
        Ok(())
    }

    /// Submits the frame's generation and hands it to the pacing thread. It does not wait for the display.
    ///
    /// `wait` is for work on the images that ran on another queue of the engine's family; it is usually empty.
    ///
    /// # Safety
    /// All work on the frame's images has been submitted, and leaves them in their `after` states. Each of `wait` is a
    /// binary semaphore whose signal has been submitted.
    pub unsafe fn present(&mut self, frame: Frame, wait: &[vk::Semaphore]) -> Result<()> {
        self.host.check_unlocked()?;
        let open = self.open.as_ref().filter(|open| open.index == frame.index);
        let (Some(open), Some(thread), Some(source), Some(generator)) =
            (open, &self.thread, &mut self.source, &mut self.generator)
        else {
            return Err(Error::Misuse("only the latest frame can be presented, and not across `configure`"));
        };
        source.check(&frame)?;
        let (serial, held, count) = (source.serial, open.held, open.pictures.unwrap_or(1));
        // SAFETY: the caller's promise.
        let pictures =
            match unsafe { source.submit(&self.host, generator, &frame, wait, (count, self.settings.debug_view)) } {
                Ok(pictures) => pictures,
                Err(error) => {
                    let _ = self.halt();
                    // It may count on commands that never ran.
                    self.generator = None;
                    return Err(self.note(error));
                }
            };
        let mut settings = self.settings;
        settings.factor = settings.factor.min(self.max_factor);
        let hdr_metadata = self.hdr_metadata.filter(|_| !self.hdr_metadata_sent);
        let handed = Handed { at: clock::now(), held, pictures: count };
        (self.open, self.made, self.hdr_metadata_sent) = (None, self.made + u64::from(count), true);
        lock(&self.board).tally.totals.rendered += 1;
        thread.handover.send(Job { serial, index: frame.index, handed, pictures, settings, hdr_metadata });
        Ok(())
    }

    /// Waits until every presented frame has been passed to the display and the queues are idle. The pacing thread then
    /// uses no queue until the next [`Self::present`]. Its failure is returned as by [`Self::acquire`].
    pub fn wait_idle(&mut self) -> Result<()> {
        self.host.check_unlocked()?;
        if self.thread.as_ref().is_some_and(|thread| thread.handover.flush().is_err()) {
            return Err(self.failure());
        }
        self.host.wait_idle()
    }

    /// What has been shown so far.
    pub fn statistics(&self) -> Statistics {
        let mut statistics = lock(&self.board).tally.statistics();
        (statistics.factor, statistics.stand_down) = self.factor();
        statistics
    }

    /// The passes of generation, as [`FrameGenerator::passes`](crate::FrameGenerator::passes) gives them.
    pub fn passes(&self) -> Result<Vec<PassReport>> {
        self.generator.as_ref().map_or(Ok(Vec::new()), |generator| generator.effect.passes())
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.release_surface();
    }
}
