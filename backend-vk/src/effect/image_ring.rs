//! Images that one effect writes in turn and another reads, perhaps on another queue.

use super::resources::Object;
use crate::error::Result;
use crate::{Context, Error, Image, ImageState};
use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, ImageUsageFlags as Usage};
use gpu_allocator::MemoryLocation;
use std::sync::Arc;

/// What an [`ImageRing`] is made from.
pub(crate) struct RingDesc<'a> {
    pub name: &'static str,
    pub writer: &'a Context,
    pub reader: &'a Context,
    pub size: [u32; 2],
    pub format: vk::Format,
    /// What writing needs.
    pub usage: Usage,
    pub length: usize,
}

impl RingDesc<'_> {
    fn unbound(&self) -> Result<Object> {
        let [device, other] = [self.writer, self.reader].map(|context| &context.0.device);
        if device.raw.handle() != other.raw.handle() {
            return Err(Error::Unsupported("the two contexts must be of one device".into()));
        }
        let families = [device.queue_family, other.queue_family];
        let sharers = if families[0] == families[1] { &[][..] } else { &families };
        Object::unbound_image(device, self.name, (self.size, self.format, 1), self.usage | Usage::SAMPLED, sharers)
    }

    /// The memory that the ring takes.
    pub fn bytes(&self) -> Result<u64> {
        Ok(self.unbound()?.needs.size * self.length as u64)
    }
}

/// Between two queue families the images are shared concurrently, so a semaphore is all that they need.
pub(crate) struct ImageRing {
    images: Vec<Object>,
    size: [u32; 2],
    format: vk::Format,
    /// Of an image that is about to be written over.
    spent: ImageState,
}

impl ImageRing {
    pub fn new(desc: &RingDesc<'_>) -> Result<Self> {
        let make = |_| desc.unbound()?.allocate(desc.writer, desc.name, MemoryLocation::GpuOnly);
        // On one queue only Upframe's passes have used it. Otherwise the write follows a semaphore, at any stage.
        let own_stages = ImageState::SAMPLED.stages | vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT;
        let own = ImageState::new(Layout::UNDEFINED, own_stages, Access::SHADER_WRITE | Access::COLOR_ATTACHMENT_WRITE);
        let spent = if Arc::ptr_eq(&desc.writer.0, &desc.reader.0) { own } else { ImageState::UNDEFINED };
        let images = (0..desc.length).map(make).collect::<Result<_>>()?;
        Ok(Self { images, size: desc.size, format: desc.format, spent })
    }

    /// The image that was written after `serial` others, to be read.
    pub fn written(&self, serial: u64) -> Image {
        let handle = self.images[(serial % self.images.len() as u64) as usize].image().unwrap_or_default();
        Image::new(handle, self.format, self.size, ImageState::SAMPLED)
    }

    /// The same image as an output.
    pub fn to_write(&self, serial: u64) -> Image {
        Image { before: self.spent, ..self.written(serial) }
    }
}
