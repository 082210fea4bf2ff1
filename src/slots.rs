//! Storage, and the home of `unsafe`.
//!
//! A table of `n` slots has `n + 2` places. The last two are for the two sentinels. Memory
//! safety depends on no hash and no index from above. Between calls:
//!
//! - A place's value is initialised if its live bit is set, and a live key has that bit set.
//! - Every key is initialised, and that of a sentinel's place is never live. The key of a place
//!   that has a value is a valid `K`.
//! - No place has both its live bit and its tombstone bit.
//! - Only places that exist have bits, and `entries` counts the live ones.
//! - The mask is the slot count less one, and the block knows the layout of its buckets.
//!
//! `Owned`, `bulk`, `Purge` and a block that is being made or freed each suspend one of these, and say so.

mod bits;
mod block;
mod buckets;
mod bulk;
mod hints;
mod key;
mod occupied;
mod purge;
mod view;
mod walk;

use alloc::collections::TryReserveError;
use core::marker::PhantomData;
use core::mem;

use crate::key::IntKey;

pub(crate) use bits::{GROUP, Group, Scan, is_near, slots_of_group};
use block::Block;
use buckets::{Buckets, KeyPtr};
use key::StoredKey;
pub(crate) use key::{EMPTY, RawKey, TOMBSTONE};
pub(crate) use occupied::Occupied;
pub(crate) use view::{Hit, View};
pub(crate) use walk::{Lent, Owned};

/// The slots, their bitmaps and their marks, in one allocation that owns the live values.
pub(crate) struct Slots<K, V> {
    block: Block,
    /// Gives the variance, the drop check and the auto traits of its entries.
    entries: PhantomData<(K, V)>,
}

// SAFETY: `Slots` owns its values and shares nothing, as a `Vec` does.
unsafe impl<K: Send, V: Send> Send for Slots<K, V> {}
// SAFETY: a shared `Slots` gives out only shared references.
unsafe impl<K: Sync, V: Sync> Sync for Slots<K, V> {}

impl<K: IntKey, V> Slots<K, V> {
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

    #[inline]
    pub(crate) fn groups(&self) -> &[Group] {
        self.block.groups()
    }

    /// A view of the slots, if there are any.
    #[inline]
    pub(crate) fn view(&self) -> Option<View<'_, K, V>> {
        (self.len() != 0).then_some(View(self))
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
            unsafe { self.block.holds::<K, V>() };
        }
    }

    /// Whether `place` has a value.
    #[inline]
    pub(crate) fn is_occupied(&self, place: usize) -> bool {
        self.groups().get(place / GROUP).is_some_and(|group| group.live & bits::bit(place) != 0)
    }

    /// The key of a place that has a value. Only a sentinel's needs a look at the bitmap.
    #[inline]
    fn occupied(&self, place: usize) -> Option<KeyPtr<K>> {
        // SAFETY: `place` is a slot, and a key is always initialised.
        let has_live_key =
            place < self.len() && unsafe { self.buckets().key(place).as_ref().raw() }.is_live();
        // SAFETY: `place` is a slot, or has a live bit, which only a place that exists has.
        (has_live_key || self.is_occupied(place)).then(|| unsafe { self.buckets().key(place) })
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
        // SAFETY: each place has a value, and they are distinct, so no two borrows overlap.
        places.map(|place| Some(unsafe { self.buckets().lend_mut(self.occupied(place?)?) }.1))
    }

    /// Stores an entry, and says whether its place was a tombstone. The place must be free, and a
    /// slot unless the key is a sentinel: any other leaks a value or breaks the counts.
    #[inline]
    pub(crate) fn fill(&mut self, place: usize, key: K, value: V) -> (Occupied<'_, K, V>, bool) {
        let is_slot = self.len() != 0 && place <= self.mask();
        let is_for_sentinel = || self.len() != 0 && place < self.len() + 2;
        assert!(is_slot || is_for_sentinel(), "a place is within the table");
        debug_assert!(!self.is_occupied(place) && RawKey::of(key).is_live() == is_slot);
        self.note_write();
        self.block.entries += 1;
        let buckets = self.buckets();
        // SAFETY: the place has a bucket and a group, both borrowed uniquely through `self`.
        unsafe {
            let was_tombstone = self.block.group_mut(place).fill(place);
            let stored = buckets.key(place);
            stored.write(StoredKey::new(key));
            buckets.value(stored).write(value);
            (Occupied { slots: self, key: stored }, was_tombstone)
        }
    }

    /// Moves an entry out, and leaves a tombstone.
    #[inline]
    pub(crate) fn take(&mut self, place: usize) -> Option<(K, V)> {
        self.occupied_mut(place).map(Occupied::take)
    }

    /// Notes that a key with this hash is stored far from its home.
    #[inline]
    pub(crate) fn mark(&mut self, hash: u64) {
        if self.len() != 0 {
            self.block.note_marks::<K, V>();
            // SAFETY: the table is allocated, and its marks are borrowed uniquely through `self`.
            unsafe { *self.block.mark_word(hash).as_mut() |= bits::mark_bit(hash) };
        }
    }

    pub(crate) fn has_marks(&self) -> bool {
        // SAFETY: the block has that many words of marks, all initialised.
        let word = |word| unsafe { self.block.marks().add(word).read() };
        (0..bits::mark_words(self.len())).any(|index| word(index) != 0)
    }
}

fn are_distinct(places: &[Option<usize>]) -> bool {
    (0..places.len()).all(|at| places[at].is_none() || !places[..at].contains(&places[at]))
}

/// Ways to break a table, which `check` must report.
#[cfg(test)]
impl<K: IntKey, V: Copy> Slots<K, V> {
    /// Nothing but `check` and `drop` may follow.
    pub(crate) fn corrupt(&mut self, mask: Option<usize>, entries: Option<usize>) {
        self.block.mask = mask.unwrap_or(self.block.mask);
        self.block.entries = entries.unwrap_or(self.block.entries);
    }

    /// Nothing but `check` and `drop` may follow.
    pub(crate) fn flip_bits(&mut self, slot: usize, Group { live, tombstones }: Group) {
        assert!(slot < self.len());
        // SAFETY: the slot exists.
        let group = unsafe { self.block.group_mut(slot) };
        group.live ^= live << (slot % GROUP);
        group.tombstones ^= tombstones << (slot % GROUP);
    }
}
