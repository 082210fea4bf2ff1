//! Iterators over one set. Each wraps one of the map's.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use crate::iter as map;

/// The keys of a set, from [`iter`](super::IntSet::iter).
pub struct Iter<'a, K>(pub(super) map::Keys<'a, (), K>);

/// The keys of a set, by value, from `into_iter`.
pub struct IntoIter<K>(pub(super) map::IntoKeys<(), K>);

/// The keys of a set that is being emptied, from [`drain`](super::IntSet::drain).
pub struct Drain<'a, K>(pub(super) map::Drain<'a, (), K>);

/// The keys that a predicate removes, from [`extract_if`](super::IntSet::extract_if).
#[must_use = "it removes only what it yields; to discard the keys, use `retain`"]
pub struct ExtractIf<'a, K, F>(pub(super) map::ExtractIf<'a, (), F, K>);

/// Implements the iterator traits, given how an item of the map's iterator becomes a key.
macro_rules! exact_iterator {
    ($name:ident<$($life:lifetime,)? K> -> $item:ty, $key_of:expr) => {
        impl<$($life,)? K> Iterator for $name<$($life,)? K> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.next().map($key_of)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }

            #[inline]
            fn count(self) -> usize {
                self.len()
            }

            #[inline]
            fn fold<B, F: FnMut(B, $item) -> B>(self, start: B, add: F) -> B {
                self.0.map($key_of).fold(start, add)
            }
        }

        impl<$($life,)? K> ExactSizeIterator for $name<$($life,)? K> {}
        impl<$($life,)? K> FusedIterator for $name<$($life,)? K> {}
    };
}

exact_iterator!(Iter<'a, K> -> &'a K, |key| key);
exact_iterator!(IntoIter<K> -> K, |key| key);
exact_iterator!(Drain<'a, K> -> K, |(key, ())| key);

impl<K> Clone for Iter<'_, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K> Default for Iter<'_, K> {
    fn default() -> Self {
        Self(map::Keys::default())
    }
}

impl<K> Default for IntoIter<K> {
    fn default() -> Self {
        Self(map::IntoKeys::default())
    }
}

impl<K: Debug> Debug for Iter<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<K: Debug> Debug for IntoIter<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<K: Debug> Debug for Drain<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        map::Keys(self.0.remaining()).fmt(f)
    }
}

impl<K, F: FnMut(&K) -> bool> Iterator for ExtractIf<'_, K, F> {
    type Item = K;

    #[inline]
    fn next(&mut self) -> Option<K> {
        self.0.next_by(|predicate, key, ()| predicate(key)).map(|(key, ())| key)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.0.unvisited()))
    }
}

impl<K, F: FnMut(&K) -> bool> FusedIterator for ExtractIf<'_, K, F> {}

impl<K, F> Debug for ExtractIf<'_, K, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
