//! What an op does, apart from how a trace spells it.
//!
//! Several released ops are special cases of later ones. The table in `op` lowers each to an
//! [`Action`], of which no two overlap, and the oracle and the engine know only those.

use std::ops::Bound;

use super::argument_list::ArgumentList;
use super::choice::{
    Access, BoundKind, BuildMethod, ConversionMethod, CopyMethod, Difference, End, EntryAction,
    EntryCall, Failpoint, IterCall, IterKind, SetForm, SetOperation, SizeHintKind, Steps, Tag,
};
use super::field::{Field, KeyFilter, KeyList, Name, Progression};
use super::method::Method;
use super::op_info::Keys;

pub(crate) type Bounds = (Bound<i64>, Bound<i64>);

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Insert(i64, i64),
    Get(i64),
    Remove(i64),
    Len,
    Clear,
    /// One call of a method, with a key and a value, of which it takes what it needs.
    Call(Method, i64, i64),
    /// One call that changes the capacity and no entry, with a size if it takes one.
    Resize(Method, u64),
    Entry(EntryScript),
    /// Inserts each key by `Insert`, `Entry` or `FallibleInsert`.
    Fill(Method, Progression),
    RemoveEach(Progression),
    RemoveWhere(KeyFilter),
    Churn(Progression, u64),
    Retain(KeyFilter),
    Extract(KeyFilter, IterScript, Changes),
    Iterate(IterKind, IterScript, Changes),
    Range(Access, Bounds, IterScript),
    Disjoint(KeyList),
    Extend(SizeHintKind, Keys),
    Collect(SizeHintKind, Keys),
    ExtendFrom,
    Swap,
    Clone,
    CloneFrom,
    Equal,
    CompareWithCopy(CopyMethod, Difference, i64),
    Snapshot,
    SplitOff(i64),
    /// One call of a method that takes the other map.
    CallOnBoth(Method),
    SetIterate(SetOperation, IterScript),
    SetCombine(SetOperation, SetForm),
    Custom(Name, ArgumentList),
    Fail(Failpoint, u64),
    Builtin(BuiltinAction),
}

impl Action {
    /// The calls that it makes on an iterator.
    pub(crate) fn iterator_calls(self) -> Vec<IterCall> {
        match self {
            Self::Extract(_, script, _)
            | Self::Iterate(_, script, _)
            | Self::Range(_, _, script)
            | Self::SetIterate(_, script)
            | Self::Builtin(BuiltinAction::Batch(_, script)) => script.calls.to_vec(),
            Self::Custom(_, arguments) => IterScript::in_arguments(arguments).calls.to_vec(),
            _ => Vec::new(),
        }
    }
}

/// What only the library's own maps do.
#[derive(Clone, Copy)]
pub(crate) enum BuiltinAction {
    Batch(Keys, IterScript),
    MapValues,
    Debug,
    Inspect(i64),
    Audit(i64, i64),
    Convert(ConversionMethod),
    Build(BuildMethod, SizeHintKind, KeyList),
    Construct(u64),
    Pace,
    Parallel(i64),
    FillToThreshold,
    /// The bits of a mask, `size`, `vacant` and a reservation.
    Policy(u64, u64, u64, u64),
}

/// What becomes of the writes and removals that an iterator makes. Iteration order is unspecified,
/// so the oracle cannot know those of one that stops early.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Changes {
    Kept,
    Undone,
}

/// Calls on an iterator: `next` so many times, and then the others. An iterator or a clone that
/// they leave alive is stepped to its end.
#[derive(Clone, Copy)]
pub(crate) struct IterScript {
    pub(crate) nexts: u64,
    pub(crate) calls: Steps<IterCall>,
}

impl IterScript {
    pub(crate) const TO_THE_END: Self = Self::of(Steps::NONE);

    pub(crate) const fn of(calls: Steps<IterCall>) -> Self {
        Self { nexts: 0, calls }
    }

    pub(crate) fn in_arguments(arguments: ArgumentList) -> Self {
        let calls = arguments.find(Tag::Calls).map(|calls| Steps::decode(&mut &[calls][..]));
        calls.map_or(Self::TO_THE_END, Self::of)
    }

    /// Takes some items, and ends a clone of the iterator, or the iterator if it has none.
    pub(super) fn take(nexts: u64, end: End) -> Self {
        use IterCall::*;
        let calls: &[IterCall] = match end {
            End::Drop => &[Fork, Switch, Drop],
            End::Forget => &[Fork, Switch, Forget],
            End::Next => &[Fork, Switch],
            End::Fold => &[Fork, Switch, Fold],
            End::Debug => &[Fork, Switch, Debug],
        };
        Self { nexts, calls: Steps::of(calls) }
    }

    pub(crate) fn may_forget(self) -> bool {
        self.calls.iter().any(|call| call == IterCall::Forget)
    }
}

/// What is written through a mutable reference.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum WriteAction {
    #[default]
    Nothing,
    AddOne,
    Number(i64),
}

/// One call on an entry, with the value that it may insert.
#[derive(Clone, Copy)]
pub(crate) struct EntryStep {
    pub(crate) call: EntryCall,
    pub(crate) number: i64,
    pub(crate) write_action: WriteAction,
}

/// Calls on the entry of one key.
#[derive(Clone, Copy)]
pub(crate) struct EntryScript {
    pub(crate) key: i64,
    first_value: i64,
    calls: Steps<EntryCall>,
    /// Whether each call has a value of its own, and adds 1 to any that it is lent. Otherwise only
    /// `and_modify` writes.
    pub(crate) is_chain: bool,
}

impl EntryScript {
    pub(super) fn chain(key: i64, first_value: i64, calls: Steps<EntryCall>) -> Self {
        Self { key, first_value, calls, is_chain: true }
    }

    pub(crate) fn of(action: EntryAction, key: i64, first_value: i64) -> Self {
        use EntryCall::*;
        let calls: &[EntryCall] = match action {
            EntryAction::OrInsert => &[OrInsert],
            EntryAction::OrInsertWith => &[OrInsertWith],
            EntryAction::OrInsertWithKey => &[OrInsertWithKey],
            EntryAction::OrDefault => &[OrDefault],
            EntryAction::AndModify => &[AndModify, OrInsert],
            EntryAction::InsertEntry => &[InsertEntry],
            EntryAction::Replace => &[Get, Insert],
            EntryAction::Remove => &[Remove],
            EntryAction::RemoveEntry => &[RemoveEntry],
            EntryAction::Forget => &[Debug, Forget],
        };
        Self { key, first_value, calls: Steps::of(calls), is_chain: false }
    }

    pub(crate) fn steps(self) -> impl Iterator<Item = EntryStep> {
        (0..).zip(self.calls.iter()).map(move |(position, call)| {
            let writes = self.is_chain || call == EntryCall::AndModify;
            EntryStep {
                call,
                number: self.first_value.wrapping_add(if self.is_chain { position } else { 0 }),
                write_action: if writes { WriteAction::AddOne } else { WriteAction::Nothing },
            }
        })
    }
}

impl BoundKind {
    pub(crate) fn at<T>(self, key: T) -> Bound<T> {
        match self {
            Self::Included => Bound::Included(key),
            Self::Excluded => Bound::Excluded(key),
            Self::Unbounded => Bound::Unbounded,
        }
    }
}
