//! What `IntSet` has beside the results that std's set gives.

use std::cell::Cell;

use longmap::{IntMap, IntSet};

use crate::support::HashWith;

type Set = IntSet<u16>;

#[test]
fn a_set_has_the_capacity_that_a_map_would() {
    for capacity in 0..1024 {
        let mut set = Set::with_capacity(capacity);
        let mut map = IntMap::<u16, ()>::with_capacity(capacity);
        assert_eq!(set.capacity(), map.capacity());
        set.shrink_to(capacity / 4);
        map.shrink_to(capacity / 4);
        assert_eq!(set.capacity(), map.capacity());
        set.shrink_to_fit();
        map.shrink_to_fit();
        assert_eq!(set.capacity(), map.capacity());
    }
}

#[test]
fn a_set_and_its_iterators_print_their_keys() {
    let set = || Set::from([7]);
    assert_eq!(format!("{:?}", set()), "{7}");
    assert_eq!(
        format!("{:?}", (set().iter(), set().into_iter(), set().drain())),
        "([7], [7], [7])"
    );
    assert_eq!(format!("{:?}", set().extract_if(|_| true)), "ExtractIf { .. }");
}

#[test]
fn a_filter_has_an_upper_bound() {
    let small = Set::from([1]);
    let mut large = Set::from([1, 2, 3]);
    assert_eq!(large.difference(&small).size_hint(), (0, Some(3)));
    assert_eq!(large.intersection(&small).size_hint(), (0, Some(1)));
    assert_eq!(large.extract_if(|_| true).size_hint(), (0, Some(3)));
}

#[test]
fn check_finds_keys_in_the_wrong_slots() {
    let shift = Cell::new(0);
    let mut set = IntSet::with_hasher(HashWith(|key| key as u64 + shift.get()));
    set.extend(1..=7_i64);
    assert_eq!(set.check(), Ok(()));
    shift.set(8);
    assert!(set.check().is_err());
}

#[test]
fn an_iterator_over_two_sets_prints_what_it_would_yield() {
    let [a, b] = [[1, 2], [2, 3]].map(longmap::LongSet::from);
    assert_eq!(format!("{:?} {:?}", a.difference(&b), a.intersection(&b)), "[1] [2]");
    let (union, either) = (a.union(&b), a.symmetric_difference(&b));
    assert_eq!(format!("{union:?}"), format!("{:?}", Vec::from_iter(union)));
    assert_eq!(format!("{either:?}"), format!("{:?}", Vec::from_iter(either)));
}
