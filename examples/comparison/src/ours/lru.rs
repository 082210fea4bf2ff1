use hashlink::LruCache;
use longmap_harness_core::machine::Count;
use longmap_harness_core::{HeapValue, Target, lru_cache};

pub fn target() -> Target {
    let machine = lru_cache!(
        LruCache<u8, HeapValue>, u8, HeapValue;
        new(capacity: Count): LruCache::new(capacity), bounded capacity;
        iter, insert, get, peek, contains_key, remove
    );
    machine.target()
}
