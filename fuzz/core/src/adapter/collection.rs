//! The methods on a map as a whole.

use std::any::Any;
use std::marker::PhantomData;

use super::access::{Borrows, PredicateArg};
use super::erased::{IterFactory, Predicate, SourceIter, cast, cast_mut, erase};
use super::iter::{Entries, EntriesMut, Items, Keys, Values, ValuesMut};
use super::{Adapter, AnyKey, Shareable};
use crate::instrument::values::Value;
use crate::trace::Walk;
use crate::trace::feature::Feature;

/// The entries for `extend` or `collect`.
#[doc(alias = "SourceIterator")]
pub struct Feed<'a, K, V>(&'a mut SourceIter, PhantomData<fn() -> (K, V)>);

impl<'a, K, V> Feed<'a, K, V> {
    pub(crate) fn new(source_iter: &'a mut SourceIter) -> Self {
        Self(source_iter, PhantomData)
    }
}

impl<K: AnyKey, V: Value> Iterator for Feed<'_, K, V> {
    type Item = (K, V);

    fn next(&mut self) -> Option<(K, V)> {
        self.0.next().map(|(key, number)| (K::from_number(key), V::new(number)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

/// The predicate for `retain` or `extract_if`.
#[doc(alias = "Predicate")]
pub struct Question<'a, K, V>(Predicate<'a>, PhantomData<fn(K, V)>);

impl<K: AnyKey, V: Value> Question<'_, K, V> {
    /// The answer for a key and its `&V` or `&mut V`. A set gives `&()`.
    pub fn ask<How>(&mut self, key: impl Borrows<K, How>, mut value: impl PredicateArg<V>) -> bool {
        self.0(key.as_borrowed().to_number(), value.value_ref())
    }
}

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    fn walk(self, walk: Walk, factory: IterFactory) -> Self {
        self.with(walk, |vtable| vtable.iterators[walk as usize] = Some(factory))
    }

    fn shared<T>(self, walk: Walk, open: impl Fn(&M) -> Items<'_, K, V, T> + Shareable) -> Self {
        self.walk(walk, IterFactory::Shared(Box::new(move |map| open(cast(map)).0)))
    }

    fn mutable<T>(
        self,
        walk: Walk,
        open: impl Fn(&mut M) -> Items<'_, K, V, T> + Shareable,
    ) -> Self {
        self.walk(walk, IterFactory::Mutable(Box::new(move |map| open(cast_mut(map)).0)))
    }

    fn owning<T>(
        self,
        walk: Walk,
        open: impl Fn(M) -> Items<'static, K, V, T> + Shareable,
    ) -> Self {
        let unbox = |map: Box<dyn Any>| *map.downcast().expect("a map has its adapter's type");
        self.walk(walk, IterFactory::Owning(Box::new(move |map| open(unbox(map)).0)))
    }

    /// Such as `|map| items!(map.iter())`, and so for each other iterator.
    pub fn iter(self, open: impl Fn(&M) -> Items<'_, K, V, Entries> + Shareable) -> Self {
        self.shared(Walk::Iter, open)
    }

    /// The keys.
    pub fn keys(self, open: impl Fn(&M) -> Items<'_, K, V, Keys> + Shareable) -> Self {
        self.shared(Walk::Keys, open)
    }

    /// The values.
    pub fn values(self, open: impl Fn(&M) -> Items<'_, K, V, Values> + Shareable) -> Self {
        self.shared(Walk::Values, open)
    }

    /// The entries, with mutable values.
    pub fn iter_mut(
        self,
        open: impl Fn(&mut M) -> Items<'_, K, V, EntriesMut> + Shareable,
    ) -> Self {
        self.mutable(Walk::IterMut, open)
    }

    /// The values, mutably.
    pub fn values_mut(
        self,
        open: impl Fn(&mut M) -> Items<'_, K, V, ValuesMut> + Shareable,
    ) -> Self {
        self.mutable(Walk::ValuesMut, open)
    }

    /// Dropping the iterator must empty the map.
    pub fn drain(self, open: impl Fn(&mut M) -> Items<'_, K, V, Entries> + Shareable) -> Self {
        self.mutable(Walk::Drain, open)
    }

    /// The entries, consuming the map.
    #[allow(clippy::should_implement_trait, reason = "each method is named for the map's")]
    pub fn into_iter(self, open: impl Fn(M) -> Items<'static, K, V, Entries> + Shareable) -> Self {
        self.owning(Walk::IntoIter, open)
    }

    /// The keys, consuming the map.
    pub fn into_keys(self, open: impl Fn(M) -> Items<'static, K, V, Keys> + Shareable) -> Self {
        self.owning(Walk::IntoKeys, open)
    }

    /// The values, consuming the map.
    pub fn into_values(self, open: impl Fn(M) -> Items<'static, K, V, Values> + Shareable) -> Self {
        self.owning(Walk::IntoValues, open)
    }

    /// Removes every entry.
    pub fn clear(self, clear: impl Fn(&mut M) + Shareable) -> Self {
        let call = move |map: &mut dyn Any| clear(cast_mut(map));
        self.with(Feature::Clear, |vtable| vtable.clear = Some(Box::new(call)))
    }

    /// Such as `|map, mut keep| map.retain(|key, value| keep.ask(key, value))`.
    pub fn retain(self, retain: impl Fn(&mut M, Question<'_, K, V>) + Shareable) -> Self {
        let call = move |map: &mut dyn Any, keep: Predicate<'_>| {
            retain(cast_mut(map), Question(keep, PhantomData))
        };
        self.with(Feature::Retain, |vtable| vtable.retain = Some(Box::new(call)))
    }

    /// Such as `|map, mut take| items!(map.extract_if(move |key, value| take.ask(key, value)))`.
    pub fn extract_if(
        self,
        open: impl for<'a> Fn(&'a mut M, Question<'a, K, V>) -> Items<'a, K, V, Entries> + Shareable,
    ) -> Self {
        self.with(Feature::ExtractIf, |vtable| {
            vtable.extract_if =
                Some(Box::new(move |map, take| open(cast_mut(map), Question(take, PhantomData)).0));
        })
    }

    /// Such as `|map, entries| map.extend(entries)`.
    pub fn extend(self, extend: impl Fn(&mut M, Feed<'_, K, V>) + Shareable) -> Self {
        let call = move |map: &mut dyn Any, source_iter: &mut SourceIter| {
            extend(cast_mut(map), Feed::new(source_iter))
        };
        self.with(Feature::Extend, |vtable| vtable.extend = Some(Box::new(call)))
    }

    /// Such as `|entries| entries.collect()`.
    pub fn collect(self, collect: impl Fn(Feed<'_, K, V>) -> M + Shareable) -> Self {
        let call = move |source_iter: &mut SourceIter| erase(collect(Feed::new(source_iter)));
        self.with(Feature::Collect, |vtable| vtable.collect = Some(Box::new(call)))
    }

    /// Such as `|map| map.clone()`.
    pub fn clone(self, clone: impl Fn(&M) -> M + Shareable) -> Self {
        let call = move |map: &dyn Any| erase(clone(cast(map)));
        self.with(Feature::Clone, |vtable| vtable.clone = Some(Box::new(call)))
    }

    /// Such as `|map, source| map.clone_from(source)`.
    pub fn clone_from(self, clone_from: impl Fn(&mut M, &M) + Shareable) -> Self {
        let call =
            move |map: &mut dyn Any, source: &dyn Any| clone_from(cast_mut(map), cast(source));
        self.with(Feature::CloneFrom, |vtable| vtable.clone_from = Some(Box::new(call)))
    }

    /// Such as `|a, b| a == b`. The order of insertion must not matter.
    pub fn eq(self, eq: impl Fn(&M, &M) -> bool + Shareable) -> Self {
        let call = move |a: &dyn Any, b: &dyn Any| eq(cast(a), cast(b));
        self.with(Feature::Eq, |vtable| vtable.eq = Some(Box::new(call)))
    }

    /// After `reserve`, it must cover what was asked.
    pub fn capacity(self, capacity: impl Fn(&M) -> usize + Shareable) -> Self {
        self.set(|vtable| vtable.capacity = Some(Box::new(move |map| capacity(cast(map)))))
    }

    /// Reserves capacity for more entries.
    pub fn reserve(self, reserve: impl Fn(&mut M, usize) + Shareable) -> Self {
        let call = move |map: &mut dyn Any, more| reserve(cast_mut(map), more);
        self.with(Feature::Reserve, |vtable| vtable.reserve = Some(Box::new(call)))
    }

    /// It must fail for 2^60 entries or more.
    pub fn try_reserve<E>(
        self,
        reserve: impl Fn(&mut M, usize) -> Result<(), E> + Shareable,
    ) -> Self {
        let call = move |map: &mut dyn Any, more| reserve(cast_mut(map), more).is_ok();
        self.with(Feature::TryReserve, |vtable| vtable.try_reserve = Some(Box::new(call)))
    }

    /// Shrinks the capacity, but not below the given one.
    pub fn shrink_to(self, shrink: impl Fn(&mut M, usize) + Shareable) -> Self {
        let call = move |map: &mut dyn Any, capacity| shrink(cast_mut(map), capacity);
        self.with(Feature::ShrinkTo, |vtable| vtable.shrink_to = Some(Box::new(call)))
    }

    /// Gives back spare capacity.
    pub fn shrink_to_fit(self, shrink: impl Fn(&mut M) + Shareable) -> Self {
        let call = move |map: &mut dyn Any| shrink(cast_mut(map));
        self.with(Feature::ShrinkToFit, |vtable| vtable.shrink_to_fit = Some(Box::new(call)))
    }

    /// A forced rehash. It needs `shrink_to_fit` beside it, which the op `repack` otherwise calls.
    pub fn repack(self, repack: impl Fn(&mut M) + Shareable) -> Self {
        self.set(|vtable| vtable.repack = Some(Box::new(move |map| repack(cast_mut(map)))))
    }
}
