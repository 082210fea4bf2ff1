//! Finding the cause behind a symptom.
//!
//! A map that keeps an entry too many also seems to leak, and an iterator that has the wrong items
//! also has the wrong `size_hint`. So after such a failure, the trace runs again, and its failing op
//! gets only the checks on results. If one of those fails, that is what is reported.

use std::cell::Cell;

use super::{Failure, FailureKind};
use crate::adapter::Check;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Diagnosis {
    /// The op's iterator is stepped to its end by `next` alone.
    Items,
    /// The live values are not counted, and the capacity is not read.
    Contents,
}

thread_local! {
    static CURRENT: Cell<Option<Diagnosis>> = const { Cell::new(None) };
}

impl Diagnosis {
    /// What may explain this failure.
    pub(super) fn of(failure: &Failure) -> Option<Self> {
        use Check::*;
        match failure.check() {
            Some(SizeHint | ExactSize | Fused | DoubleEnded | IteratorClone) => Some(Self::Items),
            Some(Capacity | Leak) => Some(Self::Contents),
            Some(Order | KeyIdentity) => None,
            None => (failure.kind == FailureKind::DoubleDrop).then_some(Self::Contents),
        }
    }

    /// Sets that of the op that is about to run.
    pub(super) fn set(diagnosis: Option<Self>) {
        CURRENT.set(diagnosis);
    }

    pub(super) fn is_running(self) -> bool {
        CURRENT.get() == Some(self)
    }
}

/// Whether the failure is a wrong result, wrong items, wrong contents or a wrong length.
pub(super) fn is_cause(failure: &Failure) -> bool {
    failure.kind == FailureKind::Divergence && Diagnosis::of(failure).is_none()
}
