//! The core of both maps: the slots, their counts, and the places of the two sentinels.
//!
//! It holds no hasher, so that entries and iterators need no hasher in their types. Wherever user
//! code runs, either the counts are right or a guard empties the table on unwind.

use core::hash::BuildHasher;
use core::mem;

use crate::key::{IntKey, hash_of};
use crate::probe::{self, Probes, Seek};
use crate::slots::{Hit, Occupied, RawKey, Scan, Slots, is_near};

pub(crate) struct Table<K, V> {
    pub(crate) slots: Slots<K, V>,
    /// Keys and tombstones in the slots.
    pub(crate) used: usize,
    /// The slots that the user has asked for. An automatic repack keeps at least so many.
    pub(crate) floor: usize,
}

impl<K: IntKey, V> Table<K, V> {
    pub(crate) const fn new(slots: Slots<K, V>) -> Self {
        Self { slots, used: 0, floor: 0 }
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
    pub(crate) fn get(&self, key: RawKey, hash: u64) -> Option<Hit<'_, K, V>> {
        probe::seek(&self.slots, hash, key)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, key: RawKey, hash: u64) -> Option<Occupied<'_, K, V>> {
        self.slots
            .find_mut(
                #[inline(always)]
                |slots| probe::seek(slots, hash, key).ok_or(()),
            )
            .ok()
    }

    /// The common cases of `search`: the key's entry, or the slot that it should take, near home.
    #[inline(always)]
    pub(crate) fn search_near(
        &mut self,
        key: RawKey,
        hash: u64,
    ) -> Result<Occupied<'_, K, V>, Option<usize>> {
        self.slots.find_mut(
            #[inline(always)]
            |slots| match slots.view() {
                Some(view) if key.is_live() => probe::seek_near(view, hash, key),
                _ => Err(None),
            },
        )
    }

    /// Where a key is, or where it would go. Without a table, there is no place for any.
    #[inline]
    pub(crate) fn search(&self, key: RawKey, hash: u64) -> Seek {
        let Some(view) = self.slots.view() else { return Seek::Full };
        if key.is_live() {
            return probe::seek_entry_or_open(view, hash, key);
        }
        let place = probe::place_of_sentinel(self.slots.len(), key);
        if self.slots.is_occupied(place) { Seek::Found(place) } else { Seek::Open(place) }
    }

    /// Where a key that is known to be absent would go.
    pub(crate) fn free_place(&self, key: RawKey, hash: u64) -> Option<usize> {
        if key.is_live() {
            probe::seek_free(self.slots.view()?, hash)
        } else {
            Some(probe::place_of_sentinel(self.slots.len(), key))
        }
    }

    /// Swaps the value at an occupied place.
    #[inline]
    pub(crate) fn replace(&mut self, place: usize, value: V) -> Option<V> {
        Some(self.slots.occupied_mut(place)?.replace(value))
    }

    /// Whether filling a free place would use up an empty slot.
    #[inline]
    pub(crate) fn is_empty_slot(&self, place: usize) -> bool {
        place < self.slots.len() && self.slots.view().is_some_and(|view| !view.is_used(place))
    }

    /// Stores an entry in the slot that `search_near` has given.
    #[inline]
    pub(crate) fn fill_near(&mut self, slot: usize, key: K, value: V) {
        let (_, was_tombstone) = self.slots.fill(slot, key, value);
        self.used += usize::from(!was_tombstone);
    }

    /// Stores an entry at the free place that a search has given.
    #[inline]
    pub(crate) fn fill(&mut self, place: usize, key: K, hash: u64, value: V) -> Occupied<'_, K, V> {
        let is_live = RawKey::of(key).is_live();
        if is_live && !is_near(place, hash as usize & self.slots.mask()) {
            self.slots.mark(hash);
        }
        let (entry, was_tombstone) = self.slots.fill(place, key, value);
        self.used += usize::from(is_live && !was_tombstone);
        entry
    }

    #[inline]
    pub(crate) fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        let mut scan = Scan::new(self.len());
        while let Some(place) = scan.next(self.slots.groups()) {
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
            self.slots.clear(mem::take(&mut self.used));
        }
    }

    /// Moves the entries into `slots`, which are empty and outnumber them.
    /// If the hasher panics, nothing has changed.
    pub(crate) fn rehash_into(&mut self, slots: Slots<K, V>, hasher: &impl BuildHasher) {
        self.slots.move_into(slots, |key| hash_of(hasher, key), Probes::new);
        self.used = self.size();
    }

    /// Removes the tombstones in place. If the hasher panics, only the order has changed.
    pub(crate) fn purge(&mut self, hasher: &impl BuildHasher) {
        self.slots.purge(|key| hash_of(hasher, key), Probes::new);
        self.used = self.size();
    }

    /// A table with the same layout, and values made by `convert`.
    pub(crate) fn map_values<W>(&self, convert: impl FnMut(&V) -> W) -> Table<K, W> {
        let slots = match self.used + self.len() {
            0 => Slots::new(self.slots.len(), 0),
            _ => Slots::copy_of(&self.slots, self.used, convert),
        };
        Table { slots, used: self.used, floor: self.floor }
    }

    /// Copies `source` slot for slot into this table, which is empty and of the same size.
    /// If `convert` panics, this table is empty again.
    pub(crate) fn copy_from<U>(&mut self, source: &Table<K, U>, convert: impl FnMut(&U) -> V) {
        self.floor = source.floor;
        if source.used != 0 || source.len() != 0 {
            self.slots.copy_from(&source.slots, source.used, convert);
            self.used = source.used;
        }
    }
}
