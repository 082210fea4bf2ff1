//! Iterators over only the keys, or only the values.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use super::{IntoIter, Iter, IterMut};

/// Defines an iterator over field `$half` of the pairs that `$inner` yields.
macro_rules! half_iterator {
    (
        $(#[$doc:meta])*
        $name:ident<$($life:lifetime,)? V, K>($inner:ty).$half:tt -> $item:ty;
        Debug from $remaining:ident where $shown:ident: Debug
    ) => {
        $(#[$doc])*
        pub struct $name<$($life,)? V, K = i64>(pub(crate) $inner);

        impl<$($life,)? K, V> Iterator for $name<$($life,)? V, K> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.next().map(|entry| entry.$half)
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
            fn fold<B, F: FnMut(B, $item) -> B>(self, start: B, mut add: F) -> B {
                self.0.fold(start, |sum, entry| add(sum, entry.$half))
            }
        }

        impl<$($life,)? K, V> ExactSizeIterator for $name<$($life,)? V, K> {}
        impl<$($life,)? K, V> FusedIterator for $name<$($life,)? V, K> {}

        impl<$($life,)? K, V> Default for $name<$($life,)? V, K> {
            fn default() -> Self {
                Self(Default::default())
            }
        }

        impl<$($life,)? K, V> Debug for $name<$($life,)? V, K>
        where
            $shown: Debug,
        {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.0.$remaining().map(|entry| entry.$half)).finish()
            }
        }
    };
}

half_iterator! {
    /// The keys of a map, from [`keys`](crate::IntMap::keys).
    Keys<'a, V, K>(Iter<'a, V, K>).0 -> &'a K;
    Debug from clone where K: Debug
}

half_iterator! {
    /// The values of a map, from [`values`](crate::IntMap::values).
    Values<'a, V, K>(Iter<'a, V, K>).1 -> &'a V;
    Debug from clone where V: Debug
}

half_iterator! {
    /// The values of a map, mutably, from [`values_mut`](crate::IntMap::values_mut).
    ValuesMut<'a, V, K>(IterMut<'a, V, K>).1 -> &'a mut V;
    Debug from remaining where V: Debug
}

half_iterator! {
    /// The keys of a map, by value, from [`into_keys`](crate::IntMap::into_keys).
    IntoKeys<V, K>(IntoIter<V, K>).0 -> K;
    Debug from remaining where K: Debug
}

half_iterator! {
    /// The values of a map, by value, from [`into_values`](crate::IntMap::into_values).
    IntoValues<V, K>(IntoIter<V, K>).1 -> V;
    Debug from remaining where V: Debug
}

impl<K, V> Clone for Keys<'_, V, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K, V> Clone for Values<'_, V, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
