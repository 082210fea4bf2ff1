//! The short way to describe a map with `i64` keys: a trait.

use std::any::{Any, TypeId};
use std::sync::{Mutex, PoisonError};

use crate::adapter::erased::{
    MapDescriptor, Optional, Predicate, Setup, Unsupported, ValueRef, cast, cast_mut, erase,
};
use crate::adapter::{Adapter, read};
use crate::instrument::values::{Numbered, Value};
use crate::items;
use crate::trace::feature::{Feature, Features};

/// A map with `i64` keys that the harness can test. An [`Adapter`] takes more kinds of map, and
/// more methods.
#[allow(clippy::len_without_is_empty, reason = "the harness has no use for it")]
pub trait Subject: Sized + 'static {
    /// `i64`, or [`HeapValue`](crate::HeapValue) to find leaks and double drops too.
    type Value: Value;

    /// Makes an empty map.
    fn create(setup: Setup) -> Self;

    /// Sets the value of `key`, and returns the old one.
    fn insert(&mut self, key: i64, value: Self::Value) -> Option<Self::Value>;

    /// The value of `key`.
    fn get(&self, key: i64) -> Option<&Self::Value>;

    /// Removes `key`, and returns its value.
    fn remove(&mut self, key: i64) -> Option<Self::Value>;

    /// The number of entries.
    fn len(&self) -> usize;

    /// The entries, in any order.
    fn iter(&self) -> impl Iterator<Item = (i64, &Self::Value)>;

    /// Removes every entry.
    fn clear(&mut self) -> Optional<()> {
        Err(Unsupported)
    }

    /// `entry(key).or_insert(value)`.
    fn entry_or_insert(&mut self, _key: i64, _value: Self::Value) -> Optional<&Self::Value> {
        Err(Unsupported)
    }

    /// Removes `key` through its entry.
    fn entry_remove(&mut self, _key: i64) -> Optional<Option<Self::Value>> {
        Err(Unsupported)
    }

    /// Keeps the entries that `keep` accepts. It must see each entry once.
    fn retain(&mut self, _keep: impl FnMut(i64, &Self::Value) -> bool) -> Optional<()> {
        Err(Unsupported)
    }

    /// A clone.
    fn duplicate(&self) -> Optional<Self> {
        Err(Unsupported)
    }

    /// `self == other`.
    fn equals(&self, _other: &Self) -> Optional<bool> {
        Err(Unsupported)
    }

    /// How many entries the map has room for. After `reserve`, it must cover what was asked.
    fn capacity(&self) -> Optional<usize> {
        Err(Unsupported)
    }

    /// Makes room for `additional` more entries.
    fn reserve(&mut self, _additional: usize) -> Optional<()> {
        Err(Unsupported)
    }

    /// Gives back spare room.
    fn shrink_to_fit(&mut self) -> Optional<()> {
        Err(Unsupported)
    }

    /// Checks the map's own invariant. It is called after every op.
    ///
    /// # Errors
    ///
    /// What is broken.
    fn check(&self) -> Result<(), String> {
        Ok(())
    }
}

fn adapt<S: Subject>() -> &'static MapDescriptor {
    use Feature::*;
    let optional = [
        ContainsKey,
        Clear,
        OrInsert,
        EntryRemove,
        Retain,
        Clone,
        CloneFrom,
        Eq,
        Reserve,
        ShrinkToFit,
    ];
    let adapter = Adapter::<S, i64, S::Value>::new(S::create)
        .insert(S::insert)
        .get(|map, key| map.get(key).map(read::<S::Value, crate::adapter::ByDeref>))
        .remove(S::remove)
        .len(S::len)
        .iter(|map| items!(map.iter()))
        .check(S::check);
    let retain = |map: &mut dyn Any, keep: Predicate<'_>| {
        cast_mut::<S>(map).retain(|key, value| keep(key, ValueRef::Shared(value.number())))
    };
    let adapter =
        adapter.with(optional.into_iter().fold(Features::NONE, Features::with), |vtable| {
            vtable.clear = Some(Box::new(|map| cast_mut::<S>(map).clear()));
            vtable.or_insert = Some(Box::new(|map, (key, number), _| {
                Ok(Some(cast_mut::<S>(map).entry_or_insert(key, S::Value::new(number))?.number()))
            }));
            vtable.entry_remove = Some(Box::new(|map, key| {
                Ok(cast_mut::<S>(map).entry_remove(key)?.map(|old| old.number()))
            }));
            vtable.retain = Some(Box::new(retain));
            vtable.clone = Some(Box::new(|map| cast::<S>(map).duplicate().map(erase)));
            vtable.clone_from = Some(Box::new(|map, source| {
                cast::<S>(source).duplicate().map(|copy| *cast_mut(map) = copy)
            }));
            vtable.eq = Some(Box::new(|a, b| cast::<S>(a).equals(cast(b))));
            vtable.capacity = Some(Box::new(|map| cast::<S>(map).capacity()));
            vtable.reserve = Some(Box::new(|map, more| cast_mut::<S>(map).reserve(more)));
            vtable.shrink_to_fit = Some(Box::new(|map| cast_mut::<S>(map).shrink_to_fit()));
        });
    adapter.finish()
}

/// A static cannot be generic, so they share a list.
pub(crate) fn descriptor_of<S: Subject>() -> &'static MapDescriptor {
    static KNOWN: Mutex<Vec<(TypeId, &MapDescriptor)>> = Mutex::new(Vec::new());

    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let found = known.iter().find(|known| known.0 == TypeId::of::<S>()).map(|known| known.1);
    found.unwrap_or_else(|| {
        known.push((TypeId::of::<S>(), adapt::<S>()));
        known[known.len() - 1].1
    })
}
