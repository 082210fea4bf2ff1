//! An LRU cache, whose capacity is not zero.

use longmap_harness_core::machine::{Count, LruModel};
use longmap_harness_core::{HeapKey, HeapValue, Machine, lru_cache};
use lru::LruCache;

pub fn machine() -> Machine<LruCache<HeapKey, HeapValue>, LruModel<HeapKey, HeapValue>> {
    lru_cache!(
        LruCache<HeapKey, HeapValue>, HeapKey, HeapValue;
        new(capacity: Count): LruCache::new(capacity.try_into().unwrap()), bounded capacity, if capacity > 0;
        basic, insert = put, contains_key = contains, remove = pop, iter_newest_first = iter,
            peek_mut, peek_lru, pop_lru, resize, clone
    )
}
