//! The methods on a map as a whole.

use std::any::Any;
use std::marker::PhantomData;

use super::access::{Borrows, PredicateArg};
use super::erased::{DynPredicate, IterFactory, SourceIter, cast, cast_mut, erase};
use super::iter::{Entries, EntriesMut, Items, Keys, Values, ValuesMut};
use super::{Adapter, AnyKey, ThreadSafe};
use crate::instrument::values::Value;
use crate::trace::IterKind;
use crate::trace::method::Method;

/// The entries for `extend` or `collect`.
pub struct SourceIterator<'a, K, V>(&'a mut SourceIter, PhantomData<fn() -> (K, V)>);

impl<'a, K, V> SourceIterator<'a, K, V> {
    pub(crate) fn new(source_iter: &'a mut SourceIter) -> Self {
        Self(source_iter, PhantomData)
    }
}

impl<K: AnyKey, V: Value> Iterator for SourceIterator<'_, K, V> {
    type Item = (K, V);

    fn next(&mut self) -> Option<(K, V)> {
        self.0.next().map(|(key, number)| (K::from_number(key), V::new(number)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

/// The predicate for `retain` or `extract_if`.
pub struct Predicate<'a, K, V>(DynPredicate<'a>, PhantomData<fn(K, V)>);

impl<K: AnyKey, V: Value> Predicate<'_, K, V> {
    /// The answer for a key and its `&V` or `&mut V`. A set gives `&()`.
    pub fn ask<How>(&mut self, key: impl Borrows<K, How>, mut value: impl PredicateArg<V>) -> bool {
        self.0(key.as_borrowed().to_number(), value.value_ref())
    }
}

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    fn walk(self, walk: IterKind, factory: IterFactory) -> Self {
        self.with(walk, |vtable| vtable.iterators[walk as usize] = Some(factory))
    }

    fn shared<T>(
        self,
        walk: IterKind,
        open: impl Fn(&M) -> Items<'_, K, V, T> + ThreadSafe,
    ) -> Self {
        self.walk(walk, IterFactory::Shared(Box::new(move |map| open(cast(map)).0)))
    }

    fn mutable<T>(
        self,
        walk: IterKind,
        open: impl Fn(&mut M) -> Items<'_, K, V, T> + ThreadSafe,
    ) -> Self {
        self.walk(walk, IterFactory::Mutable(Box::new(move |map| open(cast_mut(map)).0)))
    }

    fn owning<T>(
        self,
        walk: IterKind,
        open: impl Fn(M) -> Items<'static, K, V, T> + ThreadSafe,
    ) -> Self {
        let unbox = |map: Box<dyn Any>| *map.downcast().expect("a map has its adapter's type");
        self.walk(walk, IterFactory::Owning(Box::new(move |map| open(unbox(map)).0)))
    }

    /// Such as `|map| items!(map.iter())`, and so for each other iterator.
    pub fn iter(self, open: impl Fn(&M) -> Items<'_, K, V, Entries> + ThreadSafe) -> Self {
        self.shared(IterKind::Iter, open)
    }

    /// The keys.
    pub fn keys(self, open: impl Fn(&M) -> Items<'_, K, V, Keys> + ThreadSafe) -> Self {
        self.shared(IterKind::Keys, open)
    }

    /// The values.
    pub fn values(self, open: impl Fn(&M) -> Items<'_, K, V, Values> + ThreadSafe) -> Self {
        self.shared(IterKind::Values, open)
    }

    /// The entries, with mutable values.
    pub fn iter_mut(
        self,
        open: impl Fn(&mut M) -> Items<'_, K, V, EntriesMut> + ThreadSafe,
    ) -> Self {
        self.mutable(IterKind::IterMut, open)
    }

    /// The values, mutably.
    pub fn values_mut(
        self,
        open: impl Fn(&mut M) -> Items<'_, K, V, ValuesMut> + ThreadSafe,
    ) -> Self {
        self.mutable(IterKind::ValuesMut, open)
    }

    /// Dropping the iterator must empty the map.
    pub fn drain(self, open: impl Fn(&mut M) -> Items<'_, K, V, Entries> + ThreadSafe) -> Self {
        self.mutable(IterKind::Drain, open)
    }

    /// The entries, consuming the map.
    #[allow(clippy::should_implement_trait, reason = "each method is named for the map's")]
    pub fn into_iter(self, open: impl Fn(M) -> Items<'static, K, V, Entries> + ThreadSafe) -> Self {
        self.owning(IterKind::IntoIter, open)
    }

    /// The keys, consuming the map.
    pub fn into_keys(self, open: impl Fn(M) -> Items<'static, K, V, Keys> + ThreadSafe) -> Self {
        self.owning(IterKind::IntoKeys, open)
    }

    /// The values, consuming the map.
    pub fn into_values(
        self,
        open: impl Fn(M) -> Items<'static, K, V, Values> + ThreadSafe,
    ) -> Self {
        self.owning(IterKind::IntoValues, open)
    }

    /// Removes every entry.
    pub fn clear(self, clear: impl Fn(&mut M) + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any| clear(cast_mut(map));
        self.with(Method::Clear, |vtable| vtable.clear = Some(Box::new(call)))
    }

    /// Such as `|map, mut keep| map.retain(|key, value| keep.ask(key, value))`.
    pub fn retain(self, retain: impl Fn(&mut M, Predicate<'_, K, V>) + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, keep: DynPredicate<'_>| {
            retain(cast_mut(map), Predicate(keep, PhantomData))
        };
        self.with(Method::Retain, |vtable| vtable.retain = Some(Box::new(call)))
    }

    /// Such as `|map, mut take| items!(map.extract_if(move |key, value| take.ask(key, value)))`.
    pub fn extract_if(
        self,
        open: impl for<'a> Fn(&'a mut M, Predicate<'a, K, V>) -> Items<'a, K, V, Entries> + ThreadSafe,
    ) -> Self {
        self.with(Method::ExtractIf, |vtable| {
            vtable.extract_if = Some(Box::new(move |map, take| {
                open(cast_mut(map), Predicate(take, PhantomData)).0
            }));
        })
    }

    /// Such as `|map, entries| map.extend(entries)`.
    pub fn extend(self, extend: impl Fn(&mut M, SourceIterator<'_, K, V>) + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, source_iter: &mut SourceIter| {
            extend(cast_mut(map), SourceIterator::new(source_iter))
        };
        self.with(Method::Extend, |vtable| vtable.extend = Some(Box::new(call)))
    }

    /// Such as `|entries| entries.collect()`.
    pub fn collect(self, collect: impl Fn(SourceIterator<'_, K, V>) -> M + ThreadSafe) -> Self {
        let call =
            move |source_iter: &mut SourceIter| erase(collect(SourceIterator::new(source_iter)));
        self.with(Method::Collect, |vtable| vtable.collect = Some(Box::new(call)))
    }

    /// Such as `|map| map.clone()`.
    pub fn clone(self, clone: impl Fn(&M) -> M + ThreadSafe) -> Self {
        let call = move |map: &dyn Any| erase(clone(cast(map)));
        self.with(Method::Clone, |vtable| vtable.clone = Some(Box::new(call)))
    }

    /// Such as `|map, source| map.clone_from(source)`.
    pub fn clone_from(self, clone_from: impl Fn(&mut M, &M) + ThreadSafe) -> Self {
        let call =
            move |map: &mut dyn Any, source: &dyn Any| clone_from(cast_mut(map), cast(source));
        self.with(Method::CloneFrom, |vtable| vtable.clone_from = Some(Box::new(call)))
    }

    /// Such as `|a, b| a == b`. The order of insertion must not matter.
    pub fn eq(self, eq: impl Fn(&M, &M) -> bool + ThreadSafe) -> Self {
        let call = move |a: &dyn Any, b: &dyn Any| eq(cast(a), cast(b));
        self.with(Method::Eq, |vtable| vtable.eq = Some(Box::new(call)))
    }

    /// After `reserve`, it must cover what was asked.
    pub fn capacity(self, capacity: impl Fn(&M) -> usize + ThreadSafe) -> Self {
        self.set(|vtable| vtable.capacity = Some(Box::new(move |map| capacity(cast(map)))))
    }

    /// Reserves capacity for more entries.
    pub fn reserve(self, reserve: impl Fn(&mut M, usize) + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, more| reserve(cast_mut(map), more);
        self.with(Method::Reserve, |vtable| vtable.reserve = Some(Box::new(call)))
    }

    /// It must fail for 2^60 entries or more.
    pub fn try_reserve<E>(
        self,
        reserve: impl Fn(&mut M, usize) -> Result<(), E> + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, more| reserve(cast_mut(map), more).is_ok();
        self.with(Method::TryReserve, |vtable| vtable.try_reserve = Some(Box::new(call)))
    }

    /// Shrinks the capacity, but not below the given one.
    pub fn shrink_to(self, shrink: impl Fn(&mut M, usize) + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, capacity| shrink(cast_mut(map), capacity);
        self.with(Method::ShrinkTo, |vtable| vtable.shrink_to = Some(Box::new(call)))
    }

    /// Gives back spare capacity.
    pub fn shrink_to_fit(self, shrink: impl Fn(&mut M) + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any| shrink(cast_mut(map));
        self.with(Method::ShrinkToFit, |vtable| vtable.shrink_to_fit = Some(Box::new(call)))
    }

    /// A forced rehash. It needs `shrink_to_fit` beside it, which the op `repack` otherwise calls.
    pub fn repack(self, repack: impl Fn(&mut M) + ThreadSafe) -> Self {
        self.set(|vtable| vtable.repack = Some(Box::new(move |map| repack(cast_mut(map)))))
    }
}
