//! A map in an array. It panics when it is full, and on equal keys, so those rules are replaced.

use longmap_harness_core::{Adapter, HeapValue, Order, forward, ops};

type Map = micromap::Map<u8, HeapValue, 8>;

fn is_full_for(entries: &[(u8, HeapValue)], key: u8) -> bool {
    entries.len() == 8 && entries.iter().all(|entry| entry.0 != key)
}

fn get(entries: &[(u8, HeapValue)], key: u8) -> Option<&HeapValue> {
    entries.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
}

pub fn adapter() -> Adapter<Map, u8, HeapValue> {
    let adapter =
        Adapter::<Map, u8, HeapValue>::new(|_| Map::new()).bounded(8).ordered(Order::InsertionSwap);
    ops!(forward!(adapter => basic, get_mut, remove_entry, clear, clone, eq, retain, collect) => map, entries;
        insert(key: u8, value: HeapValue) -> ignored: map.insert(key, value) => (), if is_full_for(entries, key), panics if true;
        entry(key: u8, value: HeapValue): map.entry(key).or_insert(value)
            => { if get(entries, key).is_none() { entries.push((key, value)) }; get(entries, key).unwrap() },
            panics if is_full_for(entries, key);
        get_disjoint_mut(a: u8, b: u8): map.get_disjoint_mut([&a, &b]) => [get(entries, a), get(entries, b)], panics if a == b;
    )
}
