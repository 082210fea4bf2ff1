//! Lookups whose cache misses overlap.

use core::fmt::{self, Debug};
use core::hash::BuildHasher;
use core::iter::FusedIterator;

use crate::hash::DefaultHashBuilder;
use crate::table::Table;

/// How many keys ahead the home slots are prefetched.
const LOOKAHEAD: usize = 32;

/// The value of each key in turn, from [`get_batch`](crate::LongMap::get_batch).
///
/// The values borrow from the map (`'a`), and may outlive the keys (`'k`).
#[must_use = "it looks nothing up until it is consumed"]
pub struct GetBatch<'a, 'k, V, S = DefaultHashBuilder> {
    table: &'a Table<V>,
    hasher: &'a S,
    keys: &'k [i64],
    position: usize,
    /// The hashes of the keys in flight, by position modulo the length.
    hashes: [u64; LOOKAHEAD],
}

impl<'a, 'k, V, S: BuildHasher> GetBatch<'a, 'k, V, S> {
    #[inline]
    pub(crate) fn new(table: &'a Table<V>, hasher: &'a S, keys: &'k [i64]) -> Self {
        let mut batch = Self { table, hasher, keys, position: 0, hashes: [0; LOOKAHEAD] };
        for position in 0..keys.len().min(LOOKAHEAD) {
            batch.launch(position);
        }
        batch
    }

    #[inline]
    fn launch(&mut self, position: usize) {
        if let Some(key) = self.keys.get(position) {
            let hash = self.hasher.hash_one(key);
            if let Some(view) = self.table.slots.view() {
                view.prefetch(hash as usize);
            }
            self.hashes[position % LOOKAHEAD] = hash;
        }
    }
}

impl<'a, V, S: BuildHasher> Iterator for GetBatch<'a, '_, V, S> {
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
}

impl<V, S: BuildHasher> ExactSizeIterator for GetBatch<'_, '_, V, S> {}
impl<V, S: BuildHasher> FusedIterator for GetBatch<'_, '_, V, S> {}

impl<V, S> Debug for GetBatch<'_, '_, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GetBatch").field("keys", &&self.keys[self.position..]).finish()
    }
}
