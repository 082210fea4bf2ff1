//! Maps that differ from std's, checks that are waived, and searches that go on.

use std::cell::RefCell;
use std::time::Duration;

use longmap_harness::adapter::pair;
use longmap_harness::{Adapter, Behavior, Check, HeapValue, MapKind, Trace, forward, items};

use crate::adapters::{Tree, assert_passes, tree};

type TreeAdapter = Adapter<Tree<u64>, u64, HeapValue>;

#[track_caller]
fn assert_needs(behavior: Behavior, adapter: fn() -> TreeAdapter) {
    assert_passes(adapter().declare(behavior).target());
    assert!(adapter().target().search(1, 500).is_err(), "{behavior:?}");
}

fn keep_first(map: &mut Tree<u64>, entries: impl Iterator<Item = (u64, HeapValue)>) {
    entries.for_each(|(key, value)| _ = map.entry(key).or_insert(value));
}

#[test]
fn each_declared_difference_ends_a_false_alarm() {
    thread_local!(static RETIRED: RefCell<Vec<Tree<u64>>> = const { RefCell::new(Vec::new()) });

    assert_needs(Behavior::LateDrops, || {
        tree().clear(|map| {
            let mut retired = RETIRED.take();
            // This drops the maps of earlier traces.
            retired.retain(|_| map.len() < 5);
            retired.push(std::mem::take(map));
            RETIRED.set(retired);
        })
    });
    assert_needs(Behavior::FirstDuplicateWins, || {
        tree().collect(|entries| {
            let mut map = Tree::new();
            keep_first(&mut map, entries);
            map
        })
    });
    assert_needs(Behavior::ExtendKeepsExisting, || {
        tree().extend(|map, entries| keep_first(map, entries))
    });
    assert_needs(Behavior::IntoIterInAnyOrder, || {
        tree().into_iter(|map| items!(map.into_iter().rev()))
    });
}

#[test]
fn a_declaration_is_held_to() {
    for behavior in [Behavior::FirstDuplicateWins, Behavior::ExtendKeepsExisting] {
        assert!(tree().declare(behavior).target().search(1, 500).is_err(), "{behavior:?}");
    }
    let unsorted = || {
        forward!(TreeAdapter::new(|_| Tree::new()) => basic).keys(|map| items!(map.keys().rev()))
    };
    assert_passes(unsorted().target());
    assert!(unsorted().declare(Behavior::StableOrder).target().search(1, 500).is_err());
    let trusting = || {
        tree().extend(|map, entries| {
            let most = entries.size_hint().1.unwrap_or(usize::MAX);
            map.extend(entries.take(most));
        })
    };
    assert_passes(trusting().target());
    assert!(trusting().declare(Behavior::ToleratesWrongSizeHint).target().search(1, 500).is_err());
    let leaks_if_forgotten = || tree().drain(|map| items!(std::mem::take(map).into_iter()));
    assert_passes(leaks_if_forgotten().target());
    assert!(leaks_if_forgotten().declare(Behavior::ForgetSafe).target().search(1, 500).is_err());
    let never_full = tree().declare(Behavior::FixedSlots).target().search(1, 500).unwrap_err();
    assert_eq!(never_full.trace.header().map, MapKind::Fixed(8));
}

#[test]
fn the_op_repack_calls_the_adapters_own_if_it_has_one() {
    let losing_entries = || tree().shrink_to_fit(|_| ()).repack(Tree::clear);
    let trace = Trace::read(b"insert 1 1\nshrink-to-fit\nrepack").unwrap();
    assert_eq!(losing_entries().target().run(&trace).unwrap_err().op_number, 3);
    assert_eq!(losing_entries().without("repack").target().run(&trace).unwrap().ops_checked, 3);
}

/// The keys, with the flaw that fails one check.
struct Flawed {
    keys: Vec<u64>,
    left: std::ops::Range<usize>,
    flaw: Check,
}

impl Iterator for Flawed {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        let key = self.left.next().map(|at| self.keys[at]);
        if key.is_none() && self.flaw == Check::Fused {
            self.left = 0..self.keys.len();
            self.flaw = Check::ExactSize;
        }
        key
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match self.flaw {
            Check::SizeHint => (self.keys.len(), Some(self.keys.len())),
            Check::ExactSize | Check::Fused => (0, None),
            _ => self.left.size_hint(),
        }
    }
}

impl DoubleEndedIterator for Flawed {
    fn next_back(&mut self) -> Option<u64> {
        if self.flaw == Check::DoubleEnded {
            self.next()
        } else {
            self.left.next_back().map(|at| self.keys[at])
        }
    }
}

impl Clone for Flawed {
    fn clone(&self) -> Self {
        let left =
            if self.flaw == Check::IteratorClone { 0..self.keys.len() } else { self.left.clone() };
        Self { keys: self.keys.clone(), left, ..*self }
    }
}

impl ExactSizeIterator for Flawed {}
impl std::iter::FusedIterator for Flawed {}

#[test]
fn a_report_names_its_check_and_waiving_that_ends_it() {
    use Check::*;
    for check in [SizeHint, ExactSize, Fused, DoubleEnded, IteratorClone, Order, Capacity, Leak] {
        let flawed = || match check {
            Order => tree().iter(|map| items!(map.iter().rev())),
            Capacity => tree().reserve(|_, _| ()).capacity(|map| map.len()),
            Leak => tree().clear(|map| std::mem::forget(std::mem::take(map))),
            _ => {
                let adapter = tree().keys(move |map| {
                    items!(Flawed {
                        keys: map.keys().copied().collect(),
                        left: 0..map.len(),
                        flaw: check
                    })
                });
                // An iterator that starts again would also have the wrong length.
                if check == Fused { adapter.waive(SizeHint) } else { adapter }
            }
        };
        let finding = flawed().target().search(1, 1000).unwrap_err();
        assert_eq!(finding.failure.check(), Some(check), "{finding}");
        assert!(finding.to_string().contains(&format!("waive(Check::{check:?})")), "{finding}");
        assert_eq!(check == Fused, finding.to_string().contains("after the end"), "{finding}");
        flawed().waive(check).target().search(1, 300).unwrap();
    }
}

#[test]
fn a_method_can_be_taken_out_of_a_group() {
    // It has no `range`, so the whole group would not compile.
    let hashed = Adapter::<_, u8, i64>::new(|_| std::collections::HashMap::new());
    let hashed = forward!(hashed => btree_map; except range, range_mut, split_off, append,
        first_key_value, last_key_value, pop_first, pop_last);
    assert!(
        hashed.waive(Check::Order).target().search(1, 100).unwrap().lacking().contains(&"range")
    );

    let set = Adapter::<_, u8, ()>::new(|_| std::collections::BTreeSet::new());
    let lacking = forward!(set => btree_set; except retain, set_extend)
        .target()
        .search(1, 1)
        .unwrap()
        .lacking();
    assert!(lacking.contains(&"retain") && lacking.contains(&"extend"), "{lacking:?}");
    assert_passes(
        tree()
            .pop_last(|_| None)
            .is_empty(|_| true)
            .without("pop_last")
            .without("is_empty")
            .target(),
    );
}

#[test]
#[should_panic(expected = "`rnage` is not an optional method")]
fn a_slip_in_the_name_is_refused() {
    let _ = forward!(TreeAdapter::new(|_| Tree::new()) => btree_map; except rnage);
}

#[test]
fn a_search_that_goes_on_returns_each_bug_once() {
    let flawed = tree()
        .contains_key(|_, _| false)
        .last_key_value(|map| map.first_key_value().map(pair))
        .split_off(
            |map, key| if map.len() > 40 { panic!("too long") } else { map.split_off(&key) },
        );
    let report = flawed.target().search_all(1, 500);
    let name_of =
        |finding: &longmap_harness::Finding| finding.failure.op.split(' ').take(1).collect();
    let mut ops: Vec<String> = report.findings.iter().map(name_of).collect();
    ops.sort();
    assert_eq!(ops, ["contains", "peek", "split-off"], "{report}");
    assert!(report.findings.iter().all(|finding| finding.trace.ops().len() <= 3), "{report}");
    assert!(report.summary.traces > 400, "{report}");
}

#[test]
fn a_search_ends_when_its_time_is_up() {
    assert_eq!(tree().target().search_for(1, Duration::ZERO).unwrap().traces, 0);
    assert!(tree().len(|_| 0).target().search_for(1, Duration::from_secs(3600)).is_err());
}

#[test]
fn the_summary_is_short_and_suggests_only_what_fits() {
    let hashed =
        forward!(Adapter::<_, u8, i64>::new(|_| std::collections::HashMap::new()) => basic);
    let summary = hashed.target().search(1, 1).unwrap();
    assert!(summary.to_string().len() < 140, "{summary}");
    assert!(
        ["range", "pop_first", "union", "op"].iter().all(|name| !summary.lacking().contains(name))
    );
}
