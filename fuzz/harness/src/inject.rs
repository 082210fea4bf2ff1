//! Makes the nth call at one site fail, once.

use std::cell::Cell;
use std::panic::resume_unwind;

use crate::trace::Site;

thread_local! {
    static ARMED: Cell<Option<Site>> = const { Cell::new(None) };
    static CALLS_LEFT: Cell<u64> = const { Cell::new(0) };
    static MAY_REFUSE_MEMORY: Cell<bool> = const { Cell::new(false) };
}

/// The payload of an injected panic.
pub(crate) struct Injected;

pub(crate) fn arm(site: Site, nth: u64) {
    ARMED.set(Some(site));
    CALLS_LEFT.set(nth);
}

/// Returns whether the failure has happened.
pub(crate) fn disarm() -> bool {
    ARMED.set(None);
    MAY_REFUSE_MEMORY.set(false);
    CALLS_LEFT.get() == 0
}

#[inline]
fn is_due(site: Site) -> bool {
    ARMED.get() == Some(site) && count_down()
}

#[cold]
fn count_down() -> bool {
    // A second panic would abort.
    if std::thread::panicking() {
        return false;
    }
    CALLS_LEFT.set(CALLS_LEFT.get() - 1);
    CALLS_LEFT.get() == 0 && disarm()
}

#[inline]
pub(crate) fn panic_if_due(site: Site) {
    if is_due(site) {
        // Unlike `panic!`, this runs no hook: libFuzzer's would abort.
        resume_unwind(Box::new(Injected));
    }
}

pub(crate) fn should_refuse_memory() -> bool {
    MAY_REFUSE_MEMORY.get() && is_due(Site::Alloc)
}

/// Runs a method that survives a failed allocation. Anywhere else one would abort.
pub(crate) fn fallibly<T>(method: impl FnOnce() -> T) -> T {
    MAY_REFUSE_MEMORY.set(true);
    let result = method();
    MAY_REFUSE_MEMORY.set(false);
    result
}

/// Runs the harness's own calls, which must neither fail nor count.
pub(crate) fn paused<T>(work: impl FnOnce() -> T) -> T {
    let armed = ARMED.take();
    let result = work();
    ARMED.set(armed);
    result
}
