//! The entry API.

use std::any::Any;
use std::marker::PhantomData;

use super::access::Writable;
use super::erased::{EntryRequest, WriteAction, cast_mut};
use super::{Adapter, AnyKey, Observed, Occupied, ThreadSafe, ValueWriter};
use crate::instrument::failpoint;
use crate::instrument::values::Value;
use crate::trace::Failpoint;
use crate::trace::method::Method;

/// What to do with one entry. See [`Adapter::entry`].
pub struct EntryPlan<V>(EntryRequest, PhantomData<fn() -> V>);

impl<V: Value> EntryPlan<V> {
    /// What to do if the entry is occupied.
    pub fn occupied(&self) -> Occupied<V> {
        match self.0.if_occupied {
            Occupied::Get => Occupied::Get,
            Occupied::GetMut => Occupied::GetMut,
            Occupied::IntoMut => Occupied::IntoMut,
            Occupied::Insert(number) => Occupied::Insert(V::new(number)),
            Occupied::Remove => Occupied::Remove,
        }
    }

    /// The value to insert if the entry is vacant, or `None` to leave it so.
    pub fn vacant(&self) -> Option<V> {
        self.0.if_vacant.map(V::new)
    }

    /// As [`ValueWriter::write`].
    pub fn write<How>(&self, value: impl Writable<V, How>) -> Option<Observed<V>> {
        ValueWriter::new(self.0.write_action).write(value)
    }
}

impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    /// Vacant and occupied entries. `forward!(adapter => entry = Entry)` writes this:
    ///
    /// ```
    /// # use std::collections::btree_map::{BTreeMap, Entry};
    /// use longmap_harness_core::adapter::{Adapter, Occupied, read};
    ///
    /// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// let adapter = adapter.entry(|map, key, plan| match map.entry(key) {
    ///     Entry::Vacant(entry) => plan.write(entry.insert(plan.vacant()?)),
    ///     Entry::Occupied(mut entry) => match plan.occupied() {
    ///         Occupied::Get => Some(read(entry.get())),
    ///         Occupied::GetMut => plan.write(entry.get_mut()),
    ///         Occupied::IntoMut => plan.write(entry.into_mut()),
    ///         Occupied::Insert(value) => Some(read(entry.insert(value))),
    ///         Occupied::Remove => Some(read(entry.remove())),
    ///     },
    /// });
    /// ```
    pub fn entry(
        self,
        visit: impl Fn(&mut M, K, EntryPlan<V>) -> Option<Observed<V>> + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, key, plan| {
            visit(cast_mut(map), K::from_number(key), EntryPlan(plan, PhantomData))
                .map(Observed::number)
        };
        let methods = Method::Entry | Method::OrInsert | Method::EntryRemove;
        self.with(methods, |vtable| vtable.entry = Some(Box::new(call)))
    }

    /// Removal through an entry, for a map that offers nothing else of `entry`.
    pub(crate) fn entry_remove(self, remove: impl Fn(&mut M, K) -> Option<V> + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, key| {
            remove(cast_mut(map), K::from_number(key)).map(|old| old.number())
        };
        self.with(Method::EntryRemove, |vtable| vtable.entry_remove = Some(Box::new(call)))
    }

    /// Such as `|map, key, value, writer| writer.write(map.entry(key).or_insert(value))`.
    pub fn or_insert(
        self,
        insert: impl Fn(&mut M, K, V, ValueWriter<V>) -> Option<Observed<V>> + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, (key, number), write_action| {
            let seen = insert(
                cast_mut(map),
                K::from_number(key),
                V::new(number),
                ValueWriter::new(write_action),
            );
            seen.map(Observed::number)
        };
        self.with(Method::OrInsert, |vtable| vtable.or_insert = Some(Box::new(call)))
    }

    /// Such as `|map, key, make, writer| writer.write(map.entry(key).or_insert_with(make))`. It needs
    /// `entry` or `or_insert` beside it.
    pub fn or_insert_with(
        self,
        insert: impl Fn(&mut M, K, &dyn Fn() -> V, ValueWriter<V>) -> Option<Observed<V>> + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, (key, number), write_action| {
            let make = || {
                failpoint::hit(Failpoint::Closure);
                V::new(number)
            };
            insert(cast_mut(map), K::from_number(key), &make, ValueWriter::new(write_action))
                .map(Observed::number)
        };
        self.with(Method::OrInsertWith, |vtable| vtable.or_insert_with = Some(Box::new(call)))
    }

    /// Such as `|map, key, modify| _ = map.entry(key).and_modify(modify)`. It needs `entry` beside it.
    pub fn and_modify(
        self,
        modify: impl Fn(&mut M, K, &mut dyn FnMut(&mut V)) + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, key, write_action: WriteAction| {
            let mut old = None;
            modify(cast_mut(map), K::from_number(key), &mut |value| {
                failpoint::hit(Failpoint::Closure);
                old = Some(write_action.apply(value));
            });
            old
        };
        self.with(Method::AndModify, |vtable| vtable.and_modify = Some(Box::new(call)))
    }

    /// Such as `|map, key, see| see(map.entry(key).key())`. An occupied entry must give the stored
    /// key. It needs `entry` or `or_insert` beside it.
    pub fn entry_key(self, show: impl Fn(&mut M, K, &mut dyn FnMut(&K)) + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, key| {
            let mut seen = None;
            show(cast_mut(map), K::from_number(key), &mut |key| seen = Some(key.to_number()));
            seen.expect("the closure for `entry_key` must call `see`")
        };
        self.with(Method::EntryKey, |vtable| vtable.entry_key = Some(Box::new(call)))
    }
}
