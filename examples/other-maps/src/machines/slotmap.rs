//! Two arenas with versioned keys.

use longmap_harness_core::machine::SlabModel;
use longmap_harness_core::{HeapValue, Machine, arena};
use slotmap::{DefaultKey, DenseSlotMap, SlotMap};

type Model = SlabModel<DefaultKey, HeapValue>;

pub fn basic() -> Machine<SlotMap<DefaultKey, HeapValue>, Model> {
    arena!(SlotMap<DefaultKey, HeapValue>, DefaultKey, HeapValue; new(): SlotMap::new(); arena, contains = contains_key)
}

pub fn dense() -> Machine<DenseSlotMap<DefaultKey, HeapValue>, Model> {
    arena!(
        DenseSlotMap<DefaultKey, HeapValue>, DefaultKey, HeapValue;
        new(): DenseSlotMap::new();
        arena, contains = contains_key
    )
}
