use longmap_harness_core::{Adapter, HeapKey, HeapValue, PanicSafety, forward};

use skiplist::SkipMap;

pub type Map = SkipMap<HeapKey, HeapValue>;

pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    let adapter = Adapter::<Map, HeapKey, HeapValue>::new(|_| Map::new());
    forward!(adapter.sorted().panic_safety(PanicSafety::Sound) => basic, is_empty, contains_key,
        get_mut, get_key_value, remove_entry, keys, values, iter_mut, values_mut, clear, extend,
        collect, clone, eq, first_key_value, last_key_value, pop_first, pop_last)
}
