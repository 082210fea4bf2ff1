//! Emptying, copying and moving a whole table.

use core::mem;

use super::{Slots, Tag};
use crate::key::IntKey;

impl<K, V> Slots<K, V> {
    /// Empties the table, even if a drop panics.
    #[inline]
    pub(crate) fn clear(&mut self) {
        struct ResetTags<'a, K, V>(&'a mut Slots<K, V>);

        impl<K, V> Drop for ResetTags<'_, K, V> {
            #[inline]
            fn drop(&mut self) {
                let block = &mut self.0.block;
                block.entries = 0;
                // SAFETY: no tag stays live.
                if let Some((slots, sentinels)) = unsafe { block.tags_mut() }.split_last_chunk_mut()
                {
                    slots.fill(Tag::EMPTY);
                    *sentinels = [Tag::TOMBSTONE; 2];
                }
            }
        }

        let reset = ResetTags(self);
        // SAFETY: the buckets are of `K` and `V`, and `reset` resets the tags next.
        unsafe { reset.0.block.drop_values::<K, V>() };
    }

    /// Makes each tombstone in the slots empty.
    pub(crate) fn empty_tombstones(&mut self) {
        let slots = self.len();
        // SAFETY: no live tag changes.
        for tag in &mut unsafe { self.block.tags_mut() }[..slots] {
            *tag = if tag.is_live() { *tag } else { Tag::EMPTY };
        }
    }

    /// Copies `source` place for place into this table, which is empty and of the same size.
    /// If `convert` panics, it is empty again.
    #[inline]
    pub(crate) fn copy_from<U>(&mut self, source: &Slots<K, U>, mut convert: impl FnMut(&U) -> V) {
        struct ClearOnUnwind<'a, K, V>(&'a mut Slots<K, V>);

        impl<K, V> Drop for ClearOnUnwind<'_, K, V> {
            fn drop(&mut self) {
                self.0.clear();
            }
        }

        assert!(
            self.len() == source.len() && self.entries() == 0,
            "a copy goes to a like, empty table"
        );
        self.note_write();
        let (from, to, guard) = (source.buckets(), self.buckets(), ClearOnUnwind(self));
        // SAFETY: the tables have the same places. The tags are live before their entries are
        // written, but `entries` counts only those that are, and `clear` drops no more.
        unsafe {
            let tags = guard.0.block.tags_mut();
            tags.copy_from_slice(&source.tags()[..tags.len()]);
            source.for_each_place(|place| {
                to.write(place, from.key(place).read(), convert(from.lend(place).1));
                guard.0.block.entries += 1;
            });
        }
        mem::forget(guard);
    }

    /// Moves each entry to `target`, which is empty, and becomes `target`. Given the tags so far
    /// and a key, `place_of` gives a free place. If it panics, nothing has changed.
    #[inline]
    pub(crate) fn move_into(
        &mut self,
        mut target: Self,
        mut place_of: impl FnMut(&[Tag], K) -> usize,
    ) where
        K: IntKey,
    {
        assert!(target.entries() == 0, "the entries go to an empty table");
        let (source, buckets) = (self.buckets(), target.buckets());
        // SAFETY: until the end `target` counts no entries, so it would drop none of its copies.
        let tags = unsafe { target.block.tags_mut() };
        self.for_each_place(|from| {
            // SAFETY: `from` has an entry.
            let key = unsafe { source.key(from).read() };
            let place = place_of(tags, key);
            debug_assert!(!tags[place].is_live());
            tags[place] = Tag::of(key);
            // SAFETY: `place` has a tag, so it exists. The original is not used while it has a copy.
            unsafe { buckets.copy(place, &source, from) };
        });
        target.block.entries = mem::take(&mut self.block.entries);
        target.note_write();
        *self = target;
    }

    /// Moves the entry in slot `from` to the free slot `to`, and leaves a tombstone.
    #[inline]
    pub(crate) fn move_entry(&mut self, from: usize, to: usize) {
        let buckets = self.buckets();
        // SAFETY: both places have a tag, so they exist, and one is live and one is not. The entry
        // moves with its tag.
        unsafe {
            let tags = self.block.tags_mut();
            assert!(tags[from].is_live() && !tags[to].is_live(), "an entry moves to a free slot");
            tags[to] = mem::replace(&mut tags[from], Tag::TOMBSTONE);
            buckets.copy(to, &buckets, from);
        }
    }
}
