//! When two failures count as one bug. Shrinking, searching and replay all ask here.

use super::{Failure, FailureKind};
use crate::trace::method::method_names;
use crate::trace::op_info::Effect;
use crate::trace::{Op, Trace};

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

fn methods_of(op: &Op) -> Vec<String> {
    if let Op::Call(name, _) = op {
        return vec![name.to_string()];
    }
    let names = match (method_names(op.info().needs), op.info().effect) {
        (names, Effect::Insert) if names.is_empty() => vec!["insert"],
        (names, Effect::Edit) if names.is_empty() => vec!["remove"],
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
