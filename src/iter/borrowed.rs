//! Iterators that lend the entries.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use crate::slots::Lent;
use crate::table::Table;

/// The entries of a map, from [`iter`](crate::IntMap::iter).
pub struct Iter<'a, V, K = i64>(pub(crate) Lent<'a, K, &'a V>);

impl<'a, K, V> Iter<'a, V, K> {
    #[inline]
    pub(crate) fn new(table: &'a Table<K, V>) -> Self {
        Self(table.slots.iter())
    }
}

impl<'a, K, V> Iterator for Iter<'a, V, K> {
    type Item = (&'a K, &'a V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.left(), Some(self.0.left()))
    }

    #[inline]
    fn count(self) -> usize {
        self.len()
    }

    #[inline]
    fn fold<B, F: FnMut(B, Self::Item) -> B>(self, start: B, add: F) -> B {
        self.0.fold(start, add)
    }
}

impl<K, V> ExactSizeIterator for Iter<'_, V, K> {}
impl<K, V> FusedIterator for Iter<'_, V, K> {}

impl<K, V> Clone for Iter<'_, V, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K, V> Default for Iter<'_, V, K> {
    fn default() -> Self {
        Self(Lent::default())
    }
}

impl<K: Debug, V: Debug> Debug for Iter<'_, V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// The entries of a map with mutable values, from [`iter_mut`](crate::IntMap::iter_mut).
pub struct IterMut<'a, V, K = i64>(pub(crate) Lent<'a, K, &'a mut V>);

impl<'a, K, V> IterMut<'a, V, K> {
    #[inline]
    pub(crate) fn new(table: &'a mut Table<K, V>) -> Self {
        Self(table.slots.iter_mut())
    }

    #[inline]
    pub(super) fn remaining(&self) -> Iter<'_, V, K> {
        Iter(self.0.rest())
    }
}

impl<'a, K, V> Iterator for IterMut<'a, V, K> {
    type Item = (&'a K, &'a mut V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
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

impl<K, V> ExactSizeIterator for IterMut<'_, V, K> {}
impl<K, V> FusedIterator for IterMut<'_, V, K> {}

impl<K, V> Default for IterMut<'_, V, K> {
    fn default() -> Self {
        Self(Lent::default())
    }
}

impl<K: Debug, V: Debug> Debug for IterMut<'_, V, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.remaining().fmt(f)
    }
}
