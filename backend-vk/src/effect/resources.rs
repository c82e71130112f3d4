//! The images and buffers of a graph.

use crate::device::{Device, Owned};
use crate::error::{Result, failed};
use crate::memory::{self, Block};
use crate::{Context, Error, formats};
use ash::vk::{self, FormatFeatureFlags as Can, ImageUsageFlags as Usage};
use gpu_allocator::MemoryLocation;
use std::sync::Arc;
use upframe_core::graph::{Footprint, Graph, Life, Placement, Shape, State, View};

/// The usage that the passes need of an image.
pub(super) fn usage(graph: &Graph, resource: usize) -> Usage {
    graph.states_of(resource).fold(Usage::empty(), |all, state| match state {
        State::Target => all | Usage::COLOR_ATTACHMENT,
        State::Storage => all | Usage::STORAGE,
        State::Clear => all | Usage::TRANSFER_DST,
        _ => all | Usage::SAMPLED,
    })
}

pub(crate) fn color_levels(levels: std::ops::Range<u32>) -> vk::ImageSubresourceRange {
    let range = vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    range.base_mip_level(levels.start).level_count(levels.end - levels.start)
}

/// # Safety
/// `image` has this format and range, and is bound to memory.
pub(crate) unsafe fn make_view(
    device: &Arc<Device>,
    name: &str,
    image: vk::Image,
    format: vk::Format,
    range: vk::ImageSubresourceRange,
) -> Result<Owned<vk::ImageView>> {
    let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D);
    // SAFETY: the caller's promise.
    let view = unsafe { device.raw.create_image_view(&info.format(format).subresource_range(range), None) };
    device.own(view, "vkCreateImageView", name)
}

/// An image or a buffer.
pub(crate) struct Object {
    /// Of the whole image, then of each level if it has several.
    views: Vec<Owned<vk::ImageView>>,
    image: Option<(Owned<vk::Image>, vk::Format, u32)>,
    buffer: Option<Owned<vk::Buffer>>,
    pub needs: vk::MemoryRequirements,
    /// Its memory, unless that is the shared heap.
    pub block: Option<Block>,
}

impl Object {
    pub fn unbound_buffer(device: &Arc<Device>, name: &str, bytes: u64, usage: vk::BufferUsageFlags) -> Result<Self> {
        let info = vk::BufferCreateInfo::default().size(bytes).usage(usage);
        // SAFETY: the description needs no feature.
        let buffer = device.own(unsafe { device.raw.create_buffer(&info, None) }, "vkCreateBuffer", name)?;
        // SAFETY: it was just made.
        let needs = unsafe { device.raw.get_buffer_memory_requirements(buffer.raw) };
        Ok(Self { views: Vec::new(), image: None, buffer: Some(buffer), needs, block: None })
    }

    fn unbound(device: &Arc<Device>, graph: &Graph, resource: usize) -> Result<Self> {
        let declared = graph.resources[resource];
        let name = &format!("{} {}", graph.name, declared.name);
        let (size, format, levels) = match declared.shape {
            Shape::Image { size, format, levels } => (size, formats::to_vulkan(format), levels),
            Shape::Buffer { bytes } if bytes <= u64::from(device.limits.max_storage_buffer_range) => {
                let transfer = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST;
                return Self::unbound_buffer(device, name, bytes, vk::BufferUsageFlags::STORAGE_BUFFER | transfer);
            }
            shape => return Err(Error::Unsupported(format!("{name} would be {shape:?}, too large for this device"))),
        };
        let zeroed = if declared.life == Life::Transient { Usage::empty() } else { Usage::TRANSFER_DST };
        let usage = usage(graph, resource) | Usage::SAMPLED | zeroed;
        Self::unbound_image(device, name, (size, format, levels), usage, &[])
    }

    /// `sharers` are the queue families that use the image concurrently: none, or several that differ.
    pub fn unbound_image(
        device: &Arc<Device>,
        name: &str,
        (size, format, levels): ([u32; 2], vk::Format, u32),
        usage: Usage,
        sharers: &[u32],
    ) -> Result<Self> {
        check_image(device, name, size, format, usage)?;
        let sharing = if sharers.is_empty() { vk::SharingMode::EXCLUSIVE } else { vk::SharingMode::CONCURRENT };
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).usage(usage);
        let info = info.extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 }).mip_levels(levels);
        let info = info.array_layers(1).samples(vk::SampleCountFlags::TYPE_1);
        let info = info.sharing_mode(sharing).queue_family_indices(sharers);
        // SAFETY: size, format and usage were checked against the device.
        let image = device.own(unsafe { device.raw.create_image(&info, None) }, "vkCreateImage", name)?;
        // SAFETY: it was just made.
        let needs = unsafe { device.raw.get_image_memory_requirements(image.raw) };
        Ok(Self { views: Vec::new(), image: Some((image, format, levels)), buffer: None, needs, block: None })
    }

    /// # Safety
    /// The object is unbound, and the block meets its needs from `offset` on.
    unsafe fn bind(&mut self, device: &Arc<Device>, name: &str, block: &Block, offset: u64) -> Result<()> {
        // SAFETY: the caller's promise; the views lie within the image.
        unsafe {
            let (memory, offset) = (block.allocation.memory(), block.allocation.offset() + offset);
            if let Some(buffer) = &self.buffer {
                device.raw.bind_buffer_memory(buffer.raw, memory, offset).map_err(failed("vkBindBufferMemory"))?;
            }
            if let Some((image, format, levels)) = &self.image {
                device.raw.bind_image_memory(image.raw, memory, offset).map_err(failed("vkBindImageMemory"))?;
                let singles = (0..*levels).filter(|_| *levels > 1).map(|level| level..level + 1);
                for range in std::iter::once(0..*levels).chain(singles) {
                    self.views.push(make_view(device, name, image.raw, *format, color_levels(range))?);
                }
            }
        }
        Ok(())
    }

    /// Gives an unbound object memory of its own.
    pub fn allocate(mut self, context: &Context, name: &str, location: MemoryLocation) -> Result<Self> {
        let block = context.0.memory.allocate(name, self.needs, location, self.buffer.is_some())?;
        // SAFETY: the block was made for it.
        unsafe { self.bind(&context.0.device, name, &block, 0) }?;
        self.block = Some(block);
        Ok(self)
    }

    pub fn image(&self) -> Option<vk::Image> {
        self.image.as_ref().map(|(image, ..)| image.raw)
    }

    pub fn buffer(&self) -> Option<vk::Buffer> {
        self.buffer.as_ref().map(|buffer| buffer.raw)
    }

    pub fn view(&self, view: View) -> Option<vk::ImageView> {
        let level = view.level.and_then(|level| self.views.get(level as usize + 1));
        level.or(self.views.first()).map(|view| view.raw)
    }
}

fn check_image(device: &Device, name: &str, size: [u32; 2], format: vk::Format, usage: Usage) -> Result<()> {
    let limits = &device.limits;
    let (mut largest, mut wanted) = (limits.max_image_dimension2_d, Can::SAMPLED_IMAGE);
    if usage.contains(Usage::COLOR_ATTACHMENT) {
        largest = largest.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height);
        wanted |= Can::COLOR_ATTACHMENT;
    }
    if usage.contains(Usage::STORAGE) {
        wanted |= Can::STORAGE_IMAGE;
    }
    let [width, height] = size;
    if width.max(height) > largest {
        return Err(Error::Unsupported(format!(
            "{name} would be {width}x{height}; this device allows {largest} a side"
        )));
    }
    if !device.format_features(format).contains(wanted) {
        return Err(Error::Unsupported(format!("{name} needs {format:?} with {wanted:?}, which this device lacks")));
    }
    Ok(())
}

fn is_persistent(graph: &Graph, resource: usize) -> bool {
    matches!(graph.resources[resource].life, Life::Persistent { .. })
}

/// The memory that a graph needs, found by making its objects without any.
pub(super) struct Survey {
    pub persistent_bytes: u64,
    pub placement: Placement,
    pub heap: vk::MemoryRequirements,
}

impl Survey {
    pub fn new(device: &Arc<Device>, graph: &Graph) -> Result<Self> {
        // Buffers and images may lie side by side in the heap.
        let page = device.limits.buffer_image_granularity.max(1);
        let mut heap = vk::MemoryRequirements { size: 0, alignment: page, memory_type_bits: !0 };
        let mut footprints = vec![Footprint { bytes: 0, alignment: 1 }; graph.resources.len()];
        let mut persistent_bytes = 0;
        for (resource, footprint) in footprints.iter_mut().enumerate() {
            if is_persistent(graph, resource) {
                persistent_bytes += Object::unbound(device, graph, resource)?.needs.size;
            } else if graph.lifetime(resource).is_some() {
                let needs = Object::unbound(device, graph, resource)?.needs;
                *footprint =
                    Footprint { bytes: needs.size.next_multiple_of(page), alignment: needs.alignment.max(page) };
                heap = memory::either(heap, needs);
            }
        }
        let placement = Placement::new(graph, |resource| footprints[resource]);
        Ok(Self { persistent_bytes, heap: heap.size(placement.bytes), placement })
    }
}

/// Either the persistent or the transient objects of a graph.
pub(super) struct Objects {
    pub by_resource: Vec<Option<Object>>,
    pub heap: Option<Arc<Block>>,
}

impl Objects {
    pub fn persistent(context: &Context, graph: &Graph) -> Result<Self> {
        let make = |resource: usize| {
            let object = Object::unbound(&context.0.device, graph, resource)?;
            object.allocate(context, graph.resources[resource].name, MemoryLocation::GpuOnly)
        };
        let objects = (0..graph.resources.len()).map(|each| is_persistent(graph, each).then(|| make(each)).transpose());
        Ok(Self { by_resource: objects.collect::<Result<_>>()?, heap: None })
    }

    /// `heap` meets the needs of the survey that `placement` is from.
    pub fn transient(
        context: &Context,
        graph: &Graph,
        placement: &Placement,
        heap: Option<Arc<Block>>,
    ) -> Result<Self> {
        let make = |resource: usize, heap: &Block| {
            let (device, offset) = (&context.0.device, placement.ranges[resource].start);
            let mut object = Object::unbound(device, graph, resource)?;
            // SAFETY: objects made alike have the same needs, so the survey holds for this one.
            unsafe { object.bind(device, graph.resources[resource].name, heap, offset) }.map(|()| object)
        };
        let objects = (0..graph.resources.len())
            .map(|each| graph.lifetime(each).and(heap.as_ref()).map(|heap| make(each, heap)).transpose());
        Ok(Self { by_resource: objects.collect::<Result<_>>()?, heap })
    }
}
