use heapless::index_map::{Entry, FnvIndexMap};
use longmap_harness_core::{Adapter, HeapValue, Order, forward};

const CAPACITY: usize = 16;

pub type Map = FnvIndexMap<u64, HeapValue, CAPACITY>;

pub fn adapter() -> Adapter<Map, u64, HeapValue> {
    let adapter = Adapter::<Map, u64, HeapValue>::new(|_| Map::new());
    forward!(adapter.ordered(Order::InsertionSwap).bounded(CAPACITY) => insert, get,
        remove = swap_remove, len, iter, is_empty, contains_key, get_mut, index, keys, values,
        iter_mut, values_mut, clear, retain, extend, collect, clone, eq, first_key_value = first,
        last_key_value = last, entry = Entry)
    .op(
        "truncate",
        |map, given| map.truncate(given.count),
        |entries, given| entries.truncate(given.count),
    )
}
