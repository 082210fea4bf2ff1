//! A persistent vector, as an RRB tree.

use im::Vector;
use longmap_harness_core::machine::{Index, SequenceModel};
use longmap_harness_core::{HeapValue, Machine, ops, sequence};

pub fn machine() -> Machine<Vector<HeapValue>, SequenceModel<HeapValue>> {
    let machine = sequence!(
        Vector<HeapValue>, HeapValue;
        new(): Vector::new();
        basic_deque, insert, remove, split_off, retain
    );
    // It lets two equal indices be anything.
    ops!(machine => vec, model;
        swap(a: Index, b: Index): vec.swap(a, b) => model.swap(a, b), if a != b, panics if a.max(b) >= model.len();
    )
}
