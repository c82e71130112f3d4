//! Chooses the swapchain's parameters from what a surface offers now.

use super::color_space::encoding;
use super::desc::{Role, SurfaceDesc, UiMode};
use super::platform::{Platform, sharing_families};
use crate::error::{Result, failed};
use crate::{DisplayEncoding, Error, Refresh};
use ash::vk::{self, Handle, ImageUsageFlags as Usage, PresentModeKHR as Mode, SurfaceTransformFlagsKHR as Transform};
use upframe_core::internal::check;
use upframe_core::internal::pacing::PresentPath;
use upframe_core::pacing::MAX_SHOWN_FACTOR;

/// Indexed by quarter turns clockwise.
const ROTATIONS: [Transform; 4] =
    [Transform::IDENTITY, Transform::ROTATE_90, Transform::ROTATE_180, Transform::ROTATE_270];

#[derive(Clone, Copy)]
pub(super) struct SurfaceConfig {
    pub surface: vk::SurfaceKHR,
    pub format: vk::SurfaceFormatKHR,
    pub encoding: DisplayEncoding,
    pub present_mode: Mode,
    /// The mode of the real swapchain, which differs where the pacer emulates vsync.
    pub driver_mode: Mode,
    pub path: PresentPath,
    pub transform: Transform,
    pub alpha: vk::CompositeAlphaFlagsKHR,
    pub image_count: u32,
    pub min_image_count: u32,
    pub usage: Usage,
    /// Whether the engine may draw straight into the swapchain images.
    pub direct: bool,
    /// The size of the swapchain images, in the display's native orientation.
    pub shown_size: [u32; 2],
    /// The size of the engine's images.
    pub size: [u32; 2],
    /// By how much composition rotates them.
    pub quarter_turns: u32,
    pub role: Role,
    /// The surface's size and transform when this was chosen.
    seen: (vk::Extent2D, Transform),
}

/// # Safety
/// The surface belongs to the platform's instance.
unsafe fn capabilities(platform: &Platform, surface: vk::SurfaceKHR) -> Result<vk::SurfaceCapabilitiesKHR> {
    // SAFETY: The caller vouches for the surface.
    unsafe { platform.surfaces.get_physical_device_surface_capabilities(platform.device().physical, surface) }
        .map_err(failed("vkGetPhysicalDeviceSurfaceCapabilitiesKHR"))
}

/// Refuses what the surface cannot do, and returns the modes that it offers.
///
/// # Safety
/// The surface is null or belongs to the platform's instance.
unsafe fn check(platform: &Platform, desc: &SurfaceDesc) -> Result<Vec<Mode>> {
    let physical = platform.device().physical;
    let SurfaceDesc { surface, max_factor: factor, .. } = *desc;
    check::value("max_factor", factor as f32, (2..=MAX_SHOWN_FACTOR).contains(&factor), "2 to 4")?;
    let known = [Mode::FIFO, Mode::FIFO_RELAXED, Mode::MAILBOX, Mode::IMMEDIATE].contains(&desc.present_mode);
    let mode = desc.present_mode.as_raw() as f32;
    check::value("present_mode", mode, known, "FIFO, FIFO_RELAXED, MAILBOX or IMMEDIATE")?;
    if surface.is_null() {
        return Err(check::refusal("surface", "is the null handle").into());
    }
    let family = platform.present.family();
    // SAFETY: The caller vouches for the surface, and the family is one of the device's.
    let supported = unsafe { platform.surfaces.get_physical_device_surface_support(physical, family, surface) };
    if !supported.map_err(failed("vkGetPhysicalDeviceSurfaceSupportKHR"))? {
        return Err(Error::Unsupported(format!("queue family {family} cannot present here; set `present_queue`")));
    }
    // SAFETY: The caller vouches for the surface.
    let formats = unsafe { platform.surfaces.get_physical_device_surface_formats(physical, surface) };
    let formats = formats.map_err(failed("vkGetPhysicalDeviceSurfaceFormatsKHR"))?;
    if !formats.contains(&desc.format) {
        return Err(Error::Unsupported(format!("`format` is {:?}, but the surface offers {formats:?}", desc.format)));
    }
    // SAFETY: The caller vouches for the surface.
    let modes = unsafe { platform.surfaces.get_physical_device_surface_present_modes(physical, surface) };
    modes.map_err(failed("vkGetPhysicalDeviceSurfacePresentModesKHR"))
}

/// `wayland_hidden_fifo_blocks`: whether a FIFO present may block for as long as the window is hidden.
///
/// It is Wayland's surfaces that have no size. Mesa asks for three images exactly where the compositor has
/// `wp_fifo_v1`, with which it does not block. No other driver is trusted.
fn fifo_may_block(offer: &vk::SurfaceCapabilitiesKHR) -> bool {
    offer.current_extent.width == u32::MAX && offer.min_image_count != 3
}

/// `android_present_blocks`. Android's surfaces are the only ones that offer no alpha mode but the inherited one.
fn is_android(offer: &vk::SurfaceCapabilitiesKHR) -> bool {
    cfg!(target_os = "android") || offer.supported_composite_alpha == vk::CompositeAlphaFlagsKHR::INHERIT
}

impl SurfaceConfig {
    /// # Safety
    /// The surface is null or belongs to the platform's instance.
    pub unsafe fn new(platform: &Platform, desc: &SurfaceDesc, refresh: Refresh) -> Result<Self> {
        // SAFETY: The caller vouches for the surface.
        let modes = unsafe { check(platform, desc) }?;
        let present_mode = if modes.contains(&desc.present_mode) { desc.present_mode } else { Mode::FIFO };
        // SAFETY: The caller vouches for the surface, which the check has found not to be null.
        let offer = unsafe { capabilities(platform, desc.surface) }?;
        let [current, least, most] =
            [offer.current_extent, offer.min_image_extent, offer.max_image_extent].map(|it| [it.width, it.height]);
        let is_proxy = desc.role != Role::Engine;
        let wanted = if is_proxy || current == [u32::MAX; 2] { desc.size } else { current };
        if wanted.contains(&0) || most.contains(&0) {
            return Err(Error::Minimized);
        }
        // Anything but the current transform costs the system a pass of its own, and Android says SUBOPTIMAL for ever.
        let turns = ROTATIONS.iter().position(|rotation| *rotation == offer.current_transform);
        // A transfer cannot rotate, and nothing here can mirror.
        let turns = turns.filter(|_| desc.engine_rotates || !platform.copies);
        let left_to_system = turns.is_none() && offer.supported_transforms.contains(Transform::IDENTITY);
        let turns = turns.unwrap_or(0) as u32;
        let upright = match is_proxy {
            false => [0, 1].map(|axis| wanted[axis].min(most[axis]).max(least[axis])),
            true if desc.engine_rotates && turns % 2 == 1 => [wanted[1], wanted[0]],
            true => wanted,
        };
        let shown_size = if turns % 2 == 1 { [upright[1], upright[0]] } else { upright };

        let fifo = [Mode::FIFO, Mode::FIFO_RELAXED].contains(&present_mode);
        let display_timing = platform.display_timing.is_some();
        // Without a rate to keep to, only the driver's own FIFO can give vsync.
        let can_emulate = refresh != Refresh::Unknown && modes.contains(&Mode::MAILBOX);
        let emulated = fifo && can_emulate && fifo_may_block(&offer);
        let shares_queue = platform.shares_queue();
        let shares_only_generation = shares_queue && !platform.engine.queue.is(&platform.composition.queue);
        let waits_for_gpu = is_android(&offer);
        let borrows_queue = matches!(desc.role, Role::Proxy { borrows_queue: true, .. });
        let path = PresentPath {
            fifo,
            emulated,
            display_timing,
            shares_queue,
            shares_only_generation,
            is_proxied: is_proxy,
            borrows_queue,
            waits_for_gpu,
        };
        let spare = path.spare_images(desc.max_factor);
        let quarter_turns = if desc.engine_rotates { 0 } else { turns };
        // The engine may leave its image in the layout for sampling, which takes that usage.
        let direct_usage = desc.usage | Usage::SAMPLED;
        let only_copies =
            matches!(desc.ui, UiMode::None) && quarter_turns == 0 && desc.color_format == desc.format.format;
        let direct = desc.direct_passthrough && only_copies && offer.supported_usage_flags.contains(direct_usage);
        let composed_as = if platform.copies { Usage::TRANSFER_DST } else { Usage::empty() };
        if !offer.supported_usage_flags.contains(composed_as) {
            return Err(Error::Unsupported("this swapchain needs a surface whose images can be copied to".into()));
        }
        let most_images = if offer.max_image_count == 0 { u32::MAX } else { offer.max_image_count };
        let alphas = offer.supported_composite_alpha.as_raw();
        Ok(Self {
            surface: desc.surface,
            format: desc.format,
            encoding: encoding(desc),
            present_mode,
            driver_mode: if emulated { Mode::MAILBOX } else { present_mode },
            path,
            transform: if left_to_system { Transform::IDENTITY } else { offer.current_transform },
            // The lowest bit is OPAQUE.
            alpha: vk::CompositeAlphaFlagsKHR::from_raw(alphas & alphas.wrapping_neg()),
            image_count: (offer.min_image_count + spare).min(most_images),
            min_image_count: offer.min_image_count,
            usage: Usage::COLOR_ATTACHMENT | composed_as | if direct { direct_usage } else { Usage::empty() },
            direct,
            shown_size,
            size: if desc.engine_rotates { shown_size } else { upright },
            quarter_turns,
            role: desc.role,
            seen: (offer.current_extent, offer.current_transform),
        })
    }

    /// The queue families that share the swapchain images concurrently; none if there is only one.
    pub fn families(&self, platform: &Platform) -> Vec<u32> {
        let mut users = vec![&platform.composition.queue, &platform.present];
        users.extend(self.direct.then_some(&platform.engine.queue));
        sharing_families(&users)
    }

    /// Whether the system may blend the window by its alpha. Android offers only `INHERIT`, and then does so for a
    /// translucent window. Generated frames have an alpha of 1, so any other in rendered frames would flicker.
    /// The workaround is `android_inherited_alpha`.
    pub fn needs_opaque_alpha(&self) -> bool {
        self.alpha != vk::CompositeAlphaFlagsKHR::OPAQUE
    }

    /// Whether a new configuration would differ. If not, a suboptimal swapchain is as good as any.
    ///
    /// # Safety
    /// The surface still exists.
    pub unsafe fn is_stale(&self, platform: &Platform) -> Result<bool> {
        // SAFETY: The caller vouches for the surface.
        let offer = unsafe { capabilities(platform, self.surface) }?;
        Ok((offer.current_extent, offer.current_transform) != self.seen)
    }
}
