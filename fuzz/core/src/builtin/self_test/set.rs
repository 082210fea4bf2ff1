//! What `IntSet` has beside its ops: constructors, conversions, sizes and `Debug` text.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::hash::BuildHasher;

use arbitrary::{Arbitrary, Unstructured};
use longmap::{DefaultHashBuilder, DefaultHasher, IntMap, IntSet};

use crate::instrument::contract::require;

type Set = IntSet<u16>;

fn sorted(set: Set) -> BTreeSet<u16> {
    set.into_iter().collect()
}

/// A set has the capacity that a map would.
fn check_capacity(capacity: usize) {
    let (mut set, mut map) =
        (Set::with_capacity(capacity), IntMap::<u16, ()>::with_capacity(capacity));
    require("a set's capacity after `with_capacity`", map.capacity(), set.capacity());
    set.shrink_to(capacity / 4);
    map.shrink_to(capacity / 4);
    require("a set's capacity after `shrink_to`", map.capacity(), set.capacity());
    set.shrink_to_fit();
    map.shrink_to_fit();
    require("a set's capacity after `shrink_to_fit`", map.capacity(), set.capacity());
}

fn check_conversions(keys: [u16; 3]) {
    let expected = BTreeSet::from(keys);
    require("a set from an array", &expected, &sorted(Set::from(keys)));

    let mut extended = Set::new();
    extended.extend(&keys);
    require("a set extended by references", &expected, &sorted(extended));

    let json = serde_json::to_string(&Set::from(keys)).unwrap_or_default();
    let read_back = serde_json::from_str(&json).map(sorted).ok();
    require("a set through serde", Some(expected), read_back);
    let refusal = serde_json::from_str::<Set>("{}").err().map(|error| error.to_string());
    require("a refusal asks for keys", true, refusal.is_some_and(|text| text.contains("u16 keys")));

    // An odd byte says that another key follows.
    let bytes = keys.map(|key| [1, key as u8, (key >> 8) as u8]).concat();
    let input = || Unstructured::new(&bytes);
    let actual = [Set::arbitrary(&mut input()), Set::arbitrary_take_rest(input())];
    require(
        "an arbitrary set is the same as std's",
        [BTreeSet::arbitrary(&mut input()), BTreeSet::arbitrary_take_rest(input())],
        actual.map(|set| set.map(sorted)),
    );
}

/// One key, for the order of more is unspecified.
fn check_debug(key: u16) {
    let set = || Set::from([key]);
    require("a set's `Debug` text", format!("{{{key}}}"), format!("{:?}", set()));
    let texts = [
        format!("{:?}", set().iter()),
        format!("{:?}", set().into_iter()),
        format!("{:?}", set().drain()),
    ];
    require("the `Debug` text of a set's iterators", [(); 3].map(|()| format!("[{key}]")), texts);
    let text = format!("{:?}", set().extract_if(|_| true));
    require("the `Debug` text of a set's `extract_if`", "ExtractIf { .. }", &text);
}

fn check_size_hints() {
    let (small, mut large) = (Set::from([1]), Set::from([1, 2, 3]));
    let hints = [
        large.difference(&small).size_hint(),
        large.intersection(&small).size_hint(),
        large.extract_if(|_| true).size_hint(),
    ];
    require("the `size_hint` of a set's filters", [3, 1, 3].map(|most| (0, Some(most))), hints);
}

/// A hasher whose seed can change, which leaves the keys of a set in the wrong slots.
struct Reseedable(Cell<u64>);

impl BuildHasher for Reseedable {
    type Hasher = DefaultHasher;

    fn build_hasher(&self) -> DefaultHasher {
        DefaultHashBuilder::with_seed(self.0.get()).build_hasher()
    }
}

fn check_checker() {
    let mut set = IntSet::with_hasher(Reseedable(Cell::new(1)));
    set.extend(1..=7_u16);
    set.hasher().0.set(2);
    require("a set's `check` finds keys in the wrong slots", true, set.check().is_err());
}

pub(super) fn check_set(size: usize) {
    let key = size as u16;
    check_capacity(size % 1024);
    check_conversions([key, key / 2, !key]);
    check_debug(key);
    check_size_hints();
    check_checker();
}
