//! A present: the generation callback, and then each shown frame with its UI.

use super::chain::{Chain, Facts};
use super::{MESSAGES, Orders, Replacement};
use crate::abi::Descriptor;
use crate::abi::generation::{Dispatch, Present};
use crate::compositors::Compositors;
use crate::error::{Failure, lock};
use crate::generation::dispatch::encoding;
use crate::gpu::Gpu;
use crate::own_image::{OwnImage, barrier, fresh};
use crate::resource::{self, COPY_SOURCE, SAMPLED, in_layout};
use ash::vk::{self, ImageLayout as Layout, ImageUsageFlags as Usage};
use std::ffi::c_void;
use std::sync::atomic::Ordering;
use upframe_vk::{ComposeFrame, Error, Image, ImageState, ProxyPresent, ProxyTargets, Ui};

const GONE: Error = Error::Misuse("the swapchain has been destroyed");

/// Puts the frames of one present, with their UI, into the images that will be shown.
struct Painter<'a> {
    gpu: &'a Gpu,
    orders: &'a Orders,
    facts: Facts,
    compositors: &'a mut Compositors,
    converted: &'a mut Option<OwnImage>,
}

impl Painter<'_> {
    /// # Safety
    /// `commands` is recording, and the images are as they are described.
    unsafe fn compose(&mut self, commands: vk::CommandBuffer, frame: &ComposeFrame) -> Result<(), Error> {
        let encoding = encoding(self.facts.transfer_function).unwrap_or_default();
        // SAFETY: The caller vouches for the command buffer and the images.
        unsafe { self.compositors.record(commands, frame, encoding, self.orders.is_premultiplied) }
    }

    /// Fills `target` with `color` and the registered UI image, if there is one.
    ///
    /// # Safety
    /// `commands` is recording, and the images are as they are described.
    unsafe fn blend(&mut self, commands: vk::CommandBuffer, color: Image, target: Image) -> Result<(), Error> {
        let plain = ComposeFrame::new(color, target);
        // SAFETY: The caller vouches for the command buffer and the images, and the game for its UI.
        unsafe {
            let blended = resource::optional("uiResource", &self.orders.ui, self.facts.size)
                .and_then(|ui| Ok(self.compose(commands, &plain.ui(ui.map_or(Ui::None, Ui::Image)))?));
            // A present has no code by which to refuse the UI, and nothing has been recorded.
            blended.or_else(|Failure { text, .. }| {
                MESSAGES.error(&format!("the frame is shown without its UI: {text}"));
                self.compose(commands, &plain)
            })
        }
    }

    /// A generated frame as the present callback expects it: in the swapchain's format, and ready to be sampled.
    ///
    /// # Safety
    /// `commands` is recording, and the image is as it is described.
    unsafe fn like_back_buffer(&mut self, commands: vk::CommandBuffer, generated: Image) -> Result<Image, Error> {
        let sampled = in_layout(Layout::SHADER_READ_ONLY_OPTIMAL);
        let Facts { size, format, .. } = self.facts;
        if generated.format == format {
            // SAFETY: The caller vouches for the command buffer and the state.
            unsafe { barrier(&self.gpu.device, commands, generated.handle, [generated.before, sampled]) };
            return Ok(generated);
        }
        let converted = match &mut *self.converted {
            Some(converted) => converted.image,
            none => {
                none.insert(OwnImage::new(
                    self.gpu,
                    size,
                    format,
                    Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC,
                    sampled,
                )?)
                .image
            }
        };
        // SAFETY: The caller vouches for the command buffer and the image.
        unsafe { self.compose(commands, &ComposeFrame::new(generated, fresh(converted))) }.map(|()| converted)
    }

    /// Fills `target` with a shown frame, and sets the state in which it is left.
    ///
    /// # Safety
    /// `commands` is recording, and the images are as they are described. The callback is the game's.
    unsafe fn paint(
        &mut self,
        commands: vk::CommandBuffer,
        color: Image,
        is_generated: bool,
        target: &mut Image,
    ) -> Result<(), Error> {
        target.after = in_layout(Layout::TRANSFER_SRC_OPTIMAL);
        // SAFETY: The caller vouches for the command buffer, the images and the callback.
        unsafe {
            let Some((callback, user)) = self.orders.present_callback else {
                return self.blend(commands, color, *target);
            };
            let color = if is_generated { self.like_back_buffer(commands, color)? } else { color };
            barrier(&self.gpu.device, commands, target.handle, [ImageState::UNDEFINED, target.after]);
            let mut desc = Present {
                header: Present::HEADER,
                device: self.gpu.device.handle(),
                commands,
                color: resource::describe(&color, Usage::empty(), SAMPLED),
                ui: self.orders.ui,
                output: resource::describe(target, self.facts.usage, COPY_SOURCE),
                is_generated: is_generated.into(),
                frame_id: self.orders.frame_id,
            };
            let code = callback(&mut desc, user as *mut c_void);
            if code != 0 {
                MESSAGES.warn(&format!("the present callback has returned {code}"));
            }
        }
        Ok(())
    }

    /// Returns how many pictures there are.
    ///
    /// # Safety
    /// The conditions of [`Self::paint`] hold.
    unsafe fn paint_all(
        &mut self,
        commands: vk::CommandBuffer,
        targets: &mut ProxyTargets,
        generated: Option<Image>,
    ) -> Result<u64, Error> {
        let only_generated = generated.filter(|_| self.orders.only_generated);
        targets.generated.truncate(usize::from(generated.is_some() && only_generated.is_none()));
        // SAFETY: The caller vouches for the command buffer, the images and the callback.
        unsafe {
            if let Some((generated, target)) = generated.zip(targets.generated.first_mut()) {
                self.paint(commands, generated, true, target)?;
            }
            let last = only_generated.unwrap_or(targets.presented);
            self.paint(commands, last, only_generated.is_some(), &mut targets.color)?;
        }
        Ok(1 + targets.generated.len() as u64)
    }
}

impl Replacement {
    /// The commands that generate the frame before `presented`, and the frame that they make, if they make one.
    ///
    /// # Safety
    /// The callback is the game's.
    unsafe fn generation(
        &self,
        orders: &Orders,
        facts: Facts,
        presented: vk::Image,
    ) -> Result<(Option<vk::CommandBuffer>, Option<Image>), Error> {
        let mut guard = lock(&self.list);
        let list = guard.as_mut().ok_or(GONE)?;
        let output = list.output.image;
        // A game that has asked for the command buffer has recorded its generation by itself.
        let Some((callback, user)) = orders.generation_callback.filter(|_| orders.generates && !list.is_recording())
        else {
            let commands = list.end()?;
            return Ok((commands, commands.map(|_| output).filter(|_| orders.generates)));
        };
        let presented = Image::new(presented, facts.format, facts.size, ImageState::SAMPLED);
        let mut desc = Dispatch {
            header: Dispatch::HEADER,
            commands: list.begin()?,
            color: resource::describe(&presented, facts.usage, SAMPLED),
            outputs: [list.output_resource(), Default::default(), Default::default(), Default::default()],
            count: 1,
            reset: 0,
            transfer_function: facts.transfer_function,
            luminance_range: orders.luminance_range,
            rect: orders.rect,
            frame_id: orders.frame_id,
        };
        drop(guard);
        // SAFETY: The caller vouches for the callback, and the descriptor is as the API promises it.
        let code = unsafe { callback(&mut desc, user as *mut c_void) };
        let commands = lock(&self.list).as_mut().ok_or(GONE)?.end()?.filter(|_| code == 0);
        if commands.is_none() {
            orders.was_discarded.store(true, Ordering::Relaxed);
        }
        Ok((commands, commands.map(|_| output).filter(|_| desc.count > 0)))
    }

    /// Returns whether the swapchain is suboptimal.
    ///
    /// # Safety
    /// The arguments are valid for the replacement of `vkQueuePresentKHR`.
    pub(super) unsafe fn present(&self, index: u32, wait: &[vk::Semaphore]) -> Result<bool, Error> {
        let orders = lock(&self.orders).clone();
        let (facts, image) = lock(&self.chain)
            .as_ref()
            .map(|it| (it.facts, it.proxy.images().get(index as usize).copied()))
            .ok_or(GONE)?;
        let image = image.ok_or(Error::Misuse("the swapchain has no image of that index"))?;
        // SAFETY: The orders are the game's.
        let (commands, generated) = unsafe { self.generation(&orders, facts, image) }?;

        let mut guard = lock(&self.chain);
        let Chain { proxy, compositors, converted, .. } = guard.as_mut().ok_or(GONE)?;
        let hdr_metadata = lock(&self.orders).hdr_metadata.take();
        if let Some(Err(error)) = hdr_metadata.map(|metadata| proxy.set_hdr_metadata(&metadata)) {
            MESSAGES.error(&format!("vkSetHdrMetadataEXT: {error}"));
        }
        let mut painter = Painter { gpu: &self.gpu, orders: &orders, facts, compositors, converted };
        let mut present = ProxyPresent::new(index, wait);
        present.commands = commands.as_slice();
        // SAFETY: The caller vouches for the image and the semaphores, and the painter fills every target.
        let outcome = unsafe {
            proxy.present_with(&present, |commands, targets| {
                self.presents.fetch_add(painter.paint_all(commands, targets, generated)?, Ordering::Relaxed);
                Ok(())
            })
        };
        outcome.inspect_err(|_| orders.was_discarded.store(true, Ordering::Relaxed))
    }
}
