//! Time that a busy machine does not stretch.

use std::cell::{Cell, OnceCell};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

thread_local! {
    static HEARTBEATS: OnceCell<Arc<AtomicU64>> = const { OnceCell::new() };
    static LISTENER: Cell<Option<fn()>> = const { Cell::new(None) };
}

/// For a process that has no other thread to watch this one.
pub(crate) fn on_each_heartbeat(listener: fn()) {
    LISTENER.set(Some(listener));
}

/// A count that rises while this thread makes progress, for another to watch.
pub(crate) fn heartbeat_counter() -> Arc<AtomicU64> {
    HEARTBEATS.with(|heartbeat_counter| Arc::clone(heartbeat_counter.get_or_init(Arc::default)))
}

pub(crate) fn heartbeat() {
    if let Some(listener) = LISTENER.get() {
        listener();
    }
    HEARTBEATS.with(|heartbeat_counter| {
        heartbeat_counter.get().map(|heartbeat_counter| {
            heartbeat_counter.store(heartbeat_counter.load(Relaxed) + 1, Relaxed)
        })
    });
}

#[cfg(all(unix, not(miri)))]
pub(crate) fn cpu_time(work: &mut dyn FnMut()) -> Duration {
    let now = || {
        let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    };
    let start = now();
    work();
    now() - start
}

#[cfg(not(all(unix, not(miri))))]
pub(crate) fn cpu_time(work: &mut dyn FnMut()) -> Duration {
    let start = Instant::now();
    work();
    start.elapsed()
}

/// Measures how long one thread has been stuck. Time in the queue for a CPU does not count.
pub(crate) struct HangTimer {
    /// Linux's account of the thread.
    statistics: PathBuf,
    last_sample: (Instant, Duration),
    stuck_for: Duration,
}

impl HangTimer {
    /// How often to call `tick`.
    pub(crate) const TICK: Duration = Duration::from_millis(20);

    pub(crate) fn of_this_thread() -> Self {
        Self::new(std::fs::canonicalize("/proc/thread-self").unwrap_or_default())
    }

    pub(crate) fn of_process(id: u32) -> Self {
        Self::new(format!("/proc/{id}").into())
    }

    fn new(folder: PathBuf) -> Self {
        let last_sample = (Instant::now(), Duration::MAX);
        Self { statistics: folder.join("schedstat"), last_sample, stuck_for: Duration::ZERO }
    }

    fn queued(&self) -> Duration {
        let text = std::fs::read_to_string(&self.statistics).unwrap_or_default();
        Duration::from_nanos(text.split(' ').nth(1).and_then(|n| n.parse().ok()).unwrap_or(0))
    }

    /// The thread has made progress.
    pub(crate) fn reset(&mut self) {
        (self.last_sample.1, self.stuck_for) = (Duration::MAX, Duration::ZERO);
    }

    /// The time since the first tick after a reset.
    pub(crate) fn tick(&mut self) -> Duration {
        /// A longer gap means that the watcher was held up too, as on a suspended machine.
        const LONGEST_GAP: Duration = Duration::from_millis(250);

        let look = (Instant::now(), self.queued());
        let (then, queued_then) = std::mem::replace(&mut self.last_sample, look);
        if let Some(waited) = self.last_sample.1.checked_sub(queued_then) {
            // The kernel reports a wait only once it is over, so it may span earlier ticks.
            self.stuck_for =
                (self.stuck_for + then.elapsed().min(LONGEST_GAP)).saturating_sub(waited);
        }
        self.stuck_for
    }
}
