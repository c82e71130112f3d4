//! The pacing loop and the hand-over, as the two threads interleave. Loom fails a test on a deadlock or a data race.

use super::handover::{Handover, WaitError};
use loom::cell::UnsafeCell;
use loom::sync::{Arc, Mutex};
use loom::thread::{self, JoinHandle};
use std::time::Duration;
use upframe_core::internal::pacing::*;

/// Runs `test` under every schedule with up to three preemptions. Without a bound it takes many minutes.
fn explore(test: impl Fn(Arc<Shared>) + Send + Sync + 'static) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(3);
    let slots = || std::array::from_fn(|_| UnsafeCell::new(u64::MAX));
    model.check(move || {
        test(Arc::new(Shared { handover: Handover::new(ADMITTED_AT_FIRST), slots: slots(), queue: Mutex::default() }))
    });
}

struct Shared {
    handover: Handover<Submission>,
    /// These stand for the images. Nothing but the hand-over keeps the threads from using one at the same time.
    slots: [UnsafeCell<u64>; SLOTS as usize],
    /// The queue's lock, round the serial number of the latest frame that the game has submitted.
    queue: Mutex<u64>,
}

impl Shared {
    fn read(&self, serial: u64) {
        // SAFETY: Loom checks that no write is concurrent.
        assert_eq!(self.slots[(serial % SLOTS) as usize].with(|slot| unsafe { *slot }), serial);
    }

    /// Renders frames with these numbers of pictures. The loop presents those with one ahead, and the others not.
    fn play(&self, pictures: &[u32]) -> Result<(), WaitError> {
        (0..).zip(pictures).try_for_each(|(serial, &pictures)| self.render(serial, pictures))
    }

    fn render(&self, serial: u64, pictures: u32) -> Result<(), WaitError> {
        self.submit(Submission { serial, pictures, ..Default::default() })
    }

    /// Renders a frame that has a predicted picture.
    fn extrapolate(&self, serial: u64) -> Result<(), WaitError> {
        self.submit(Submission {
            serial,
            pictures: 2,
            forecast: Some(Forecast::new(2, Spacing::Free)),
            ..Default::default()
        })
    }

    fn submit(&self, frame: Submission) -> Result<(), WaitError> {
        let serial = frame.serial;
        self.handover.enter(serial, Duration::MAX)?;
        // SAFETY: Loom checks that no other access is concurrent.
        self.slots[(serial % SLOTS) as usize].with_mut(|slot| unsafe { *slot = serial });
        *self.queue.lock().unwrap() = serial;
        self.handover.send(frame);
        Ok(())
    }
}

/// A GPU that reads each image as late as it may: when the loop waits for the work that reads it.
struct LateGpu {
    shared: Arc<Shared>,
    fails_at: Option<u64>,
    /// While the loop holds the queue, the latest frame that is in it.
    behind: Option<u64>,
    /// For each present under the queue's lock, the latest frame that it had to wait for.
    waited_for: Vec<u64>,
    /// The frames whose rendered pictures have been composed, and how many of those compositions have finished.
    composed: Vec<u64>,
    finished: usize,
    /// The frames whose predictions have been submitted.
    predicted: Vec<u64>,
}

impl Presenter for LateGpu {
    type Frame = Submission;
    type End = ();

    fn now(&self) -> f64 {
        0.0
    }

    fn next_frame(&mut self) -> Result<(Submission, Submission), ()> {
        let frame = self.shared.handover.take().filter(|frame| Some(frame.serial) != self.fails_at);
        frame.map(|frame| (frame, frame)).ok_or(())
    }

    fn read_feedback(&mut self, _: &mut Pacer) -> Result<(), ()> {
        Ok(())
    }

    fn is_ready(&mut self, _: &Submission) -> Result<bool, ()> {
        Ok(false)
    }

    fn wait_until_ready(&mut self, frame: &Submission) -> Result<bool, ()> {
        (frame.serial.saturating_sub(1)..=frame.serial).for_each(|serial| self.shared.read(serial));
        Ok(true)
    }

    fn predict(&mut self, frame: &Submission) -> Result<(), ()> {
        assert_eq!(self.composed.last(), Some(&frame.serial), "prediction is in front of the rendered picture");
        self.predicted.push(frame.serial);
        Ok(())
    }

    fn wait_for_predictions(&mut self, frame: &Submission) -> Result<(), ()> {
        assert_eq!(self.predicted.last(), Some(&frame.serial), "this wait would never end");
        self.wait_until_ready(frame).map(drop)
    }

    fn watch_next_frame(&mut self, _: f64, _: bool, _: &mut Pacer) -> Result<NextFrame, ()> {
        let next = self.shared.handover.sleep_until_sent(Duration::ZERO, |next| NextFrame::Submitted(next.time));
        Ok(next.ok_or(())?.unwrap_or(NextFrame::Awaited))
    }

    fn sleep_until(&mut self, _: f64, _: bool, _: &mut Pacer) -> Result<(), ()> {
        self.shared.handover.sleep(Duration::ZERO).ok_or(())
    }

    fn compose(&mut self, frame: &Submission, picture: u32, _: bool) -> Result<f64, ()> {
        self.composed.extend((picture == frame.pictures).then_some(frame.serial));
        Ok(0.0)
    }

    fn most_held(&self) -> usize {
        2
    }

    fn present(&mut self, _: &PlannedPresent) -> Result<(), ()> {
        self.waited_for.extend(self.behind);
        Ok(())
    }

    fn with_queue<T>(&mut self, act: impl FnOnce(&mut Self) -> T) -> T {
        let shared = self.shared.clone();
        let queue = shared.queue.lock().unwrap();
        self.behind = Some(*queue);
        let result = act(self);
        self.behind = None;
        result
    }

    fn wait_for_compositions(&mut self, count: u64) -> Result<(), ()> {
        for &serial in self.composed[self.finished..].iter().filter(|serial| **serial < count) {
            self.shared.read(serial);
            self.finished += 1;
        }
        Ok(())
    }

    fn admit(&mut self, count: u64) {
        self.shared.handover.admit(count);
    }

    fn publish(&mut self, _: impl FnOnce(&mut Status)) {}
}

/// Starts a pacing thread on the game's queue. With display timing, it presents every frame ahead.
fn pace_with(shared: &Arc<Shared>, fails_at: Option<u64>, display_timing: bool) -> JoinHandle<LateGpu> {
    let path = PresentPath { shares_queue: true, waits_for_gpu: true, ..Default::default() };
    pace_on(shared, fails_at, PresentPath { fifo: display_timing, display_timing, ..path })
}

fn pace_on(shared: &Arc<Shared>, fails_at: Option<u64>, path: PresentPath) -> JoinHandle<LateGpu> {
    let (composed, waited_for, predicted) = Default::default();
    let mut gpu =
        LateGpu { shared: shared.clone(), fails_at, behind: None, waited_for, composed, finished: 0, predicted };
    thread::spawn(move || {
        run(&mut gpu, path);
        gpu.wait_for_compositions(u64::MAX).unwrap();
        gpu.shared.handover.end();
        gpu
    })
}

fn pace(shared: &Arc<Shared>, fails_at: Option<u64>) -> JoinHandle<LateGpu> {
    pace_with(shared, fails_at, false)
}

#[test]
fn a_game_that_is_admitted_before_the_presents_still_submits_behind_them() {
    explore(|shared| {
        let pacing = pace_with(&shared, None, true);
        // The first two frames are admitted from the start, so the second is sent when the first has been shown.
        shared.play(&[1]).and_then(|()| shared.handover.flush(Duration::MAX)).unwrap();
        shared.render(1, 2).unwrap();
        shared.handover.enter(2, Duration::MAX).unwrap();
        *shared.queue.lock().unwrap() = 2;
        shared.handover.stop();
        assert_eq!(pacing.join().unwrap().waited_for, [1, 1]);
    });
}

#[test]
fn frames_arrive_in_order_and_no_slot_is_written_while_it_is_read() {
    for pictures in [[1, 2, 1, 1], [1, 1, 1, 2]] {
        explore(move |shared| {
            let pacing = pace(&shared, None);
            assert_eq!(shared.play(&pictures).and_then(|()| shared.handover.flush(Duration::MAX)), Ok(()));
            shared.handover.stop();
            assert_eq!(pacing.join().unwrap().composed, [0, 1, 2, 3]);
        });
    }
}

#[test]
fn no_slot_is_written_while_a_prediction_reads_it_however_the_modes_alternate() {
    let own_queue = PresentPath::default();
    let shared_queue = PresentPath { shares_queue: true, ..own_queue };
    for path in [own_queue, shared_queue, PresentPath { fifo: true, display_timing: true, ..shared_queue }] {
        explore(move |shared| {
            let pacing = pace_on(&shared, None, path);
            // The last frame takes the slot of the first, which the prediction after the second reads.
            shared.render(0, 2).and_then(|()| shared.extrapolate(1)).unwrap();
            shared.render(2, 1).and_then(|()| shared.extrapolate(3)).unwrap();
            shared.handover.flush(Duration::MAX).unwrap();
            shared.handover.stop();
            let gpu = pacing.join().unwrap();
            assert_eq!((gpu.composed, gpu.predicted), (vec![0, 1, 2, 3], vec![1, 3]));
        });
    }
}

#[test]
fn a_frame_or_a_stop_wakes_a_thread_that_waits_for_the_time_of_a_prediction() {
    for sends in [false, true] {
        explore(move |shared| {
            let sleeper = shared.clone();
            let sleeper = thread::spawn(move || sleeper.handover.sleep_until_sent(Duration::MAX, |next| next.pictures));
            if sends {
                shared.render(0, 3).unwrap()
            } else {
                shared.handover.stop()
            }
            assert_eq!(sleeper.join().unwrap(), sends.then_some(Some(3)));
        });
    }
}

#[test]
fn stopping_with_frames_pending_ends_the_thread() {
    explore(|shared| {
        let pacing = pace(&shared, None);
        shared.play(&[1, 2]).unwrap();
        shared.handover.stop();
        assert!([0, 1].starts_with(&pacing.join().unwrap().composed));
    });
}

#[test]
fn stopping_wakes_a_sleeping_thread() {
    explore(|shared| {
        let sleeper = shared.clone();
        let sleeper = thread::spawn(move || sleeper.handover.sleep(Duration::MAX));
        shared.handover.stop();
        assert_eq!(sleeper.join().unwrap(), None);
    });
}

#[test]
fn a_failure_wakes_a_game_that_waits_for_a_slot_or_for_the_end() {
    for flushes in [false, true] {
        explore(move |shared| {
            let pacing = pace(&shared, Some(1));
            let played = shared.play(if flushes { &[1, 2] } else { &[1, 2, 1, 2] });
            assert_eq!(if flushes { shared.handover.flush(Duration::MAX) } else { played }, Err(WaitError::Ended));
            assert_eq!(pacing.join().unwrap().composed, [0]);
        });
    }
}
