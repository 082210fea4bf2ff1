//! A slab, with each method of its shape.

use longmap_harness_core::machine::SlabModel;
use longmap_harness_core::{HeapValue, Machine, slab};
use slab::Slab;

pub fn machine() -> Machine<Slab<HeapValue>, SlabModel<usize, HeapValue>> {
    slab!(Slab<HeapValue>, usize, HeapValue; new(): Slab::new(); slab)
}
