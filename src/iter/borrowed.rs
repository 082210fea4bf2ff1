//! Iterators that lend the entries.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use crate::slots::Lent;
use crate::table::Table;

/// The entries of a map, from [`iter`](crate::LongMap::iter).
pub struct Iter<'a, V>(pub(super) Lent<'a, &'a V>);

impl<'a, V> Iter<'a, V> {
    #[inline]
    pub(crate) fn new(table: &'a Table<V>) -> Self {
        Self(table.slots.iter())
    }
}

impl<'a, V> Iterator for Iter<'a, V> {
    type Item = (&'a i64, &'a V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.left(), Some(self.0.left()))
    }
}

impl<V> ExactSizeIterator for Iter<'_, V> {}
impl<V> FusedIterator for Iter<'_, V> {}

impl<V> Clone for Iter<'_, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<V> Default for Iter<'_, V> {
    fn default() -> Self {
        Self(Lent::default())
    }
}

impl<V: Debug> Debug for Iter<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}

/// The entries of a map with mutable values, from [`iter_mut`](crate::LongMap::iter_mut).
pub struct IterMut<'a, V>(Lent<'a, &'a mut V>);

impl<'a, V> IterMut<'a, V> {
    #[inline]
    pub(crate) fn new(table: &'a mut Table<V>) -> Self {
        Self(table.slots.iter_mut())
    }

    #[inline]
    pub(super) fn remaining(&self) -> Iter<'_, V> {
        Iter(self.0.rest())
    }
}

impl<'a, V> Iterator for IterMut<'a, V> {
    type Item = (&'a i64, &'a mut V);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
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
        Self(Lent::default())
    }
}

impl<V: Debug> Debug for IterMut<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.remaining().fmt(f)
    }
}
