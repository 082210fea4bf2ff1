//! What an adapter's closures are given, beside keys and values.

use std::marker::PhantomData;
use std::ops::Bound;

use super::access::{Borrows, PredicateArg, Writable};
use super::erased::{Args, DynPredicate, SourceIter};
use super::{AnyKey, Observed, Occupied, ValueWriter};
use crate::instrument::failpoint::{self, uninstrumented};
use crate::instrument::values::Value;
use crate::oracle::outcome::Outcome;
use crate::trace::Failpoint;
use crate::trace::action::WriteAction;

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

/// What to do with one entry. `forward!(adapter => entry = Entry)` writes this:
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
pub struct EntryPlan<V> {
    if_occupied: Occupied<i64>,
    if_vacant: Option<i64>,
    writer: ValueWriter<V>,
}

impl<V: Value> EntryPlan<V> {
    pub(super) fn new(args: &Args<'_>) -> Self {
        let (if_occupied, if_vacant) = args.entry.expect("a call of `entry` has a plan");
        Self { if_occupied, if_vacant, writer: ValueWriter::new(args.write) }
    }

    /// What to do if the entry is occupied.
    pub fn occupied(&self) -> Occupied<V> {
        match self.if_occupied {
            Occupied::Get => Occupied::Get,
            Occupied::GetMut => Occupied::GetMut,
            Occupied::IntoMut => Occupied::IntoMut,
            Occupied::Insert(number) => Occupied::Insert(V::new(number)),
            Occupied::Remove => Occupied::Remove,
        }
    }

    /// The value to insert if the entry is vacant, or `None` to leave it so.
    pub fn vacant(&self) -> Option<V> {
        self.if_vacant.map(V::new)
    }

    /// As [`ValueWriter::write`].
    pub fn write<How>(&self, value: impl Writable<V, How>) -> Option<Observed<V>> {
        self.writer.write(value)
    }
}

impl<'a> Args<'a> {
    pub(super) fn predicate<K, V>(self) -> Predicate<'a, K, V> {
        Predicate(self.predicate.expect("the call has a predicate").ask, PhantomData)
    }

    pub(super) fn source<K, V>(self) -> SourceIterator<'a, K, V> {
        SourceIterator::new(self.source.expect("the call has a source"))
    }

    pub(super) fn bounds<K: AnyKey>(&self) -> (Bound<K>, Bound<K>) {
        let (from, to) = self.bounds.expect("the call has bounds");
        (from.map(K::for_lookup), to.map(K::for_lookup))
    }
}

/// The closure for `or_insert_with`.
pub(crate) fn make<V: Value>(number: i64) -> V {
    failpoint::hit(Failpoint::Closure);
    V::new(number)
}

/// Gives `call` the closure for `and_modify`. The result is the value that it was lent.
pub(super) fn modify_with<V: Value>(
    write: WriteAction,
    call: impl FnOnce(&mut dyn FnMut(&mut V)),
) -> Outcome {
    let mut old = None;
    call(&mut |value| {
        failpoint::hit(Failpoint::Closure);
        old = Some(write.apply(value));
    });
    Outcome::Value(old)
}

pub(super) fn observe_key<K: AnyKey>(call: impl FnOnce(&mut dyn FnMut(&K))) -> Outcome {
    let mut seen = None;
    call(&mut |key| seen = Some(key.to_number()));
    Outcome::Entry(Some((seen.expect("the closure for `entry_key` must call `see`"), 0)))
}

/// Adds 1 to each value that `call` finds. The results are the old ones.
pub(super) fn increment_each<K: AnyKey, V: Value>(
    numbers: &[i64],
    call: impl FnOnce(&[K], &mut dyn FnMut(Option<&mut V>)),
) -> Outcome {
    let keys: Vec<K> = uninstrumented(|| numbers.iter().copied().map(K::for_lookup).collect());
    let mut found = uninstrumented(|| Vec::with_capacity(keys.len()));
    call(&keys, &mut |value| found.push(value.map(V::increment)));
    Outcome::Each(found)
}
