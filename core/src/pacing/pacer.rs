//! The schedule of each frame's pictures.
//!
//! Every frame is shown a constant time after it is ready, and its generated pictures are spread evenly between it and
//! the frame before. So the pictures keep the game's own timing, and one frame's delay never passes to the next.

use super::estimate::{FrameTimes, Window};
use super::factor::Governor;
use super::screen::{MARGIN, Screen};
use super::{StandDown, SwapchainSettings};

/// Pictures closer together than this part of their usual gap are back to back, and not worth showing.
const CLOSEST: f64 = 0.5;
/// The part of a refresh that a held-back game's first picture waits for its blank, as a reserve against jitter.
const RESERVE: f64 = 0.75;
/// The part of any excess wait that one frame takes off. More would overshoot, as the game hears of it frames later.
const DRAIN: f64 = 0.25;

/// How pictures reach the display.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Route {
    /// Whether the display shows every picture, for a refresh at least.
    pub fifo: bool,
    /// Whether a present can name the time of its showing.
    pub timed: bool,
    /// Whether pictures are composed on the game's queue, behind all that the game has submitted by then.
    pub shares_queue: bool,
}

/// A frame as the game handed it over.
#[derive(Clone, Copy, Debug, Default)]
#[doc(hidden)]
pub struct Handed {
    pub at: f64,
    /// For how long the [`Throttle`](super::Throttle) held the game back before this frame.
    pub held: f64,
    /// The frame and those generated before it.
    pub pictures: u32,
}

/// One picture's times.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Showing {
    /// From 1 to [`Handed::pictures`], which is the rendered one.
    pub picture: u32,
    /// Counts all pictures, from 1.
    pub number: u64,
    pub compose_at: f64,
    /// See [`Pacer::present_at`].
    due: f64,
    /// Whether the time of its present must be met to a fraction of a millisecond.
    pub precise: bool,
    /// For a present that names its time: the picture is not to appear before this.
    pub not_before: f64,
    /// When it should appear, but for the system's compositor.
    pub shown_at: f64,
}

/// What to do with one frame.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Plan {
    /// In order. A picture that is left out is dropped.
    pub showings: Vec<Showing>,
    /// The least time from the start of one frame to the next at which no queue builds up.
    pub period: f64,
}

/// The pacing policy of one swapchain.
#[doc(hidden)]
pub struct Pacer {
    route: Route,
    settings: SwapchainSettings,
    screen: Screen,
    governor: Governor,
    frame_times: FrameTimes,
    /// The frame times without what the game was held back.
    unheld_times: Window<5>,
    /// From when the device could turn to a frame until it was ready.
    device_times: Window<5>,
    composition: Window<9>,
    ready: Option<f64>,
    /// When the latest frame would appear on a display without blanks.
    ideal: Option<f64>,
    /// The least time from the latest present to the next.
    least_gap: f64,
    presented: Option<f64>,
}

#[doc(hidden)]
impl Pacer {
    pub fn new(route: Route) -> Self {
        Self {
            route,
            settings: SwapchainSettings::default(),
            screen: Screen::default(),
            governor: Governor::default(),
            frame_times: FrameTimes::default(),
            unheld_times: Window::default(),
            device_times: Window::default(),
            composition: Window::default(),
            ready: None,
            ideal: None,
            least_gap: 0.0,
            presented: None,
        }
    }

    pub fn set(&mut self, settings: &SwapchainSettings) {
        (self.settings, self.screen.refresh) = (*settings, settings.refresh);
    }

    /// The display's own figure for the time between its blanks.
    pub fn measured_period(&mut self, period: f64) {
        self.screen.measured_period = Some(period).filter(|period| *period > 0.0);
    }

    /// When to present the next picture: as planned, unless the one before came so late that they would be back to back.
    pub fn present_at(&self, showing: &Showing) -> f64 {
        let latest = self.presented.filter(|_| showing.precise);
        latest.map_or(showing.due, |latest| showing.due.max(latest + self.least_gap))
    }

    /// The picture of this [number](Showing::number) was presented at `time`.
    pub fn presented(&mut self, number: u64, time: f64) {
        self.presented = Some(time);
        self.screen.held_up(number, time + self.screen.lag());
    }

    /// It appeared at `time`, which thus was a vertical blank.
    pub fn appeared(&mut self, number: u64, time: f64) {
        self.screen.blank = Some(time);
        self.screen.held_up(number, time);
    }

    /// The system's compositor needed a picture whole this long before showing it.
    pub fn lagged(&mut self, lag: f64) {
        self.screen.lags.push(lag);
    }

    /// Composing a picture took `cost`.
    pub fn composed(&mut self, cost: f64) {
        self.composition.push(cost);
    }

    pub fn composition(&self) -> f64 {
        self.composition.median()
    }

    /// The highest factor that the game and the display allow, and why it is not `wanted`.
    pub fn factor(&self, wanted: u32) -> (u32, Option<StandDown>) {
        self.governor.factor(wanted)
    }

    /// Whether to present all of a frame's pictures at once, before it is ready, and let the display space them.
    ///
    /// On the game's queue a later present would wait for the whole of the game's next frame.
    pub fn runs_ahead(&self, frame: &Handed) -> bool {
        // With one refresh to spare, no gap is longer than two. A variable display would bunch them instead.
        let spare = if self.screen.is_variable() { 0.1 } else { 1.0 };
        let fills = |period: f64| self.frame_times.typical() <= (f64::from(frame.pictures) + spare) * period;
        let display_spaces = self.route.fifo && (self.route.timed || self.screen.period().is_some_and(fills));
        self.route.shares_queue && (frame.pictures == 1 || display_spaces)
    }

    fn begun(&self, frame: &Handed) -> f64 {
        self.ready.map_or(frame.at, |ready| ready.max(frame.at))
    }

    /// When the next frame should be ready.
    pub fn expected(&self, frame: &Handed) -> f64 {
        self.begun(frame) + self.device_times.median()
    }

    /// The next frame is rendered and generated: just `now` if that was `watched`, or else some time before. Returns
    /// the best guess of when.
    pub fn finished(&mut self, frame: &Handed, now: f64, watched: bool) -> f64 {
        // Taking the time of looking would make a pacer that runs late believe in a slow game, and so stay late.
        let ready = if watched { now } else { self.expected(frame).min(now) };
        let device_time = ready - self.begun(frame);
        self.device_times.push(device_time);
        if let Some(before) = self.ready.replace(ready) {
            self.frame_times.push(ready - before);
            self.unheld_times.push((ready - before - frame.held).max(device_time));
        }
        if self.frame_times.is_settled() {
            let SwapchainSettings { factor, min_frame_rate, .. } = self.settings;
            self.governor.update(self.unheld_times.median(), self.screen.period(), min_frame_rate.into(), factor);
        }
        ready
    }

    /// Each picture that is worth showing, with its time on a display without blanks.
    fn spread(&self, pictures: u32, ready: f64, earliest: f64, step: f64) -> Vec<(u32, f64)> {
        let (count, generated) = (f64::from(pictures), f64::from(pictures - 1));
        // After the longest frame, the first picture is then due just as it is ready.
        let real = earliest.max(ready + self.frame_times.longest() * generated / count);
        let Some(before) = self.ideal.filter(|_| pictures > 1) else { return vec![(pictures, real)] };
        let first = earliest.max(before + (real - before) / count);
        let gap = (real - first) / generated;
        if gap.min(first - before) < CLOSEST * step {
            return vec![(pictures, real.max(before + CLOSEST * step))];
        }
        (1..=pictures).map(|picture| (picture, first + f64::from(picture - 1) * gap)).collect()
    }

    /// Schedules a frame that is, or is expected to be, `ready`.
    pub fn plan(&mut self, frame: &Handed, ready: f64, now: f64) -> Plan {
        let (cost, step) = (self.composition(), self.frame_times.typical() / f64::from(frame.pictures));
        let times = self.spread(frame.pictures, ready + cost, ready.max(now) + cost, step);
        (self.ideal, self.least_gap) = (times.last().map(|&(_, time)| time), CLOSEST * step);
        let (mut period, lag) = (None, self.screen.lag());
        let mut schedule = |(picture, time): (u32, f64)| {
            let grid = self.screen.grid(time).filter(|_| self.route.fifo);
            let shown_at = if self.route.fifo { self.screen.queue(time + lag, step) - lag } else { time };
            if let Some(refresh) = self.screen.period().filter(|_| self.route.fifo) {
                let excess = shown_at - time - if grid.is_some() { MARGIN + RESERVE * refresh } else { 0.0 };
                period.get_or_insert(f64::from(frame.pictures) * refresh + DRAIN * excess);
            }
            // Halfway between two blanks, no error of a clock or a wake-up can make it the wrong one.
            let due = shown_at - grid.map_or(0.0, |(_, refresh)| refresh / 2.0);
            let precise = grid.is_none() && frame.pictures > 1;
            let (compose_at, not_before) = (due - cost - MARGIN, due + lag);
            self.screen.count += 1;
            Showing { picture, number: self.screen.count, compose_at, due, precise, not_before, shown_at }
        };
        let showings = times.into_iter().map(&mut schedule).collect();
        Plan { showings, period: period.unwrap_or(0.0) }
    }
}
