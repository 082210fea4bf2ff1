//! The size of a `LongMap`'s table, against the repack policy.

use std::ops::RangeInclusive;

use super::call_budget::{hashes, purge_hashes, require_within};
use super::policy_model as model;
use crate::adapter::erased::SourceIter;
use crate::builtin::introspect::{BuiltinMap, INSERT_METHODS};
use crate::builtin::slot_text::on_copy;
use crate::engine::TableSize;
use crate::engine::hidden_check::HiddenCheck;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::{require, require_at_most};
use crate::instrument::failpoint::CallCounts;
use crate::trace::SENTINELS;
use crate::trace::method::Method;

pub(crate) fn slots_for(capacity: u128) -> u128 {
    if capacity == 0 { 0 } else { model::mask_for_capacity(capacity) + 1 }
}

/// A `LongMap`, with its counts from before and after a call.
pub(crate) struct SizeChange<'a> {
    pub(crate) map: &'a MapUnderTest,
    pub(crate) before: TableSize,
    pub(crate) after: TableSize,
}

impl SizeChange<'_> {
    /// The mask, `size` and `vacant` before the call, if the sentinels have not changed since.
    fn counts_before(&self) -> (u128, u128, u128) {
        let sentinels = SENTINELS.into_iter().filter_map(|key| self.map.get(key)).count();
        let TableSize { slots, spare, len } = self.before;
        let (mask, size) = (slots.saturating_sub(1), len.saturating_sub(sentinels));
        (mask as u128, size as u128, (mask / 2).saturating_sub(spare + size) as u128)
    }

    /// The budget, and what the repack takes. One that keeps the size allocates nothing.
    fn with_repack(&self, budget: CallCounts) -> CallCounts {
        let Self { before, after, .. } = *self;
        if after.slots == before.slots {
            hashes(budget.hashes.saturating_add(purge_hashes(before.len)))
        } else {
            CallCounts { allocations: 1, ..hashes(budget.hashes + before.len) }
        }
    }

    pub(crate) fn check_new(&self, capacity: usize) {
        self.map.reserved_slots.set(self.after.slots);
        require("the slots of a new map", slots_for(capacity as u128), self.after.slots as u128);
    }

    /// After a method that may have inserted `key`. Returns whether it repacked.
    pub(crate) fn check_insert(&self, key: i64) -> bool {
        let Self { map, before, after } = *self;
        if after.slots == before.slots && (before.spare > 0 || after.spare == 0) {
            require_within(hashes(1));
            return false;
        }
        require_within(self.with_repack(hashes(1)));
        require("the room left before a repack", 0, before.spare);
        require("a sentinel causes no repack", false, before.slots > 0 && SENTINELS.contains(&key));
        let (mask, size, vacant) = self.counts_before();
        let mask = if before.slots == 0 { 7 } else { model::next_mask(mask, size + 1, vacant) };
        require(
            "an insert repacks to the policy's size, or to the room asked for",
            (mask + 1).max(map.reserved_slots.get() as u128),
            after.slots as u128,
        );
        true
    }

    /// After a method that changes only the table, and has succeeded. Returns whether it repacked.
    pub(crate) fn check_resize(&self, method: Method, asked: u64) -> bool {
        let Self { map, before, after } = *self;
        let (mask, size, vacant) = self.counts_before();
        // The sentinels take no slot, but need a table.
        let least = size.max(before.len.min(1) as u128);
        let repacked_slots = match method {
            Method::Reserve | Method::TryReserve => (asked > before.spare as u64)
                .then(|| model::mask_for_reserve(mask, size, vacant, asked.into()) + 1),
            Method::ShrinkTo | Method::ShrinkToFit => Some(slots_for(least.max(asked.into())))
                .filter(|&slots| slots < before.slots as u128),
            _ => (before.slots > 0).then(|| model::next_mask(mask, size, vacant) + 1),
        };
        map.reserved_slots.update(|reserved| match method {
            Method::Reserve | Method::TryReserve if asked == 0 => reserved,
            Method::Reserve | Method::TryReserve => {
                reserved.max(slots_for(size + u128::from(asked)) as usize)
            }
            _ => slots_for(asked.into()).min(after.slots as u128) as usize,
        });
        let (budget, expected) = match repacked_slots {
            Some(slots) => {
                (self.with_repack(hashes(0)), (slots, slots.saturating_sub(1) / 2 - size))
            }
            None => (hashes(0), (before.slots as u128, before.spare as u128)),
        };
        require_within(budget);
        let actual = (after.slots as u128, after.spare as u128);
        require("the slots and room after a resize", expected, actual);
        repacked_slots.is_some()
    }

    /// After `clear`, or a dropped `drain`.
    pub(crate) fn check_emptied(&self) {
        let Self { before, after, .. } = *self;
        let expected = (before.slots, before.slots.saturating_sub(1) / 2);
        require("the slots and room after emptying", expected, (after.slots, after.spare));
    }

    /// After the map has read all of `source`. Returns whether its table has a new size.
    pub(crate) fn check_extend(&self, source: &SourceIter) -> bool {
        let Self { map, before, after } = *self;
        source.require_one_end();
        require_at_most("the slots that were asked for", after.slots, map.reserved_slots.get());
        let (count, promised) = source.len_and_lower_bound();
        if count.max(promised) <= before.spare {
            require("inserts that fit keep the table", before.slots, after.slots);
            require_within(hashes(count));
            return false;
        }
        // One repack may only purge tombstones. Each other doubles the table, or undoes a shrinking.
        let (most, is_known) = (before.len + count, before.len == 0 && promised >= count);
        let may_purge = before.spare + before.len.saturating_sub(SENTINELS.len())
            < before.slots.saturating_sub(1) / 2;
        let purge = if may_purge { purge_hashes(most) } else { 0 };
        require_within(CallCounts {
            hashes: if is_known { count } else { purge.saturating_add(count + 5 * most) },
            allocations: if is_known { 1 } else { 3 + most.max(1).ilog2() as usize },
            clones: 0,
        });
        let needed = slots_for((after.len + promised) as u128) as usize;
        require_at_most("the slots after `extend`", 2 * needed.max(before.slots), after.slots);
        after.slots != before.slots
    }
}

/// No method shows the reserved size, so an emptied copy is churned until it repacks.
pub(crate) fn check_reserved_slots(map: &MapUnderTest, table: &dyn BuiltinMap) {
    const QUICK_TO_CHURN: RangeInclusive<usize> = 32..=256;
    /// What the policy leaves for one key.
    const LEAST_SLOTS: usize = 16;

    if !map.header.is_fixed() && QUICK_TO_CHURN.contains(&table.table_size().slots) {
        let expected = map.reserved_slots.get().max(LEAST_SLOTS);
        let cause = "the slots of a copy that repacks when it is empty";
        let way = table.table_size().len % INSERT_METHODS.len();
        let check = HiddenCheck {
            method: Some(INSERT_METHODS[way]),
            steps: "tested the reserved room: it copied the map with map_values, cleared the copy, \
                and inserted and removed the keys 1, 2, 3, … until the copy repacked",
            needs_explaining: true,
        };
        check.run(|| on_copy(table, |copy| require(cause, expected, copy.churned(way))));
    }
}
