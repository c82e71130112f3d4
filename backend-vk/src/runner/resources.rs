//! The images and buffers of a graph.

use crate::device::{Device, Owned};
use crate::error::{Result, failed};
use crate::memory::{self, Block};
use crate::{Context, Error, formats};
use ash::vk::{self, FormatFeatureFlags as Feature, ImageUsageFlags as Usage};
use gpu_allocator::MemoryLocation;
use std::sync::Arc;
use upframe_core::internal::graph::{Footprint, Graph, Lifetime, Placement, Shape, State, View};

/// The usage that the passes need of an image.
pub(super) fn usage(graph: &Graph, resource: usize) -> Usage {
    graph.states_of(resource).fold(Usage::empty(), |all, state| match state {
        State::ColorTarget => all | Usage::COLOR_ATTACHMENT,
        State::Storage => all | Usage::STORAGE,
        State::TransferDst => all | Usage::TRANSFER_DST,
        _ => all | Usage::SAMPLED,
    })
}

pub(crate) fn color_levels(levels: std::ops::Range<u32>) -> vk::ImageSubresourceRange {
    let range = vk::ImageSubresourceRange::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    range.base_mip_level(levels.start).level_count(levels.end - levels.start)
}

/// # Safety
/// `image` belongs to `device`, is bound to memory, and has this format and all of `range`. If a `usage` is given, the
/// image has it, and the view gets no other.
pub(crate) unsafe fn make_view(
    device: &Arc<Device>,
    name: &str,
    image: vk::Image,
    format: vk::Format,
    range: vk::ImageSubresourceRange,
    usage: Option<Usage>,
) -> Result<Owned<vk::ImageView>> {
    let mut info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D);
    let mut only = usage.map(|usage| vk::ImageViewUsageCreateInfo::default().usage(usage));
    if let Some(only) = &mut only {
        info = info.push_next(only);
    }
    // SAFETY: the caller ensures that the image matches the view.
    let view = unsafe { device.raw.create_image_view(&info.format(format).subresource_range(range), None) };
    device.own(view, "vkCreateImageView", name)
}

/// An image or a buffer.
pub(crate) struct GpuResource {
    /// A view of the whole image, then one of each mip level if it has several.
    views: Vec<Owned<vk::ImageView>>,
    image: Option<(Owned<vk::Image>, vk::Format, u32)>,
    buffer: Option<Owned<vk::Buffer>>,
    pub requirements: vk::MemoryRequirements,
    /// Its memory, unless that is the shared heap.
    pub block: Option<Block>,
}

impl GpuResource {
    pub fn unbound_buffer(device: &Arc<Device>, name: &str, bytes: u64, usage: vk::BufferUsageFlags) -> Result<Self> {
        let info = vk::BufferCreateInfo::default().size(bytes).usage(usage);
        // SAFETY: the size is above 0, and these usages need no device feature.
        let buffer = device.own(unsafe { device.raw.create_buffer(&info, None) }, "vkCreateBuffer", name)?;
        // SAFETY: the object was just made on this device.
        let requirements = unsafe { device.raw.get_buffer_memory_requirements(buffer.raw) };
        Ok(Self { views: Vec::new(), image: None, buffer: Some(buffer), requirements, block: None })
    }

    fn unbound(device: &Arc<Device>, graph: &Graph, resource: usize) -> Result<Self> {
        let declared = graph.resources[resource];
        let name = &format!("{} {}", graph.name, declared.name);
        let (size, format, levels) = match declared.shape {
            Shape::Image { size, format, levels } => (size, formats::to_vulkan(format.info()), levels),
            Shape::Buffer { bytes } if bytes <= u64::from(device.limits.max_storage_buffer_range) => {
                let transfer = vk::BufferUsageFlags::TRANSFER_SRC | vk::BufferUsageFlags::TRANSFER_DST;
                return Self::unbound_buffer(device, name, bytes, vk::BufferUsageFlags::STORAGE_BUFFER | transfer);
            }
            shape => return Err(Error::Unsupported(format!("{name} would be {shape:?}, too large for this device"))),
        };
        let zeroed = if declared.lifetime == Lifetime::Transient { Usage::empty() } else { Usage::TRANSFER_DST };
        let usage = usage(graph, resource) | Usage::SAMPLED | zeroed;
        Self::unbound_image(device, name, (size, format, levels), usage, &[], Default::default())
    }

    /// `sharers` are the queue families that use the image concurrently: none, or several that differ.
    pub fn unbound_image(
        device: &Arc<Device>,
        name: &str,
        (size, format, levels): ([u32; 2], vk::Format, u32),
        usage: Usage,
        sharers: &[u32],
        flags: vk::ImageCreateFlags,
    ) -> Result<Self> {
        check_image(device, name, size, format, usage)?;
        let sharing = if sharers.is_empty() { vk::SharingMode::EXCLUSIVE } else { vk::SharingMode::CONCURRENT };
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).usage(usage);
        let info = info.extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 }).mip_levels(levels);
        let info = info.array_layers(1).samples(vk::SampleCountFlags::TYPE_1);
        let info = info.flags(flags).sharing_mode(sharing).queue_family_indices(sharers);
        // SAFETY: size, format and usage were checked against the device.
        let image = device.own(unsafe { device.raw.create_image(&info, None) }, "vkCreateImage", name)?;
        // SAFETY: the object was just made on this device.
        let requirements = unsafe { device.raw.get_image_memory_requirements(image.raw) };
        Ok(Self { views: Vec::new(), image: Some((image, format, levels)), buffer: None, requirements, block: None })
    }

    /// # Safety
    /// The object is unbound, and the block meets its requirements from `offset` on.
    unsafe fn bind(&mut self, device: &Arc<Device>, name: &str, block: &Block, offset: u64) -> Result<()> {
        let (memory, start) = block.place();
        let offset = start + offset;
        // SAFETY: the caller ensures that the memory fits, and the views lie within the image.
        unsafe {
            if let Some(buffer) = &self.buffer {
                device.raw.bind_buffer_memory(buffer.raw, memory, offset).map_err(failed("vkBindBufferMemory"))?;
            }
            if let Some((image, format, levels)) = &self.image {
                device.raw.bind_image_memory(image.raw, memory, offset).map_err(failed("vkBindImageMemory"))?;
                let singles = (0..*levels).filter(|_| *levels > 1).map(|level| level..level + 1);
                for range in std::iter::once(0..*levels).chain(singles) {
                    self.views.push(make_view(device, name, image.raw, *format, color_levels(range), None)?);
                }
            }
        }
        Ok(())
    }

    /// Gives an unbound object memory of its own.
    pub fn allocate(mut self, context: &Context, name: &str, location: MemoryLocation) -> Result<Self> {
        let block = context.0.memory.allocate(name, self.requirements, location, self.buffer.is_some())?;
        // SAFETY: the object is unbound, and the block was allocated for its requirements.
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
        level.map(|view| view.raw).or(self.whole_view())
    }

    /// The view of all mip levels, unless this is a buffer.
    pub fn whole_view(&self) -> Option<vk::ImageView> {
        self.views.first().map(|view| view.raw)
    }
}

fn check_image(device: &Device, name: &str, size: [u32; 2], format: vk::Format, usage: Usage) -> Result<()> {
    let limits = &device.limits;
    let mut largest = limits.max_image_dimension2_d;
    let mut wanted = Feature::SAMPLED_IMAGE;
    if usage.contains(Usage::COLOR_ATTACHMENT) {
        largest = largest.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height);
        wanted |= Feature::COLOR_ATTACHMENT;
    }
    if usage.contains(Usage::STORAGE) {
        wanted |= Feature::STORAGE_IMAGE;
    }
    let [width, height] = size;
    if width.max(height) > largest {
        let problem = format!("{name} would be {width}x{height}; this device allows {largest} a side");
        return Err(Error::Unsupported(problem));
    }
    if !device.format_features(format).contains(wanted) {
        return Err(Error::Unsupported(format!("{name} needs {format:?} with {wanted:?}, which this device lacks")));
    }
    Ok(())
}

fn is_persistent(graph: &Graph, resource: usize) -> bool {
    matches!(graph.resources[resource].lifetime, Lifetime::Persistent { .. })
}

/// The memory that a graph needs, found by making its objects without binding any memory to them.
pub(super) struct MemoryLayout {
    pub persistent_bytes: u64,
    pub placement: Placement,
    pub heap: vk::MemoryRequirements,
}

impl MemoryLayout {
    pub fn new(device: &Arc<Device>, graph: &Graph) -> Result<Self> {
        // Buffers and images may be neighbours in the heap, so each resource takes whole pages.
        let page = device.limits.buffer_image_granularity.max(1);
        let mut heap = vk::MemoryRequirements { size: 0, alignment: page, memory_type_bits: !0 };
        let mut footprints = vec![Footprint { bytes: 0, alignment: 1 }; graph.resources.len()];
        let mut persistent_bytes = 0;
        for (resource, footprint) in footprints.iter_mut().enumerate() {
            if is_persistent(graph, resource) {
                persistent_bytes += GpuResource::unbound(device, graph, resource)?.requirements.size;
            } else if graph.live_range(resource).is_some() {
                let requirements = GpuResource::unbound(device, graph, resource)?.requirements;
                footprint.bytes = requirements.size.next_multiple_of(page);
                footprint.alignment = requirements.alignment.max(page);
                heap = memory::covering(heap, requirements);
            }
        }
        let placement = Placement::new(graph, |resource| footprints[resource]);
        Ok(Self { persistent_bytes, heap: heap.size(placement.bytes), placement })
    }
}

/// Either the persistent or the transient objects of a graph.
pub(super) struct Resources {
    pub by_index: Vec<Option<GpuResource>>,
    _heap: Option<Arc<Block>>,
}

impl Resources {
    pub fn persistent(context: &Context, graph: &Graph) -> Result<Self> {
        let make = |resource: usize| {
            let object = GpuResource::unbound(&context.0.device, graph, resource)?;
            object.allocate(context, graph.resources[resource].name, MemoryLocation::GpuOnly)
        };
        let objects = (0..graph.resources.len()).map(|each| is_persistent(graph, each).then(|| make(each)).transpose());
        Ok(Self { by_index: objects.collect::<Result<_>>()?, _heap: None })
    }

    /// `heap` meets the requirements of the [`MemoryLayout`] that `placement` is from.
    pub fn transient(
        context: &Context,
        graph: &Graph,
        placement: &Placement,
        heap: Option<Arc<Block>>,
    ) -> Result<Self> {
        let make = |resource: usize, heap: &Block| {
            let device = &context.0.device;
            let offset = placement.ranges[resource].start;
            let mut object = GpuResource::unbound(device, graph, resource)?;
            // SAFETY: objects that are made alike have the same requirements, so the layout holds for this one.
            unsafe { object.bind(device, graph.resources[resource].name, heap, offset) }.map(|()| object)
        };
        let objects = (0..graph.resources.len())
            .map(|each| graph.live_range(each).and(heap.as_ref()).map(|heap| make(each, heap)).transpose());
        Ok(Self { by_index: objects.collect::<Result<_>>()?, _heap: heap })
    }
}
