//! The standard traits of a set.

use core::fmt::{self, Debug};
use core::hash::BuildHasher;

use super::{IntSet, IntoIter, Iter};
use crate::key::IntKey;
use crate::map::IntMap;

impl<K, S: Default> Default for IntSet<K, S> {
    #[inline]
    fn default() -> Self {
        Self { map: IntMap::default() }
    }
}

impl<K, S: Clone> Clone for IntSet<K, S> {
    fn clone(&self) -> Self {
        Self { map: self.map.clone() }
    }

    fn clone_from(&mut self, source: &Self) {
        self.map.clone_from(&source.map);
    }
}

impl<K: Debug, S> Debug for IntSet<K, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

impl<K: IntKey, S: BuildHasher> PartialEq for IntSet<K, S> {
    fn eq(&self, other: &Self) -> bool {
        self.map == other.map
    }
}

impl<K: IntKey, S: BuildHasher> Eq for IntSet<K, S> {}

impl<K: IntKey, S: BuildHasher> Extend<K> for IntSet<K, S> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        self.map.extend(keys.into_iter().map(|key| (key, ())));
    }
}

impl<'a, K: IntKey, S: BuildHasher> Extend<&'a K> for IntSet<K, S> {
    fn extend<I: IntoIterator<Item = &'a K>>(&mut self, keys: I) {
        self.extend(keys.into_iter().copied());
    }
}

impl<K: IntKey, S: BuildHasher + Default> FromIterator<K> for IntSet<K, S> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::default();
        set.extend(keys);
        set
    }
}

impl<K: IntKey, const N: usize> From<[K; N]> for IntSet<K> {
    fn from(keys: [K; N]) -> Self {
        Self::from_iter(keys)
    }
}

impl<K, S> IntoIterator for IntSet<K, S> {
    type Item = K;
    type IntoIter = IntoIter<K>;

    fn into_iter(self) -> IntoIter<K> {
        IntoIter(self.map.into_keys())
    }
}

impl<'a, K, S> IntoIterator for &'a IntSet<K, S> {
    type Item = &'a K;
    type IntoIter = Iter<'a, K>;

    #[inline]
    fn into_iter(self) -> Iter<'a, K> {
        self.iter()
    }
}

/// The same bytes give a `HashSet` the same keys.
#[cfg(feature = "arbitrary")]
impl<'a, K, S> arbitrary::Arbitrary<'a> for IntSet<K, S>
where
    K: IntKey + arbitrary::Arbitrary<'a>,
    S: BuildHasher + Default,
{
    fn arbitrary(bytes: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
        bytes.arbitrary_iter()?.collect()
    }

    fn arbitrary_take_rest(bytes: arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
        bytes.arbitrary_take_rest_iter()?.collect()
    }
}
