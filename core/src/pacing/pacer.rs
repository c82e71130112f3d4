//! The pacer's knowledge of the game and the display, and the schedule of a frame that is interpolated or shown alone.
//!
//! Every frame is shown a constant time after it is ready, and its generated pictures are spread evenly between it and
//! the frame before. So the pictures keep the game's own timing, and one frame's delay never passes to the next.

use super::advice::Advice;
use super::estimate::{FrameTimes, SlidingWindow};
use super::factor::Governor;
use super::fifo::{FifoModel, MARGIN};
use super::forecast::Forecast;
use super::path::PresentPath;
use super::settings::{Refresh, SwapchainSettings};
use super::timing::{Fate, Ledger, TimingReport};

/// Pictures closer together than this fraction of their usual gap are back to back, and not worth showing.
pub(super) const CLOSEST: f64 = 0.5;
/// The fraction of a refresh that a throttled game's first picture waits for its vblank, as a reserve against jitter.
const RESERVE: f64 = 0.75;
/// The fraction of any excess wait that one frame removes. More would overshoot, as the game reacts frames later.
pub(super) const DRAIN: f64 = 0.25;
/// A frame's last picture is due one gap before the next frame is ready. So on the game's queue it is on time only if
/// that frame takes the GPU for less than a gap. This fraction of one leaves a margin for jitter.
const MOST_BUSY: f64 = 0.8;

/// What the pacer knows of a frame that the game has submitted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Submission {
    /// How many frames the loop has had before this one.
    pub serial: u64,
    /// When it was submitted.
    pub time: f64,
    /// For how long the throttle delayed its start.
    pub throttled: f64,
    /// The number of its pictures, generated ones included.
    pub pictures: u32,
    /// When the generated ones are to follow the rendered one, if they are predicted.
    pub forecast: Option<Forecast>,
    /// Whether the game has drawn its one picture straight into a swapchain image.
    pub direct: bool,
    /// The settings when it was submitted.
    pub settings: SwapchainSettings,
}

/// One picture's times.
#[derive(Clone, Copy, Debug)]
pub struct PlannedPresent {
    /// From 1 to [`Submission::pictures`], which is the rendered one.
    pub picture: u32,
    /// Counts the pictures of all frames, from 1.
    pub number: u64,
    /// For a present with display timing: the picture is not to appear before this.
    pub not_before: Option<f64>,
    /// Whether it is a generated one. The rendered one is never left out.
    pub generated: bool,
    pub(super) compose_at: f64,
    /// See [`Pacer::present_at`].
    pub(super) due: f64,
    /// Whether the time of the present must be met to a fraction of a millisecond.
    pub(super) precise: bool,
    /// When it should appear, not counting the delay of the system's compositor.
    pub(super) shown_at: f64,
}

/// The pacing policy of one swapchain. Its public methods take what the display reports.
#[derive(Default)]
pub struct Pacer {
    pub(super) path: PresentPath,
    pub(super) display: FifoModel,
    ledger: Ledger,
    /// The latest time that a present to this window has named.
    pub(super) latest_not_before: Option<f64>,
    governor: Governor,
    pub(super) frame_times: FrameTimes,
    /// The frame times less what the throttle added.
    unthrottled_times: SlidingWindow<5>,
    /// The times from when the GPU could begin a frame until it was ready.
    pub(super) gpu_times: SlidingWindow<5>,
    /// The times until the loop had seen that, which are known even if its presents blocked all the while.
    busy_times: SlidingWindow<5>,
    composition_times: SlidingWindow<9>,
    latest_ready: Option<f64>,
    /// When the latest frame would appear without vsync.
    latest_ideal: Option<f64>,
    latest_present: Option<f64>,
    /// The least time from the latest present to the next.
    pub(super) least_gap: f64,
    /// Whether the latest picture that was planned is a predicted one.
    pub(super) latest_is_predicted: bool,
    /// The number of the latest interpolated picture.
    pub(super) latest_interpolated: Option<u64>,
    /// When the picture appears that precedes the latest frame with predictions.
    pub(super) before_rendered: Option<f64>,
}

impl Pacer {
    /// The display reports this time between its vblanks.
    pub fn measured_period(&mut self, period: f64) {
        self.display.set_measured_period(period);
    }

    /// The picture of this [number](PlannedPresent::number) appeared at `time`, which therefore was a vblank.
    pub fn appeared(&mut self, number: u64, time: f64) {
        self.display.vblank = Some(time);
        self.display.delay(number, time);
    }

    /// Display timing has reported a present. Reports come in the order of the presents.
    pub fn reported(&mut self, report: &TimingReport) {
        let period = self.display.period().unwrap_or(0.0);
        if let Some(appearance) = self.ledger.settle(report, self.display.lag(), period) {
            self.display.observe(&appearance);
        }
    }

    /// The reports are about to be read.
    pub(super) fn asking(&mut self, now: f64) {
        self.ledger.asking(now);
    }

    /// What the reports have said of the pictures since the last call.
    pub(super) fn take_fates(&mut self) -> impl Iterator<Item = Fate> {
        self.ledger.fates.drain(..)
    }

    pub(super) fn new(path: PresentPath) -> Self {
        let mut pacer = Self { path, ..Self::default() };
        pacer.display.emulated = path.emulated;
        pacer
    }

    pub(super) fn set_settings(&mut self, settings: &SwapchainSettings) {
        self.display.refresh = settings.refresh;
    }

    /// When to present: as planned, unless the previous picture came so late that the two would be back to back.
    pub(super) fn present_at(&self, planned: &PlannedPresent) -> f64 {
        let latest = self.latest_present.filter(|_| planned.precise);
        latest.map_or(planned.due, |latest| planned.due.max(latest + self.least_gap))
    }

    pub(super) fn presented(&mut self, planned: &PlannedPresent, time: f64) {
        let &PlannedPresent { number, generated, not_before, .. } = planned;
        self.latest_present = Some(time);
        self.display.delay(number, time + self.display.lag());
        if self.path.display_timing {
            self.latest_not_before = not_before.or(self.latest_not_before);
            self.ledger.presented(number, generated, not_before);
        }
    }

    /// By `time` the picture was both ready and presented. If not `exact`, it may have been ready only later.
    pub(super) fn completed(&mut self, planned: &PlannedPresent, time: f64, exact: bool) {
        self.ledger.completed(planned.number, time, exact);
    }

    pub(super) fn composed(&mut self, cost: f64) {
        self.composition_times.push(cost);
    }

    pub(super) fn composition_time(&self) -> f64 {
        self.composition_times.median()
    }

    /// The least time between two pictures, if there is vsync at a known rate.
    pub(super) fn vsync_period(&self) -> Option<f64> {
        self.display.period().filter(|_| self.path.fifo)
    }

    /// The same, if pictures appear only at whole multiples of it.
    pub(super) fn vblank_period(&self) -> Option<f64> {
        self.vsync_period().filter(|_| !matches!(self.display.refresh, Refresh::Variable(_)))
    }

    pub(super) fn usual_gap(&self, frame: &Submission) -> f64 {
        self.frame_times.typical() / f64::from(frame.pictures)
    }

    pub(super) fn advice(&self, frame: &Submission, frame_interval: Option<f64>) -> Advice {
        let limit = self.governor.limit;
        let advice = Advice { frame_interval: frame_interval.unwrap_or(0.0), limit, ..Advice::default() };
        Advice { spacing: self.spacing(advice.factor(frame.settings.factor).0), ..advice }
    }

    /// Whether the display would space so many pictures a frame well if it were given them all at once.
    pub(super) fn display_spaces(&self, pictures: u32) -> bool {
        // With one refresh to spare, no gap is longer than two. With variable refresh the pictures would bunch up.
        let spare = if matches!(self.display.refresh, Refresh::Variable(_)) { 0.1 } else { 1.0 };
        let fills = |period: f64| self.frame_times.typical() <= (f64::from(pictures) + spare) * period;
        self.path.queues_pictures() && (self.path.display_timing || self.display.period().is_some_and(fills))
    }

    /// Whether to present all of a frame's pictures at once, before it is ready, and let the display space them.
    ///
    /// On the game's queue, a later present would wait for the whole of the game's next frame.
    pub(super) fn presents_ahead(&self, frame: &Submission) -> bool {
        // Emulated vsync queues nothing, so the frames of a game that leaves the GPU idle must wait for their time.
        let outruns = |period: f64| self.unthrottled_times.median() < period;
        let lone = frame.pictures == 1 && !(self.path.emulated && self.display.period().is_some_and(outruns));
        // After a direct frame the game cannot get its next image until that frame has been presented.
        frame.direct
            || self.is_crowded(frame)
            || self.path.shares_queue && (lone || self.display_spaces(frame.pictures))
    }

    /// Whether a proxied game leaves no room on its queue for presents at their times. Its generated pictures would
    /// all be dropped, and it is better that vsync gives them one refresh each.
    pub(super) fn is_crowded(&self, frame: &Submission) -> bool {
        let has_room = self.busy_times.median() < MOST_BUSY * self.usual_gap(frame);
        let PresentPath { is_proxied, shares_queue, borrows_queue, .. } = self.path;
        borrows_queue || is_proxied && shares_queue && self.path.queues_pictures() && !has_room
    }

    fn gpu_start(&self, frame: &Submission) -> f64 {
        self.latest_ready.map_or(frame.time, |ready| ready.max(frame.time))
    }

    /// When the frame should be ready.
    pub(super) fn expected(&self, frame: &Submission) -> f64 {
        self.gpu_start(frame) + self.gpu_times.median()
    }

    /// Notes that the frame is ready, and returns the best guess of since when: `now` if the thread `waited` for it.
    pub(super) fn finished(&mut self, frame: &Submission, now: f64, waited: bool) -> f64 {
        // If a thread that runs late took `now` regardless, it would believe in a slow game and so stay late.
        let ready = if waited { now } else { self.expected(frame).min(now) };
        let gpu_time = ready - self.gpu_start(frame);
        self.gpu_times.push(gpu_time);
        self.busy_times.push(now - self.gpu_start(frame));
        if let Some(before) = self.latest_ready.replace(ready) {
            self.frame_times.push(ready - before);
            self.unthrottled_times.push((ready - before - frame.throttled).max(gpu_time));
        }
        if self.frame_times.is_settled() {
            self.governor.update(self.unthrottled_times.median(), self.display.period(), &frame.settings);
        }
        ready
    }

    /// Each picture that is worth showing, with the time at which it would appear without vsync.
    fn spread(&self, pictures: u32, ready: f64, earliest: f64, least_gap: f64) -> Vec<(u32, f64)> {
        let count = f64::from(pictures);
        let generated = count - 1.0;
        // With this delay, the first picture of even the longest frame is ready just when it is due.
        let rendered = earliest.max(ready + self.frame_times.longest() * generated / count);
        let Some(before) = self.latest_ideal.filter(|_| pictures > 1) else { return vec![(pictures, rendered)] };
        let first = earliest.max(before + (rendered - before) / count);
        let gap = (rendered - first) / generated;
        if gap.min(first - before) < least_gap {
            return vec![(pictures, rendered.max(before + least_gap))];
        }
        (1..=pictures).map(|picture| (picture, first + f64::from(picture - 1) * gap)).collect()
    }

    /// The time for the present of a lone picture, which should appear as soon as it is ready.
    ///
    /// That takes no time at all, but `android_present_time_sticks`: once a window has had one, a present without its
    /// own inherits the stale one, and would replace a picture that is still waiting for its vblank. Only a
    /// predicted picture may be replaced.
    pub(super) fn lone_not_before(&self, now: f64) -> Option<f64> {
        let latest = self.latest_not_before?;
        Some(match (self.path.fifo, self.latest_is_predicted) {
            (true, true) => latest,
            (true, false) => self.display.next_due(latest),
            (false, _) => latest.max(now),
        })
    }

    /// Frees the vblank of the latest picture for the next, if that is a predicted one which the display would drop.
    pub(super) fn give_way(&mut self) {
        if std::mem::take(&mut self.latest_is_predicted) && self.replaces_pictures() {
            self.display.latest = self.display.latest.zip(self.display.period()).map(|(time, period)| time - period);
        }
    }

    /// Plans the presents of a frame that is, or is expected to be, `ready`. A picture that is left out is dropped.
    pub(super) fn schedule(&mut self, frame: &Submission, ready: f64, now: f64) -> (Vec<PlannedPresent>, Advice) {
        let cost = self.composition_time();
        let lag = self.display.lag();
        let usual_gap = self.usual_gap(frame);
        self.least_gap = CLOSEST * usual_gap;
        let mut frame_interval = None;
        let mut schedule = Vec::new();
        // Pictures that only vsync spaces are never back to back.
        let least_gap = if self.is_crowded(frame) && !self.path.display_timing { f64::MIN } else { self.least_gap };
        for (picture, ideal) in self.spread(frame.pictures, ready + cost, ready.max(now) + cost, least_gap) {
            let lead = self.display.lead(ideal).filter(|_| self.path.fifo);
            let lone_not_before = self.lone_not_before(now);
            self.give_way();
            let shown_at = if self.path.fifo { self.display.enqueue(ideal + lag, usual_gap) - lag } else { ideal };
            if let Some(period) = self.vsync_period() {
                let excess = shown_at - ideal - if lead.is_some() { MARGIN + RESERVE * period } else { 0.0 };
                frame_interval.get_or_insert(f64::from(frame.pictures) * period + DRAIN * excess);
            }
            let due = shown_at - lead.unwrap_or(0.0);
            self.latest_ideal = Some(ideal);
            self.display.count += 1;
            if picture < frame.pictures {
                self.latest_interpolated = Some(self.display.count);
            }
            schedule.push(PlannedPresent {
                picture,
                number: self.display.count,
                not_before: if frame.pictures > 1 { Some(due + lag) } else { lone_not_before },
                generated: picture < frame.pictures,
                compose_at: due - cost - MARGIN,
                due,
                precise: lead.is_none() && frame.pictures > 1,
                shown_at,
            });
        }
        (schedule, self.advice(frame, frame_interval))
    }
}
