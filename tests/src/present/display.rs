//! The state of the layer between a swapchain and the driver's real one. There is one for the whole process, as the
//! calls come from any thread, so games take turns.

use ash::vk::{self, Handle};
use std::sync::{Mutex, MutexGuard, PoisonError};
use upframe_cli::{Picture, gpu::Gpu};
use upframe_vk::SharedQueue;

/// Of the display that the imitated extensions report on, at first. It is quick so that tests are.
pub const PERIOD: u64 = 500_000;

/// Another queue of the graphics family, as Mali has. It is the real one under another name, with a lock of its own.
pub fn second_queue(gpu: &Gpu) -> SharedQueue {
    SharedQueue::new(vk::Queue::from_raw(SECOND_QUEUE), gpu.queue_family())
}

pub(super) const SECOND_QUEUE: u64 = 2;

/// One present.
#[derive(Clone)]
pub struct Present {
    /// When it was called or, with display timing, its blank; in seconds of the swapchain's clock.
    pub shown: f64,
    /// The queue that it was called on.
    pub queue: vk::Queue,
    /// What it showed, while [`Display::capture`] is on.
    pub picture: Option<Picture>,
    /// From `VK_KHR_present_id`.
    pub id: Option<u64>,
    /// From `VK_GOOGLE_display_timing`.
    pub time: Option<vk::PresentTimeGOOGLE>,
    /// The latest HDR metadata's maximum luminance.
    pub luminance: Option<f32>,
}

/// What a swapchain was made with.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "as in VkSwapchainCreateInfoKHR")]
pub struct Made {
    pub size: [u32; 2],
    pub format: vk::SurfaceFormatKHR,
    pub transform: vk::SurfaceTransformFlagsKHR,
    pub sharing: vk::SharingMode,
}

/// What the display is told to do, and what it has seen.
#[derive(Default)]
pub struct Display {
    /// The window's size as the display lies. A swapchain of another size is out of date.
    pub size: [u32; 2],
    /// The time between its blanks, in nanoseconds.
    pub period: u64,
    /// How far the phone is turned. A swapchain that is turned otherwise is suboptimal, as on Android.
    pub quarter_turns: u32,
    /// Whether the surface leaves its size to the swapchain, as on Wayland.
    pub sizeless: bool,
    /// Whether no image ever comes free, as for a hidden window on Wayland.
    pub stuck: bool,
    /// The next call of this name has this result.
    pub fault: Option<(&'static str, vk::Result)>,
    /// Whether to read back what is presented.
    pub capture: bool,
    /// Every present.
    pub presents: Vec<Present>,
    /// Every swapchain made.
    pub made: Vec<Made>,
    /// How many of them still exist.
    pub alive: usize,
    /// How many images and pipelines were made.
    pub objects: usize,
    /// The queue of every submission.
    pub submissions: Vec<vk::Queue>,
    /// The highest present ID that was waited for.
    pub awaited: u64,
    pub(super) images: Vec<vk::Image>,
    pub(super) luminance: Option<f32>,
    pub(super) timings: Vec<vk::PastPresentationTimingGOOGLE>,
    pub(super) latest_blank: u64,
}

static DISPLAY: Mutex<Option<Display>> = Mutex::new(None);

/// Lends the display of the current game.
pub fn with<T>(act: impl FnOnce(&mut Display) -> T) -> T {
    act(DISPLAY.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_default())
}

/// Waits until no other game has the display, and starts it afresh.
pub(super) fn take_turn(size: [u32; 2]) -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    with(|display| *display = Display { size, period: PERIOD, ..Default::default() });
    turn
}

impl Display {
    pub(super) fn transform(&self) -> vk::SurfaceTransformFlagsKHR {
        vk::SurfaceTransformFlagsKHR::from_raw(1 << self.quarter_turns)
    }

    /// The size as the user holds it.
    pub fn upright_size(&self) -> [u32; 2] {
        if self.quarter_turns % 2 == 1 { [self.size[1], self.size[0]] } else { self.size }
    }

    /// What a call on the latest swapchain says, apart from faults.
    pub(super) fn status(&self) -> vk::Result {
        match self.made.last() {
            Some(made) if made.size != self.size && !self.sizeless => vk::Result::ERROR_OUT_OF_DATE_KHR,
            Some(made) if made.transform != self.transform() => vk::Result::SUBOPTIMAL_KHR,
            _ => vk::Result::SUCCESS,
        }
    }
}

pub(super) fn fault(call: &str) -> Option<vk::Result> {
    with(|display| display.fault.take_if(|(name, _)| *name == call)).map(|(_, result)| result)
}
