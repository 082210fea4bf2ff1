//! The calls that the harness makes on its own account, and the maps that it makes for them. A
//! report must blame neither the op nor the op's map for what goes wrong there.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::instrument::calls;
use crate::instrument::failpoint::{self, Injected};

#[derive(Clone, Copy)]
pub(crate) struct HiddenCheck {
    /// The method that it tests, if it calls that on a map of its own.
    pub(crate) method: Option<&'static str>,
    /// What it does, as a clause in the past tense.
    pub(crate) steps: &'static str,
    /// Whether each of its failures needs `steps`, and not only a panic.
    pub(crate) needs_explaining: bool,
}

/// The table that a report shows.
#[derive(Default)]
pub(crate) enum BlamedTable {
    #[default]
    OfTheOp,
    /// One that a check has made, with its slots if they can be shown.
    OfACheck(Option<String>),
}

thread_local! {
    static RUNNING: Cell<Option<HiddenCheck>> = const { Cell::new(None) };
    static BLAMED: RefCell<BlamedTable> = const { RefCell::new(BlamedTable::OfTheOp) };
}

impl HiddenCheck {
    pub(crate) fn run<T>(self, check: impl FnOnce() -> T) -> T {
        let outer = RUNNING.replace(Some(self));
        calls::begin_check();
        let result = check();
        RUNNING.set(outer);
        result
    }
}

/// The check that the last unwinding began in, and the table.
pub(crate) fn take_interrupted() -> (Option<HiddenCheck>, BlamedTable) {
    (RUNNING.take(), BLAMED.take())
}

/// Runs a check on a map of its own. If that fails, `describe` gives the slots for the report.
pub(crate) fn on_own_map<M, T>(
    map: &mut M,
    describe: impl FnOnce(&M) -> Option<String>,
    check: impl FnOnce(&mut M) -> T,
) -> T {
    catch_unwind(AssertUnwindSafe(|| check(map))).unwrap_or_else(|payload| {
        if !payload.is::<Injected>() {
            BLAMED.set(BlamedTable::OfACheck(failpoint::uninstrumented(|| describe(map))));
        }
        resume_unwind(payload)
    })
}

pub(super) const FULL_STATE: HiddenCheck = HiddenCheck {
    method: None,
    steps: "iterated over both maps and looked their keys up",
    needs_explaining: false,
};

pub(super) const AFTER_INJECTION: HiddenCheck = HiddenCheck {
    method: None,
    steps: "read what the injected failure had left, and made the op's other writes one by one",
    needs_explaining: false,
};
