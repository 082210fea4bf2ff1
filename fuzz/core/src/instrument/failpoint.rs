//! Counts what a map calls, and makes the nth call at one site fail.
//!
//! Only calls within [`instrumented`] count, so the harness's own never do.

use std::cell::Cell;
use std::panic::resume_unwind;

use crate::trace::Failpoint;
use crate::trace::choice::Choice;

/// How often a method of the map has called back, or may.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CallCounts {
    pub(crate) hashes: usize,
    pub(crate) clones: usize,
    pub(crate) allocations: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum AllocationMode {
    /// A failed allocation would abort.
    Infallible,
    Fallible,
    /// Once memory has run out, a second try gets none either.
    Exhausted,
}

struct FailpointState {
    is_instrumented: Cell<bool>,
    counts: [Cell<usize>; Failpoint::ALL.len()],
    dropped_at: Cell<usize>,
    armed: Cell<Option<Failpoint>>,
    calls_left: Cell<u64>,
    allocation_mode: Cell<AllocationMode>,
}

thread_local! {
    static STATE: FailpointState = const {
        FailpointState {
            is_instrumented: Cell::new(false),
            counts: [const { Cell::new(0) }; Failpoint::ALL.len()],
            dropped_at: Cell::new(0),
            armed: Cell::new(None),
            calls_left: Cell::new(0),
            allocation_mode: Cell::new(AllocationMode::Infallible),
        }
    };
}

/// The payload of an injected panic.
pub(crate) struct Injected;

pub(crate) fn arm(site: Failpoint, nth: u64) {
    STATE.with(|state| {
        state.armed.set(Some(site));
        state.calls_left.set(nth);
    });
}

/// The failure that is due, and in how many calls.
pub(crate) fn armed() -> Option<(Failpoint, u64)> {
    STATE.with(|state| Some((state.armed.get()?, state.calls_left.get())))
}

/// Ends an op, however it went. Returns whether the armed failure has happened.
pub(crate) fn end_op() -> bool {
    STATE.with(|state| {
        state.armed.set(None);
        state.is_instrumented.set(false);
        state.allocation_mode.set(AllocationMode::Infallible);
        state.calls_left.get() == 0
    })
}

#[cold]
fn count_down(state: &FailpointState) -> bool {
    // A second panic would abort.
    if std::thread::panicking() {
        return false;
    }
    state.calls_left.set(state.calls_left.get() - 1);
    state.armed.set(state.armed.get().filter(|_| state.calls_left.get() > 0));
    state.armed.get().is_none()
}

fn is_due(state: &FailpointState, site: Failpoint) -> bool {
    state.armed.get() == Some(site) && count_down(state)
}

/// Unlike `panic!`, this runs no hook: libFuzzer's would abort.
#[cold]
fn fail() -> ! {
    set_instrumented(false);
    resume_unwind(Box::new(Injected))
}

#[inline(never)]
pub(crate) fn fail_if_due(site: Failpoint) {
    if STATE.with(|state| state.is_instrumented.get() && is_due(state, site)) {
        fail();
    }
}

/// Counts a call, and fails it if it is due.
#[inline]
pub(crate) fn hit(site: Failpoint) {
    STATE.with(|state| {
        if state.is_instrumented.get() {
            state.counts[site as usize].update(|count| count.wrapping_add(1));
            if state.armed.get().is_some() {
                fail_if_due(site);
            }
        }
    });
}

pub(crate) fn hit_drop(address: usize) {
    STATE.with(|state| {
        if state.is_instrumented.get() {
            state.dropped_at.update(|sum| sum.wrapping_add(address));
        }
    });
    hit(Failpoint::Drop);
}

/// Counts an allocation, and says whether it must fail.
pub(crate) fn should_fail_allocation() -> bool {
    // A thread still allocates after its thread-locals are gone.
    let answer = STATE.try_with(|state| {
        if !state.is_instrumented.get() {
            return false;
        }
        if state.allocation_mode.get() == AllocationMode::Fallible
            && is_due(state, Failpoint::AllocOnce)
        {
            return true;
        }
        state.counts[Failpoint::Alloc as usize].update(|count| count + 1);
        if state.allocation_mode.get() == AllocationMode::Fallible
            && is_due(state, Failpoint::Alloc)
        {
            state.allocation_mode.set(AllocationMode::Exhausted);
        }
        state.allocation_mode.get() == AllocationMode::Exhausted
    });
    answer.unwrap_or(false)
}

/// Runs a method that survives a failed allocation. Anywhere else one would abort.
pub(crate) fn with_fallible_allocation<T>(method: impl FnOnce() -> T) -> T {
    STATE.with(|state| state.allocation_mode.set(AllocationMode::Fallible));
    let result = method();
    STATE.with(|state| state.allocation_mode.set(AllocationMode::Infallible));
    result
}

/// Returns what it was.
#[inline(never)]
pub(crate) fn set_instrumented(is_instrumented: bool) -> bool {
    STATE.with(|state| state.is_instrumented.replace(is_instrumented))
}

/// Runs a method of the map.
#[inline]
pub(crate) fn instrumented<T>(method: impl FnOnce() -> T) -> T {
    let was_instrumented = set_instrumented(true);
    let result = method();
    set_instrumented(was_instrumented);
    result
}

/// Runs the harness's own code from within a method of the map.
#[inline]
pub(crate) fn uninstrumented<T>(work: impl FnOnce() -> T) -> T {
    let was_instrumented = set_instrumented(false);
    let result = work();
    set_instrumented(was_instrumented);
    result
}

/// Runs methods of the map that must not fail, such as those that undo an op.
pub(crate) fn without_injection<T>(work: impl FnOnce() -> T) -> T {
    let armed = STATE.with(|state| state.armed.take());
    let result = work();
    STATE.with(|state| state.armed.set(armed));
    result
}

/// The calls at one site since they were last taken.
pub(crate) fn count(site: Failpoint) -> usize {
    STATE.with(|state| state.counts[site as usize].get())
}

/// The wrapping sum of the addresses at which values were dropped, since this was last asked.
pub(crate) fn take_drop_addresses() -> usize {
    STATE.with(|state| state.dropped_at.take())
}

/// The calls since this was last asked.
pub(crate) fn take_counts() -> CallCounts {
    STATE.with(|state| {
        let count = |site: Failpoint| state.counts[site as usize].take();
        count(Failpoint::Closure);
        CallCounts {
            hashes: count(Failpoint::Hash),
            clones: count(Failpoint::Clone),
            allocations: count(Failpoint::Alloc),
        }
    })
}
