//! What went wrong, and where.

use std::error::Error;
use std::fmt;
use std::time::Duration;

use super::hidden_check::HiddenCheck;
use crate::adapter::Check;
use crate::adapter::erased::InvariantError;
use crate::instrument::contract::CheckKind;
use crate::instrument::panics::Caught;
use crate::program::Symptom;
use crate::trace::{MapKind, Op, Trace};

/// The ways in which a map can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "cli", serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum FailureKind {
    /// A result or the contents differ from the oracle's.
    Divergence,
    /// The map's own check failed.
    Invariant,
    /// A promise that no result shows is broken, such as one about capacity.
    Contract,
    /// A key or a value was dropped twice, or while a map still held it.
    DoubleDrop,
    /// A key or a value was never dropped, or memory never freed.
    Leak,
    /// The map panicked.
    Panic,
    /// An op did not return in time.
    Hang,
    /// The process died.
    Abort,
    /// The process asked for more memory than its limit.
    OutOfMemory,
    /// The model of a custom op panicked. That says nothing of the collection.
    Model,
}

impl FailureKind {
    /// Whether only another process can report it.
    pub(crate) fn ends_the_process(self) -> bool {
        matches!(self, Self::Hang | Self::Abort | Self::OutOfMemory)
    }
}

impl fmt::Display for FailureKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Divergence => "divergence",
            Self::Invariant => "broken invariant",
            Self::Contract => "broken promise",
            Self::DoubleDrop => "double drop",
            Self::Leak => "leak",
            Self::Panic => "panic",
            Self::Hang => "hang",
            Self::Abort => "abort",
            Self::OutOfMemory => "out of memory",
            Self::Model => "mistake in the model",
        })
    }
}

fn is_line_end(character: char) -> bool {
    character.is_control() || ['\u{2028}', '\u{2029}'].contains(&character)
}

/// A map's first failure on a trace. `Display` gives a report.
///
/// ```
/// # use std::collections::BTreeMap;
/// # use longmap_harness_core::{Adapter, FailureKind, Trace, forward};
/// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
/// let target = forward!(adapter => basic).contains_key(|_, _| true).target();
/// let failure = target.run(&Trace::read(b"len\ncontains 7").unwrap()).unwrap_err();
/// assert_eq!((failure.kind, failure.op_number), (FailureKind::Divergence, 2));
/// assert_eq!(&*failure.detail, "expected false, actual true");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Failure {
    /// The map that failed.
    pub subject: Box<str>,
    /// How it failed.
    pub kind: FailureKind,
    /// The clause, promise or place. Failures of one bug tend to share it.
    pub cause: Box<str>,
    /// The op's number, from 1. One past the last op means dropping the maps.
    pub op_number: usize,
    /// The op in text form. If a check after it has panicked, the calls of that check come first.
    pub op: Box<str>,
    /// Expected and actual, or the message.
    pub detail: Box<str>,
    /// The slots near the key or the violation, if the map shows its slots.
    pub slots: Option<Box<str>>,
}

impl Failure {
    pub(crate) fn new(
        subject: &str,
        (kind, cause): (FailureKind, &str),
        trace: &Trace,
        index: usize,
        detail: &str,
    ) -> Self {
        let is_machine = trace.header.map == MapKind::Custom;
        let end = if is_machine { "(dropping the collection)" } else { "(dropping the maps)" };
        let op = trace.ops.get(index).map_or(end.into(), |op| op.to_string());
        let [subject, cause, op, detail] = [subject, cause, &op, detail].map(Box::from);
        Self { subject, kind, cause, op_number: index + 1, op, detail, slots: None }
    }

    pub(crate) fn hang(subject: &str, trace: &Trace, index: usize, timeout: Duration) -> Self {
        let detail = format!("the op, or the check after it, did not return in {timeout:.1?}");
        Self::new(subject, (FailureKind::Hang, "timeout"), trace, index, &detail)
    }

    /// The check that has failed, if it is one that [can be waived](crate::Adapter::waive).
    pub fn check(&self) -> Option<Check> {
        if self.kind == FailureKind::Leak {
            Some(Check::Leak)
        } else {
            Check::with_cause(&self.cause)
        }
    }

    /// Adds lines that say how to waive the check, if it can be, and one for a behaviour that may
    /// explain the failure. `builder` is what those lines call the adapter or the machine, and
    /// `method` is the one that the op has tested.
    pub(crate) fn with_advice(mut self, builder: &str, method: Option<&str>) -> Self {
        let Some(check) = self.check() else { return self };
        let mut detail =
            format!("{}\nto look for other bugs: {builder}.waive(Check::{check:?})", self.detail);
        // The order of all the entries belongs to no one method.
        if let Some(method) = method.filter(|_| check != Check::Order) {
            detail += &format!(
                "\nor in this method alone: {builder}.waive_in({method:?}, Check::{check:?})"
            );
        }
        match check {
            Check::Leak => {
                detail += &format!(
                    "\nif it drops later by design: {builder}.declare(Behavior::LateDrops)"
                );
                if *self.cause == *"values" && !self.op.starts_with('(') {
                    detail += "\nif it keeps spare values: adapter.declare(Behavior::SpareValues)";
                }
            }
            Check::KeyIdentity => {
                detail +=
                    "\nif `insert` replaces keys: adapter.declare(Behavior::InsertReplacesKey)"
            }
            _ => {}
        }
        self.detail = detail.into();
        self
    }

    /// Says what the check did, and names its calls in place of the op if one of them panicked.
    pub(super) fn in_hidden_check(mut self, check: HiddenCheck, calls: &str) -> Self {
        let has_panicked = self.kind == FailureKind::Panic;
        if has_panicked {
            self.op = format!("{calls}, in the check after `{}`", self.op).into();
        }
        if has_panicked || check.needs_explaining {
            self.detail = format!("{}\nthe harness then {}", self.detail, check.steps).into();
        }
        self
    }

    pub(crate) fn symptom(&self) -> Symptom {
        match self.kind {
            _ if self.check() == Some(Check::KeyIdentity) => Symptom::WrongKey,
            FailureKind::Divergence => Symptom::WrongAnswer,
            FailureKind::Invariant | FailureKind::Contract => Symptom::BrokenPromise,
            FailureKind::DoubleDrop => Symptom::DoubleDrop,
            FailureKind::Leak if *self.cause == *Check::Leak.cause() => Symptom::MemoryLeak,
            FailureKind::Leak => Symptom::Leak,
            FailureKind::Panic => Symptom::Panic,
            FailureKind::Model => Symptom::ModelMistake,
            FailureKind::Hang | FailureKind::Abort | FailureKind::OutOfMemory => Symptom::Crash,
        }
    }

    /// The first line of the detail.
    pub(crate) fn first_line(&self) -> &str {
        self.detail.split(is_line_end).next().unwrap_or_default()
    }

    /// The cause and that line.
    pub(crate) fn summary(&self) -> String {
        format!("{}: {}", self.cause, self.first_line())
    }

    /// The report, as lines that a text trace ignores.
    pub(crate) fn to_comment(&self) -> String {
        self.to_string().split(is_line_end).map(|line| format!("# {line}\n")).collect()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { subject, kind, cause, op_number, op, detail, slots } = self;
        write!(f, "{kind} ({cause}) in {subject} at op {op_number}: {op}")?;
        detail.lines().chain(slots.as_deref()).try_for_each(|line| write!(f, "\n  {line}"))
    }
}

impl Error for Failure {}

/// Where in the table to look.
#[derive(Clone, Copy)]
pub(crate) enum Focus {
    Key(i64),
    Slot(usize),
}

/// A failure that does not know its op yet.
pub(crate) struct PendingFailure {
    pub(super) kind: FailureKind,
    cause: String,
    detail: String,
    focus: Option<Focus>,
    /// Which of the two maps it is about.
    pub(super) map_index: usize,
}

impl PendingFailure {
    pub(crate) fn new(kind: FailureKind, cause: &str, detail: impl Into<String>) -> Self {
        Self { kind, cause: cause.to_owned(), detail: detail.into(), focus: None, map_index: 0 }
    }

    pub(crate) fn about_key(self, key: i64) -> Self {
        Self { focus: Some(Focus::Key(key)), ..self }
    }

    pub(crate) fn prefixed(self, prefix: &str) -> Self {
        Self { detail: format!("{prefix}{}", self.detail), ..self }
    }

    pub(crate) fn in_map(self, map_index: usize) -> Self {
        Self { map_index, ..self.prefixed(["", "in the other map, "][map_index]) }
    }

    pub(crate) fn with_note(self, note: &str) -> Self {
        Self { detail: format!("{}\n{note}", self.detail), ..self }
    }

    /// Where in the table a report should look.
    pub(crate) fn focus(&self, op: &Op) -> Option<Focus> {
        self.focus.or_else(|| op.info().key().map(Focus::Key))
    }

    pub(crate) fn at(self, subject: &str, trace: &Trace, index: usize) -> Failure {
        Failure::new(subject, (self.kind, &self.cause), trace, index, &self.detail)
    }
}

impl From<InvariantError> for PendingFailure {
    fn from(InvariantError { clause, message, slot }: InvariantError) -> Self {
        Self { focus: slot.map(Focus::Slot), ..Self::new(FailureKind::Invariant, &clause, message) }
    }
}

impl From<Caught> for PendingFailure {
    fn from(caught: Caught) -> Self {
        match caught {
            Caught::CheckFailed(check) => {
                let kind = match check.kind {
                    CheckKind::Result => FailureKind::Divergence,
                    CheckKind::Contract => FailureKind::Contract,
                };
                Self::new(kind, check.cause, check.detail)
            }
            Caught::Panic { message, location } => {
                Self::new(FailureKind::Panic, &location, message)
            }
            Caught::Injected => {
                Self::new(FailureKind::Panic, "injected", "it fired outside its op")
            }
            Caught::Skipped => Self::new(FailureKind::Panic, "skipped", "a check needs the method"),
        }
    }
}
