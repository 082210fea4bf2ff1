//! Looking into the built-in maps, with the type of value erased.

use std::any::Any;

use longmap::{ListLongMap, Slot, Stats, Violation};

use super::hasher::BuiltinHash;
use crate::engine::TableSize;
use crate::engine::map::MapUnderTest;
use crate::oracle::multiset::Entry;

/// The way from an erased map of one type to [`BuiltinMap`].
#[derive(Clone, Copy)]
pub(crate) struct Cast(pub(super) fn(&dyn Any) -> &dyn BuiltinMap);

impl Cast {
    pub(super) fn table(self, map: &MapUnderTest) -> &dyn BuiltinMap {
        self.0(map.view())
    }
}

pub(crate) trait TableView {
    fn hash(&self) -> &BuiltinHash;
    fn table_size(&self) -> TableSize;
    fn slot_at(&self, slot: usize) -> Option<Slot>;
    fn slots_vec(&self) -> Vec<Slot>;
    /// Of what each slot holds.
    fn checksum(&self) -> u64;
    fn has_tombstones(&self) -> bool;
    fn path(&self, key: i64) -> Vec<usize>;
    fn stats(&self) -> Stats;
    fn check(&self) -> Result<(), Violation>;
}

pub(crate) trait BuiltinMap: TableView {
    /// A copy with the numbers for values.
    fn int_copy(&self) -> Box<dyn IntCopy>;
    /// By `{:?}` and by `{:#?}`.
    fn debug(&self) -> [String; 2];
}

pub(crate) const INSERT_METHODS: [&str; 3] = ["fallible_insert", "entry", "insert"];

/// One of the built-in maps with `i64` values, for the checks that need no other type.
pub(crate) trait IntCopy: TableView {
    fn has(&self, key: i64) -> bool;
    fn insert(&mut self, key: i64);
    fn list(&self) -> ListLongMap<i64>;
    /// As JSON. The serialiser must be given the length, and then these entries.
    fn serialise(&self, entries: &[Entry]) -> Vec<u8>;
    /// Whether a copy with NaN at `key` equals itself, and its clone.
    fn equals_with_nan(&self, key: i64) -> [bool; 2];
    /// Empties the map, inserts and removes keys until it repacks, and gives its slots. `way` is an
    /// index of `INSERT_METHODS`.
    fn churned(&mut self, way: usize) -> usize;
    /// Times each op on the whole map.
    fn pace(&self);
    /// Checks the parallel iterators, and stops one at `key`.
    fn in_parallel(&self, key: i64);
}
