//! An arena, whose stale handles must give nothing.

use generational_arena::{Arena, Index};
use longmap_harness_core::machine::{Count, SlabModel};
use longmap_harness_core::{HeapValue, Machine, arena};

pub fn machine() -> Machine<Arena<HeapValue>, SlabModel<Index, HeapValue>> {
    arena!(
        Arena<HeapValue>, Index, HeapValue;
        new(capacity: Count): Arena::with_capacity(capacity);
        arena; except into_iter
    )
}
