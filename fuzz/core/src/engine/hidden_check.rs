//! The calls that the harness makes on its own account, after an op has returned. A report must not
//! blame the op for a panic in one of them.

use std::cell::Cell;

#[derive(Clone, Copy)]
pub(crate) struct HiddenCheck {
    /// The methods of the map that it calls.
    pub(crate) calls: &'static str,
    /// What it does, as a clause in the past tense.
    pub(crate) steps: &'static str,
    /// Whether each of its failures needs `steps`, and not only a panic.
    pub(crate) needs_explaining: bool,
}

thread_local! {
    static RUNNING: Cell<Option<HiddenCheck>> = const { Cell::new(None) };
}

impl HiddenCheck {
    pub(crate) fn run<T>(self, check: impl FnOnce() -> T) -> T {
        let outer = RUNNING.replace(Some(self));
        let result = check();
        RUNNING.set(outer);
        result
    }

    /// The check that the last unwinding began in.
    pub(super) fn take_interrupted() -> Option<Self> {
        RUNNING.take()
    }
}

pub(super) const FULL_STATE: HiddenCheck = HiddenCheck {
    calls: "iter, get, len or the invariant check",
    steps: "checked the invariant of both maps, iterated over them and looked their keys up",
    needs_explaining: false,
};

pub(super) const AFTER_INJECTION: HiddenCheck = HiddenCheck {
    calls: "iter, get, insert or remove",
    steps: "read what the injected failure had left, and made the op's other writes one by one",
    needs_explaining: false,
};
