//! Set algebra.

use std::collections::{BTreeSet, HashSet};

use longmap_harness::{Adapter, SetOperation, SetRelation, forward, items};

use crate::adapters::{assert_caught, assert_passes};

type Set = BTreeSet<u32>;

fn sorted() -> Adapter<Set, u32, ()> {
    forward!(Adapter::<Set, u32, ()>::new(|_| Set::new()) => btree_set)
        .set_assignment(SetOperation::Difference, |a, b| a.retain(|key| !b.contains(key)))
}

#[test]
fn one_group_covers_each_set_of_std() {
    let hashed = forward!(Adapter::<_, String, ()>::new(|setup| HashSet::with_hasher(setup.hasher)) => hash_set);
    assert_passes(hashed.target());
    assert_passes(sorted().target());
}

#[test]
fn a_flaw_in_any_form_is_caught() {
    use SetOperation::*;
    assert_caught(
        sorted().set_iterator(Union, |a, b| items!(a.iter().chain(b))).target(),
        "set-iterate union",
    );
    assert_caught(
        sorted().set_operator(Difference, |a, b| b - a).target(),
        "set-combine difference",
    );
    assert_caught(
        sorted().set_assignment(SymmetricDifference, |a, b| a.extend(b)).target(),
        "in-place",
    );
    let proper = sorted().set_relation(SetRelation::Subset, |a, b| a.is_subset(b) && a != b);
    assert_caught(proper.target(), "set-relate subset");
}

#[test]
fn each_kind_of_pair_is_drawn() {
    type IsWrong = fn(&Set, &Set) -> bool;
    let pairs: [(&str, IsWrong); 6] = [
        ("one empty", |a, b| a.len() > 100 && b.is_empty()),
        ("equal", |a, b| a.len() > 100 && a == b),
        ("nested", |a, b| a.len() > 100 && b.len() > a.len() && a.is_subset(b)),
        ("disjoint", |a, b| a.len() > 100 && b.len() > 100 && a.is_disjoint(b)),
        ("tiny and large", |a, b| (1..4).contains(&a.len()) && b.len() > 2000 && a.is_subset(b)),
        ("large and tiny", |a, b| (1..4).contains(&b.len()) && a.len() > 2000),
    ];
    for (name, is_wrong) in pairs {
        let flawed = sorted()
            .set_relation(SetRelation::Disjoint, move |a, b| a.is_disjoint(b) != is_wrong(a, b));
        let target = flawed.target();
        assert!(target.traces(1).take(10_000).any(|trace| target.run(&trace).is_err()), "{name}");
    }
}
