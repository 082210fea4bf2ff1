//! The methods that indexmap 1.6 has too.

use longmap_harness_core::{Adapter, HeapKey, HeapValue, Order, TraceHash, forward};

use indexmap::map::{Entry, IndexMap};

pub type Map = IndexMap<HeapKey, HeapValue, TraceHash>;

pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    let adapter = Adapter::<Map, HeapKey, HeapValue>::new(|setup| {
        Map::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    forward!(adapter.ordered(Order::InsertionSwap) => insert, get, remove = swap_remove, len, iter,
        remove_entry = swap_remove_entry, is_empty, contains_key, get_mut, get_key_value, index, keys,
        values, iter_mut, values_mut, into_iter, clear, retain, extend, collect, clone, clone_from, eq,
        capacity, reserve, shrink_to_fit, first_key_value = first, last_key_value = last,
        pop_last = pop, entry_api = Entry)
}
