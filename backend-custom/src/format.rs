//! Texel formats.

use upframe_core::{Texels, graph};

macro_rules! formats {
    (
        written { $($own:ident = $own_row:tt,)* }
        others { $($other:ident = $other_row:tt,)* }
    ) => {
        formats!($($own = $own_row,)* $($other = $other_row,)*);

        impl Format {
            pub(crate) fn of(format: graph::Format) -> Self {
                match format { $(graph::Format::$own => Self::$own,)* }
            }

            /// The graph's name for it, if a compute shader can store to it.
            pub(crate) fn stored(self) -> Option<graph::Format> {
                match self { $(Self::$own => Some(graph::Format::$own),)* _ => None }
            }
        }
    };
    ($($name:ident = ($vulkan:ident, $number:literal, $texels:ident, $channels:literal, $bytes:literal),)*) => {
        /// A texel format. `format as u32` is its `VkFormat`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        #[repr(u32)]
        pub enum Format {
            $(#[doc = concat!("`", stringify!($vulkan), "`.")] $name = $number,)*
        }

        impl Format {
            /// The format with this `VkFormat` number, if it is listed here.
            pub fn from_vulkan(number: u32) -> Option<Self> {
                match number { $($number => Some(Self::$name),)* _ => None }
            }

            /// The size of a texel, without a driver's padding.
            pub fn bytes(self) -> u32 {
                match self { $(Self::$name => $bytes,)* }
            }

            pub(crate) fn texels(self) -> Texels {
                match self { $(Self::$name => Texels::$texels,)* }
            }

            pub(crate) fn channels(self) -> u32 {
                match self { $(Self::$name => $channels,)* }
            }
        }
    };
}

formats! {
    written {
        R8 = (R8_UNORM, 9, Coarse, 1, 1),
        R8Uint = (R8_UINT, 13, Integer, 1, 1),
        Rg8 = (R8G8_UNORM, 16, Coarse, 2, 2),
        Rgba8 = (R8G8B8A8_UNORM, 37, Coarse, 4, 4),
        Rgb10A2 = (A2B10G10R10_UNORM_PACK32, 64, Fine, 4, 4),
        R11G11B10F = (B10G11R11_UFLOAT_PACK32, 122, Float, 3, 4),
        R16F = (R16_SFLOAT, 76, Float, 1, 2),
        Rg16F = (R16G16_SFLOAT, 83, Float, 2, 4),
        Rgba16 = (R16G16B16A16_UNORM, 91, Fine, 4, 8),
        Rgba16F = (R16G16B16A16_SFLOAT, 97, Float, 4, 8),
        Rgba16Uint = (R16G16B16A16_UINT, 95, Integer, 4, 8),
        R32F = (R32_SFLOAT, 100, Float, 1, 4),
        R32Uint = (R32_UINT, 98, Integer, 1, 4),
        Rg32F = (R32G32_SFLOAT, 103, Float, 2, 8),
        Rg32Uint = (R32G32_UINT, 101, Integer, 2, 8),
        Rgba32F = (R32G32B32A32_SFLOAT, 109, Float, 4, 16),
        Rgba32Uint = (R32G32B32A32_UINT, 107, Integer, 4, 16),
    }
    others {
        R5G6B5 = (R5G6B5_UNORM_PACK16, 4, Coarse, 3, 2),
        Rg8Snorm = (R8G8_SNORM, 17, Coarse, 2, 2),
        Rgba8Srgb = (R8G8B8A8_SRGB, 43, Srgb, 4, 4),
        Bgra8 = (B8G8R8A8_UNORM, 44, Coarse, 4, 4),
        Bgra8Srgb = (B8G8R8A8_SRGB, 50, Srgb, 4, 4),
        Bgr10A2 = (A2R10G10B10_UNORM_PACK32, 58, Fine, 4, 4),
        R16 = (R16_UNORM, 70, Fine, 1, 2),
        Rg16 = (R16G16_UNORM, 77, Fine, 2, 4),
        Rg16Snorm = (R16G16_SNORM, 78, Fine, 2, 4),
        Rg16Uint = (R16G16_UINT, 81, Integer, 2, 4),
        Rgb9E5 = (E5B9G9R9_UFLOAT_PACK32, 123, Float, 3, 4),
        D16 = (D16_UNORM, 124, Float, 1, 2),
        D24 = (X8_D24_UNORM_PACK32, 125, Float, 1, 4),
        D32F = (D32_SFLOAT, 126, Float, 1, 4),
        D24S8 = (D24_UNORM_S8_UINT, 129, Float, 1, 4),
        D32FS8 = (D32_SFLOAT_S8_UINT, 130, Float, 1, 5),
    }
}

impl Format {
    /// Whether every device can filter an image of Upframe's own in this format.
    pub(crate) fn filterable(self) -> bool {
        self.texels() != Texels::Integer && !matches!(self, Self::R32F | Self::Rg32F | Self::Rgba32F)
    }

    pub(crate) fn is_depth(self) -> bool {
        matches!(self, Self::D16 | Self::D24 | Self::D32F | Self::D24S8 | Self::D32FS8)
    }
}
