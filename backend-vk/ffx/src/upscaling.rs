//! The upscaling context.

use crate::abi::upscale::{self as abi, Create, Dispatch, ReactiveMask};
use crate::abi::{Given, MemoryUsage, put};
use crate::contexts::Provider;
use crate::error::{Result, lock, unknown};
use crate::gpu::Gpu;
use crate::messages::{Messages, note};
use crate::options::OPTIONS;
use crate::own_image::{OwnImage, barrier, whole};
use crate::{camera, resource};
use ash::vk::{self, Format};
use std::sync::Mutex;
use upframe_vk::{ColorEncoding, Context, DebugView, ExposureSource, Image, ImageState, MotionUnits};
use upframe_vk::{ReactiveMaskDesc, ReactiveMaskFrame, ReactiveMaskGenerator, UpscaleFrame, Upscaler, UpscalerDesc};

/// What a sharpness of 0 becomes. In the API that is the weakest sharpening, and in Upframe none.
const WEAKEST_SHARPENING: f32 = 0.05;

pub struct Upscaling {
    create_flags: u32,
    messages: Messages,
    desc: UpscalerDesc,
    upscaler: Upscaler,
    /// One for each format that a mask has had.
    mask_generators: Vec<(Format, ReactiveMaskGenerator)>,
    /// Stands in for the game's exposure image, so that history survives when that comes and goes.
    unit_exposure: OwnImage,
    context: Context,
    gpu: Gpu,
}

impl Upscaling {
    pub fn new(create: &Create, gpu: Gpu) -> Result<Self> {
        let has = |flag| create.flags & flag != 0;
        let messages = Messages(create.message);
        let display = create.max_upscale_size;
        // The API's two maxima are independent, and only each frame's ratio has to be within Upframe's.
        let render = [0, 1].map(|axis| create.max_render_size[axis].min(display[axis]));
        let render = [0, 1].map(|axis| if render[axis] == 0 { 0 } else { render[axis].max(display[axis] / 3) });
        // The output's format is first known at a dispatch. This one is the most usual.
        let mut desc = UpscalerDesc::new(render, display, Format::R16G16B16A16_SFLOAT).reactive(true).composition(true);
        desc.preset = OPTIONS.preset;
        desc.reversed_depth = has(abi::REVERSED_DEPTH);
        desc.jittered_motion = has(abi::JITTERED_MOTION);
        desc.exposure = if has(abi::AUTOMATIC_EXPOSURE) { ExposureSource::Automatic } else { ExposureSource::Image };
        if has(abi::DISPLAY_SIZE_MOTION) {
            desc.motion_units = MotionUnits::DisplayPixels;
        }
        let context = gpu.compute_context(has(abi::DEBUG_CHECKS).then_some(messages))?;
        let upscaler = Upscaler::new(&context, &desc)?;
        let usage = vk::ImageUsageFlags::TRANSFER_DST;
        let unit_exposure = OwnImage::new(&gpu, [1, 1], Format::R32_SFLOAT, usage, ImageState::TRANSFER_DST)?;
        let precision = upscaler.support().path.precision;
        note(&format!("upscaling {render:?} to {display:?} with the preset {:?} in {precision:?}", desc.preset));
        let mask_generators = Vec::new();
        Ok(Self { create_flags: create.flags, messages, desc, upscaler, mask_generators, unit_exposure, context, gpu })
    }

    /// Records the clearing of the exposure that stands in. It is done each time, as a frame may never be submitted.
    ///
    /// # Safety
    /// `commands` is recording outside a render pass.
    unsafe fn unit_exposure(&self, commands: vk::CommandBuffer) -> Image {
        let image = self.unit_exposure.image;
        let one = vk::ClearColorValue { float32: [1.0; 4] };
        // SAFETY: The caller vouches for the command buffer, and the image has the usage of a clear.
        unsafe {
            barrier(&self.gpu.device, commands, image.handle, [ImageState::UNDEFINED, image.before]);
            self.gpu.device.cmd_clear_color_image(commands, image.handle, image.before.layout, &one, &[whole()]);
        }
        image
    }

    /// # Safety
    /// The descriptor is valid.
    unsafe fn upscale(&mut self, given: &Dispatch) -> Result {
        let commands = resource::commands(given.commands)?;
        let render = given.render_size;
        let display = if given.upscale_size == [0; 2] { self.desc.display_size } else { given.upscale_size };
        let motion_size = if self.create_flags & abi::DISPLAY_SIZE_MOTION != 0 { display } else { render };
        let mut frame = UpscaleFrame::new(
            resource::input("color", &given.color, render)?,
            resource::input("depth", &given.depth, render)?,
            resource::input("motionVectors", &given.motion, motion_size)?,
            resource::output("output", &given.output, display)?,
            given.jitter,
        );
        frame.reactive = resource::optional("reactive", &given.reactive, render)?;
        frame.composition = resource::optional("transparencyAndComposition", &given.composition, render)?;
        frame.motion_scale = given.motion_scale;
        // A game that has no pre-exposure leaves the field at 0.
        frame.pre_exposure = if given.pre_exposure == 0.0 { 1.0 } else { given.pre_exposure };
        let is_infinite = self.create_flags & abi::INFINITE_DEPTH != 0;
        [frame.near, frame.far] = camera::planes(given.planes, is_infinite, [frame.near, frame.far], self.messages);
        frame.delta_ms = camera::delta_ms(given.delta_ms, frame.delta_ms);
        frame.reset = given.reset != 0;
        frame.sharpness = if given.sharpens != 0 { given.sharpness.clamp(WEAKEST_SHARPENING, 1.0) } else { 0.0 };
        frame.debug_view = (given.flags & abi::DEBUG_VIEW != 0).then_some(DebugView::All);
        if self.desc.exposure == ExposureSource::Image {
            let own = resource::optional("exposure", &given.exposure, [1, 1])?;
            // SAFETY: The caller vouches for the command buffer.
            frame.exposure_image = own.or_else(|| Some(unsafe { self.unit_exposure(commands) }));
        }

        // PQ takes the path of sRGB, which decodes by one curve and encodes by the same, and so gives PQ back.
        let is_encoded =
            self.create_flags & abi::NON_LINEAR_COLOR != 0 || given.flags & (abi::SRGB_COLOR | abi::PQ_COLOR) != 0;
        let is_decoded = [Format::R8G8B8A8_SRGB, Format::B8G8R8A8_SRGB].contains(&frame.color.format);
        let mut desc = self.desc;
        desc.output_format = frame.output.format;
        desc.color_encoding = if is_encoded && !is_decoded { ColorEncoding::Srgb } else { ColorEncoding::Linear };
        if desc != self.desc {
            self.upscaler.resize(&desc)?;
            self.desc = desc;
            note(&format!("upscaling {:?} colour into {:?}", desc.color_encoding, desc.output_format));
        }
        // SAFETY: A valid descriptor says the truth about its images, whose output is a storage image.
        Ok(unsafe { self.upscaler.record(commands, &frame) }?)
    }

    /// # Safety
    /// The descriptor is valid.
    unsafe fn make_mask(&mut self, given: &ReactiveMask) -> Result {
        let commands = resource::commands(given.commands)?;
        let has = |flag| given.flags & flag != 0;
        let mut frame = ReactiveMaskFrame::new(
            resource::input("colorPreUpscale", &given.color, given.render_size)?,
            resource::input("colorOpaqueOnly", &given.opaque, given.render_size)?,
            resource::output("outReactive", &given.output, given.render_size)?,
        );
        frame.tone_map = has(abi::TONE_MAP);
        frame.inverse_tone_map = has(abi::INVERSE_TONE_MAP);
        frame.largest_channel = has(abi::LARGEST_CHANNEL);
        frame.scale = given.scale;
        if has(abi::THRESHOLD) {
            frame = frame.threshold(Some(given.threshold)).binary_value(given.binary_value);
        }
        let format = frame.output.format;
        let known = self.mask_generators.iter().position(|(own, _)| *own == format);
        let place = known.unwrap_or(self.mask_generators.len());
        if known.is_none() {
            self.mask_generators
                .push((format, ReactiveMaskGenerator::new(&self.context, &ReactiveMaskDesc::new(format))?));
        }
        // SAFETY: A valid descriptor says the truth about its images, whose output is a storage image.
        Ok(unsafe { self.mask_generators[place].1.record(commands, &frame) }?)
    }
}

impl Provider for Mutex<Upscaling> {
    fn configure(&self, given: Given) -> Result {
        // Its keys tune steps of AMD's algorithm that Upframe does not have.
        if given.kind() == abi::TUNING { Ok(()) } else { unknown(given.kind()) }
    }

    fn query(&self, given: Given) -> Result {
        let Some(query) = given.read::<abi::Memory>() else { return unknown(given.kind()) };
        let memory = lock(self).upscaler.support().memory;
        // SAFETY: A valid query's pointer is null or may be written.
        unsafe { put(query.usage, MemoryUsage { total: memory.total(), aliasable: memory.transient }) };
        Ok(())
    }

    fn dispatch(&self, given: Given) -> Result {
        // SAFETY: A descriptor of the game's is valid.
        unsafe {
            match (given.read(), given.read()) {
                (Some(frame), _) => lock(self).upscale(&frame),
                (_, Some(mask)) => lock(self).make_mask(&mask),
                _ => unknown(given.kind()),
            }
        }
    }
}
