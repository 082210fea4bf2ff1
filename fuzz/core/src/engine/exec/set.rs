//! Ops on two sets.

use super::iter::{expectation, require_lookups, require_same};
use crate::adapter::erased::WriteAction;
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::require;
use crate::oracle::multiset::{Entry, are_equal_in_any_order};
use crate::oracle::set::combination;
use crate::program::record;
use crate::trace::action::IterScript;
use crate::trace::{SetForm, SetOperation};

fn expected(set: &MapUnderTest, other: &MapUnderTest, operation: SetOperation) -> Vec<Entry> {
    combination(operation, set.header.order, &set.list(), &other.list())
}

/// Returns how many items the iterator has.
pub(super) fn iterate(
    set: &MapUnderTest,
    other: &MapUnderTest,
    operation: SetOperation,
    script: IterScript,
) -> usize {
    let items = expected(set, other, operation);
    let mut expectation =
        expectation(set, operation.iterator_method(), &items, WriteAction::Nothing);
    // Only a sorted set says in which order it merges two.
    expectation.is_ordered = set.descriptor.is_ordered() && set.header.order.is_by_key();
    expectation
        .follow(set.call(operation.iterator_method(), other.as_other()).into_iterator(), script);
    items.len()
}

/// Returns the length of the result.
pub(super) fn combine(
    set: &mut MapUnderTest,
    other: &MapUnderTest,
    operation: SetOperation,
    form: SetForm,
) -> usize {
    if form == SetForm::InPlace {
        set.call_mut(operation.method(form), other.as_other());
        return set.len();
    }
    let new = set.derive(operation.method(form), other.as_other());
    let len = new.len();
    if form == SetForm::Replace {
        set.replace(new);
        return len;
    }
    require("a new set is valid", None, new.check_invariant().err().map(|error| error.message));
    let items = expected(set, other, operation);
    let listing = new.list();
    if !are_equal_in_any_order(&items, &listing) {
        record(|recorder| recorder.expect_items(None, items.clone(), &listing, false));
    }
    require_same(set, "the keys of a new set", items.clone(), listing);
    require_lookups(&new, "a key that a new set lists, but does not contain", &items);
    new.end();
    len
}
