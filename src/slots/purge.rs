//! Removing the tombstones in place.
//!
//! Each key moves to the first tombstone on its own path, until none can move. No path then passes
//! a tombstone, so they can all become empty. Every key is reachable after every move, so a hasher
//! that panics loses nothing.

use core::mem;

use super::bits::{self, GROUP, for_each_place};
use super::{Slots, StoredKey, View};
use crate::key::IntKey;

/// While this exists, the marks are incomplete, and a live slot that has its tombstone bit too is
/// one whose key is away from home. Only those keys are visited again.
struct Purge<'a, K: IntKey, V>(&'a mut Slots<K, V>);

/// What a pass over the keys that are away from home has done.
#[derive(Default)]
struct Pass {
    has_moved_a_key: bool,
    /// How far along their paths the keys now are, in all.
    distance: u64,
}

impl<K: IntKey, V> Slots<K, V> {
    /// Makes each tombstone empty, with no allocation. `path_of` gives the probes for a hash and a
    /// slot count. If a closure panics, keys may have moved, and there are as many tombstones.
    pub(crate) fn purge<P: Iterator<Item = usize>>(
        &mut self,
        hash_of: impl Fn(K) -> u64,
        path_of: impl Fn(u64, usize) -> P,
    ) {
        if self.len() == 0 {
            return;
        }
        let mut purge = Purge(self);
        purge.flag_displaced_keys(&hash_of);
        let mut pass = purge.pass(&hash_of, &path_of);
        while pass.has_moved_a_key {
            let before = pass.distance;
            pass = purge.pass(&hash_of, &path_of);
            // Each move shortens a path, unless the hasher changes its answers.
            if pass.distance >= before {
                break;
            }
        }
        purge.finish();
    }
}

impl<K: IntKey, V> Purge<'_, K, V> {
    fn flag_displaced_keys(&mut self, hash_of: impl Fn(K) -> u64) {
        let (buckets, slots) = (self.0.buckets(), self.0.len());
        for index in 0..slots.div_ceil(GROUP) {
            let live = self.0.groups()[index].live & bits::slots_of_group(index, slots);
            let mut displaced = 0;
            for_each_place(index, live, |slot| {
                // SAFETY: the slot is live.
                let hash = hash_of(unsafe { *buckets.key(slot).as_ref().as_key() });
                displaced |= u64::from(hash as usize & (slots - 1) != slot) << (slot % GROUP);
            });
            // SAFETY: the slot exists.
            unsafe { self.0.block.group_mut(index * GROUP).tombstones |= displaced };
        }
    }

    /// Moves each key that can move, and sets the marks afresh.
    fn pass<P: Iterator<Item = usize>>(
        &mut self,
        hash_of: impl Fn(K) -> u64,
        path_of: impl Fn(u64, usize) -> P,
    ) -> Pass {
        let (slots, mut pass) = (self.0.len(), Pass::default());
        self.0.block.clear_marks();
        for index in 0..slots.div_ceil(GROUP) {
            let group = self.0.groups()[index];
            for_each_place(index, group.live & group.tombstones, |from| {
                let view = View(&*self.0);
                let Some(key) = view.live_key(from) else { return };
                let hash = hash_of(key);
                let mut path = path_of(hash, slots).map(|slot| slot & (slots - 1)).enumerate();
                let (distance, mut to) = path
                    .find(|&(_, slot)| slot == from || !view.is_taken(slot))
                    .unwrap_or((0, from));
                if !view.is_used(to) {
                    // The hasher has changed its answer. An empty slot must stay empty.
                    to = from;
                }
                let home = hash as usize & (slots - 1);
                if to != from {
                    // SAFETY: `from` is live, and `to` is a tombstone.
                    unsafe { self.move_entry(from, to, home) };
                    pass.has_moved_a_key = true;
                }
                if !bits::is_near(to, home) {
                    self.0.mark(hash);
                }
                // A key that has moved to a later group is counted there.
                if to / GROUP <= index {
                    pass.distance += distance as u64;
                }
            });
        }
        pass
    }

    /// # Safety
    ///
    /// `from` must be a live slot, and `to` a tombstone's.
    #[inline]
    unsafe fn move_entry(&mut self, from: usize, to: usize, home: usize) {
        let buckets = self.0.buckets();
        // SAFETY: the caller's promise. The value's only owner is then `to`.
        unsafe {
            buckets.copy(to, &buckets, buckets.key(from));
            buckets.key(from).write(StoredKey::TOMBSTONE);
            self.0.block.group_mut(from).vacate(from);
            let group = self.0.block.group_mut(to);
            group.live |= bits::bit(to);
            group.tombstones &= !(u64::from(to == home) << (to % GROUP));
        }
    }

    fn finish(self) {
        let buckets = self.0.buckets();
        for index in 0..self.0.groups().len() {
            // SAFETY: the place exists, and so does each that has a bit.
            unsafe {
                let group = self.0.block.group_mut(index * GROUP);
                for_each_place(index, mem::take(&mut group.tombstones) & !group.live, |place| {
                    buckets.key(place).write(StoredKey::EMPTY);
                });
            }
        }
        mem::forget(self);
    }
}

/// Runs only on unwind. The missing marks would take the hasher, but spare ones do no harm.
impl<K: IntKey, V> Drop for Purge<'_, K, V> {
    fn drop(&mut self) {
        for index in 0..self.0.groups().len() {
            // SAFETY: the place exists.
            let group = unsafe { self.0.block.group_mut(index * GROUP) };
            group.tombstones &= !group.live;
        }
        self.0.block.set_all_marks::<K, V>();
    }
}
