//! What a `LongMap` promises about the size of its table, which a `BTreeMap` knows nothing of.
//!
//! Each check takes the shape from before the method, which any other map lacks.

use std::cell::Cell;
use std::ops::RangeInclusive;

use super::introspect::TableSize;
use crate::adapter::erased::{Optional, SourceIter, Unsupported};
use crate::builtin::policy_model as wide;
use crate::engine::map::{CallBudget, MapUnderTest};
use crate::instrument::contract::{require, require_at_most};
use crate::instrument::failpoint;
use crate::trace::{Op, SENTINELS, Source};

pub(crate) const NO_TABLE: TableSize = TableSize { slots: 0, spare: 0, len: 0 };

thread_local! {
    static REPACKS: Cell<u64> = const { Cell::new(0) };
}

/// The repacks that have been seen since the last call.
pub(crate) fn take_repack_count() -> u64 {
    REPACKS.take()
}

fn note_repack(has_repacked: bool) {
    REPACKS.set(REPACKS.get() + u64::from(has_repacked));
}

pub(crate) fn slots_for(capacity: u128) -> u128 {
    if capacity == 0 { 0 } else { wide::mask_for_capacity(capacity) + 1 }
}

fn sentinels_in(map: &MapUnderTest) -> usize {
    SENTINELS.into_iter().filter_map(|key| map.get(key)).count()
}

/// The mask, `size` and `vacant`, if the sentinels have not changed since.
fn counts(map: &MapUnderTest, table_size: TableSize) -> (u128, u128, u128) {
    let (mask, size) =
        (table_size.slots.saturating_sub(1), table_size.len.saturating_sub(sentinels_in(map)));
    (mask as u128, size as u128, (mask / 2).saturating_sub(table_size.spare + size) as u128)
}

pub(crate) fn check_new(map: &mut MapUnderTest, capacity: usize) {
    if let Some(table_size) = map.table_size() {
        map.reserved_slots = table_size.slots;
        require("the slots of a new map", slots_for(capacity as u128), table_size.slots as u128);
    }
}

/// After a method that may have inserted `key`.
pub(crate) fn check_insert(map: &MapUnderTest, before: Option<TableSize>, key: i64) {
    let has_repacked = |(before, after): &(TableSize, TableSize)| {
        after.slots != before.slots || (before.spare == 0 && after.spare > 0)
    };
    let Some((before, after)) = before.zip(map.table_size()).filter(has_repacked) else {
        return map.check_calls(CallBudget::hashes(1));
    };
    map.check_calls(CallBudget::hashes(1).and_repack(true, before.len));
    note_repack(true);
    require("the room left before a repack", 0, before.spare);
    require("a sentinel causes no repack", false, before.slots > 0 && SENTINELS.contains(&key));
    let (mask, size, vacant) = counts(map, before);
    let expected = if before.slots == 0 { 7 } else { wide::next_mask(mask, size + 1, vacant) };
    let expected = (expected + 1).max(map.reserved_slots as u128);
    require(
        "an insert repacks to the policy's size, or to the room asked for",
        expected,
        after.slots as u128,
    );
}

/// After an op that changes only the table, and has succeeded.
pub(crate) fn check_resize(map: &mut MapUnderTest, before: Option<TableSize>, op: &Op) {
    let Some((before, after)) = before.zip(map.table_size()) else { return };
    let (mask, size, vacant) = counts(map, before);
    // The sentinels take no slot, but need a table.
    let least = size.max(before.len.min(1) as u128);
    let shrunk = |capacity: u64| {
        Some(slots_for(least.max(capacity.into()))).filter(|&slots| slots < before.slots as u128)
    };
    let repacked_slots = match *op {
        Op::Reserve(more) | Op::TryReserve(more) => (more > before.spare as u64)
            .then(|| wide::mask_for_reserve(mask, size, vacant, more.into()) + 1),
        Op::ShrinkTo(capacity) => shrunk(capacity),
        Op::ShrinkToFit => shrunk(0),
        _ => (before.slots > 0).then(|| wide::next_mask(mask, size, vacant) + 1),
    };
    map.reserved_slots = match *op {
        Op::Reserve(0) | Op::TryReserve(0) => map.reserved_slots,
        Op::Reserve(more) | Op::TryReserve(more) => {
            map.reserved_slots.max(slots_for(size + u128::from(more)) as usize)
        }
        Op::ShrinkTo(capacity) => slots_for(capacity.into()).min(after.slots as u128) as usize,
        _ => 0,
    };
    note_repack(repacked_slots.is_some());
    map.check_calls(CallBudget::default().and_repack(repacked_slots.is_some(), before.len));
    let swept = |slots: u128| (slots, slots.saturating_sub(1) / 2 - size);
    let expected = repacked_slots.map_or((before.slots as u128, before.spare as u128), swept);
    require(
        "the slots and room after a resize",
        expected,
        (after.slots as u128, after.spare as u128),
    );
}

impl MapUnderTest {
    /// No method shows the room that a map keeps, so an emptied copy is churned until it repacks.
    pub(crate) fn check_reserved_slots(&self) {
        const QUICK_TO_CHURN: RangeInclusive<usize> = 32..=256;
        /// What the policy leaves for one key.
        const LEAST_SLOTS: usize = 16;

        let is_quick =
            self.table_size().is_some_and(|table_size| QUICK_TO_CHURN.contains(&table_size.slots));
        if let (true, Ok(ours)) = (is_quick, self.ours()) {
            let promise = "the slots of a copy that repacks when it is empty";
            require(promise, self.reserved_slots.max(LEAST_SLOTS), ours.int_copy().churned());
        }
    }
}

/// Inserts as many absent keys as there is room for, and removes them.
pub(crate) fn brim(map: &mut MapUnderTest) -> Optional<()> {
    const MOST_KEYS: usize = 64;

    let spare =
        Some(map.table_size().ok_or(Unsupported)?.spare).filter(|&spare| spare <= MOST_KEYS);
    let absent = (1..).filter(|&key| map.get(key).is_none());
    let keys: Vec<i64> = absent.take(spare.unwrap_or(0)).collect();
    failpoint::without_injection(|| {
        keys.iter().for_each(|&key| _ = map.insert((key, 0)));
        keys.iter().for_each(|&key| _ = map.remove(key));
    });
    Ok(())
}

/// After `clear`, or a dropped `drain`.
pub(crate) fn check_emptied(map: &MapUnderTest, before: Option<TableSize>) {
    if let Some((before, after)) = before.zip(map.table_size()) {
        let expected = (before.slots, before.slots.saturating_sub(1) / 2);
        require("the slots and room after emptying", expected, (after.slots, after.spare));
    } else if let Ok(fixed) = map.ours() {
        require("the tombstones after emptying", 0, fixed.stats().tombstones);
    }
}

/// After `count` entries from `source_iter`.
pub(crate) fn check_extend(
    map: &MapUnderTest,
    before: Option<TableSize>,
    source_iter: &SourceIter,
    source: Source,
    count: usize,
) {
    let Some((before, after)) = before.zip(map.table_size()) else { return };
    source_iter.require_one_end();
    note_repack(after.slots != before.slots);
    require_at_most("the slots that were asked for", after.slots, map.reserved_slots);
    let promised = source.hint(count).0;
    if count.max(promised) <= before.spare {
        require("inserts that fit keep the table", before.slots, after.slots);
        return map.check_calls(CallBudget::hashes(count));
    }
    // One repack may only sweep. Each of the others doubles the table, or undoes a shrinking.
    let (most, is_known) = (before.len + count, before.len == 0 && promised >= count);
    let allocations = if is_known { 1 } else { 3 + most.max(1).ilog2() as usize };
    map.check_calls(CallBudget {
        hashes: count + if is_known { 0 } else { 5 * most },
        allocations,
        clones: 0,
    });
    let needed = slots_for((after.len + promised) as u128) as usize;
    require_at_most("the slots after `extend`", 2 * needed.max(before.slots), after.slots);
}
