//! What linking needs to know of texel formats.

use upframe_core::internal::graph::Format;
use upframe_core::internal::{FormatInfo, TexelKind};

/// The number of a format in SPIR-V.
pub fn spirv_format(format: Format) -> u32 {
    match format {
        Format::Unstated => 0,
        Format::Rgba32F => 1,
        Format::Rgba16F => 2,
        Format::R32F => 3,
        Format::Rgba8 => 4,
        Format::Rg32F => 6,
        Format::Rg16F => 7,
        Format::R11G11B10F => 8,
        Format::R16F => 9,
        Format::Rgba16 => 10,
        Format::Rgb10A2 => 11,
        Format::Rg8 => 13,
        Format::R8 => 15,
        Format::Rgba32Uint => 30,
        Format::Rgba16Uint => 31,
        Format::R32Uint => 33,
        Format::Rg32Uint => 35,
        Format::R8Uint => 39,
    }
}

/// Whether a format holds colours that a half cannot. An input's format may change at any frame, so it is an output of
/// such a format that shows that the caller's images must be read exactly.
pub fn exceeds_half(format: &FormatInfo) -> bool {
    match format.texels {
        TexelKind::Float => format.bytes >= 4 * format.channels,
        TexelKind::NormWide => format.bytes >= 2 * format.channels,
        _ => false,
    }
}
