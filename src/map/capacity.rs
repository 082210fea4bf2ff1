//! Everything that changes the size of an `IntMap`'s table.
//!
//! Each change allocates first and moves the entries second, so a failure changes nothing. A repack
//! that keeps the size allocates nothing.

use alloc::collections::TryReserveError;
use core::hash::BuildHasher;

use super::IntMap;
use crate::key::IntKey;
use crate::policy;
use crate::slots::Slots;
use crate::table::Table;

/// The slot count for a mask. An overflow becomes a count that every allocation refuses.
fn slot_count(mask: Option<usize>) -> usize {
    mask.map_or(usize::MAX, |mask| mask + 1)
}

fn slots_for_capacity(capacity: usize) -> usize {
    if capacity == 0 { 0 } else { slot_count(policy::mask_for_capacity(capacity)) }
}

#[track_caller]
pub(super) fn table_for<K, V>(capacity: usize) -> Table<K, V> {
    let slots = slots_for_capacity(capacity);
    let mut table = Table::new(Slots::new(slots, 0));
    table.floor = slots;
    table
}

impl<K, V, S> IntMap<K, V, S> {
    /// How many entries the map can hold: `capacity() - len()` further inserts never reallocate.
    ///
    /// A removal leaves a tombstone, which lowers the capacity until it is reused or swept.
    pub fn capacity(&self) -> usize {
        self.len() + self.room()
    }

    /// How many more empty slots may be used.
    #[inline]
    pub(super) fn room(&self) -> usize {
        policy::load_limit(self.table().slots.mask()) - self.table().used
    }

    #[inline]
    pub(super) fn has_room(&self) -> bool {
        self.table().used < policy::load_limit(self.table().slots.mask())
    }

    fn slots_after_repack(&self, incoming: usize) -> usize {
        let table = self.table();
        if table.slots.len() == 0 {
            return slots_for_capacity(incoming);
        }
        slot_count(policy::next_mask(table.slots.mask(), table.size() + incoming, table.vacant()))
    }

    fn slots_for_one_more(&self) -> usize {
        self.slots_after_repack(1).max(self.table().floor)
    }

    fn slots_after_reserve(&self, additional: usize) -> usize {
        let table = self.table();
        slot_count(policy::mask_for_reserve(
            table.slots.mask(),
            table.size(),
            table.vacant(),
            additional,
        ))
    }

    /// Notes that the user has asked for this room, which the table has.
    fn keep_room_for(&mut self, additional: usize) {
        let table = self.table_mut();
        if additional > 0 {
            table.floor = table.floor.max(slots_for_capacity(table.size() + additional));
        }
    }
}

impl<K: IntKey, V, S: BuildHasher> IntMap<K, V, S> {
    #[inline(never)]
    fn rehash_into(&mut self, slots: Slots<K, V>) {
        self.fixed.table.rehash_into(slots, &self.fixed.hasher);
    }

    #[inline(never)]
    fn purge(&mut self) {
        self.fixed.table.purge(&self.fixed.hasher);
    }

    /// Repacks into `slots` slots, which will soon have `entries` entries.
    #[track_caller]
    fn repack_to(&mut self, slots: usize, entries: usize) {
        if slots == self.table().slots.len() {
            self.purge();
        } else {
            self.rehash_into(Slots::new(slots, entries));
        }
    }

    fn try_repack_to(&mut self, slots: usize) -> Result<(), TryReserveError> {
        if slots == self.table().slots.len() {
            self.purge();
        } else {
            self.rehash_into(Slots::try_new(slots, self.len())?);
        }
        Ok(())
    }

    /// Repacks for one new key, and returns its place in the new table.
    #[cold]
    #[inline(never)]
    pub(super) fn make_room(&mut self, key: K, hash: u64) -> usize {
        self.repack_to(self.slots_for_one_more(), self.len());
        self.place_after_repack(key, hash)
    }

    #[cold]
    pub(super) fn try_make_room(&mut self, key: K, hash: u64) -> Result<usize, TryReserveError> {
        self.try_repack_to(self.slots_for_one_more())?;
        Ok(self.place_after_repack(key, hash))
    }

    fn place_after_repack(&self, key: K, hash: u64) -> usize {
        self.table().free_place(key, hash).expect("a repack leaves room")
    }

    /// Makes room for entries that a source has promised. The user has not asked for it to stay.
    #[track_caller]
    pub(super) fn expect(&mut self, incoming: usize) {
        if incoming > self.room() {
            let slots = self.slots_after_reserve(incoming);
            self.repack_to(slots, self.len().saturating_add(incoming));
        }
    }

    /// Sweeps the tombstones, and shrinks a table that is less than an eighth full, whatever
    /// room was reserved. It allocates only if the size changes.
    ///
    /// ```
    /// let mut map: longmap::LongMap<()> = (1..=100).map(|key| (key, ())).collect();
    /// map.retain(|&key, _| key <= 3);
    /// map.repack();
    /// assert_eq!((map.stats().slots, map.stats().tombstones), (32, 0));
    /// ```
    pub fn repack(&mut self) {
        self.repack_to(self.slots_after_repack(0), self.len());
        self.table_mut().floor = 0;
    }

    /// Like [`repack`](Self::repack), but it survives running out of memory.
    ///
    /// # Errors
    ///
    /// If the new table cannot be allocated. The map is then unchanged.
    pub fn try_repack(&mut self) -> Result<(), TryReserveError> {
        self.try_repack_to(self.slots_after_repack(0))?;
        self.table_mut().floor = 0;
        Ok(())
    }

    /// Makes room for `additional` inserts that do not reallocate. The map keeps that room until
    /// it is told to shrink.
    ///
    /// ```
    /// let mut map = longmap::LongMap::from([(1, "a"), (2, "b")]);
    /// map.reserve(100);
    /// assert!(map.capacity() >= 102);
    /// ```
    ///
    /// # Panics
    ///
    /// If the table would not fit in the address space.
    #[track_caller]
    pub fn reserve(&mut self, additional: usize) {
        if additional > self.room() {
            self.repack_to(self.slots_after_reserve(additional), self.len());
        }
        self.keep_room_for(additional);
    }

    /// Like [`reserve`](Self::reserve), but it reports failure.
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
            self.try_repack_to(self.slots_after_reserve(additional))?;
        }
        self.keep_room_for(additional);
        Ok(())
    }

    /// Shrinks to the smallest table that holds the entries. An empty map frees its table.
    ///
    /// ```
    /// let mut map = longmap::LongMap::with_capacity(1000);
    /// map.insert(1, "a");
    /// map.shrink_to_fit();
    /// assert!(map.capacity() < 1000);
    /// ```
    pub fn shrink_to_fit(&mut self) {
        self.shrink_to(0);
    }

    /// Shrinks to the smallest table with a capacity of at least `min_capacity` and `len()`.
    /// It keeps the present table if that is no larger. From then on, only `min_capacity` is
    /// reserved.
    pub fn shrink_to(&mut self, min_capacity: usize) {
        // The sentinels take no slot, but need a table.
        let least = self.table().size().max(self.len().min(1));
        let slots = slots_for_capacity(least.max(min_capacity));
        if slots < self.table().slots.len() {
            self.rehash_into(Slots::new(slots, self.len()));
        }
        self.table_mut().floor = slots_for_capacity(min_capacity).min(self.table().slots.len());
    }
}
