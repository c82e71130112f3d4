//! What Upframe knows about Vulkan's formats.

use ash::vk::{self, Format as F, ImageAspectFlags as Aspects};
use upframe_core::graph::Format;
use upframe_core::{InputError, Texels};

macro_rules! graph_formats {
    ($($ours:ident = $theirs:ident),*) => {
        pub(crate) fn to_vulkan(format: Format) -> vk::Format {
            match format { $(Format::$ours => F::$theirs),* }
        }

        pub(crate) fn from_vulkan(format: vk::Format) -> Option<Format> {
            match format { $(F::$theirs => Some(Format::$ours),)* _ => None }
        }
    };
}

graph_formats! {
    R8 = R8_UNORM, R8Uint = R8_UINT, Rg8 = R8G8_UNORM, Rgba8 = R8G8B8A8_UNORM, Rgb10A2 = A2B10G10R10_UNORM_PACK32,
    R11G11B10F = B10G11R11_UFLOAT_PACK32, R16F = R16_SFLOAT, Rg16F = R16G16_SFLOAT, Rgba16 = R16G16B16A16_UNORM,
    Rgba16F = R16G16B16A16_SFLOAT, Rgba16Uint = R16G16B16A16_UINT, R32F = R32_SFLOAT, R32Uint = R32_UINT,
    Rg32F = R32G32_SFLOAT, Rg32Uint = R32G32_UINT, Rgba32F = R32G32B32A32_SFLOAT, Rgba32Uint = R32G32B32A32_UINT
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Facts {
    pub texels: Texels,
    pub channels: u32,
    /// Of one texel.
    pub bytes: u32,
    pub aspects: Aspects,
}

/// The facts of an uncompressed colour or depth format of Vulkan 1.0.
pub(crate) fn facts(format: vk::Format) -> Option<Facts> {
    use Texels::{Coarse, Fine, Float, Integer, Srgb};
    let color = |texels, channels, bytes| Some(Facts { texels, channels, bytes, aspects: Aspects::COLOR });
    let depth = |bytes, stencil| Some(Facts { texels: Float, channels: 1, bytes, aspects: Aspects::DEPTH | stencil });
    // Vulkan numbers its plain formats in runs: for each set of channels, each kind of number in turn.
    let run = |first: F, kinds: &[Texels], channel_counts: &[u32], bytes_each: u32| {
        let index = usize::try_from(format.as_raw().checked_sub(first.as_raw())?).ok()?;
        let channels = *channel_counts.get(index / kinds.len())?;
        color(kinds[index % kinds.len()], channels, channels * bytes_each)
    };
    match format {
        F::R4G4_UNORM_PACK8 => color(Coarse, 2, 1),
        F::R4G4B4A4_UNORM_PACK16 | F::B4G4R4A4_UNORM_PACK16 => color(Coarse, 4, 2),
        F::R5G5B5A1_UNORM_PACK16 | F::B5G5R5A1_UNORM_PACK16 | F::A1R5G5B5_UNORM_PACK16 => color(Coarse, 4, 2),
        F::R5G6B5_UNORM_PACK16 | F::B5G6R5_UNORM_PACK16 => color(Coarse, 3, 2),
        F::B10G11R11_UFLOAT_PACK32 | F::E5B9G9R9_UFLOAT_PACK32 => color(Float, 3, 4),
        F::D16_UNORM => depth(2, Aspects::NONE),
        F::X8_D24_UNORM_PACK32 | F::D32_SFLOAT => depth(4, Aspects::NONE),
        F::D16_UNORM_S8_UINT => depth(3, Aspects::STENCIL),
        F::D24_UNORM_S8_UINT => depth(4, Aspects::STENCIL),
        F::D32_SFLOAT_S8_UINT => depth(5, Aspects::STENCIL),
        _ => run(F::R8_UNORM, &[Coarse, Coarse, Coarse, Coarse, Integer, Integer, Srgb], &[1, 2, 3, 3, 4, 4, 4], 1)
            .or_else(|| run(F::A2R10G10B10_UNORM_PACK32, &[Fine, Fine, Fine, Fine, Integer, Integer], &[4, 4], 1))
            .or_else(|| run(F::R16_UNORM, &[Fine, Fine, Fine, Fine, Integer, Integer, Float], &[1, 2, 3, 4], 2))
            .or_else(|| run(F::R32_UINT, &[Integer, Integer, Float], &[1, 2, 3, 4], 4)),
    }
}

/// Like [`facts`], for the format of the caller's `input`.
pub(crate) fn describe(input: &'static str, format: vk::Format) -> Result<Facts, InputError> {
    facts(format).ok_or(InputError::image(input, "does not have an uncompressed colour or depth format of Vulkan 1.0"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn facts_agree_with_the_names_of_the_formats() {
        let mut known = 0;
        for format in (-1..200).map(F::from_raw) {
            let (name, Some(facts)) = (format!("{format:?}"), facts(format)) else { continue };
            known += 1;
            if facts.aspects == Aspects::COLOR {
                let layout = name.split('_').next().unwrap();
                let bits: u32 = layout.split(char::is_alphabetic).filter_map(|bits| bits.parse::<u32>().ok()).sum();
                assert_eq!(facts.bytes * 8, bits, "{name}");
                assert_eq!(facts.channels as usize, layout.matches(['R', 'G', 'B', 'A']).count(), "{name}");
                for (word, texels) in [("INT", Texels::Integer), ("SRGB", Texels::Srgb), ("FLOAT", Texels::Float)] {
                    assert_eq!(name.contains(word), facts.texels == texels, "{name}");
                }
            }
        }
        assert_eq!(known, 117);
    }
}
