use longmap_harness::{Adapter, HeapValue, Order, forward};

use super::heapless_crate::{Entry, FnvIndexMap};

pub type Map<const N: usize> = FnvIndexMap<u64, HeapValue, N>;

pub fn adapter<const N: usize>() -> Adapter<Map<N>, u64, HeapValue> {
    let adapter = Adapter::<Map<N>, u64, HeapValue>::new(|_| Map::new());
    forward!(adapter.ordered(Order::InsertionSwap).bounded(N) => insert, get, remove = swap_remove,
        len, iter, is_empty, contains_key, get_mut, index, keys, values, iter_mut, values_mut, clear,
        extend, collect, clone, eq, first_key_value = first, last_key_value = last, entry = Entry)
}
