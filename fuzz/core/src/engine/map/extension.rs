//! The one seam between the engine and the checks that see inside a map.

use std::any::Any;

use super::MapUnderTest;
use crate::adapter::erased::SourceIter;
use crate::engine::failure::{Focus, PendingFailure};
use crate::oracle::outcome::Outcome;
use crate::trace::action::Action;
use crate::trace::method::Method;
use crate::trace::{Failpoint, Op};

/// A hash table's counts, read in O(1).
#[derive(Clone, Copy, Default)]
pub(crate) struct TableSize {
    pub(crate) slots: usize,
    /// `capacity() - len()`.
    pub(crate) spare: usize,
    pub(crate) len: usize,
}

/// It changes when any slot or the capacity does.
#[derive(Debug, PartialEq)]
pub(crate) struct TableChecksum {
    pub(crate) slots: usize,
    pub(crate) spare: usize,
    pub(crate) keys: u64,
    /// Whether the table has tombstones that a repack may purge in place.
    pub(crate) may_purge: bool,
}

impl TableChecksum {
    /// Whether an op that has failed at `site`, or been refused, has left the table as it should.
    /// A purge that the hasher interrupts may have moved keys.
    pub(crate) fn is_kept_by(&self, after: &Self, site: Option<Failpoint>) -> bool {
        if self.may_purge && site == Some(Failpoint::Hash) {
            (self.slots, self.spare) == (after.slots, after.spare)
        } else {
            self == after
        }
    }
}

/// What one op adds to a [`Summary`](crate::Summary).
#[derive(Clone, Copy, Default)]
pub(crate) struct TableStats {
    pub(crate) repacks: u64,
    pub(crate) slots: usize,
    /// 0 if it was not measured.
    pub(crate) longest_probe: usize,
}

/// What the engine has just done to a map.
#[derive(Clone, Copy)]
pub(crate) enum Call<'a> {
    /// Made it, with this capacity.
    Create(usize),
    /// Looked up or removed at most so many keys.
    Lookups(usize),
    /// Called a method that may insert this key.
    Insert(i64),
    /// Called `clear`, or dropped a `drain`.
    Clear,
    /// Made it a copy of this map, by `clone` or `clone_from`.
    Copy(&'a MapUnderTest),
    /// Called a method that changes only the table, with this size, and it succeeded.
    Resize(Method, u64),
    /// Read this source into it, by `extend` or `collect`.
    Extend(&'a SourceIter),
}

/// An op that has passed the engine's own checks.
pub(crate) struct FinishedOp<'a> {
    pub(crate) op: &'a Op,
    pub(crate) maps: &'a [MapUnderTest; 2],
    /// Whether an injected failure fired in it.
    pub(crate) was_interrupted: bool,
    /// Whether the full-state check followed it.
    pub(crate) was_checked: bool,
    /// Whether it wrote more than one key.
    pub(crate) is_bulk: bool,
    /// Whether to measure the probes, which costs a pass over the table.
    pub(crate) wants_probes: bool,
}

/// Ops and checks that only one kind of map has. A failed check unwinds, as any `require` does.
pub(crate) trait Extension: Any {
    /// Runs an op that the engine does not know, or that this map runs in a way of its own.
    fn execute(&self, action: Action, map: &mut MapUnderTest) -> Option<Outcome>;

    /// The engine reads it before a call, for `after_call`.
    fn table_size(&self, map: &MapUnderTest) -> TableSize;

    /// `before` is from ahead of a call that may change the table, and is otherwise zero.
    fn after_call(&self, map: &MapUnderTest, call: Call<'_>, before: TableSize);

    fn after_op(&self, finished: &FinishedOp<'_>) -> Result<TableStats, PendingFailure>;

    fn checksum(&self, map: &MapUnderTest) -> TableChecksum;

    /// A line about the table, for a failure's report.
    fn describe(&self, map: &MapUnderTest, focus: Option<Focus>) -> String;
}
