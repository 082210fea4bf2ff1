//! A vector that keeps its first items inline, in safe code.

use longmap_harness_core::machine::SequenceModel;
use longmap_harness_core::{HeapValue, Machine, sequence};
use tinyvec::TinyVec;

pub fn machine() -> Machine<TinyVec<[HeapValue; 4]>, SequenceModel<HeapValue>> {
    sequence!(TinyVec<[HeapValue; 4]>, HeapValue; new(): TinyVec::new(); vec; except try_reserve, retain_mut, extend_from_within, dedup, extract_if)
}
