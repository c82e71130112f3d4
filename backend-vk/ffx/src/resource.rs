//! Converts between the API's resources and Upframe's images.

use crate::abi::Resource;
use crate::error::{Result, lock, refuse};
use ash::vk::{self, AccessFlags as Access, Format as F, Handle, ImageLayout as Layout, ImageUsageFlags as Usage};
use std::collections::BTreeMap;
use std::sync::Mutex;
use upframe_vk::{Image, ImageState, Rect};

/// Resource states.
pub const STORAGE: u32 = 2;
pub const SAMPLED: u32 = 12;
pub const COPY_SOURCE: u32 = 16;

const TEXTURE_2D: u32 = 2;
/// The flag that says that the layout is undefined.
const UNDEFINED: u32 = 2;
/// Usage bits.
const RENDER_TARGET: u32 = 1;
const STORED_TO: u32 = 2;
const DEPTH: u32 = 4;
const STENCIL: u32 = 32;

/// Each of the API's formats that names a Vulkan format. A typeless one stands for the usual kind of its layout.
#[rustfmt::skip]
const FORMATS: [(u32, F); 37] = [
    (2, F::R32G32B32A32_UINT), (3, F::R32G32B32A32_SFLOAT), (4, F::R16G16B16A16_SFLOAT), (5, F::R32G32B32_SFLOAT),
    (6, F::R32G32_SFLOAT), (7, F::R8_UINT), (8, F::R32_UINT), (10, F::R8G8B8A8_UNORM), (11, F::R8G8B8A8_SNORM),
    (12, F::R8G8B8A8_SRGB), (14, F::B8G8R8A8_UNORM), (15, F::B8G8R8A8_SRGB), (16, F::B10G11R11_UFLOAT_PACK32),
    (17, F::A2B10G10R10_UNORM_PACK32), (18, F::R16G16_SFLOAT), (19, F::R16G16_UINT), (20, F::R16G16_SINT),
    (21, F::R16_SFLOAT), (22, F::R16_UINT), (23, F::R16_UNORM), (24, F::R16_SNORM), (25, F::R8_UNORM),
    (26, F::R8G8_UNORM), (27, F::R8G8_UINT), (28, F::R32_SFLOAT), (29, F::E5B9G9R9_UFLOAT_PACK32),
    (1, F::R32G32B32A32_SFLOAT), (9, F::R8G8B8A8_UNORM), (13, F::B8G8R8A8_UNORM), (30, F::R16G16B16A16_SFLOAT),
    (31, F::R32G32_SFLOAT), (32, F::A2B10G10R10_UNORM_PACK32), (33, F::R16G16_SFLOAT), (34, F::R16_SFLOAT),
    (35, F::R8_UNORM), (36, F::R8G8_UNORM), (37, F::R32_SFLOAT),
];

/// The formats of the swapchain's images. The API may have no number for one, or a game's helper may guess it wrong.
static OWN_FORMATS: Mutex<BTreeMap<vk::Image, F>> = Mutex::new(BTreeMap::new());

pub fn remember_format(images: &[vk::Image], format: F) {
    lock(&OWN_FORMATS).extend(images.iter().map(|&image| (image, format)));
}

pub fn forget_format(images: &[vk::Image]) {
    lock(&OWN_FORMATS).retain(|image, _| !images.contains(image));
}

pub fn color_format(number: u32) -> Option<F> {
    FORMATS.iter().find(|(known, _)| *known == number).map(|&(_, format)| format)
}

fn format(resource: &Resource) -> Option<F> {
    let own = lock(&OWN_FORMATS).get(&resource.image).copied();
    let has_stencil = resource.usage & STENCIL != 0;
    own.or(match color_format(resource.format) {
        color if resource.usage & DEPTH == 0 => color,
        Some(F::R32_UINT) => Some(if has_stencil { F::D24_UNORM_S8_UINT } else { F::X8_D24_UNORM_PACK32 }),
        Some(F::R16_UNORM) => Some(if has_stencil { F::D16_UNORM_S8_UINT } else { F::D16_UNORM }),
        Some(F::R32_SFLOAT) => Some(if has_stencil { F::D32_SFLOAT_S8_UINT } else { F::D32_SFLOAT }),
        _ => None,
    })
}

/// A state says nothing certain of the stages, and only `ALL_COMMANDS` is valid on every queue.
pub fn state(number: u32) -> Option<ImageState> {
    let layout = match number {
        1 | STORAGE | 20 => Layout::GENERAL,
        4 | 8 | SAMPLED => Layout::SHADER_READ_ONLY_OPTIMAL,
        COPY_SOURCE => Layout::TRANSFER_SRC_OPTIMAL,
        32 => Layout::TRANSFER_DST_OPTIMAL,
        0x80 => Layout::PRESENT_SRC_KHR,
        0x100 => Layout::COLOR_ATTACHMENT_OPTIMAL,
        0x200 => Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
        _ => return None,
    };
    Some(in_layout(layout))
}

pub fn in_layout(layout: Layout) -> ImageState {
    ImageState::new(layout, vk::PipelineStageFlags::ALL_COMMANDS, Access::MEMORY_READ | Access::MEMORY_WRITE)
}

/// The top left `size` pixels of an image that the game may leave out. `name` is that of the descriptor's field.
pub fn optional(name: &str, resource: &Resource, size: [u32; 2]) -> Result<Option<Image>> {
    if resource.image.is_null() {
        return Ok(None);
    } else if resource.kind != TEXTURE_2D {
        return refuse(format!("`{name}` has the resource type {}, but must be a 2D texture", resource.kind));
    }
    let Some(format) = format(resource) else {
        let Resource { format, usage, .. } = resource;
        return refuse(format!("`{name}` has the format {format} with the usage {usage}, which is no Vulkan format"));
    };
    let Some(state) = state(resource.state) else {
        return refuse(format!("`{name}` has the state {:#x}, which is no image layout", resource.state));
    };
    let before = if resource.flags & UNDEFINED == 0 { state } else { ImageState::UNDEFINED };
    Ok(Some(Image::new(resource.image, format, resource.size, before).then(state).with_rect(Rect::of_size(size))))
}

pub fn input(name: &str, resource: &Resource, size: [u32; 2]) -> Result<Image> {
    optional(name, resource, size)?.map_or_else(|| refuse(format!("`{name}` is null")), Ok)
}

/// A storage image. The API's helper reports a mutable UNORM one as sRGB, and it is stored to as UNORM.
pub fn output(name: &str, resource: &Resource, size: [u32; 2]) -> Result<Image> {
    let mut image = input(name, resource, size)?;
    image.format = match image.format {
        F::R8G8B8A8_SRGB => F::R8G8B8A8_UNORM,
        F::B8G8R8A8_SRGB => F::B8G8R8A8_UNORM,
        other => other,
    };
    Ok(image)
}

/// Describes one of the library's images to the game.
pub fn describe(image: &Image, usage: Usage, state: u32) -> Resource {
    let bit = |wanted, bit| if usage.contains(wanted) { bit } else { 0 };
    Resource {
        image: image.handle,
        kind: TEXTURE_2D,
        format: FORMATS.iter().find(|(_, format)| *format == image.format).map_or(0, |&(number, _)| number),
        size: image.size,
        layers: 1,
        levels: 1,
        flags: 0,
        usage: bit(Usage::COLOR_ATTACHMENT, RENDER_TARGET) | bit(Usage::STORAGE, STORED_TO),
        state,
    }
}

pub fn commands(commands: vk::CommandBuffer) -> Result<vk::CommandBuffer> {
    if commands.is_null() { refuse("`commandList` is null") } else { Ok(commands) }
}
