//! Images and buffers.

use crate::Stage;
use std::ops::Range;

/// A texel format that shaders can write.
///
/// Every device can store to `Rgba8`, `Rgba16F`, `Rgba16Uint` and the 32-bit formats, and draw to all but
/// `R11G11B10F` and `Rgba16`. Integer and 32-bit formats cannot be filtered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    R8,
    R8Uint,
    Rg8,
    Rgba8,
    Rgb10A2,
    R11G11B10F,
    R16F,
    Rg16F,
    Rgba16,
    Rgba16F,
    Rgba16Uint,
    R32F,
    R32Uint,
    Rg32F,
    Rg32Uint,
    Rgba32F,
    Rgba32Uint,
}

impl Format {
    /// The smallest format with these channels that every device can write in `stage`.
    pub fn for_stage(self, stage: Stage) -> Self {
        match (stage, self) {
            (Stage::Compute, Self::R8 | Self::Rg8) => Self::Rgba8,
            (Stage::Compute, Self::R8Uint) => Self::R32Uint,
            (Stage::Compute, Self::Rgb10A2 | Self::R16F | Self::Rg16F) | (_, Self::R11G11B10F) => Self::Rgba16F,
            _ => self,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An image that each plan supplies.
    Caller,
    Image {
        size: [u32; 2],
        format: Format,
        levels: u32,
    },
    /// A storage buffer; the size is a multiple of 4.
    Buffer {
        bytes: u64,
    },
}

impl Shape {
    pub fn image(size: [u32; 2], format: Format) -> Self {
        Self::Image { size, format, levels: 1 }
    }

    /// An image with `levels` mip levels, or as many as its size allows.
    pub fn pyramid(size: [u32; 2], format: Format, levels: u32) -> Self {
        Self::Image { size, format, levels: levels.clamp(1, size[0].max(size[1]).max(1).ilog2() + 1) }
    }

    pub fn levels(&self) -> u32 {
        if let Self::Image { levels, .. } = self { *levels } else { 1 }
    }

    /// The size of a mip level of an image of Upframe's own.
    pub fn level_size(&self, level: u32) -> Option<[u32; 2]> {
        if let Self::Image { size, .. } = self { Some(size.map(|side| (side >> level).max(1))) } else { None }
    }
}

/// Who owns a resource, and how long its contents last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Life {
    Input { filtered: bool },
    Output,
    Persistent { twin: Option<usize> },
    Transient,
}

#[derive(Clone, Copy, Debug)]
pub struct Resource {
    pub name: &'static str,
    pub life: Life,
    pub shape: Shape,
}

/// A resource, or one mip level of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    pub resource: usize,
    pub level: Option<u32>,
}

impl View {
    pub fn level(self, level: u32) -> Self {
        Self { level: Some(level), ..self }
    }

    /// The mip levels that it covers in a resource of this shape.
    pub fn levels(self, shape: &Shape) -> Range<u32> {
        self.level.map_or(0..shape.levels(), |level| level..level + 1)
    }
}

/// History: after a [`Plan::swap`](super::Plan::swap), `previous` holds what was written to `next` before it.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub previous: View,
    pub next: View,
}
