//! When a FIFO display will show what it is given.

use super::Refresh;
use super::estimate::Window;

/// A picture must be presented this long before a blank to be sure of it.
pub(super) const MARGIN: f64 = 0.0005;
/// A picture that would just make an earlier blank keeps the rhythm instead, lest jitter flip between the two.
pub(super) const RHYTHM: f64 = 0.001;
/// A rate that is off by a thousandth puts a blank this many refreshes away off by a quarter of one.
const PHASE_LASTS: f64 = 250.0;
/// No compositor takes more refreshes than this.
const MOST_LAG: f64 = 4.0;

#[derive(Default)]
pub(super) struct Screen {
    pub refresh: Refresh,
    pub measured_period: Option<f64>,
    /// The time of a recent vertical blank.
    pub blank: Option<f64>,
    /// By how much the system's compositor has delayed pictures.
    pub lags: Window<9>,
    /// When the latest picture appears.
    latest: Option<f64>,
    /// How many pictures have been planned.
    pub count: u64,
}

impl Screen {
    /// The least time between two pictures.
    pub fn period(&self) -> Option<f64> {
        match self.refresh {
            Refresh::Unknown => self.measured_period,
            Refresh::Fixed(rate) => self.measured_period.or(Some(1.0 / f64::from(rate))),
            Refresh::Variable(rate) => Some(1.0 / f64::from(rate)),
        }
    }

    pub fn is_variable(&self) -> bool {
        matches!(self.refresh, Refresh::Variable(_))
    }

    /// A blank and the period, if the blanks around `time` are known.
    pub fn grid(&self, time: f64) -> Option<(f64, f64)> {
        let grid = self.blank.zip(self.period()).filter(|_| !self.is_variable());
        grid.filter(|(blank, period)| time - blank < PHASE_LASTS * period)
    }

    /// Queues a picture that can appear from `time` on, about `step` after the one before. Returns when it appears.
    pub fn queue(&mut self, time: f64, step: f64) -> f64 {
        let free = self.latest.zip(self.period()).map_or(time, |(latest, period)| latest + period);
        let shown = match self.grid(time) {
            None => time.max(free),
            Some((blank, period)) => {
                let first_from = |time: f64| blank + ((time - blank) / period).ceil() * period;
                let next = first_from((time + MARGIN).max(free - period / 2.0));
                let early = self.latest.is_some_and(|latest| next - latest < step - 0.75 * period);
                if early && next - time < MARGIN + RHYTHM { next + period } else { next }
            }
        };
        self.latest = Some(shown);
        shown
    }

    /// Picture `number` appears no sooner than `time`, and so holds up those behind it.
    pub fn held_up(&mut self, number: u64, time: f64) {
        if let Some((latest, period)) = self.latest.zip(self.period()) {
            let last = time + self.count.saturating_sub(number) as f64 * period;
            // Less than that is the jitter of a wake-up, which must not add up.
            if last > latest + period / 2.0 {
                self.latest = Some(last);
            }
        }
    }

    /// How long before it appears a picture must be whole.
    pub fn lag(&self) -> f64 {
        self.lags.median().clamp(0.0, MOST_LAG * self.period().unwrap_or(0.0))
    }
}
