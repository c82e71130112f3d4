//! What a swapchain has shown.

use super::estimate::SlidingWindow;
use super::settings::StandDown;
use super::timing::Fate;
use std::time::Duration;

/// Rates and latency are means over this many of the latest frames.
const RECENT: usize = 32;

/// What a swapchain has shown. Totals last for its life.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// Frames that the engine has presented.
    pub rendered: u64,
    /// Frames passed to the display, generated ones included, less those that display timing says it dropped.
    pub shown: u64,
    /// How many of those were generated.
    pub generated: u64,
    /// Frames of either kind that were made and will never be shown.
    pub dropped: u64,
    /// Rendered frames a second, over the latest 32.
    pub rendered_rate: f32,
    /// Shown frames a second, over the latest 32.
    pub shown_rate: f32,
    /// The latest 256 gaps between shown frames, oldest first.
    pub gaps: Vec<Duration>,
    /// From the end of a frame's generation until the rendered frame is shown; the mean of the latest 32. With
    /// extrapolation it counts from the end of the frame's rendering.
    pub added_latency: Duration,
    /// The typical time to compose a frame, where the pacing thread waits for that.
    pub composition: Duration,
    /// How many frames are now shown for each rendered one.
    pub factor: u32,
    /// Why that is fewer than the settings ask for.
    pub stand_down: Option<StandDown>,
}

/// Gathers [`Statistics`].
#[derive(Default)]
pub struct Collector {
    /// The counts and the composition time.
    pub totals: Statistics,
    /// The highest that the counts of shown and of generated pictures have been. A drop is learned of late, and a
    /// total that fell would break the engine's subtractions, so these stand still until the true ones catch up.
    highest: [u64; 2],
    ready: SlidingWindow<{ RECENT + 1 }>,
    appeared: SlidingWindow<257>,
    latencies: SlidingWindow<RECENT>,
}

fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default()
}

fn rate(times: impl DoubleEndedIterator<Item = f64>) -> f32 {
    let mut times = times.rev().take(RECENT + 1).enumerate();
    match (times.next(), times.last()) {
        (Some((_, latest)), Some((count, oldest))) if latest > oldest => (count as f64 / (latest - oldest)) as f32,
        _ => 0.0,
    }
}

impl Collector {
    /// A frame was `ready`, and the rendered picture is shown at `shown`.
    pub fn frame(&mut self, ready: f64, shown: f64, composition: f64) {
        self.ready.push(ready);
        self.latencies.push((shown - ready).max(0.0));
        self.totals.composition = duration(composition);
    }

    /// A picture was passed to the display.
    pub fn presented(&mut self, generated: bool) {
        self.totals.shown += 1;
        self.totals.generated += u64::from(generated);
        self.highest = [self.highest[0].max(self.totals.shown), self.highest[1].max(self.totals.generated)];
    }

    /// Display timing has told what became of a picture that was passed to the display.
    pub(super) fn settled(&mut self, fate: Fate) {
        match fate {
            Fate::Appeared(time) => self.appeared(time),
            Fate::Dropped { generated } => {
                self.totals.shown -= 1;
                self.totals.generated -= u64::from(generated);
                self.totals.dropped += 1;
            }
        }
    }

    /// A picture appeared at `time`, as nearly as is known.
    pub fn appeared(&mut self, time: f64) {
        self.appeared.push(time);
    }

    /// The figures so far.
    pub fn statistics(&self) -> Statistics {
        let times = self.appeared.iter();
        Statistics {
            shown: self.highest[0],
            generated: self.highest[1],
            rendered_rate: rate(self.ready.iter()),
            shown_rate: rate(times.clone()),
            gaps: times.clone().zip(times.skip(1)).map(|(before, after)| duration(after - before)).collect(),
            added_latency: duration(self.latencies.iter().sum::<f64>() / self.latencies.iter().len() as f64),
            ..self.totals.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_gaps_and_latency_are_those_of_the_latest_frames() {
        let mut collector = Collector::default();
        assert_eq!(collector.statistics(), Statistics::default());
        let mut time = 0.0;
        for frame in 0..400 {
            let step = if frame < 200 { 0.5 } else { 1.0 / 64.0 };
            collector.frame(time, time + step, 0.0);
            [time, time + step].into_iter().for_each(|time| collector.appeared(time));
            time += 2.0 * step;
        }
        let statistics = collector.statistics();
        let step = Duration::from_secs(1) / 64;
        assert_eq!((statistics.rendered_rate, statistics.shown_rate, statistics.added_latency), (32.0, 64.0, step));
        assert_eq!(statistics.gaps, [step; 256]);
    }

    #[test]
    fn a_dropped_picture_is_taken_off_the_totals_without_making_them_fall() {
        let mut collector = Collector::default();
        let totals = |collector: &Collector| {
            let Statistics { shown, generated, dropped, .. } = collector.statistics();
            [shown, generated, dropped]
        };
        [true, false].into_iter().for_each(|generated| collector.presented(generated));
        collector.settled(Fate::Dropped { generated: true });
        assert_eq!(totals(&collector), [2, 1, 1]);
        [true, false].into_iter().for_each(|generated| collector.presented(generated));
        assert_eq!(totals(&collector), [3, 1, 1]);
    }
}
