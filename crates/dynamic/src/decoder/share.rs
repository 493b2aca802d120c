//! Shares the words of a flat batch between threads.
//!
//! The threads last for one batch. So a short batch starts none, and a process can fork between two.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

/// The calling thread works alone for this long, which is a few times the cost of a thread.
const SOLO_TIME: Duration = Duration::from_micros(200);

const PROGRESS_EVERY: Duration = Duration::from_millis(50);

/// Claims grow only while they take less than this, so that slow words are shared and cancelled.
const QUICK_CLAIM: Duration = Duration::from_millis(2);

/// From one word on, claims then become whole numbers of vector lanes.
const GROWTH: usize = 8;

/// The words that no thread has claimed. `split` takes some off the front of their buffers.
struct Queue<F> {
    claimed: usize,
    split: F,
}

pub(super) struct Sharing {
    pub(super) words: usize,
    /// The most words in one claim.
    pub(super) most_claimed: usize,
    /// The default is one per core.
    pub(super) threads: Option<NonZero<usize>>,
}

impl Sharing {
    /// Runs `work` on the parts that `split` cuts off, in order, given their numbers of words. Each
    /// thread has working memory of type `M`. Returns the number of words done, which is less than
    /// all only if `on_progress` cancelled.
    pub(super) fn run<P, M: Default>(
        &self,
        split: impl FnMut(usize) -> P + Send,
        work: impl Fn(P, &mut M) + Sync,
        on_progress: &mut dyn FnMut(usize) -> ControlFlow<()>,
    ) -> usize {
        let queue = Mutex::new(Queue { claimed: 0, split });
        let lock = || queue.lock().expect("splitting a buffer does not panic");
        let is_cancelled = AtomicBool::new(false);
        let drain = |after_claim: &mut dyn FnMut(usize)| {
            let (mut memory, mut wanted) = (M::default(), 1);
            while !is_cancelled.load(Ordering::Relaxed) {
                let mut queue = lock();
                let count = wanted.min(self.words - queue.claimed);
                if count == 0 {
                    return;
                }
                queue.claimed += count;
                let (part, claimed) = ((queue.split)(count), queue.claimed);
                drop(queue);

                let start = Instant::now();
                work(part, &mut memory);
                wanted = self.next_claim(wanted, start.elapsed());
                after_claim(claimed);
            }
        };

        thread::scope(|scope| {
            let (mut last_report, mut has_helpers) = (Instant::now(), false);
            drain(&mut |claimed| {
                let waited = last_report.elapsed();
                if !has_helpers && waited >= SOLO_TIME {
                    has_helpers = true;
                    for _ in 0..self.helpers().min(self.words - claimed) {
                        // If the system refuses a thread, the others do its share.
                        let _ = thread::Builder::new().spawn_scoped(scope, || drain(&mut |_| ()));
                    }
                }
                if waited >= PROGRESS_EVERY {
                    is_cancelled.store(on_progress(claimed).is_break(), Ordering::Relaxed);
                    last_report = Instant::now();
                }
            });
        });
        lock().claimed
    }

    fn next_claim(&self, last: usize, time: Duration) -> usize {
        if time < QUICK_CLAIM {
            self.most_claimed.min(last * GROWTH)
        } else if time > PROGRESS_EVERY {
            (last / GROWTH).max(1)
        } else {
            last
        }
    }

    fn helpers(&self) -> usize {
        let threads = self.threads.or_else(|| thread::available_parallelism().ok());
        threads.map_or(0, |threads| threads.get() - 1)
    }
}
