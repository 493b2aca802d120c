//! Long work without the GIL, which Ctrl-C stops.

use std::num::NonZero;
use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

const POLL_EVERY: Duration = Duration::from_millis(50);

/// Fewer bytes of a stream than this are not worth a thread.
const BYTES_PER_THREAD: usize = 1 << 16;

/// Runs work that calls back on its own thread. The callback runs Python's signal handlers, and
/// cancels the work if one of them raises; that exception is then the result.
pub(crate) fn with_signals<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&mut dyn FnMut(usize) -> ControlFlow<()>) -> T + Send,
) -> PyResult<T> {
    let mut raised = Ok(());
    let result = py.detach(|| {
        work(&mut |_| {
            if raised.is_ok() {
                raised = Python::attach(|py| py.check_signals());
            }
            if raised.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    });
    raised.map(|()| result)
}

/// Tells work in a pool that its caller was interrupted.
#[derive(Default)]
pub(crate) struct Stop(AtomicBool);

/// The payload of the unwinding that ends work which has no other way out.
struct Stopped;

impl Stop {
    pub(crate) fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// For callbacks that cannot cancel. Destructors run, so temporary files are removed.
    pub(crate) fn unwind_if_asked(&self) {
        if self.is_asked() {
            panic::resume_unwind(Box::new(Stopped));
        }
    }
}

/// The threads that a stream of this many bytes can keep busy, if those are fewer than the cores.
pub(crate) fn threads_for(bytes: usize) -> Option<NonZero<usize>> {
    let wanted = NonZero::<usize>::MIN.saturating_add(bytes / BYTES_PER_THREAD);
    let is_few =
        wanted.get() == 1 || std::thread::available_parallelism().is_ok_and(|n| wanted < n);
    is_few.then_some(wanted)
}

/// Runs work that uses rayon, while the calling thread runs Python's signal handlers.
///
/// The pool lasts for this call. The global one would hang in the child of a `fork`, which is how
/// `multiprocessing` starts its workers.
pub(crate) fn in_pool<T: Send>(
    py: Python<'_>,
    threads: Option<NonZero<usize>>,
    work: impl FnOnce(&Stop) -> T + Send,
) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, NonZero::get)).build();
    let pool =
        pool.map_err(|error| PyOSError::new_err(format!("cannot start threads: {error}")))?;
    let stop = &Stop::default();
    let outcome = with_signals(py, |poll| {
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(stop)));
                sender.send(outcome).expect("the caller waits for the outcome");
            });
            loop {
                match receiver.recv_timeout(POLL_EVERY) {
                    Err(RecvTimeoutError::Timeout) => {
                        stop.0.store(poll(0).is_break(), Ordering::Relaxed);
                    }
                    outcome => return outcome.expect("the work sends its outcome"),
                }
            }
        })
    })?;
    Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
}
