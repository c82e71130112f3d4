//! Android's side of a swapchain: libvulkan, the buffer queue and SurfaceFlinger.
//!
//! The sources of these rules are with the `android_` entries of [`crate::workarounds`].

use super::world::World;
use crate::pacing::internal::TimingReport;
use std::collections::VecDeque;

/// The surface's `minImageCount`.
pub const MIN_IMAGES: usize = 3;
/// Display timing answers only for a present that is among the latest eight, and not among the latest four.
const REMEMBERED: usize = 8;
const WITHHELD: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Android {
    /// How many refreshes before its vblank SurfaceFlinger latches a buffer.
    pub lag: f64,
    pub display_timing: bool,
    pub present_queue: bool,
    /// Whether a buffer may be latched before the GPU has finished it, as from Android 13.
    pub latches_unfinished: bool,
    /// From each of these times on, the game may use one vblank in so many.
    pub caps: &'static [(f64, u32)],
    /// The surface's `maxImageCount`.
    pub max_images: usize,
}

impl Android {
    /// One queue, and display timing.
    pub const USUAL: Self = Self {
        lag: 1.4,
        display_timing: true,
        present_queue: false,
        latches_unfinished: false,
        caps: &[],
        max_images: 64,
    };
}

#[derive(Clone, Copy)]
pub struct Queued {
    pub id: u32,
    pub frame: usize,
    /// The time that it shows.
    pub time: f64,
    /// When it was queued, and when the GPU finishes it.
    pub at: f64,
    pub finished: f64,
    pub not_before: Option<f64>,
}

pub struct BufferQueue {
    world: World,
    rules: Android,
    pub images: usize,
    /// For each image that can be acquired: since when, and when the display has stopped reading it.
    free: VecDeque<(f64, f64)>,
    /// Every present, with the time at which it appeared and its margin once it has been latched.
    presents: Vec<(Queued, Option<(f64, f64)>)>,
    /// How many presents have been latched or dropped, and how many have been reported or passed over.
    taken: usize,
    reported: usize,
    /// The number of the next vblank that has not been latched for.
    vblank: u32,
    /// When the latest latched picture appears.
    on_screen: Option<f64>,
}

impl BufferQueue {
    pub fn new(world: World, rules: Android) -> Self {
        let images = rules.max_images.min(MIN_IMAGES + world.path().spare_images(world.factor.max(2)) as usize);
        let free = vec![(0.0, 0.0); images].into();
        Self { world, rules, images, free, presents: Vec::new(), taken: 0, reported: 0, vblank: 0, on_screen: None }
    }

    fn next_vblank(&self) -> f64 {
        (f64::from(self.vblank) + self.world.phase) * self.world.period()
    }

    /// Lets SurfaceFlinger choose the picture of the next vblank.
    fn latch(&mut self) {
        let vblank = self.next_vblank();
        let now = vblank - self.world.lag();
        let cap = self.rules.caps.iter().rfind(|(from, _)| *from <= vblank).map_or(1, |(_, divisor)| *divisor);
        let allowed = self.vblank.is_multiple_of(cap) && self.on_screen.is_none_or(|time| time < vblank - 1e-6);
        self.vblank += 1;
        let due = |it: &Queued| allowed && it.at <= now && it.not_before.is_none_or(|time| time <= vblank);
        let waiting = |place: usize| self.presents.get(place).map(|(queued, _)| *queued).filter(due);
        let finished = |queued: &Queued| queued.finished <= now;
        let first = waiting(self.taken).filter(|queued| finished(queued) || self.rules.latches_unfinished);
        let Some(mut chosen) = first else { return };
        let mut place = self.taken;
        // Only a buffer without a time waits for the one before it to be shown.
        while let Some(next) = waiting(place + 1).filter(|next| finished(next) && next.not_before.is_some()) {
            chosen = next;
            place += 1;
        }
        self.free.extend((self.taken..place).map(|_| (now, now)));
        let appears = self.world.next_vblank(vblank.max(chosen.finished));
        self.presents[place].1 = Some((appears, now - chosen.finished));
        self.taken = place + 1;
        if self.on_screen.replace(appears).is_some() {
            self.free.push_back((now, appears));
        }
    }

    fn advance(&mut self, time: f64) {
        while self.next_vblank() - self.world.lag() <= time {
            self.latch();
        }
    }

    /// Returns when an acquire that is called at `time` returns, and when its semaphore is signalled.
    pub fn dequeue(&mut self, time: f64) -> (f64, f64) {
        self.advance(time);
        while self.free.is_empty() {
            assert!(self.taken < self.presents.len(), "no image can ever come free");
            self.latch();
        }
        let (free, released) = self.free.pop_front().unwrap();
        (free.max(time), released)
    }

    /// Returns the time until which the present blocks: the end of the GPU's work on the one before.
    pub fn queue(&mut self, mut queued: Queued) -> f64 {
        let previous = self.presents.last().map(|(previous, _)| *previous);
        queued.not_before = queued.not_before.or(previous.and_then(|previous| previous.not_before));
        self.presents.push((queued, None));
        previous.map_or(0.0, |previous| previous.finished)
    }

    /// What display timing says at `time` to the swapchain that began with the frame `first`.
    pub fn reports(&mut self, time: f64, first: usize) -> Vec<TimingReport> {
        self.advance(time);
        let count = self.presents.len();
        let mut reports = Vec::new();
        for place in self.reported.max(count.saturating_sub(REMEMBERED))..count.saturating_sub(WITHHELD) {
            let (queued, latched) = self.presents[place];
            if let Some((appeared, margin)) = latched.filter(|latched| latched.0 <= time && queued.frame >= first) {
                let actual = (appeared * 1e9) as u64;
                let margin = ((margin * 1e9) as i64).cast_unsigned();
                reports.push(TimingReport { id: queued.id, actual, earliest: actual, margin });
                self.reported = place + 1;
            }
        }
        reports
    }

    /// Each picture that appears, and when.
    pub fn finish(mut self) -> impl Iterator<Item = (Queued, f64)> {
        while self.taken < self.presents.len() {
            self.latch();
        }
        self.presents.into_iter().filter_map(|(queued, latched)| Some((queued, latched?.0)))
    }
}
