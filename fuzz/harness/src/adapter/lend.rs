//! Reading and writing what a map hands out: a reference, a guard or a copy.
//!
//! The last parameter of each trait only keeps its impls apart, and is always inferred.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::items::{Entries, Yields};
use crate::calls::uninstrumented;
use crate::entries::Entry;
use crate::erased::{Ink, Loan, Said};
use crate::values::Value;

pub struct Itself;
pub struct Behind;

/// A `T`, or something that dereferences to one.
pub trait Shows<T, How> {
    fn shown(&self) -> &T;
}

impl<T> Shows<T, Itself> for T {
    fn shown(&self) -> &T {
        self
    }
}

impl<T, P: Deref<Target = T>> Shows<T, Behind> for P {
    fn shown(&self) -> &T {
        self
    }
}

/// A mutable reference or guard, or a `Result` with one, from a map that may be full.
pub trait Writable<V, How> {
    fn write(self, ink: Ink) -> Option<i64>;
}

impl<V: Value, P: DerefMut<Target = V>> Writable<V, Itself> for P {
    fn write(mut self, ink: Ink) -> Option<i64> {
        Some(ink.apply(&mut *self))
    }
}

impl<V: Value, P: DerefMut<Target = V>, E> Writable<V, Behind> for Result<P, E> {
    fn write(self, ink: Ink) -> Option<i64> {
        self.ok().map(|mut value| ink.apply(&mut *value))
    }
}

/// What a predicate is given: `&V` or `&mut V`.
pub trait Asked<V> {
    fn loan(&mut self) -> Loan<'_>;
}

impl<V: Value> Asked<V> for &V {
    fn loan(&mut self) -> Loan<'_> {
        Loan::Shared(self.number())
    }
}

impl<V: Value> Asked<V> for &mut V {
    fn loan(&mut self) -> Loan<'_> {
        Loan::Mutable(*self)
    }
}

/// What `insert` and `remove` may return: the old value, a set's `bool`, `()`, or a `Result` with
/// one of those.
pub trait Reply<V> {
    /// Whether the old value has to be looked up beforehand.
    const IS_TERSE: bool = true;

    fn said(self) -> Said;
}

impl<V: Value> Reply<V> for Option<V> {
    const IS_TERSE: bool = false;

    fn said(self) -> Said {
        self.map_or(Said::Absent, |old| Said::Old(old.number()))
    }
}

impl<V> Reply<V> for bool {
    fn said(self) -> Said {
        if self { Said::Changed } else { Said::Unchanged }
    }
}

impl<V> Reply<V> for () {
    fn said(self) -> Said {
        Said::Nothing
    }
}

impl<V, R: Reply<V>, E> Reply<V> for Result<R, E> {
    const IS_TERSE: bool = R::IS_TERSE;

    fn said(self) -> Said {
        self.map_or(Said::Refused, R::said)
    }
}

/// What the harness has read of a value, or of an entry `(K, V)`.
#[must_use = "the closure returns it"]
pub struct Seen<T>(pub(super) Entry, PhantomData<fn() -> T>);

impl<T> Seen<T> {
    fn of_number(number: i64) -> Self {
        Self((0, number), PhantomData)
    }

    pub(super) fn number(self) -> i64 {
        self.0.1
    }
}

/// Reads a value: a reference, a guard or a copy.
pub fn read<V: Value, How>(value: impl Shows<V, How>) -> Seen<V> {
    let seen = Seen::of_number(value.shown().number());
    if std::mem::needs_drop::<V>() {
        uninstrumented(|| drop(value));
    }
    seen
}

/// Reads a key and its value, or the key of a set.
pub fn pair<K, V, How>(entry: impl Yields<K, V, Entries, How>) -> Seen<(K, V)> {
    Seen(uninstrumented(|| entry.touch(Ink::Nothing)), PhantomData)
}

/// Writes through the mutable references that a map returns.
pub struct Pen<V>(Ink, PhantomData<fn() -> V>);

impl<V> Pen<V> {
    pub(super) fn new(ink: Ink) -> Self {
        Self(ink, PhantomData)
    }

    /// Reads a value, and writes a new one. It takes a mutable reference or guard, or a `Result`
    /// with one, and gives `None` for an `Err`.
    pub fn write<How>(&self, value: impl Writable<V, How>) -> Option<Seen<V>> {
        uninstrumented(|| value.write(self.0)).map(Seen::of_number)
    }
}
