//! The methods that name keys.

use std::any::Any;

use super::access::{InsertReturn, RemoveReturn};
use super::erased::{WriteAction, cast, cast_mut};
use super::{Adapter, AnyKey, Observed, ThreadSafe, ValueWriter};
use crate::instrument::failpoint::instrumented;
use crate::instrument::values::Value;
use crate::oracle::multiset::Entry;
use crate::trace::method::Method;

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    /// It may return the old value, a set's `bool`, `()`, or a `Result` with one of those.
    pub fn insert<R: InsertReturn<V>>(
        self,
        insert: impl Fn(&mut M, K, V) -> R + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, key, number| {
            let value = V::new(number);
            instrumented(|| insert(cast_mut(map), K::from_number(key), value)).into_result()
        };
        self.set(|vtable| vtable.insert = Some((Box::new(call), R::OMITS_OLD_VALUE)))
    }

    /// It may return the old value, a set's `bool`, or `()`.
    pub fn remove<R: RemoveReturn<V>>(self, remove: impl Fn(&mut M, K) -> R + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, key, _| {
            instrumented(|| remove(cast_mut(map), K::for_lookup(key))).into_result()
        };
        self.set(|vtable| vtable.remove = Some((Box::new(call), R::OMITS_OLD_VALUE)))
    }

    /// Such as `|map, key| map.get(&key).map(read)`.
    pub fn get(self, get: impl Fn(&M, K) -> Option<Observed<V>> + Copy + ThreadSafe) -> Self {
        let number = move |map: &M, key| get(map, K::for_lookup(key)).map(Observed::number);
        let first_failed_lookup = move |map: &dyn Any, entries: &[Entry]| {
            let map = cast(map);
            entries.iter().copied().find(|&(key, value)| number(map, key) != Some(value))
        };
        self.set(|vtable| {
            vtable.get = Some(Box::new(move |map, key| number(cast(map), key)));
            vtable.first_failed_lookup = Some(Box::new(first_failed_lookup));
        })
    }

    /// The number of entries.
    pub fn len(self, len: impl Fn(&M) -> usize + ThreadSafe) -> Self {
        self.set(|vtable| vtable.len = Some(Box::new(move |map| len(cast(map)))))
    }

    /// It must agree with `len`.
    #[allow(clippy::wrong_self_convention, reason = "each method is named for the map's")]
    pub fn is_empty(self, is_empty: impl Fn(&M) -> bool + ThreadSafe) -> Self {
        self.set(|vtable| vtable.is_empty = Some(Box::new(move |map| is_empty(cast(map)))))
    }

    /// Whether a key has a value.
    pub fn contains_key(self, contains: impl Fn(&M, K) -> bool + ThreadSafe) -> Self {
        let call = move |map: &dyn Any, key| contains(cast(map), K::for_lookup(key));
        self.with(Method::ContainsKey, |vtable| vtable.contains_key = Some(Box::new(call)))
    }

    /// Such as `|map, key, writer| writer.write(map.get_mut(&key)?)`.
    pub fn get_mut(
        self,
        get: impl Fn(&mut M, K, ValueWriter<V>) -> Option<Observed<V>> + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, key, write_action| {
            get(cast_mut(map), K::for_lookup(key), ValueWriter::new(write_action))
                .map(Observed::number)
        };
        self.with(Method::GetMut, |vtable| vtable.get_mut = Some(Box::new(call)))
    }

    /// Such as `|map, key| map.get_key_value(&key).map(pair)`.
    pub fn get_key_value(
        self,
        get: impl Fn(&M, K) -> Option<Observed<(K, V)>> + ThreadSafe,
    ) -> Self {
        let call = move |map: &dyn Any, key| Some(get(cast(map), K::for_lookup(key))?.0);
        self.with(Method::GetKeyValue, |vtable| vtable.get_key_value = Some(Box::new(call)))
    }

    /// Such as `|map, key| map.remove_entry(&key).map(pair)`.
    pub fn remove_entry(
        self,
        take: impl Fn(&mut M, K) -> Option<Observed<(K, V)>> + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, key| Some(take(cast_mut(map), K::for_lookup(key))?.0);
        self.with(Method::RemoveEntry, |vtable| vtable.remove_entry = Some(Box::new(call)))
    }

    /// Such as `|map, key| read(&map[&key])`. It must panic for an absent key.
    pub fn index(self, index: impl Fn(&M, K) -> Observed<V> + ThreadSafe) -> Self {
        let call = move |map: &dyn Any, key| index(cast(map), K::for_lookup(key)).number();
        self.with(Method::Index, |vtable| vtable.index = Some(Box::new(call)))
    }

    /// It gets up to 4 keys, or 8, and fills in a result for each. It must panic if a key that has
    /// a value comes twice.
    pub fn get_disjoint_mut(
        self,
        get: impl Fn(&mut M, &[K], &mut dyn FnMut(Option<&mut V>)) + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, keys: &[i64]| {
            let keys: Vec<K> = keys.iter().copied().map(K::for_lookup).collect();
            let mut found = Vec::with_capacity(keys.len());
            let mut note =
                |value: Option<&mut V>| found.push(value.map(|v| WriteAction::AddOne.apply(v)));
            instrumented(|| get(cast_mut(map), &keys, &mut note));
            found
        };
        self.with(Method::GetDisjointMut, |vtable| vtable.get_disjoint_mut = Some(Box::new(call)))
    }
}
