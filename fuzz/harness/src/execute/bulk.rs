//! Long runs of inserts and removals, each by its own call.

use super::map::{Allowance, Map};
use crate::breach::require;
use crate::entries::Entry;
use crate::trace::Run;

/// A `LongMap` must not repack while it has room. Calls within that room are accounted for
/// together, which saves reading its counts round each.
struct Batch<'a> {
    map: &'a mut Map,
    slots: Option<usize>,
    room: usize,
    calls: usize,
}

impl<'a> Batch<'a> {
    fn new(map: &'a mut Map) -> Self {
        Self { map, slots: None, room: 0, calls: 0 }
    }

    fn settle(&mut self) {
        if let Some(slots) = self.slots.take() {
            let now = self.map.shape().map(|shape| shape.slots);
            require("inserts that fit keep the table", Some(slots), now);
            self.map.account(Allowance::hashes(std::mem::take(&mut self.calls)));
        }
    }

    fn put(&mut self, entry: Entry) -> Option<i64> {
        if self.room > 0 {
            (self.room, self.calls) = (self.room - 1, self.calls + 1);
            return self.map.put_unaccounted(entry).flatten();
        }
        self.put_alone(entry)
    }

    #[inline(never)]
    fn put_alone(&mut self, entry: Entry) -> Option<i64> {
        self.settle();
        let (old, shape) = (self.map.put(entry), self.map.shape());
        (self.slots, self.room) = shape.map_or((None, 0), |shape| (Some(shape.slots), shape.room));
        old.flatten()
    }

    fn take(&mut self, key: i64) -> Option<i64> {
        if self.slots.is_none() {
            return self.map.take(key);
        }
        self.calls += 1;
        self.map.take_unaccounted(key)
    }
}

/// The old value of each key.
pub(super) fn fill(map: &mut Map, run: Run) -> Vec<Option<i64>> {
    let mut batch = Batch::new(map);
    let results = run.entries().map(|entry| batch.put(entry)).collect();
    batch.settle();
    results
}

/// Inserts each key, and removes it `lag` keys later.
pub(super) fn churn(map: &mut Map, run: Run, lag: u64) -> Vec<Option<i64>> {
    let (mut batch, mut behind) = (Batch::new(map), run.keys());
    let mut results = Vec::with_capacity(2 * run.count as usize);
    for (key, position) in run.entries() {
        results.push(batch.put((key, position)));
        if position as u64 >= lag {
            results.extend(behind.next().map(|key| batch.take(key)));
        }
    }
    batch.settle();
    results
}
