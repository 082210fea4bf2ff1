//! The rules for two sets.

use std::collections::BTreeSet;

use super::model::Model;
use super::multiset::Entry;
use crate::trace::method::Method;
use crate::trace::{Order, SetOperation};

/// The result's entries: by key if the order is, and otherwise those of `first` first.
pub(crate) fn combination(
    operation: SetOperation,
    order: Order,
    first: &[Entry],
    second: &[Entry],
) -> Vec<Entry> {
    let keys_of = |entries: &[Entry]| {
        let mut keys = BTreeSet::new();
        keys.extend(entries.iter().map(|entry| entry.0));
        keys
    };
    let (in_first, in_second) = (keys_of(first), keys_of(second));
    let is_kept = |&(key, _): &Entry| match operation {
        SetOperation::Union => true,
        SetOperation::Intersection => in_first.contains(&key) && in_second.contains(&key),
        SetOperation::Difference => !in_second.contains(&key),
        SetOperation::SymmetricDifference => in_first.contains(&key) != in_second.contains(&key),
    };
    let only_in_second = second.iter().filter(|entry| !in_first.contains(&entry.0));
    let mut entries: Vec<Entry> =
        first.iter().chain(only_in_second).copied().filter(is_kept).collect();
    if order.is_by_key() {
        entries.sort_unstable_by_key(|entry| order.rank(entry.0));
    }
    entries
}

/// Writes only the keys that change, so that an injected panic may lose no other.
pub(super) fn combine_into(operation: SetOperation, set: &mut Model, other: &Model) {
    use SetOperation::*;

    let mut incoming = other.entries();
    incoming.retain(|entry| {
        matches!(operation, Union | SymmetricDifference) && set.get(entry.0).is_none()
    });
    set.remove_where(&|key| match operation {
        Union => false,
        Intersection => other.get(key).is_none(),
        Difference | SymmetricDifference => other.get(key).is_some(),
    });
    set.extend(incoming);
}

pub(super) fn holds(relation: Method, set: &Model, other: &Model) -> bool {
    let shared = set.entries().iter().filter(|entry| other.get(entry.0).is_some()).count();
    match relation {
        Method::IsSubset => shared == set.len(),
        Method::IsSuperset => shared == other.len(),
        Method::IsDisjoint => shared == 0,
        _ => unreachable!("the oracle has no rule for `{}`", relation.name()),
    }
}
