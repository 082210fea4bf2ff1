//! Ops that take a predicate: `retain` and `extract_if`.

use std::cell::{Cell, RefCell};

use super::iter::{Undone, require_same, undo};
use super::{Progress, expectation};
use crate::adapter::erased::{Args, FilterCall, ValueRef, WriteAction};
use crate::engine::map::MapUnderTest;
use crate::instrument::contract::{require, require_result};
use crate::instrument::failpoint;
use crate::oracle::multiset::{Entry, first_extra};
use crate::oracle::outcome::Outcome;
use crate::program::record;
use crate::trace::action::{Changes, IterScript};
use crate::trace::guarantee::Guarantee;
use crate::trace::method::Method;
use crate::trace::{Failpoint, KeyFilter, ValueKind};

/// Whether the filter has the key. It notes the entry in `answered`, and writes as [`FilterCall`] says.
fn answer(
    filter: KeyFilter,
    writes: [WriteAction; 2],
    key: i64,
    value: ValueRef<'_>,
    answered: &RefCell<&mut Vec<Entry>>,
) -> bool {
    failpoint::hit(Failpoint::Closure);
    failpoint::uninstrumented(|| {
        let number = match value {
            ValueRef::Mutable(value) => writes[usize::from(!filter.has(key))].apply(value),
            ValueRef::Shared(number) => number,
        };
        answered.borrow_mut().push((key, number));
        filter.has(key)
    })
}

/// Returns the entries that the predicate saw.
pub(super) fn retain(
    map: &mut MapUnderTest,
    filter: KeyFilter,
    progress: &mut Progress,
) -> Vec<Entry> {
    let Progress { answered, is_emulated, .. } = progress;
    let map_has_values = map.header.values != ValueKind::Unit;
    let writes = [WriteAction::AddOne, WriteAction::Nothing];
    let is_emulated = Cell::from_mut(is_emulated);
    let log = RefCell::new(&mut *answered);
    let ask = &|key, value: ValueRef<'_>| {
        // The predicate cannot write through a shared reference, so the writes come afterwards.
        is_emulated.set(matches!(value, ValueRef::Shared(_)) && map_has_values);
        answer(filter, writes, key, value, &log)
    };
    let args = Args { predicate: Some(FilterCall { filter, writes, ask }), ..Args::default() };
    map.dropping_in_place(|map| _ = map.call_mut(Method::Retain, args));
    if is_emulated.get() {
        for &(key, number) in answered.iter().filter(|entry| filter.has(entry.0)) {
            let old = failpoint::without_injection(|| map.insert((key, number.wrapping_add(1))));
            if old.old() != Some(number) {
                record(|recorder| recorder.expect(&Outcome::Value(Some(number))));
            }
            require("retain keeps what it is told to", Some(number), old.old());
        }
    }
    answered.clone()
}

/// Drives an `extract_if`, and returns the items that it has. If its changes are to be undone, its
/// predicate also writes to the values that stay.
pub(super) fn extract(
    map: &mut MapUnderTest,
    filter: KeyFilter,
    script: IterScript,
    changes: Changes,
    answered: &mut Vec<Entry>,
) -> Vec<Entry> {
    let before = map.list();
    let items: Vec<Entry> = before.iter().copied().filter(|entry| filter.has(entry.0)).collect();
    let text = |_| "ExtractIf { .. }".to_owned();
    let mut expectation = expectation(map, Method::ExtractIf, &items, WriteAction::Nothing);
    expectation.text = map.guarantees(Guarantee::StdDebug).then_some(&text);
    expectation.highest_hint = map.guarantees(Guarantee::BoundedExtractIf).then_some(before.len());
    let write = if changes == Changes::Undone { WriteAction::AddOne } else { WriteAction::Nothing };
    let writes = [WriteAction::Nothing, write];
    let log = RefCell::new(&mut *answered);
    let ask = &|key, value: ValueRef<'_>| answer(filter, writes, key, value, &log);
    let args = Args { predicate: Some(FilterCall { filter, writes, ask }), ..Args::default() };
    let report = expectation.follow(map.call_mut(Method::ExtractIf, args).into_iterator(), script);

    if expectation.is_ordered {
        require(
            "a predicate sees the entries in order",
            before.get(..answered.len()),
            Some(answered),
        );
    } else {
        require("a predicate sees each entry once", None, first_extra(answered, &before));
    }
    if changes == Changes::Kept {
        require("a predicate sees every entry", before.len(), answered.len());
        return items;
    }
    let Undone { gone, incremented } = undo(map, &before);
    let (selected, mut kept): (Vec<_>, Vec<_>) =
        answered.iter().partition(|entry| filter.has(entry.0));
    require_result("how many entries extract_if removes", report.consumed, gone.len());
    require_same(map, "the entries that extract_if removes", selected, gone);
    kept.retain(|_| map.header.values.stored(1) == 1);
    require_same(map, "the values written", kept, incremented);
    items
}
