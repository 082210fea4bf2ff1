//! Which keys and values are alive, to find leaks, double drops and uses after a drop.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::failpoint;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Value,
    Key,
}

impl Role {
    pub(crate) fn plural(self) -> &'static str {
        if self == Self::Key { "keys" } else { "values" }
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct DropCounts {
    pub(crate) alive: isize,
    pub(crate) dropped_twice: usize,
    pub(crate) used_after_drop: usize,
}

/// What becomes of the keys and values that are alive when a run ends.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Survivors {
    #[default]
    AreLeaks,
    MayDropLater,
}

#[derive(Default)]
struct DropTracker {
    /// No two runs share a serial number, on any thread.
    first_serial: u64,
    /// By serial number, from the first.
    is_alive: Vec<bool>,
    /// By role.
    counts: [DropCounts; 2],
    survivors: Survivors,
}

thread_local! {
    static TRACKER: RefCell<DropTracker> = RefCell::default();
    static CHECKS_READS: Cell<bool> = const { Cell::new(false) };
}

/// The serial numbers that have outlived their run. Any thread may drop them.
pub(crate) fn late_serials() -> MutexGuard<'static, BTreeSet<u64>> {
    static LATE: Mutex<BTreeSet<u64>> = Mutex::new(BTreeSet::new());
    LATE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl DropTracker {
    fn flag(&mut self, serial: u64) -> Option<&mut bool> {
        self.is_alive.get_mut(usize::try_from(serial.wrapping_sub(self.first_serial)).ok()?)
    }
}

/// Ends the last run, and starts to track a new one.
pub(crate) fn reset(survivors: Survivors) {
    const SERIALS_IN_A_RUN: u64 = 1 << 32;
    static NEXT_SERIAL: AtomicU64 = AtomicU64::new(SERIALS_IN_A_RUN);

    let first_serial = NEXT_SERIAL.fetch_add(SERIALS_IN_A_RUN, Relaxed);
    let old = TRACKER.replace(DropTracker { first_serial, survivors, ..DropTracker::default() });
    if old.survivors == Survivors::MayDropLater {
        let alive = (old.first_serial..).zip(old.is_alive).filter(|(_, is_alive)| *is_alive);
        late_serials().extend(alive.map(|(serial, _)| serial));
    }
    CHECKS_READS.set(false);
}

/// For the rest of the run, each read first asks whether its key or value is alive. A read is
/// otherwise checked only if it is of the very bytes that were dropped, and not of a copy.
pub(crate) fn check_reads() {
    CHECKS_READS.set(true);
}

pub(crate) fn counts(role: Role) -> DropCounts {
    TRACKER.with_borrow(|tracker| tracker.counts[role as usize])
}

/// For values that have no bytes to hold a serial number.
pub(crate) fn count_values(change: isize) {
    TRACKER.with_borrow_mut(|tracker| tracker.counts[Role::Value as usize].alive += change);
}

/// A number on the heap, which a sanitizer watches too. Its owner's `drop` must call `release`.
pub(crate) struct TrackedBox {
    serial: u64,
    number: Option<Box<i64>>,
}

impl TrackedBox {
    #[inline(never)]
    pub(crate) fn new(role: Role, number: i64) -> Self {
        let register = |tracker: &mut DropTracker| {
            tracker.counts[role as usize].alive += 1;
            tracker.is_alive.push(true);
            tracker.first_serial + tracker.is_alive.len() as u64 - 1
        };
        failpoint::uninstrumented(|| Self {
            serial: TRACKER.with_borrow_mut(register),
            number: Some(Box::new(number)),
        })
    }

    #[inline]
    pub(crate) fn number(&self, role: Role) -> i64 {
        match &self.number {
            Some(number) if !CHECKS_READS.get() || self.is_alive() => **number,
            _ => used_after_drop(role),
        }
    }

    #[inline(never)]
    fn is_alive(&self) -> bool {
        let flag = TRACKER.with_borrow_mut(|tracker| tracker.flag(self.serial).copied());
        flag.unwrap_or_else(|| late_serials().contains(&self.serial))
    }

    pub(crate) fn release(&mut self, role: Role) {
        let release_in_run = |tracker: &RefCell<DropTracker>| {
            let mut tracker = tracker.borrow_mut();
            let was_alive = tracker.flag(self.serial).is_some_and(std::mem::take);
            tracker.counts[role as usize].alive -= isize::from(was_alive);
            was_alive
        };
        // A late drop may come while the thread is ending.
        let was_alive = TRACKER.try_with(release_in_run).unwrap_or(false);
        let number = self.number.take();
        if !was_alive && !late_serials().remove(&self.serial) {
            // Freeing it again would crash the run before it could report.
            std::mem::forget(number);
            let _ = TRACKER
                .try_with(|tracker| tracker.borrow_mut().counts[role as usize].dropped_twice += 1);
        }
    }
}

#[cold]
fn used_after_drop(role: Role) -> i64 {
    TRACKER.with_borrow_mut(|tracker| tracker.counts[role as usize].used_after_drop += 1);
    // A second panic would abort. The count reports it all the same.
    assert!(std::thread::panicking(), "one of the {} was read after it was dropped", role.plural());
    0
}
