//! An LRU cache on a linked hash map.

use hashlink::LruCache;
use longmap_harness_core::machine::{Count, LruModel};
use longmap_harness_core::{HeapKey, HeapValue, Machine, lru_cache};

pub fn machine() -> Machine<LruCache<HeapKey, HeapValue>, LruModel<HeapKey, HeapValue>> {
    lru_cache!(
        LruCache<HeapKey, HeapValue>, HeapKey, HeapValue;
        new(capacity: Count): LruCache::new(capacity), bounded capacity;
        basic, iter, peek_mut, pop_lru = remove_lru, resize = set_capacity, drain, clone
    )
}
