//! Iterators over only the keys, or only the values.

use core::fmt::{self, Debug};
use core::iter::FusedIterator;

use super::{IntoIter, Iter, IterMut};

/// Defines an iterator over field `$half` of the pairs that `$inner` yields.
macro_rules! half_iterator {
    (
        $(#[$doc:meta])*
        $name:ident<$($life:lifetime,)? V>($inner:ty).$half:tt -> $item:ty;
        Debug from $remaining:ident $(where V: $bound:path)?
    ) => {
        $(#[$doc])*
        pub struct $name<$($life,)? V>(pub(crate) $inner);

        impl<$($life,)? V> Iterator for $name<$($life,)? V> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.next().map(|entry| entry.$half)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl<$($life,)? V> ExactSizeIterator for $name<$($life,)? V> {}
        impl<$($life,)? V> FusedIterator for $name<$($life,)? V> {}

        impl<$($life,)? V> Default for $name<$($life,)? V> {
            fn default() -> Self {
                Self(Default::default())
            }
        }

        impl<$($life,)? V $(: $bound)?> Debug for $name<$($life,)? V> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.0.$remaining().map(|entry| entry.$half)).finish()
            }
        }
    };
}

half_iterator! {
    /// The keys of a map, from [`keys`](crate::LongMap::keys).
    Keys<'a, V>(Iter<'a, V>).0 -> &'a i64;
    Debug from clone
}

half_iterator! {
    /// The values of a map, from [`values`](crate::LongMap::values).
    Values<'a, V>(Iter<'a, V>).1 -> &'a V;
    Debug from clone where V: Debug
}

half_iterator! {
    /// The values of a map, mutably, from [`values_mut`](crate::LongMap::values_mut).
    ValuesMut<'a, V>(IterMut<'a, V>).1 -> &'a mut V;
    Debug from remaining where V: Debug
}

half_iterator! {
    /// The keys of a map, by value, from [`into_keys`](crate::LongMap::into_keys).
    IntoKeys<V>(IntoIter<V>).0 -> i64;
    Debug from remaining
}

half_iterator! {
    /// The values of a map, by value, from [`into_values`](crate::LongMap::into_values).
    IntoValues<V>(IntoIter<V>).1 -> V;
    Debug from remaining where V: Debug
}

impl<V> Clone for Keys<'_, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<V> Clone for Values<'_, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
