//! Running estimates that are robust against a few outliers.

use std::collections::VecDeque;

/// The latest `N` samples, oldest first.
#[derive(Clone, Default)]
pub(super) struct SlidingWindow<const N: usize>(VecDeque<f64>);

impl<const N: usize> SlidingWindow<N> {
    pub fn push(&mut self, sample: f64) {
        if self.0.len() == N {
            self.0.pop_front();
        }
        self.0.push_back(sample);
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator + Clone {
        self.0.iter().copied()
    }

    /// Of an even number of samples this is the lower middle one, and of none it is 0.
    pub fn median(&self) -> f64 {
        let mut sorted = [0.0; N];
        let sorted = &mut sorted[..self.0.len()];
        sorted.iter_mut().zip(self.iter()).for_each(|(place, sample)| *place = sample);
        sorted.sort_unstable_by(f64::total_cmp);
        sorted.get(sorted.len().saturating_sub(1) / 2).copied().unwrap_or(0.0)
    }
}

/// A frame this many times longer or shorter than the typical one is a hitch, or the catching up after one.
pub(super) const REGULAR: f64 = 1.25;
/// A game's first frames load and compile, so until three are known none is assumed to take longer than this.
const LONGEST_AT_FIRST: f64 = 0.05;
/// Frames longer than this do not look like motion, and delaying them further only makes the game seem to hang.
const LONGEST: f64 = 0.5;

/// The times from one frame to the next.
#[derive(Default)]
pub(super) struct FrameTimes {
    /// Two hitches do not move its median, and a new rate does within three frames.
    latest: SlidingWindow<5>,
    recent: SlidingWindow<32>,
}

impl FrameTimes {
    pub fn push(&mut self, time: f64) {
        self.latest.push(time);
        self.recent.push(time);
    }

    pub fn is_settled(&self) -> bool {
        self.latest.iter().len() >= 3
    }

    pub fn typical(&self) -> f64 {
        self.latest.median().min(if self.is_settled() { LONGEST } else { LONGEST_AT_FIRST })
    }

    fn regular(&self) -> impl DoubleEndedIterator<Item = f64> + Clone {
        let typical = self.typical();
        self.recent.iter().filter(move |time| (typical / REGULAR..=typical * REGULAR).contains(time))
    }

    /// By how much a frame may be shorter than the typical one, the catching up after a hitch aside.
    pub fn most_early(&self) -> f64 {
        let typical = self.typical();
        typical - self.regular().fold(typical, f64::min)
    }

    /// The typical time with a margin for its noise: the longest that a frame takes, hitches aside.
    pub fn longest(&self) -> f64 {
        let regular = self.regular();
        let Some(latest) = regular.clone().next_back() else { return self.typical() };
        // The greatest step from frame to frame tells noise from a trend, whose long frames will not come back.
        let steps = regular.clone().zip(regular.clone().skip(1)).map(|(before, after)| (after - before).abs());
        regular.fold(0.0, f64::max).min(latest + steps.fold(0.0, f64::max))
    }
}
