//! Which of a collection's methods have been called, for waivers, reports and the summary.

use std::cell::Cell;

use crate::trace::method::{Method, Methods};

/// Some of a collection's methods and custom ops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CallSet {
    pub(crate) methods: Methods,
    /// A bit for each, by its position. Any after the 128th share the last.
    pub(crate) custom_ops: u128,
}

impl CallSet {
    const EMPTY: Self = Self { methods: Methods::empty(), custom_ops: 0 };

    pub(crate) fn of_methods(methods: impl Into<Methods>) -> Self {
        Self { methods: methods.into(), custom_ops: 0 }
    }

    pub(crate) fn of_custom_op(position: usize) -> Self {
        Self { custom_ops: 1 << position.min(127), ..Self::EMPTY }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            methods: self.methods | other.methods,
            custom_ops: self.custom_ops | other.custom_ops,
        }
    }

    pub(crate) fn intersects(self, other: Self) -> bool {
        !self.methods.is_disjoint(other.methods) || self.custom_ops & other.custom_ops != 0
    }
}

thread_local! {
    static BY_OP: Cell<CallSet> = const { Cell::new(CallSet::EMPTY) };
    static BY_CHECK: Cell<Methods> = const { Cell::new(Methods::empty()) };
}

pub(crate) fn begin_op() {
    BY_OP.set(CallSet::EMPTY);
}

pub(crate) fn begin_check() {
    BY_CHECK.set(Methods::empty());
}

/// A call that is a part of an op.
pub(crate) fn note_call(method: Method) {
    BY_OP.set(BY_OP.get().union(CallSet::of_methods(method)));
    note_query(method);
}

pub(crate) fn note_custom_op(position: usize) {
    BY_OP.set(BY_OP.get().union(CallSet::of_custom_op(position)));
}

/// A call that only reads the collection for a check.
pub(crate) fn note_query(method: Method) {
    BY_CHECK.set(BY_CHECK.get() | method);
}

/// The calls of the latest op, without the queries.
pub(crate) fn made_by_op() -> CallSet {
    BY_OP.get()
}

/// The calls and queries since the latest check began.
pub(crate) fn made_by_check() -> Methods {
    BY_CHECK.get()
}
