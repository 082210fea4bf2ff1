//! Ops that read a source iterator.

use std::collections::BTreeMap;

use super::Progress;
use crate::adapter::erased::{Args, SourceIter};
use crate::engine::map::MapUnderTest;
use crate::engine::{Call, TableSize};
use crate::instrument::contract::require_result;
use crate::instrument::failpoint;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::program::record;
use crate::trace::guarantee::Guarantee;
use crate::trace::method::Method;
use crate::trace::{Side, SizeHintKind};

/// Reverses the values within each group of equal keys. A map that keeps the first then ends as
/// the oracle does, which keeps the last.
fn reverse_duplicates(entries: &mut [Entry]) {
    let mut values = BTreeMap::<i64, Vec<i64>>::new();
    entries.iter().for_each(|&(key, value)| values.entry(key).or_default().push(value));
    for (key, value) in entries {
        *value = values.get_mut(key).and_then(Vec::pop).expect("each entry has pushed a value");
    }
}

/// Runs `extend` on a map that overwrites no value, and then overwrites them as the oracle does.
fn extend_keeping_existing(
    map: &mut MapUnderTest,
    source: SizeHintKind,
    mut entries: Vec<Entry>,
    progress: &mut Progress,
) {
    let existing = |&(key, new): &Entry| Some((key, map.get(key)?, new));
    let overwritten: Vec<_> = entries.iter().filter_map(existing).collect();
    reverse_duplicates(&mut entries);
    progress.is_emulated = true;
    extend_from(map, source, entries, progress);
    for &(key, old, _) in &overwritten {
        let kept = map.get(key);
        if kept != Some(old) {
            record(|recorder| recorder.expect(&Outcome::Value(Some(old))));
        }
        require_result("the value that `extend` must keep", Some(old), kept);
    }
    failpoint::without_injection(|| {
        overwritten.iter().for_each(|&(key, _, new)| _ = map.insert((key, new)))
    });
}

/// The source stays in `progress`, which shows how far it was read if the op is interrupted.
fn extend_from(
    map: &mut MapUnderTest,
    source: SizeHintKind,
    entries: Vec<Entry>,
    progress: &mut Progress,
) {
    let before = map.table_size();
    let source_iter = progress.source_iter.insert(SourceIter::new(source, entries));
    map.call_mut(Method::Extend, Args { source: Some(source_iter), ..Args::default() });
    map.after_call(Call::Extend(source_iter), before);
}

pub(super) fn extend(
    map: &mut MapUnderTest,
    source: SizeHintKind,
    entries: Vec<Entry>,
    progress: &mut Progress,
) {
    if map.guarantees(Guarantee::ExtendOverwrites) {
        extend_from(map, source, entries, progress);
    } else {
        extend_keeping_existing(map, source, entries, progress);
    }
}

pub(super) fn collect(map: &mut MapUnderTest, source: SizeHintKind, mut entries: Vec<Entry>) {
    if !map.guarantees(Guarantee::LastDuplicateWins) {
        reverse_duplicates(&mut entries);
    }
    let mut source_iter = SourceIter::new(source, entries);
    let mut new =
        map.derive(Method::Collect, Args { source: Some(&mut source_iter), ..Args::default() });
    new.side = Side::First;
    new.reserved_slots.set(0);
    new.after_call(Call::Extend(&source_iter), TableSize::default());
    map.replace(new);
}
