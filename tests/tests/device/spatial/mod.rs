//! The spatial upscaler, driven as an engine drives it.

mod images;
mod picture;

use ash::vk::{self, Format};
use upframe_cli::{Picture, gpu::Gpu};
use upframe_tests::{HDR, Images, Place, check, context, context_with, on_device, paths};
use upframe_vk::{ColorEncoding, Context, Error, SpatialFrame, SpatialUpscaler, SpatialUpscalerDesc};

const ENCODINGS: [ColorEncoding; 2] = [ColorEncoding::Linear, ColorEncoding::Srgb];

/// In half floats, which can hold the NaN that shows a pixel unwritten.
fn desc(encoding: ColorEncoding) -> SpatialUpscalerDesc {
    let mut desc = SpatialUpscalerDesc::new(HDR);
    desc.color_encoding = encoding;
    desc
}

/// One upscaler, and the engine's state round it.
struct Run {
    gpu: Gpu,
    desc: SpatialUpscalerDesc,
    upscaler: SpatialUpscaler,
    images: Images,
    place: Place,
    color_format: Format,
    jitter: [f32; 2],
    sharpness: f32,
}

impl Run {
    fn new(gpu: &Gpu, desc: SpatialUpscalerDesc) -> Self {
        Self::in_context(gpu, &context(gpu), desc)
    }

    fn in_context(gpu: &Gpu, context: &Context, desc: SpatialUpscalerDesc) -> Self {
        let (upscaler, images) = (SpatialUpscaler::new(context, &desc).unwrap(), Images::new(gpu));
        let (place, jitter, sharpness) = Default::default();
        Self { gpu: gpu.clone(), desc, upscaler, images, place, color_format: HDR, jitter, sharpness }
    }

    /// Linear light as this run takes and gives it, in RGB.
    fn encoded(&self, light: &Picture) -> Picture {
        if self.desc.color_encoding == ColorEncoding::Srgb { light.to_display() } else { light.first_channels(3) }
    }

    /// What this run takes or gives, as displayed.
    fn displayed(&self, stored: &Picture) -> Picture {
        if self.desc.color_encoding == ColorEncoding::Srgb { stored.first_channels(3) } else { stored.to_display() }
    }

    fn upload(&mut self, color: &Picture, display: [u32; 2]) -> SpatialFrame {
        let (blank, usage) = (Picture::from_fn(display, |_, _| [f32::NAN; 4]), self.upscaler.support().output_usage);
        let output = self.images.put("output", &blank, (self.desc.output_format, usage), self.place);
        let color = self.images.put("color", color, (self.color_format, vk::ImageUsageFlags::empty()), self.place);
        let mut frame = SpatialFrame::new(color, output);
        (frame.jitter, frame.sharpness) = (self.jitter, self.sharpness);
        frame
    }

    fn submit(&mut self, frames: &[SpatialFrame]) -> Result<(), Error> {
        // SAFETY: the frames' images are alive and in the state described, and `submit` waits.
        let record = |commands| frames.iter().try_for_each(|frame| unsafe { self.upscaler.record(commands, frame) });
        self.gpu.submit(record).unwrap()
    }

    /// Every pixel of the result must have been written, and be finite.
    fn upscale(&mut self, color: &Picture, display: [u32; 2]) -> Picture {
        let frame = self.upload(color, display);
        self.submit(&[frame]).unwrap();
        let output = self.images.get(&frame.output);
        check::finite("the output", &output);
        output
    }
}

/// Runs `test` with each encoding in each precision and stage.
fn on_every_path(mut test: impl FnMut(&mut Run)) {
    on_device(|gpu| {
        for (precision, stage) in paths(gpu) {
            let context = context_with(gpu, |desc| (desc.precision, desc.stage) = (Some(precision), Some(stage)));
            for encoding in ENCODINGS {
                println!("{precision:?} {stage:?} {encoding:?}");
                test(&mut Run::in_context(gpu, &context, desc(encoding)));
            }
        }
    });
}

/// The largest difference of stored RGB.
fn difference(a: &Picture, b: &Picture) -> f64 {
    assert_eq!(a.size(), b.size());
    check::largest(a.pixels().zip(b.pixels()).flat_map(|(a, b)| (0..3).map(|channel| (a[channel] - b[channel]).abs())))
}
