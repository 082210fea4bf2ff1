use longmap_harness_core::{Adapter, HeapValue, forward};
use vec_map::{Entry, VecMap};

type Map = VecMap<HeapValue>;

pub fn adapter() -> Adapter<Map, usize, HeapValue> {
    let adapter = Adapter::<Map, usize, HeapValue>::new(|setup| Map::with_capacity(setup.capacity));
    forward!(adapter.sorted().keys_within(0..=300) => insert, get, remove, len, is_empty, contains_key,
        get_mut, index, clear, retain, extend, collect, clone, clone_from, eq, shrink_to_fit,
        split_off, append, entry = Entry, iter, keys, values, iter_mut, values_mut, into_iter, drain)
}
