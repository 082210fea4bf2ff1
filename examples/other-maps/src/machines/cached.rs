//! An LRU cache, in which setting a key that it has is no use of that key.

use cached::{Cached, SizedCache};
use longmap_harness_core::machine::{Count, LruModel};
use longmap_harness_core::{HeapValue, Machine, lru_cache};

pub fn machine() -> Machine<SizedCache<u8, HeapValue>, LruModel<u8, HeapValue>> {
    lru_cache!(
        SizedCache<u8, HeapValue>, u8, HeapValue;
        new(size: Count): SizedCache::with_size(size), bounded size, if size > 0;
        len = cache_size, keys_newest_first = key_order, values_newest_first = value_order, clear = cache_clear,
            insert_in_place = cache_set, get = cache_get, get_mut = cache_get_mut, remove = cache_remove
    )
}
