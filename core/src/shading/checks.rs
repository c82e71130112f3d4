//! What adaptive shading refuses.

use super::{AdaptiveShadingDesc, EstimateFrame, RatesFrame, Reprojection};
use crate::upscale::ColorEncoding;
use crate::{CallerImage, ImageInfo, InputError, Texels};

fn check_render_size<F>(desc: &AdaptiveShadingDesc<F>, render_size: [u32; 2]) -> Result<(), InputError> {
    let max_render_size = desc.max_render_size;
    if (0..2).any(|axis| render_size[axis] > max_render_size[axis]) {
        return Err(InputError::AboveMaximum { render_size, max_render_size });
    }
    Ok(())
}

pub(super) fn check_color<F>(desc: &AdaptiveShadingDesc<F>, color: ImageInfo) -> Result<(), InputError> {
    color.check("color")?;
    if desc.color_encoding == ColorEncoding::Srgb && color.texels == Texels::Srgb {
        return Err(InputError::image("color", "has an _SRGB format, which the hardware decodes; declare it linear"));
    }
    Ok(())
}

pub(super) fn check_rates<F, I: CallerImage>(
    desc: &AdaptiveShadingDesc<F>,
    frame: &RatesFrame<I>,
) -> Result<(), InputError> {
    let check = InputError::check_value;
    InputError::check_size("render_size", frame.render_size)?;
    check_render_size(desc, frame.render_size)?;
    let output = frame.output.info();
    if (output.texels, output.channels) != (Texels::Integer, 1) {
        return Err(InputError::image("output", "must have the format R8_UINT"));
    }
    // The shared checks refuse integers, which no other image may hold.
    ImageInfo { texels: Texels::Float, ..output }.check_sized("output", desc.rates.image_size(frame.render_size))?;
    match &frame.reprojection {
        Reprojection::None => {}
        Reprojection::Depth { image, .. } => image.info().check("depth")?,
        Reprojection::Motion { image, scale } => {
            image.info().check("motion")?;
            if image.info().channels < 2 {
                return Err(InputError::image("motion", "has one channel; it needs two"));
            }
            scale.iter().try_for_each(|&scale| check("scale", scale, scale.is_finite(), "finite"))?;
        }
    }
    match (desc.mask, &frame.mask) {
        (true, Some(mask)) => mask.info().check_sized("mask", frame.render_size)?,
        (true, None) => return Err(InputError::Missing { input: "mask" }),
        (false, Some(_)) => return Err(InputError::Undeclared { input: "mask" }),
        (false, None) => {}
    }
    let (threshold, sensitivity) = (frame.threshold_in_force(), frame.motion_sensitivity);
    check("threshold", threshold, (0.0..=1.0).contains(&threshold), "0 to 1")?;
    check("motion_sensitivity", sensitivity, (0.0..=16.0).contains(&sensitivity), "0 to 16")
}

/// `shaded_at` is the render size of the rates that the frame was shaded at, if it was.
pub(super) fn check_estimate<F, I: CallerImage>(
    desc: &AdaptiveShadingDesc<F>,
    frame: &EstimateFrame<I>,
    shaded_at: Option<[u32; 2]>,
) -> Result<(), InputError> {
    let (check, color) = (InputError::check_value, frame.color.info());
    check_color(desc, color)?;
    check_render_size(desc, color.rect.size)?;
    color.check_sized("color", shaded_at.unwrap_or(color.rect.size))?;
    let (exposure, sensitivity) = (frame.exposure, frame.brightness_sensitivity);
    check("exposure", exposure, (1e-12..=1e12).contains(&exposure), "1e-12 to 1e12")?;
    check("brightness_sensitivity", sensitivity, (0.001..=16.0).contains(&sensitivity), "0.001 to 16")
}
