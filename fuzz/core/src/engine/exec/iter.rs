//! Ops on iterators. Iteration order is unspecified, so what a partly consumed iterator has changed
//! is checked and then undone.

use std::ops::{Bound, Range};

use crate::adapter::erased::{BoxedIter, IterFactory, WriteAction};
use crate::engine::Call;
use crate::engine::check::iterator::{IterExpectation, IterReport};
use crate::engine::map::{MapUnderTest, given};
use crate::instrument::contract::{require, require_result, require_shown};
use crate::instrument::failpoint::{self, instrumented};
use crate::oracle::is_in_range;
use crate::oracle::multiset::{Entry, are_equal_in_any_order, first_extra};
use crate::trace::guarantee::Guarantee;
use crate::trace::{Access, BoundKind, End, IterCall, IterKind, Steps};

/// The calls that an op makes on its iterator.
pub(super) type Driver<'a> = &'a dyn Fn(&IterExpectation<'_>, BoxedIter<'_>) -> IterReport;

pub(crate) fn expectation<'a>(
    map: &MapUnderTest,
    items: &'a [Entry],
    write_action: WriteAction,
) -> IterExpectation<'a> {
    IterExpectation {
        descriptor: map.descriptor,
        shape: IterKind::Iter,
        items,
        is_ordered: map.guarantees(Guarantee::StableOrder) || map.descriptor.is_ordered(),
        may_forget: map.guarantees(Guarantee::ForgetSafe),
        highest_hint: None,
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

pub(super) fn require_no_entry(map: &MapUnderTest, what: &'static str, entry: Option<Entry>) {
    require_shown(what, None, entry, |entry| map.descriptor.keys.show_found(entry));
}

/// What a partial op has done to the entries that a map had.
#[derive(Default)]
pub(super) struct Changes {
    pub(super) gone: Vec<Entry>,
    pub(super) incremented: Vec<Entry>,
}

/// Finds the changes, and gives the map its old entries back.
pub(super) fn undo(map: &mut MapUnderTest, before: &[Entry]) -> Changes {
    map.after_lookups(0);
    require(
        "a map is valid after a partial walk",
        None,
        map.check_invariant().err().map(|broken| broken.message),
    );
    let mut changes = Changes::default();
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
    let Changes { gone, incremented } = undo(map, before);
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

fn drive(
    map: &mut MapUnderTest,
    kind: IterKind,
    before: &[Entry],
    write_action: WriteAction,
    driver: Driver<'_>,
) -> IterReport {
    let (factory, table_size) = (given(&map.vtable().iterators[kind as usize]), map.table_size());
    let items: Vec<Entry> = before.iter().map(|&entry| kind.item(entry)).collect();
    let text = |left: Range<usize>| list_text(kind, &items[left]);
    let mut expectation = expectation(map, &items, write_action);
    expectation.text = map.guarantees(Guarantee::StdDebug).then_some(&text);
    expectation.may_forget &= !kind.is_owning();
    if kind.is_owning() || kind == IterKind::Drain {
        expectation.is_ordered &= map.guarantees(Guarantee::OrderedIntoIter);
    }
    expectation.shape = kind;
    let report = match factory {
        IterFactory::Shared(open) => driver(&expectation, instrumented(|| open(&*map.inner))),
        IterFactory::Mutable(open) => driver(&expectation, instrumented(|| open(&mut *map.inner))),
        IterFactory::Owning(open) => {
            let new = map.sibling(map.side);
            let whole = std::mem::replace(map, new).inner;
            driver(&expectation, instrumented(|| open(whole)))
        }
    };
    if kind == IterKind::Drain && report.is_forgotten {
        let gone = undo(map, before).gone;
        let cause = "what a forgotten drain has removed";
        if expectation.is_ordered {
            require_same(map, cause, before[..report.consumed].to_vec(), gone);
        } else {
            require_result(cause, report.consumed, gone.len());
        }
    } else if kind == IterKind::Drain {
        map.after_call(Call::Clear, table_size);
    }
    report
}

pub(super) fn walk(map: &mut MapUnderTest, kind: IterKind, take: u64, end: End) -> Vec<Entry> {
    let (before, write_action) =
        (map.list(), if end.finishes() { WriteAction::AddOne } else { WriteAction::Nothing });
    drive(map, kind, &before, write_action, &|expectation, iter| expectation.take(iter, take, end))
        .seen
}

pub(super) fn iterate(map: &mut MapUnderTest, kind: IterKind, calls: Steps<IterCall>) {
    let (before, calls) = (map.list(), calls.to_vec());
    let report = drive(map, kind, &before, WriteAction::AddOne, &|expectation, iter| {
        expectation.follow(iter, &calls)
    });
    if kind.is_mutable() {
        undo_writes(map, &before, kind, report.seen);
    } else if kind == IterKind::Drain && report.is_forgotten {
        failpoint::without_injection(|| match map.vtable().clear {
            Some(_) => map.clear(),
            None => before.iter().for_each(|entry| _ = map.remove(entry.0)),
        });
    }
}

/// Returns how many entries are in the range.
pub(super) fn range(
    map: &mut MapUnderTest,
    access: Access,
    from: (BoundKind, i64),
    to: (BoundKind, i64),
    calls: Steps<IterCall>,
) -> usize {
    let bound = |(limit, key)| match limit {
        BoundKind::Included => Bound::Included(key),
        BoundKind::Excluded => Bound::Excluded(key),
        BoundKind::Unbounded => Bound::Unbounded,
    };
    let (open, before) = (given(&map.vtable().range[access as usize]), map.list());
    let mut items = before.clone();
    items.retain(|entry| is_in_range(map.header.order, from, to, entry.0));
    let expectation = expectation(map, &items, WriteAction::AddOne);
    let report = expectation
        .follow(instrumented(|| open(&mut *map.inner, (bound(from), bound(to)))), &calls.to_vec());
    if access == Access::Mutable {
        undo_writes(map, &before, IterKind::IterMut, report.seen);
    }
    items.len()
}
