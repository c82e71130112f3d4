//! The descriptors, flags and callbacks of frame generation.

use super::{MemoryUsage, Resource, descriptors};
use ash::vk;
use std::ffi::c_void;

/// Flags of [`Create`]. The one for HDR adds nothing to the transfer function of each dispatch.
pub const ASYNC_WORKLOADS: u32 = 1;
pub const DISPLAY_SIZE_MOTION: u32 = 2;
pub const JITTERED_MOTION: u32 = 4;
pub const REVERSED_DEPTH: u32 = 8;
pub const INFINITE_DEPTH: u32 = 16;
pub const DEBUG_CHECKS: u32 = 64;

/// Flags of [`Configure`].
pub const TEAR_LINES: u32 = 1;
pub const RESET_INDICATORS: u32 = 2;
pub const DEBUG_VIEW: u32 = 4;
pub const NO_SWAPCHAIN: u32 = 8;
pub const PACING_LINES: u32 = 16;

/// Transfer functions of [`Dispatch`].
pub const SRGB: u32 = 0;
pub const PQ: u32 = 1;
pub const SCRGB: u32 = 2;

/// The type of the descriptor that tunes AMD's algorithm by key and value.
pub const TUNING: u64 = 0x20006;

pub type PresentCallback = unsafe extern "C" fn(desc: *mut Present, user: *mut c_void) -> u32;
pub type GenerationCallback = unsafe extern "C" fn(desc: *mut Dispatch, user: *mut c_void) -> u32;

descriptors! {
    Create = 0x20001, 40 {
        flags: u32,
        display_size: [u32; 2],
        max_render_size: [u32; 2],
        format: u32,
    }
    Configure = 0x20002, 144 {
        swapchain: vk::SwapchainKHR,
        present_callback: Option<PresentCallback>,
        present_user: usize,
        generation_callback: Option<GenerationCallback>,
        generation_user: usize,
        enabled: u8,
        _allows_async: u8,
        hud_less: Resource,
        flags: u32,
        only_generated: u8,
        rect: [i32; 4],
        frame_id: u64,
    }
    Dispatch = 0x20003, 312 {
        commands: vk::CommandBuffer,
        color: Resource,
        outputs: [Resource; 4],
        count: u32,
        reset: u8,
        transfer_function: u32,
        luminance_range: [f32; 2],
        rect: [i32; 4],
        frame_id: u64,
    }
    Prepare = 0x20004, 184 {
        frame_id: u64,
        _flags: u32,
        commands: vk::CommandBuffer,
        render_size: [u32; 2],
        jitter: [f32; 2],
        motion_scale: [f32; 2],
        delta_ms: f32,
        _reset: u8,
        planes: [f32; 2],
        _field_of_view: f32,
        _metres_per_unit: f32,
        depth: Resource,
        motion: Resource,
    }
    Present = 0x20005, 192 {
        device: vk::Device,
        commands: vk::CommandBuffer,
        color: Resource,
        ui: Resource,
        output: Resource,
        is_generated: u8,
        frame_id: u64,
    }
    Memory = 0x20007, 24 {
        usage: *mut MemoryUsage,
    }
    Distortion = 0x20008, 64 {
        field: Resource,
    }
    HudLessFormat = 0x20009, 24 {
        format: u32,
    }
}
