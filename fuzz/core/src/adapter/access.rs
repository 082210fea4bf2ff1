//! Reading and writing what a map hands out: a reference, a guard or a copy.
//!
//! The last parameter of each trait only keeps its impls apart, and is always inferred.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::erased::{UpdateResult, ValueRef, WriteAction};
use crate::instrument::conventions;
use crate::instrument::failpoint::uninstrumented;
use crate::instrument::values::Value;
use crate::oracle::multiset::Entry;

pub struct Direct;
pub struct ByDeref;

/// A `T`, or something that dereferences to one.
pub trait Borrows<T, How> {
    fn as_borrowed(&self) -> &T;
}

impl<T> Borrows<T, Direct> for T {
    fn as_borrowed(&self) -> &T {
        self
    }
}

impl<T, P: Deref<Target = T>> Borrows<T, ByDeref> for P {
    fn as_borrowed(&self) -> &T {
        self
    }
}

/// A mutable reference or guard, or a `Result` with one, from a map that may be full.
pub trait Writable<V, How> {
    fn write(self, write_action: WriteAction) -> Option<i64>;
}

impl<V: Value, P: DerefMut<Target = V>> Writable<V, Direct> for P {
    fn write(mut self, write_action: WriteAction) -> Option<i64> {
        Some(write_action.apply(&mut *self))
    }
}

impl<V: Value, P: DerefMut<Target = V>, E> Writable<V, ByDeref> for Result<P, E> {
    fn write(self, write_action: WriteAction) -> Option<i64> {
        conventions::note(|conventions| conventions.lends_in_result = true);
        self.ok().map(|mut value| write_action.apply(&mut *value))
    }
}

/// What a predicate is given: `&V` or `&mut V`.
pub trait PredicateArg<V> {
    fn value_ref(&mut self) -> ValueRef<'_>;
}

impl<V: Value> PredicateArg<V> for &V {
    fn value_ref(&mut self) -> ValueRef<'_> {
        ValueRef::Shared(self.number())
    }
}

impl<V: Value> PredicateArg<V> for &mut V {
    fn value_ref(&mut self) -> ValueRef<'_> {
        conventions::note(|conventions| conventions.lends_mutably = true);
        ValueRef::Mutable(*self)
    }
}

/// What `insert` and `remove` may return: the old value, a set's `bool`, `()`, or a `Result` with
/// one of those.
pub trait UpdateReturn<V> {
    /// Whether the old value has to be looked up beforehand.
    const OMITS_OLD_VALUE: bool = true;

    fn into_result(self) -> UpdateResult;
}

#[diagnostic::on_unimplemented(
    message = "`insert` should return the old value as `Option<{V}>`, a `bool` or `()`, but returns `{Self}`",
    note = "any of those may be in a `Result`; for a set, forward `set_insert`"
)]
pub trait InsertReturn<V>: UpdateReturn<V> {}

#[diagnostic::do_not_recommend]
impl<V, R: UpdateReturn<V>> InsertReturn<V> for R {}

#[diagnostic::on_unimplemented(
    message = "`remove` should return the old value as `Option<{V}>`, a `bool` or `()`, but returns `{Self}`",
    note = "for a set, forward `set_remove`; for anything else, write a closure"
)]
pub trait RemoveReturn<V>: UpdateReturn<V> {}

#[diagnostic::do_not_recommend]
impl<V, R: UpdateReturn<V>> RemoveReturn<V> for R {}

impl<V: Value> UpdateReturn<V> for Option<V> {
    const OMITS_OLD_VALUE: bool = false;

    fn into_result(self) -> UpdateResult {
        self.map_or(UpdateResult::Absent, |old| UpdateResult::Old(old.number()))
    }
}

impl<V> UpdateReturn<V> for bool {
    fn into_result(self) -> UpdateResult {
        if self { UpdateResult::Changed } else { UpdateResult::Unchanged }
    }
}

impl<V> UpdateReturn<V> for () {
    fn into_result(self) -> UpdateResult {
        UpdateResult::Nothing
    }
}

impl<V, R: UpdateReturn<V>, E> UpdateReturn<V> for Result<R, E> {
    const OMITS_OLD_VALUE: bool = R::OMITS_OLD_VALUE;

    fn into_result(self) -> UpdateResult {
        self.map_or(UpdateResult::Refused, R::into_result)
    }
}

/// What the harness has read of a value, or of an entry `(K, V)`.
#[must_use = "the closure returns it"]
pub struct Observed<T>(pub(super) Entry, PhantomData<fn() -> T>);

impl<T> Observed<T> {
    pub(super) fn new(entry: Entry) -> Self {
        Self(entry, PhantomData)
    }

    fn of_number(number: i64) -> Self {
        Self::new((0, number))
    }

    pub(super) fn number(self) -> i64 {
        self.0.1
    }
}

/// Reads a value: a reference, a guard or a copy.
pub fn read<V: Value, How>(value: impl Borrows<V, How>) -> Observed<V> {
    let seen = Observed::of_number(value.as_borrowed().number());
    if std::mem::needs_drop::<V>() {
        uninstrumented(|| drop(value));
    }
    seen
}

/// Writes through the mutable references that a map returns.
pub struct ValueWriter<V>(WriteAction, PhantomData<fn() -> V>);

impl<V> ValueWriter<V> {
    pub(super) fn new(write_action: WriteAction) -> Self {
        Self(write_action, PhantomData)
    }

    /// Reads a value, and writes a new one. It takes a mutable reference or guard, or a `Result`
    /// with one, and gives `None` for an `Err`.
    pub fn write<How>(&self, value: impl Writable<V, How>) -> Option<Observed<V>> {
        uninstrumented(|| value.write(self.0)).map(Observed::of_number)
    }
}
