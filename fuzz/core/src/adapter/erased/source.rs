//! The source that `extend` and `collect` read.

use crate::instrument::contract::require;
use crate::instrument::failpoint;
use crate::oracle::multiset::Entry;
use crate::trace::{Failpoint, SizeHintKind};

pub(crate) struct SourceIter {
    pub(crate) entries: Vec<Entry>,
    pub(crate) hint: SizeHintKind,
    pub(crate) yielded: usize,
    /// How often it has said that it is empty.
    ends: usize,
}

impl SourceIter {
    pub(crate) fn new(hint: SizeHintKind, entries: Vec<Entry>) -> Self {
        Self { entries, hint, yielded: 0, ends: 0 }
    }

    #[inline(never)]
    pub(crate) fn next(&mut self) -> Option<Entry> {
        failpoint::hit(Failpoint::Source);
        let entry = self.entries.get(self.yielded).copied();
        *if entry.is_some() { &mut self.yielded } else { &mut self.ends } += 1;
        entry
    }

    #[inline(never)]
    pub(crate) fn size_hint(&self) -> (usize, Option<usize>) {
        self.hint.hint(self.entries.len() - self.yielded)
    }

    /// How many entries it had at the start, and the lower bound that it then gave.
    pub(crate) fn len_and_lower_bound(&self) -> (usize, usize) {
        (self.entries.len(), self.hint.hint(self.entries.len()).0)
    }

    /// A source that is not fused may start again after its end.
    pub(crate) fn require_one_end(&self) {
        require("a source is read to its end, and no further", 1, self.ends);
    }
}
