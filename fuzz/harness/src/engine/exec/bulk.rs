//! Long runs of inserts and removals, each by its own call.

use crate::engine::map::{CallBudget, MapUnderTest};
use crate::instrument::contract::require;
use crate::oracle::multiset::Entry;
use crate::trace::Run;

/// A `LongMap` must not repack while it has room. Calls within that room are accounted for
/// together, which saves reading its counts round each.
struct Batch<'a> {
    map: &'a mut MapUnderTest,
    slots: Option<usize>,
    spare: usize,
    calls: usize,
}

impl<'a> Batch<'a> {
    fn new(map: &'a mut MapUnderTest) -> Self {
        Self { map, slots: None, spare: 0, calls: 0 }
    }

    fn check_pending(&mut self) {
        if let Some(slots) = self.slots.take() {
            let now = self.map.table_size().map(|table_size| table_size.slots);
            require("inserts that fit keep the table", Some(slots), now);
            self.map.check_calls(CallBudget::hashes(std::mem::take(&mut self.calls)));
        }
    }

    fn insert(&mut self, entry: Entry) -> Option<i64> {
        if self.spare > 0 {
            (self.spare, self.calls) = (self.spare - 1, self.calls + 1);
            return self.map.insert_uncounted(entry).flatten();
        }
        self.insert_checked(entry)
    }

    #[inline(never)]
    fn insert_checked(&mut self, entry: Entry) -> Option<i64> {
        self.check_pending();
        let (old, table_size) = (self.map.insert(entry), self.map.table_size());
        (self.slots, self.spare) =
            table_size.map_or((None, 0), |table_size| (Some(table_size.slots), table_size.spare));
        old.flatten()
    }

    fn remove(&mut self, key: i64) -> Option<i64> {
        if self.slots.is_none() {
            return self.map.remove(key);
        }
        self.calls += 1;
        self.map.remove_uncounted(key)
    }
}

/// The old value of each key.
pub(super) fn fill(map: &mut MapUnderTest, run: Run) -> Vec<Option<i64>> {
    let mut batch = Batch::new(map);
    let results = run.entries().map(|entry| batch.insert(entry)).collect();
    batch.check_pending();
    results
}

/// Inserts each key, and removes it `lag` keys later.
pub(super) fn churn(map: &mut MapUnderTest, run: Run, lag: u64) -> Vec<Option<i64>> {
    let (mut batch, mut behind) = (Batch::new(map), run.keys());
    let mut results = Vec::with_capacity(2 * run.count as usize);
    for (key, position) in run.entries() {
        results.push(batch.insert((key, position)));
        if position as u64 >= lag {
            results.extend(behind.next().map(|key| batch.remove(key)));
        }
    }
    batch.check_pending();
    results
}
