//! Filling a map from an iterator, with the cache misses of a batch overlapped.

use core::hash::BuildHasher;

use super::LongMap;
use crate::table::Table;

const BATCH: usize = 32;

/// Larger values go in one by one: staging them would cost copies and stack.
const MAX_STAGED_BYTES: usize = 64;

/// Entries whose home slots are on their way to the cache.
///
/// They are hashed and have room, so `drop` can insert them without the hasher or the allocator.
/// A panic in the source therefore loses nothing that it had yielded.
struct Staged<'a, V> {
    table: &'a mut Table<V>,
    entries: [Option<(i64, u64, V)>; BATCH],
}

impl<V> Staged<'_, V> {
    #[inline]
    fn flush(&mut self) {
        for entry in &mut self.entries {
            if let Some((key, hash, value)) = entry.take() {
                let outcome = self.table.insert(key, hash, value);
                debug_assert!(outcome.is_ok(), "a staged entry has room");
            }
        }
    }
}

impl<V> Drop for Staged<'_, V> {
    fn drop(&mut self) {
        self.flush();
    }
}

impl<V, S: BuildHasher> LongMap<V, S> {
    /// Inserts whole batches while they are sure to fit. Returns `None` once `source` has ended.
    fn extend_while_room(&mut self, source: &mut impl Iterator<Item = (i64, V)>) -> Option<()> {
        let batches = self.room() / BATCH;
        let hasher = &self.fixed.hasher;
        let mut staged = Staged { table: &mut self.fixed.table, entries: [const { None }; BATCH] };
        for _ in 0..batches {
            for entry in &mut staged.entries {
                let Some((key, value)) = source.next() else {
                    // Not left to `drop`, which would lose the rest if an old value's drop panics.
                    staged.flush();
                    return None;
                };
                let hash = hasher.hash_one(key);
                staged.table.slots.keys().prefetch(hash);
                *entry = Some((key, hash, value));
            }
            staged.flush();
        }
        Some(())
    }
}

impl<V, S: BuildHasher> Extend<(i64, V)> for LongMap<V, S> {
    fn extend<I: IntoIterator<Item = (i64, V)>>(&mut self, entries: I) {
        let mut source = entries.into_iter();
        // In a map that has keys, many of the new ones may be there already.
        let promised = source.size_hint().0;
        self.reserve(if self.is_empty() { promised } else { promised.div_ceil(2) });
        while let Some((key, value)) = source.next() {
            self.insert(key, value);
            let can_stage = size_of::<V>() <= MAX_STAGED_BYTES && self.room() >= BATCH;
            if can_stage && self.extend_while_room(&mut source).is_none() {
                break;
            }
        }
    }
}

impl<'a, V: Copy, S: BuildHasher> Extend<(&'a i64, &'a V)> for LongMap<V, S> {
    fn extend<I: IntoIterator<Item = (&'a i64, &'a V)>>(&mut self, entries: I) {
        self.extend(entries.into_iter().map(|(&key, &value)| (key, value)));
    }
}

impl<V, S: BuildHasher + Default> FromIterator<(i64, V)> for LongMap<V, S> {
    fn from_iter<I: IntoIterator<Item = (i64, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<V, const N: usize> From<[(i64, V); N]> for LongMap<V> {
    fn from(entries: [(i64, V); N]) -> Self {
        Self::from_iter(entries)
    }
}
