//! Parallel iterators over a map, for rayon.
//!
//! They split the table among the threads, and copy nothing. `par_extend` and `collect` gather their
//! items in parallel, and then insert them in order on one thread.
//!
//! ```
//! use longmap::IntMap;
//! use rayon::prelude::*;
//!
//! let mut squares: IntMap<u32, u64> = (1..=100).into_par_iter().map(|n| (n, n.into())).collect();
//! squares.par_iter_mut().for_each(|(_, value)| *value *= *value);
//! assert_eq!(squares.par_iter().map(|(_, value)| value).sum::<u64>(), 338_350);
//! ```

use alloc::vec::Vec;
use core::fmt::{self, Debug};
use core::hash::BuildHasher;
use core::iter;

use rayon::iter::plumbing::{Folder, UnindexedConsumer, UnindexedProducer, bridge_unindexed};
use rayon::iter::{FromParallelIterator, IntoParallelIterator, ParallelExtend, ParallelIterator};

use super::IntMap;
use crate::iter::{IntoIter, Iter, IterMut};
use crate::key::IntKey;
use crate::slots::{Lent, Moving};

/// The entries of a map, from `par_iter`.
pub struct ParIter<'a, K, V>(pub(crate) Iter<'a, V, K>);

/// The entries of a map with mutable values, from `par_iter_mut`.
pub struct ParIterMut<'a, K, V>(IterMut<'a, V, K>);

/// The entries of a map, by value, from `into_par_iter`.
pub struct IntoParIter<K, V>(pub(crate) IntoIter<V, K>);

impl<K, V> Clone for ParIter<'_, K, V> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Implements the traits of `$name`, which `$map` turns into, and which rayon splits as a `$part`.
macro_rules! parallel_iterator {
    (
        $name:ident<$($life:lifetime,)? K: $key:ident, V: $value:ident> -> $item:ty,
        from $map:ty, split as $part:ty, |$iter:ident, $consumer:ident| $drive:expr
    ) => {
        impl<$($life,)? K: $key, V: $value, S> IntoParallelIterator for $map {
            type Item = $item;
            type Iter = $name<$($life,)? K, V>;

            fn into_par_iter(self) -> Self::Iter {
                $name(self.into_iter())
            }
        }

        impl<$($life,)? K: $key, V: $value> ParallelIterator for $name<$($life,)? K, V> {
            type Item = $item;

            fn drive_unindexed<C: UnindexedConsumer<$item>>(self, $consumer: C) -> C::Result {
                let $iter = self.0;
                $drive
            }
        }

        impl<'a, K: $key, V: $value> UnindexedProducer for $part {
            type Item = $item;

            fn split(mut self) -> (Self, Option<Self>) {
                let second = self.split_off();
                (self, second)
            }

            fn fold_with<F: Folder<$item>>(mut self, folder: F) -> F {
                folder.consume_iter(iter::from_fn(|| self.next()))
            }
        }

        impl<$($life,)? K: Debug, V: Debug> Debug for $name<$($life,)? K, V> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

parallel_iterator! {
    ParIter<'a, K: Sync, V: Sync> -> (&'a K, &'a V),
    from &'a IntMap<K, V, S>, split as Lent<'a, K, &'a V>,
    |iter, consumer| bridge_unindexed(iter.0, consumer)
}

parallel_iterator! {
    ParIterMut<'a, K: Sync, V: Send> -> (&'a K, &'a mut V),
    from &'a mut IntMap<K, V, S>, split as Lent<'a, K, &'a mut V>,
    |iter, consumer| bridge_unindexed(iter.0, consumer)
}

parallel_iterator! {
    IntoParIter<K: Send, V: Send> -> (K, V),
    from IntMap<K, V, S>, split as Moving<'a, K, V>,
    |iter, consumer| iter.slots.move_out(|entries| bridge_unindexed(entries, consumer))
}

impl<K: IntKey + Send, V: Send, S: BuildHasher> ParallelExtend<(K, V)> for IntMap<K, V, S> {
    fn par_extend<I: IntoParallelIterator<Item = (K, V)>>(&mut self, entries: I) {
        let parts = entries.into_par_iter().collect_vec_list();
        self.extend_by(parts.iter().map(Vec::len).sum(), parts.into_iter().flatten());
    }
}

impl<'a, K: IntKey + Sync, V: Copy + Sync, S: BuildHasher> ParallelExtend<(&'a K, &'a V)>
    for IntMap<K, V, S>
{
    fn par_extend<I: IntoParallelIterator<Item = (&'a K, &'a V)>>(&mut self, entries: I) {
        let parts = entries.into_par_iter().collect_vec_list();
        let count = parts.iter().map(Vec::len).sum();
        self.extend_by(count, parts.into_iter().flatten().map(|(&key, &value)| (key, value)));
    }
}

impl<K: IntKey + Send, V: Send, S: BuildHasher + Default> FromParallelIterator<(K, V)>
    for IntMap<K, V, S>
{
    fn from_par_iter<I: IntoParallelIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::default();
        map.par_extend(entries);
        map
    }
}
