//! The hand-over as its two threads interleave. Loom fails a test on a deadlock or a data race.

#[allow(clippy::duplicate_mod, reason = "the same source, with loom's locks")]
#[path = "handover.rs"]
mod handover;

use handover::{Handover, Refusal};
use loom::cell::UnsafeCell;
use loom::sync::{self, Arc};
use loom::thread::{self, JoinHandle};
use std::time::Duration;

const SLOTS: u64 = 3;

/// Runs `test` under every schedule with up to three preemptions. Without a bound it takes many minutes.
fn explore(test: impl Fn() + Send + Sync + 'static) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = Some(3);
    model.check(test);
}

struct World {
    handover: Handover<u64>,
    /// Stand for the images: nothing but the hand-over keeps the threads apart in them.
    slots: [UnsafeCell<u64>; SLOTS as usize],
}

impl World {
    fn new() -> Arc<Self> {
        Arc::new(Self { handover: Handover::new(2), slots: std::array::from_fn(|_| UnsafeCell::new(u64::MAX)) })
    }

    fn read(&self, serial: u64) {
        // SAFETY: loom checks that no write is concurrent.
        assert_eq!(self.slots[(serial % SLOTS) as usize].with(|slot| unsafe { *slot }), serial);
    }

    fn render(&self, serial: u64) -> Result<(), Refusal> {
        self.handover.enter(serial, Duration::MAX)?;
        // SAFETY: loom checks that no access is concurrent.
        self.slots[(serial % SLOTS) as usize].with_mut(|slot| unsafe { *slot = serial });
        self.handover.send(serial);
        Ok(())
    }
}

/// Goes through jobs as the pacing thread does, the odd ones ahead, and fails at `last`. Returns those that it showed.
fn pace(world: &Arc<World>, last: u64) -> JoinHandle<Vec<u64>> {
    let world = world.clone();
    thread::spawn(move || {
        let mut shown = Vec::new();
        while let Some(serial) = world.handover.take().filter(|serial| *serial != last) {
            let ahead = serial % 2 == 1;
            if ahead {
                world.handover.admit(serial + 2);
            }
            serial.checked_sub(1).inspect(|&previous| world.read(previous));
            if !ahead {
                world.handover.admit(serial + 3);
            }
            world.read(serial);
            shown.push(serial);
        }
        world.handover.end();
        shown
    })
}

#[test]
fn frames_arrive_in_order_and_no_slot_is_written_while_it_is_read() {
    explore(|| {
        let world = World::new();
        let pacing = pace(&world, u64::MAX);
        (0..4).for_each(|serial| world.render(serial).unwrap());
        assert_eq!(world.handover.flush(), Ok(()));
        world.handover.stop();
        assert_eq!(pacing.join().unwrap(), [0, 1, 2, 3]);
    });
}

#[test]
fn stopping_with_frames_pending_ends_the_thread() {
    explore(|| {
        let world = World::new();
        let pacing = pace(&world, u64::MAX);
        (0..2).for_each(|serial| world.render(serial).unwrap());
        world.handover.stop();
        assert!([0, 1].starts_with(&pacing.join().unwrap()));
    });
}

#[test]
fn stopping_wakes_a_sleeping_thread() {
    explore(|| {
        let world = World::new();
        let sleeper = world.clone();
        let sleeper = thread::spawn(move || sleeper.handover.sleep(Duration::MAX));
        world.handover.stop();
        assert!(!sleeper.join().unwrap());
    });
}

#[test]
fn a_failure_wakes_a_game_that_waits_for_a_slot_or_for_the_end() {
    for flushes in [false, true] {
        explore(move || {
            let world = World::new();
            let pacing = pace(&world, 1);
            let played = (0..if flushes { 2 } else { 4 }).try_for_each(|serial| world.render(serial));
            assert_eq!(if flushes { world.handover.flush() } else { played }, Err(Refusal::Ended));
            assert_eq!(pacing.join().unwrap(), [0]);
        });
    }
}
