//! A game, a GPU and a display around the real pacing loop, all on a virtual clock.

use super::buffer_queue::{BufferQueue, MIN_IMAGES, Queued};
use super::world::{COMPOSITION, Display, FrameTimeline, GENERATION, Load, MS, Outcome, Setup, World, random};
use crate::pacing::internal::*;
use crate::pacing::settings::{Refresh, SwapchainSettings};
use std::collections::VecDeque;

/// The most that the thread wakes late after a plain sleep, and after one that ends in spinning.
const OVERSLEEP: [f64; 2] = [0.4 * MS, 0.02 * MS];

/// On Android: the CPU's time to acquire an image and submit its composition, to present it, and to wake a thread.
const RECORDING: f64 = 0.15 * MS;
const PRESENTING: f64 = 0.2 * MS;
const WAKING: f64 = 0.1 * MS;

impl World {
    /// Plays a game with these frames.
    pub fn run(&self, loads: &[Load]) -> Outcome {
        let android = if let Setup::Android(rules) = self.setup { Some(BufferQueue::new(*self, rules)) } else { None };
        let admitted_at = vec![0.0; ADMITTED_AT_FIRST as usize];
        let mut simulation =
            Simulation { world: *self, loads, android, admitted_at, latest_shown: -1.0, ..Default::default() };
        while simulation.frames.len() < loads.len() {
            simulation.loop_began = simulation.frames.len();
            run(&mut simulation, self.path());
        }
        let Simulation { mut frames, android, status, .. } = simulation;
        for (queued, appeared) in android.into_iter().flat_map(BufferQueue::finish) {
            frames[queued.frame].shown.push(appeared);
            frames[queued.frame].times.push(queued.time);
        }
        Outcome { frames, statistics: status.statistics.statistics() }
    }
}

/// The game's thread, the GPU and the pacing thread each have a clock, which says until when they are busy.
#[derive(Default)]
struct Simulation<'a> {
    world: World,
    loads: &'a [Load],
    android: Option<BufferQueue>,
    /// The first frame of the current run of the loop.
    loop_began: usize,
    game: f64,
    gpu: f64,
    thread: f64,
    /// When the latest frame is ready.
    ready: f64,
    /// When its pictures have been generated.
    generated: f64,
    forecast: Option<Forecast>,
    /// When each picture that is composed and not yet presented is finished.
    held: VecDeque<f64>,
    /// From when on the game can have the queue's lock.
    unlocked: f64,
    latest_due: Option<f64>,
    status: Status,
    /// Each advice with the time at which it was published.
    advice: Vec<(f64, Advice)>,
    /// When each frame was admitted.
    admitted_at: Vec<f64>,
    /// The number, the vblank and the margin of each picture that the display has yet to report.
    reports: VecDeque<(u64, f64, f64)>,
    latest_shown: f64,
    frames: Vec<FrameTimeline>,
}

/// The game's next frame, if nothing more comes before it.
struct Upcoming {
    load: Load,
    /// When the throttle lets it start.
    due: f64,
    submitted: f64,
    frame: FrameTimeline,
}

impl Simulation<'_> {
    fn upcoming(&self) -> Option<Upcoming> {
        let serial = self.frames.len();
        let load = *self.loads.get(serial).filter(|load| !load.configures || serial == self.loop_began)?;
        let due = self.advice_at(self.game).throttle(self.game, self.latest_due);
        let started = due.max(*self.admitted_at.get(serial)?);
        let (factor, stand_down) = self.advice_at(started).factor(load.factor);
        // The swapchain does not interpolate over the time that it has predicted.
        let pictures = if self.forecast.is_some() && !load.extrapolate { 1 } else { factor };
        let submitted = (started + load.cpu).max(self.unlocked);
        let rendered = submitted.max(self.gpu) + load.gpu - GENERATION * f64::from(load.factor - 1);
        let (shown, times, not_before) = Default::default();
        let frame = FrameTimeline { started, rendered, pictures, stand_down, shown, times, not_before };
        Some(Upcoming { load, due, submitted, frame })
    }

    fn advice_at(&self, time: f64) -> Advice {
        self.advice.iter().rfind(|(published, _)| *published <= time).map_or(Advice::default(), |(_, advice)| *advice)
    }

    /// A seed for the picture that is about to be shown.
    fn seed(&self) -> usize {
        (self.frames.len() - 1) * 8 + self.frames.last().unwrap().not_before.len()
    }
}

impl Presenter for Simulation<'_> {
    type Frame = ();
    type End = ();

    fn now(&self) -> f64 {
        self.thread
    }

    fn next_frame(&mut self) -> Result<(Submission, ()), ()> {
        let World { display, min_frame_rate, .. } = self.world;
        let serial = self.frames.len();
        let Upcoming { load, due, submitted, frame } = self.upcoming().ok_or(())?;
        let Load { factor, extrapolate, .. } = load;
        let FrameTimeline { started, rendered, pictures, .. } = frame;
        self.latest_due = Some(due);
        let throttled = due - self.game;
        self.game = submitted;
        let forecast = (extrapolate && pictures > 1).then(|| Forecast::new(pictures, self.advice_at(started).spacing));
        self.forecast = forecast;
        // On one queue, predictions are left for the loop to submit.
        let deferred = forecast.is_some() && self.world.path().shares_queue;
        self.generated = if deferred { f64::INFINITY } else { rendered + GENERATION * f64::from(pictures - 1) };
        self.ready = if forecast.is_some() { rendered } else { self.generated };
        self.gpu = if deferred { rendered } else { self.generated };
        self.thread = self.thread.max(self.game);
        self.frames.push(frame);
        let refresh = self.world.refresh.unwrap_or(match display {
            Display::Fifo(rate) if !self.world.path().display_timing => Refresh::Fixed(rate),
            Display::Variable(rate) => Refresh::Variable(rate),
            _ => Refresh::Unknown,
        });
        let settings = SwapchainSettings { factor, min_frame_rate, refresh, extrapolate, ..Default::default() };
        let serial = serial as u64;
        Ok((Submission { serial, time: self.game, throttled, pictures, forecast, direct: false, settings }, ()))
    }

    fn read_feedback(&mut self, pacer: &mut Pacer) -> Result<(), ()> {
        let display_timing = self.world.path().display_timing;
        if display_timing {
            pacer.measured_period(self.world.period());
        }
        if let Some(android) = self.android.as_mut().filter(|_| display_timing) {
            android.reports(self.thread, self.loop_began).iter().for_each(|report| pacer.reported(report));
        }
        while let Some(&(number, vblank, margin)) = self.reports.front().filter(|report| report.1 <= self.thread) {
            if display_timing {
                let [actual, margin] = [vblank, margin].map(|time| (time * 1e9) as u64);
                pacer.reported(&TimingReport { id: number as u32, actual, earliest: actual, margin });
            } else {
                pacer.appeared(number, vblank);
            }
            self.reports.pop_front();
        }
        Ok(())
    }

    fn is_ready(&mut self, (): &()) -> Result<bool, ()> {
        Ok(self.ready <= self.thread)
    }

    fn wait_until_ready(&mut self, (): &()) -> Result<bool, ()> {
        let waits = self.ready > self.thread;
        self.thread = self.thread.max(self.ready);
        Ok(waits)
    }

    fn predict(&mut self, (): &()) -> Result<(), ()> {
        if self.world.path().shares_queue {
            self.gpu = self.gpu.max(self.thread) + GENERATION * f64::from(self.frames.last().unwrap().pictures - 1);
            self.generated = self.gpu;
        }
        Ok(())
    }

    fn wait_for_predictions(&mut self, (): &()) -> Result<(), ()> {
        self.thread = self.thread.max(self.generated);
        Ok(())
    }

    fn watch_next_frame(&mut self, time: f64, until_ready: bool, pacer: &mut Pacer) -> Result<NextFrame, ()> {
        let next = self.upcoming().map_or([f64::INFINITY; 2], |next| [next.submitted, next.frame.rendered]);
        let woken = self.thread.max(next[usize::from(until_ready)]);
        self.sleep_until(time, false, pacer)?;
        self.thread = self.thread.min(woken);
        Ok(match next.map(|time| time <= self.thread) {
            [_, true] => NextFrame::Ready,
            [true, false] => NextFrame::Submitted(next[0]),
            [false, false] => NextFrame::Awaited,
        })
    }

    fn sleep_until(&mut self, time: f64, precise: bool, _: &mut Pacer) -> Result<(), ()> {
        if time > self.thread {
            self.thread = time + OVERSLEEP[usize::from(precise)] * random(self.seed());
        }
        Ok(())
    }

    fn compose(&mut self, (): &(), picture: u32, wait: bool) -> Result<f64, ()> {
        assert!(self.held.len() < self.most_held(), "the swapchain would never give another image");
        let is_generated = picture < self.frames.last().unwrap().pictures;
        let mut finished = if is_generated { self.generated } else { self.ready };
        if is_generated && self.forecast.is_some() && wait && self.world.path().shares_queue {
            let is_behind = self.upcoming().is_some_and(|next| next.submitted < self.thread);
            assert!(!is_behind, "a prediction would come between the next frame and its present");
        }
        if let Some(android) = &mut self.android {
            let (acquired, released) = android.dequeue(self.thread);
            self.thread = acquired + RECORDING;
            // Prediction on the game's queue is not in front of a composition on another.
            let behind = if wait && self.forecast.is_some() { finished } else { self.gpu };
            finished = behind.max(self.thread).max(released) + COMPOSITION;
            // On a queue of its own a composition interrupts the next frame, which it delays just as much.
            self.gpu = if wait { self.gpu + COMPOSITION } else { finished };
            self.thread = if wait { finished - COMPOSITION } else { self.thread };
        }
        if wait {
            self.thread += COMPOSITION + if random(5000 + self.seed()) < self.world.preempted { 9.0 * MS } else { 0.0 };
        }
        self.held.push_back(finished);
        Ok(COMPOSITION)
    }

    fn most_held(&self) -> usize {
        self.android.as_ref().map_or(usize::MAX, |android| android.images - MIN_IMAGES + 1)
    }

    fn present(&mut self, planned: &PlannedPresent) -> Result<(), ()> {
        let world = self.world;
        let finished = self.held.pop_front().unwrap();
        let not_before = planned.not_before.filter(|_| world.path().display_timing);
        let frame = self.frames.len() - 1;
        self.frames[frame].not_before.push(not_before);
        let time = match self.forecast.filter(|_| planned.generated) {
            Some(forecast) => 1.0 + forecast.fraction(planned.picture),
            None => f64::from(planned.picture) / f64::from(self.frames[frame].pictures),
        };
        if let Some(android) = &mut self.android {
            self.thread += PRESENTING;
            let queued = Queued { id: planned.number as u32, frame, time, at: self.thread, finished, not_before };
            let returns = android.queue(queued);
            self.thread = if returns > self.thread { returns + WAKING } else { self.thread };
            return Ok(());
        }
        let possible = self.thread.max(finished) + world.lag();
        let earliest = possible.max(self.latest_shown + world.period()).max(not_before.unwrap_or(0.0));
        self.latest_shown = if world.setup == Setup::Emulated { possible } else { world.next_vblank(earliest) };
        if world.path().display_timing || world.setup == Setup::PresentWait {
            self.reports.push_back((planned.number, self.latest_shown, self.latest_shown - possible));
        }
        self.frames[frame].shown.push(self.latest_shown);
        self.frames[frame].times.push(time);
        Ok(())
    }

    fn with_queue<T>(&mut self, act: impl FnOnce(&mut Self) -> T) -> T {
        let result = act(self);
        self.unlocked = self.thread + if self.android.is_some() { WAKING } else { 0.0 };
        result
    }

    fn wait_for_compositions(&mut self, _: u64) -> Result<(), ()> {
        Ok(())
    }

    fn admit(&mut self, count: u64) {
        self.admitted_at.resize(self.admitted_at.len().max(count as usize), self.thread);
    }

    fn publish(&mut self, change: impl FnOnce(&mut Status)) {
        change(&mut self.status);
        self.advice.push((self.thread, self.status.advice));
    }
}
