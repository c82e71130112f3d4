//! Finished frames: how they are encoded, and how shaders stay inside them.

use crate::graph::Graph;
use crate::{ImageInfo, InputError, Texels};

/// How far inside the centres of its border texels a filtered read stays, where more of the image lies beyond.
const EDGE_INSET: f64 = 1.0 / 64.0;

/// How a finished frame is encoded for its display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DisplayEncoding {
    /// The sRGB curve or a similar gamma, in any format. `_SRGB` and other formats may be mixed.
    #[default]
    Srgb,
    /// SMPTE ST 2084, as in HDR10.
    Pq,
    /// Linear light with 1 as the white of sRGB, perhaps negative, in a floating-point format.
    ScRgb,
}

impl DisplayEncoding {
    /// Refuses a format that cannot hold a finished frame in this encoding.
    pub(crate) fn check(self, input: &'static str, texels: Texels) -> Result<(), InputError> {
        let problem = match (self, texels) {
            (Self::Pq, Texels::Srgb) => "has an _SRGB format, but the encoding is PQ; use a _UNORM one",
            (Self::ScRgb, Texels::Coarse | Texels::Fine | Texels::Srgb) => {
                "has a normalized format, but the encoding is scRGB; use a floating-point one"
            }
            _ => return texels.check(input),
        };
        Err(InputError::image(input, problem))
    }

    /// Sets the options of `common/finished.hlsli` for frames that are stored as `texels`.
    pub(crate) fn declare(self, graph: &mut Graph, texels: Texels) {
        graph.option("linear_color", self == Self::ScRgb || texels == Texels::Srgb);
        graph.option("unbounded_color", texels == Texels::Float);
    }
}

/// Checks one of the two frames of a pair against the descriptor's size and format.
pub(crate) fn check_finished(
    input: &'static str,
    image: ImageInfo,
    size: [u32; 2],
    texels: Texels,
) -> Result<(), InputError> {
    image.check_sized(input, size)?;
    image.check_filterable(input)?;
    if image.texels != texels {
        return Err(InputError::image(input, "does not have the descriptor's `color_format`"));
    }
    Ok(())
}

/// The lowest and the highest texture coordinate that a bilinear read of the rectangle may have: x, y, then x, y.
pub(crate) fn uv_bounds(image: ImageInfo) -> [f32; 4] {
    let bound = |axis: usize, edge: u32, inward: f64| {
        let inset = if edge == 0 || edge == image.size[axis] { 0.5 } else { 0.5 + EDGE_INSET };
        ((f64::from(edge) + inward * inset) / f64::from(image.size[axis])) as f32
    };
    let low = |axis: usize| bound(axis, image.rect.origin[axis], 1.0);
    let high = |axis: usize| bound(axis, image.rect.origin[axis] + image.rect.size[axis], -1.0);
    [low(0), low(1), high(0), high(1)]
}

/// The most frames that may be shown for each rendered one.
pub const MAX_FACTOR: u32 = 8;
const MAX_FRAMES_AHEAD: u32 = 16;

/// Checks the two numbers that size an effect's rings.
pub(crate) fn check_rings(factor: u32, frames_ahead: u32) -> Result<(), InputError> {
    InputError::check_value("factor", factor as f32, (2..=MAX_FACTOR).contains(&factor), "2 to 8")?;
    InputError::check_value("frames_ahead", frames_ahead as f32, frames_ahead <= MAX_FRAMES_AHEAD, "0 to 16")
}
