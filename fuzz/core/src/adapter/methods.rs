//! The methods of `Adapter` that each take a closure for one method of the map.

use std::any::Any;
use std::ops::Bound;

use super::access::{InsertReturn, RemoveReturn};
use super::arguments::{increment_each, make, modify_with, observe_key};
use super::erased::{InvariantError, Reply, Update, cast, cast_mut};
use super::{
    Adapter, AnyKey, Entries, EntriesMut, EntryPlan, Items, Keys, Observed, Predicate,
    SourceIterator, ThreadSafe, ValueWriter, Values, ValuesMut,
};
use crate::instrument::conventions::note_result;
use crate::instrument::failpoint::{instrumented, with_fallible_allocation};
use crate::instrument::values::Value;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::trace::method::Method;
use crate::trace::{SetForm, SetOperation, SetRelation};

macro_rules! define_method {
    ($(#[$doc:meta])* $variant:ident $name:ident) => {};
    (
        $(#[$doc:meta])* $variant:ident $name:ident
        [$($signature:tt)*] |$f:ident, $map:pat_param, $args:pat_param| $call:expr
    ) => {
        $(#[$doc])*
        #[track_caller]
        pub fn $name(self, $f: impl $($signature)* + ThreadSafe) -> Self {
            self.with(Method::$variant, move |$map, $args| Reply::from($call))
        }
    };
}

macro_rules! define_methods {
    ($(
        $(#[$doc:meta])* $variant:ident $name:ident $closure:literal
        $([$($signature:tt)*] |$f:ident, $map:pat_param, $args:pat_param| $call:expr)?;
    )*) => {$(
        define_method!($(#[$doc])* $variant $name $([$($signature)*] |$f, $map, $args| $call)?);
    )*};
}

#[allow(
    clippy::should_implement_trait,
    clippy::wrong_self_convention,
    reason = "each method is named for the map's"
)]
impl<M: 'static, K: AnyKey, V: Value> Adapter<M, K, V> {
    /// It may return the old value, a set's `bool`, `()`, or a `Result` with one of those.
    #[track_caller]
    pub fn insert<R: InsertReturn<V>>(
        self,
        insert: impl Fn(&mut M, K, V) -> R + ThreadSafe,
    ) -> Self {
        let call = move |map: &mut dyn Any, key, number| {
            let value = V::new(number);
            let result = instrumented(|| insert(cast_mut(map), K::from_number(key), value));
            note_result(&result);
            result.into_result()
        };
        let update = Update { call: Box::new(call), omits_old_value: R::OMITS_OLD_VALUE };
        self.set(Method::Insert, |vtable| vtable.insert = Some(update))
    }

    /// It may return the old value, a set's `bool`, or `()`.
    #[track_caller]
    pub fn remove<R: RemoveReturn<V>>(self, remove: impl Fn(&mut M, K) -> R + ThreadSafe) -> Self {
        let call = move |map: &mut dyn Any, key, _| {
            let result = instrumented(|| remove(cast_mut(map), K::for_lookup(key)));
            note_result(&result);
            result.into_result()
        };
        let update = Update { call: Box::new(call), omits_old_value: R::OMITS_OLD_VALUE };
        self.set(Method::Remove, |vtable| vtable.remove = Some(update))
    }

    /// Such as `|map, key| map.get(&key).map(read)`.
    #[track_caller]
    pub fn get(self, get: impl Fn(&M, K) -> Option<Observed<V>> + Copy + ThreadSafe) -> Self {
        let number = move |map: &M, key| get(map, K::for_lookup(key)).map(Observed::number);
        let first_failed_lookup = move |map: &dyn Any, entries: &[Entry]| {
            let map = cast(map);
            entries.iter().copied().find(|&(key, value)| number(map, key) != Some(value))
        };
        self.set(Method::Get, |vtable| {
            vtable.get = Some(Box::new(move |map, key| number(cast(map), key)));
            vtable.first_failed_lookup = Some(Box::new(first_failed_lookup));
        })
    }

    /// The number of entries.
    #[track_caller]
    pub fn len(self, len: impl Fn(&M) -> usize + ThreadSafe) -> Self {
        self.set(Method::Len, |vtable| vtable.len = Some(Box::new(move |map| len(cast(map)))))
    }

    /// Checks the map's own invariant. It is called after every op.
    ///
    /// ```
    /// # use std::collections::BTreeMap;
    /// # use longmap_harness_core::{Adapter, forward};
    /// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
    /// let adapter = forward!(adapter => basic).check(|map| match map.keys().is_sorted() {
    ///     true => Ok(()),
    ///     false => Err("the keys are out of order".to_owned()),
    /// });
    /// adapter.target().search(1, 100).unwrap();
    /// ```
    #[track_caller]
    pub fn check(self, check: impl Fn(&M) -> Result<(), String> + ThreadSafe) -> Self {
        let invariant_error =
            |message| InvariantError { clause: "check".into(), message, slot: None };
        self.set(Method::Check, |vtable| {
            vtable.check = Some(Box::new(move |map| check(cast(map)).map_err(invariant_error)))
        })
    }

    /// It must fail for 2^60 entries or more.
    #[track_caller]
    pub fn try_reserve<E>(
        self,
        reserve: impl Fn(&mut M, usize) -> Result<(), E> + ThreadSafe,
    ) -> Self {
        self.with(Method::TryReserve, move |map, args| {
            let result = with_fallible_allocation(|| reserve(map.mutable(), args.size));
            result.map_or(Outcome::Error, |()| Outcome::Done).into()
        })
    }

    method_table!(define_methods);
}

impl<M: 'static, K: AnyKey> Adapter<M, K, ()> {
    /// Such as `(SetOperation::Union, |a, b| items!(a.union(b)))`.
    #[track_caller]
    pub fn set_iterator(
        self,
        operation: SetOperation,
        open: impl for<'a> Fn(&'a M, &'a M) -> Items<'a, K, (), Entries> + ThreadSafe,
    ) -> Self {
        self.with(operation.iterator_method(), move |set, args| {
            open(set.shared(), args.other.shared()).into()
        })
    }

    /// Such as `(SetOperation::Union, |a, b| a | b)`.
    #[track_caller]
    pub fn set_operator(
        self,
        operation: SetOperation,
        combine: impl Fn(&M, &M) -> M + ThreadSafe,
    ) -> Self {
        self.with(operation.method(SetForm::New), move |set, args| {
            Reply::map(combine(set.shared(), args.other.shared()))
        })
    }

    /// Such as `(SetOperation::Union, |a, b| *a |= b)`.
    #[track_caller]
    pub fn set_assignment(
        self,
        operation: SetOperation,
        combine: impl Fn(&mut M, &M) + ThreadSafe,
    ) -> Self {
        self.with(operation.method(SetForm::InPlace), move |set, args| {
            combine(set.mutable(), args.other.shared());
            ().into()
        })
    }

    /// Such as `(SetRelation::Subset, |a, b| a.is_subset(b))`.
    #[track_caller]
    pub fn set_relation(
        self,
        relation: SetRelation,
        holds: impl Fn(&M, &M) -> bool + ThreadSafe,
    ) -> Self {
        self.with(relation.method(), move |set, args| {
            holds(set.shared(), args.other.shared()).into()
        })
    }
}

impl<V: Value> From<Option<Observed<V>>> for Reply<'_> {
    fn from(value: Option<Observed<V>>) -> Self {
        Outcome::Value(value.map(Observed::number)).into()
    }
}

impl<K, V> From<Option<Observed<(K, V)>>> for Reply<'_> {
    fn from(entry: Option<Observed<(K, V)>>) -> Self {
        Outcome::Entry(entry.map(|entry| entry.0)).into()
    }
}

impl<'a, K, V, Kind> From<Items<'a, K, V, Kind>> for Reply<'a> {
    fn from(items: Items<'a, K, V, Kind>) -> Self {
        Self::Iter(items.0)
    }
}
