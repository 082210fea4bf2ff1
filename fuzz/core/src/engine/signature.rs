//! When two failures count as one bug. Shrinking, searching and replay all ask here.

use super::{Failure, FailureKind, diagnosis};
use crate::adapter::Check;
use crate::trace::method::method_names;
use crate::trace::op_info::Effect;
use crate::trace::{IterCall, Op, Trace};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Signature {
    /// What has gone wrong. Shrinking keeps this, and may reach it by a plainer method.
    pub(crate) class: Class,
    /// The methods that the failing op calls. Many ops reach one panic, so that has none.
    pub(crate) methods: Vec<String>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Class {
    subject: Box<str>,
    pub(crate) kind: FailureKind,
    /// The place of a panic, the clause of an invariant, or the check.
    cause: Option<Box<str>>,
}

impl Class {
    pub(crate) fn of(failure: &Failure) -> Self {
        let (kind, cause) = match failure.kind {
            // A wrong result and wrong contents are one bug, seen sooner or later.
            FailureKind::Divergence if failure.check().is_none() => (failure.kind, None),
            // A loop that allocates ends at whichever limit comes first.
            FailureKind::Hang | FailureKind::OutOfMemory => (FailureKind::Hang, None),
            kind => (kind, Some(failure.cause.clone())),
        };
        Self { subject: failure.subject.clone(), kind, cause }
    }
}

/// Whether a smaller trace still shows the first failure.
pub(crate) fn may_shrink_to(first: &Failure, smaller: &Failure) -> bool {
    // These checks only say when a wrong item came. It may also come without those calls.
    let is_circumstantial = matches!(first.check(), Some(Check::DoubleEnded | Check::Fused));
    Class::of(first) == Class::of(smaller) || (is_circumstantial && diagnosis::is_cause(smaller))
}

/// The methods that an op is a test of.
pub(crate) fn methods_of(op: &Op) -> Vec<String> {
    if let Op::Call(name, _) | Op::Own(name, ..) = op {
        return vec![name.to_string()];
    }
    let names = match (method_names(op.info().needs), op.info().effect) {
        (names, Effect::Insert) if names.is_empty() => vec!["insert"],

        (names, _) => names,
    };
    names.into_iter().map(str::to_owned).collect()
}

impl Signature {
    pub(crate) fn of(trace: &Trace, failure: &Failure) -> Self {
        let op =
            trace.ops.get(failure.op_number - 1).filter(|_| failure.kind != FailureKind::Panic);
        Self { class: Class::of(failure), methods: op.as_ref().map(methods_of).unwrap_or_default() }
    }
}

/// What tells two bugs apart in a search. That has shrunk traces, whose every call matters.
#[derive(Clone)]
pub(crate) struct Bug {
    pub(crate) signature: Signature,
    /// Those that the failing op calls on an iterator, but for `next`.
    pub(crate) iterator_methods: Vec<&'static str>,
}

impl Bug {
    pub(crate) fn of(trace: &Trace, failure: &Failure) -> Self {
        let op =
            trace.ops.get(failure.op_number - 1).filter(|_| failure.kind != FailureKind::Panic);
        let mut calls = op.map(|op| op.action().iterator_calls()).unwrap_or_default();
        calls.retain(|call| {
            !matches!(call, IterCall::Next | IterCall::Drop | IterCall::Fork | IterCall::Switch)
        });
        let iterator_methods = calls.into_iter().map(IterCall::method).collect();
        Self { signature: Signature::of(trace, failure), iterator_methods }
    }

    /// Whether the other failure makes each call that this one needs, and so is likely the same bug.
    pub(crate) fn explains(&self, other: &Self) -> bool {
        self.signature == other.signature
            && self.iterator_methods.iter().all(|method| other.iterator_methods.contains(method))
    }
}
