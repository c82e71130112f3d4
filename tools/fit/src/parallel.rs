//! Independent work on several threads.

use std::ops::Range;
use std::panic::resume_unwind;
use std::thread;

/// Does `work` for each item, on a thread of its own.
pub fn in_parallel<I: Send, T: Send>(items: impl Iterator<Item = I>, work: impl Fn(I) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let threads: Vec<_> = items.map(|item| scope.spawn(|| work(item))).collect();
        Vec::from_iter(threads.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic))))
    })
}

/// Makes something for each seed, on all cores, and returns the results in order.
pub fn for_each_seed<T: Send>(seeds: Range<u64>, make: impl Fn(u64) -> T + Sync) -> Vec<T> {
    let seeds: Vec<u64> = seeds.collect();
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let parts = seeds.chunks(seeds.len().div_ceil(threads).max(1));
    in_parallel(parts, |part| part.iter().map(|seed| make(*seed)).collect::<Vec<_>>()).into_iter().flatten().collect()
}
