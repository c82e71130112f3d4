//! What resizing leaves behind. The process's resident size says nothing of that, as `malloc` keeps what is freed.

use crate::in_game;
use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicIsize, Ordering};
use upframe_tests::present::{Game, display, live_objects};
use upframe_tests::spy::driver;

/// The bytes that Rust code holds. The driver and the validation layer call `malloc` themselves.
static HEAP: AtomicIsize = AtomicIsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: Every call is passed on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HEAP.fetch_add(layout.size() as isize, Ordering::Relaxed);
        // SAFETY: The caller vouches for the layout.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        HEAP.fetch_sub(layout.size() as isize, Ordering::Relaxed);
        // SAFETY: The caller vouches that `alloc` made the block with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

const SIZES: [[u32; 2]; 5] = [[96, 80], [9, 9], [51, 37], [17, 90], [64, 40]];
/// What the test runner's own thread may take meanwhile, in bytes. One small vector left by each resize is more.
const SLACK: isize = 1024;

/// Resizes through all sizes so many times. Returns how many pipelines that made, and the bytes on the heap after it.
fn resize(game: &mut Game, rounds: usize) -> (usize, isize) {
    for size in SIZES.repeat(rounds) {
        game.resize(size);
        game.configure().unwrap();
        game.step(3);
    }
    // With the pacing thread gone, and the tests' own records, nothing on the heap depends on timing.
    game.swapchain.release_surface();
    display::with(|display| display.forget_records());
    let pipelines = driver::take().calls.iter().filter(|call| **call == "vkCreateGraphicsPipelines").count();
    (pipelines, HEAP.load(Ordering::Relaxed))
}

#[test]
fn thirty_resizes_leave_no_memory_and_no_object_behind_and_make_no_pipeline() {
    in_game(|game| {
        display::with(|display| display.capture = false);
        // This fills the windows of the statistics.
        game.set(|settings| settings.factor = 1);
        game.configure().unwrap();
        game.play(260);
        game.set(|settings| settings.factor = 2);
        let (first_pipelines, _) = resize(game, 1);
        let before = (live_objects(), game.context.memory_bytes());
        let (_, heap_before) = resize(game, 0);
        let (pipelines, heap) = resize(game, 6);
        assert_eq!((live_objects(), game.context.memory_bytes()), before);
        assert!(first_pipelines > 0 && pipelines == 0, "{first_pipelines} pipelines at first, and {pipelines} more");
        // In some runs the heap takes one step of a few kilobytes. A leak would grow in each thirty resizes.
        let heaps = [heap_before, heap, resize(game, 6).1, resize(game, 6).1];
        assert!(heaps.windows(2).any(|pair| pair[1] - pair[0] < SLACK), "the heap grew throughout: {heaps:?}");
        println!("the heap went from {heap_before} to {heap} bytes, with {before:?}");
    });
}
