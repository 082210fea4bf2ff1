//! Filling a map from an iterator.

use core::hash::BuildHasher;

use super::LongMap;

impl<V, S: BuildHasher> Extend<(i64, V)> for LongMap<V, S> {
    fn extend<I: IntoIterator<Item = (i64, V)>>(&mut self, entries: I) {
        let source = entries.into_iter();
        // In a map that has keys, many of the new ones may be there already.
        let promised = source.size_hint().0;
        self.expect(if self.is_empty() { promised } else { promised.div_ceil(2) });
        for (key, value) in source {
            self.insert(key, value);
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
