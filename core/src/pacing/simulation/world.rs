//! What is simulated, and what comes of it.

use super::buffer_queue::Android;
use crate::pacing::Statistics;
use crate::pacing::internal::PresentPath;
use crate::pacing::settings::{Refresh, StandDown};

pub const MS: f64 = 0.001;
/// The GPU's time for each generated picture, and for each composition.
pub const GENERATION: f64 = 1.0 * MS;
pub const COMPOSITION: f64 = 0.3 * MS;

/// Uniform from 0 to 1.
pub fn random(seed: usize) -> f64 {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / (1u64 << 53) as f64
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Display {
    /// IMMEDIATE, or MAILBOX as far as the presents go.
    #[default]
    Immediate,
    Fifo(f32),
    Variable(f32),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Setup {
    /// A queue for presenting, and no extension.
    #[default]
    Plain,
    /// The same with present-wait, which reveals the vblanks.
    PresentWait,
    /// One queue and no extension.
    OneQueue,
    /// One queue and display timing, behind a compositor that takes so many refreshes and shows every picture.
    Timed(f64),
    /// A queue for presenting, and vsync that the pacer emulates. Pictures count as shown when they are presented.
    Emulated,
    /// Android's own rules.
    Android(Android),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct World {
    pub display: Display,
    pub setup: Setup,
    pub factor: u32,
    pub min_frame_rate: f32,
    /// Whether the GPU or the CPU sets the frame time.
    pub gpu_bound: bool,
    /// The time of the display's first vblank, as a fraction of its period.
    pub phase: f64,
    /// The fraction of all pictures at which the thread loses its core for 9 ms.
    pub preempted: f64,
    /// What the game says of the display, if not the truth where display timing does not tell it.
    pub refresh: Option<Refresh>,
}

#[derive(Clone, Debug)]
pub struct FrameTimeline {
    pub started: f64,
    /// When the GPU had rendered it, before generation.
    pub rendered: f64,
    pub pictures: u32,
    pub stand_down: Option<StandDown>,
    /// When each picture appeared, and the time that it shows: 0 at the previous frame, and 1 at this one.
    pub shown: Vec<f64>,
    pub times: Vec<f64>,
    /// The time that each present named.
    pub not_before: Vec<Option<f64>>,
}

/// What one frame takes of each processor, generation included.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    pub cpu: f64,
    pub gpu: f64,
    /// The factor that the game asks for.
    pub factor: u32,
    /// Whether the game configures the swapchain before this frame, which starts the loop afresh.
    pub configures: bool,
    /// Whether the game asks for predicted pictures in place of interpolated ones.
    pub extrapolate: bool,
}

pub struct Outcome {
    pub frames: Vec<FrameTimeline>,
    pub statistics: Statistics,
}

impl World {
    pub fn new(display: Display, setup: Setup, factor: u32) -> Self {
        Self { display, setup, factor, gpu_bound: true, phase: 0.3, ..Self::default() }
    }

    pub fn period(&self) -> f64 {
        match self.display {
            Display::Immediate => 0.0,
            Display::Fifo(rate) | Display::Variable(rate) => 1.0 / f64::from(rate),
        }
    }

    /// The first moment from `time` at which the display can show a picture.
    pub fn next_vblank(&self, time: f64) -> f64 {
        let Display::Fifo(_) = self.display else { return time };
        ((time / self.period() - self.phase - 1e-6).ceil() + self.phase) * self.period()
    }

    pub fn lag(&self) -> f64 {
        match self.setup {
            Setup::Timed(lag) | Setup::Android(Android { lag, .. }) => lag * self.period(),
            _ => 0.0,
        }
    }

    pub fn path(&self) -> PresentPath {
        let (display_timing, shares_queue) = match self.setup {
            Setup::Plain | Setup::PresentWait | Setup::Emulated => (false, false),
            Setup::OneQueue => (false, true),
            Setup::Timed(_) => (true, true),
            Setup::Android(android) => (android.display_timing, !android.present_queue),
        };
        let fifo = self.display != Display::Immediate;
        let waits_for_gpu = matches!(self.setup, Setup::Android(_));
        let emulated = self.setup == Setup::Emulated;
        PresentPath { fifo, emulated, display_timing, shares_queue, waits_for_gpu, ..PresentPath::default() }
    }

    /// A game whose frames take these times, generation included, when nothing holds it back.
    pub fn loads(&self, frame_times: &[f64]) -> Vec<Load> {
        let shortest = frame_times.iter().copied().fold(f64::MAX, f64::min);
        let load = |&time: &f64| {
            let (cpu, gpu) = if self.gpu_bound { (0.3 * time, time) } else { (time, 0.6 * shortest) };
            Load { cpu, gpu, factor: self.factor, configures: false, extrapolate: false }
        };
        frame_times.iter().map(load).collect()
    }

    pub fn play(&self, frame_times: &[f64]) -> Vec<FrameTimeline> {
        self.run(&self.loads(frame_times)).frames
    }
}
