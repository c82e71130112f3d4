//! What a swapchain is given, and what it hands out.

use super::frame_rate::NativeWindow;
use super::queue::SharedQueue;
use crate::{GenerationPreset, Image, MotionUnits};
use ash::vk;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use upframe_core::setters;

/// What is fixed for the life of a [`Swapchain`](super::Swapchain).
#[derive(Clone)]
#[non_exhaustive]
pub struct SwapchainDesc<'a> {
    /// The loader of the context's instance.
    pub entry: &'a ash::Entry,
    /// The context's queue, on which the engine finishes its frames.
    pub queue: SharedQueue,
    /// Where generation runs, beside the engine's next frame. Default: none, which is `queue`.
    pub compute_queue: Option<SharedQueue>,
    /// Where frames are presented, and composed too if it has graphics. Default: none, which is `queue`.
    pub present_queue: Option<SharedQueue>,
    /// Whether `VK_GOOGLE_display_timing` is enabled. It is used on Android and Linux. Default: false.
    pub display_timing: bool,
    /// Whether `VK_KHR_present_id` and `VK_KHR_present_wait` are enabled, with their features. Default: false.
    pub present_wait: bool,
    /// Whether `VK_EXT_hdr_metadata` is enabled. Default: false.
    pub hdr_metadata: bool,
    /// Runs first on each new pacing thread, which every `configure` starts. Set the thread's priority and affinity in
    /// it, or add the thread to a performance hint session. It must not wait for the thread that calls the swapchain.
    /// If it panics, `acquire` returns [`Error::Callback`](crate::Error::Callback). Default: none.
    pub on_thread_start: Option<Arc<dyn Fn() + Send + Sync>>,
}

// The callback would take these away. It runs only on the pacing thread, where its panic becomes an error.
impl UnwindSafe for SwapchainDesc<'_> {}
impl RefUnwindSafe for SwapchainDesc<'_> {}

impl<'a> SwapchainDesc<'a> {
    /// A descriptor for one queue and no extension but `VK_KHR_swapchain`.
    pub fn new(entry: &'a ash::Entry, queue: SharedQueue) -> Self {
        Self {
            entry,
            queue,
            compute_queue: None,
            present_queue: None,
            display_timing: false,
            present_wait: false,
            hdr_metadata: false,
            on_thread_start: None,
        }
    }

    setters! {
        compute_queue: Option<SharedQueue>,
        present_queue: Option<SharedQueue>,
        display_timing: bool,
        present_wait: bool,
        hdr_metadata: bool,
        on_thread_start: Option<Arc<dyn Fn() + Send + Sync>>,
    }
}

/// What holds from one [`Swapchain::configure`](super::Swapchain::configure) to the next.
#[derive(Clone)]
#[non_exhaustive]
pub struct SurfaceDesc {
    /// The engine's surface.
    pub surface: vk::SurfaceKHR,
    /// The window's size. It counts only where the surface has none of its own, as on Wayland.
    pub size: [u32; 2],
    /// One that the surface offers. The colour space gives the [encoding](crate::DisplayEncoding) of every image.
    pub format: vk::SurfaceFormatKHR,
    /// The format of the images that the engine renders into. Default: that of `format`.
    pub color_format: vk::Format,
    /// The usage of those images, besides `SAMPLED`. Default: `COLOR_ATTACHMENT`.
    pub usage: vk::ImageUsageFlags,
    /// FIFO (vsync), FIFO_RELAXED, MAILBOX or IMMEDIATE. One that the surface lacks becomes FIFO, the default.
    pub present_mode: vk::PresentModeKHR,
    /// The highest [factor](crate::SwapchainSettings::factor) to make room for: 2 to 4. Default: 2.
    pub max_factor: u32,
    /// Default: none.
    pub ui: UiMode,
    /// Whether the engine draws its frames pre-rotated by [`SurfaceInfo::transform`]. Otherwise it draws them
    /// upright, and composition rotates them. Default: false.
    pub engine_rotates: bool,
    /// The largest size that depth will have. Sizes up to that of the images are always allowed.
    pub max_render_size: [u32; 2],
    /// Whether depth is 1 at the near plane. Default: false.
    pub reversed_depth: bool,
    /// Default: render pixels.
    pub motion_units: MotionUnits,
    /// Whether motion was computed from jittered positions. Default: false.
    pub jittered_motion: bool,
    /// The window that `surface` was made from. With it, the swapchain asks Android for a
    /// [refresh rate](crate::SwapchainSettings::requested_frame_rate) that has room for generated frames. Default:
    /// none.
    pub native_window: Option<NativeWindow>,
    /// Whether frames may be [direct](Frame::direct) while the factor is 1, which saves the copy of composition. That
    /// takes no `ui`, no rotation by composition, the surface's own format, and a `usage` that it allows. Default:
    /// false.
    pub direct_passthrough: bool,
    /// The quality and cost of interpolation. Default: Quality.
    pub preset: GenerationPreset,
    /// Whether frames are generated from colour alone. [`Swapchain::prepare`](super::Swapchain::prepare) is then not
    /// called, and [`Frame::reset`] and [`Frame::delta_ms`] take its place. `max_render_size` and the conventions of
    /// depth and motion are ignored, and the preset must be Quality. Default: false.
    pub color_only: bool,
    /// Whether to make room for predicted frames, so that the settings may say
    /// [`extrapolate`](crate::SwapchainSettings::extrapolate). Default: false.
    pub extrapolation: bool,
    pub(super) role: Role,
}

/// Whom a swapchain serves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Engine,
    /// A [`ProxySwapchain`](super::ProxySwapchain), whose caller expects what the driver would do: images of exactly
    /// the size that it asked for, which stay in use until the driver says that they are out of date.
    Proxy {
        borrows_queue: bool,
        /// Whether the caller may view the frames that it fills in another format, as it may its own images.
        is_mutable: bool,
    },
}

impl SurfaceDesc {
    /// A descriptor for doubling the frame rate, without a user interface.
    pub fn new(
        surface: vk::SurfaceKHR,
        size: [u32; 2],
        format: vk::SurfaceFormatKHR,
        max_render_size: [u32; 2],
    ) -> Self {
        Self {
            surface,
            size,
            format,
            color_format: format.format,
            usage: vk::ImageUsageFlags::COLOR_ATTACHMENT,
            present_mode: vk::PresentModeKHR::FIFO,
            max_factor: 2,
            ui: UiMode::None,
            engine_rotates: false,
            max_render_size,
            reversed_depth: false,
            motion_units: MotionUnits::default(),
            jittered_motion: false,
            native_window: None,
            direct_passthrough: false,
            preset: GenerationPreset::default(),
            color_only: false,
            extrapolation: false,
            role: Role::Engine,
        }
    }

    setters! {
        color_format: vk::Format,
        usage: vk::ImageUsageFlags,
        present_mode: vk::PresentModeKHR,
        max_factor: u32,
        ui: UiMode,
        engine_rotates: bool,
        reversed_depth: bool,
        motion_units: MotionUnits,
        jittered_motion: bool,
        native_window: Option<NativeWindow>,
        direct_passthrough: bool,
        preset: GenerationPreset,
        color_only: bool,
        extrapolation: bool,
    }
}

/// How the user interface gets onto shown frames.
#[derive(Clone)]
#[non_exhaustive]
pub enum UiMode {
    /// There is none, or it is part of the scene.
    None,
    /// The engine draws it into [`Frame::ui`], which is blended over every shown frame.
    Image {
        /// A format with alpha.
        format: vk::Format,
        /// Whether colour has been multiplied by alpha.
        premultiplied: bool,
    },
    /// [`Frame::color`] is the HUD-less picture, and [`Frame::ui`] gets the same picture with the UI drawn on it.
    Found,
    /// The pacing thread calls this for every shown frame. It must not wait for the thread that calls the swapchain.
    Callback(Arc<dyn Fn(&UiTarget) + Send + Sync>),
}

impl UiMode {
    /// The usual name of [`Self::Found`].
    pub const HUD_LESS: Self = Self::Found;
}

/// Where a [`UiMode::Callback`] draws.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct UiTarget {
    /// It is recording, outside a render pass, for the present queue if that has graphics and else for the engine's.
    pub commands: vk::CommandBuffer,
    /// The image that will be shown, with the scene on it. Leave it in its state, that of a colour attachment.
    pub image: Image,
    /// A view of it. Drop what you have made from views whenever you configure.
    pub view: vk::ImageView,
    /// Draw the UI rotated by this.
    pub transform: vk::SurfaceTransformFlagsKHR,
    /// Below [`SurfaceInfo::ui_slots`]. The commands of the previous call with this slot have finished.
    pub slot: usize,
    /// The [`Frame::index`] of the rendered frame that is shown, is interpolated toward, or is predicted from.
    pub index: u64,
    /// 1 for that frame itself, from 0 to 1 between the one before and it, and from 1 to 2 for a predicted frame. The
    /// unit is the game time between those two frames.
    pub time: f32,
}

/// What a swapchain has made for a surface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SurfaceInfo {
    /// The size of the images that the engine renders into.
    pub size: [u32; 2],
    /// How the shown images are rotated.
    pub transform: vk::SurfaceTransformFlagsKHR,
    /// The mode in use.
    pub present_mode: vk::PresentModeKHR,
    /// The image of [`Frame::color`], by [`Frame::slot`]. They last until the surface is configured or released. If
    /// frames can be [direct](Frame::direct), the driver's own images are among them.
    pub color_images: Vec<vk::Image>,
    /// Likewise for [`Frame::ui`]; empty in the modes that have none. They can be drawn into and copied to.
    pub ui_images: Vec<vk::Image>,
    /// How many values [`UiTarget::slot`] takes.
    pub ui_slots: usize,
}

/// A frame to render. Its images are unused and undefined, and are to be left in their `after` state, which the engine
/// may change from [`SAMPLED`](crate::ImageState::SAMPLED).
#[derive(Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Counts the frames acquired. It is the index of [`PrepareFrame`](crate::PrepareFrame).
    pub index: u64,
    /// Which of [`SurfaceInfo::color_images`] this is.
    pub slot: usize,
    /// For the finished scene without UI.
    pub color: Image,
    /// For the UI, in the modes [`UiMode::Image`] and [`UiMode::Found`].
    pub ui: Option<Image>,
    /// Whether `color` is the very image that will be shown, as [`SurfaceDesc::direct_passthrough`] allows. Leave its
    /// alpha at 1, and do not use it after `present` or once the surface is lost. Nothing is generated next to it.
    pub direct: bool,
    /// Set it to mark a camera cut: the frame is then shown alone. It is read only with [`SurfaceDesc::color_only`], in
    /// place of [`PrepareFrame`](crate::PrepareFrame)'s. Default: false.
    pub reset: bool,
    /// Likewise for the milliseconds of game time since the previous frame. Only ratios between frames matter, and only
    /// to extrapolation. Default: 16.67.
    pub delta_ms: f32,
}
