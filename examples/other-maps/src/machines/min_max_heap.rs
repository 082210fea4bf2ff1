//! A heap that gives both its least item and its greatest.

use longmap_harness_core::machine::SequenceModel;
use longmap_harness_core::{HeapKey, Machine, priority_queue};
use min_max_heap::MinMaxHeap;

pub fn machine() -> Machine<MinMaxHeap<HeapKey>, SequenceModel<HeapKey>> {
    priority_queue!(
        MinMaxHeap<HeapKey>, HeapKey;
        new(): MinMaxHeap::new();
        basic, pop = pop_max, peek = peek_max, pop_min, peek_min, peek_mut = peek_max_mut, into_sorted_vec = into_vec_asc,
            into_iter, drain, extend, collect, clone, reserve, shrink_to_fit
    )
}
