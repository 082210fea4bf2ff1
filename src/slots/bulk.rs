//! Emptying, copying and moving a whole table, in time for its used places and its groups.

use core::marker::PhantomData;
use core::mem;

use super::bits::{self, GROUP, Group, for_each_place};
use super::block::SPARSE;
use super::{Block, Buckets, KeyPtr, Slots, StoredKey, View, hints};
use crate::key::IntKey;

/// How many places ahead a repack starts to load its buckets.
const LOOKAHEAD: usize = 2 * GROUP;

impl<K: IntKey, V> Slots<K, V> {
    /// Whether writing every key is quicker than finding the used ones in the bitmaps.
    fn is_dense(&self, used: usize) -> bool {
        self.len() != 0 && used >= self.len() / SPARSE
    }

    /// Empties the table, which has about `used` keys and tombstones, even if a drop panics.
    pub(crate) fn clear(&mut self, used: usize) {
        struct Wipe<'a, K: IntKey, V>(&'a mut Slots<K, V>, usize);

        impl<K: IntKey, V> Drop for Wipe<'_, K, V> {
            fn drop(&mut self) {
                let Self(slots, used) = self;
                if slots.is_dense(*used) {
                    // SAFETY: the table is allocated, and so has these places.
                    unsafe { slots.block.empty_keys::<K, V>(0..slots.len() + 2) };
                } else {
                    let buckets = slots.buckets();
                    for (index, group) in slots.groups().iter().enumerate() {
                        // SAFETY: a bit is set only for a place that exists.
                        let empty = |place| unsafe { buckets.key(place).write(StoredKey::EMPTY) };
                        for_each_place(index, group.used(), empty);
                    }
                }
                // SAFETY: each used place has just been emptied.
                unsafe { slots.block.wipe_head() };
            }
        }

        if self.len() != 0 {
            let wipe = Wipe(self, used);
            // SAFETY: the buckets are of `V`, and `wipe` wipes them next.
            unsafe { wipe.0.block.drop_values::<K, V>() };
        }
    }

    /// A table with the layout of `source`, which has `used` keys and tombstones.
    #[inline]
    pub(crate) fn copy_of<U>(
        source: &Slots<K, U>,
        used: usize,
        convert: impl FnMut(&U) -> V,
    ) -> Self {
        let (len, entries) = (source.len(), source.entries());
        let is_dense = source.is_dense(used);
        // SAFETY: each key is written below before it is read, and a panic only drops the block.
        let block =
            is_dense.then(|| unsafe { Block::without_keys::<K, V>(len, entries) }).flatten();
        let Some(block) = block else {
            let mut copy = Self::new(len, entries);
            copy.copy_from(source, used, convert);
            return copy;
        };
        let mut copy = Self { block, entries: PhantomData };
        // SAFETY: the table has these places, and a panic drops it. Writing the keys group by
        // group fetches each line of memory once.
        unsafe {
            copy.copy_groups(source, convert, |block, first| {
                block.empty_keys::<K, V>(first..(first + GROUP).min(len + 2));
            });
        }
        copy
    }

    /// Copies `source` place for place into this table, which is empty and of the same size.
    /// If `convert` panics, it is empty again.
    #[inline]
    pub(crate) fn copy_from<U>(
        &mut self,
        source: &Slots<K, U>,
        used: usize,
        convert: impl FnMut(&U) -> V,
    ) {
        struct ClearOnUnwind<'a, K: IntKey, V>(&'a mut Slots<K, V>, usize);

        impl<K: IntKey, V> Drop for ClearOnUnwind<'_, K, V> {
            fn drop(&mut self) {
                self.0.clear(self.1);
            }
        }

        let guard = ClearOnUnwind(self, used);
        // SAFETY: the keys are initialised, and a panic clears the table.
        unsafe { guard.0.copy_groups(source, convert, |_, _| {}) };
        mem::forget(guard);
    }

    /// `prepare` is called with the first place of each group, before that group is written.
    ///
    /// # Safety
    ///
    /// A group's keys must be initialised once `prepare` has returned. After a panic the table must
    /// be cleared or dropped: unless `V` needs a drop, its bits and its count lag behind its keys.
    #[inline]
    unsafe fn copy_groups<U>(
        &mut self,
        source: &Slots<K, U>,
        mut convert: impl FnMut(&U) -> V,
        prepare: impl Fn(&mut Block, usize),
    ) {
        assert!(
            self.len() == source.len() && self.entries() == 0,
            "a copy goes to a like, empty table"
        );
        self.note_write();
        let (from, to) = (source.buckets(), self.buckets());
        for (index, &group) in source.groups().iter().enumerate() {
            let first = index * GROUP;
            prepare(&mut self.block, first);
            if group.used() == 0 {
                continue;
            }
            // SAFETY: the tables have the same places and groups, and `source` a value at each live
            // one. Here each value is written before its key and its bit. Until the group is done,
            // its places count as tombstones, so that `clear` finds them.
            unsafe {
                *self.block.group_mut(first) = Group { live: 0, tombstones: group.used() };
                for_each_place(index, group.tombstones, |place| {
                    to.key(place).write(StoredKey::TOMBSTONE);
                });
                for_each_place(index, group.live, |place| {
                    let (key, value) = from.lend(from.key(place));
                    to.value(to.key(place)).write(convert(value));
                    to.key(place).write(StoredKey::new(*key));
                    if mem::needs_drop::<V>() {
                        self.block.group_mut(first).live |= bits::bit(place);
                        self.block.entries += 1;
                    }
                });
                *self.block.group_mut(first) = group;
            }
        }
        self.block.entries = source.entries();
        if !source.block.has_marks {
            return;
        }
        self.block.note_marks::<K, V>();
        // SAFETY: both tables have that many words of marks.
        unsafe {
            self.block
                .marks()
                .copy_from_nonoverlapping(source.block.marks(), bits::mark_words(self.len()))
        };
    }

    /// Moves every entry to `target`, which is empty, and becomes `target`. `path_of` gives
    /// the probes for a hash and a slot count. If either closure panics, nothing has changed.
    #[inline]
    pub(crate) fn move_into<P: Iterator<Item = usize>>(
        &mut self,
        mut target: Self,
        hash_of: impl Fn(K) -> u64,
        path_of: impl Fn(u64, usize) -> P,
    ) {
        assert!(
            target.entries() == 0 && (target.len() != 0 || self.entries() == 0),
            "the entries have a table to go to"
        );
        // Until the end `target` counts no entries, so it would drop none of its copies.
        let (slots, mask, groups) = (self.len(), target.mask(), target.block.groups);
        let (source, buckets) = (self.buckets(), target.buckets());
        for (index, group) in self.groups().iter().enumerate() {
            let mut live = group.live & bits::slots_of_group(index, slots);
            while live != 0 {
                // SAFETY: the slot has a value, so `target` is allocated, and its mask bounds the
                // new slot. The original is neither changed nor dropped while it has a copy.
                unsafe {
                    let from = source.key(index * GROUP + live.trailing_zeros() as usize);
                    hints::prefetch(
                        from.as_ptr()
                            .cast::<u8>()
                            .wrapping_add(LOOKAHEAD * Buckets::<K, V>::STRIDE),
                    );
                    let hash = hash_of(*from.as_ref().as_key());
                    let home = hash as usize & mask;
                    // Writing through `home` lets the next key's load start before this slot is known.
                    let taken = &mut groups.add(home / GROUP).as_mut().live;
                    if let Some((slot, bit)) = bits::first_clear_near(*taken, home, mask) {
                        *taken |= bit;
                        buckets.copy(slot, &source, from);
                    } else {
                        target.adopt_far(hash, self, from, &path_of);
                    }
                }
                live &= live - 1;
            }
        }
        for sentinel in (0..2).filter(|sentinel| self.is_occupied(slots + sentinel)) {
            // SAFETY: the place has a value, so `target` is allocated, and has a like place.
            unsafe { target.adopt(target.len() + sentinel, self, source.key(slots + sentinel)) };
        }
        target.block.entries = mem::take(&mut self.block.entries);
        target.note_write();
        *self = target;
    }

    /// Copies a bucket to the first free slot on its path, with its mark if it needs one.
    ///
    /// # Safety
    ///
    /// The table must be allocated, and `from` must be the key of an entry of `source`.
    #[cold]
    #[inline(never)]
    unsafe fn adopt_far<P: Iterator<Item = usize>>(
        &mut self,
        hash: u64,
        source: &Self,
        from: KeyPtr<K>,
        path_of: impl Fn(u64, usize) -> P,
    ) {
        let free = path_of(hash, self.len()).find(|&slot| !View(self).is_taken(slot));
        let slot = free.expect("the new table has room") & self.mask();
        if !bits::is_near(slot, hash as usize & self.mask()) {
            self.mark(hash);
        }
        // SAFETY: the mask keeps the slot within the table.
        unsafe { self.adopt(slot, source, from) };
    }

    /// Copies a bucket bit for bit, and does not count it.
    ///
    /// # Safety
    ///
    /// The place must exist, and `from` must be the key of an entry of `source`.
    #[inline]
    unsafe fn adopt(&mut self, place: usize, source: &Self, from: KeyPtr<K>) {
        // SAFETY: the caller's promise.
        unsafe {
            self.block.group_mut(place).live |= bits::bit(place);
            self.buckets().copy(place, &source.buckets(), from);
        }
    }
}
