//! Iterators that move entries out.
//!
//! Each step is a whole removal, so the map is valid even if the iterator is forgotten.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::Iter;
use crate::slots::{Scan, Slots};
use crate::table::Table;

/// The entries of a map, by value, from `into_iter`.
pub struct IntoIter<V, K = i64> {
    pub(crate) slots: Slots<K, V>,
    scan: Scan,
}

impl<K, V> IntoIter<V, K> {
    #[inline]
    pub(crate) fn new(table: Table<K, V>) -> Self {
        Self { scan: Scan::new(table.len()), slots: table.slots }
    }

    #[inline]
    pub(crate) fn remaining(&self) -> Iter<'_, V, K> {
        Iter(self.slots.iter())
    }
}

impl<K, V> Iterator for IntoIter<V, K> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        let place = self.scan.next(self.slots.tags())?;
        self.slots.take(place)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining().size_hint()
    }

    #[inline]
    fn count(self) -> usize {
        self.len()
    }
}

impl<K, V> ExactSizeIterator for IntoIter<V, K> {}
impl<K, V> FusedIterator for IntoIter<V, K> {}

impl<K, V> Default for IntoIter<V, K> {
    fn default() -> Self {
        Self::new(Table::new(Slots::unallocated()))
    }
}

impl<K: Debug, V: Debug> Debug for IntoIter<V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.remaining().fmt(f)
    }
}

/// The entries of a map that is being emptied, from [`drain`](crate::IntMap::drain).
pub struct Drain<'a, V, K = i64> {
    table: &'a mut Table<K, V>,
    scan: Scan,
}

impl<'a, K, V> Drain<'a, V, K> {
    #[inline]
    pub(crate) fn new(table: &'a mut Table<K, V>) -> Self {
        Self { scan: Scan::new(table.len()), table }
    }

    pub(crate) fn remaining(&self) -> Iter<'_, V, K> {
        Iter::new(self.table)
    }
}

impl<K, V> Iterator for Drain<'_, V, K> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        let place = self.scan.next(self.table.slots.tags())?;
        self.table.slots.take(place)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.table.len(), Some(self.table.len()))
    }

    #[inline]
    fn count(self) -> usize {
        self.len()
    }
}

impl<K, V> ExactSizeIterator for Drain<'_, V, K> {}
impl<K, V> FusedIterator for Drain<'_, V, K> {}

// As in std. Each step leaves a valid map, so the `&mut` cannot expose a broken one.
impl<K: RefUnwindSafe, V: RefUnwindSafe> UnwindSafe for Drain<'_, V, K> {}

impl<K, V> Drop for Drain<'_, V, K> {
    #[inline]
    fn drop(&mut self) {
        self.table.clear();
    }
}

impl<K: Debug, V: Debug> Debug for Drain<'_, V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.remaining().fmt(f)
    }
}

/// The entries that a predicate removes, from [`extract_if`](crate::IntMap::extract_if).
#[must_use = "it removes only what it yields; to discard the entries, use `retain`"]
pub struct ExtractIf<'a, V, F, K = i64> {
    table: &'a mut Table<K, V>,
    scan: Scan,
    predicate: F,
}

impl<'a, K, V, F> ExtractIf<'a, V, F, K> {
    pub(crate) fn new(table: &'a mut Table<K, V>, predicate: F) -> Self {
        Self { scan: Scan::new(table.len()), table, predicate }
    }

    /// `ask` calls the predicate, whose arguments differ between a map and a set.
    #[inline]
    pub(crate) fn next_by(&mut self, ask: impl Fn(&mut F, &K, &mut V) -> bool) -> Option<(K, V)> {
        loop {
            let place = self.scan.next(self.table.slots.tags())?;
            let mut entry = self.table.slots.occupied_mut(place)?;
            let (key, value) = entry.entry_mut();
            if ask(&mut self.predicate, key, value) {
                return Some(entry.take());
            }
        }
    }

    pub(crate) fn unvisited(&self) -> usize {
        self.scan.left()
    }
}

impl<K, V, F: FnMut(&K, &mut V) -> bool> Iterator for ExtractIf<'_, V, F, K> {
    type Item = (K, V);

    #[inline]
    fn next(&mut self) -> Option<(K, V)> {
        self.next_by(|predicate, key, value| predicate(key, value))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.unvisited()))
    }
}

impl<K, V, F: FnMut(&K, &mut V) -> bool> FusedIterator for ExtractIf<'_, V, F, K> {}

impl<K, V, F> Debug for ExtractIf<'_, V, F, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf").finish_non_exhaustive()
    }
}
