//! What a swapchain is told about its surface, and what it makes for it.

use crate::choices::{choices, chosen};
use crate::error::{Failure, Result};
use crate::log::UserData;
use crate::object::PACING;
use crate::structure::structure;
use crate::vulkan::*;
use crate::*;
use ash::vk;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::Arc;
use upframe_vk::{SurfaceDesc, SurfaceInfo, UiMode, UiTarget};

/// How the user interface gets onto shown frames.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpframeUiMode {
    /// There is none, or it is part of the scene.
    None = 0,
    /// The engine draws it into the acquired `ui`, which is blended over every shown frame.
    Image = 1,
    /// The acquired `ui` gets the same picture as `color`, but with the UI drawn on it.
    Found = 2,
    /// `draw_ui` records it onto every shown frame.
    Callback = 3,
}
choices!(UpframeUiMode means UpframeUiMode:
    None = Self::None, Image = Self::Image, Found = Self::Found, Callback = Self::Callback);

/// Where an `UpframeUiCallback` draws.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeUiTarget {
    /// Recording, outside a render pass, for the present queue if that has graphics and else for the engine's.
    pub commands: VkCommandBuffer,
    /// The image that will be shown, with the scene on it. Leave it in its state, that of a colour attachment.
    pub image: UpframeImage,
    /// A view of it. Destroy what you have made from views whenever you give an `UpframeSurfaceDesc`.
    pub view: VkImageView,
    /// That of the rendered frame that is shown, or is generated toward.
    pub index: u64,
    /// 1 for that frame itself, and from 0 to 1 between the one before and it.
    pub time: f32,
    /// Draw the UI turned by this.
    pub transform: VkSurfaceTransformFlagBitsKHR,
    /// Below the `ui_slots` of `UpframeSurfaceQuery`. The commands of the previous call with this slot have finished.
    pub slot: u32,
    /// Zeros. Later versions may put fields here.
    pub reserved: [u32; 7],
}

/// Records the UI, on the pacing thread. It cannot call the swapchain, and must not wait for the thread that does.
pub type UpframeUiCallback = Option<unsafe extern "C" fn(user_data: *mut c_void, target: *const UpframeUiTarget)>;

/// A request that a swapchain show frames on a surface, or start afresh after a change.
///
/// It waits for the queues, drops the frames that are not yet shown, and destroys the earlier images.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeSurfaceDesc {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// It has no other swapchain, and lives until this one is destroyed, gets another, releases it or has lost it.
    pub surface: VkSurfaceKHR,
    /// The window's size. It counts only where the surface has none of its own, as on Wayland.
    pub size: VkExtent2D,
    /// One that the surface offers with `color_space`.
    pub format: VkFormat,
    /// It gives the encoding of every image.
    pub color_space: VkColorSpaceKHR,
    /// The format of the images that the engine renders into; `VK_FORMAT_UNDEFINED` for `format`.
    pub color_format: VkFormat,
    /// The usage of those images, besides being sampled. Default: colour attachment.
    pub usage: VkImageUsageFlags,
    /// FIFO, FIFO_RELAXED, MAILBOX or IMMEDIATE. One that the surface lacks becomes FIFO. Default: FIFO.
    pub present_mode: VkPresentModeKHR,
    /// The highest `factor` of `UpframeSwapchainSettings` to make room for: 2 to 4. Default: 2.
    pub max_factor: u32,
    /// Whether the engine draws its frames already turned by the surface's transform, and not upright.
    pub engine_rotates: VkBool32,
    /// The largest size that depth will have. Sizes up to that of the images are always allowed.
    pub max_render_size: VkExtent2D,
    /// Whether depth is 1 at the near plane.
    pub reversed_depth: VkBool32,
    /// Render pixels are those of the frame's depth.
    pub motion_units: MaybeUninit<UpframeMotionUnits>,
    /// Whether motion was computed from jittered positions.
    pub jittered_motion: VkBool32,
    /// Where the user interface comes from.
    pub ui_mode: MaybeUninit<UpframeUiMode>,
    /// For `UPFRAME_UI_MODE_IMAGE`: a format with alpha.
    pub ui_format: VkFormat,
    /// For `UPFRAME_UI_MODE_IMAGE`: whether colour has been multiplied by alpha.
    pub premultiplied_ui: VkBool32,
    /// For `UPFRAME_UI_MODE_CALLBACK`.
    pub draw_ui: UpframeUiCallback,
    /// Passed to `draw_ui`.
    pub ui_user_data: *mut c_void,
}
structure!(UpframeSurfaceDesc = SurfaceDesc, usage: VkImageUsageFlags::COLOR_ATTACHMENT,
    present_mode: VkPresentModeKHR::FIFO, max_factor: 2);

impl UpframeSurfaceDesc {
    /// # Safety
    /// `draw_ui` can be called with its data for as long as the result is used.
    pub(crate) unsafe fn get(&self) -> Result<SurfaceDesc> {
        let format = vk::SurfaceFormatKHR { format: self.format, color_space: self.color_space };
        let surface = required("surface", self.surface)?;
        let mut desc = SurfaceDesc::new(surface, size(self.size), format, size(self.max_render_size));
        if self.color_format != VkFormat::UNDEFINED {
            desc.color_format = self.color_format;
        }
        (desc.usage, desc.present_mode, desc.max_factor) = (self.usage, self.present_mode, self.max_factor);
        desc.engine_rotates = self.engine_rotates != 0;
        desc.reversed_depth = self.reversed_depth != 0;
        desc.motion_units = chosen("motion_units", self.motion_units)?;
        desc.jittered_motion = self.jittered_motion != 0;
        desc.ui = match chosen("ui_mode", self.ui_mode)? {
            UpframeUiMode::None => UiMode::None,
            UpframeUiMode::Image => UiMode::Image { format: self.ui_format, premultiplied: self.premultiplied_ui != 0 },
            UpframeUiMode::Found => UiMode::Found,
            UpframeUiMode::Callback => {
                let draw = self.draw_ui.ok_or_else(|| Failure::null("draw_ui"))?;
                let user_data = UserData::new(self.ui_user_data);
                UiMode::Callback(Arc::new(move |target| {
                    PACING.set(true);
                    // SAFETY: the caller's promise.
                    unsafe { draw(user_data.get(), &UpframeUiTarget::of(target)) }
                }))
            }
        };
        Ok(desc)
    }
}

impl UpframeUiTarget {
    fn of(&UiTarget { commands, image, view, transform, slot, index, time, .. }: &UiTarget) -> Self {
        let (image, slot) = (UpframeImage::of(&image), slot as u32);
        Self { commands, image, view, index, time, transform, slot, reserved: [0; 7] }
    }
}

/// Asks a swapchain what it has made for its surface. The results last until it gets another, or releases this one.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeSurfaceQuery {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Result: the size of the images that the engine renders into.
    pub size: VkExtent2D,
    /// Result: how the shown images are turned.
    pub transform: VkSurfaceTransformFlagBitsKHR,
    /// Result: the mode in use.
    pub present_mode: VkPresentModeKHR,
    /// Result: the image of the acquired `color`, by `slot`.
    pub color_images: *const VkImage,
    /// Result: likewise for `ui`; null in the modes that have none. They can be drawn into and copied to.
    pub ui_images: *const VkImage,
    /// Result: the length of both.
    pub image_count: u32,
    /// Result: how many values the `slot` of `UpframeUiTarget` takes.
    pub ui_slots: u32,
}
structure!(UpframeSurfaceQuery = SurfaceQuery);

impl UpframeSurfaceQuery {
    pub(super) fn tell(&mut self, info: &SurfaceInfo) {
        (self.size, self.transform, self.present_mode) = (extent(info.size), info.transform, info.present_mode);
        (self.color_images, self.image_count) = (info.color_images.as_ptr(), info.color_images.len() as u32);
        self.ui_images = if info.ui_images.is_empty() { std::ptr::null() } else { info.ui_images.as_ptr() };
        self.ui_slots = info.ui_slots as u32;
    }
}

/// A request that a swapchain let go of its surface and destroy its images, as Android demands on suspension.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeReleaseSurface {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
}
structure!(UpframeReleaseSurface = ReleaseSurface);

/// A request that a swapchain with `hdr_metadata` attach this to its later frames, on this surface and others.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct UpframeHdrMetadata {
    /// Set by `UPFRAME_INIT`.
    pub header: UpframeHeader,
    /// Its `pNext` is ignored.
    pub metadata: *const VkHdrMetadataEXT,
}
structure!(UpframeHdrMetadata = HdrMetadata);
