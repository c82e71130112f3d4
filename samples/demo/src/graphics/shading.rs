//! Adaptive shading round the scene pass, with its view and the saving that the panel shows.

use super::flight::FRAMES;
use crate::figures::{PassTime, Saving, pass_times};
use crate::settings::Settings;
use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stages};
use upframe_cli::gpu::{self, Buffer, Gpu, ImageDesc};
use upframe_samples::Result;
use upframe_samples::adaptive::{Adaptive, part};
use upframe_samples::renderer::{Coarse, Targets};
use upframe_vk::{Context, Image, RateViewFrame};

pub struct Shading {
    gpu: Gpu,
    adaptive: Adaptive,
    /// The view, at the display's size.
    pub shown: Option<gpu::Image>,
    /// The rates of each frame in flight, the oldest first, with its render size.
    copies: Vec<(Buffer, Option<[u32; 2]>)>,
    /// Of the latest frame that has finished.
    pub saving: Option<Saving>,
}

impl Shading {
    /// With a view if there is a `view_size`.
    pub fn new(gpu: &Gpu, context: &Context, targets: &Targets, view_size: Option<[u32; 2]>) -> Result<Self> {
        let format = targets.color().desc().format;
        let adaptive = Adaptive::new(context, targets, view_size.map(|_| format))?;
        let usage = adaptive.effect.view_usage() | vk::ImageUsageFlags::SAMPLED;
        let shown = view_size.map(|size| gpu.create_image(&ImageDesc::new(size, format, usage))).transpose()?;
        let tiles = targets.coarse().map_or(0, |coarse| coarse.image().desc().size.iter().product::<u32>());
        let copy = |_| Ok((gpu.create_buffer(tiles as usize, vk::BufferUsageFlags::TRANSFER_DST)?, None));
        let copies = (0..FRAMES).map(copy).collect::<Result<_>>()?;
        Ok(Self { gpu: gpu.clone(), adaptive, shown, copies, saving: None })
    }

    /// # Safety
    /// `commands` is that of a frame in flight that has begun and will be submitted. `targets` are those of `new`.
    pub unsafe fn before_scene(
        &mut self,
        commands: vk::CommandBuffer,
        targets: &Targets,
        settings: &Settings,
        cut: bool,
    ) -> Result<()> {
        let preset = settings.adaptive_shading.preset().unwrap_or_default();
        // SAFETY: the caller's promise.
        unsafe { self.adaptive.rates(commands, targets, |frame| (frame.preset, frame.reset) = (preset, cut)) }
    }

    /// `picture` is the finished frame, before tone mapping.
    ///
    /// # Safety
    /// As for [`Self::before_scene`], once a frame.
    pub unsafe fn after_scene(
        &mut self,
        commands: vk::CommandBuffer,
        targets: &Targets,
        picture: Image,
        settings: &Settings,
    ) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe {
            self.adaptive.estimate(commands, targets)?;
            if let Some((shown, view)) = self.shown.as_ref().zip(settings.shading_view.into()) {
                let mut frame = RateViewFrame::new(picture, part(shown, shown.desc().size));
                frame.view = view;
                self.adaptive.effect.view(commands, &frame)?;
            }
            targets.coarse().map_or(Ok(()), |coarse| self.count_saving(commands, coarse, targets.size()))
        }
    }

    /// Reads the rates of the oldest frame, which has finished, and records a copy of this one's in their place.
    unsafe fn count_saving(&mut self, commands: vk::CommandBuffer, coarse: &Coarse, size: [u32; 2]) -> Result<()> {
        let (buffer, copied) = &mut self.copies[0];
        if let Some(size) = copied.replace(size) {
            let share = buffer.map(|texels| coarse.rates.saving(texels, size))? as f32;
            self.saving = Some(Saving { share, by_attachment: self.gpu.enabled().rate_attachment.is_some() });
        }
        let ([width, height], image, device) = (coarse.rates.image_size(size), coarse.image(), self.gpu.device());
        let layer = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let region = vk::BufferImageCopy::default().image_subresource(layer);
        let region = region.image_extent(vk::Extent3D { width, height, depth: 1 });
        let seen =
            vk::MemoryBarrier::default().src_access_mask(Access::TRANSFER_WRITE).dst_access_mask(Access::HOST_READ);
        // SAFETY: the caller's promise; the buffer has room for the whole image, which is in its resting layout.
        unsafe {
            image.barrier(commands, image.desc().layout, Layout::TRANSFER_SRC_OPTIMAL);
            device.cmd_copy_image_to_buffer(
                commands,
                image.raw(),
                Layout::TRANSFER_SRC_OPTIMAL,
                buffer.raw(),
                &[region],
            );
            image.barrier(commands, Layout::TRANSFER_SRC_OPTIMAL, image.desc().layout);
            device.cmd_pipeline_barrier(
                commands,
                Stages::TRANSFER,
                Stages::HOST,
                Default::default(),
                &[seen],
                &[],
                &[],
            );
        }
        self.copies.rotate_left(1);
        Ok(())
    }

    pub fn passes(&self) -> Result<Vec<PassTime>> {
        Ok(pass_times("shading", &self.adaptive.effect.passes()?))
    }
}
