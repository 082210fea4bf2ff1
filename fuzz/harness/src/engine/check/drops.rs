//! Leaks and double drops.

use std::cmp::Ordering;

use crate::engine::FailureKind;
use crate::engine::failure::PendingFailure;
use crate::instrument::values;

/// Maps that share values do not tell how many are `stored`.
pub(crate) fn check_drop_counts(stored: Option<usize>) -> Result<(), PendingFailure> {
    let values::DropCounts { alive, dropped_twice } = values::drop_counts();
    let stored = stored.map_or(alive, |stored| stored as isize);
    let kind = match alive.cmp(&stored) {
        _ if dropped_twice > 0 => FailureKind::DoubleDrop,
        Ordering::Less => FailureKind::DoubleDrop,
        Ordering::Equal => return Ok(()),
        Ordering::Greater => FailureKind::Leak,
    };
    let detail =
        format!("the maps hold {stored} values, {alive} are alive, {dropped_twice} dropped twice");
    Err(PendingFailure::new(kind, "values", detail))
}
