//! The descriptors and flags of upscaling.

use super::{MemoryUsage, MessageCallback, Resource, descriptors};
use ash::vk;

/// Flags of [`Create`]. Those for HDR and for dynamic resolution ask for what Upframe always does.
pub const DISPLAY_SIZE_MOTION: u32 = 2;
pub const JITTERED_MOTION: u32 = 4;
pub const REVERSED_DEPTH: u32 = 8;
pub const INFINITE_DEPTH: u32 = 16;
pub const AUTOMATIC_EXPOSURE: u32 = 32;
pub const DEBUG_CHECKS: u32 = 0x80;
pub const NON_LINEAR_COLOR: u32 = 0x100;

/// Flags of [`Dispatch`].
pub const DEBUG_VIEW: u32 = 1;
pub const SRGB_COLOR: u32 = 2;
pub const PQ_COLOR: u32 = 4;

/// Flags of [`ReactiveMask`].
pub const TONE_MAP: u32 = 1;
pub const INVERSE_TONE_MAP: u32 = 2;
pub const THRESHOLD: u32 = 4;
pub const LARGEST_CHANNEL: u32 = 8;

/// The type of the descriptor that tunes AMD's algorithm by key and value.
pub const TUNING: u64 = 0x10007;

descriptors! {
    Create = 0x10000, 48 {
        flags: u32,
        max_render_size: [u32; 2],
        max_upscale_size: [u32; 2],
        message: Option<MessageCallback>,
    }
    Dispatch = 0x10001, 432 {
        commands: vk::CommandBuffer,
        color: Resource,
        depth: Resource,
        motion: Resource,
        exposure: Resource,
        reactive: Resource,
        composition: Resource,
        output: Resource,
        jitter: [f32; 2],
        motion_scale: [f32; 2],
        render_size: [u32; 2],
        upscale_size: [u32; 2],
        sharpens: u8,
        sharpness: f32,
        delta_ms: f32,
        pre_exposure: f32,
        reset: u8,
        planes: [f32; 2],
        _field_of_view: f32,
        _metres_per_unit: f32,
        flags: u32,
    }
    Ratio = 0x10002, 32 {
        mode: u32,
        ratio: *mut f32,
    }
    RenderSize = 0x10003, 48 {
        display_size: [u32; 2],
        mode: u32,
        render_size: [*mut u32; 2],
    }
    JitterPhases = 0x10004, 32 {
        render_width: u32,
        display_width: u32,
        phases: *mut i32,
    }
    Jitter = 0x10005, 40 {
        index: i32,
        phases: i32,
        jitter: [*mut f32; 2],
    }
    ReactiveMask = 0x10006, 192 {
        commands: vk::CommandBuffer,
        opaque: Resource,
        color: Resource,
        output: Resource,
        render_size: [u32; 2],
        scale: f32,
        threshold: f32,
        binary_value: f32,
        flags: u32,
    }
    Memory = 0x10008, 24 {
        usage: *mut MemoryUsage,
    }
}
