//! The three calls of a frame: acquire, prepare and present.

use super::Swapchain;
use super::desc::Frame;
use super::frames::{Request, SubmittedFrame};
use super::generation::Generation;
use super::handover::WaitError;
use super::queue::lock;
use super::state::{AcquiredFrame, Running, State, Stopped};
use crate::error::Result;
use crate::{Error, Image, PrepareFrame};
use ash::vk;
use std::time::{Duration, Instant};
use upframe_core::internal::check;
use upframe_core::internal::pacing::{Forecast, Submission};

impl Swapchain {
    /// Waits until the next frame may begin, so read input after it. The GPU has then finished every frame but the
    /// latest.
    ///
    /// Whatever has failed on the pacing thread is returned here, once; from then on it is [`Error::OutOfDate`] until
    /// [`Self::configure`] succeeds. A frame that was acquired and never presented is abandoned, and the call then
    /// waits until the GPU has finished all that was submitted.
    pub fn acquire(&mut self, timeout: Duration) -> Result<Frame> {
        self.platform.check_unlocked()?;
        let start = Instant::now();
        let left = || timeout.saturating_sub(start.elapsed());
        if let State::Running(Running { acquired: abandoned @ Some(_), frames, thread, .. }) = &mut self.state {
            // The pacing thread may have yet to submit the latest frame's prediction.
            match thread.handover.wait_until_presented(if frames.predicted { frames.serial } else { 0 }, left()) {
                Err(WaitError::Ended) => return Err(self.failure()),
                Err(WaitError::Timeout) => return Err(Error::Timeout),
                Ok(()) => {}
            }
            // Its commands may be running, on the images that the next frame gets. Its `prepare` has also taken a turn
            // in the generator's ring, so that the next one would overwrite what a frame in flight reads.
            self.platform.wait_for_frames()?;
            *abandoned = None;
        }
        let State::Running(running) = &mut self.state else { return Err(self.failure()) };
        let asked_at = *running.asked_at.get_or_insert_with(|| self.clock.now());
        let due = lock(&self.status).advice.throttle(asked_at, self.latest_due);
        let delay = self.clock.until(due);
        std::thread::sleep(delay.min(timeout));
        match running.thread.handover.enter(running.frames.serial, left()) {
            Err(WaitError::Ended) => return Err(self.failure()),
            Ok(()) if delay <= timeout => {
                #[cfg(feature = "capture")]
                running.generator.iter_mut().for_each(|generator| generator.effect.0.count_acquired_frame());
                self.acquire_direct(left)?;
            }
            _ => return Err(Error::Timeout),
        }
        let State::Running(running) = &mut self.state else { return Err(self.failure()) };
        let index = self.next_index;
        self.next_index += 1;
        self.latest_due = Some(due);
        running.asked_at = None;
        running.acquired = Some(AcquiredFrame { index, throttled: due - asked_at, generation: None });
        Ok(running.frames.next_frame(index, running.direct_image()))
    }

    /// Gets one of the driver's images, if the next frame is to be direct. `left` tells how long that may take.
    fn acquire_direct(&mut self, left: impl Fn() -> Duration) -> Result<()> {
        let only_copies = self.factor().0 == 1 && !self.settings.tear_lines;
        let State::Running(Running { thread, frames, generator: Some(generator), direct: Some(direct), .. }) =
            &mut self.state
        else {
            return Ok(());
        };
        if (!only_copies || generator.is_capturing()) && direct.held().is_none() {
            return Ok(());
        }
        match thread.handover.wait_until_presented(frames.serial, left()) {
            Err(WaitError::Ended) => return Err(self.failure()),
            Err(WaitError::Timeout) => return Err(Error::Timeout),
            Ok(()) => {}
        }
        // SAFETY: The chain lives as long as this state, and every frame has been presented.
        match unsafe { direct.acquire(left()) } {
            outcome @ (Ok(()) | Err(Error::Timeout)) => outcome,
            Err(error) => {
                let (stopped, _) = self.stop();
                Err(self.fail(stopped, error))
            }
        }
    }

    /// How many pictures the acquired frame may have.
    fn frame_factor(&self) -> u32 {
        let is_direct = matches!(&self.state, State::Running(running) if running.direct_image().is_some());
        if is_direct { 1 } else { self.factor().0 }
    }

    /// What to generate at `factor` for the frame `index`, which the engine describes by `reset` and `delta_ms`.
    fn generation(&self, factor: u32, index: u64, reset: bool, delta_ms: f32) -> Generation {
        let State::Running(Running { frames, .. }) = &self.state else { return Generation::NONE };
        if reset || !frames.follows(index) {
            return Generation::NONE;
        }
        let extrapolate = self.settings.extrapolate;
        // The time before this frame has been shown already if it was predicted, and must not be shown again.
        let pictures = if frames.predicted && !extrapolate { 1 } else { factor };
        let forecast = || Forecast::new(pictures, lock(&self.status).advice.spacing);
        Generation { pictures, forecast: (extrapolate && pictures > 1).then(forecast), step: Some(delta_ms) }
    }

    /// Records the packing of the acquired frame's depth and motion, after which the engine may reuse those images.
    /// Nothing is generated for a frame that was not prepared. With `color_only` the call is refused.
    ///
    /// While generation is off, nothing is recorded unless an image's `after` state differs from its `before`,
    /// or a capture is running.
    ///
    /// # Safety
    /// - `commands` and the images meet the conditions of [`Upscaler::record`](crate::Upscaler::record).
    /// - `commands` is submitted to the engine's queue before the frame is presented. If the frame is abandoned, it is
    ///   submitted before the next frame is acquired, or never.
    pub unsafe fn prepare(&mut self, commands: vk::CommandBuffer, frame: &PrepareFrame) -> Result<()> {
        let factor = self.frame_factor();
        let generation = self.generation(factor, frame.index, frame.reset, frame.delta_ms);
        let misuse = || Error::Misuse("`prepare` is called once between `acquire` and `present`");
        let State::Running(Running { acquired, frames, generator: Some(generator), .. }) = &mut self.state else {
            return Err(misuse());
        };
        if generator.desc.color_only {
            return Err(Error::Misuse(
                "`prepare` is not called with `color_only`; set the frame's `reset` and `delta_ms`",
            ));
        }
        let acquired = acquired.as_mut().filter(|acquired| acquired.generation.is_none()).ok_or_else(misuse)?;
        check::value("index", frame.index as f32, frame.index == acquired.index, "that of the acquired frame")?;
        // The frame before may have been abandoned, and what it prepared never submitted.
        let mut frame = *frame;
        frame.reset |= !frames.follows(frame.index);
        let changes_state = [frame.depth, frame.motion].iter().any(|image| image.before != image.after);
        if factor > 1 || changes_state || generator.capture_needs_prepare() {
            // SAFETY: The caller vouches for the commands and the images. This frame was admitted only after every
            // frame but the latest had been generated.
            unsafe { generator.effect.prepare(commands, &frame) }?;
        }
        acquired.generation = Some(generation);
        Ok(())
    }

    /// Submits the frame's generation and hands it to the pacing thread. It does not wait for the display.
    ///
    /// `wait` is for work on the images that ran on another queue of the engine's family; it is usually empty.
    ///
    /// # Safety
    /// - All work on the frame's images has been submitted, and leaves them in their `after` states.
    /// - Each of `wait` is a binary semaphore whose signal has been submitted.
    pub unsafe fn present(&mut self, frame: Frame, wait: &[vk::Semaphore]) -> Result<()> {
        // SAFETY: The two functions have the same conditions.
        unsafe { self.send(frame, wait, &[]) }
    }

    /// The images for the acquired frame's generated pictures, if the caller supplies those.
    pub(super) fn supplied_images(&self) -> Vec<Image> {
        let State::Running(Running { frames, generator: None, .. }) = &self.state else { return Vec::new() };
        frames.next_supplied().take(self.factor().0 as usize - 1).collect()
    }

    /// # Safety
    /// The conditions of [`Self::present`] hold, for `supplied` too, which are the first of
    /// [`Self::supplied_images`]. If the caller supplies pictures, `wait` is empty.
    pub(super) unsafe fn send(&mut self, frame: Frame, wait: &[vk::Semaphore], supplied: &[Image]) -> Result<()> {
        self.platform.check_unlocked()?;
        let misuse = || Error::Misuse("only the latest frame can be presented, and not across `configure`");
        let from_color = self.generation(self.frame_factor(), frame.index, frame.reset, frame.delta_ms);
        let State::Running(running) = &mut self.state else { return Err(misuse()) };
        let direct = running.direct_image();
        let Running { frames, generator, acquired, steps, .. } = running;
        let &AcquiredFrame { index, throttled, generation } =
            acquired.as_ref().filter(|acquired| acquired.index == frame.index).ok_or_else(misuse)?;
        frames.check(&frame, direct)?;
        let serial = frames.serial;
        check::delta_ms(frame.delta_ms)?;
        let generation = match generator {
            Some(generator) if generator.desc.color_only => from_color,
            Some(_) => generation.unwrap_or(Generation::NONE),
            None => Generation { pictures: 1 + supplied.len() as u32, ..Generation::NONE },
        };
        let Generation { pictures: count, forecast, .. } = generation;
        let request = Request {
            times: generation.times(steps),
            predicts: forecast.is_some(),
            debug_view: self.settings.debug_view,
        };
        let mut settings = self.settings;
        settings.factor = settings.factor.min(self.max_factor);
        // SAFETY: The caller vouches for the images and the semaphores, and nothing is generated for a frame that needs
        // preparing and was not prepared.
        let submitted = unsafe {
            match (direct, generator) {
                (Some(direct), _) => frames.submit_direct(&frame, direct, wait),
                (None, Some(generator)) => frames.submit(&self.platform, generator, &frame, wait, request),
                (None, None) => frames.submit_supplied(&self.platform, &frame, supplied),
            }
        };
        let pictures = match submitted {
            Ok(pictures) => pictures,
            Err(error) => {
                let (stopped, _) = self.stop();
                // The generator may count on commands that never ran.
                return Err(self.fail(Stopped { generator: None, ..stopped }, error));
            }
        };
        let submission = Submission {
            serial,
            time: self.clock.now(),
            throttled,
            pictures: count,
            forecast,
            direct: direct.is_some(),
            settings,
        };
        if let Some(images) = &mut running.direct {
            images.sent();
        }
        let hdr_metadata = self.hdr_metadata.filter(|_| !running.hdr_metadata_sent);
        running.hdr_metadata_sent = true;
        running.acquired = None;
        self.pictures_sent += u64::from(count);
        lock(&self.status).statistics.totals.rendered += 1;
        running.thread.handover.send(SubmittedFrame { index, submission, pictures, hdr_metadata });
        Ok(())
    }
}
