//! Ops on iterators. How far a partial one gets depends on the layout, so it is checked and undone.

use std::ops::{Bound, Range};

use crate::adapter::erased::{BoxedIter, IterFactory, Optional, ValueRef, WriteAction};
use crate::builtin::capacity;
use crate::engine::check::iterator::{IterExpectation, IterReport};
use crate::engine::map::{CallBudget, MapUnderTest, need};
use crate::instrument::contract::{require, require_result};
use crate::instrument::failpoint::{self, instrumented};
use crate::oracle::is_in_range;
use crate::oracle::multiset::{Entry, are_equal_in_any_order, first_extra};
use crate::trace::{Access, End, IterCall, Limit, Share, Site, Steps, Walk};

/// The calls that an op makes on its iterator.
type Driver<'a> = &'a dyn Fn(&IterExpectation<'_>, BoxedIter<'_>) -> IterReport;

fn expectation<'a>(
    map: &MapUnderTest,
    items: &'a [Entry],
    write_action: WriteAction,
) -> IterExpectation<'a> {
    let is_ours = map.is_ours();
    let is_ordered = is_ours || map.descriptor.order.is_some();
    IterExpectation {
        items,
        is_ordered,
        may_forget: is_ours,
        highest_hint: None,
        text: None,
        write_action,
    }
}

fn require_same(what: &'static str, mut expected: Vec<Entry>, mut actual: Vec<Entry>) {
    if !are_equal_in_any_order(&expected, &actual) {
        expected.sort_unstable();
        actual.sort_unstable();
        require_result(what, expected, actual);
    }
}

/// What a partial op has done to the entries that a map had.
#[derive(Default)]
struct Changes {
    gone: Vec<Entry>,
    incremented: Vec<Entry>,
}

/// Finds the changes, and gives the map its old entries back.
fn undo(map: &mut MapUnderTest, before: &[Entry]) -> Changes {
    map.check_calls(CallBudget::default());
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

/// Undoes a mutable walk. Exactly the values that it lent have changed.
fn undo_writes(map: &mut MapUnderTest, before: &[Entry], kind: Walk, mut seen: Vec<Entry>) {
    let Changes { gone, incremented } = undo(map, before);
    require_result("the entries that a mutable walk removes", Vec::new(), gone);
    seen.retain(|_| map.header.values.stored(1) == 1);
    require_same(
        "the values written",
        seen,
        incremented.into_iter().map(|e| kind.item(e)).collect(),
    );
}

fn list_text(kind: Walk, items: &[Entry]) -> String {
    let shown = items.iter().map(|(key, value)| match kind {
        Walk::Keys | Walk::IntoKeys => key.to_string(),
        Walk::Values | Walk::ValuesMut | Walk::IntoValues => value.to_string(),
        Walk::Iter | Walk::IterMut | Walk::Drain | Walk::IntoIter => format!("({key}, {value})"),
    });
    format!("[{}]", shown.collect::<Vec<_>>().join(", "))
}

fn drive(
    map: &mut MapUnderTest,
    kind: Walk,
    before: &[Entry],
    write_action: WriteAction,
    driver: Driver<'_>,
) -> Optional<IterReport> {
    let (factory, table_size) =
        (need(&map.descriptor.vtable.iterators[kind as usize])?, map.table_size());
    let items: Vec<Entry> = before.iter().map(|&entry| kind.item(entry)).collect();
    let text = |left: Range<usize>| list_text(kind, &items[left]);
    let mut expectation = expectation(map, &items, write_action);
    expectation.text = map.is_ours().then_some(&text);
    expectation.may_forget &= !kind.is_owning();
    let report = match factory {
        IterFactory::Shared(open) => driver(&expectation, instrumented(|| open(&*map.inner))),
        IterFactory::Mutable(open) => driver(&expectation, instrumented(|| open(&mut *map.inner))),
        IterFactory::Owning(open) => {
            let new = MapUnderTest::new(map.descriptor, map.header, map.side);
            let whole = std::mem::replace(map, new).inner;
            driver(&expectation, instrumented(|| open(whole)))
        }
    };
    if kind == Walk::Drain && report.is_forgotten {
        let gone = undo(map, before).gone;
        require_result("what a forgotten drain has removed", &before[..report.consumed], &gone);
    } else if kind == Walk::Drain {
        capacity::check_emptied(map, table_size);
    }
    Ok(report)
}

pub(super) fn walk(
    map: &mut MapUnderTest,
    kind: Walk,
    take: u64,
    end: End,
) -> Optional<Vec<Entry>> {
    let (before, write_action) =
        (map.list(), if end.finishes() { WriteAction::AddOne } else { WriteAction::Nothing });
    Ok(drive(map, kind, &before, write_action, &|expectation, iter| {
        expectation.take(iter, take, end)
    })?
    .seen)
}

pub(super) fn iterate(map: &mut MapUnderTest, kind: Walk, calls: Steps<IterCall>) -> Optional<()> {
    let (before, calls) = (map.list(), calls.to_vec());
    let report = drive(map, kind, &before, WriteAction::AddOne, &|expectation, iter| {
        expectation.follow(iter, &calls)
    })?;
    if kind.is_mutable() {
        undo_writes(map, &before, kind, report.seen);
    } else if kind == Walk::Drain && report.is_forgotten {
        failpoint::without_injection(|| map.clear())?;
    }
    Ok(())
}

/// Returns how many entries are in the range.
pub(super) fn range(
    map: &mut MapUnderTest,
    access: Access,
    from: (Limit, i64),
    to: (Limit, i64),
    calls: Steps<IterCall>,
) -> Optional<usize> {
    let bound = |(limit, key)| match limit {
        Limit::Included => Bound::Included(key),
        Limit::Excluded => Bound::Excluded(key),
        Limit::Unbounded => Bound::Unbounded,
    };
    let (open, before) = (need(&map.descriptor.vtable.range[access as usize])?, map.list());
    let mut items = before.clone();
    items.retain(|entry| is_in_range(map.header.order, from, to, entry.0));
    let expectation = expectation(map, &items, WriteAction::AddOne);
    let report =
        expectation.follow(open(&mut *map.inner, (bound(from), bound(to))), &calls.to_vec());
    if access == Access::Mutable {
        undo_writes(map, &before, Walk::IterMut, report.seen);
    }
    Ok(items.len())
}

/// Drives an `extract_if`. Its predicate writes to the values that stay, and notes each answer.
fn drive_extract(
    map: &mut MapUnderTest,
    (share, write_action): (Share, WriteAction),
    before: &[Entry],
    answered: &mut Vec<Entry>,
    driver: Driver<'_>,
) -> Optional<IterReport> {
    let open = need(&map.descriptor.vtable.extract_if)?;
    let items: Vec<Entry> = before.iter().copied().filter(|entry| share.has(entry.0)).collect();
    let text = |_| "ExtractIf { .. }".to_owned();
    let mut expectation = expectation(map, &items, WriteAction::Nothing);
    if map.is_ours() {
        expectation.text = Some(&text);
        expectation.highest_hint = Some(before.len());
    }
    let mut selects = |key, value_ref: ValueRef<'_>| {
        failpoint::hit(Site::Closure);
        failpoint::uninstrumented(|| {
            let number = match value_ref {
                ValueRef::Mutable(value) => {
                    if share.has(key) { WriteAction::Nothing } else { write_action }.apply(value)
                }
                ValueRef::Shared(number) => number,
            };
            answered.push((key, number));
            share.has(key)
        })
    };
    let report = driver(&expectation, instrumented(|| open(&mut *map.inner, &mut selects)));
    if expectation.is_ordered {
        require(
            "a predicate sees the entries in order",
            before.get(..answered.len()),
            Some(answered),
        );
    } else {
        require("a predicate sees each entry once", None, first_extra(answered, before));
    }
    Ok(report)
}

pub(super) fn extract_all(
    map: &mut MapUnderTest,
    share: Share,
    answered: &mut Vec<Entry>,
) -> Optional<Vec<Entry>> {
    let (before, driver): (_, Driver<'_>) =
        (map.list(), &|expectation, iter| expectation.take(iter, 0, End::Next));
    let report = drive_extract(map, (share, WriteAction::Nothing), &before, answered, driver)?;
    require("a predicate sees every entry", before.len(), answered.len());
    Ok(report.seen)
}

fn extract_and_undo(
    map: &mut MapUnderTest,
    share: Share,
    write_action: WriteAction,
    driver: Driver<'_>,
) -> Optional<Vec<Entry>> {
    let (before, mut answered) = (map.list(), Vec::new());
    let report = drive_extract(map, (share, write_action), &before, &mut answered, driver)?;
    let Changes { gone, incremented } = undo(map, &before);
    let (selected, mut kept): (Vec<_>, Vec<_>) = answered.into_iter().partition(|e| share.has(e.0));
    require_result("how many entries extract_if removes", report.consumed, gone.len());
    require_same("the entries that extract_if removes", selected, gone);
    kept.retain(|_| write_action == WriteAction::AddOne && map.header.values.stored(1) == 1);
    require_same("the values written", kept, incremented);
    Ok(report.seen)
}

pub(super) fn extract_some(
    map: &mut MapUnderTest,
    share: Share,
    take: u64,
    end: End,
) -> Optional<Vec<Entry>> {
    extract_and_undo(map, share, WriteAction::Nothing, &|expectation, iter| {
        expectation.take(iter, take, end)
    })
}

pub(super) fn extract(
    map: &mut MapUnderTest,
    share: Share,
    calls: Steps<IterCall>,
) -> Optional<()> {
    let driver: Driver<'_> = &|expectation, iter| expectation.follow(iter, &calls.to_vec());
    extract_and_undo(map, share, WriteAction::AddOne, driver).map(drop)
}

/// Each key's value, by `get`, which `get_batch` must agree with.
pub(super) fn batch(
    map: &MapUnderTest,
    keys: &[i64],
    calls: Option<Steps<IterCall>>,
) -> Optional<Vec<Option<i64>>> {
    let values: Vec<Option<i64>> = keys.iter().map(|&key| map.get(key)).collect();
    let items: Vec<Entry> = values.iter().map(|v| (v.is_some().into(), v.unwrap_or(0))).collect();
    let text = |left: Range<usize>| format!("GetBatch {{ keys: {:?} }}", &keys[left]);
    let expectation =
        IterExpectation { text: Some(&text), ..expectation(map, &items, WriteAction::Nothing) };
    let ours = map.ours()?;
    expectation.follow(instrumented(|| ours.batch(keys)), &calls.map_or(Vec::new(), Steps::to_vec));
    Ok(values)
}
