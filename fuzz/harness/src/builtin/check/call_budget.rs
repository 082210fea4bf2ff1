//! How often a method may hash, clone and allocate.

use crate::instrument::contract::require_at_most;
use crate::instrument::failpoint::{self, CallCounts};

/// A budget of hashes alone.
pub(crate) fn hashes(hashes: usize) -> CallCounts {
    CallCounts { hashes, ..CallCounts::default() }
}

/// The budget, and what a repack of `entries` takes.
pub(crate) fn with_repack(budget: CallCounts, entries: usize) -> CallCounts {
    CallCounts { hashes: budget.hashes + entries, allocations: 1, ..budget }
}

/// Checks the calls that have been made since they were last taken.
pub(crate) fn require_within(budget: CallCounts) {
    let made = failpoint::take_counts();
    require_at_most("the calls to the hasher", budget.hashes, made.hashes);
    require_at_most("the clones of values", budget.clones, made.clones);
    require_at_most("the allocations", budget.allocations, made.allocations);
}
