//! A report blames the right check and the right method, and a waiver reaches no further than it says.

use std::collections::{BTreeMap, BTreeSet, btree_map::Entry};
use std::mem;
use std::ops::Bound;

use longmap_harness::adapter::read;
use longmap_harness::{
    Adapter, Check, FailureKind, HeapValue, PanicSafety, Summary, Target, Trace, forward, items,
    ops, sequence,
};

use crate::adapters::assert_passes;
use crate::programs::assert_shows;

type Tree<K> = BTreeMap<K, HeapValue>;

fn empty() -> Adapter<Tree<u8>, u8, HeapValue> {
    Adapter::<Tree<u8>, u8, HeapValue>::new(|_| Tree::new()).sorted()
}

fn tree() -> Adapter<Tree<u8>, u8, HeapValue> {
    forward!(empty() => basic)
}

/// A map that keeps a count of its own.
#[derive(Default)]
struct Counted(Tree<u8>, usize);

fn counted() -> Adapter<Counted, u8, HeapValue> {
    Adapter::<Counted, u8, HeapValue>::new(|_| Counted::default())
        .insert(|map, key, value| {
            map.1 += usize::from(!map.0.contains_key(&key));
            map.0.insert(key, value)
        })
        .remove(|map, key| map.0.remove(&key).inspect(|_| map.1 -= 1))
        .get(|map, key| map.0.get(&key).map(read))
        .len(|map| map.1)
        .iter(|map| items!(map.0.iter()))
}

#[track_caller]
fn assert_only_divergences(target: Target) {
    let report = target.search_all(1, 150);
    assert!(!report.findings.is_empty());
    for finding in &report.findings {
        assert!(
            finding.failure.kind == FailureKind::Divergence && finding.failure.check().is_none(),
            "{finding}"
        );
        assert!(
            !finding.to_string().contains("waive") && !finding.program().contains("fill in"),
            "{finding}"
        );
    }
}

#[test]
fn a_wrong_length_or_wrong_contents_are_no_leak_and_no_double_drop() {
    assert_only_divergences(counted().clear(|map| map.0.clear()).target());
    assert_only_divergences(counted().clear(|map| map.1 = 0).target());
    assert_only_divergences(counted().shrink_to_fit(|map| drop(map.0.pop_first())).target());
}

#[test]
fn nor_are_they_after_an_injected_panic() {
    let counts_too_late = counted().panic_safety(PanicSafety::Consistent).clear(|map| {
        drop(mem::take(&mut map.0));
        map.1 = 0;
    });
    let failure = counts_too_late.target().search(1, 500).unwrap_err().failure;
    assert!(
        failure.kind == FailureKind::Divergence && failure.detail.contains("len:"),
        "{failure}"
    );
}

#[test]
fn wrong_items_are_no_wrong_size_hint() {
    let target = tree().keys(|map| items!(map.keys().skip(1))).target();
    assert_only_divergences(target);
    assert_shows(target, "skip(1)", "skip(0)");
    assert_only_divergences(
        tree()
            .range(|map, bounds| {
                items!(Vec::from_iter(map.range((bounds.0, Bound::Unbounded))).into_iter())
            })
            .target(),
    );
    for calls in ["drop", "back", "next,fork"] {
        let trace = Trace::read(format!("fill 1 3 1\niterate keys {calls}").as_bytes()).unwrap();
        assert_eq!(target.run(&trace).unwrap_err().check(), None);
    }
}

#[test]
fn a_trace_names_only_the_methods_of_an_entry_that_were_given() {
    let target = forward!(tree() => entry = Entry).shrink_to_fit(|_| ()).target();
    let text = String::from_iter(target.traces(1).take(300).map(|trace| trace.to_string()));
    for absent in
        ["or-insert", "or-default", "and-modify", "insert-entry", "remove-entry", "repack"]
    {
        assert!(!text.contains(absent), "{absent}");
    }
    assert!(
        ["into-mut", "entry replace", "entry remove", "shrink-to-fit"]
            .iter()
            .all(|op| text.contains(op))
    );
}

#[test]
fn a_panic_in_a_check_names_only_what_that_has_called() {
    let target = tree()
        .iter(|map| if map.len() > 1 { panic!("too long") } else { items!(map.iter()) })
        .target();
    let failure = target.search(1, 100).unwrap_err().failure;
    assert!(failure.op.starts_with("iter or len, in the check after"), "{failure}");
    assert!(!failure.to_string().contains("invariant"), "{failure}");
}

#[test]
fn a_leak_that_is_waived_in_one_method_is_still_found_in_another() {
    let leaks_in_insert = || {
        tree().insert(|map, key, value| {
            map.insert(key, value).inspect(|old| mem::forget(old.clone()))
        })
    };
    let failure = leaks_in_insert().target().search(1, 100).unwrap_err().failure;
    assert!(failure.detail.contains(r#"adapter.waive_in("insert", Check::Leak)"#), "{failure}");
    let waived = || leaks_in_insert().waive_in("insert", Check::Leak);
    assert_passes(waived().target());
    let finding =
        waived().clear(|map| mem::forget(mem::take(map))).target().search(1, 500).unwrap_err();
    assert!(
        finding.failure.kind == FailureKind::Leak && *finding.failure.op == *"clear",
        "{finding}"
    );
}

#[test]
fn so_is_a_check_on_an_iterator() {
    /// It says that it is empty.
    struct Modest<I>(I);

    impl<I: Iterator> Iterator for Modest<I> {
        type Item = I::Item;

        fn next(&mut self) -> Option<I::Item> {
            self.0.next()
        }

        fn size_hint(&self) -> (usize, Option<usize>) {
            (0, Some(0))
        }
    }

    let waived = || tree().waive_in("keys", Check::SizeHint).keys(|map| items!(Modest(map.keys())));
    assert_passes(waived().target());
    let failure = waived()
        .values(|map| items!(Modest(map.values())))
        .target()
        .search(1, 500)
        .unwrap_err()
        .failure;
    assert!(failure.detail.contains(r#"waive_in("values", Check::SizeHint)"#), "{failure}");

    let machine = || {
        let machine = sequence!(Vec<i64>, i64; new(): Vec::new(); basic, push)
            .waive_in("first", Check::SizeHint);
        ops!(machine => vec, model; first() -> iterator: Modest(vec.iter()) => model.iter())
    };
    machine().target().search(1, 100).unwrap();
    let both =
        ops!(machine() => vec, model; second() -> iterator: Modest(vec.iter()) => model.iter());
    let failure = both.target().search(1, 100).unwrap_err().failure;
    assert!(failure.detail.contains(r#"machine.waive_in("second", Check::SizeHint)"#), "{failure}");
}

#[test]
#[should_panic(expected = "names `claer`")]
fn a_waiver_for_no_method_is_refused() {
    tree().waive_in("claer", Check::Leak).target();
}

#[test]
fn get_and_remove_can_be_left_out() {
    let broken = || {
        let adapter = forward!(tree().panic_safety(PanicSafety::Sound) => iter_mut, retain, clone, eq, pop_first);
        adapter.get(|_, _| panic!("get")).remove(|_, _| -> Option<HeapValue> { panic!("remove") })
    };
    assert_passes(broken().without("get").without("remove").target());
    let finding = broken()
        .without("get")
        .without("remove")
        .clear(|_| ())
        .target()
        .search(1, 500)
        .unwrap_err();
    assert!(
        !finding.program().contains(".get(") && !finding.program().contains("fill in"),
        "{finding}"
    );
    assert_passes(
        forward!(Adapter::<_, u8, ()>::new(|_| BTreeSet::new()) => basic_set; except contains)
            .target(),
    );
    assert_passes(
        forward!(Adapter::<_, u8, ()>::new(|_| BTreeSet::new()) => btree_set; except remove)
            .target(),
    );
}

#[test]
fn the_summary_has_the_largest_size_and_what_never_ran() {
    let summary = forward!(tree() => or_insert_with, clear).target().search(1, 200).unwrap();
    assert!(
        summary.to_string().contains("largest size 256; given but never run: or_insert_with;"),
        "{summary}"
    );
    assert_eq!(
        serde_json::from_str::<Summary>(&serde_json::to_string(&summary).unwrap()).unwrap(),
        summary
    );

    let machine = sequence!(Vec<i64>, i64; new(): Vec::new(); basic, pop);
    let machine = ops!(machine => vec, model; first(): vec[0] => model[0], if !model.is_empty());
    let summary = machine.target().search(1, 50).unwrap();
    assert_eq!((summary.largest_size, summary.never_called()), (0, vec!["first"]));
}

#[test]
fn a_panic_in_the_model_of_an_op_is_reported_with_its_trace() {
    let adapter = Adapter::<_, u8, i64>::new(|_| BTreeMap::new());
    let adapter = forward!(adapter => basic).op(
        "first",
        |map, _| map.values().next().copied(),
        |list, _| Some(list[0].1),
    );
    let report = adapter.target().search(1, 100).unwrap_err().to_string();
    assert!(report.contains("mistake in the model") && report.contains("\nown first "), "{report}");
}

#[test]
fn one_of_a_thing_is_singular() {
    let summary = Target::OPS.run(&Trace::read(b"insert 1 1").unwrap()).unwrap();
    assert!(
        summary.to_string().starts_with("1 op checked, largest size 1, 1 repack,"),
        "{summary}"
    );
}
