//! Ops that read a source iterator.

use std::cell::Cell;

use crate::adapter::erased::SourceIter;
use crate::engine::map::{MapUnderTest, given};
use crate::engine::{Call, TableSize};
use crate::instrument::failpoint::instrumented;
use crate::oracle::multiset::Entry;
use crate::trace::{Side, Source};

/// The source stays in `kept`, which shows how far it was read if the op is interrupted.
pub(super) fn extend(
    map: &mut MapUnderTest,
    source: Source,
    entries: Vec<Entry>,
    kept: &mut Option<SourceIter>,
) {
    let (before, source_iter) = (map.table_size(), kept.insert(SourceIter::new(source, entries)));
    map.call_mut(&map.vtable().extend, |f, map| f(map, source_iter));
    map.after_call(Call::Extend(source_iter), before);
}

pub(super) fn collect(map: &mut MapUnderTest, source: Source, entries: Vec<Entry>) {
    let mut source_iter = SourceIter::new(source, entries);
    let inner = instrumented(|| given(&map.vtable().collect)(&mut source_iter));
    let new =
        MapUnderTest { side: Side::First, reserved_slots: Cell::new(0), ..map.derived(inner) };
    new.after_call(Call::Extend(&source_iter), TableSize::default());
    map.replace(new);
}
