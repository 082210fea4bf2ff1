//! What only earlier programs need: `Subject`, a thin shim over [`Adapter`].

use std::any::TypeId;
use std::sync::{Mutex, PoisonError};

use super::target::{MapSource, Runner, Target};
use crate::adapter::erased::{ClosureText, Descriptor, Setup};
use crate::adapter::{Adapter, ByDeref, read};
use crate::instrument::panics;
use crate::instrument::values::Value;
use crate::items;
use crate::trace::method::{Method, Methods};
use crate::trace::{EntryAction, Header, KeyFilter, Op, Trace};

/// What an optional method of [`Subject`] returns until you implement it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unsupported;

/// The result of an optional method. An op that needs an unsupported one is skipped.
pub type Optional<T> = Result<T, Unsupported>;

/// A map with `i64` keys, described by a trait. Prefer an [`Adapter`], which takes more kinds of
/// map and has more checks.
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

/// The result of an optional method. If the map lacks it, the op is skipped.
fn or_skip<T>(result: Optional<T>) -> T {
    result.unwrap_or_else(|Unsupported| panics::skip_op())
}

fn adapter<S: Subject>() -> Adapter<S, i64, S::Value> {
    Adapter::<S, i64, S::Value>::new(S::create)
        .insert(S::insert)
        .get(|map, key| map.get(key).map(read::<S::Value, ByDeref>))
        .contains_key(|map, key| map.get(key).is_some())
        .remove(S::remove)
        .len(S::len)
        .iter(|map| items!(map.iter()))
        .check(S::check)
        .clear(|map| or_skip(map.clear()))
        .or_insert(|map, key, value, _| {
            Some(read::<S::Value, ByDeref>(or_skip(map.entry_or_insert(key, value))))
        })
        .with(Method::EntryRemove, |map, args| {
            or_skip(map.mutable::<S>().entry_remove(args.key))
                .map(|old| read::<S::Value, ByDeref>(&old))
                .into()
        })
        .retain(|map, mut keep| or_skip(map.retain(|key, value| keep.ask(key, value))))
        .clone(|map| or_skip(map.duplicate()))
        .clone_from(|map, source| *map = or_skip(source.duplicate()))
        .eq(|a, b| or_skip(a.equals(b)))
        // A capacity that is not known covers any request.
        .capacity(|map| map.capacity().unwrap_or(usize::MAX))
        .reserve(|map, more| or_skip(map.reserve(more)))
        .shrink_to_fit(|map| or_skip(map.shrink_to_fit()))
        .printed_by(|_| ClosureText::InSource)
}

/// A static cannot be generic, so all types share a list.
fn descriptor_of<S: Subject>() -> &'static Descriptor {
    static KNOWN: Mutex<Vec<(TypeId, &Descriptor)>> = Mutex::new(Vec::new());

    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&(_, descriptor)) = known.iter().find(|known| known.0 == TypeId::of::<S>()) {
        return descriptor;
    }
    let descriptor = adapter::<S>().finish();
    known.push((TypeId::of::<S>(), descriptor));
    descriptor
}

/// The optional methods that the map has. Only a call can tell.
fn implemented_methods(declared: Methods, run: Runner<'_>) -> Methods {
    let trials = [
        (Method::Clear, Op::Clear),
        (Method::OrInsert, Op::Entry(EntryAction::OrInsert, 1, 1)),
        (Method::EntryRemove, Op::Entry(EntryAction::Remove, 1, 1)),
        (Method::Retain, Op::Retain(KeyFilter { modulus: 1, below: 1 })),
        (Method::Clone, Op::Clone),
        (Method::CloneFrom, Op::CloneFrom),
        (Method::Eq, Op::Equal),
        (Method::Reserve, Op::Reserve(1)),
        (Method::ShrinkToFit, Op::ShrinkToFit),
    ];
    let mut implemented = declared;
    for (method, op) in trials {
        let result = run(&Trace::trusted(Header::default(), vec![Op::Insert(1, 1), op]));
        if result.is_ok_and(|summary| summary.ops_skipped > 0) {
            implemented -= method;
        }
    }
    implemented
}

impl Target {
    /// A map that implements [`Subject`]. Prefer [`Adapter::target`].
    pub const fn of<S: Subject>() -> Self {
        Self(MapSource::Lazy { descriptor: descriptor_of::<S>, methods: implemented_methods })
    }
}
