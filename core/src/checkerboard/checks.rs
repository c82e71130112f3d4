//! What the checkerboard effect refuses.

use super::{CheckerboardDesc, CheckerboardFrame, CheckerboardLayout, checkerboard_size};
use crate::upscale::ColorEncoding;
use crate::{CallerImage, InputError, Texels};

/// What errors call the colour, depth and motion of each input.
pub(super) const NAMES: [[&str; 3]; 2] =
    [["color", "depth", "motion"], ["second_layer.color", "second_layer.depth", "second_layer.motion"]];

pub(super) fn check_frame<F, I: CallerImage>(
    desc: &CheckerboardDesc<F>,
    frame: &CheckerboardFrame<I>,
) -> Result<(), InputError> {
    match (desc.layout, &frame.second_layer) {
        (CheckerboardLayout::Layers, None) => return Err(InputError::Missing { input: "second_layer" }),
        (CheckerboardLayout::Multisampled, Some(_)) => return Err(InputError::Undeclared { input: "second_layer" }),
        _ => {}
    }
    for (input, names @ [color, _, motion]) in frame.inputs().zip(NAMES) {
        for (image, name) in input.images().into_iter().zip(names) {
            image.info().check_sized(name, checkerboard_size(desc.display_size))?;
        }
        if desc.color_encoding == ColorEncoding::Srgb && input.color.info().texels == Texels::Srgb {
            return Err(InputError::image(color, "has an _SRGB format, which the hardware decodes; declare it linear"));
        }
        if input.motion.info().channels < 2 {
            return Err(InputError::image(motion, "has one channel; it needs two"));
        }
    }
    frame.output.info().check_sized("output", desc.display_size)?;
    let check = InputError::check_value;
    for (offset, scale) in frame.jitter.into_iter().zip(frame.motion_scale) {
        check("jitter", offset, offset.abs() <= 1.0, "-1 to 1, in display pixels")?;
        check("motion_scale", scale, scale.is_finite(), "finite")?;
    }
    check("pre_exposure", frame.pre_exposure, (1e-12..=1e12).contains(&frame.pre_exposure), "1e-12 to 1e12")
}
