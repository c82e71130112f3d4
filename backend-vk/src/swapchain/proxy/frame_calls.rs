//! The calls of a frame: acquire, prepare and present.

use super::images::ProxyImage;
use super::intake::Intake;
use super::{PATIENCE, ProxyPresent, ProxySwapchain, ProxyTargets};
use crate::error::{Result, catch_callback};
use crate::swapchain::batch::{Batch, engine_waits};
use crate::swapchain::queue::lock;
use crate::swapchain::state::State;
use crate::{Error, Frame, Image, PrepareFrame, SharedQueue, Swapchain};
use ash::vk::{self, Handle};
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};
use upframe_core::internal::check;

impl Swapchain {
    /// Waits until the pacing thread needs no queue for the frames that it has been sent.
    fn wait_until_presented(&mut self) -> Result<()> {
        let State::Running(running) = &self.state else { return Err(self.failure()) };
        let outcome = running.thread.handover.wait_until_presented(running.frames.serial, Duration::MAX);
        self.waited(outcome)
    }

    /// Counts a rendered frame for which there was no room.
    fn count_as_dropped(&mut self) {
        self.pictures_sent += 1;
        let totals = &mut lock(&self.status).statistics.totals;
        totals.rendered += 1;
        totals.dropped += 1;
    }
}

impl ProxySwapchain {
    fn is_suboptimal(&self) -> bool {
        self.platform.suboptimal.load(Ordering::Relaxed)
    }

    /// Goes on with the wait for the next frame, if the latest present has given it up.
    fn await_frame(&mut self, timeout: Duration) {
        if let (Err(Error::Timeout), Some(behind)) = (&self.next, &mut self.behind) {
            self.next = behind.acquire(timeout);
        }
    }

    /// Stands for `vkAcquireNextImageKHR`. Returns the image's index, and whether the swapchain is suboptimal.
    ///
    /// Images come back in the order in which they were presented. If all are acquired, the result is
    /// [`Error::Timeout`] at once. A failed swapchain gives its error until it is replaced.
    ///
    /// # Safety
    /// `semaphore` and `fence` are each null, or unsignalled and not in use. The semaphore is binary.
    pub unsafe fn acquire(
        &mut self,
        timeout: Duration,
        semaphore: vk::Semaphore,
        fence: vk::Fence,
    ) -> Result<(u32, bool)> {
        self.platform.check_unlocked()?;
        self.acquire_queue.check_unlocked()?;
        let start = Instant::now();
        self.await_frame(timeout);
        self.next.as_ref().map_err(Error::clone)?;
        let &index = self.free.front().ok_or(Error::Timeout)?;
        // A present returns only when every frame before it has finished, so this waits only for the latest image.
        if !self.images[index as usize].batch.finishes_within(timeout.saturating_sub(start.elapsed()))? {
            return Err(Error::Timeout);
        }
        if !semaphore.is_null() || !fence.is_null() {
            let signal = Some(semaphore).filter(|semaphore| !semaphore.is_null());
            let batch = vk::SubmitInfo::default().signal_semaphores(signal.as_slice());
            // SAFETY: The caller vouches for the semaphore and the fence.
            unsafe { self.acquire_queue.submit(self.platform.device(), batch, fence) }?;
        }
        self.free.pop_front();
        Ok((index, self.is_suboptimal()))
    }

    /// As [`Swapchain::prepare`], for the image that is presented next. `frame.index` is ignored.
    ///
    /// If that image was acquired ahead, and the display has stopped taking frames since, the result is
    /// [`Error::Timeout`]. The image can be presented all the same.
    ///
    /// # Safety
    /// - `commands` and the images meet the conditions of [`Upscaler::record`](crate::Upscaler::record).
    /// - `commands` is submitted to the engine's queue before the next present.
    pub unsafe fn prepare(&mut self, commands: vk::CommandBuffer, frame: &PrepareFrame) -> Result<()> {
        let mut frame = *frame;
        frame.index = self.next.as_ref().map_err(Error::clone)?.index;
        // SAFETY: The caller vouches for the commands and the images.
        unsafe { self.behind.as_mut().ok_or(Error::OutOfDate)?.prepare(commands, &frame) }
    }

    /// Stands for `vkQueuePresentKHR`. Returns whether the swapchain is suboptimal.
    ///
    /// It then waits until the next frame may begin, as [`Swapchain::acquire`] does, so read input after it. If the
    /// display takes no frame for a second, as with a hidden window, the rest of that wait is left to the next acquire.
    /// An image that is presented meanwhile waits another second, and is then dropped.
    ///
    /// What the driver says of a frame arrives with a later one. After [`Error::Misuse`] for an image that is not
    /// acquired or for a held lock, and after [`Error::Input`] for `delta_ms`, nothing has happened. After any other
    /// error the semaphores are still waited for and the image is given back, but the swapchain has to be replaced.
    ///
    /// # Safety
    /// The present is valid for `vkQueuePresentKHR`, with the image in [`ProxyDesc::layout`](super::ProxyDesc::layout).
    /// Its `commands` are ready to be submitted.
    pub unsafe fn present(&mut self, present: &ProxyPresent<'_>) -> Result<bool> {
        // SAFETY: The caller vouches for the present, and the intake gets the recording batch of its image.
        unsafe { self.present_by(present, |intake, batch, targets| intake.record(batch, targets)) }
    }

    /// As [`Self::present`], but `record` fills the frame in place of the swapchain's copy. It gets a command buffer
    /// for the engine's queue, which is recording outside a render pass. If it fails or panics, the present does.
    ///
    /// # Safety
    /// The conditions of [`Self::present`] hold. `record` records valid commands, and changes nothing of the targets
    /// but their `after` states and the length of `generated`.
    pub unsafe fn present_with(
        &mut self,
        present: &ProxyPresent<'_>,
        record: impl FnOnce(vk::CommandBuffer, &mut ProxyTargets) -> Result<()>,
    ) -> Result<bool> {
        let fill = |_: &mut Intake, batch: &Batch, targets: &mut ProxyTargets| {
            let mut result = Ok(());
            catch_callback(|| result = record(batch.commands, targets)).and(result)
        };
        // SAFETY: The caller vouches for the present and for what is recorded.
        unsafe { self.present_by(present, fill) }
    }

    /// # Safety
    /// The conditions of [`Self::present_with`] hold for `fill`.
    unsafe fn present_by(
        &mut self,
        present: &ProxyPresent<'_>,
        fill: impl FnOnce(&mut Intake, &Batch, &mut ProxyTargets) -> Result<()>,
    ) -> Result<bool> {
        self.platform.check_unlocked()?;
        check::delta_ms(present.delta_ms)?;
        present.queue.map_or(Ok(()), SharedQueue::check_unlocked)?;
        if present.index as usize >= self.images.len() || self.free.contains(&present.index) {
            return Err(Error::Misuse("only an image that has been acquired can be presented"));
        }
        self.free.push_back(present.index);
        self.await_frame(PATIENCE);
        let frame = std::mem::replace(&mut self.next, Err(Error::OutOfDate));
        if let (Err(Error::Timeout), Some(behind)) = (&frame, &mut self.behind) {
            behind.count_as_dropped();
        }
        // SAFETY: The caller vouches for the present and for `fill`, whose work is submitted before the frame is sent.
        self.next = unsafe { self.take_in(present, frame, fill).and_then(|filled| self.send(filled)) };
        let Some(error) = self.next.as_ref().err().cloned() else { return Ok(self.is_suboptimal()) };
        // Nothing else has waited for this frame or the one before, and the caller may count on their having finished.
        let finished = self.images.iter_mut().try_for_each(ProxyImage::wait);
        if error == Error::Timeout {
            return finished.map(|()| self.is_suboptimal());
        }
        self.behind.iter_mut().for_each(|behind| _ = behind.flush(PATIENCE));
        Err(error)
    }

    /// Submits the filling of `frame`. Without a frame, or if filling fails, it submits only the waits.
    ///
    /// # Safety
    /// The conditions of [`Self::present_with`] hold for `fill`.
    unsafe fn take_in(
        &mut self,
        present: &ProxyPresent<'_>,
        frame: Result<Frame>,
        fill: impl FnOnce(&mut Intake, &Batch, &mut ProxyTargets) -> Result<()>,
    ) -> Result<(Frame, Vec<Image>)> {
        let engine = &self.platform.engine;
        let image = &mut self.images[present.index as usize];
        let other_queue = present.queue.filter(|queue| !queue.is(&engine.queue));
        let families = other_queue.map(|queue| [queue.family(), engine.queue.family()]);
        let families = families.filter(|[from, to]| from != to && self.recipe.is_exclusive());
        let presented = image.image;
        image.wait()?;
        // SAFETY: The caller vouches for the image, the semaphores and the commands. The batch has finished.
        unsafe {
            let waits = match other_queue {
                Some(queue) => engine_waits(&[image.hand_off(engine, queue, present.wait, families)?]),
                None => engine_waits(present.wait),
            };
            let batch = &mut image.batch;
            let begin = |batch: &mut Batch| -> Result<()> {
                batch.begin()?;
                families.inspect(|_| batch.barrier(presented.handle, [presented.before; 2], families));
                Ok(())
            };
            let filled = frame.and_then(|frame| {
                let generated = self.behind.as_ref().map(Swapchain::supplied_images).unwrap_or_default();
                let mut targets = ProxyTargets { presented, color: frame.color, ui: frame.ui, generated };
                begin(batch)?;
                fill(&mut self.intake, batch, &mut targets)?;
                let ProxyTargets { color, ui, generated, .. } = targets;
                Ok((Frame { color, ui, reset: present.reset, delta_ms: present.delta_ms, ..frame }, generated))
            });
            if filled.is_err() {
                begin(batch)?;
            }
            batch.submit_after(present.commands, &waits, &[])?;
            filled
        }
    }

    /// Hands a frame to the pacing thread, and waits for the next.
    ///
    /// # Safety
    /// The frame and its supplied pictures are the result of [`Self::take_in`].
    unsafe fn send(&mut self, (frame, supplied): (Frame, Vec<Image>)) -> Result<Frame> {
        let behind = self.behind.as_mut().ok_or(Error::OutOfDate)?;
        // SAFETY: The work on the images has been submitted to the engine's queue.
        unsafe { behind.send(frame, &[], &supplied) }?;
        if self.borrows_queue {
            behind.wait_until_presented()?;
        }
        behind.acquire(PATIENCE)
    }
}
