//! Finds the live slots, a group at a time.

use crate::slots::{Bucket, GROUP, live_bits};

/// A position in a scan. It borrows nothing, so the slots behind it may change.
#[derive(Clone, Copy, Default)]
pub(super) struct Scan {
    /// The live slots of the current group that are still to come.
    pending: u64,
    /// Where the next group starts.
    next_group: usize,
}

impl Scan {
    /// The next live slot. `buckets` are the table's slots from number `first` on.
    #[inline]
    pub(super) fn next<V>(&mut self, buckets: &[Bucket<V>], first: usize) -> Option<usize> {
        while self.pending == 0 {
            self.pending = live_bits(buckets.get(self.next_group - first..)?);
            self.next_group += GROUP;
        }
        let slot = self.next_group - GROUP + self.pending.trailing_zeros() as usize;
        self.pending &= self.pending - 1;
        Some(slot)
    }
}
