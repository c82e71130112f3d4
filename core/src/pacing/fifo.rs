//! Predicts when a display with vsync will show the pictures in its FIFO queue.

use super::cap::{Cap, Sighting};
use super::estimate::SlidingWindow;
use super::settings::Refresh;
use super::timing::Appearance;

/// A picture must be presented this long before a vblank to be sure of it.
pub(super) const MARGIN: f64 = 0.0005;
/// A picture that would make an earlier vblank by less than this keeps the cadence instead.
/// Otherwise jitter would flip it between the two.
pub(super) const RHYTHM: f64 = 0.001;
/// For how many refreshes a known vblank predicts others. A rate that is 0.1% off is then a quarter of a refresh out.
const PHASE_LASTS: f64 = 250.0;
/// No compositor takes more refreshes than this.
const MOST_LAG: f64 = 4.0;
/// Two periods within this fraction of each other are the same, as those of 59.94 and 60 Hz are.
const SAME_PERIOD: f64 = 0.05;
/// Emulated vsync assumes this rate if it is no longer told one. It holds back few displays, and bounds a fast game.
pub(super) const ASSUMED_RATE: f64 = 240.0;

#[derive(Default)]
pub(super) struct FifoModel {
    pub refresh: Refresh,
    /// Whether the pacer emulates vsync, so that nothing else limits the game.
    pub emulated: bool,
    /// The panel's period according to display timing, which knows of no cap.
    measured_period: Option<f64>,
    cap: Cap,
    /// The time of a recent vblank that pictures are planned for.
    pub vblank: Option<f64>,
    /// How many pictures had been planned when the choice of vblanks last changed. Their reports say nothing of it.
    outdated: u64,
    /// When the latest picture appeared whose vblank was the compositor's choice, and not the GPU's.
    sighted: Option<f64>,
    /// How long before their vblanks the system's compositor has needed pictures.
    lags: SlidingWindow<9>,
    /// Upper bounds on that, from pictures that it took unfinished.
    lag_bounds: SlidingWindow<32>,
    /// A bit for each of the latest pictures, set if the compositor took it before the GPU had finished it.
    latched_unfinished: u16,
    /// When the latest picture appears.
    pub latest: Option<f64>,
    /// How many pictures have been planned.
    pub count: u64,
}

impl FifoModel {
    pub fn set_measured_period(&mut self, period: f64) {
        // A panel that has slowed down looks like a cap until it is asked for its period again.
        if self.measured_period.is_some_and(|old| (period / old - 1.0).abs() > SAME_PERIOD) {
            self.cap = Cap::default();
        }
        self.measured_period = Some(period).filter(|period| *period > 0.0);
    }

    /// The period of the panel's vblanks, if display timing has told it and they come at a fixed rate.
    fn panel_period(&self) -> Option<f64> {
        self.measured_period.filter(|_| !matches!(self.refresh, Refresh::Variable(_)))
    }

    /// The least time between two pictures.
    pub fn period(&self) -> Option<f64> {
        match (self.panel_period(), self.refresh) {
            (Some(panel), _) => Some(panel * f64::from(self.cap.divisor)),
            (None, Refresh::Fixed(rate) | Refresh::Variable(rate)) => Some(1.0 / f64::from(rate)),
            (None, Refresh::Unknown) => self.emulated.then_some(1.0 / ASSUMED_RATE),
        }
    }

    /// How long before its vblank a picture is due, if the vblanks around `time` are known.
    ///
    /// Halfway between two vblanks, neither clock errors nor late wake-ups change which one it makes. Under a cap it is
    /// due for the barred ones before its own as well, so that it appears on one of them as soon as the cap is lifted.
    pub fn lead(&self, time: f64) -> Option<f64> {
        let (_, period) = self.vblanks(time)?;
        Some(self.panel_period().map_or(period / 2.0, |panel| (f64::from(self.cap.divisor) - 0.5) * panel))
    }

    /// The earliest time that the next picture can be due without replacing the latest, which was due at `latest_due`.
    pub fn next_due(&self, latest_due: f64) -> f64 {
        let period = self.period().unwrap_or(0.0);
        let after_plan = self.latest.map_or(0.0, |latest| latest + period - self.lead(latest).unwrap_or(0.0));
        after_plan.max(latest_due + self.panel_period().unwrap_or(period))
    }

    /// Learns from a picture that display timing has reported.
    pub fn observe(&mut self, seen: &Appearance) {
        self.latched_unfinished = self.latched_unfinished << 1 | u16::from(seen.latched_unfinished);
        seen.lag_bound.inspect(|bound| self.lag_bounds.push(*bound));
        if let Some(lag) = seen.lag {
            self.lags.push(lag);
        }
        if seen.number <= self.outdated {
            self.sighted = None;
            return;
        }
        self.delay(seen.number, seen.time);
        let Some(panel) = self.panel_period() else { return };
        let step = self.cap.divisor;
        let refreshes_since = |time: f64| ((seen.time - time) / panel).round() as u32;
        let stray = self.vblanks(seen.time).is_some_and(|(vblank, _)| !refreshes_since(vblank).is_multiple_of(step));
        if !stray {
            self.vblank = Some(seen.time);
        }
        if seen.latched_unfinished {
            return;
        }
        let mut changed = self.cap.disproved(stray);
        if let (Some(sighted), Some(previous)) = (self.sighted.replace(seen.time), seen.previous) {
            let waiting_since = seen.waiting_since.unwrap_or(seen.time) + MARGIN;
            let passed = ((seen.time - waiting_since.max(previous + panel / 2.0)) / panel) as u32;
            let crowded = seen.replaced_others || waiting_since < previous;
            changed |= self.cap.revealed(Sighting { gap: refreshes_since(sighted), passed, crowded }, step);
        }
        if changed {
            self.vblank = Some(seen.time);
            self.outdated = self.count;
        }
    }

    /// A vblank and the period, if the vblanks around `time` are known.
    pub fn vblanks(&self, time: f64) -> Option<(f64, f64)> {
        let known = self.vblank.zip(self.period()).filter(|_| !matches!(self.refresh, Refresh::Variable(_)));
        known.filter(|(vblank, period)| time - vblank < PHASE_LASTS * period)
    }

    /// Queues a picture that can appear from `time` on, about `gap` after the one before. Returns when it appears.
    pub fn enqueue(&mut self, time: f64, gap: f64) -> f64 {
        let shown = self.place(time, gap);
        self.latest = Some(shown);
        shown
    }

    /// When such a picture would appear.
    pub fn place(&self, time: f64, gap: f64) -> f64 {
        let free = self.latest.zip(self.period()).map_or(time, |(latest, period)| latest + period);
        match self.vblanks(time) {
            None => time.max(free),
            Some((vblank, period)) => {
                let first_from = |time: f64| vblank + ((time - vblank) / period).ceil() * period;
                let next = first_from((time + MARGIN).max(free - period / 2.0));
                let early = self.latest.is_some_and(|latest| next - latest < gap - 0.75 * period);
                if early && next - time < MARGIN + RHYTHM { next + period } else { next }
            }
        }
    }

    /// Picture `number` appears no sooner than `time`, and so delays those behind it.
    pub fn delay(&mut self, number: u64, time: f64) {
        if let Some((latest, period)) = self.latest.zip(self.period()) {
            let last = time + self.count.saturating_sub(number) as f64 * period;
            // A smaller delay is the jitter of a wake-up, which must not add up.
            if last > latest + period / 2.0 {
                self.latest = Some(last);
            }
        }
    }

    /// Whether the compositor takes pictures that are presented ahead without waiting for the GPU.
    pub fn latches_unfinished(&self) -> bool {
        self.latched_unfinished != 0
    }

    pub fn knows_lag(&self) -> bool {
        self.lags.iter().len() > 0
    }

    /// By how much the compositor's delay may exceed [`Self::lag`], if only unfinished pictures have told of it.
    pub fn unknown_lag(&self) -> f64 {
        let bound = self.lag_bounds.iter().reduce(f64::min).filter(|_| !self.knows_lag());
        bound.unwrap_or(0.0).clamp(0.0, MOST_LAG * self.period().unwrap_or(0.0))
    }

    /// How long before it appears a picture must be ready.
    pub fn lag(&self) -> f64 {
        self.lags.median().clamp(0.0, MOST_LAG * self.period().unwrap_or(0.0))
    }
}
