//! Ops that take a predicate: `retain` and `extract_if`.

use super::iter::{Changes, Driver, require_same, undo};
use super::{Progress, expectation};
use crate::adapter::erased::{ValueRef, WriteAction};
use crate::engine::check::iterator::IterReport;
use crate::engine::map::{MapUnderTest, given};
use crate::instrument::contract::{require, require_result};
use crate::instrument::failpoint::{self, instrumented};
use crate::oracle::multiset::{Entry, first_extra};
use crate::trace::guarantee::Guarantee;
use crate::trace::{End, Failpoint, IterCall, KeyFilter, Steps, ValueKind};

/// Whether a key is in the share. It logs each answer, and writes to the values as it is told.
struct LoggedPredicate<'a> {
    share: KeyFilter,
    /// What is written to the value of a key that is in the share, and of one that is not.
    writes: (WriteAction, WriteAction),
    answered: &'a mut Vec<Entry>,
}

impl LoggedPredicate<'_> {
    fn ask(&mut self, key: i64, value: ValueRef<'_>) -> bool {
        failpoint::hit(Failpoint::Closure);
        failpoint::uninstrumented(|| {
            let is_in_share = self.share.has(key);
            let number = match value {
                ValueRef::Mutable(value) if is_in_share => self.writes.0.apply(value),
                ValueRef::Mutable(value) => self.writes.1.apply(value),
                ValueRef::Shared(number) => number,
            };
            self.answered.push((key, number));
            is_in_share
        })
    }
}

/// Returns the entries that the predicate saw.
pub(super) fn retain(
    map: &mut MapUnderTest,
    share: KeyFilter,
    progress: &mut Progress,
) -> Vec<Entry> {
    let Progress { answered, is_emulated, .. } = progress;
    let map_has_values = map.header.values != ValueKind::Unit;
    let mut keep =
        LoggedPredicate { share, writes: (WriteAction::AddOne, WriteAction::Nothing), answered };
    let mut ask = |key, value: ValueRef<'_>| {
        // The predicate cannot write through a shared reference, so the writes come afterwards.
        *is_emulated |= matches!(value, ValueRef::Shared(_)) && map_has_values;
        keep.ask(key, value)
    };
    map.dropping_in_place(|map| map.call_mut(&map.vtable().retain, |f, map| f(map, &mut ask)));
    if *is_emulated {
        for &(key, number) in answered.iter().filter(|entry| share.has(entry.0)) {
            let old = failpoint::without_injection(|| map.insert((key, number.wrapping_add(1))));
            require("retain keeps what it is told to", Some(Some(number)), old);
        }
    }
    answered.clone()
}

/// Drives an `extract_if`. Its predicate writes to the values that stay, and notes each answer.
fn drive_extract(
    map: &mut MapUnderTest,
    (share, write_action): (KeyFilter, WriteAction),
    before: &[Entry],
    answered: &mut Vec<Entry>,
    driver: Driver<'_>,
) -> IterReport {
    let open = given(&map.vtable().extract_if);
    let items: Vec<Entry> = before.iter().copied().filter(|entry| share.has(entry.0)).collect();
    let text = |_| "ExtractIf { .. }".to_owned();
    let mut expectation = expectation(map, &items, WriteAction::Nothing);
    expectation.text = map.guarantees(Guarantee::StdDebug).then_some(&text);
    expectation.highest_hint = map.guarantees(Guarantee::BoundedExtractIf).then_some(before.len());
    let mut predicate =
        LoggedPredicate { share, writes: (WriteAction::Nothing, write_action), answered };
    let mut selects = |key, value: ValueRef<'_>| predicate.ask(key, value);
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
    report
}

pub(super) fn extract_all(
    map: &mut MapUnderTest,
    share: KeyFilter,
    answered: &mut Vec<Entry>,
) -> Vec<Entry> {
    let (before, driver): (_, Driver<'_>) =
        (map.list(), &|expectation, iter| expectation.take(iter, 0, End::Next));
    let report = drive_extract(map, (share, WriteAction::Nothing), &before, answered, driver);
    require("a predicate sees every entry", before.len(), answered.len());
    report.seen
}

fn extract_and_undo(
    map: &mut MapUnderTest,
    share: KeyFilter,
    write_action: WriteAction,
    driver: Driver<'_>,
) -> Vec<Entry> {
    let (before, mut answered) = (map.list(), Vec::new());
    let report = drive_extract(map, (share, write_action), &before, &mut answered, driver);
    let Changes { gone, incremented } = undo(map, &before);
    let (selected, mut kept): (Vec<_>, Vec<_>) = answered.into_iter().partition(|e| share.has(e.0));
    require_result("how many entries extract_if removes", report.consumed, gone.len());
    require_same(map, "the entries that extract_if removes", selected, gone);
    kept.retain(|_| write_action == WriteAction::AddOne && map.header.values.stored(1) == 1);
    require_same(map, "the values written", kept, incremented);
    report.seen
}

pub(super) fn extract_some(
    map: &mut MapUnderTest,
    share: KeyFilter,
    take: u64,
    end: End,
) -> Vec<Entry> {
    extract_and_undo(map, share, WriteAction::Nothing, &|expectation, iter| {
        expectation.take(iter, take, end)
    })
}

pub(super) fn extract(map: &mut MapUnderTest, share: KeyFilter, calls: Steps<IterCall>) {
    let driver: Driver<'_> = &|expectation, iter| expectation.follow(iter, &calls.to_vec());
    extract_and_undo(map, share, WriteAction::AddOne, driver);
}
