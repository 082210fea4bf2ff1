//! heapless 0.7 and 0.8, which have other paths and fewer methods than 0.9.

use heapless_old::{Entry, FnvIndexMap};
use longmap_harness_core::{Adapter, HeapValue, Order, forward};

type Map = FnvIndexMap<u64, HeapValue, 8>;

pub fn adapter() -> Adapter<Map, u64, HeapValue> {
    let adapter = Adapter::<Map, u64, HeapValue>::new(|_| Map::new());
    forward!(adapter.ordered(Order::InsertionSwap).bounded(8) => basic, remove = swap_remove,
        is_empty, contains_key, get_mut, index, keys, values, iter_mut, values_mut, clear, extend,
        collect, clone, eq, first_key_value = first, last_key_value = last, entry = Entry)
}
