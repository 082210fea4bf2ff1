//! A vector, a deque and a heap, each with a fixed capacity.

use heapless::binary_heap::{BinaryHeap, Max};
use heapless::{Deque, Vec as FixedVec};
use longmap_harness_core::machine::SequenceModel;
use longmap_harness_core::{HeapKey, HeapValue, Machine, priority_queue, sequence};

pub fn vec() -> Machine<FixedVec<HeapValue, 7>, SequenceModel<HeapValue>> {
    sequence!(
        FixedVec<HeapValue, 7>, HeapValue;
        new(): FixedVec::new(), bounded 7;
        basic_vec, try_push = push, try_insert = insert, resize, resize_with, retain_mut, extend_from_slice
    )
}

pub fn deque() -> Machine<Deque<HeapValue, 7>, SequenceModel<HeapValue>> {
    sequence!(
        Deque<HeapValue, 7>, HeapValue;
        new(): Deque::new(), bounded 7;
        basic_deque, try_push = push_back, try_push_front = push_front, swap, swap_remove_back, swap_remove_front,
            truncate, retain, retain_mut, make_contiguous; except collect
    )
}

pub fn heap() -> Machine<BinaryHeap<HeapKey, Max, 15>, SequenceModel<HeapKey>> {
    priority_queue!(
        BinaryHeap<HeapKey, Max, 15>, HeapKey;
        new(): BinaryHeap::new(), bounded 15;
        basic, try_push = push, pop, peek, peek_mut, retain, clone, clone_from
    )
}
