//! How often a method may hash, clone and allocate.

use crate::instrument::contract::require_at_most;
use crate::instrument::failpoint::{self, CallCounts};

/// A budget of hashes alone.
pub(crate) fn hashes(hashes: usize) -> CallCounts {
    CallCounts { hashes, ..CallCounts::default() }
}

/// A purge makes passes over the keys until none moves, so only a loose bound holds for any hasher.
pub(crate) fn purge_hashes(entries: usize) -> usize {
    (2 * entries).saturating_mul(entries + 3)
}

/// Checks the calls that have been made since they were last taken.
pub(crate) fn require_within(budget: CallCounts) {
    let made = failpoint::take_counts();
    require_at_most("the calls to the hasher", budget.hashes, made.hashes);
    require_at_most("the clones of values", budget.clones, made.clones);
    require_at_most("the allocations", budget.allocations, made.allocations);
}
