//! Its iterators borrow a guard, so each map is kept beside one.

use longmap_harness_core::adapter::read;
use longmap_harness_core::{Adapter, Behavior, HeapValue, items};
use scc::{Guard, TreeIndex};

pub struct Map(TreeIndex<u64, HeapValue>, Guard);

pub fn adapter() -> Adapter<Map, u64, HeapValue> {
    Adapter::<Map, u64, HeapValue>::new(|_| Map(TreeIndex::new(), Guard::new()))
        .sorted()
        .declare(Behavior::LateDrops)
        .declare(Behavior::FirstDuplicateWins)
        .insert(|map, key, value| map.0.upsert_sync(key, value))
        .get(|map, key| map.0.peek(&key, &map.1).map(read))
        .remove(|map, key| map.0.remove_sync(&key))
        .len(|map| map.0.len())
        .is_empty(|map| map.0.is_empty())
        .contains_key(|map, key| map.0.contains(&key))
        .clear(|map| map.0.clear())
        .iter(|map| items!(map.0.iter(&map.1)))
        .range(|map, bounds| items!(map.0.range(bounds, &map.1)))
        .collect(|entries| Map(entries.collect(), Guard::new()))
        .clone(|map| Map(map.0.clone(), Guard::new()))
        .eq(|a, b| a.0 == b.0)
}
