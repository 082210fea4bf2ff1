//! The standard shapes pass on right collections, and fail on wrong ones.

use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use longmap_harness::machine::Count;
use longmap_harness::{
    Aligned, HeapKey, HeapValue, OddSized, Target, ZeroSized, arena, cache, keyed_priority_queue,
    lru_cache, priority_queue, sequence, slab,
};

use crate::machines::finding;

#[track_caller]
fn assert_clean(target: Target) {
    let summary = target.search(1, 100).unwrap();
    assert!(summary.ops_checked > 1000 && summary.skipped().is_empty(), "{summary}");
}

#[track_caller]
fn assert_fails(target: Target, op: &str, detail: &str) {
    let finding = finding(target);
    assert!(
        finding.failure.op.contains(op) && finding.failure.detail.contains(detail),
        "{finding}"
    );
}

#[test]
fn the_collections_of_std_survive_injected_panics() {
    assert_clean(
        sequence!(Vec<HeapValue>, HeapValue; new(): Vec::new(); vec).inject_panics().target(),
    );
    assert_clean(
        sequence!(VecDeque<OddSized>, OddSized; new(): VecDeque::new(); deque)
            .inject_panics()
            .target(),
    );
    assert_clean(
        priority_queue!(BinaryHeap<HeapKey>, HeapKey; new(): BinaryHeap::new(); binary_heap)
            .inject_panics()
            .target(),
    );
}

#[test]
fn an_element_may_be_zero_sized_or_over_aligned() {
    assert_clean(
        sequence!(Vec<ZeroSized>, ZeroSized; new(): Vec::new(); basic_vec, growable)
            .inject_panics()
            .target(),
    );
    assert_clean(sequence!(Vec<Aligned>, Aligned; new(): Vec::new(); basic, push, pop).target());
}

#[test]
fn a_method_that_does_something_else_is_found() {
    assert_fails(
        sequence!(Vec<u8>, u8; new(): Vec::new(); basic, push, remove = swap_remove).target(),
        "remove",
        "at position",
    );
    assert_fails(
        priority_queue!(Vec<u8>, u8; new(): Vec::new(); basic, pop).target(),
        "pop",
        "expected Some",
    );
}

#[test]
fn a_name_for_a_method_holds_within_a_group() {
    assert_clean(
        priority_queue!(VecDeque<u8>, u8; new(): VecDeque::new(); basic, push = push_back).target(),
    );
}

#[test]
#[should_panic(expected = "`except` names [\"clean\"]")]
fn a_name_after_except_must_leave_something_out() {
    _ = sequence!(Vec<u8>, u8; new(): Vec::new(); basic; except is_empty, clean);
}

#[test]
fn a_bounded_sequence_is_filled_and_never_overfilled() {
    let bounded = || sequence!(Vec<u8>, u8; new(bound: Count): Vec::with_capacity(bound), bounded bound; basic, push, pop, extend);
    let never_grows = longmap_harness::ops!(bounded() => vec, model; fits(): vec.capacity() => model.bound, if model.bound > 0, after each op);
    assert_clean(never_grows.target());
    assert_fails(
        sequence!(Vec<u8>, u8; new(): Vec::new(), bounded 3; basic, push_or_panic = push).target(),
        "push",
        "expected a panic",
    );
    assert_fails(
        sequence!(Vec<u8>, u8; new(): Vec::new(), bounded 3; basic, push_overwriting = push)
            .target(),
        "push",
        "is unexpected",
    );
}

/// Gives the last of the keys that have the greatest priority, or else the first.
#[derive(Default)]
struct Queue(BTreeMap<u8, u8>);

impl Queue {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn push(&mut self, key: u8, priority: u8) -> Option<u8> {
        self.0.insert(key, priority)
    }

    fn pop_last(&mut self) -> Option<(u8, u8)> {
        let key = *self.0.iter().max_by_key(|entry| entry.1)?.0;
        self.0.remove_entry(&key)
    }

    fn pop_first(&mut self) -> Option<(u8, u8)> {
        let key = *self.0.iter().rev().max_by_key(|entry| entry.1)?.0;
        self.0.remove_entry(&key)
    }
}

#[test]
fn either_of_two_equal_priorities_may_come_first() {
    assert_clean(
        keyed_priority_queue!(Queue, u8, u8; new(): Queue::default(); len, push, pop = pop_first)
            .target(),
    );
    assert_clean(
        keyed_priority_queue!(Queue, u8, u8; new(): Queue::default(); len, push, pop = pop_last)
            .target(),
    );
    assert_fails(keyed_priority_queue!(Queue, u8, u8; new(): Queue::default(); len, push, pop_min = pop_last).target(), "pop-min", "rejects");
}

#[derive(Default)]
struct Slots(BTreeMap<usize, HeapValue>);

impl Slots {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn insert(&mut self, value: HeapValue) -> usize {
        let free = self.0.last_key_value().map_or(0, |last| last.0 + 1);
        self.0.insert(free, value);
        free
    }

    fn insert_at_len(&mut self, value: HeapValue) -> usize {
        let index = self.len();
        self.0.insert(index, value);
        index
    }

    fn try_remove(&mut self, handle: usize) -> Option<HeapValue> {
        self.0.remove(&handle)
    }
}

#[test]
fn a_slab_may_reuse_a_stale_handle_and_an_arena_may_not() {
    assert_clean(
        slab!(Slots, usize, HeapValue; new(): Slots::default(); len, insert, try_remove).target(),
    );
    assert_fails(
        arena!(Slots, usize, HeapValue; new(): Slots::default(); len, insert, try_remove).target(),
        "insert",
        "a stale handle",
    );
    assert_fails(slab!(Slots, usize, HeapValue; new(): Slots::default(); len, insert = insert_at_len, try_remove).target(), "insert", "another value");
}

/// It evicts the first entry. `get` leaves the order as it is, and `promote` does not.
struct Cache(Vec<(u8, i64)>, usize);

impl Cache {
    fn iter(&self) -> impl Iterator<Item = (&u8, &i64)> {
        self.0.iter().map(|(key, value)| (key, value))
    }

    fn get(&self, key: &u8) -> Option<i64> {
        self.0.iter().find(|entry| entry.0 == *key).map(|entry| entry.1)
    }

    fn promote(&mut self, key: &u8) -> Option<i64> {
        self.insert(*key, self.get(key)?)
    }

    fn insert(&mut self, key: u8, value: i64) -> Option<i64> {
        let old = self.get(&key);
        self.0.retain(|entry| entry.0 != key);
        self.0.push((key, value));
        self.0.drain(..self.0.len().saturating_sub(self.1));
        old
    }

    fn insert_if_absent(&mut self, key: u8, value: i64) {
        self.insert(key, self.get(&key).unwrap_or(value));
    }
}

#[test]
fn an_lru_cache_must_evict_in_the_order_of_use() {
    assert_clean(lru_cache!(Cache, u8, i64; new(size: Count): Cache(Vec::new(), size), bounded size; iter, insert, get = promote, peek = get).target());
    assert_fails(lru_cache!(Cache, u8, i64; new(size: Count): Cache(Vec::new(), size), bounded size; iter, insert, get).target(), "insert", "expected item");
}

#[test]
fn any_other_cache_may_forget_an_entry_but_not_keep_a_stale_one() {
    assert_clean(cache!(Cache, u8, i64; new(size: Count): Cache(Vec::new(), size), bounded size; iter, insert, get).target());
    assert_clean(cache!(Cache, u8, i64; new(): Cache(Vec::new(), 2), bounded 3; iter_subset = iter, insert, get).target());
    assert_fails(
        cache!(Cache, u8, i64; new(): Cache(Vec::new(), 2), bounded 3; iter, insert).target(),
        "insert",
        "more than it must",
    );
    assert_fails(
        cache!(Cache, u8, i64; new(): Cache(Vec::new(), 3), bounded 2; iter, insert).target(),
        "insert",
        "over the capacity",
    );
    assert_fails(cache!(Cache, u8, i64; new(): Cache(Vec::new(), 3), bounded 3; iter, insert = insert_if_absent).target(), "insert", "stale");
}
