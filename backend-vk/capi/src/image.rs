//! The caller's images. These structures lie inside others, so they can never grow.

use crate::UpframeResult;
use crate::error::{Failure, Result};
use crate::vulkan::*;
use ash::vk::{Handle, Offset2D};
use upframe_vk::{Image, ImageState, Rect};

/// Two numbers; x runs right and y down.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "as above")]
pub struct UpframeVec2 {
    pub x: f32,
    pub y: f32,
}

impl UpframeVec2 {
    pub(crate) const ONE: Self = Self { x: 1.0, y: 1.0 };

    pub(crate) fn of([x, y]: [f32; 2]) -> Self {
        Self { x, y }
    }

    pub(crate) fn array(self) -> [f32; 2] {
        [self.x, self.y]
    }
}

/// An image's layout, with the stages and accesses that last used it or will next.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct UpframeImageState {
    /// The layout.
    pub layout: VkImageLayout,
    /// 0 stands for the stages that usually go with the layout: those of an attachment, of transfers, or of fragment
    /// and compute shaders. For any other layout it stands for all.
    pub stages: VkPipelineStageFlags,
    /// If `stages` is 0, the layout's usual accesses are added.
    pub access: VkAccessFlags,
}

impl UpframeImageState {
    pub(crate) fn get(self) -> ImageState {
        use ImageState as S;
        if !self.stages.is_empty() {
            return S::new(self.layout, self.stages, self.access);
        }
        let named = [S::UNDEFINED, S::SAMPLED, S::COLOR_ATTACHMENT, S::DEPTH_ATTACHMENT, S::TRANSFER_SRC];
        let mut named = named.into_iter().chain([S::TRANSFER_DST, S::PRESENT, S::SHADING_RATE_ATTACHMENT]);
        let usual = named.find(|state| state.layout == self.layout).unwrap_or(S::GENERAL);
        S::new(self.layout, usual.stages, usual.access | self.access)
    }

    pub(crate) fn of(ImageState { layout, stages, access, .. }: ImageState) -> Self {
        Self { layout, stages, access }
    }
}

/// A rectangle in one layer of the first mip level of an optimally tiled 2D image.
///
/// Only a checkerboard's inputs can be multisampled.
/// Inputs need `VK_IMAGE_USAGE_SAMPLED_BIT`, and outputs the `output_usage` of `UpframeSupportQuery`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct UpframeImage {
    /// The image. An optional one is left out with `VK_NULL_HANDLE`.
    pub handle: VkImage,
    /// Its format.
    pub format: VkFormat,
    /// Its whole size.
    pub size: VkExtent2D,
    /// The part to read or write; all zeros for the whole. Nothing outside it matters or changes.
    pub rect: VkRect2D,
    /// The array layer.
    pub layer: u32,
    /// The layer's state before Upframe's commands. `VK_IMAGE_LAYOUT_UNDEFINED` discards the whole layer.
    pub before: UpframeImageState,
    /// The state in which they leave it; all zeros for `before`.
    pub after: UpframeImageState,
    /// Optional: the set in which the context's `shaders` find this input. It has the context's `bindless_layout`, and
    /// its descriptor of the image states `VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL`.
    pub bindless_set: VkDescriptorSet,
    /// What those shaders get under the input's name in `image_indices`.
    pub bindless_index: u32,
    /// Whether the engine's own shaders decode this input, which may then have any format.
    pub packed: VkBool32,
    /// Whether they read its stencil, in place of its depth.
    pub stencil: VkBool32,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 3],
}

impl UpframeImage {
    pub(crate) fn get(&self, name: &str) -> Result<Image> {
        if self.handle.is_null() {
            return Err(Failure::null(&format!("{name}.handle")));
        }
        if self.reserved.iter().any(|&word| word != 0) {
            let message = format!("`{name}.reserved` is not zero; this version of Upframe has no field there");
            return Err(Failure::new(UpframeResult::Unsupported, message));
        }
        let mut image = Image::new(self.handle, self.format, size(self.size), self.before.get());
        if self.rect != VkRect2D::default() {
            let Offset2D { x, y } = self.rect.offset;
            let (Ok(left), Ok(top)) = (u32::try_from(x), u32::try_from(y)) else {
                return Err(Failure::input(format!("the rectangle of `{name}` is at ({x}, {y}), outside its image")));
            };
            image.rect = Rect::new([left, top], size(self.rect.extent));
        }
        if self.after != UpframeImageState::default() {
            image.after = self.after.get();
        }
        (image.packed, image.stencil) = (self.packed != 0, self.stencil != 0);
        Ok(image.with_layer(self.layer).bindless(self.bindless_set, self.bindless_index))
    }

    /// Describes an image of Upframe's own.
    pub(crate) fn of(image: &Image) -> Self {
        Self {
            handle: image.handle,
            format: image.format,
            size: extent(image.size),
            rect: rectangle(image.rect),
            layer: image.layer,
            before: UpframeImageState::of(image.before),
            after: UpframeImageState::of(image.after),
            ..Self::default()
        }
    }
}

/// The formats and images of one backend.
pub(crate) trait Dialect {
    type Format: Copy;
    type Image;

    fn format(name: &str, format: VkFormat) -> Result<Self::Format>;
    fn image(name: &str, image: &UpframeImage) -> Result<Self::Image>;

    fn optional_format(name: &str, format: VkFormat) -> Result<Option<Self::Format>> {
        (format != VkFormat::UNDEFINED).then(|| Self::format(name, format)).transpose()
    }

    fn optional(name: &str, image: &UpframeImage) -> Result<Option<Self::Image>> {
        (!image.handle.is_null()).then(|| Self::image(name, image)).transpose()
    }
}

pub(crate) struct Vulkan;

impl Dialect for Vulkan {
    type Format = VkFormat;
    type Image = Image;

    fn format(_: &str, format: VkFormat) -> Result<VkFormat> {
        Ok(format)
    }

    fn image(name: &str, image: &UpframeImage) -> Result<Image> {
        image.get(name)
    }
}
