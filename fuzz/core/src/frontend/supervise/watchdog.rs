//! Noticing, from another thread, that an op does not return, or takes ever more memory.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::limits::{Limits, memory_field};
use crate::engine::map::MapUnderTest;
use crate::engine::observer::Observer;
use crate::engine::{Failure, FailureKind};
use crate::instrument::allocator;
use crate::instrument::clock::{self, HangTimer};
use crate::trace::Trace;

#[derive(Default)]
struct Running {
    input: Vec<u8>,
    /// There are none between inputs.
    limits: Option<Limits>,
}

#[derive(Default)]
struct Shared {
    running: Mutex<Running>,
    op_index: AtomicUsize,
}

/// Watches the thread that starts it, until it is dropped.
pub(crate) struct Watchdog(Arc<Shared>);

impl Shared {
    fn running(&self) -> MutexGuard<'_, Running> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Watches one op.
struct Watch {
    subject: &'static str,
    timer: HangTimer,
    /// When the op was first seen not to return.
    memory_at_first: Option<u64>,
}

impl Watch {
    fn reset(&mut self) {
        self.timer.reset();
        self.memory_at_first = None;
    }

    /// The op has made no progress since the last call.
    fn failure(&mut self, shared: &Shared, limits: Limits) -> Option<Failure> {
        let memory = memory_field("VmRSS:").unwrap_or(0);
        let growth = memory.saturating_sub(*self.memory_at_first.get_or_insert(memory));
        let is_hung = self.timer.tick() >= limits.timeout;
        if !is_hung && growth <= limits.memory_bytes {
            return None;
        }
        let trace = Trace::decode(&shared.running().input).unwrap_or_default();
        let index = shared.op_index.load(Relaxed);
        let detail = format!("the process has grown by {} MiB during the op", growth >> 20);
        Some(match is_hung {
            true => Failure::hang(self.subject, &trace, index, limits.timeout),
            false => Failure::new(
                self.subject,
                (FailureKind::OutOfMemory, "limit"),
                &trace,
                index,
                &detail,
            ),
        })
    }
}

impl Watchdog {
    /// `report` is given the input and its failure, and the process then aborts.
    pub(crate) fn start(
        subject: &'static str,
        report: impl FnOnce(&[u8], &Failure) + Send + 'static,
    ) -> Self {
        const TICK: Duration = HangTimer::TICK.saturating_mul(5);

        let shared = Arc::new(Shared::default());
        let weak = Arc::downgrade(&shared);
        let heartbeats = clock::heartbeat_counter();
        let mut watch =
            Watch { subject, timer: HangTimer::of_this_thread(), memory_at_first: None };
        thread::spawn(move || {
            let mut last_seen = 0;
            while let Some(shared) = weak.upgrade() {
                let seen = heartbeats.load(Relaxed);
                let is_stuck = std::mem::replace(&mut last_seen, seen) == seen;
                let limits = shared.running().limits.filter(|_| is_stuck);
                match limits.map(|limits| watch.failure(&shared, limits)) {
                    None => watch.reset(),
                    Some(None) => {}
                    Some(Some(failure)) => {
                        report(&shared.running().input.clone(), &failure);
                        failure.kind.abort();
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

    /// Watches `work`, which runs the trace. Our allocator, if it is there, limits the memory on any system.
    pub(crate) fn within_test_limits<T>(
        &self,
        trace: &Trace,
        work: impl FnOnce(&mut dyn Observer) -> T,
    ) -> T {
        let limits = Limits::IN_A_TEST.widened_for(trace);
        allocator::limit_memory(Some(limits.memory_bytes));
        let result = self.over(&trace.to_binary(), limits, work);
        allocator::limit_memory(None);
        result
    }

    /// Watches `work`, which runs the trace in `input`.
    pub(crate) fn over<T>(
        &self,
        input: &[u8],
        limits: Limits,
        work: impl FnOnce(&mut dyn Observer) -> T,
    ) -> T {
        clock::heartbeat();
        let mut running = self.0.running();
        input.clone_into(&mut running.input);
        running.limits = Some(limits);
        drop(running);
        let result = work(&mut &*self.0);
        self.0.running().limits = None;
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
