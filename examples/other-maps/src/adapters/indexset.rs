//! It leaves out `==`, the ranges and the mutable iterators, which have other bugs in 0.14 or 0.15.

use longmap_harness_core::{Adapter, HeapValue, forward};

use indexset::{BTreeMap, Entry};

pub type Map = BTreeMap<u64, HeapValue>;

pub fn adapter() -> Adapter<Map, u64, HeapValue> {
    let adapter = Adapter::<Map, u64, HeapValue>::new(|_| Map::new());
    forward!(adapter.sorted() => basic, is_empty, contains_key, get_mut, get_key_value, remove_entry,
        index, keys, values, into_iter, into_keys, into_values, clear, collect,
        clone, first_key_value, last_key_value, pop_first, pop_last, split_off,
        append, entry = Entry)
}
