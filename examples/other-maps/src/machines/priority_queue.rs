//! A queue of keys, whose priorities can change.

use std::collections::BTreeMap;

use longmap_harness_core::{HeapKey, Machine, keyed_priority_queue};
use priority_queue::PriorityQueue;

pub fn machine() -> Machine<PriorityQueue<HeapKey, u8>, BTreeMap<HeapKey, u8>> {
    keyed_priority_queue!(
        PriorityQueue<HeapKey, u8>, HeapKey, u8;
        new(): PriorityQueue::new();
        basic, pop, peek
    )
}
