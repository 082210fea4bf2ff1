//! std's collections, which must run clean.

use std::collections::{BinaryHeap, VecDeque};

use longmap_harness_core::machine::{Count, Element};
use longmap_harness_core::{Target, priority_queue, sequence};

pub trait Item: Element + Clone + Ord {}

impl<T: Element + Clone + Ord> Item for T {}

pub fn vec<T: Item>() -> Target {
    sequence!(Vec<T>, T; new(capacity: Count): Vec::with_capacity(capacity); vec)
        .inject_panics()
        .target()
}

pub fn deque<T: Item>() -> Target {
    sequence!(VecDeque<T>, T; new(capacity: Count): VecDeque::with_capacity(capacity); deque)
        .inject_panics()
        .target()
}

pub fn heap<T: Item>() -> Target {
    priority_queue!(BinaryHeap<T>, T; new(): BinaryHeap::new(); binary_heap)
        .inject_panics()
        .target()
}
