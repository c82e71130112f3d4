//! Matches the reports of display timing with the presents that they are about.

use std::collections::VecDeque;

/// A driver that reports nothing must not make the list of presents grow for ever. Android is about five behind.
const MOST_PENDING: usize = 64;
/// `android_short_timing_history`: Android remembers what became of only this many of the latest presents.
const REMEMBERED: usize = 8;

/// What `VkPastPresentationTimingGOOGLE` says of one present, in nanoseconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct TimingReport {
    /// The low bits of the picture's [number](super::pacer::PlannedPresent::number).
    pub id: u32,
    /// When it appeared, or 0 if the system does not know.
    pub actual: u64,
    /// When it could have appeared.
    pub earliest: u64,
    /// How much sooner it was finished than it had to be for that.
    pub margin: u64,
}

/// What became of a picture that was presented.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fate {
    Appeared(f64),
    Dropped { generated: bool },
}

/// A present that has not been reported yet.
struct Pending {
    number: u64,
    generated: bool,
    not_before: Option<f64>,
    /// When it had been both presented and finished by the GPU, once that is known.
    completed: Option<f64>,
    /// Whether that time is exact enough to measure the compositor by.
    exact: bool,
    /// When it was last asked about while the system was sure to remember it.
    asked: f64,
}

impl Pending {
    /// From when on it is due, if it could appear from `possible` on.
    fn due_from(&self, possible: f64) -> f64 {
        self.not_before.map_or(possible, |time| time.max(possible))
    }
}

/// A picture that has appeared. Times are in seconds.
pub(super) struct Appearance {
    pub number: u64,
    pub time: f64,
    /// When the picture before it appeared.
    pub previous: Option<f64>,
    /// Whether the compositor took it before the GPU had finished it, so that the GPU decided when it appeared.
    pub latched_unfinished: bool,
    /// How long before a vblank the compositor needed it, if the report tells.
    pub lag: Option<f64>,
    /// If it was taken unfinished, how long before it appeared that was. The compositor's delay is no longer.
    pub lag_bound: Option<f64>,
    /// From when on it, or a picture that it replaced, was due and could have appeared, if the report tells.
    pub waiting_since: Option<f64>,
    /// Whether pictures were dropped in its favour.
    pub replaced_others: bool,
}

#[derive(Default)]
pub(super) struct Ledger {
    pending: VecDeque<Pending>,
    /// When the latest picture that has been settled appeared.
    appeared: Option<f64>,
    /// What the statistics have yet to be told.
    pub fates: Vec<Fate>,
}

impl Ledger {
    pub fn presented(&mut self, number: u64, generated: bool, not_before: Option<f64>) {
        if self.pending.len() == MOST_PENDING {
            self.pending.pop_front();
        }
        self.pending.push_back(Pending { number, generated, not_before, completed: None, exact: false, asked: 0.0 });
    }

    /// The reports are about to be read.
    pub fn asking(&mut self, now: f64) {
        self.pending.iter_mut().rev().take(REMEMBERED).for_each(|present| present.asked = now);
    }

    /// By `time` the picture of this number was both ready and presented.
    pub fn completed(&mut self, number: u64, time: f64, exact: bool) {
        if let Some(present) = self.pending.iter_mut().rfind(|present| present.number == number) {
            (present.completed, present.exact) = (Some(time), exact);
        }
    }

    /// Settles the reported present and all before it. `lag` is the compositor's, and `period` the display's.
    pub fn settle(&mut self, report: &TimingReport, lag: f64, period: f64) -> Option<Appearance> {
        let seconds = |nanoseconds: u64| nanoseconds as f64 * 1e-9;
        let place = self.pending.iter().position(|present| present.number as u32 == report.id)?;
        if report.actual == 0 {
            self.pending.remove(place);
            return None;
        }
        let time = seconds(report.actual);
        let mut replaced_since = None;
        // `android_timed_presents_drop`: reports come in order, and a dropped picture gets none.
        for skipped in self.pending.drain(..place) {
            let free = self.appeared.map_or(0.0, |appeared| appeared + period / 2.0);
            let due = skipped.due_from(skipped.completed.map_or(time, |completed| completed + lag)).max(free);
            let vblanks_before = if period > 0.0 { ((time - due) / period).floor() } else { 0.0 };
            // A picture also gets none if it appears only after the system has forgotten it.
            let forgotten = skipped.not_before.is_none() || skipped.asked < time - period;
            if forgotten && vblanks_before >= 1.0 {
                let likely = time - vblanks_before * period;
                self.appeared = Some(likely);
                self.fates.push(Fate::Appeared(likely));
            } else if skipped.not_before.is_some() {
                replaced_since.get_or_insert(due);
                self.fates.push(Fate::Dropped { generated: skipped.generated });
            }
        }
        let present = self.pending.pop_front()?;
        self.fates.push(Fate::Appeared(time));

        // `android_negative_margin`: the field is unsigned, but Android stores a signed difference in it.
        let margin = report.margin.cast_signed();
        // Only a positive margin tells the compositor's delay from the wait that the pacer asked for, or for the GPU.
        let possible = (margin > 0).then(|| seconds(report.earliest) - seconds(report.margin));
        Some(Appearance {
            number: present.number,
            time,
            previous: self.appeared.replace(time),
            latched_unfinished: margin < 0,
            lag: possible
                .zip(present.completed)
                .filter(|_| present.exact)
                .map(|(possible, completed)| possible - completed),
            lag_bound: present
                .completed
                .filter(|_| margin < 0)
                .map(|completed| time - completed - margin as f64 * 1e-9),
            waiting_since: possible.map(|possible| present.due_from(possible).min(replaced_since.unwrap_or(time))),
            replaced_others: replaced_since.is_some(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: u64 = 1_000_000_000;

    /// Presents that were all completed at 1 s. Those with odd numbers are generated.
    fn ledger(numbers: std::ops::RangeInclusive<u64>, not_before: Option<f64>) -> Ledger {
        let mut ledger = Ledger::default();
        for number in numbers {
            ledger.presented(number, number % 2 == 1, not_before);
            ledger.completed(number, 1.0, true);
        }
        ledger.asking(5.0);
        ledger
    }

    fn report(id: u32, margin: i64) -> TimingReport {
        TimingReport { id, actual: 4 * SECOND, earliest: 4 * SECOND, margin: margin.cast_unsigned() }
    }

    #[test]
    fn only_a_positive_margin_measures_the_compositor() {
        let mut ledger = ledger(1..=3, None);
        let seen = [(1, SECOND as i64), (2, 0), (3, -1000)].map(|(id, margin)| {
            let appearance = ledger.settle(&report(id, margin), 0.0, 1.0).unwrap();
            (appearance.lag, appearance.latched_unfinished)
        });
        assert_eq!(seen, [(Some(2.0), false), (None, false), (None, true)]);
    }

    #[test]
    fn a_timed_present_that_the_reports_skip_was_dropped() {
        // The IDs wrap round between the first two.
        let first = u64::from(u32::MAX);
        let mut timed = ledger(first..=first + 4, Some(1.0));
        assert!(timed.settle(&report(1, 1), 0.0, 1.0).unwrap().replaced_others);
        // Neither a report without times nor one of an unknown present drops anything.
        assert!(timed.settle(&TimingReport { id: 2, ..Default::default() }, 0.0, 1.0).is_none());
        assert!(timed.settle(&report(77, 1), 0.0, 1.0).is_none());
        let dropped = |generated| Fate::Dropped { generated };
        assert_eq!(timed.fates, [dropped(true), dropped(false), Fate::Appeared(4.0)]);

        let mut untimed = ledger(1..=3, None);
        untimed.settle(&report(3, 1), 0.0, 1.0);
        assert_eq!(untimed.fates, [1.0, 2.0, 4.0].map(Fate::Appeared));
    }
}
