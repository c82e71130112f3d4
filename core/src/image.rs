//! What the effects know about a caller's image.

use crate::InputError;

/// The largest width or height of any image.
pub const MAX_SIZE: u32 = 16384;

/// A rectangle of pixels; x runs right and y down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    /// The top left pixel.
    pub origin: [u32; 2],
    /// Width and height.
    pub size: [u32; 2],
}

impl Rect {
    /// A rectangle from its top left pixel and its size.
    pub const fn new(origin: [u32; 2], size: [u32; 2]) -> Self {
        Self { origin, size }
    }

    /// A rectangle at the origin.
    pub const fn of_size(size: [u32; 2]) -> Self {
        Self::new([0, 0], size)
    }
}

/// How a format stores its texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Texels {
    /// Floating point, or depth.
    Float,
    /// Normalized, 8 bits a channel or fewer.
    Coarse,
    /// Normalized, more than 8 bits.
    Fine,
    /// 8 bits, which the hardware decodes from sRGB.
    Srgb,
    /// Not normalized.
    Integer,
}

impl Texels {
    /// Refuses integers.
    pub(crate) fn check(self, input: &'static str) -> Result<(), InputError> {
        if self == Self::Integer {
            return Err(InputError::image(input, "has an integer format; use a floating-point or normalized one"));
        }
        Ok(())
    }
}

/// The facts about an image that do not depend on the graphics API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct ImageInfo {
    pub size: [u32; 2],
    pub rect: Rect,
    pub texels: Texels,
    pub channels: u32,
}

/// A backend's description of a caller's image.
#[doc(hidden)]
pub trait CallerImage {
    fn info(&self) -> ImageInfo;
}

impl CallerImage for ImageInfo {
    fn info(&self) -> ImageInfo {
        *self
    }
}

#[doc(hidden)]
impl ImageInfo {
    /// A whole floating-point image.
    pub const fn whole(size: [u32; 2]) -> Self {
        Self { size, rect: Rect::of_size(size), texels: Texels::Float, channels: 4 }
    }

    /// Checks what every role demands of an image.
    pub fn check(&self, input: &'static str) -> Result<(), InputError> {
        InputError::check_size(input, self.size)?;
        InputError::check_size(input, self.rect.size)?;
        if (0..2).any(|axis| self.rect.origin[axis].saturating_add(self.rect.size[axis]) > self.size[axis]) {
            return Err(InputError::RectOutside { input, rect: self.rect, image_size: self.size });
        }
        self.texels.check(input)
    }

    /// Checks an upscaler's `color`, which is declared `encoded` for display or not, and wanted with `alpha` or not.
    pub(crate) fn check_color(&self, encoded: bool, alpha: bool) -> Result<(), InputError> {
        self.check("color")?;
        self.check_filterable("color")?;
        if encoded && self.texels == Texels::Srgb {
            let problem = "has an _SRGB format, which the hardware decodes; declare it linear";
            return Err(InputError::image("color", problem));
        }
        if alpha && self.channels < 4 {
            return Err(InputError::image("color", "has no alpha channel, but the descriptor asks for alpha"));
        }
        Ok(())
    }

    /// Like [`Self::check`], and the rectangle must have the size `expected`.
    pub fn check_sized(&self, input: &'static str, expected: [u32; 2]) -> Result<(), InputError> {
        self.check(input)?;
        if self.rect.size != expected {
            return Err(InputError::SizeMismatch { input, size: self.rect.size, expected });
        }
        Ok(())
    }

    /// Refuses a rectangle that a bilinear read or a gather cannot stay inside.
    pub fn check_filterable(&self, input: &'static str) -> Result<(), InputError> {
        if (0..2).any(|axis| self.rect.size[axis] == 1 && self.size[axis] > 1) {
            return Err(InputError::image(input, "is a part of its image one pixel across; make it two or more"));
        }
        Ok(())
    }

    /// From a position on a grid of `grid` pixels over the rectangle to texture coordinates, as `mapped` in HLSL takes
    /// it: the scale and the offset of x, then those of y.
    pub fn uv_mapping(&self, grid: [u32; 2]) -> [f32; 4] {
        let scale = |axis: usize| f64::from(self.rect.size[axis]) / f64::from(grid[axis]) / f64::from(self.size[axis]);
        let offset = |axis: usize| f64::from(self.rect.origin[axis]) / f64::from(self.size[axis]);
        [scale(0), offset(0), scale(1), offset(1)].map(|value| value as f32)
    }
}
