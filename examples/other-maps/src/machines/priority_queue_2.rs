//! The methods that priority-queue has gained since 0.2, and its double-ended queue.

use std::collections::BTreeMap;

use longmap_harness_core::{HeapKey, Machine, keyed_priority_queue};
use priority_queue::{DoublePriorityQueue, PriorityQueue};

pub fn single() -> Machine<PriorityQueue<u8, HeapKey>, BTreeMap<u8, HeapKey>> {
    keyed_priority_queue!(PriorityQueue<u8, HeapKey>, u8, HeapKey; new(): PriorityQueue::new(); common, pop, peek)
}

pub fn double() -> Machine<DoublePriorityQueue<u8, HeapKey>, BTreeMap<u8, HeapKey>> {
    keyed_priority_queue!(
        DoublePriorityQueue<u8, HeapKey>, u8, HeapKey;
        new(): DoublePriorityQueue::new();
        common, pop = pop_max, peek = peek_max, pop_min, peek_min
    )
}
