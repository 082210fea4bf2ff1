//! Parallel iterators over a set, for rayon. Each wraps
//! [one of the map's](crate::hash_map::rayon).

use core::fmt::{self, Debug};
use core::hash::BuildHasher;

use rayon::iter::plumbing::UnindexedConsumer;
use rayon::iter::{FromParallelIterator, IntoParallelIterator, ParallelExtend, ParallelIterator};

use super::IntSet;
use crate::iter::Keys;
use crate::key::IntKey;
use crate::map::rayon as map;

/// The keys of a set, from `par_iter`.
pub struct ParIter<'a, K>(map::ParIter<'a, K, ()>);

/// The keys of a set, by value, from `into_par_iter`.
pub struct IntoParIter<K>(map::IntoParIter<K, ()>);

impl<'a, K: Sync, S> IntoParallelIterator for &'a IntSet<K, S> {
    type Item = &'a K;
    type Iter = ParIter<'a, K>;

    fn into_par_iter(self) -> Self::Iter {
        ParIter((&self.map).into_par_iter())
    }
}

impl<K: Send, S> IntoParallelIterator for IntSet<K, S> {
    type Item = K;
    type Iter = IntoParIter<K>;

    fn into_par_iter(self) -> Self::Iter {
        IntoParIter(self.map.into_par_iter())
    }
}

impl<'a, K: Sync> ParallelIterator for ParIter<'a, K> {
    type Item = &'a K;

    fn drive_unindexed<C: UnindexedConsumer<&'a K>>(self, consumer: C) -> C::Result {
        self.0.map(|(key, ())| key).drive_unindexed(consumer)
    }
}

impl<K: Send> ParallelIterator for IntoParIter<K> {
    type Item = K;

    fn drive_unindexed<C: UnindexedConsumer<K>>(self, consumer: C) -> C::Result {
        self.0.map(|(key, ())| key).drive_unindexed(consumer)
    }
}

impl<K> Clone for ParIter<'_, K> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<K: Debug> Debug for ParIter<'_, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Keys(self.0.0.clone()).fmt(f)
    }
}

impl<K: Debug> Debug for IntoParIter<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Keys(self.0.0.remaining()).fmt(f)
    }
}

impl<K: IntKey + Send, S: BuildHasher> ParallelExtend<K> for IntSet<K, S> {
    fn par_extend<I: IntoParallelIterator<Item = K>>(&mut self, keys: I) {
        self.map.par_extend(keys.into_par_iter().map(|key| (key, ())));
    }
}

impl<'a, K: IntKey + Sync, S: BuildHasher> ParallelExtend<&'a K> for IntSet<K, S> {
    fn par_extend<I: IntoParallelIterator<Item = &'a K>>(&mut self, keys: I) {
        self.map.par_extend(keys.into_par_iter().map(|key| (key, &())));
    }
}

impl<K: IntKey + Send, S: BuildHasher + Default> FromParallelIterator<K> for IntSet<K, S> {
    fn from_par_iter<I: IntoParallelIterator<Item = K>>(keys: I) -> Self {
        let mut set = Self::default();
        set.par_extend(keys);
        set
    }
}
