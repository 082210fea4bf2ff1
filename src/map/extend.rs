//! Filling a map from an iterator.

use core::hash::BuildHasher;

use super::IntMap;
use crate::key::IntKey;

impl<K: IntKey, V, S: BuildHasher> IntMap<K, V, S> {
    /// `source` should yield at least `promised` entries.
    #[inline]
    pub(super) fn extend_by(&mut self, promised: usize, source: impl Iterator<Item = (K, V)>) {
        // In a map that has keys, many of the new ones may be there already.
        self.expect(if self.is_empty() { promised } else { promised.div_ceil(2) });
        for (key, value) in source {
            self.insert(key, value);
        }
    }
}

impl<K: IntKey, V, S: BuildHasher> Extend<(K, V)> for IntMap<K, V, S> {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        let source = entries.into_iter();
        self.extend_by(source.size_hint().0, source);
    }
}

impl<'a, K: IntKey, V: Copy, S: BuildHasher> Extend<(&'a K, &'a V)> for IntMap<K, V, S> {
    fn extend<I: IntoIterator<Item = (&'a K, &'a V)>>(&mut self, entries: I) {
        self.extend(entries.into_iter().map(|(&key, &value)| (key, value)));
    }
}

impl<K: IntKey, V, S: BuildHasher + Default> FromIterator<(K, V)> for IntMap<K, V, S> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.extend(entries);
        map
    }
}

impl<K: IntKey, V, const N: usize> From<[(K, V); N]> for IntMap<K, V> {
    fn from(entries: [(K, V); N]) -> Self {
        Self::from_iter(entries)
    }
}
