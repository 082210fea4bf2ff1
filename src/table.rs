//! The core of both maps: the slots, their counts, and the two entries that live beside them.
//!
//! It holds no hasher, so that entries and iterators need no hasher in their types. Wherever user
//! code runs, either the counts are right or a guard empties the table on unwind.

use core::hash::BuildHasher;
use core::mem;

use crate::probe::{self, Seek};
use crate::slots::{Bucket, EMPTY, Slots, TOMBSTONE, is_live};

/// The keys that cannot be stored in a slot, in the order of [`Table::beside`].
pub(crate) static SENTINELS: [i64; 2] = [EMPTY, TOMBSTONE];

/// Where an entry lives.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Slot(usize),
    Beside(usize),
}

#[inline]
fn sentinel_index(key: i64) -> usize {
    usize::from(key == TOMBSTONE)
}

/// The outcome of looking for a key in order to insert it.
#[derive(Clone, Copy)]
pub(crate) enum Search {
    Occupied(Place),
    Vacant(Place),
    Full,
}

pub(crate) struct Table<V> {
    pub(crate) slots: Slots<V>,
    /// The slot count less one, or 0 while nothing is allocated.
    pub(crate) mask: usize,
    /// Live keys in the slots.
    pub(crate) size: usize,
    /// Tombstones in the slots.
    pub(crate) vacant: usize,
    pub(crate) beside: [Option<V>; 2],
}

impl<V> Table<V> {
    pub(crate) const fn unallocated() -> Self {
        Self { slots: Slots::unallocated(), mask: 0, size: 0, vacant: 0, beside: [None, None] }
    }

    pub(crate) fn new(slots: Slots<V>) -> Self {
        let mask = slots.len().saturating_sub(1);
        Self { slots, mask, size: 0, vacant: 0, beside: [None, None] }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.size + usize::from(self.beside[0].is_some()) + usize::from(self.beside[1].is_some())
    }

    #[inline]
    pub(crate) fn find(&self, key: i64, hash: u64) -> Option<Place> {
        if is_live(key) {
            probe::seek_entry(self.slots.keys(), hash, key).map(Place::Slot)
        } else {
            let index = sentinel_index(key);
            self.beside[index].is_some().then_some(Place::Beside(index))
        }
    }

    #[inline]
    pub(crate) fn search(&self, key: i64, hash: u64) -> Search {
        if !is_live(key) {
            let index = sentinel_index(key);
            return match self.beside[index] {
                Some(_) => Search::Occupied(Place::Beside(index)),
                None => Search::Vacant(Place::Beside(index)),
            };
        }
        match probe::seek_entry_or_open(self.slots.keys(), hash, key) {
            Seek::Found(slot) => Search::Occupied(Place::Slot(slot)),
            Seek::Open(slot) => Search::Vacant(Place::Slot(slot)),
            Seek::Full => Search::Full,
        }
    }

    #[inline]
    pub(crate) fn get(&self, key: i64, hash: u64) -> Option<(&i64, &V)> {
        if !is_live(key) {
            return self.entry(Place::Beside(sentinel_index(key)));
        }
        self.entry(Place::Slot(probe::seek_entry(self.slots.keys(), hash, key)?))
    }

    #[inline]
    pub(crate) fn entry(&self, place: Place) -> Option<(&i64, &V)> {
        match place {
            Place::Slot(slot) => self.slots.buckets()[slot].entry(),
            Place::Beside(index) => Some((&SENTINELS[index], self.beside[index].as_ref()?)),
        }
    }

    #[inline]
    pub(crate) fn entry_mut(&mut self, place: Place) -> Option<(&i64, &mut V)> {
        match place {
            Place::Slot(slot) => self.slots.buckets_mut()[slot].entry_mut(),
            Place::Beside(index) => Some((&SENTINELS[index], self.beside[index].as_mut()?)),
        }
    }

    /// Swaps the value at an occupied place.
    #[inline]
    pub(crate) fn replace(&mut self, place: Place, value: V) -> Option<V> {
        self.entry_mut(place).map(|(_, stored)| mem::replace(stored, value))
    }

    /// Whether filling a vacant place would use up an empty slot.
    #[inline]
    pub(crate) fn is_empty_slot(&self, place: Place) -> bool {
        matches!(place, Place::Slot(slot) if self.slots.keys().at(slot) == EMPTY)
    }

    /// Stores an entry at a vacant place.
    #[inline]
    pub(crate) fn fill(&mut self, place: Place, key: i64, value: V) -> &mut V {
        match place {
            Place::Slot(slot) => {
                let bucket = &mut self.slots.buckets_mut()[slot];
                self.vacant -= usize::from(bucket.key() == TOMBSTONE);
                self.size += 1;
                bucket.fill(key, value)
            }
            Place::Beside(index) => self.beside[index].insert(value),
        }
    }

    /// Inserts without growing, or hands the value back if no slot is free.
    #[inline]
    pub(crate) fn insert(&mut self, key: i64, hash: u64, value: V) -> Result<Option<V>, V> {
        match self.search(key, hash) {
            Search::Occupied(place) => Ok(self.replace(place, value)),
            Search::Vacant(place) => {
                self.fill(place, key, value);
                Ok(None)
            }
            Search::Full => Err(value),
        }
    }

    #[inline]
    pub(crate) fn take(&mut self, place: Place) -> Option<(i64, V)> {
        match place {
            Place::Slot(slot) => {
                let entry = self.slots.buckets_mut()[slot].take()?;
                self.size -= 1;
                self.vacant += 1;
                Some(entry)
            }
            Place::Beside(index) => Some((SENTINELS[index], self.beside[index].take()?)),
        }
    }

    /// Borrows the values at distinct places.
    #[track_caller]
    pub(crate) fn values_at<const N: usize>(
        &mut self,
        places: [Option<Place>; N],
    ) -> [Option<&mut V>; N] {
        const DUPLICATE: &str = "duplicate keys found";
        // Visiting the slots in rising order lets one iterator lend them all, in safe code.
        let mut order: [usize; N] = core::array::from_fn(|request| request);
        order.sort_unstable_by_key(|&request| match places[request] {
            Some(Place::Slot(slot)) => slot,
            _ => 0,
        });
        let mut values = [const { None }; N];
        let mut beside = self.beside.each_mut().map(Option::as_mut);
        let mut buckets = self.slots.buckets_mut().iter_mut();
        let mut passed = 0;
        for request in order {
            values[request] = match places[request] {
                Some(Place::Slot(slot)) => {
                    let gap = slot.checked_sub(passed).expect(DUPLICATE);
                    passed = slot + 1;
                    buckets.nth(gap).and_then(Bucket::entry_mut).map(|(_, value)| value)
                }
                Some(Place::Beside(index)) => Some(beside[index].take().expect(DUPLICATE)),
                None => None,
            };
        }
        values
    }

    /// Empties the table, even if one value's `drop` panics.
    pub(crate) fn clear(&mut self) {
        struct FinishOnUnwind<'a, V>(&'a mut Table<V>);

        impl<V> Drop for FinishOnUnwind<'_, V> {
            fn drop(&mut self) {
                self.0.drop_values_and_reset();
            }
        }

        let guard = FinishOnUnwind(self);
        guard.0.drop_values_and_reset();
        mem::forget(guard);
    }

    fn drop_values_and_reset(&mut self) {
        for value in &mut self.beside {
            drop(value.take());
        }
        if self.size == 0 && self.vacant == 0 {
            return;
        }
        for bucket in self.slots.buckets_mut() {
            if mem::needs_drop::<V>() {
                drop(bucket.take());
            }
            bucket.mark_empty();
        }
        (self.size, self.vacant) = (0, 0);
    }

    /// Moves the entries into `slots`, which are empty and outnumber them.
    /// If the hasher panics, nothing has changed.
    pub(crate) fn rehash_into(&mut self, slots: Slots<V>, hasher: &impl BuildHasher) {
        self.slots.move_into(slots, |keys, key| {
            probe::seek_empty(keys, hasher.hash_one(key)).expect("the new table has room")
        });
        self.mask = self.slots.len().saturating_sub(1);
        self.vacant = 0;
    }

    /// A table with the same layout, and values made by `convert`.
    pub(crate) fn map_values<W>(&self, convert: impl FnMut(&V) -> W) -> Table<W> {
        let mut copy = Table::new(Slots::new(self.slots.len()));
        copy.copy_from(self, convert);
        copy
    }

    /// Copies `source` slot for slot into this table, which is empty and of the same size.
    /// If `convert` panics, this table is empty again.
    pub(crate) fn copy_from<U>(&mut self, source: &Table<U>, mut convert: impl FnMut(&U) -> V) {
        struct ClearOnUnwind<'a, V>(&'a mut Table<V>);

        impl<V> Drop for ClearOnUnwind<'_, V> {
            fn drop(&mut self) {
                self.0.clear();
            }
        }

        (self.size, self.vacant) = (source.size, source.vacant);
        let guard = ClearOnUnwind(self);
        for (target, bucket) in guard.0.slots.buckets_mut().iter_mut().zip(source.slots.buckets()) {
            if let Some((&key, value)) = bucket.entry() {
                target.fill(key, convert(value));
            } else if bucket.key() == TOMBSTONE {
                target.mark_tombstone();
            }
        }
        guard.0.beside = source.beside.each_ref().map(|value| value.as_ref().map(&mut convert));
        mem::forget(guard);
    }
}
