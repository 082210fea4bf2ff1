//! Reporting a wrong result or a contract violation from deep within an op.

use std::fmt::Debug;
use std::panic::resume_unwind;

use super::failpoint;

#[derive(Clone, Copy)]
pub(crate) enum CheckKind {
    Result,
    /// One that no result shows, such as a wrong `size_hint`.
    Contract,
}

/// The panic payload.
pub(crate) struct CheckFailed {
    pub(crate) kind: CheckKind,
    pub(crate) cause: &'static str,
    pub(crate) detail: String,
}

#[cold]
fn raise(
    kind: CheckKind,
    cause: &'static str,
    words: &str,
    expected: &dyn Debug,
    actual: &dyn Debug,
) -> ! {
    const SHOWN: usize = 200;

    failpoint::end_op();
    let shown = |value: &dyn Debug| format!("{value:?}").chars().take(SHOWN).collect::<String>();
    let detail = format!("expected {words}{}, actual {}", shown(expected), shown(actual));
    resume_unwind(Box::new(CheckFailed { kind, cause, detail }))
}

/// By value: under a sanitizer, taking an address costs a caller on every call, failed or not.
#[cold]
#[inline(never)]
fn raise_with<T: Debug>(
    kind: CheckKind,
    cause: &'static str,
    words: &str,
    expected: T,
    actual: T,
) -> ! {
    raise(kind, cause, words, &expected, &actual)
}

pub(crate) fn require<T: PartialEq + Debug>(contract: &'static str, expected: T, actual: T) {
    if expected != actual {
        raise_with(CheckKind::Contract, contract, "", expected, actual);
    }
}

/// Like `require_result`, where `show` gives each side as a report should.
pub(crate) fn require_shown<T: PartialEq>(
    what: &'static str,
    expected: T,
    actual: T,
    show: impl Fn(T) -> String,
) {
    if expected != actual {
        let (expected, actual) = (show(expected), show(actual));
        raise(CheckKind::Result, what, "", &format_args!("{expected}"), &format_args!("{actual}"));
    }
}

pub(crate) fn require_at_most(contract: &'static str, most: usize, actual: usize) {
    if actual > most {
        raise_with(CheckKind::Contract, contract, "at most ", most, actual);
    }
}

pub(crate) fn require_result<T: PartialEq + Debug>(what: &'static str, expected: T, actual: T) {
    if expected != actual {
        raise_with(CheckKind::Result, what, "", expected, actual);
    }
}

/// Reports a wrong result in words of the caller's own.
#[cold]
pub(crate) fn fail_with(what: &'static str, detail: String) -> ! {
    const SHOWN: usize = 400;

    failpoint::end_op();
    let detail = detail.chars().take(SHOWN).collect();
    resume_unwind(Box::new(CheckFailed { kind: CheckKind::Result, cause: what, detail }))
}
