//! Records the copies of the caller's images into staging buffers.

use super::staging::StagingBuffer;
use crate::device::{Device, Owned};
use crate::error::{Result, failed};
use crate::pipelines::Pipeline;
use crate::runner::{color_levels, descriptor_type, find_or_make_all, make_view};
use crate::{Context, Error, Image, Rect, formats};
use ash::vk::{self, AccessFlags as Access, Handle, ImageLayout as Layout, PipelineStageFlags as Stages};
use std::slice::from_ref;
use std::sync::Arc;
use upframe_core::internal::TexelKind;
use upframe_core::internal::capture::{ReadBack, fits_halves, read_back_graph};
use upframe_shaders::{Bound, Program};

/// A kind of call. The calls of one kind run on one queue, in the order in which they were recorded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    /// The one that takes a rendered frame's depth and motion.
    Render,
    Generate,
    Present,
}

/// One image to save.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// Its key in the manifest.
    pub key: &'static str,
    pub image: Image,
    pub layout: ReadBack,
}

impl Source {
    /// The first `channels` of an image, with the values that a shader reads.
    pub fn data(key: &'static str, image: Image, channels: u32) -> Self {
        let halves = fits_halves(formats::info(image.format));
        Self { key, image, layout: ReadBack { rect: image.rect, channels, halves, encodes_srgb: false } }
    }

    /// A picture of a capture whose colour is `display_encoded`, or else linear.
    pub fn color(key: &'static str, image: Image, alpha: bool, display_encoded: bool) -> Self {
        let mut source = Self::data(key, image, 3 + u32::from(alpha));
        source.layout.encodes_srgb = display_encoded && formats::info(image.format).texels == TexelKind::Srgb;
        source
    }

    /// The size of its staging buffer. Under dynamic resolution the rectangle changes within one image, and buffers for
    /// the whole of that serve every frame.
    pub fn room(&self) -> u64 {
        let whole = ReadBack { rect: Rect::of_size(self.image.size), ..self.layout }.bytes();
        if whole <= 4 * self.layout.bytes() { whole } else { self.layout.bytes() }
    }

    /// Refuses what the pass cannot read. The effect has checked the rest.
    pub fn check(&self, device: &Device) -> Result<()> {
        let Self { key, image, layout } = self;
        let most = device.limits.max_storage_buffer_range;
        let problem = if image.is_decoded() {
            "only the engine's own shaders can decode it".into()
        } else if !device.format_features(image.format).contains(vk::FormatFeatureFlags::SAMPLED_IMAGE) {
            format!("this device cannot sample {:?}", image.format)
        } else if layout.bytes() > u64::from(most) {
            format!("it takes {} bytes, and a storage buffer of this device {most} at most", layout.bytes())
        } else {
            return Ok(());
        };
        Err(Error::Unsupported(format!("`{key}` cannot be captured: {problem}")))
    }
}

/// The images of one call, and all that reading them back uses. It must outlive the call's command buffer.
pub(crate) struct Batch {
    pub(super) step: Step,
    pub(super) images: Vec<(Source, Arc<StagingBuffer>)>,
    /// Set once the host can read the buffers.
    finished: Owned<vk::Event>,
    _pool: Owned<vk::DescriptorPool>,
    _views: Vec<Owned<vk::ImageView>>,
    device: Arc<Device>,
}

impl Batch {
    pub(super) fn has_run(&self) -> Result<bool> {
        // SAFETY: the event is this device's, and any thread may ask for its status.
        unsafe { self.device.raw.get_event_status(self.finished.raw) }.map_err(failed("vkGetEventStatus"))
    }
}

/// The pass's pipeline, which serves every queue of the device.
pub(super) struct Reader {
    program: Program,
    pipeline: Arc<Pipeline>,
}

impl Reader {
    pub fn new(context: &Context) -> Result<Self> {
        let mut graph = read_back_graph();
        let permutation = graph.permutation();
        let programs = upframe_shaders::link(&mut graph, permutation, &[]).map_err(Error::Internal)?;
        let pipelines = find_or_make_all(context, &graph, &programs)?;
        let first = programs.into_iter().flatten().zip(pipelines.into_iter().flatten()).next();
        let (program, pipeline) = first.ok_or_else(|| Error::Internal("the read-back has no pass".into()))?;
        Ok(Self { program, pipeline })
    }

    /// Reads at least one image. Everything that can fail happens before the first command.
    ///
    /// # Safety
    /// `commands` is recording outside a render pass, for a queue with compute. Each image is as described, has
    /// `SAMPLED` usage and is in its `after` state. Each buffer is large enough, and the host is not reading it.
    pub unsafe fn record(
        &self,
        device: &Arc<Device>,
        commands: vk::CommandBuffer,
        step: Step,
        images: Vec<(Source, Arc<StagingBuffer>)>,
    ) -> Result<Batch> {
        let (pool, sets) = self.allocate_sets(device, images.len())?;
        let mut views = Vec::new();
        for ((Source { key, image, layout }, buffer), &set) in images.iter().zip(&sets) {
            let mut view = image.view;
            if view.is_null() {
                let aspects = formats::aspects(image.format) & !vk::ImageAspectFlags::STENCIL;
                // SAFETY: the caller ensures that the image is as described.
                let made = unsafe {
                    make_view(
                        device,
                        key,
                        image.handle,
                        image.format,
                        range(image, aspects),
                        Some(vk::ImageUsageFlags::SAMPLED),
                    )
                }?;
                view = made.raw;
                views.push(made);
            }
            let texture = vk::DescriptorImageInfo::default().image_view(view).image_layout(read_layout(image));
            let samples = vk::DescriptorBufferInfo::default().buffer(buffer.raw).range(layout.bytes());
            // Vulkan looks only at the kind of information that the type calls for.
            let write = |&(slot, bound): &(u32, Bound)| {
                let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(slot);
                let write = write.descriptor_type(descriptor_type(bound));
                write.image_info(from_ref(&texture)).buffer_info(from_ref(&samples))
            };
            let writes = Vec::from_iter(self.program.bindings.iter().map(write));
            // SAFETY: the set is new, and was made from these bindings.
            unsafe { device.raw.update_descriptor_sets(&writes, &[]) };
        }
        // SAFETY: an event needs nothing but the device.
        let finished = unsafe { device.raw.create_event(&Default::default(), None) };
        let finished = device.own(finished, "vkCreateEvent", "captured")?;

        // SAFETY: the caller vouches for the command buffer and the images, and the sets have been filled.
        unsafe {
            for ((source, _), &set) in images.iter().zip(&sets) {
                self.dispatch(&device.raw, commands, source, set);
            }
            let to_host = vk::MemoryBarrier::default().src_access_mask(Access::SHADER_WRITE);
            let to_host = [to_host.dst_access_mask(Access::HOST_READ)];
            let flags = vk::DependencyFlags::empty();
            device.raw.cmd_pipeline_barrier(commands, Stages::COMPUTE_SHADER, Stages::HOST, flags, &to_host, &[], &[]);
            device.raw.cmd_set_event(commands, finished.raw, Stages::ALL_COMMANDS);
        }
        Ok(Batch { step, images, finished, _pool: pool, _views: views, device: device.clone() })
    }

    fn allocate_sets(
        &self,
        device: &Arc<Device>,
        count: usize,
    ) -> Result<(Owned<vk::DescriptorPool>, Vec<vk::DescriptorSet>)> {
        let size =
            |&(_, bound): &_| vk::DescriptorPoolSize { ty: descriptor_type(bound), descriptor_count: count as u32 };
        let sizes = Vec::from_iter(self.program.bindings.iter().map(size));
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(count as u32).pool_sizes(&sizes);
        // SAFETY: there is at least one set, and the pass has bindings.
        let pool = unsafe { device.raw.create_descriptor_pool(&info, None) };
        let pool = device.own(pool, "vkCreateDescriptorPool", "capture")?;
        let layouts = vec![self.pipeline.set_layout.raw; count];
        let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool.raw).set_layouts(&layouts);
        // SAFETY: the pool was made for exactly these sets.
        let sets = unsafe { device.raw.allocate_descriptor_sets(&info) }.map_err(failed("vkAllocateDescriptorSets"))?;
        Ok((pool, sets))
    }

    /// The barriers are the widest there are. They hold for any state that the caller names, and speed matters little.
    ///
    /// # Safety
    /// The conditions of [`Self::record`] hold, and `set` has been filled for `source`.
    unsafe fn dispatch(
        &self,
        device: &ash::Device,
        commands: vk::CommandBuffer,
        source: &Source,
        set: vk::DescriptorSet,
    ) {
        let image = &source.image;
        let all = Access::MEMORY_READ | Access::MEMORY_WRITE;
        let barrier = |from: Layout, to: Layout| {
            let memory = [vk::MemoryBarrier::default().src_access_mask(Access::MEMORY_WRITE).dst_access_mask(all)];
            let transition = (from != to).then_some(vk::ImageMemoryBarrier {
                src_access_mask: Access::MEMORY_WRITE,
                dst_access_mask: all,
                old_layout: from,
                new_layout: to,
                src_queue_family_index: vk::QUEUE_FAMILY_IGNORED,
                dst_queue_family_index: vk::QUEUE_FAMILY_IGNORED,
                image: image.handle,
                subresource_range: range(image, formats::aspects(image.format)),
                ..Default::default()
            });
            let (stages, flags) = (Stages::ALL_COMMANDS, vk::DependencyFlags::empty());
            // SAFETY: the command buffer is recording, and the image is in the layout `from`.
            unsafe {
                device.cmd_pipeline_barrier(commands, stages, stages, flags, &memory, &[], transition.as_slice())
            };
        };
        let Pipeline { raw, layout, stage, .. } = &*self.pipeline;
        let [columns, rows] = [0, 1].map(|axis| source.layout.threads()[axis].div_ceil(self.program.group[axis]));
        barrier(image.after.layout, read_layout(image));
        // SAFETY: the command buffer is recording, and the image is in the layout that the set states.
        unsafe {
            device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::COMPUTE, raw.raw);
            device.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::COMPUTE, layout.raw, 0, &[set], &[]);
            device.cmd_push_constants(commands, layout.raw, *stage, 0, &source.layout.constants());
            device.cmd_dispatch(commands, columns, rows, 1);
        }
        barrier(read_layout(image), image.after.layout);
    }
}

fn range(image: &Image, aspects: vk::ImageAspectFlags) -> vk::ImageSubresourceRange {
    color_levels(0..1).aspect_mask(aspects).base_array_layer(image.layer)
}

/// An image that can be read where it is gets no transition, as another queue may be reading it too.
fn read_layout(image: &Image) -> Layout {
    match image.after.layout {
        readable @ (Layout::GENERAL | Layout::DEPTH_STENCIL_READ_ONLY_OPTIMAL) => readable,
        _ => Layout::SHADER_READ_ONLY_OPTIMAL,
    }
}
