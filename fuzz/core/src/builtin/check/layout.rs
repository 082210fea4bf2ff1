//! Where the keys lie in the table.

use longmap::{Slot, Stats};

use super::call_budget::require_within;
use crate::builtin::introspect::BuiltinMap;
use crate::engine::failure::PendingFailure;
use crate::engine::map::MapUnderTest;
use crate::engine::{FailureKind, TableChecksum, TableSize};
use crate::instrument::contract::require;
use crate::instrument::failpoint::CallCounts;
use crate::trace::HashKind;

pub(crate) fn checksum(table: &dyn BuiltinMap) -> TableChecksum {
    let TableSize { slots, spare, .. } = table.table_size();
    TableChecksum { slots, spare, keys: table.checksum(), may_purge: false }
}

/// After `copy` was made from `source`, in a table of `old_slots` or in a new one.
pub(crate) fn check_copy(copy: &dyn BuiltinMap, source: &dyn BuiltinMap, old_slots: usize) {
    let TableSize { slots, len, .. } = source.table_size();
    let needs_table = slots > 0 && slots != old_slots;
    require_within(CallCounts { hashes: 0, clones: len, allocations: needs_table.into() });
    let (source, copy) = (checksum(source), checksum(copy));
    require("the slots and room of a copy", (source.slots, source.spare), (copy.slots, copy.spare));
    require("a copy has each key and tombstone in the same slot", true, source.keys == copy.keys);
}

/// The slot that `key` must take if it is new, unless the insert will repack.
pub(crate) fn first_free_slot(table: &dyn BuiltinMap, key: i64) -> Option<usize> {
    if table.table_size().spare == 0 {
        return None;
    }
    table.path(key).into_iter().find(|&slot| !matches!(table.slot_at(slot), Some(Slot::Key(_))))
}

/// With fewer keys, a long probe says nothing of the hash.
pub(crate) const LEAST_SPREAD_KEYS: usize = 256;

/// Whether the map has enough keys, under the default hasher, for `check_spread`.
pub(crate) fn must_spread(map: &MapUnderTest) -> bool {
    matches!(map.header.hash, HashKind::Default(_))
        && !map.header.is_fixed()
        && map.len() >= LEAST_SPREAD_KEYS
}

/// A weak hash gives right results slowly, which no comparison sees. Chance alone gives a mean of
/// at most 2.2 probes, give or take 0.1 at the least number of keys.
pub(crate) fn is_spread(stats: &Stats) -> bool {
    const MOST_MEAN_PROBES: f64 = 4.0;

    stats.mean_probes <= MOST_MEAN_PROBES
}

pub(crate) fn check_spread(stats: &Stats) -> Result<(), PendingFailure> {
    if is_spread(stats) {
        return Ok(());
    }
    Err(PendingFailure::new(
        FailureKind::Contract,
        "the default hash spreads keys",
        stats.to_string(),
    ))
}
