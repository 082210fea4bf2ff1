//! Noticing, from another thread, that an op does not return.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crate::engine::map::MapUnderTest;
use crate::engine::observer::Observer;
use crate::engine::{Failure, FailureKind};
use crate::instrument::clock::{self, HangTimer};
use crate::trace::Trace;

#[derive(Default)]
struct Shared {
    /// The running input, and how long one of its ops may take. There is none between inputs.
    input: Mutex<(Vec<u8>, Option<Duration>)>,
    op_index: AtomicUsize,
}

/// Watches the thread that starts it, until it is dropped.
pub(crate) struct Watchdog(Arc<Shared>);

impl Shared {
    fn with_input<T>(&self, work: impl FnOnce(&mut (Vec<u8>, Option<Duration>)) -> T) -> T {
        work(&mut self.input.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Watchdog {
    /// `report` is given the input and its failure, and the process then aborts.
    pub(crate) fn start(
        subject: &'static str,
        report: impl FnOnce(&[u8], &Failure) + Send + 'static,
    ) -> Self {
        const TICK: Duration = HangTimer::TICK.saturating_mul(5);

        let (shared, mut timer) = (Arc::new(Shared::default()), HangTimer::of_this_thread());
        let (weak, heartbeat_counter, mut last_seen) =
            (Arc::downgrade(&shared), clock::heartbeat_counter(), 0);
        thread::spawn(move || {
            while let Some(shared) = weak.upgrade() {
                let (begun, timeout) =
                    (heartbeat_counter.load(Relaxed), shared.with_input(|input| input.1));
                match timeout.filter(|_| std::mem::replace(&mut last_seen, begun) == begun) {
                    None => timer.reset(),
                    Some(timeout) if timer.tick() < timeout => {}
                    Some(timeout) => {
                        let input = shared.with_input(|input| input.0.clone());
                        let trace = Trace::decode(&input).unwrap_or_default();
                        let index = shared.op_index.load(Relaxed);
                        report(&input, &Failure::hang(subject, &trace, index, timeout));
                        FailureKind::Hang.abort();
                    }
                }
                drop(shared);
                thread::sleep(TICK);
            }
        });
        Self(shared)
    }

    pub(crate) fn in_a_test(subject: &'static str) -> Self {
        // `eprintln!` would go to the test's buffer, which an abort loses.
        Self::start(subject, |_, failure| _ = writeln!(std::io::stderr(), "\n{failure}"))
    }

    /// Watches `work`, which runs the trace in `input`.
    pub(crate) fn over<T>(
        &self,
        input: &[u8],
        timeout: Duration,
        work: impl FnOnce(&mut dyn Observer) -> T,
    ) -> T {
        clock::heartbeat();
        self.0.with_input(|running| {
            input.clone_into(&mut running.0);
            running.1 = Some(timeout);
        });
        let result = work(&mut &*self.0);
        self.0.with_input(|running| running.1 = None);
        result
    }
}

impl Observer for &Shared {
    fn before(&mut self, _: &'static str, index: usize, _: Option<&MapUnderTest>) {
        self.op_index.store(index, Relaxed);
        clock::heartbeat();
    }

    fn follows_probes(&self) -> bool {
        false
    }
}

/// A cluster groups crashes by their top frames, so each kind ends in a function of its own.
macro_rules! abort_by_kind {
    ($($kind:ident $function:ident,)*) => {
        $(
            #[inline(never)]
            fn $function() -> ! {
                // Or else the compiler would merge these functions.
                std::hint::black_box(stringify!($function));
                std::process::abort()
            }
        )*

        impl FailureKind {
            pub(crate) fn abort(self) -> ! {
                match self {
                    $(Self::$kind => $function(),)*
                }
            }
        }
    };
}

abort_by_kind! {
    Divergence found_divergence,
    Invariant found_broken_invariant,
    Contract found_broken_promise,
    DoubleDrop found_double_drop,
    Leak found_leak,
    Panic found_panic,
    Hang found_hang,
    Abort found_abort,
    OutOfMemory found_lack_of_memory,
    Model found_mistake_in_model,
}
