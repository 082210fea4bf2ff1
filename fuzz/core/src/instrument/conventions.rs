//! How a method takes its arguments and gives its result. The compiler infers that within a
//! closure, so only a call can tell a program's printer.

use std::cell::Cell;

#[derive(Clone, Copy, Default)]
pub(crate) struct Conventions {
    pub(crate) takes_key_by_value: bool,
    /// By `type_name`, or empty.
    pub(crate) result_type: &'static str,
    /// Whether a mutable reference comes in a `Result`.
    pub(crate) lends_in_result: bool,
    /// Whether a predicate is given `&mut V`.
    pub(crate) lends_mutably: bool,
}

thread_local! {
    static LATEST: Cell<Conventions> = const {
        Cell::new(Conventions {
            takes_key_by_value: false,
            result_type: "",
            lends_in_result: false,
            lends_mutably: false,
        })
    };
}

pub(crate) fn get() -> Conventions {
    LATEST.get()
}

pub(crate) fn set(conventions: Conventions) {
    LATEST.set(conventions);
}

/// A fuzz build prints no program.
#[inline]
pub(crate) fn note(change: impl FnOnce(&mut Conventions)) {
    if !cfg!(fuzzing) {
        let mut conventions = get();
        change(&mut conventions);
        set(conventions);
    }
}

#[inline]
pub(crate) fn note_result<R>(_: &R) {
    note(|conventions| conventions.result_type = std::any::type_name::<R>());
}
