//! It leaves out the owning iterators, which have a bug of their own.

use longmap_harness_core::{Adapter, HeapValue, forward};

use blart::TreeMap;
use blart::map::Entry;

pub type Map = TreeMap<[u8; 8], HeapValue>;

pub fn adapter() -> Adapter<Map, [u8; 8], HeapValue> {
    let adapter = Adapter::<Map, [u8; 8], HeapValue>::new(|_| Map::new());
    forward!(adapter.sorted() => basic, is_empty, contains_key, get_mut, get_key_value, remove_entry,
        index, keys, values, iter_mut, values_mut, clear, retain, extend, collect, clone, clone_from,
        eq, first_key_value, last_key_value, pop_first, pop_last, range, range_mut, split_off, append,
        entry = Entry)
}
