//! It leaves out `drain`, which has a bug of its own.

use longmap_harness_core::{Adapter, HeapValue, forward};

use intmap::{Entry, IntMap};

pub fn adapter() -> Adapter<IntMap<u64, HeapValue>, u64, HeapValue> {
    let adapter =
        Adapter::<IntMap<u64, HeapValue>, u64, HeapValue>::new(|setup| match setup.capacity {
            0 => IntMap::new(),
            capacity => IntMap::with_capacity(capacity),
        });
    forward!(adapter => basic, is_empty, contains_key, get_mut, keys, values, iter_mut, values_mut,
        into_iter, clear, retain, extend, collect, clone, eq, reserve, entry = Entry)
}
