//! `ops!` on a map's adapter, and the other ways round a map that differs from std's.

use std::collections::BTreeMap;

use longmap_harness::machine::{Elements, Other};
use longmap_harness::{
    Adapter, Behavior, Check, FailureKind, HeapValue, PanicSafety, forward, ops,
};

use crate::machines::finding;
use crate::programs::assert_shows;

type Map = BTreeMap<u8, HeapValue>;

fn map() -> Adapter<Map, u8, HeapValue> {
    forward!(Adapter::<Map, u8, HeapValue>::new(|_| Map::new()).sorted() => basic)
}

#[test]
fn an_op_on_a_map_gets_its_keys_and_changes_its_oracle() {
    let wrong = ops!(map() => map, entries;
        below(key: u8) -> iterator: map.range(..=key) => entries.iter().filter(|entry| entry.0 < key));
    assert_shows(wrong.target(), "..=", "..");
    let right = ops!(map().panic_safety(PanicSafety::Strong) => map, entries;
        put_all(items: Elements<(u8, HeapValue)>): map.extend(items) => entries.extend(items);
        give(other: Other): *other = std::mem::take(map) => *other = std::mem::take(entries);
    );
    assert!(right.target().search(1, 200).unwrap().injected > 0);
}

#[test]
fn an_op_with_the_name_of_a_method_replaces_its_rule() {
    let compares_lengths = || map().eq(|a, b| a.len() == b.len());
    assert!(compares_lengths().target().search(1, 300).is_err());
    let replaced = ops!(compares_lengths() => map, entries; eq(other: Other): map.len() == other.len() => entries.len() == other.len());
    assert!(!replaced.target().search(1, 300).unwrap().lacking().contains(&"eq"));
}

#[test]
fn a_map_may_panic_when_it_is_full() {
    fn insert(map: &mut Map, key: u8, value: HeapValue, most: usize) -> Option<HeapValue> {
        assert!(map.len() < most || map.contains_key(&key), "it is full");
        map.insert(key, value)
    }

    let bounded = || map().bounded(4).insert(|map, key, value| insert(map, key, value, 4));
    assert_eq!(finding(bounded().target()).failure.kind, FailureKind::Panic);
    let with_limit = |most| {
        ops!(bounded() => map, entries;
        insert(key: u8, value: HeapValue) -> ignored: insert(map, key, value, most) => entries.push((key, value)),
            panics if entries.len() == 4 && entries.iter().all(|entry| entry.0 != key))
    };
    with_limit(4).target().search(1, 300).unwrap();
    assert!(finding(with_limit(5).target()).failure.detail.contains("expected a panic"));
}

#[test]
fn a_spare_value_is_no_leak_unless_it_outlives_the_map() {
    type Keeper = (Map, Option<HeapValue>);
    let keeper = |keep: fn(&mut Keeper, HeapValue)| {
        Adapter::<Keeper, u8, HeapValue>::new(|_| Keeper::default())
            .insert(move |map, key, value| {
                keep(map, value.clone());
                map.0.insert(key, value)
            })
            .get(|map, key| map.0.get(&key).map(longmap_harness::adapter::read))
            .remove(|map, key| map.0.remove(&key))
            .len(|map| map.0.len())
            .iter(|map| longmap_harness::items!(map.0.iter()))
    };
    let keeps = || keeper(|map, spare| map.1 = Some(spare));
    assert!(finding(keeps().target()).failure.detail.contains("Behavior::SpareValues"));
    keeps().declare(Behavior::SpareValues).target().search(1, 100).unwrap();
    let leaks = keeper(|_, spare| std::mem::forget(spare)).declare(Behavior::SpareValues);
    assert_eq!(finding(leaks.target()).failure.check(), Some(Check::Leak));
}

#[test]
fn a_value_that_a_map_reserves_is_kept_away() {
    let reserves_max = || {
        let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
        forward!(adapter => basic)
            .insert(|map, key, value| map.insert(key, value.min(i64::MAX - 1)))
    };
    assert!(reserves_max().target().search(1, 300).is_err());
    reserves_max().values_where(|value| value < i64::MAX).target().search(1, 300).unwrap();
}

#[test]
fn a_wrong_length_is_not_reported_as_a_double_drop() {
    let finding = finding(map().len(|map| map.len() + map.len() / 3).target());
    assert_eq!(
        (finding.failure.kind, &*finding.failure.cause),
        (FailureKind::Divergence, "contents")
    );
}
