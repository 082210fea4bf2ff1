//! Ops on iterators. Iteration order is unspecified, so what a partly consumed iterator has changed
//! is checked and then undone.

use std::ops::Range;

use crate::adapter::Check;
use crate::adapter::erased::{Args, WriteAction};
use crate::engine::Call;
use crate::engine::check::iterator::{ItemShape, IterExpectation};
use crate::engine::map::MapUnderTest;
use crate::instrument::calls::CallSet;
use crate::instrument::contract::{require, require_result, require_shown};
use crate::instrument::failpoint;
use crate::oracle::is_in_range;
use crate::oracle::multiset::{Entry, are_equal_in_any_order, first_extra};
use crate::oracle::outcome::Outcome;
use crate::program::record;
use crate::trace::action::{Bounds, Changes, IterScript};
use crate::trace::guarantee::Guarantee;
use crate::trace::method::Method;
use crate::trace::{Access, IterKind};

pub(crate) fn expectation<'a>(
    map: &MapUnderTest,
    method: Method,
    items: &'a [Entry],
    write_action: WriteAction,
) -> IterExpectation<'a> {
    let checks_order = map.descriptor.checks_after(CallSet::of_methods(method), Check::Order);
    IterExpectation {
        descriptor: map.descriptor,
        shape: ItemShape::Of(IterKind::Iter),
        items,
        is_ordered: map.guarantees(Guarantee::StableOrder)
            || (map.descriptor.is_ordered() && checks_order),
        may_forget: map.guarantees(Guarantee::ForgetSafe),
        highest_hint: None,
        is_lazy: method == Method::ExtractIf,
        text: None,
        write_action,
    }
}

/// The two lists must differ at most in their order. A report has only what each has to itself.
pub(super) fn require_same(
    map: &MapUnderTest,
    what: &'static str,
    expected: Vec<Entry>,
    actual: Vec<Entry>,
) {
    if !are_equal_in_any_order(&expected, &actual) {
        let (missing, extra) = (first_extra(&expected, &actual), first_extra(&actual, &expected));
        require_shown(what, missing, extra, |entry| map.descriptor.keys.show_found(entry));
    }
}

/// A new map must give each of these entries by lookup.
pub(super) fn require_lookups(map: &MapUnderTest, what: &'static str, entries: &[Entry]) {
    let missed = map.first_failed_lookup(entries);
    if let Some((_, value)) = missed {
        record(|recorder| recorder.expect(&Outcome::Value(Some(value))));
    }
    require_no_entry(map, what, missed);
}

fn require_no_entry(map: &MapUnderTest, what: &'static str, entry: Option<Entry>) {
    require_shown(what, None, entry, |entry| map.descriptor.keys.show_found(entry));
}

/// What a partial op has done to the entries that a map had.
#[derive(Default)]
pub(super) struct Undone {
    pub(super) gone: Vec<Entry>,
    pub(super) incremented: Vec<Entry>,
}

/// Finds the changes, and gives the map its old entries back.
pub(super) fn undo(map: &mut MapUnderTest, before: &[Entry]) -> Undone {
    map.after_lookups(0);
    require(
        "a map is valid after a partial walk",
        None,
        map.check_invariant().err().map(|broken| broken.message),
    );
    map.record_as_suspect();
    let mut changes = Undone::default();
    for &entry @ (key, number) in before {
        match map.get(key) {
            None => changes.gone.push(entry),
            Some(now) if now == number => {}
            Some(now) => {
                require_result("a value after a partial walk", number.wrapping_add(1), now);
                changes.incremented.push(entry);
            }
        }
    }
    require_result("the length after a partial walk", before.len() - changes.gone.len(), map.len());
    failpoint::without_injection(|| {
        let must_reorder = !changes.gone.is_empty() && !map.header.order.is_by_key();
        if must_reorder {
            before.iter().for_each(|entry| _ = map.remove(entry.0));
            before.iter().for_each(|&entry| _ = map.insert(entry));
        } else {
            changes
                .gone
                .iter()
                .chain(&changes.incremented)
                .for_each(|&entry| _ = map.insert(entry));
        }
    });
    changes
}

/// Undoes a mutable iteration. Exactly the values that it yielded have changed.
fn undo_writes(map: &mut MapUnderTest, before: &[Entry], kind: IterKind, mut seen: Vec<Entry>) {
    let Undone { gone, incremented } = undo(map, before);
    require_no_entry(map, "the entries that a mutable walk removes", gone.first().copied());
    seen.retain(|_| map.header.values.stored(1) == 1);
    require_same(
        map,
        "the values written",
        seen,
        incremented.into_iter().map(|e| kind.item(e)).collect(),
    );
}

fn list_text(kind: IterKind, items: &[Entry]) -> String {
    let shown = items.iter().map(|(key, value)| match kind {
        IterKind::Keys | IterKind::IntoKeys => key.to_string(),
        IterKind::Values | IterKind::ValuesMut | IterKind::IntoValues => value.to_string(),
        IterKind::Iter | IterKind::IterMut | IterKind::Drain | IterKind::IntoIter => {
            format!("({key}, {value})")
        }
    });
    format!("[{}]", shown.collect::<Vec<_>>().join(", "))
}

/// Returns the items that the iterator has.
pub(super) fn iterate(
    map: &mut MapUnderTest,
    kind: IterKind,
    script: IterScript,
    changes: Changes,
) -> Vec<Entry> {
    let before = map.list();
    let table_size = map.table_size();
    let items: Vec<Entry> = before.iter().map(|&entry| kind.item(entry)).collect();
    let text = |left: Range<usize>| list_text(kind, &items[left]);
    let mut expectation = expectation(map, kind.method(), &items, WriteAction::AddOne);
    expectation.shape = ItemShape::Of(kind);
    expectation.text = map.guarantees(Guarantee::StdDebug).then_some(&text);
    expectation.may_forget &= !kind.is_owning();
    if kind.is_owning() || kind == IterKind::Drain {
        expectation.is_ordered &= map.guarantees(Guarantee::OrderedIntoIter);
    }
    let iter = if kind.is_owning() {
        map.take(map.side).call_owned(kind.method())
    } else {
        map.call_mut(kind.method(), Args::default())
    };
    let report = expectation.follow(iter.into_iterator(), script);

    if kind.is_mutable() && changes == Changes::Undone {
        undo_writes(map, &before, kind, report.seen);
    } else if kind == IterKind::Drain && report.is_forgotten {
        let gone = undo(map, &before).gone;
        let cause = "what a forgotten drain has removed";
        if expectation.is_ordered {
            require_same(map, cause, before[..report.consumed].to_vec(), gone);
        } else {
            require_result(cause, report.consumed, gone.len());
        }
        if changes == Changes::Kept {
            failpoint::without_injection(|| empty(map, &before));
        }
    } else if kind == IterKind::Drain {
        map.after_call(Call::Clear, table_size);
    }
    items
}

fn empty(map: &mut MapUnderTest, entries: &[Entry]) {
    if map.descriptor.has(Method::Clear) {
        map.clear();
    } else {
        entries.iter().for_each(|entry| _ = map.remove(entry.0));
    }
}

/// Returns how many entries are in the range.
pub(super) fn range(
    map: &mut MapUnderTest,
    access: Access,
    bounds: Bounds,
    script: IterScript,
) -> usize {
    let before = map.list();
    let mut items = before.clone();
    items.retain(|entry| is_in_range(map.header.order, bounds, entry.0));
    let mut expectation = expectation(map, access.method(), &items, WriteAction::AddOne);
    if access == Access::Mutable {
        expectation.shape = ItemShape::Of(IterKind::IterMut);
    }
    let iter = map.call_mut(access.method(), Args { bounds: Some(bounds), ..Args::default() });
    let report = expectation.follow(iter.into_iterator(), script);
    if access == Access::Mutable {
        undo_writes(map, &before, IterKind::IterMut, report.seen);
    }
    items.len()
}
