//! Long runs of inserts and removals, each by its own call.

use crate::engine::map::MapUnderTest;
use crate::oracle::multiset::Entry;
use crate::trace::{KeyFilter, Progression};

/// What a run is applied to. Each method returns the old value.
pub(crate) trait Updates {
    fn insert_entry(&mut self, entry: Entry) -> Option<i64>;
    fn remove_key(&mut self, key: i64) -> Option<i64>;
}

impl Updates for MapUnderTest {
    fn insert_entry(&mut self, entry: Entry) -> Option<i64> {
        self.insert(entry).old()
    }

    fn remove_key(&mut self, key: i64) -> Option<i64> {
        self.remove(key)
    }
}

pub(crate) fn fill(map: &mut impl Updates, run: Progression) -> Vec<Option<i64>> {
    run.entries().map(|entry| map.insert_entry(entry)).collect()
}

/// Inserts each key, and removes it `lag` keys later.
pub(crate) fn churn(map: &mut impl Updates, run: Progression, lag: u64) -> Vec<Option<i64>> {
    let mut behind = run.keys();
    let mut results = Vec::with_capacity(2 * run.count as usize);
    for (key, position) in run.entries() {
        results.push(map.insert_entry((key, position)));
        if position as u64 >= lag {
            results.extend(behind.next().map(|key| map.remove_key(key)));
        }
    }
    results
}

pub(super) fn remove_where(map: &mut MapUnderTest, filter: KeyFilter) -> Vec<Option<i64>> {
    let mut keys: Vec<i64> = map.list().iter().map(|entry| entry.0).collect();
    keys.retain(|&key| filter.has(key));
    keys.sort_unstable();
    keys.iter().map(|&key| map.remove(key)).collect()
}
