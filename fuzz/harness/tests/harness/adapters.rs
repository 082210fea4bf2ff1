//! Each kind of map that an adapter describes: a right one passes, and a flawed one is caught.

use std::collections::{BTreeMap, BTreeSet, HashMap, btree_map, hash_map};
use std::rc::Rc;

use longmap_harness::adapter::{Key, pair, read};
use longmap_harness::{Adapter, HeapValue, Order, Target, Trace, TraceHash, forward, items};

pub type Tree<K> = BTreeMap<K, HeapValue>;

#[track_caller]
pub fn assert_passes(target: Target) {
    let summary = target.search(1, 500).unwrap();
    assert!(
        summary.ops_checked > 4000 && summary.ops_skipped < summary.ops_checked / 20,
        "{summary}"
    );
}

/// The shrunk trace has one of `ops`, which `|` separates, and fails again when it is read back.
#[track_caller]
pub fn assert_caught(target: Target, ops: &str) {
    let finding = target.search(1, 3000).unwrap_err();
    let has_op = ops.split('|').any(|op| finding.trace.to_string().contains(op));
    assert!(finding.trace.ops().len() <= 5 && has_op, "{finding}");
    let saved = Trace::read(finding.to_string().as_bytes()).unwrap();
    assert_eq!(target.run(&saved).unwrap_err(), finding.failure);
}

pub fn tree() -> Adapter<Tree<u64>, u64, HeapValue> {
    use btree_map::Entry;
    forward!(Adapter::<Tree<u64>, u64, HeapValue>::new(|_| Tree::new()) => btree_map, entry = Entry)
}

#[test]
fn the_maps_of_std_pass() {
    use hash_map::Entry;
    let adapter = Adapter::<HashMap<i64, HeapValue, TraceHash>, i64, HeapValue>::new(|setup| {
        HashMap::with_capacity_and_hasher(setup.capacity, setup.hasher)
    });
    assert_passes(forward!(adapter => hash_map, entry = Entry).target());
    assert_passes(tree().target());
}

#[test]
fn keys_stay_within_their_domain_and_reach_its_edges() {
    let target = tree().keys_within(10..=40).check(|map| {
        map.keys()
            .all(|key| (10..=40).contains(key))
            .then_some(())
            .ok_or("a key out of range".into())
    });
    assert_passes(target.target());
    for edge in [u64::LOWEST, u64::HIGHEST] {
        let loses_the_edge =
            tree().get(move |map, key| map.get(&key).filter(|_| key != edge).map(read));
        assert!(loses_the_edge.target().search(1, 100).is_err(), "{edge}");
    }
}

#[test]
fn a_flaw_in_any_optional_method_is_caught() {
    use std::ops::Bound::{Excluded, Included};
    let inclusive = |end| if let Excluded(key) = end { Included(key) } else { end };
    assert_caught(
        tree().range(move |map, (a, b)| items!(map.range((a, inclusive(b))))).target(),
        "range",
    );
    assert_caught(
        tree().last_key_value(|map| map.first_key_value().map(pair)).target(),
        "peek last",
    );
    assert_caught(tree().keys(|map| items!(map.keys().rev())).target(), "keys");
    assert_caught(tree().eq(|a, b| a.keys().eq(b.keys())).target(), "");
    assert_caught(tree().append(|a, b| b.append(a)).target(), "append");
    assert_caught(
        tree().get_mut(|map, key, pen| pen.write(&mut map.get(&key)?.clone())).target(),
        "get-mut",
    );
    let lends_the_first = tree().or_insert(|map, key, value, pen| {
        map.entry(key).or_insert(value);
        pen.write(map.values_mut().next()?)
    });
    assert_caught(lends_the_first.target(), "or-insert");
}

#[test]
fn an_op_of_your_own_is_drawn_saved_and_shrunk() {
    let with_limit = |most: usize| {
        let keep = move |map: &mut Tree<u64>, count: usize| {
            while map.len() > count.min(most) {
                map.pop_last();
            }
        };
        tree().op(
            "keep_lowest",
            move |map, given| keep(map, given.count),
            |list, given| list.truncate(given.count),
        )
    };
    assert_passes(with_limit(usize::MAX).target());
    assert_caught(with_limit(2).target(), "own keep-lowest 1 3 1|own keep-lowest 0 3 1");
}

type List = Vec<(u8, i64)>;

/// In the order of insertion, with room for `most` entries.
fn list(most: usize) -> Adapter<List, u8, i64> {
    let position = |list: &List, key| list.iter().position(|entry| entry.0 == key);
    let adapter = Adapter::<List, u8, i64>::new(|_| List::new())
        .insert(move |list, key, value| match position(list, key) {
            Some(at) => Ok(Some(std::mem::replace(&mut list[at].1, value))),
            None if list.len() == most => Err(value),
            None => {
                list.push((key, value));
                Ok(None)
            }
        })
        .get(move |list, key| Some(read(list[position(list, key)?].1)))
        .remove(move |list, key| Some(list.remove(position(list, key)?).1))
        .iter(|list| items!(list.iter().copied()));
    forward!(adapter => len, clear, into_iter, pop_last = pop)
}

#[test]
fn an_order_of_insertion_and_a_bound_are_held_to() {
    assert_passes(list(5).ordered(Order::Insertion).bounded(5).target());
    assert_caught(list(5).ordered(Order::InsertionSwap).bounded(5).target(), "remove|churn");
    assert_caught(list(4).ordered(Order::Insertion).bounded(5).target(), "");
    assert_caught(list(6).ordered(Order::Insertion).bounded(5).target(), "");
}

#[test]
fn old_versions_of_a_persistent_map_must_not_change() {
    type Shared = Rc<Tree<u8>>;
    let adapter = Adapter::<Shared, u8, HeapValue>::new(|_| Shared::default())
        .insert(|map, key, value| Rc::make_mut(map).insert(key, value))
        .remove(|map, key| Rc::make_mut(map).remove(&key));
    assert_passes(forward!(adapter.persistent() => get, len, iter, clone).target());

    // Its clones share one cell, and it lends guards.
    type Aliased = Rc<std::cell::RefCell<BTreeMap<u8, i64>>>;
    let adapter = Adapter::<Aliased, u8, i64>::new(|_| Aliased::default())
        .insert(|map, key, value| map.borrow_mut().insert(key, value))
        .remove(|map, key| map.borrow_mut().remove(&key))
        .get(|map, key| {
            std::cell::Ref::filter_map(map.borrow(), |map| map.get(&key)).ok().map(read)
        })
        .len(|map| map.borrow().len())
        .iter(|map| items!(map.borrow().clone().into_iter()));
    let target = forward!(adapter.persistent() => clone).target();
    let failure = target.run(&Trace::read(b"snapshot\ninsert 1 1").unwrap()).unwrap_err();
    assert!(failure.detail.contains("in an old version"), "{failure}");
}

#[test]
fn a_set_is_held_to_its_answers() {
    let set = || {
        let adapter = Adapter::<BTreeSet<u32>, u32, ()>::new(|_| BTreeSet::new())
            .insert(|set, key, ()| set.insert(key))
            .get(|set, key| set.contains(&key).then(|| read(())))
            .retain(|set, mut keep| set.retain(|key| keep.ask(key, &())));
        forward!(adapter.sorted() => remove, len, iter, into_iter, range, pop_first, split_off, append)
    };
    assert_passes(set().target());
    assert_caught(set().remove(|set, key| set.remove(&key) | true).target(), "remove");
}

#[test]
fn the_summary_names_what_was_never_tried_and_the_method_for_it() {
    let adapter =
        forward!(Adapter::<Tree<u8>, u8, HeapValue>::new(|_| Tree::new()) => basic, clear);
    let summary = adapter.target().search(1, 50).unwrap();
    assert_eq!(summary.ops_skipped, 0);
    assert!(
        summary.skipped().contains(&"get-mut") && !summary.skipped().contains(&"clear"),
        "{summary}"
    );
    assert!(summary.to_string().contains("give the adapter: contains_key, get_mut"), "{summary}");
}

#[test]
#[should_panic(expected = "lacks `remove`")]
fn a_missing_method_is_named() {
    forward!(Adapter::<Tree<u8>, u8, HeapValue>::new(|_| Tree::new()) => insert, get, len, iter)
        .target();
}
