//! What a proxy swapchain is given, and what it hands out.

use crate::error::Result;
use crate::{Error, Image, SharedQueue, SurfaceDesc, SwapchainSettings};
use ash::vk::{self, SwapchainCreateFlagsKHR as Flags};
use upframe_core::internal::check;
use upframe_core::setters;

/// More than any presentation engine offers.
const MAX_IMAGES: u32 = 64;

/// What is fixed for the life of a [`ProxySwapchain`](super::ProxySwapchain).
#[derive(Clone)]
#[non_exhaustive]
pub struct ProxyDesc {
    /// The surface, the size, format and usage of the images, and the options of generation. `color_format` and
    /// `direct_passthrough` are ignored.
    pub surface: SurfaceDesc,
    /// The settings to begin with. Default: theirs.
    pub settings: SwapchainSettings,
    /// The layout in which images are presented, and in which they come back. Default: `PRESENT_SRC_KHR`.
    pub layout: vk::ImageLayout,
    /// The size that each presented image is [spatially upscaled](crate::SpatialUpscaler) to, which is 1 to 3 times
    /// its own. It needs the Cargo feature `spatial`. Default: none.
    pub upscaled_size: Option<[u32; 2]>,
    /// As [`SpatialFrame::sharpness`](crate::SpatialFrame), with or without upscaling. Default: 0.
    pub sharpness: f32,
    /// The queue, of any family, on which acquiring signals its semaphore and its fence. On a busy queue they are
    /// signalled only after all earlier work. Default: none, which is the engine's queue.
    pub acquire_queue: Option<SharedQueue>,
    /// Whether the caller makes the generated frames and puts the UI on every frame, in
    /// [`present_with`](super::ProxySwapchain::present_with). The swapchain then only paces them, and copies them to
    /// the display on the present queue, which needs no graphics. Default: false.
    pub supplies_frames: bool,
    /// Whether the engine never takes its queue's lock, and presents on that queue. The swapchain then uses queues
    /// only while one of its functions is running, and leaves pacing to vsync: the present mode is FIFO. A
    /// present then waits for the display without limit. Default: false.
    pub borrows_queue: bool,
    pub(super) image_count: u32,
    pub(super) image_flags: vk::ImageCreateFlags,
    pub(super) view_formats: Vec<vk::Format>,
    /// The families that share the images concurrently; none if they are exclusive.
    pub(super) families: Vec<u32>,
    pub(super) transform: vk::SurfaceTransformFlagsKHR,
}

/// # Safety
/// `items` leads to `count` values, unless that is 0.
unsafe fn list<T: Copy>(items: *const T, count: u32) -> Vec<T> {
    // SAFETY: The caller vouches for the pointer.
    (0..count as usize).map(|index| unsafe { *items.add(index) }).collect()
}

/// The view formats that the chain lists. It refuses a structure whose request would go unheard.
///
/// # Safety
/// `next` is a valid chain of a `VkSwapchainCreateInfoKHR`.
unsafe fn read_chain(mut next: *const vk::BaseInStructure<'_>) -> Result<Vec<vk::Format>> {
    let mut view_formats = Vec::new();
    // SAFETY: The caller vouches for the chain, in which each structure is of the type that it states.
    unsafe {
        while let Some(header) = next.as_ref() {
            let modes = || (*next.cast::<vk::DeviceGroupSwapchainCreateInfoKHR<'_>>()).modes;
            let exclusive = || (*next.cast::<vk::SurfaceFullScreenExclusiveInfoEXT<'_>>()).full_screen_exclusive;
            match header.s_type {
                vk::StructureType::IMAGE_FORMAT_LIST_CREATE_INFO => {
                    let formats = &*next.cast::<vk::ImageFormatListCreateInfo<'_>>();
                    view_formats = list(formats.p_view_formats, formats.view_format_count);
                }
                vk::StructureType::DEVICE_GROUP_SWAPCHAIN_CREATE_INFO_KHR
                    if modes() == vk::DeviceGroupPresentModeFlagsKHR::LOCAL => {}
                // These only give the system leave to take over the display, unless the caller means to control that.
                vk::StructureType::SURFACE_FULL_SCREEN_EXCLUSIVE_WIN32_INFO_EXT => {}
                vk::StructureType::SURFACE_FULL_SCREEN_EXCLUSIVE_INFO_EXT
                    if exclusive() != vk::FullScreenExclusiveEXT::APPLICATION_CONTROLLED => {}
                other => {
                    let number = other.as_raw();
                    let problem = format!("the swapchain's pNext chain has a structure of type {number}");
                    return Err(Error::Unsupported(format!("{problem}, which a proxy swapchain cannot honour")));
                }
            }
            next = header.p_next;
        }
    }
    Ok(view_formats)
}

impl ProxyDesc {
    /// A descriptor for doubling the frame rate of the swapchain that `info` describes. `oldSwapchain` is ignored.
    ///
    /// It refuses protected and stereo swapchains, translucent windows, more than 64 images, and every chained
    /// structure but a list of view formats, a device group that presents locally, and hints on exclusive full screen.
    ///
    /// # Safety
    /// The pointers in `info` are valid, as for `vkCreateSwapchainKHR`.
    pub unsafe fn new(info: &vk::SwapchainCreateInfoKHR<'_>) -> Result<Self> {
        let refuse = |what: String| Err(Error::Unsupported(format!("a proxy swapchain cannot have {what}")));
        let opaque = vk::CompositeAlphaFlagsKHR::OPAQUE | vk::CompositeAlphaFlagsKHR::INHERIT;
        if !Flags::MUTABLE_FORMAT.contains(info.flags) {
            return refuse(format!("the flags {:?}", info.flags & !Flags::MUTABLE_FORMAT));
        } else if info.image_array_layers != 1 {
            return refuse(format!("{} array layers", info.image_array_layers));
        } else if !opaque.contains(info.composite_alpha) {
            return refuse(format!("the composite alpha {:?}, as generated frames are opaque", info.composite_alpha));
        }
        let image_count = info.min_image_count;
        check::value("minImageCount", image_count as f32, (1..=MAX_IMAGES).contains(&image_count), "1 to 64")?;
        let size = [info.image_extent.width, info.image_extent.height];
        let format = vk::SurfaceFormatKHR { format: info.image_format, color_space: info.image_color_space };
        let mut surface = SurfaceDesc::new(info.surface, size, format, size);
        surface.usage = info.image_usage;
        surface.present_mode = info.present_mode;
        surface.engine_rotates = info.pre_transform != vk::SurfaceTransformFlagsKHR::IDENTITY;
        let mutable = vk::ImageCreateFlags::MUTABLE_FORMAT | vk::ImageCreateFlags::EXTENDED_USAGE;
        let is_shared = info.image_sharing_mode == vk::SharingMode::CONCURRENT;
        let family_count = if is_shared { info.queue_family_index_count } else { 0 };
        Ok(Self {
            surface,
            settings: SwapchainSettings::default(),
            layout: vk::ImageLayout::PRESENT_SRC_KHR,
            upscaled_size: None,
            sharpness: 0.0,
            acquire_queue: None,
            supplies_frames: false,
            borrows_queue: false,
            image_count,
            image_flags: if info.flags.is_empty() { vk::ImageCreateFlags::empty() } else { mutable },
            // SAFETY: The caller vouches for the pointers.
            view_formats: unsafe { read_chain(info.p_next.cast()) }?,
            // SAFETY: The caller vouches for the pointers.
            families: unsafe { list(info.p_queue_family_indices, family_count) },
            transform: info.pre_transform,
        })
    }

    setters! {
        settings: SwapchainSettings,
        layout: vk::ImageLayout,
        upscaled_size: Option<[u32; 2]>,
        sharpness: f32,
        acquire_queue: Option<SharedQueue>,
        supplies_frames: bool,
        borrows_queue: bool,
    }
}

/// One image to present, as in `VkPresentInfoKHR`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ProxyPresent<'a> {
    /// The index that [`acquire`](super::ProxySwapchain::acquire) gave.
    pub index: u32,
    /// Binary semaphores whose signals have been submitted.
    pub wait: &'a [vk::Semaphore],
    /// The queue that would be given to `vkQueuePresentKHR`, of any family. An exclusive image belongs to that family,
    /// and comes back belonging to the engine's. Default: none, which is the engine's queue.
    pub queue: Option<&'a SharedQueue>,
    /// Command buffers for the engine's queue, which run after `wait` and before the image is read. They have
    /// completed when the next present returns. Default: none.
    pub commands: &'a [vk::CommandBuffer],
    /// As [`Frame::reset`](crate::Frame::reset). Default: false.
    pub reset: bool,
    /// As [`Frame::delta_ms`](crate::Frame::delta_ms). Default: 16.67.
    pub delta_ms: f32,
}

impl<'a> ProxyPresent<'a> {
    /// A present on the engine's queue.
    pub fn new(index: u32, wait: &'a [vk::Semaphore]) -> Self {
        Self { index, wait, queue: None, commands: &[], reset: false, delta_ms: 1000.0 / 60.0 }
    }
}

/// What [`ProxySwapchain::present_with`](super::ProxySwapchain::present_with) reads and fills.
///
/// The images to fill are undefined, and are left in their `after` states, which the caller may change. They can be
/// drawn into and copied to. With [`ProxyDesc::supplies_frames`] they can be stored to if the swapchain's images can.
#[derive(Debug)]
#[non_exhaustive]
pub struct ProxyTargets {
    /// The image that is being presented. Leave it in its state.
    pub presented: Image,
    /// For the rendered frame, as [`Frame::color`](crate::Frame::color).
    pub color: Image,
    /// As [`Frame::ui`](crate::Frame::ui).
    pub ui: Option<Image>,
    /// With [`ProxyDesc::supplies_frames`]: for the frames to show before the rendered one, in order. There are as
    /// many as the factor in use has room for. Truncate the list to those that are filled.
    pub generated: Vec<Image>,
}
