//! A persistent map. Its `insert_many` keeps the first of two new values, but replaces an old one.

use immutable_chunkmap::map::MapM;
use longmap_harness_core::machine::Elements;
use longmap_harness_core::{Adapter, HeapValue, forward, items, ops};

type Map = MapM<u8, HeapValue>;

pub fn adapter() -> Adapter<Map, u8, HeapValue> {
    let adapter = Adapter::<Map, u8, HeapValue>::new(|_| Map::new()).sorted().persistent();
    let adapter = forward!(adapter => insert = insert_cow, get, remove = remove_cow, len, clone);
    ops!(adapter.iter(|map| items!(map.into_iter())) => map, entries;
        insert_many(items: Elements<(u8, HeapValue)>): *map = map.insert_many(items)
            => entries.extend(Vec::from_iter(items).into_iter().rev());
    )
}
