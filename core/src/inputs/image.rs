//! What the effects know about a caller's image, and how shaders address its rectangle.

use super::format::{FormatInfo, TexelKind};
use crate::{InputError, Rect, check};

/// How far inside the centres of the border texels a filtered read stays, in texels. Even at a centre, a filter may
/// touch the texel outside with a weight of 0, which a NaN there would survive. The HLSL has the same constant.
pub const EDGE_INSET: f32 = 1.0 / 64.0;

/// Builds an argument for `mapped` in HLSL from each axis's scale and offset.
pub(crate) fn mapping(scale_and_offset: impl Fn(usize) -> [f32; 2]) -> [f32; 4] {
    bytemuck::cast([0, 1].map(scale_and_offset))
}

/// A backend's description of a caller's image.
pub trait CallerImage: Copy {
    /// What does not depend on the backend.
    fn info(&self) -> ImageInfo;

    /// Whether both name the same layer of the same image.
    fn is_same_as(&self, other: &Self) -> bool;
}

/// The facts about an image that do not depend on the graphics API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageInfo {
    /// The size of the whole image.
    pub size: [u32; 2],
    /// The part that is read or written.
    pub rect: Rect,
    /// Its `VkFormat`.
    pub format: u32,
    /// Whether the engine's own input include decodes it. It then counts as having four floating-point channels.
    pub packed: bool,
    /// What its channels hold.
    pub texels: TexelKind,
    /// How many channels it has.
    pub channels: u32,
}

impl ImageInfo {
    /// Describes an image. It is left to the backend to refuse an unknown format.
    pub fn new(size: [u32; 2], rect: Rect, format: u32, packed: bool) -> Self {
        let FormatInfo { texels, channels, .. } =
            FormatInfo::of(format).filter(|_| !packed).unwrap_or(FormatInfo::UNKNOWN);
        Self { size, rect, format, packed, texels, channels }
    }

    /// Refuses an empty or oversized image, a rectangle outside it, and an integer format.
    pub(crate) fn check(&self, input: &'static str) -> Result<(), InputError> {
        check::size(input, self.size)?;
        check::size(input, self.rect.size)?;
        if (0..2).any(|axis| self.rect.origin[axis].saturating_add(self.rect.size[axis]) > self.size[axis]) {
            return Err(InputError::RectOutside { input, rect: self.rect, image_size: self.size });
        }
        self.texels.check(input)
    }

    /// Like [`Self::check`], and the rectangle must have the size `expected`.
    pub(crate) fn check_sized(&self, input: &'static str, expected: [u32; 2]) -> Result<(), InputError> {
        self.check(input)?;
        let size = self.rect.size;
        if size == expected { Ok(()) } else { Err(InputError::SizeMismatch { input, size, expected }) }
    }

    /// Checks an image that a frame may have only if the descriptor has `declared` it.
    pub(crate) fn check_if_given(
        input: &'static str,
        declared: bool,
        image: Option<Self>,
        expected: [u32; 2],
    ) -> Result<(), InputError> {
        match (declared, image) {
            (true, Some(image)) => image.check_sized(input, expected),
            (false, Some(_)) => Err(InputError::Undeclared { input }),
            (_, None) => Ok(()),
        }
    }

    /// Refuses a rectangle that a bilinear read or a gather cannot stay inside.
    pub(crate) fn check_filterable(&self, input: &'static str) -> Result<(), InputError> {
        let wide_enough = (0..2).all(|axis| self.rect.size[axis] > 1 || self.size[axis] == 1);
        check::require(input, wide_enough, "is a part of its image one pixel across; make it two or more")
    }

    /// The [`mapping`] from a position on a grid of `grid` pixels over the rectangle to texture coordinates.
    pub(crate) fn uv_mapping(&self, grid: [u32; 2]) -> [f32; 4] {
        let scale = |axis: usize| f64::from(self.rect.size[axis]) / f64::from(grid[axis]) / f64::from(self.size[axis]);
        let offset = |axis: usize| f64::from(self.rect.origin[axis]) / f64::from(self.size[axis]);
        mapping(|axis| [scale(axis) as f32, offset(axis) as f32])
    }

    /// Whether the rectangle fills the image.
    pub(crate) fn is_whole(&self) -> bool {
        self.rect == Rect::of_size(self.size)
    }

    /// The lowest x and y, then the highest x and y, that the texture coordinates of a bilinear read may have.
    pub(crate) fn uv_bounds(&self) -> [f32; 4] {
        let bound = |axis: usize, edge: u32, inward: f64| {
            // At the image's own border the sampler clamps, so no inset is needed.
            let inset = if edge == 0 || edge == self.size[axis] { 0.5 } else { 0.5 + f64::from(EDGE_INSET) };
            ((f64::from(edge) + inward * inset) / f64::from(self.size[axis])) as f32
        };
        let low = |axis: usize| bound(axis, self.rect.origin[axis], 1.0);
        let high = |axis: usize| bound(axis, self.rect.origin[axis] + self.rect.size[axis], -1.0);
        [low(0), low(1), high(0), high(1)]
    }
}
