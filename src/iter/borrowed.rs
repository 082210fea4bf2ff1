//! Iterators that lend the entries.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;
use core::slice;

use super::scan::Scan;
use crate::slots::Bucket;
use crate::table::{SENTINELS, Table};

/// Takes the first sentinel entry that is left.
#[inline]
fn next_beside<T>(beside: &mut [Option<T>; 2]) -> Option<(&'static i64, T)> {
    SENTINELS.iter().zip(beside).find_map(|(key, value)| Some((key, value.take()?)))
}

/// The entries of a map, from [`iter`](crate::LongMap::iter).
pub struct Iter<'a, V> {
    beside: [Option<&'a V>; 2],
    /// The table's slots from number `first` on.
    buckets: &'a [Bucket<V>],
    first: usize,
    scan: Scan,
    /// Entries still to come from the slots.
    in_slots: usize,
}

impl<'a, V> Iter<'a, V> {
    #[inline]
    pub(crate) fn new(table: &'a Table<V>) -> Self {
        Self::resume(table, Scan::default())
    }

    /// The entries of a table that has none before `scan`.
    #[inline]
    pub(super) fn resume(table: &'a Table<V>, scan: Scan) -> Self {
        let beside = table.beside.each_ref().map(Option::as_ref);
        Self { beside, buckets: table.slots.buckets(), first: 0, scan, in_slots: table.size }
    }

    #[inline]
    fn next_in_slots(&mut self) -> Option<(&'a i64, &'a V)> {
        self.in_slots = self.in_slots.checked_sub(1)?;
        let slot = self.scan.next(self.buckets, self.first)?;
        self.buckets[slot - self.first].entry()
    }
}

impl<'a, V> Iterator for Iter<'a, V> {
    type Item = (&'a i64, &'a V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_in_slots().or_else(|| next_beside(&mut self.beside))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.in_slots + self.beside.iter().flatten().count();
        (len, Some(len))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(mut self, mut state: B, mut step: F) -> B {
        while let Some(entry) = self.next_in_slots() {
            state = step(state, entry);
        }
        while let Some(entry) = next_beside(&mut self.beside) {
            state = step(state, entry);
        }
        state
    }
}

impl<V> ExactSizeIterator for Iter<'_, V> {}
impl<V> FusedIterator for Iter<'_, V> {}

impl<V> Clone for Iter<'_, V> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<V> Default for Iter<'_, V> {
    fn default() -> Self {
        Self { beside: [None, None], buckets: &[], first: 0, scan: Scan::default(), in_slots: 0 }
    }
}

impl<V: Debug> Debug for Iter<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// The entries of a map with mutable values, from [`iter_mut`](crate::LongMap::iter_mut).
pub struct IterMut<'a, V> {
    beside: [Option<&'a mut V>; 2],
    /// The table's slots from number `first` on.
    buckets: slice::IterMut<'a, Bucket<V>>,
    first: usize,
    scan: Scan,
    in_slots: usize,
}

impl<'a, V> IterMut<'a, V> {
    #[inline]
    pub(crate) fn new(table: &'a mut Table<V>) -> Self {
        Self {
            beside: table.beside.each_mut().map(Option::as_mut),
            buckets: table.slots.buckets_mut().iter_mut(),
            in_slots: table.size,
            ..Self::default()
        }
    }

    #[inline]
    pub(super) fn remaining(&self) -> Iter<'_, V> {
        Iter {
            beside: self.beside.each_ref().map(Option::as_deref),
            buckets: self.buckets.as_slice(),
            first: self.first,
            scan: self.scan,
            in_slots: self.in_slots,
        }
    }
}

impl<'a, V> Iterator for IterMut<'a, V> {
    type Item = (&'a i64, &'a mut V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.in_slots == 0 {
            return next_beside(&mut self.beside);
        }
        self.in_slots -= 1;
        let slot = self.scan.next(self.buckets.as_slice(), self.first)?;
        let bucket = self.buckets.nth(slot - self.first)?;
        self.first = slot + 1;
        bucket.entry_mut()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining().size_hint()
    }
}

impl<V> ExactSizeIterator for IterMut<'_, V> {}
impl<V> FusedIterator for IterMut<'_, V> {}

impl<V> Default for IterMut<'_, V> {
    fn default() -> Self {
        let buckets = slice::IterMut::default();
        Self { beside: [None, None], buckets, first: 0, scan: Scan::default(), in_slots: 0 }
    }
}

impl<V: Debug> Debug for IterMut<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.remaining().fmt(f)
    }
}
