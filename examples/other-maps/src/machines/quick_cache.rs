//! A cache whose policy the harness does not know. It may evict before it is full.

use longmap_harness_core::machine::{CacheModel, Count};
use longmap_harness_core::{HeapKey, HeapValue, Machine, cache};
use quick_cache::unsync::Cache;

pub fn machine() -> Machine<Cache<HeapKey, HeapValue>, CacheModel<HeapKey, HeapValue>> {
    cache!(
        Cache<HeapKey, HeapValue>, HeapKey, HeapValue;
        new(capacity: Count): Cache::new(capacity), bounded capacity;
        len, clear, insert, get, get_mut, peek, contains_key, remove_entry = remove, iter_subset = iter
    )
}
