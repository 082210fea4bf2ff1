//! The one signature that each optional method has, once its types are erased.

use std::any::Any;

use super::{BoxedIter, DynPredicate, Occupied, SourceIter, cast, cast_mut, erase};
use crate::instrument::conventions;
use crate::oracle::outcome::Outcome;
use crate::trace::KeyFilter;
use crate::trace::action::{Bounds, EntryStep, WriteAction};

/// A map, as a method takes it.
#[derive(Default)]
pub(crate) enum Receiver<'a> {
    #[default]
    None,
    Shared(&'a dyn Any),
    Mutable(&'a mut dyn Any),
    Owned(Box<dyn Any>),
}

impl<'a> Receiver<'a> {
    pub(crate) fn shared<M: 'static>(self) -> &'a M {
        cast(self.into_ref())
    }

    pub(crate) fn mutable<M: 'static>(self) -> &'a mut M {
        cast_mut(self.into_mut())
    }

    pub(crate) fn owned<M: 'static>(self) -> M {
        let Self::Owned(map) = self else { unreachable!("the method consumes its map") };
        *map.downcast().expect("a map has its adapter's type")
    }

    #[inline(never)]
    fn into_ref(self) -> &'a dyn Any {
        if let Self::Shared(map) = self { map } else { self.into_mut() }
    }

    #[inline(never)]
    fn into_mut(self) -> &'a mut dyn Any {
        let Self::Mutable(map) = self else { unreachable!("the method borrows its map") };
        map
    }
}

/// A predicate that answers whether a filter has a key.
pub(crate) struct FilterCall<'a> {
    pub(crate) filter: KeyFilter,
    /// What is written to the value of a key that the filter has, and to that of any other.
    pub(crate) writes: [WriteAction; 2],
    pub(crate) ask: DynPredicate<'a>,
}

/// The arguments of one call. A method takes those that it needs.
#[derive(Default)]
pub(crate) struct Args<'a> {
    pub(crate) key: i64,
    pub(crate) value: i64,
    pub(crate) size: usize,
    pub(crate) write: WriteAction,
    pub(crate) keys: &'a [i64],
    pub(crate) bounds: Option<Bounds>,
    /// What to do with an entry if it is occupied, and what to insert if it is vacant.
    pub(crate) entry: Option<(Occupied<i64>, Option<i64>)>,
    pub(crate) steps: &'a [EntryStep],
    pub(crate) predicate: Option<FilterCall<'a>>,
    pub(crate) source: Option<&'a mut SourceIter>,
    pub(crate) other: Receiver<'a>,
    /// Which variable that is, in a program.
    pub(crate) other_variable: Option<usize>,
}

impl Args<'_> {
    pub(crate) fn of_key(key: i64) -> Self {
        Self { key, ..Self::default() }
    }
}

pub(crate) enum Reply<'a> {
    Outcome(Outcome),
    Map(Box<dyn Any>),
    Iter(BoxedIter<'a>),
}

impl<'a> Reply<'a> {
    pub(crate) fn into_outcome(self) -> Outcome {
        let Self::Outcome(outcome) = self else {
            unreachable!("the method returns a plain result")
        };
        outcome
    }

    pub(crate) fn into_iterator(self) -> BoxedIter<'a> {
        let Self::Iter(iter) = self else { unreachable!("the method returns an iterator") };
        iter
    }

    pub(crate) fn into_map(self) -> Box<dyn Any> {
        let Self::Map(map) = self else { unreachable!("the method returns a map") };
        map
    }

    pub(crate) fn map<M: 'static>(map: M) -> Self {
        Self::Map(erase(map))
    }
}

impl From<Outcome> for Reply<'_> {
    fn from(outcome: Outcome) -> Self {
        Self::Outcome(outcome)
    }
}

impl From<()> for Reply<'_> {
    fn from((): ()) -> Self {
        Outcome::Done.into()
    }
}

impl From<bool> for Reply<'_> {
    fn from(flag: bool) -> Self {
        Outcome::Flag(flag).into()
    }
}

impl From<usize> for Reply<'_> {
    fn from(count: usize) -> Self {
        conventions::note_result(&count);
        Outcome::count(count).into()
    }
}
