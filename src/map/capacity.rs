//! Everything that changes the size of a `LongMap`'s table.
//!
//! Each change allocates first and moves the entries second, so a failure changes nothing.

use alloc::collections::TryReserveError;
use core::hash::BuildHasher;

use super::LongMap;
use crate::slots::Slots;
use crate::table::{Place, Table};
use crate::{policy, probe};

/// The slot count for a mask. An overflow becomes a count that every allocation refuses.
fn slot_count(mask: Option<usize>) -> usize {
    mask.map_or(usize::MAX, |mask| mask + 1)
}

fn slots_for_capacity(capacity: usize) -> usize {
    if capacity == 0 { 0 } else { slot_count(policy::mask_for_capacity(capacity)) }
}

#[track_caller]
pub(super) fn table_for<V>(capacity: usize) -> Table<V> {
    Table::new(Slots::new(slots_for_capacity(capacity)))
}

impl<V, S> LongMap<V, S> {
    /// How many entries the map can hold: `capacity() - len()` further inserts never reallocate.
    ///
    /// A removal leaves a tombstone, which lowers the capacity until it is reused or swept.
    pub fn capacity(&self) -> usize {
        self.len() + self.room()
    }

    /// How many more empty slots may be used.
    #[inline]
    pub(super) fn room(&self) -> usize {
        let table = self.table();
        policy::load_limit(table.mask) - table.size - table.vacant
    }

    fn slots_after_repack(&self, incoming: usize) -> usize {
        let table = self.table();
        if table.slots.len() == 0 {
            return slots_for_capacity(incoming);
        }
        slot_count(policy::next_mask(table.mask, table.size + incoming, table.vacant))
    }

    fn slots_after_reserve(&self, additional: usize) -> usize {
        let Table { mask, size, vacant, .. } = *self.table();
        slot_count(policy::mask_for_reserve(mask, size, vacant, additional))
    }
}

impl<V, S: BuildHasher> LongMap<V, S> {
    #[inline(never)]
    fn rehash_into(&mut self, slots: Slots<V>) {
        self.fixed.table.rehash_into(slots, &self.fixed.hasher);
    }

    /// Repacks for one new key, and returns its place in the new table.
    #[cold]
    pub(super) fn make_room(&mut self, hash: u64) -> Place {
        self.make_room_in(Slots::new(self.slots_after_repack(1)), hash)
    }

    #[cold]
    pub(super) fn try_make_room(&mut self, hash: u64) -> Result<Place, TryReserveError> {
        Ok(self.make_room_in(Slots::try_new(self.slots_after_repack(1))?, hash))
    }

    fn make_room_in(&mut self, slots: Slots<V>, hash: u64) -> Place {
        self.rehash_into(slots);
        let slot = probe::seek_empty(self.table().slots.keys(), hash);
        Place::Slot(slot.expect("a repack leaves room"))
    }

    /// Sweeps the tombstones, and shrinks a table that is less than an eighth full. O(slots).
    ///
    /// ```
    /// let mut map: longmap::LongMap<()> = (1..=100).map(|key| (key, ())).collect();
    /// map.retain(|&key, _| key <= 3);
    /// map.repack();
    /// assert_eq!((map.stats().slots, map.stats().tombstones), (32, 0));
    /// ```
    pub fn repack(&mut self) {
        self.rehash_into(Slots::new(self.slots_after_repack(0)));
    }

    /// Like [`repack`](Self::repack), but it survives running out of memory.
    ///
    /// # Errors
    ///
    /// If the new table cannot be allocated. The map is then unchanged.
    pub fn try_repack(&mut self) -> Result<(), TryReserveError> {
        self.rehash_into(Slots::try_new(self.slots_after_repack(0))?);
        Ok(())
    }

    /// Makes room for `additional` inserts that do not reallocate.
    ///
    /// # Panics
    ///
    /// If the table would not fit in the address space.
    #[track_caller]
    pub fn reserve(&mut self, additional: usize) {
        if additional > self.room() {
            self.rehash_into(Slots::new(self.slots_after_reserve(additional)));
        }
    }

    /// Like [`reserve`](Self::reserve), but it reports failure. It writes the whole new table at
    /// once, where `reserve` leaves the pages untouched until they are used.
    ///
    /// # Errors
    ///
    /// If the table would not fit in the address space, or cannot be allocated. The map is then
    /// unchanged.
    ///
    /// ```
    /// let mut map = longmap::LongMap::from([(1, 'a')]);
    /// assert!(map.try_reserve(usize::MAX).is_err());
    /// assert_eq!(map[&1], 'a');
    /// ```
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), TryReserveError> {
        if additional > self.room() {
            self.rehash_into(Slots::try_new(self.slots_after_reserve(additional))?);
        }
        Ok(())
    }

    /// Shrinks to the smallest table that holds the entries. An empty map frees its table.
    pub fn shrink_to_fit(&mut self) {
        self.shrink_to(0);
    }

    /// Shrinks to the smallest table with a capacity of at least `min_capacity` and `len()`.
    /// Does nothing if that table is no smaller than the present one.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        let slots = slots_for_capacity(self.table().size.max(min_capacity));
        if slots < self.table().slots.len() {
            self.rehash_into(Slots::new(slots));
        }
    }
}
