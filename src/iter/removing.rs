//! Iterators that move entries out.
//!
//! Each step is a whole removal, so the map is valid even if the iterator is forgotten.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use super::Iter;
use super::scan::Scan;
use crate::table::{Place, Table};

/// Visits each occupied place once.
#[derive(Default)]
struct Cursor {
    scan: Scan,
    next_beside: usize,
}

impl Cursor {
    #[inline]
    fn next<V>(&mut self, table: &Table<V>) -> Option<Place> {
        if let Some(slot) = self.scan.next(table.slots.buckets(), 0) {
            return Some(Place::Slot(slot));
        }
        let index = (self.next_beside..2).find(|&index| table.beside[index].is_some())?;
        self.next_beside = index + 1;
        Some(Place::Beside(index))
    }
}

/// The entries of a map, by value, from `into_iter`.
pub struct IntoIter<V> {
    table: Table<V>,
    cursor: Cursor,
}

impl<V> IntoIter<V> {
    pub(crate) fn new(table: Table<V>) -> Self {
        Self { table, cursor: Cursor::default() }
    }

    pub(super) fn remaining(&self) -> Iter<'_, V> {
        Iter::resume(&self.table, self.cursor.scan)
    }
}

impl<V> Iterator for IntoIter<V> {
    type Item = (i64, V);

    #[inline]
    fn next(&mut self) -> Option<(i64, V)> {
        self.table.take(self.cursor.next(&self.table)?)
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
        Self::new(Table::unallocated())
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
    cursor: Cursor,
}

impl<'a, V> Drain<'a, V> {
    pub(crate) fn new(table: &'a mut Table<V>) -> Self {
        Self { table, cursor: Cursor::default() }
    }
}

impl<V> Iterator for Drain<'_, V> {
    type Item = (i64, V);

    #[inline]
    fn next(&mut self) -> Option<(i64, V)> {
        let place = self.cursor.next(self.table)?;
        self.table.take(place)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.table.len(), Some(self.table.len()))
    }
}

impl<V> ExactSizeIterator for Drain<'_, V> {}
impl<V> FusedIterator for Drain<'_, V> {}

impl<V> Drop for Drain<'_, V> {
    fn drop(&mut self) {
        self.table.clear();
    }
}

impl<V: Debug> Debug for Drain<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Iter::resume(self.table, self.cursor.scan).fmt(f)
    }
}

/// The entries that a predicate removes, from [`extract_if`](crate::LongMap::extract_if).
#[must_use = "it removes only what it yields; to discard the entries, use `retain`"]
pub struct ExtractIf<'a, V, F> {
    table: &'a mut Table<V>,
    cursor: Cursor,
    unvisited: usize,
    predicate: F,
}

impl<'a, V, F> ExtractIf<'a, V, F> {
    pub(crate) fn new(table: &'a mut Table<V>, predicate: F) -> Self {
        Self { unvisited: table.len(), table, cursor: Cursor::default(), predicate }
    }
}

impl<V, F: FnMut(&i64, &mut V) -> bool> Iterator for ExtractIf<'_, V, F> {
    type Item = (i64, V);

    #[inline]
    fn next(&mut self) -> Option<(i64, V)> {
        loop {
            self.unvisited = self.unvisited.checked_sub(1)?;
            let place = self.cursor.next(self.table)?;
            let (key, value) = self.table.entry_mut(place)?;
            if (self.predicate)(key, value) {
                return self.table.take(place);
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.unvisited))
    }
}

impl<V, F: FnMut(&i64, &mut V) -> bool> FusedIterator for ExtractIf<'_, V, F> {}

impl<V, F> Debug for ExtractIf<'_, V, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExtractIf").finish_non_exhaustive()
    }
}
