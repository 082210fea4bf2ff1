//! The slots of an allocated table, as a seek reads them.

use core::hint::select_unpredictable;

use super::bits::{self, GROUP, Group};
use super::{Buckets, KeyPtr, RawKey, Slots, hints};
use crate::key::IntKey;

/// An allocated table. Each index wraps round.
pub(crate) struct View<'a, K, V>(pub(super) &'a Slots<K, V>);

impl<K: IntKey, V> Clone for View<'_, K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: IntKey, V> Copy for View<'_, K, V> {}

/// A place that has a value, as its live bit or its live key shows.
pub(crate) struct Hit<'a, K, V> {
    pub(super) slots: &'a Slots<K, V>,
    pub(super) key: KeyPtr<K>,
}

impl<'a, K: IntKey, V> Hit<'a, K, V> {
    #[inline]
    pub(crate) fn entry(self) -> (&'a K, &'a V) {
        // SAFETY: the place has a value, and its table is borrowed for `'a`.
        unsafe { self.slots.buckets().lend(self.key) }
    }

    #[inline]
    pub(crate) fn place(self) -> usize {
        self.slots.buckets().place_of(self.key)
    }
}

impl<'a, K: IntKey, V> View<'a, K, V> {
    #[inline]
    pub(crate) fn mask(self) -> usize {
        self.0.mask()
    }

    #[inline]
    fn key_ptr(self, index: usize) -> KeyPtr<K> {
        // SAFETY: the table is allocated, and the mask keeps the index within its slots.
        unsafe { self.0.buckets().key(index & self.mask()) }
    }

    #[inline]
    pub(crate) fn key(self, index: usize) -> RawKey {
        // SAFETY: a key is always initialised.
        unsafe { self.key_ptr(index).as_ref().raw() }
    }

    /// The key in a slot, if it is live.
    #[inline]
    pub(crate) fn live_key(self, index: usize) -> Option<K> {
        Some(*self.hit(self.key(index), index)?.entry().0)
    }

    /// The entry at any place that has one.
    pub(crate) fn occupant(self, place: usize) -> Option<Hit<'a, K, V>> {
        self.0.occupied(place).map(|key| Hit { slots: self.0, key })
    }

    /// The entry of `key`, if it is a live key and in this slot.
    #[inline]
    pub(crate) fn hit(self, key: RawKey, index: usize) -> Option<Hit<'a, K, V>> {
        (key.is_live() && self.key(index) == key)
            .then(|| Hit { slots: self.0, key: self.key_ptr(index) })
    }

    /// The entry of `key`, if it is a live key and [near](bits::is_near) its home.
    #[inline]
    pub(crate) fn hit_near(self, key: RawKey, hash: u64) -> Option<Hit<'a, K, V>> {
        if !key.is_live() {
            return None;
        }
        let home = self.key_ptr(hash as usize);
        // SAFETY: a sentinel's place follows the last slot. Its key is not live, so it is no hit.
        let next = unsafe { home.byte_add(Buckets::<K, V>::STRIDE) };
        // SAFETY: a key is always initialised.
        let holds = |stored: KeyPtr<K>| unsafe { stored.as_ref().raw() == key };
        let stored = if self.reads_pairs() {
            select_unpredictable(holds(home), home, next)
        } else if holds(home) {
            return Some(Hit { slots: self.0, key: home });
        } else {
            next
        };
        holds(stored).then_some(Hit { slots: self.0, key: stored })
    }

    #[inline]
    fn group(self, index: usize) -> Group {
        // SAFETY: the table is allocated, and each slot has a group.
        unsafe { *self.0.block.groups.add((index & self.mask()) / GROUP).as_ptr() }
    }

    /// The first slot on a path that holds no key, if it is near home.
    #[inline]
    pub(crate) fn free_near(self, hash: u64) -> Option<usize> {
        let home = hash as usize & self.mask();
        bits::first_clear_near(self.group(home).live, home, self.mask()).map(|(slot, _)| slot)
    }

    /// Whether the keys outgrow the cache.
    #[inline]
    pub(crate) fn is_large(self) -> bool {
        self.0.block.is_large::<K, V>()
    }

    /// Whether the table is small, and its keys collide.
    #[inline]
    pub(crate) fn reads_pairs(self) -> bool {
        self.0.block.reads_pairs
    }

    /// Whether the slot holds a key, by the bitmap.
    #[inline]
    pub(crate) fn is_taken(self, index: usize) -> bool {
        self.group(index).live & bits::bit(index & self.mask()) != 0
    }

    /// Whether the slot holds a key or a tombstone, by the bitmaps.
    #[inline]
    pub(crate) fn is_used(self, index: usize) -> bool {
        self.group(index).used() & bits::bit(index & self.mask()) != 0
    }

    /// Whether a key with this hash may be stored far from its home.
    #[inline]
    pub(crate) fn is_marked(self, hash: u64) -> bool {
        // SAFETY: the table is allocated, and its marks are initialised.
        unsafe { self.0.block.mark_word(hash).read() & bits::mark_bit(hash) != 0 }
    }

    /// Starts to load a slot into the cache.
    #[inline]
    pub(crate) fn prefetch(self, index: usize) {
        hints::prefetch(self.key_ptr(index).as_ptr().cast());
    }
}
