//! Images and buffers.

use crate::Stage;
use crate::inputs::format::FormatInfo;
use std::ops::Range;

/// A texel format that shaders can write. `format as u32` is its `VkFormat`.
///
/// Every device can store to `Rgba8`, `Rgba16F`, `Rgba16Uint` and the 32-bit formats, and draw to all but
/// `R11G11B10F` and `Rgba16`. Integer and 32-bit formats cannot be filtered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    R8 = 9,
    R8Uint = 13,
    Rg8 = 16,
    Rgba8 = 37,
    Rgb10A2 = 64,
    R11G11B10F = 122,
    R16F = 76,
    Rg16F = 83,
    Rgba16 = 91,
    Rgba16F = 97,
    Rgba16Uint = 95,
    R32F = 100,
    R32Uint = 98,
    Rg32F = 103,
    Rg32Uint = 101,
    Rgba32F = 109,
    Rgba32Uint = 107,
    /// A caller's output that SPIR-V has no name for, such as BGRA8. It needs `shaderStorageImageWriteWithoutFormat`.
    Unstated = 0,
}

impl Format {
    /// The variant for a caller's format, if a compute shader can declare a storage image of it.
    pub fn of(format: FormatInfo) -> Option<Self> {
        use Format::*;
        let narrow = [R8, R8Uint, Rg8, Rgba8, Rgb10A2, R11G11B10F, R16F, Rg16F, Rgba16, Rgba16F, Rgba16Uint];
        let wide = [R32F, R32Uint, Rg32F, Rg32Uint, Rgba32F, Rgba32Uint];
        narrow.into_iter().chain(wide).find(|&variant| variant as u32 == format.number)
    }

    pub fn info(self) -> FormatInfo {
        FormatInfo::of(self as u32).unwrap_or(FormatInfo::UNKNOWN)
    }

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

/// Images that one graph writes in turn, and that another reads some frames later, perhaps on another queue.
///
/// The backend owns them. Equal rings in the graphs of one effect are the same ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ring {
    pub name: &'static str,
    pub size: [u32; 2],
    pub format: FormatInfo,
    pub length: u32,
}

impl Ring {
    /// The index of the image that is written after `serial` others.
    pub fn slot(&self, serial: u64) -> usize {
        (serial % u64::from(self.length)) as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An image that each frame supplies.
    Caller,
    /// One image of a ring, which each plan selects.
    Ring(Ring),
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

/// How long the contents of a resource last. Those of inputs and outputs come from, or go to, outside the graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lifetime {
    Input { filtered: bool },
    Output,
    Persistent { partner: Option<usize> },
    Transient,
}

#[derive(Clone, Copy, Debug)]
pub struct Resource {
    pub name: &'static str,
    pub lifetime: Lifetime,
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

/// Ping-pong history: after a swap, `previous` holds what was written to `next` before it.
#[derive(Clone, Copy, Debug)]
pub struct HistoryPair {
    pub previous: View,
    pub next: View,
}
