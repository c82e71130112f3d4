//! The figures of a run, defined as in the simulation.

use upframe_vk::Statistics;

/// Frames in which the driver compiles and the pacer learns.
const WARM_UP: usize = 40;

/// Times in seconds.
pub struct Run {
    pub factor: u32,
    /// The time between vblanks, if the display has them.
    pub period: Option<f64>,
    /// By frame: when it was submitted, and when each of its pictures was shown.
    pub rendered: Vec<f64>,
    pub shown: Vec<Vec<f64>>,
    /// By frame: when the rendered picture was shown.
    pub rendered_shown: Vec<f64>,
    pub statistics: Statistics,
}

pub struct Gap {
    pub frame: usize,
    pub length: f64,
    pub even: bool,
}

impl Run {
    pub fn gaps(&self) -> impl Iterator<Item = Gap> {
        (WARM_UP..self.shown.len()).flat_map(move |frame| {
            let ideal = (self.rendered[frame] - self.rendered[frame - 1]) / f64::from(self.factor);
            let allowed = self.period.map_or(0.1 * ideal, |period| 0.999 * period);
            let before = self.shown[frame - 1].last().into_iter().chain(&self.shown[frame]);
            let lengths = self.shown[frame].iter().zip(before).map(|(after, before)| after - before);
            lengths.map(move |length| Gap { frame, length, even: (length - ideal).abs() <= allowed })
        })
    }

    /// The mean over the latest `count` frames of how much later they came than if presented when submitted.
    fn latency(&self, count: usize) -> f64 {
        let next_vblank = |time: f64| self.period.map_or(time, |period| (time / period).ceil() * period);
        let frames = self.rendered_shown.iter().zip(&self.rendered).rev().take(count);
        frames.map(|(shown, &rendered)| shown - next_vblank(rendered)).sum::<f64>() / count as f64
    }

    /// The cells of the run's row in the table. `hitch` is the frame that took far longer, if one did.
    pub fn figures(&self, hitch: Option<usize>) -> String {
        let frames = self.shown.len() - WARM_UP;
        let pictures = frames * self.factor as usize;
        let even = 100.0 * self.gaps().filter(|gap| gap.even).count() as f64 / pictures as f64;
        let recovery = hitch.map_or(String::new(), |hitch| {
            let uneven = self.gaps().filter(|gap| !gap.even && (hitch + 1..=hitch + 10).contains(&gap.frame));
            uneven.last().map_or(0, |gap| gap.frame - hitch).to_string()
        });
        let latency = 1000.0 * self.latency(frames);
        // The swapchain's own latency is of its latest 32 frames, and begins where generation ends. With vsync, the
        // rest cannot be told from the wait for a vblank.
        let held = self.statistics.added_latency.saturating_sub(self.statistics.composition).as_secs_f64();
        let work = self.period.map_or(format!("{:.1}", 1000.0 * (self.latency(32) - held)), |_| String::new());
        let rate = self.gaps().count() as f64 / self.gaps().map(|gap| gap.length).sum::<f64>();
        format!("{rate:.1} | {even:.1}% | {recovery} | {latency:.1} | {work} | {}", pictures - self.gaps().count())
    }
}
