//! A slab, in a release from before `try_remove`.

use longmap_harness_core::machine::SlabModel;
use longmap_harness_core::{HeapValue, Machine, slab};
use slab::Slab;

pub fn machine() -> Machine<Slab<HeapValue>, SlabModel<usize, HeapValue>> {
    slab!(Slab<HeapValue>, usize, HeapValue; new(): Slab::new(); slab; except try_remove)
}
