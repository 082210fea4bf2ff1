use longmap_harness_core::{HeapValue, Target, slab};
use slab::Slab;

pub fn target() -> Target {
    let machine = slab!(
        Slab<HeapValue>, usize, HeapValue;
        new(): Slab::new();
        iter, clear, insert, get_at = get, remove_at = remove, collect
    );
    machine.target()
}
