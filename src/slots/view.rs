//! The slots of an allocated table, as a seek reads them.

use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::ptr::NonNull;

use super::bits::{self, GROUP, Group};
use super::{Bucket, RawKey, Slots, StoredKey, hints, walk};
use crate::key::IntKey;

/// An allocated table. Each index wraps round.
pub(crate) struct View<'a, K, V>(pub(super) &'a Slots<K, V>);

impl<K: IntKey, V> Clone for View<'_, K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: IntKey, V> Copy for View<'_, K, V> {}

/// A place that has a value, as its live bit or its live key shows. One pointer, so that an `Option`
/// of it stays in a register.
pub(crate) struct Hit<'a, K, V>(NonNull<Bucket<K, V>>, PhantomData<&'a (K, V)>);

impl<'a, K: IntKey, V> Hit<'a, K, V> {
    #[inline]
    pub(crate) fn entry(self) -> (&'a K, &'a V) {
        // SAFETY: the bucket has a value, and its table is borrowed for `'a`.
        unsafe { walk::lend(self.0) }
    }

    /// Its place in the table that it came from.
    #[inline]
    pub(crate) fn place(self, view: View<'_, K, V>) -> usize {
        self.0.addr().get().wrapping_sub(view.0.block.buckets.addr().get())
            / size_of::<Bucket<K, V>>()
    }
}

impl<'a, K: IntKey, V> View<'a, K, V> {
    #[inline]
    pub(crate) fn mask(self) -> usize {
        self.0.mask()
    }

    #[inline]
    fn bucket(self, index: usize) -> NonNull<Bucket<K, V>> {
        // SAFETY: the table is allocated, and the mask keeps the index within its slots.
        unsafe { self.0.bucket(index & self.mask()) }
    }

    #[inline]
    pub(crate) fn key(self, index: usize) -> RawKey {
        // SAFETY: a bucket starts with its key, which is always initialised.
        unsafe { (*self.bucket(index).as_ptr()).key.raw() }
    }

    /// The key in a slot, if it is live.
    #[inline]
    pub(crate) fn live_key(self, index: usize) -> Option<K> {
        Some(*self.hit(self.key(index), index)?.entry().0)
    }

    /// The entry at any place that has one.
    pub(crate) fn occupant(self, place: usize) -> Option<Hit<'a, K, V>> {
        self.0.occupied(place).map(|bucket| Hit(bucket, PhantomData))
    }

    /// The entry of `key`, if it is a live key and in this slot.
    #[inline]
    pub(crate) fn hit(self, key: RawKey, index: usize) -> Option<Hit<'a, K, V>> {
        (key.is_live() && self.key(index) == key).then(|| Hit(self.bucket(index), PhantomData))
    }

    /// The entry of `key`, if it is a live key and [near](bits::is_near) its home.
    #[inline]
    pub(crate) fn hit_near(self, key: RawKey, hash: u64) -> Option<Hit<'a, K, V>> {
        if !key.is_live() {
            return None;
        }
        let home = self.bucket(hash as usize);
        // SAFETY: a sentinel's place follows the last slot. Its key is not live, so it is no hit.
        let next = unsafe { home.add(1) };
        // SAFETY: a key is always initialised.
        let holds = |bucket: NonNull<Bucket<K, V>>| unsafe { (*bucket.as_ptr()).key.raw() == key };
        let bucket = if self.0.block.reads_pairs {
            select_unpredictable(holds(home), home, next)
        } else if holds(home) {
            return Some(Hit(home, PhantomData));
        } else {
            next
        };
        holds(bucket).then_some(Hit(bucket, PhantomData))
    }

    #[inline]
    fn group(self, index: usize) -> Group {
        // SAFETY: the table is allocated, and each slot has a group.
        unsafe { *self.0.block.groups.add((index & self.mask()) / GROUP).as_ptr() }
    }

    /// The first empty slot on a path, if it is near home.
    #[inline]
    pub(crate) fn empty_near(self, hash: u64) -> Option<usize> {
        let home = hash as usize & self.mask();
        bits::first_clear_near(self.group(home).used(), home, self.mask()).map(|(slot, _)| slot)
    }

    /// The same as `key`, but an empty slot costs no cache miss and no page fault.
    #[inline]
    pub(crate) fn key_if_used(self, index: usize) -> RawKey {
        let key = self.bucket(index).cast::<StoredKey<K>>().as_ptr().cast_const();
        // SAFETY: a bucket starts with its key, which is always initialised.
        unsafe { (*select_unpredictable(self.is_used(index), key, &StoredKey::EMPTY)).raw() }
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
        hints::prefetch(self.bucket(index).as_ptr().cast());
    }
}
