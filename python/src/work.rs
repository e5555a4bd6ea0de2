//! Runs the library's work on other threads, while the caller's thread looks after Python.
//!
//! Only the main thread hears of Ctrl-C, and a progress callback should not have to be thread-safe.
//! So the caller waits without the interpreter lock, and takes it now and then to attend to both.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use implicitize::Progress;
use pyo3::exceptions::{PyOSError, PyRuntimeError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{Failure, Result};

/// How often the caller looks for signals and tells of progress.
const TICK: Duration = Duration::from_millis(50);

/// The library is tested on a main thread, whose stack is this large.
const STACK: usize = 8 << 20;

/// A Python function of `(stage, done, total)`, if there is one.
pub type Callback = Option<Py<PyAny>>;

struct Threads {
    /// 0 leaves it to rayon: `RAYON_NUM_THREADS`, or all cores.
    count: usize,
    /// The pool, and the process that has its threads. A child of `fork` has none of them.
    pool: Option<(u32, Arc<ThreadPool>)>,
}

/// It is only locked under the interpreter lock, so `os.fork` never copies it locked.
static THREADS: Mutex<Threads> = Mutex::new(Threads {
    count: 0,
    pool: None,
});

fn threads(_: Python<'_>) -> MutexGuard<'static, Threads> {
    let mut threads = THREADS.lock().unwrap_or_else(PoisonError::into_inner);
    // Dropping a parent's pool would wait on locks that no thread here holds.
    std::mem::forget(
        threads
            .pool
            .take_if(|(owner, _)| *owner != std::process::id()),
    );
    threads
}

fn pool(py: Python<'_>) -> PyResult<Arc<ThreadPool>> {
    let mut threads = threads(py);
    if let Some((_, pool)) = &threads.pool {
        return Ok(Arc::clone(pool));
    }
    let builder = ThreadPoolBuilder::new()
        .num_threads(threads.count)
        .stack_size(STACK);
    let pool = builder
        .build()
        .map_err(|error| PyOSError::new_err(error.to_string()))?;
    Ok(Arc::clone(
        &threads.pool.insert((std::process::id(), Arc::new(pool))).1,
    ))
}

#[pyfunction]
pub fn set_threads(py: Python<'_>, count: usize) {
    *threads(py) = Threads { count, pool: None };
}

/// The stage, how many are done, and how many there are.
type Report = (&'static str, usize, Option<usize>);

/// What the work and the waiting caller share.
#[derive(Clone, Default)]
pub struct Watch {
    is_cancelled: Arc<AtomicBool>,
    latest: Arc<Mutex<Option<Report>>>,
}

impl Watch {
    fn note(&self, stage: &'static str, done: usize, total: Option<usize>) -> ControlFlow<()> {
        // If another thread is reporting, its report is as good.
        if let Ok(mut latest) = self.latest.try_lock() {
            *latest = Some((stage, done, total));
        }
        if self.is_cancelled.load(Ordering::Relaxed) {
            return ControlFlow::Break(());
        }
        ControlFlow::Continue(())
    }

    /// The callback for the library's options.
    pub fn callback(&self) -> impl Fn(Progress) -> ControlFlow<()> + Send + Sync + use<> {
        let watch = self.clone();
        move |progress| watch.note(progress.stage, progress.done, progress.total)
    }

    /// Reports a step of a loop in this layer, and fails if it is to stop.
    pub fn report(&self, stage: &'static str, done: usize, total: usize) -> Result<()> {
        match self.note(stage, done, Some(total)) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Failure::Input("cancelled".into())),
        }
    }

    /// Passes the latest progress on, and raises what a signal handler or the callback raises.
    fn attend(&self, py: Python<'_>, progress: &Callback) -> PyResult<()> {
        py.check_signals()?;
        let latest = self.latest.lock().ok().and_then(|mut latest| latest.take());
        if let Some((callback, report)) = progress.as_ref().zip(latest) {
            callback.call1(py, report)?;
        }
        Ok(())
    }

    /// Waits for the answer, without the interpreter lock. The outer error is an interruption.
    fn wait<T>(&self, answer: Receiver<Result<T>>, progress: &Callback) -> PyResult<Result<T>> {
        loop {
            match answer.recv_timeout(TICK) {
                Ok(answer) => return Ok(answer),
                Err(RecvTimeoutError::Disconnected) => {
                    let message =
                        "implicitize failed internally, which is a bug; see standard error";
                    return Err(PyRuntimeError::new_err(message));
                }
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| self.attend(py, progress))
                    .inspect_err(|_| self.is_cancelled.store(true, Ordering::Relaxed))?,
            }
        }
    }

    /// The work as a job for the pool. A panic, which would abort the process there, sends nothing.
    fn job<T, W>(&self, work: W, sender: Sender<Result<T>>) -> impl FnOnce() + use<T, W>
    where
        W: FnOnce(&Self) -> Result<T>,
    {
        let watch = self.clone();
        move || {
            if let Ok(answer) = catch_unwind(AssertUnwindSafe(|| work(&watch))) {
                // The caller may have stopped waiting.
                let _ = sender.send(answer);
            }
        }
    }
}

/// Runs work that owns its data. An interruption returns at once, even in a step that reports no
/// progress; the work then stops by itself at its next report.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    progress: &Callback,
    work: impl FnOnce(&Watch) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (watch, (sender, receiver)) = (Watch::default(), channel());
    pool(py)?.spawn(watch.job(work, sender));
    // The next call gets new threads, and so need not wait for work that was given up.
    let answer = py.detach(|| watch.wait(receiver, progress));
    let answer = answer.inspect_err(|_| threads(py).pool = None)??;
    watch.attend(py, progress)?;
    Ok(answer)
}

/// Runs work that borrows an array. An interruption waits for it to stop, so it must report often.
pub fn run_borrowing<T: Send>(
    py: Python<'_>,
    progress: &Callback,
    work: impl FnOnce(&Watch) -> Result<T> + Send,
) -> Result<T> {
    let (watch, (sender, receiver), pool) = (Watch::default(), channel(), pool(py)?);
    let answer = py.detach(|| {
        pool.in_place_scope(|scope| {
            let job = watch.job(work, sender);
            scope.spawn(|_| job());
            watch.wait(receiver, progress)
        })
    })??;
    watch.attend(py, progress)?;
    Ok(answer)
}
