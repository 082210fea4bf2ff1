//! A vector with a fixed capacity.

use arrayvec::ArrayVec;
use longmap_harness_core::machine::{Element, SequenceModel};
use longmap_harness_core::{Machine, sequence};

pub fn machine<T: Element + Clone + PartialEq>() -> Machine<ArrayVec<T, 7>, SequenceModel<T>> {
    sequence!(
        ArrayVec<T, 7>, T;
        new(): ArrayVec::new(), bounded 7;
        basic_vec, try_push, try_insert, push_or_panic = push, insert_or_panic = insert, try_remove = pop_at,
            swap_remove_back = swap_pop
    )
}
