//! What the upscaler refuses.

use super::{ColorEncoding, ExposureSource, UpscaleFrame, UpscalerDesc};
use crate::{CallerImage, InputError, Texels};

pub(super) fn check_desc<F>(desc: &UpscalerDesc<F>, output: Texels) -> Result<(), InputError> {
    InputError::check_size("max_render_size", desc.max_render_size)?;
    InputError::check_size("display_size", desc.display_size)?;
    output.check("output_format")?;
    InputError::check_ratio(desc.max_render_size, desc.display_size)
}

pub(super) fn check_frame<F, I: CallerImage>(
    desc: &UpscalerDesc<F>,
    frame: &UpscaleFrame<I>,
) -> Result<(), InputError> {
    let [color, depth, motion] = [&frame.color, &frame.depth, &frame.motion].map(I::info);
    color.check_color(desc.color_encoding == ColorEncoding::Srgb, desc.alpha)?;
    let (render_size, max_render_size) = (color.rect.size, desc.max_render_size);
    if (0..2).any(|axis| render_size[axis] > max_render_size[axis]) {
        return Err(InputError::AboveMaximum { render_size, max_render_size });
    }
    InputError::check_ratio(render_size, desc.display_size)?;
    depth.check_sized("depth", render_size)?;
    depth.check_filterable("depth")?;
    motion
        .check_sized("motion", if motion.rect.size == desc.display_size { desc.display_size } else { render_size })?;
    if motion.channels < 2 {
        return Err(InputError::image("motion", "has one channel; it needs two"));
    }
    frame.output.info().check_sized("output", desc.display_size)?;
    for (input, declared, image, size) in [
        ("reactive", desc.reactive, &frame.reactive, render_size),
        ("opaque", desc.opaque, &frame.opaque, render_size),
        ("composition", desc.composition, &frame.composition, render_size),
        ("exposure_image", desc.exposure == ExposureSource::Image, &frame.exposure_image, [1, 1]),
    ] {
        match (declared, image) {
            (true, Some(image)) => image.info().check_sized(input, size)?,
            (true, None) => return Err(InputError::Missing { input }),
            (false, Some(_)) => return Err(InputError::Undeclared { input }),
            (false, None) => {}
        }
    }
    check_values(frame)
}

fn check_values<I>(frame: &UpscaleFrame<I>) -> Result<(), InputError> {
    let check = InputError::check_value;
    for (offset, scale) in frame.jitter.into_iter().zip(frame.motion_scale) {
        check("jitter", offset, offset.abs() <= 1.0, "-1 to 1, in render pixels")?;
        check("motion_scale", scale, scale.is_finite(), "finite")?;
    }
    for (input, value) in [("exposure", frame.exposure), ("pre_exposure", frame.pre_exposure)] {
        check(input, value, (1e-12..=1e12).contains(&value), "1e-12 to 1e12")?;
    }
    check("near", frame.near, frame.near > 0.0 && frame.near.is_finite(), "above 0 and finite")?;
    check("far", frame.far, frame.far > frame.near, "beyond `near`, even with reversed depth")?;
    check("delta_ms", frame.delta_ms, frame.delta_ms >= 0.0 && frame.delta_ms.is_finite(), "0 or more, and finite")?;
    check("sharpness", frame.sharpness, (0.0..=1.0).contains(&frame.sharpness), "0 to 1")
}
