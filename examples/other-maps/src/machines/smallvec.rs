//! A vector that keeps its first `N` items inline.

use longmap_harness_core::machine::{Element, Elements, Index, Predicate, SequenceModel};
use longmap_harness_core::{Machine, ops, sequence};
use smallvec::SmallVec;

pub fn machine<T: Element + Clone + PartialEq, const N: usize>()
-> Machine<SmallVec<[T; N]>, SequenceModel<T>> {
    let machine = sequence!(
        SmallVec<[T; N]>, T;
        new(): SmallVec::new();
        basic_vec, growable, append, resize, resize_with, retain_mut, dedup
    );
    ops!(machine => vec, model;
        insert_many(at: Index, items: Elements<T>): vec.insert_many(at, items) => drop(model.splice(at..at, items)),
            panics if at > model.len();
        keep_rest(is_taken: Predicate<T>, most: Index): {
            let mut iter = vec.drain_filter(|item| is_taken(item));
            (Vec::from_iter(iter.by_ref().take(most)), iter.keep_rest())
        } => (Vec::from_iter(model.extract_if(.., |item| is_taken(item)).take(most)), ());
    )
}
