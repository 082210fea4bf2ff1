//! Checking a run of updates to a `LongMap` together.
//!
//! The map must not repack while it has spare capacity. So the calls that fit are checked as one,
//! which saves reading its counts round each.

use crate::engine::TableSize;
use crate::engine::exec::bulk::Updates;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::require;
use crate::oracle::multiset::Entry;

pub(super) struct Batch<'a> {
    map: &'a mut MapUnderTest,
    /// The size of the table, if there are calls to check.
    slots: Option<usize>,
    spare: usize,
    calls: usize,
}

pub(super) fn batched<T>(map: &mut MapUnderTest, updates: impl FnOnce(&mut Batch<'_>) -> T) -> T {
    let mut batch = Batch { map, slots: None, spare: 0, calls: 0 };
    let result = updates(&mut batch);
    batch.check_pending();
    result
}

impl Batch<'_> {
    fn check_pending(&mut self) {
        if let Some(slots) = self.slots.take() {
            require("inserts that fit keep the table", slots, self.map.table_size().slots);
            self.map.after_lookups(std::mem::take(&mut self.calls));
        }
    }

    #[inline(never)]
    fn insert_alone(&mut self, entry: Entry) -> Option<i64> {
        self.check_pending();
        let old = self.map.insert(entry);
        let TableSize { slots, spare, .. } = self.map.table_size();
        (self.slots, self.spare) = (Some(slots), spare);
        old.old()
    }
}

impl Updates for Batch<'_> {
    fn insert_entry(&mut self, entry: Entry) -> Option<i64> {
        if self.spare == 0 {
            return self.insert_alone(entry);
        }
        (self.spare, self.calls) = (self.spare - 1, self.calls + 1);
        self.map.insert_unhooked(entry).old()
    }

    fn remove_key(&mut self, key: i64) -> Option<i64> {
        if self.slots.is_none() {
            return self.map.remove(key);
        }
        self.calls += 1;
        self.map.remove_unhooked(key)
    }
}
