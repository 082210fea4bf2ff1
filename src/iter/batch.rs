//! Lookups whose cache misses overlap.

use core::fmt::{self, Debug};
use core::hash::BuildHasher;
use core::iter::FusedIterator;

use crate::hash::DefaultHashBuilder;
use crate::key::{IntKey, hash_of};
use crate::table::Table;

/// How many keys ahead the home slots are prefetched.
const LOOKAHEAD: usize = 32;

/// The value of each key in turn, from [`get_batch`](crate::IntMap::get_batch).
///
/// The values borrow from the map (`'a`), and may outlive the keys (`'k`).
#[must_use = "it looks nothing up until it is consumed"]
pub struct GetBatch<'a, 'k, V, S = DefaultHashBuilder, K = i64> {
    table: &'a Table<K, V>,
    hasher: &'a S,
    keys: &'k [K],
    position: usize,
    /// The hashes of the keys in flight, by position modulo the length.
    hashes: [u64; LOOKAHEAD],
}

impl<'a, 'k, K: IntKey, V, S: BuildHasher> GetBatch<'a, 'k, V, S, K> {
    #[inline]
    pub(crate) fn new(table: &'a Table<K, V>, hasher: &'a S, keys: &'k [K]) -> Self {
        let mut batch = Self { table, hasher, keys, position: 0, hashes: [0; LOOKAHEAD] };
        for position in 0..keys.len().min(LOOKAHEAD) {
            batch.launch(position);
        }
        batch
    }

    #[inline]
    fn launch(&mut self, position: usize) {
        if let Some(key) = self.keys.get(position) {
            let hash = hash_of(self.hasher, *key);
            self.table.slots.prefetch(hash);
            self.hashes[position % LOOKAHEAD] = hash;
        }
    }
}

impl<'a, K: IntKey, V, S: BuildHasher> Iterator for GetBatch<'a, '_, V, S, K> {
    type Item = Option<&'a V>;

    #[inline]
    fn next(&mut self) -> Option<Option<&'a V>> {
        let key = *self.keys.get(self.position)?;
        let hash = self.hashes[self.position % LOOKAHEAD];
        self.launch(self.position + LOOKAHEAD);
        self.position += 1;
        Some(self.table.get(key, hash).map(|hit| hit.entry().1))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.keys.len() - self.position;
        (len, Some(len))
    }

    #[inline]
    fn count(self) -> usize {
        self.len()
    }
}

impl<K: IntKey, V, S: BuildHasher> ExactSizeIterator for GetBatch<'_, '_, V, S, K> {}
impl<K: IntKey, V, S: BuildHasher> FusedIterator for GetBatch<'_, '_, V, S, K> {}

impl<K: Debug, V, S> Debug for GetBatch<'_, '_, V, S, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GetBatch").field("keys", &&self.keys[self.position..]).finish()
    }
}
