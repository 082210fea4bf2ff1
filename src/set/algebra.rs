//! Operations on two sets. Where there is a choice, each iterates over the smaller set.

use core::fmt::{self, Debug};
use core::hash::BuildHasher;
use core::iter::{Chain, FusedIterator};
use core::ops::{BitAnd, BitOr, BitXor, Sub};

use super::{IntSet, Iter};
use crate::key::IntKey;

impl<K: IntKey, S: BuildHasher> IntSet<K, S> {
    fn smaller_and_larger<'a>(&'a self, other: &'a Self) -> (&'a Self, &'a Self) {
        if self.len() <= other.len() { (self, other) } else { (other, self) }
    }

    /// The keys that are in `self` and not in `other`.
    ///
    /// ```
    /// let a = longmap::IntSet::from([1_u32, 2]);
    /// let b = longmap::IntSet::from([2, 3]);
    /// assert!(a.difference(&b).eq(&[1]));
    /// ```
    pub fn difference<'a>(&'a self, other: &'a Self) -> Difference<'a, K, S> {
        Difference { keys: self.iter(), other }
    }

    /// The keys that are in both sets.
    ///
    /// ```
    /// let a = longmap::IntSet::from([1_u32, 2]);
    /// let b = longmap::IntSet::from([2, 3]);
    /// assert!(a.intersection(&b).eq(&[2]));
    /// ```
    pub fn intersection<'a>(&'a self, other: &'a Self) -> Intersection<'a, K, S> {
        let (smaller, larger) = self.smaller_and_larger(other);
        Intersection { keys: smaller.iter(), other: larger }
    }

    /// The keys that are in either set, each once.
    ///
    /// ```
    /// let a = longmap::IntSet::from([1_u32, 2]);
    /// let b = longmap::IntSet::from([2, 3]);
    /// assert_eq!(a.union(&b).count(), 3);
    /// assert_eq!(&a | &b, [1, 2, 3].into());
    /// ```
    pub fn union<'a>(&'a self, other: &'a Self) -> Union<'a, K, S> {
        let (smaller, larger) = self.smaller_and_larger(other);
        Union { keys: larger.iter().chain(smaller.difference(larger)) }
    }

    /// The keys that are in just one of the sets.
    pub fn symmetric_difference<'a>(&'a self, other: &'a Self) -> SymmetricDifference<'a, K, S> {
        SymmetricDifference { keys: self.difference(other).chain(other.difference(self)) }
    }

    /// Whether no key is in both sets.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.intersection(other).next().is_none()
    }

    /// Whether `other` has each key of `self`.
    ///
    /// ```
    /// let a = longmap::IntSet::from([1_u32, 2]);
    /// let b = longmap::IntSet::from([2, 3]);
    /// assert!((&a & &b).is_subset(&a) && !b.is_subset(&a));
    /// ```
    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.difference(other).next().is_none()
    }

    /// Whether `self` has each key of `other`.
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }
}

/// The iterator from [`IntSet::difference`].
#[must_use = "it computes nothing until it is consumed"]
pub struct Difference<'a, K, S> {
    keys: Iter<'a, K>,
    other: &'a IntSet<K, S>,
}

/// The iterator from [`IntSet::intersection`].
#[must_use = "it computes nothing until it is consumed"]
pub struct Intersection<'a, K, S> {
    keys: Iter<'a, K>,
    other: &'a IntSet<K, S>,
}

/// The iterator from [`IntSet::union`].
#[must_use = "it computes nothing until it is consumed"]
pub struct Union<'a, K, S> {
    keys: Chain<Iter<'a, K>, Difference<'a, K, S>>,
}

/// The iterator from [`IntSet::symmetric_difference`].
#[must_use = "it computes nothing until it is consumed"]
pub struct SymmetricDifference<'a, K, S> {
    keys: Chain<Difference<'a, K, S>, Difference<'a, K, S>>,
}

impl<'a, K: IntKey, S: BuildHasher> Iterator for Difference<'a, K, S> {
    type Item = &'a K;

    #[inline]
    fn next(&mut self) -> Option<&'a K> {
        self.keys.find(|key| !self.other.contains(key))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.keys.len()))
    }
}

impl<'a, K: IntKey, S: BuildHasher> Iterator for Intersection<'a, K, S> {
    type Item = &'a K;

    #[inline]
    fn next(&mut self) -> Option<&'a K> {
        self.keys.find(|key| self.other.contains(key))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (0, Some(self.keys.len()))
    }
}

macro_rules! chained_iterators {
    ($($name:ident),*) => {$(
        impl<'a, K: IntKey, S: BuildHasher> Iterator for $name<'a, K, S> {
            type Item = &'a K;

            #[inline]
            fn next(&mut self) -> Option<&'a K> {
                self.keys.next()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.keys.size_hint()
            }
        }
    )*};
}

chained_iterators!(Union, SymmetricDifference);

/// The traits that all four iterators have, and the operator that collects each into a new set.
macro_rules! operations {
    ($($name:ident { keys $(, $field:ident)? }: $method:ident, $operator:ident::$function:ident;)*) => {$(
        impl<K: IntKey, S: BuildHasher> FusedIterator for $name<'_, K, S> {}

        impl<K, S> Clone for $name<'_, K, S> {
            fn clone(&self) -> Self {
                Self { keys: self.keys.clone(), $($field: self.$field)? }
            }
        }

        impl<K: IntKey + Debug, S: BuildHasher> Debug for $name<'_, K, S> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.clone()).finish()
            }
        }

        impl<K: IntKey, S: BuildHasher + Default> $operator<&IntSet<K, S>> for &IntSet<K, S> {
            type Output = IntSet<K, S>;

            #[doc = concat!("The [`", stringify!($method), "`](IntSet::", stringify!($method), "), as a new set.")]
            fn $function(self, other: &IntSet<K, S>) -> IntSet<K, S> {
                self.$method(other).copied().collect()
            }
        }
    )*};
}

operations! {
    Difference { keys, other }: difference, Sub::sub;
    Intersection { keys, other }: intersection, BitAnd::bitand;
    Union { keys }: union, BitOr::bitor;
    SymmetricDifference { keys }: symmetric_difference, BitXor::bitxor;
}
