//! What heapless 0.9 has added.

use longmap_harness::{Adapter, HeapValue, forward};

use super::heapless::{self, Map};

pub fn adapter<const N: usize>() -> Adapter<Map<N>, u64, HeapValue> {
    forward!(heapless::adapter::<N>() => retain).op(
        "truncate",
        |map, given| map.truncate(given.count),
        |entries, given| entries.truncate(given.count),
    )
}
