//! Storage, and the home of `unsafe`.
//!
//! A table of `n` slots has `n + 2` places. The last two are for the two sentinels. Each place has
//! a tag, and a bucket for a key and a value. Memory safety depends on no hash and no index from
//! above, but on these rules:
//!
//! - If a tag is live, it is that of a place, and the place's key and value are initialised.
//! - `entries` is at least the number of live tags. It is exact unless a caller has filled a place
//!   twice, so a scan never trusts it to stay in bounds.
//! - A key comes in only as a `TaggedKey`, which takes `Copy`. So any code may copy a stored key bit
//!   for bit, and none drops one.
//! - The mask is the slot count less one, and a whole group of tags starts at each slot.
//!
//! The functions of `bulk`, `move_out` and `Block::drop_values` suspend the first two, and say so.

mod block;
mod buckets;
mod bulk;
pub(crate) mod group;
mod hints;
mod lookup;
mod occupied;
#[cfg(feature = "rayon")]
mod split;
mod tag;
mod walk;

use alloc::collections::TryReserveError;
use core::marker::PhantomData;
use core::mem;

use crate::key::{IntKey, are_equal};

use block::Block;
use buckets::Buckets;
pub(crate) use lookup::{Hit, Miss, is_near};
pub(crate) use occupied::Occupied;
#[cfg(feature = "rayon")]
pub(crate) use split::Moving;
pub(crate) use tag::{Tag, TaggedKey};
pub(crate) use walk::{Bits, CHUNK, Lent, Scan};

/// The tags and the buckets, in one allocation that owns the live values.
pub(crate) struct Slots<K, V> {
    block: Block,
    /// Gives the variance, the drop check and the auto traits of its entries.
    entries: PhantomData<(K, V)>,
}

// SAFETY: `Slots` owns its values and shares nothing, as a `Vec` does.
unsafe impl<K: Send, V: Send> Send for Slots<K, V> {}
// SAFETY: a shared `Slots` gives out only shared references.
unsafe impl<K: Sync, V: Sync> Sync for Slots<K, V> {}

impl<K, V> Slots<K, V> {
    pub(crate) const fn unallocated() -> Self {
        Self { block: Block::NONE, entries: PhantomData }
    }

    /// Allocates `len` empty slots, for about `incoming` entries that are sure to come.
    /// `len` is 0, a power of two from 8 on, or too large to allocate.
    #[track_caller]
    pub(crate) fn new(len: usize, incoming: usize) -> Self {
        Self { block: Block::new::<K, V>(len, incoming), entries: PhantomData }
    }

    pub(crate) fn try_new(len: usize, incoming: usize) -> Result<Self, TryReserveError> {
        Ok(Self { block: Block::try_new::<K, V>(len, incoming)?, entries: PhantomData })
    }

    /// The number of slots.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.block.len
    }

    /// The slot count less one, or 0 while nothing is allocated.
    #[inline]
    pub(crate) fn mask(&self) -> usize {
        self.block.mask
    }

    /// The number of values, with those of the sentinels.
    #[inline]
    pub(crate) fn entries(&self) -> usize {
        self.block.entries
    }

    pub(crate) fn allocation_size(&self) -> usize {
        self.block.allocation_size::<K, V>()
    }

    /// The tags of the places, and then padding. After the slots, each is live or a tombstone.
    /// While nothing is allocated, there is one group of empty tags.
    #[inline]
    pub(crate) fn tags(&self) -> &[Tag] {
        self.block.tags()
    }

    #[inline]
    fn buckets(&self) -> Buckets<K, V> {
        self.block.buckets()
    }

    /// Covariance may have widened `V`, and what is stored from now on must drop as the wider type.
    #[inline]
    fn note_write(&mut self) {
        if mem::needs_drop::<V>() {
            // SAFETY: a wider type has the same layout.
            unsafe { self.block.drop_values_as::<K, V>() };
        }
    }

    /// Whether `place` has an entry.
    #[inline]
    pub(crate) fn is_occupied(&self, place: usize) -> bool {
        self.tags().get(place).is_some_and(|tag| tag.is_live())
    }

    /// Borrows the values at several places.
    ///
    /// # Panics
    ///
    /// If a place is given twice.
    #[track_caller]
    pub(crate) fn values_at<const N: usize>(
        &mut self,
        places: [Option<usize>; N],
    ) -> [Option<&mut V>; N] {
        assert!(are_distinct(&places), "duplicate keys found");
        self.note_write();
        places.map(|place| {
            let place = place.filter(|&place| self.is_occupied(place))?;
            // SAFETY: the place has an entry, and is given once, so no two borrows overlap.
            Some(unsafe { self.buckets().lend_mut(place) }.1)
        })
    }

    /// Stores an entry, and returns it with the tag that its place had. The place must be free,
    /// or else a value leaks and the count is wrong.
    #[inline]
    pub(crate) fn fill(
        &mut self,
        place: usize,
        key: TaggedKey<K>,
        value: V,
    ) -> (Occupied<'_, K, V>, Tag) {
        assert!(self.block.has_place(place), "a place is within the table");
        debug_assert!(!self.is_occupied(place));
        self.note_write();
        self.block.entries += 1;
        // SAFETY: the place exists, and is borrowed uniquely through `self`.
        unsafe {
            let old = self.block.tags.add(place).replace(key.tag);
            self.buckets().write(place, key.key, value);
            (Occupied { slots: self, place }, old)
        }
    }

    /// Moves an entry out, and leaves a tombstone.
    #[inline]
    pub(crate) fn take(&mut self, place: usize) -> Option<(K, V)> {
        self.occupied_mut(place).map(Occupied::take)
    }
}

impl<K: IntKey, V> Slots<K, V> {
    /// The key at `place`, if it has an entry.
    #[inline]
    pub(crate) fn key(&self, place: usize) -> Option<K> {
        self.occupied(place).map(|hit| *hit.entry().0)
    }

    #[inline]
    pub(crate) fn holds(&self, place: usize, key: K) -> bool {
        self.key(place).is_some_and(|stored| are_equal(stored, key))
    }
}

fn are_distinct(places: &[Option<usize>]) -> bool {
    (0..places.len()).all(|at| places[at].is_none() || !places[..at].contains(&places[at]))
}

/// Ways to break a table, which `check` must report. Nothing but `check` and `drop` may follow.
#[cfg(test)]
impl<K: IntKey, V: Copy> Slots<K, V> {
    pub(crate) fn corrupt(&mut self, mask: Option<usize>, entries: Option<usize>) {
        self.block.mask = mask.unwrap_or(self.block.mask);
        self.block.entries = entries.unwrap_or(self.block.entries);
    }

    /// A place that has no entry must not be given a live tag, for `check` would read its key.
    pub(crate) fn corrupt_tag(&mut self, index: usize, tag: Tag) {
        let has_no_entry = self.block.has_place(index) && !self.is_occupied(index);
        assert!(self.len() != 0 && index < self.tags().len() && !(has_no_entry && tag.is_live()));
        // SAFETY: the table is allocated, and has this tag.
        unsafe { self.block.tags.add(index).write(tag) };
    }
}
