//! The core of both maps: the slots, their counts, and the places of the two sentinels.
//!
//! It holds no hasher, so that entries and iterators need no hasher in their types. Wherever user
//! code runs, either the counts are right or a guard empties the table on unwind.

mod lookup;
mod repack;

use crate::key::{IntKey, is_sentinel};
use crate::probe::{self, Seek};
use crate::slots::{Occupied, Scan, Slots, Tag, TaggedKey};

use lookup::Displacement;

pub(crate) struct Table<K, V> {
    pub(crate) slots: Slots<K, V>,
    /// Keys and tombstones in the slots.
    pub(crate) used: usize,
    /// The slots that the user has asked for. An automatic repack keeps at least so many.
    pub(crate) floor: usize,
    displacement: Displacement,
}

impl<K, V> Table<K, V> {
    pub(crate) const fn new(slots: Slots<K, V>) -> Self {
        Self { slots, used: 0, floor: 0, displacement: Displacement::NONE }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.slots.entries()
    }

    /// Live keys in the slots.
    pub(crate) fn size(&self) -> usize {
        let has = |sentinel| usize::from(self.slots.is_occupied(self.slots.len() + sentinel));
        self.len().wrapping_sub(has(0) + has(1))
    }

    /// Tombstones in the slots.
    pub(crate) fn vacant(&self) -> usize {
        self.used.wrapping_sub(self.size())
    }

    #[inline]
    pub(crate) fn home(&self, hash: u64) -> usize {
        hash as usize & self.slots.mask()
    }

    /// Swaps the value at an occupied place.
    #[inline]
    pub(crate) fn replace(&mut self, place: usize, value: V) -> Option<V> {
        Some(self.slots.occupied_mut(place)?.replace(value))
    }

    /// Whether filling a free place would use up an empty slot.
    #[inline]
    pub(crate) fn is_empty_slot(&self, place: usize) -> bool {
        self.slots.tags()[place] == Tag::EMPTY
    }

    /// Stores an entry in the slot that `search_near` has given.
    #[inline(always)]
    pub(crate) fn fill_near(&mut self, slot: usize, key: TaggedKey<K>, hash: u64, value: V) {
        self.displacement.add_near(slot, self.home(hash));
        let (_, old_tag) = self.slots.fill(slot, key, value);
        self.used += usize::from(old_tag == Tag::EMPTY);
    }

    /// Stores an entry at the free place that a search has given.
    #[inline(always)]
    pub(crate) fn fill(
        &mut self,
        place: usize,
        key: TaggedKey<K>,
        hash: u64,
        value: V,
    ) -> Occupied<'_, K, V> {
        if place < self.slots.len() {
            self.displacement.add(place, self.home(hash));
        }
        let (entry, old_tag) = self.slots.fill(place, key, value);
        self.used += usize::from(old_tag == Tag::EMPTY);
        entry
    }

    #[inline]
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        let mut scan = Scan::new(self.len());
        while let Some(place) = scan.next(self.slots.tags()) {
            let Some(mut entry) = self.slots.occupied_mut(place) else { continue };
            let (key, value) = entry.entry_mut();
            if !keep(key, value) {
                entry.discard();
            }
        }
    }

    /// Empties the table, even if one value's `drop` panics.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.used != 0 || self.len() != 0 {
            (self.used, self.displacement) = (0, Displacement::NONE);
            self.slots.clear();
        }
    }

    /// A table with the same layout, and values made by `convert`.
    pub(crate) fn map_values<W>(&self, convert: impl FnMut(&V) -> W) -> Table<K, W> {
        let mut copy = Table::new(Slots::new(self.slots.len(), self.len()));
        copy.copy_from(self, convert);
        copy
    }

    /// Copies `source` slot for slot into this table, which is empty and of the same size.
    /// If `convert` panics, this table is empty again.
    pub(crate) fn copy_from<U>(&mut self, source: &Table<K, U>, convert: impl FnMut(&U) -> V) {
        self.floor = source.floor;
        if source.used != 0 || source.len() != 0 {
            self.slots.copy_from(&source.slots, convert);
            (self.used, self.displacement) = (source.used, source.displacement);
        }
    }
}

impl<K: IntKey, V> Table<K, V> {
    /// Where a key is, or where it would go.
    #[inline]
    pub(crate) fn search(&self, key: K, hash: u64) -> Seek {
        probe::seek(&self.slots, key, hash)
    }

    /// Where a key that is known to be absent would go.
    pub(crate) fn free_place(&self, key: K, hash: u64) -> Option<usize> {
        if is_sentinel(key) {
            Some(probe::place_of_sentinel(self.slots.len(), key))
        } else {
            probe::first_free(&self.slots.tags()[..self.slots.len()], hash)
        }
    }
}
