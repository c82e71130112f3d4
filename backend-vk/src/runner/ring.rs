//! The images of a [`Ring`].

use super::barriers::spent_by;
use super::resources::GpuResource;
use crate::error::Result;
use crate::{Context, Error, Image, ImageState, formats};
use ash::vk::{self, ImageUsageFlags as Usage};
use gpu_allocator::MemoryLocation;
use std::sync::Arc;
use upframe_core::internal::graph::{Ring, Stages};

/// What an [`ImageRing`] is made from.
pub(super) struct RingDesc<'a> {
    pub ring: Ring,
    /// The usage that writing needs.
    pub usage: Usage,
    pub writer: &'a Context,
    pub reader: &'a Context,
    /// The stages in which the images are read.
    pub read_in: Stages,
}

impl RingDesc<'_> {
    fn unbound(&self) -> Result<GpuResource> {
        let [device, other] = [self.writer, self.reader].map(|context| &context.0.device);
        if device.raw.handle() != other.raw.handle() {
            return Err(Error::Unsupported("the two contexts must be of one device".into()));
        }
        let families = [device.queue_family, other.queue_family];
        let sharers = if families[0] == families[1] { &[][..] } else { &families };
        let Ring { name, size, format, .. } = self.ring;
        let shape = (size, formats::to_vulkan(format), 1);
        GpuResource::unbound_image(device, name, shape, self.usage | Usage::SAMPLED, sharers, Default::default())
    }

    /// The memory that the ring takes.
    pub fn bytes(&self) -> Result<u64> {
        Ok(self.unbound()?.requirements.size * u64::from(self.ring.length))
    }
}

/// Between two queue families the images are shared concurrently, so they need no transfer of ownership.
pub(super) struct ImageRing {
    images: Vec<GpuResource>,
    pub ring: Ring,
    /// The state of an image that is about to be overwritten.
    spent: ImageState,
    /// The state of one that has been written.
    readable: ImageState,
}

impl ImageRing {
    pub fn new(desc: &RingDesc<'_>) -> Result<Self> {
        let make = |_| desc.unbound()?.allocate(desc.writer, desc.ring.name, MemoryLocation::GpuOnly);
        // On one queue only Upframe's passes have used it. Otherwise the write follows a semaphore, at any stage.
        let own = spent_by(desc.read_in);
        let spent = if Arc::ptr_eq(&desc.writer.0, &desc.reader.0) { own } else { ImageState::UNDEFINED };
        let images = (0..desc.ring.length).map(make).collect::<Result<_>>()?;
        Ok(Self { images, ring: desc.ring, spent, readable: ImageState { stages: own.stages, ..ImageState::SAMPLED } })
    }

    /// The image that was written after `serial` others, to be read.
    pub fn to_read(&self, serial: u64) -> Image {
        let handle = self.images[self.ring.slot(serial)].image().unwrap_or_default();
        Image::new(handle, formats::to_vulkan(self.ring.format), self.ring.size, self.readable)
    }

    /// The view of `image`, if that is one of the ring's images.
    pub fn view_of(&self, image: &Image) -> Option<vk::ImageView> {
        let own = self.images.iter().find(|own| own.image() == Some(image.handle))?;
        own.whole_view()
    }

    /// The image that is written after `serial` others, as an output.
    pub fn to_write(&self, serial: u64) -> Image {
        Image { before: self.spent, ..self.to_read(serial) }
    }
}
