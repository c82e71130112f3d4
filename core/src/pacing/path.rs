//! The ways in which pictures can reach the display.

/// How pictures reach the display.
#[derive(Clone, Copy, Debug, Default)]
pub struct PresentPath {
    /// Whether there is vsync, so that each picture is to be shown for at least one refresh.
    pub fifo: bool,
    /// Whether that vsync is the pacer's own work, on a swapchain in MAILBOX mode that queues nothing.
    pub emulated: bool,
    /// Whether a present can name the time at which it is to be shown.
    pub display_timing: bool,
    /// Whether pictures are composed on the game's queue, behind all that the game has submitted by then.
    pub shares_queue: bool,
    /// Whether that queue has only the game's generation, and not its rendering.
    pub shares_only_generation: bool,
    /// Whether the game is one that may know nothing of the pacer, and so cannot be expected to state the refresh rate.
    pub is_proxied: bool,
    /// Whether the game has to wait while its frame is presented, because it cannot share its queue in any other way.
    pub borrows_queue: bool,
    /// Whether a present returns only when the GPU has finished the image before it, as on Android.
    pub waits_for_gpu: bool,
}

impl PresentPath {
    /// Whether the display keeps pictures that are presented early, and shows them in turn.
    pub(super) fn queues_pictures(&self) -> bool {
        self.fifo && !self.emulated
    }

    /// Whether pictures are composed behind all the rendering that the game has submitted by then.
    pub(super) fn shares_game_queue(&self) -> bool {
        self.shares_queue && !self.shares_only_generation
    }

    /// `android_timed_presents_drop`: whether a picture is dropped if the next is due by the time that it could appear.
    pub(super) fn drops_late_pictures(&self) -> bool {
        self.queues_pictures() && self.waits_for_gpu && self.display_timing
    }

    /// How many images the swapchain needs beyond the least that its surface allows.
    pub fn spare_images(&self, max_factor: u32) -> u32 {
        // Pictures that are presented ahead wait in swapchain images: one frame's, or with display timing two frames'.
        match (self.queues_pictures() && self.shares_queue, self.display_timing) {
            (false, _) => 1,
            (true, false) => max_factor,
            (true, true) => 2 * max_factor - 1,
        }
    }
}
