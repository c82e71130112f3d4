//! A game, a device, a pacing thread and a display, all on a fake clock.

use crate::pacing::{Handed, Pacer, Refresh, Route, StandDown, SwapchainSettings, Throttle};

pub const MS: f64 = 0.001;
/// The device's time for each generated picture, and for each composition.
pub const GENERATION: f64 = 1.0 * MS;
pub const COMPOSITION: f64 = 0.3 * MS;
/// The most that the thread wakes late after a plain sleep, and after one that ends in spinning.
const OVERSLEEP: [f64; 2] = [0.4 * MS, 0.02 * MS];

/// Uniform from 0 to 1.
pub fn random(seed: usize) -> f64 {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / (1u64 << 53) as f64
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Display {
    /// IMMEDIATE, or MAILBOX as far as the presents go.
    Immediate,
    Fifo(f32),
    Variable(f32),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setup {
    /// A queue for presenting, and no extension.
    Plain,
    /// The same with present-wait, which tells the blanks.
    PresentWait,
    /// One queue and no extension.
    OneQueue,
    /// One queue and display timing, as on Android, behind a compositor that takes so many refreshes.
    Timed(f64),
}

#[derive(Clone, Copy, Debug)]
pub struct World {
    pub display: Display,
    pub setup: Setup,
    pub factor: u32,
    pub min_frame_rate: f32,
    /// Whether the device or the processor sets the frame time.
    pub device_bound: bool,
    /// The time of the display's first blank, as a part of its period.
    pub phase: f64,
    /// The part of all pictures at which the thread loses its core for 9 ms.
    pub preempted: f64,
}

#[derive(Clone, Debug)]
pub struct Frame {
    pub started: f64,
    /// Before generation.
    pub rendered: f64,
    pub pictures: u32,
    pub stand_down: Option<StandDown>,
    /// When each picture appeared; the rendered one is last.
    pub shown: Vec<f64>,
}

impl World {
    pub fn new(display: Display, setup: Setup, factor: u32) -> Self {
        Self { display, setup, factor, min_frame_rate: 0.0, device_bound: true, phase: 0.3, preempted: 0.0 }
    }

    pub fn period(&self) -> f64 {
        match self.display {
            Display::Immediate => 0.0,
            Display::Fifo(rate) | Display::Variable(rate) => 1.0 / f64::from(rate),
        }
    }

    /// The first moment from `time` at which the display can show a picture.
    pub fn next_blank(&self, time: f64) -> f64 {
        let Display::Fifo(_) = self.display else { return time };
        ((time / self.period() - self.phase - 1e-6).ceil() + self.phase) * self.period()
    }

    pub fn lag(&self) -> f64 {
        if let Setup::Timed(refreshes) = self.setup { refreshes * self.period() } else { 0.0 }
    }

    fn pacer(&self) -> Pacer {
        let timed = matches!(self.setup, Setup::Timed(_));
        let shares_queue = timed || self.setup == Setup::OneQueue;
        let mut pacer = Pacer::new(Route { fifo: self.display != Display::Immediate, timed, shares_queue });
        let refresh = match self.display {
            Display::Immediate => Refresh::Unknown,
            Display::Fifo(_) if timed => {
                pacer.measured_period(self.period());
                Refresh::Unknown
            }
            Display::Fifo(rate) => Refresh::Fixed(rate),
            Display::Variable(rate) => Refresh::Variable(rate),
        };
        let (factor, min_frame_rate) = (self.factor, self.min_frame_rate);
        pacer.set(&SwapchainSettings { factor, min_frame_rate, refresh, ..Default::default() });
        pacer
    }

    /// Plays a game whose frames take these times, generation included, when nothing holds it back.
    pub fn play(&self, frame_times: &[f64]) -> Vec<Frame> {
        let (mut pacer, mut throttle, mut frames) = (self.pacer(), Throttle::default(), Vec::<Frame>::new());
        let timed = matches!(self.setup, Setup::Timed(_));
        let shortest = frame_times.iter().copied().fold(f64::MAX, f64::min);
        // What the thread has told the game, and when; when each frame may be acquired; what the display will tell.
        let mut advice = vec![(0.0, 0.0, (self.factor, None))];
        let mut admitted = vec![0.0, 0.0];
        let mut reports = std::collections::VecDeque::<(u64, f64)>::new();
        let (mut game, mut device, mut thread, mut latest_shown) = (0.0f64, 0.0f64, 0.0f64, -1.0f64);
        for (index, &frame_time) in frame_times.iter().enumerate() {
            let heard = |time: f64| *advice.iter().rev().find(|(said, ..)| *said <= time).unwrap();
            let due = throttle.due(game, heard(game).1);
            throttle.started(due);
            let (held, started) = (due - game, due.max(admitted[index]));
            let (pictures, stand_down) = heard(started).2;
            let [processor, rendering] =
                if self.device_bound { [0.3 * frame_time, frame_time] } else { [frame_time, 0.6 * shortest] };
            let generation = GENERATION * f64::from(pictures - 1);
            game = started + processor;
            let rendered = game.max(device) + rendering - GENERATION * f64::from(self.factor - 1);
            device = rendered + generation;

            let frame = Handed { at: game, held, pictures };
            thread = thread.max(game);
            while let Some(&(number, blank)) = reports.front().filter(|(_, blank)| *blank <= thread) {
                pacer.appeared(number, blank);
                pacer.lagged(self.lag());
                reports.pop_front();
            }
            let finish = |pacer: &mut Pacer, thread: &mut f64| {
                let watched = device > *thread;
                *thread = thread.max(device);
                pacer.finished(&frame, *thread, watched)
            };
            let ahead = pacer.runs_ahead(&frame);
            let ready = if ahead { pacer.expected(&frame) } else { finish(&mut pacer, &mut thread) };
            let plan = pacer.plan(&frame, ready, thread);
            advice.push((thread, plan.period, pacer.factor(self.factor)));
            admitted.push(if ahead { f64::MAX } else { thread });
            admitted[index + 1] = admitted[index + 1].min(thread);

            let mut shown = Vec::new();
            for showing in &plan.showings {
                let late = |precise: bool| OVERSLEEP[usize::from(precise)] * random(index * 8 + shown.len());
                if !ahead {
                    thread = thread.max(showing.compose_at + late(false)) + COMPOSITION;
                    thread += if random(5000 + index * 8 + shown.len()) < self.preempted { 9.0 * MS } else { 0.0 };
                    pacer.composed(COMPOSITION);
                    if pacer.present_at(showing) > thread {
                        thread = pacer.present_at(showing) + late(showing.precise);
                    }
                }
                pacer.presented(showing.number, thread);
                let earliest = self.next_blank((thread.max(device) + self.lag()).max(latest_shown + self.period()));
                let not_before = if timed && pictures > 1 { showing.not_before } else { 0.0 };
                latest_shown = self.next_blank(earliest.max(not_before));
                if timed || self.setup == Setup::PresentWait {
                    reports.push_back((showing.number, latest_shown));
                }
                shown.push(latest_shown);
            }
            if ahead {
                finish(&mut pacer, &mut thread);
            }
            frames.push(Frame { started, rendered, pictures, stand_down, shown });
        }
        frames
    }
}
