//! The parallel iterators and `par_extend`, beside the sequential ones.

use std::sync::{Arc, LazyLock};
use std::thread;

use longmap::{LongMap, LongSet};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::builtin::hasher::BuiltinHash;
use crate::instrument::contract::{require, require_result};
use crate::instrument::{allocator, failpoint};
use crate::oracle::multiset::Entry;

type Map<V> = LongMap<V, BuiltinHash>;

/// Rayon splits its work for all of these threads, but only the first is started. So a table is
/// split five times over, and in the same way in each run.
static POOL: LazyLock<ThreadPool> = LazyLock::new(|| {
    let pool = ThreadPoolBuilder::new().num_threads(16).spawn_handler(|worker| {
        if worker.index() == 0 {
            thread::Builder::new().spawn(|| worker.run())?;
        }
        Ok(())
    });
    pool.build().expect("a thread can be started")
});

fn entries_of(map: &LongMap<i64>) -> Vec<Entry> {
    map.to_list().as_slice().to_vec()
}

/// The entries as each iterator yields them.
fn iterate(mut map: Map<i64>) -> [Vec<Entry>; 3] {
    let shared = map.par_iter().map(|(&key, &value)| (key, value)).collect();
    map.par_iter_mut().for_each(|(_, value)| *value = !*value);
    let mutable = map.par_iter_mut().map(|(&key, value)| (key, !*value)).collect();
    [shared, mutable, map.into_par_iter().map(|(key, value)| (key, !value)).collect()]
}

/// Each key comes twice, and its second value must win. A source of unknown length comes in parts.
fn gather(entries: &[Entry]) -> [Vec<Entry>; 3] {
    let twice = || entries.par_iter().map(|&(key, value)| (key, !value)).chain(entries.to_vec());
    let mut extended: LongMap<i64> = entries.iter().step_by(2).map(|entry| (entry.0, 0)).collect();
    extended.par_extend(entries.par_iter().map(|(key, value)| (key, value)));
    [&twice().collect(), &extended, &twice().filter(|_| true).collect()].map(entries_of)
}

fn through_a_set(entries: &[Entry]) -> [Vec<i64>; 2] {
    let set: LongSet = entries.par_iter().map(|entry| entry.0).collect();
    let mut lists: [Vec<i64>; 2] =
        [set.par_iter().copied().collect(), set.into_par_iter().collect()];
    lists.iter_mut().for_each(|keys| keys.sort_unstable());
    lists
}

/// `into_par_iter` is also stopped at `key`, and must then drop the rest.
pub(crate) fn compare(map: &Map<i64>, key: i64) {
    let in_order = Vec::from_iter(map.iter().map(|(&key, &value)| (key, value)));
    let sorted = map.to_list().as_slice().to_vec();
    let keys = Vec::from_iter(sorted.iter().map(|entry| entry.0));
    // One thread frees what the other has allocated.
    allocator::without_counting(|| {
        let handle = Arc::new(());
        let (copy, handles) =
            failpoint::without_injection(|| (map.clone(), map.map_values(|_| handle.clone())));
        let (iterated, gathered, of_set, found) = POOL.install(|| {
            let found = handles.into_par_iter().any(|(other, _)| other == key);
            (iterate(copy), gather(&in_order), through_a_set(&in_order), found)
        });
        require_result("what `par_iter` yields", &in_order, &iterated[0]);
        require_result("what `par_iter_mut` yields", &in_order, &iterated[1]);
        require_result("what `into_par_iter` yields", &in_order, &iterated[2]);
        require_result("the map from a parallel `collect`", &sorted, &gathered[0]);
        require_result("the map after `par_extend`", &sorted, &gathered[1]);
        require_result("the map from a parallel `collect` in parts", &sorted, &gathered[2]);
        require_result("what a set's `par_iter` yields", &keys, &of_set[0]);
        require_result("what a set's `into_par_iter` yields", &keys, &of_set[1]);
        require_result("whether `into_par_iter` has the key", keys.contains(&key), found);
        require("`into_par_iter` drops each value once", 1, Arc::strong_count(&handle));
    });
}
