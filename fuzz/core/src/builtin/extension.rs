//! The engine's hooks, for `LongMap` and `FixedLongMap`.

use std::cell::Cell;

use super::check::call_budget::{hashes, require_within};
use super::check::capacity::{SizeChange, check_reserved_slots};
use super::check::layout;
use super::introspect::Cast;
use super::ops;
use super::slot_text::slots_near;
use crate::engine::failure::{Focus, PendingFailure};
use crate::engine::map::MapUnderTest;
use crate::engine::map::extension::FinishedOp;
use crate::engine::{Call, Extension, TableChecksum, TableSize, TableStats};
use crate::instrument::contract::require;
use crate::instrument::failpoint::CallCounts;
use crate::oracle::outcome::Outcome;
use crate::trace::action::Action;
use crate::trace::op_info::Effect;

pub(crate) struct BuiltinExtension {
    cast: Cast,
    /// The repacks since the last op ended.
    repacks: Cell<u64>,
}

/// The table of a map, if the map is a built-in one.
pub(super) fn table_of(map: &MapUnderTest) -> Option<&dyn super::introspect::BuiltinMap> {
    let extension: &dyn std::any::Any = map.extension.as_deref()?;
    Some(extension.downcast_ref::<BuiltinExtension>()?.cast.table(map))
}

impl BuiltinExtension {
    pub(super) fn new(cast: Cast) -> Self {
        Self { cast, repacks: Cell::new(0) }
    }

    fn count_repack(&self, has_repacked: bool) {
        self.repacks.update(|repacks| repacks + u64::from(has_repacked));
    }

    /// After each op that may have changed what a map has reserved.
    fn check_reserved_slots(&self, finished: &FinishedOp<'_>) {
        let [map, other] = finished.maps;
        let changed = match finished.op.info().effect {
            Effect::ReplaceOther => other,
            Effect::Resize(_) | Effect::ReplaceWithOther | Effect::Empty => map,
            _ if finished.was_interrupted => map,
            Effect::Nothing
            | Effect::Edit
            | Effect::Insert
            | Effect::InsertOther
            | Effect::Swap => return,
        };
        check_reserved_slots(changed, self.cast.table(changed));
    }
}

impl Extension for BuiltinExtension {
    fn execute(&self, action: Action, map: &mut MapUnderTest) -> Option<Outcome> {
        ops::execute(self.cast, action, map)
    }

    fn table_size(&self, map: &MapUnderTest) -> TableSize {
        self.cast.table(map).table_size()
    }

    fn after_call(&self, map: &MapUnderTest, call: Call<'_>, before: TableSize) {
        let (table, is_fixed) = (|| self.cast.table(map), map.header.is_fixed());
        let change = || SizeChange { map, before, after: table().table_size() };
        match call {
            Call::Create(capacity) => {
                require_within(CallCounts {
                    allocations: capacity.min(1),
                    ..CallCounts::default()
                });
                if !is_fixed {
                    change().check_new(capacity);
                }
            }
            Call::Lookups(keys) => require_within(hashes(keys)),
            Call::Insert(_) if is_fixed => require_within(hashes(1)),
            Call::Insert(key) => self.count_repack(change().check_insert(key)),
            Call::Clear if is_fixed => {
                require("the tombstones after emptying", 0, table().stats().tombstones);
            }
            Call::Clear => change().check_emptied(),
            Call::Copy(source) => {
                layout::check_copy(table(), self.cast.table(source), before.slots);
            }
            Call::Resize(method, size) => self.count_repack(change().check_resize(method, size)),
            Call::Extend(source) => {
                self.count_repack(change().check_extend(source));
            }
        }
    }

    fn after_op(&self, finished: &FinishedOp<'_>) -> Result<TableStats, PendingFailure> {
        let (map, mut longest_probe) = (&finished.maps[0], 0);
        let table = self.cast.table(map);
        if finished.was_checked {
            self.check_reserved_slots(finished);
            let must_spread = layout::must_spread(map);
            if finished.wants_probes || (finished.is_bulk && must_spread) {
                let stats = table.stats();
                if must_spread {
                    layout::check_spread(&stats)?;
                }
                longest_probe = stats.max_probes;
            }
        }
        Ok(TableStats {
            repacks: self.repacks.take(),
            slots: table.table_size().slots,
            longest_probe,
        })
    }

    fn checksum(&self, map: &MapUnderTest) -> TableChecksum {
        let table = self.cast.table(map);
        let may_purge = !map.header.is_fixed() && table.has_tombstones();
        TableChecksum { may_purge, ..layout::checksum(table) }
    }

    fn describe(&self, map: &MapUnderTest, focus: Option<Focus>) -> String {
        slots_near(self.cast.table(map), focus)
    }
}
