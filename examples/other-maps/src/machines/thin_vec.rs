//! A vector that keeps its length on the heap, before its items.

use longmap_harness_core::machine::{Count, Element, SequenceModel};
use longmap_harness_core::{Machine, sequence};
use thin_vec::ThinVec;

pub fn machine<T: Element + Clone + PartialEq>() -> Machine<ThinVec<T>, SequenceModel<T>> {
    sequence!(
        ThinVec<T>, T;
        new(capacity: Count): ThinVec::with_capacity(capacity);
        vec; except try_reserve, resize_with, extend_from_within
    )
}
