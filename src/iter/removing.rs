//! Iterators that move entries out.
//!
//! Each step is a whole removal, so the map is valid even if the iterator is forgotten.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use super::Iter;
use crate::slots::{Owned, Scan, Slots};
use crate::table::Table;

/// The entries of a map, by value, from `into_iter`.
pub struct IntoIter<V>(Owned<V>);

impl<V> IntoIter<V> {
    #[inline]
    pub(crate) fn new(table: Table<V>) -> Self {
        Self(Owned::new(table.slots))
    }

    #[inline]
    pub(super) fn remaining(&self) -> Iter<'_, V> {
        Iter(self.0.rest())
    }
}

impl<V> Iterator for IntoIter<V> {
    type Item = (i64, V);

    #[inline]
    fn next(&mut self) -> Option<(i64, V)> {
        self.0.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining().size_hint()
    }
}

impl<V> ExactSizeIterator for IntoIter<V> {}
impl<V> FusedIterator for IntoIter<V> {}

impl<V> Default for IntoIter<V> {
    fn default() -> Self {
        Self(Owned::new(Slots::unallocated()))
    }
}

impl<V: Debug> Debug for IntoIter<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.remaining().fmt(f)
    }
}

/// The entries of a map that is being emptied, from [`drain`](crate::LongMap::drain).
pub struct Drain<'a, V> {
    table: &'a mut Table<V>,
    scan: Scan,
}

impl<'a, V> Drain<'a, V> {
    #[inline]
    pub(crate) fn new(table: &'a mut Table<V>) -> Self {
        Self { scan: Scan::new(table.len()), table }
    }
}

impl<V> Iterator for Drain<'_, V> {
    type Item = (i64, V);

    #[inline]
    fn next(&mut self) -> Option<(i64, V)> {
        let place = self.scan.next(self.table.slots.groups())?;
        self.table.slots.take(place)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.table.len(), Some(self.table.len()))
    }
}

impl<V> ExactSizeIterator for Drain<'_, V> {}
impl<V> FusedIterator for Drain<'_, V> {}

impl<V> Drop for Drain<'_, V> {
    #[inline]
    fn drop(&mut self) {
        self.table.clear();
    }
}

impl<V: Debug> Debug for Drain<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Iter::new(self.table).fmt(f)
    }
}

/// The entries that a predicate removes, from [`extract_if`](crate::LongMap::extract_if).
#[must_use = "it removes only what it yields; to discard the entries, use `retain`"]
pub struct ExtractIf<'a, V, F> {
    table: &'a mut Table<V>,
    scan: Scan,
    predicate: F,
}

impl<'a, V, F> ExtractIf<'a, V, F> {
    pub(crate) fn new(table: &'a mut Table<V>, predicate: F) -> Self {
        Self { scan: Scan::new(table.len()), table, predicate }
    }
}

impl<V, F: FnMut(&i64, &mut V) -> bool> Iterator for ExtractIf<'_, V, F> {
    type Item = (i64, V);

    #[inline]
    fn next(&mut self) -> Option<(i64, V)> {
        loop {
            let place = self.scan.next(self.table.slots.groups())?;
            let (key, value) = self.table.slots.entry_mut(place)?;
            if (self.predicate)(key, value) {
                return self.table.slots.take(place);
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.scan.left()))
    }
}

impl<V, F: FnMut(&i64, &mut V) -> bool> FusedIterator for ExtractIf<'_, V, F> {}

impl<V, F> Debug for ExtractIf<'_, V, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf").finish_non_exhaustive()
    }
}
