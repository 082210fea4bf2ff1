//! A cache that never evicts is a map.

use longmap_harness_core::{Adapter, HeapKey, HeapValue, PanicSafety, TraceHash, forward};

use lru::LruCache;

pub type Map = LruCache<HeapKey, HeapValue, TraceHash>;

pub fn adapter() -> Adapter<Map, HeapKey, HeapValue> {
    let adapter =
        Adapter::<Map, HeapKey, HeapValue>::new(|setup| Map::unbounded_with_hasher(setup.hasher));
    forward!(adapter.panic_safety(PanicSafety::Sound) => insert = put, get = peek, remove = pop, len,
        iter, is_empty, contains_key = contains, get_mut, remove_entry = pop_entry, iter_mut,
        clear, clone)
}
