//! What the code that `forward!` writes calls.
//!
//! Each result passes through a trait whose `Method` parameter is a type named for the method. A
//! compile error then says which method is at fault, and what it should return.

#![allow(missing_docs, reason = "it is hidden, and only for the macros")]

use std::fmt::Debug;
use std::marker::PhantomData;

use crate::adapter::access::{Borrows, ByDeref, Writable};
use crate::adapter::iter::MapItem;
use crate::adapter::{
    Adapter, AnyKey, Entries, Items, Key, Observed, Traits, ValueWriter, pair, read,
};
use crate::instrument::conventions;
use crate::instrument::values::Value;

#[allow(non_camel_case_types, reason = "an error message prints these")]
pub mod method {
    macro_rules! methods {
        ($($name:ident)*) => { $(pub struct $name;)* };
    }

    methods! {
        get get_mut get_key_value remove_entry first_key_value last_key_value pop_first pop_last
        len capacity is_empty contains contains_key is_subset is_superset is_disjoint split_off
        try_reserve iter keys values iter_mut values_mut drain into_iter into_keys into_values range
        range_mut extract_if union intersection difference symmetric_difference insert remove
    }
}

/// An adapter's types. It fixes them before a result is looked at, so that an error can name them.
pub struct Types<M, K, V>(PhantomData<fn(M, K, V)>);

pub fn types<M, K, V>(_: &Adapter<M, K, V>) -> Types<M, K, V> {
    Types(PhantomData)
}

impl<M, K, V> Clone for Types<M, K, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M, K, V> Copy for Types<M, K, V> {}

#[diagnostic::on_unimplemented(
    message = "`{Method}` should return an `Option` with a reference to a `{V}`, but returns `{Self}`",
    note = "a guard, a copy or a key and its value will do too; for anything else, write a closure"
)]
pub trait ReturnsValue<Method, V, How> {
    fn seen(self) -> Option<Observed<V>>;
}

impl<Method, V: Value, P: Borrows<V, How>, How> ReturnsValue<Method, V, (How,)> for Option<P> {
    fn seen(self) -> Option<Observed<V>> {
        self.map(read)
    }
}

impl<Method, K, V: Value> ReturnsValue<Method, V, ()> for Option<&(K, V)> {
    fn seen(self) -> Option<Observed<V>> {
        self.map(|entry| read::<V, ByDeref>(&entry.1))
    }
}

impl<Method, K, V: Value, P: Borrows<V, How>, How> ReturnsValue<Method, V, [How; 0]>
    for Option<(K, P)>
{
    fn seen(self) -> Option<Observed<V>> {
        self.map(|entry| read(entry.1))
    }
}

pub fn value<Method, M, K, V, How>(
    _: Method,
    _: Types<M, K, V>,
    result: impl ReturnsValue<Method, V, How>,
) -> Option<Observed<V>> {
    conventions::note_result(&result);
    result.seen()
}

#[diagnostic::on_unimplemented(
    message = "`{Method}` should return an `Option` with a `&mut {V}` or a guard, but returns `{Self}`"
)]
pub trait ReturnsMutable<Method, V, How> {
    fn written(self, writer: ValueWriter<V>) -> Option<Observed<V>>;
}

#[diagnostic::do_not_recommend]
impl<Method, V, P: Writable<V, How>, How> ReturnsMutable<Method, V, How> for Option<P> {
    fn written(self, writer: ValueWriter<V>) -> Option<Observed<V>> {
        writer.write(self?)
    }
}

pub fn mutable<Method, V, How>(
    _: Method,
    writer: ValueWriter<V>,
    result: impl ReturnsMutable<Method, V, How>,
) -> Option<Observed<V>> {
    result.written(writer)
}

#[diagnostic::on_unimplemented(
    message = "`{Method}` should return an `Option` with a `{K}` and its `{V}`, but returns `{Self}`",
    note = "each half may be a reference, a guard or a copy; for anything else, write a closure"
)]
pub trait ReturnsEntry<Method, K, V, How> {
    fn seen(self) -> Option<Observed<(K, V)>>;
}

#[diagnostic::do_not_recommend]
impl<Method, K, V, T: MapItem<K, V, Entries, How>, How> ReturnsEntry<Method, K, V, How>
    for Option<T>
{
    fn seen(self) -> Option<Observed<(K, V)>> {
        self.map(pair)
    }
}

pub fn entry<Method, M, K, V, How>(
    _: Method,
    _: Types<M, K, V>,
    result: impl ReturnsEntry<Method, K, V, How>,
) -> Option<Observed<(K, V)>> {
    result.seen()
}

#[diagnostic::on_unimplemented(message = "`{Method}` should return `{T}`, but returns `{Self}`")]
pub trait Returns<Method, T> {
    fn into_expected(self) -> T;
}

impl<Method, T> Returns<Method, T> for T {
    fn into_expected(self) -> T {
        self
    }
}

pub fn flag<Method, T>(_: Method, _: T, result: impl Returns<Method, bool>) -> bool {
    conventions::note_result(&result);
    result.into_expected()
}

pub fn new_map<Method, M, K, V>(
    _: Method,
    _: Types<M, K, V>,
    result: impl Returns<Method, M>,
) -> M {
    result.into_expected()
}

pub fn reserved<Method, E>(
    _: Method,
    result: impl Returns<Method, Result<(), E>>,
) -> Result<(), E> {
    result.into_expected()
}

#[diagnostic::on_unimplemented(
    message = "`{Method}` should return a `usize`, a `u64` or a `u32`, but returns `{Self}`"
)]
pub trait ReturnsCount<Method> {
    fn to_usize(self) -> usize;
}

macro_rules! counts {
    ($($count:ty),*) => {$(
        impl<Method> ReturnsCount<Method> for $count {
            fn to_usize(self) -> usize {
                self.try_into().unwrap_or(usize::MAX)
            }
        }
    )*};
}

counts!(usize, u64, u32);

pub fn count<Method, T>(_: Method, _: T, result: impl ReturnsCount<Method>) -> usize {
    result.to_usize()
}

#[diagnostic::on_unimplemented(
    message = "a set's `{Method}` should return a `bool`, the old key in an `Option`, or `()`, but returns `{Self}`",
    note = "any of those may be in a `Result`"
)]
pub trait SetReturn<Method> {
    /// What a map with `()` for values would return.
    type Plain;

    fn plain(self) -> Self::Plain;
}

impl<Method> SetReturn<Method> for bool {
    type Plain = Self;

    fn plain(self) -> Self {
        self
    }
}

impl<Method> SetReturn<Method> for () {
    type Plain = Self;

    fn plain(self) {}
}

impl<Method, K> SetReturn<Method> for Option<K> {
    type Plain = Option<()>;

    fn plain(self) -> Option<()> {
        self.map(|key| crate::instrument::failpoint::uninstrumented(|| drop(key)))
    }
}

impl<Method, R: SetReturn<Method>, E> SetReturn<Method> for Result<R, E> {
    type Plain = Result<R::Plain, E>;

    fn plain(self) -> Self::Plain {
        self.map(R::plain)
    }
}

pub fn set_update<Method, R: SetReturn<Method>>(_: Method, result: R) -> R::Plain {
    result.plain()
}

#[diagnostic::on_unimplemented(
    message = "`{Method}` should return an iterator, but returns `{Self}`"
)]
pub trait ReturnsIterator<Method>: Iterator {}

#[diagnostic::do_not_recommend]
impl<Method, I: Iterator> ReturnsIterator<Method> for I {}

pub fn iterator<Method, I: ReturnsIterator<Method>>(_: Method, iter: I) -> I {
    iter
}

#[diagnostic::on_unimplemented(
    message = "`{Method}` should yield `{Kind}` of a map from `{K}` to `{V}`, but yields `{Self}`",
    note = "each half may be a reference, a guard or a copy; convert any other item in a closure"
)]
pub trait Yields<Method, K, V, Kind, How>: MapItem<K, V, Kind, How> {}

#[diagnostic::do_not_recommend]
impl<Method, K, V, Kind, How, T: MapItem<K, V, Kind, How>> Yields<Method, K, V, Kind, How> for T {}

pub fn items<'a, Method, K, V, Kind, How, I>(
    _: Method,
    iter: I,
    traits: Traits<I>,
) -> Items<'a, K, V, Kind>
where
    I: Iterator<Item: Yields<Method, K, V, Kind, How>> + 'a,
{
    Items::new(iter, traits)
}

pub trait KeyArgument<'a, K> {
    fn from_key(key: &'a K) -> Self;
}

impl<K: Key> KeyArgument<'_, K> for K {
    fn from_key(key: &K) -> K {
        conventions::note(|conventions| conventions.takes_key_by_value = true);
        K::from_trace(key.to_trace())
    }
}

impl<'a, K: Key> KeyArgument<'a, K> for &'a K {
    fn from_key(key: &'a K) -> Self {
        conventions::note(|conventions| conventions.takes_key_by_value = false);
        key
    }
}

/// A key by value or by reference, whichever the method takes.
pub fn pass<'a, K, T: KeyArgument<'a, K>>(key: &'a K) -> T {
    T::from_key(key)
}

/// A key to look up. The inherent `pass` wins for a [`Key`]. Any other goes by a plain reference,
/// which coerces to `&str` or `&[u8]` and suits `impl AsRef`.
pub struct Lookup<'a, K>(pub &'a K);

impl<'a, K: Key> Lookup<'a, K> {
    pub fn pass<T: KeyArgument<'a, K>>(self, _: Parameter<T>) -> T {
        T::from_key(self.0)
    }
}

pub trait ByReference<'a, K> {
    fn pass(self, parameter: Parameter<&'a K>) -> &'a K;
}

impl<'a, K> ByReference<'a, K> for Lookup<'a, K> {
    fn pass(self, _: Parameter<&'a K>) -> &'a K {
        self.0
    }
}

/// The type that a method takes its key as. A generic one, such as `impl Borrow<K>`, leaves that open.
pub struct Parameter<T>(PhantomData<fn() -> T>);

impl<T> Parameter<T> {
    #[allow(clippy::new_without_default, reason = "only the macro makes one")]
    pub fn new() -> Self {
        Self(PhantomData)
    }
}

impl<T> Clone for Parameter<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Parameter<T> {}

/// This method wins over the trait's wherever it can apply, and so makes an open type a reference.
impl<K> Parameter<&K> {
    pub fn or_a_reference_to(self, _: &K) {}
}

pub trait IsInferred: Sized {
    fn or_a_reference_to<K>(self, _: &K) {}
}

impl<T> IsInferred for Parameter<T> {}

/// Makes reports print keys by their `Debug`. This `with_key_debug` wins over the trait's if they have it.
impl<M, K: AnyKey + Debug, V> Types<M, K, V> {
    pub fn with_key_debug(self, mut adapter: Adapter<M, K, V>) -> Adapter<M, K, V> {
        adapter.builder.descriptor.keys.debug = |number| format!("{:?}", K::for_lookup(number));
        adapter
    }
}

pub trait WithoutDebug<A>: Sized {
    fn with_key_debug(self, adapter: A) -> A {
        adapter
    }
}

impl<M, K, V> WithoutDebug<Adapter<M, K, V>> for Types<M, K, V> {}
