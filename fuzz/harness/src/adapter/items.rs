//! A map's iterators, with whichever traits they have.

use std::fmt::Debug;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::DerefMut;

use super::Key;
use super::lend::Shows;
use crate::calls::{instrumented, uninstrumented};
use crate::entries::Entry;
use crate::erased::{Cursor, Direction, Ink, Opened, Powers, Touch};
use crate::values::Value;

/// Items that are a key and a value, or the key of a set.
pub struct Entries;
/// Items that are a key and a mutable value.
pub struct EntriesMut;
/// Items that are a key.
pub struct Keys;
/// Items that are a value.
pub struct Values;
/// Items that are a mutable value.
pub struct ValuesMut;

/// An item of the given kind. `How` only keeps the impls apart.
pub trait Yields<K, V, Kind, How> {
    fn touch(self, ink: Ink) -> Entry;
}

impl<K: Key, V: Value, A: Shows<K, X>, B: Shows<V, Y>, X, Y> Yields<K, V, Entries, (X, Y)>
    for (A, B)
{
    fn touch(self, _: Ink) -> Entry {
        (self.0.shown().to_trace(), self.1.shown().number())
    }
}

impl<K: Key, A: Shows<K, X>, X> Yields<K, (), Entries, (X,)> for A {
    fn touch(self, _: Ink) -> Entry {
        (self.shown().to_trace(), 0)
    }
}

impl<K: Key, V: Value, A: Shows<K, X>, B: DerefMut<Target = V>, X> Yields<K, V, EntriesMut, X>
    for (A, B)
{
    fn touch(mut self, ink: Ink) -> Entry {
        (self.0.shown().to_trace(), ink.apply(&mut *self.1))
    }
}

impl<K: Key, V, A: Shows<K, X>, X> Yields<K, V, Keys, X> for A {
    fn touch(self, _: Ink) -> Entry {
        (self.shown().to_trace(), 0)
    }
}

impl<K, V: Value, B: Shows<V, Y>, Y> Yields<K, V, Values, Y> for B {
    fn touch(self, _: Ink) -> Entry {
        (0, self.shown().number())
    }
}

impl<K, V: Value, B: DerefMut<Target = V>> Yields<K, V, ValuesMut, ()> for B {
    fn touch(mut self, ink: Ink) -> Entry {
        (0, ink.apply(&mut *self))
    }
}

type Step<I> = fn(&mut I, Option<usize>) -> Option<<I as Iterator>::Item>;
type Fold<I> = fn(I, &mut dyn FnMut(<I as Iterator>::Item));

/// The methods of the traits that an iterator may have.
pub struct Traits<I: Iterator> {
    pub exact: Option<fn(&I) -> usize>,
    pub fused: bool,
    pub back: Option<(Step<I>, Fold<I>)>,
    pub clone: Option<fn(&I) -> I>,
    pub debug: Option<fn(&I) -> &dyn Debug>,
}

/// Finds an iterator's traits. An inherent method wins where its bound holds, or else [`Lacks`].
pub struct Probe<I>(PhantomData<I>);

impl<I: Iterator> Probe<I> {
    pub fn of(_: &I) -> Self {
        Self(PhantomData)
    }
}

impl<I: ExactSizeIterator> Probe<I> {
    pub fn exact(&self) -> Option<fn(&I) -> usize> {
        Some(I::len)
    }
}

impl<I: FusedIterator> Probe<I> {
    pub fn fused(&self) -> bool {
        true
    }
}

impl<I: DoubleEndedIterator> Probe<I> {
    pub fn back(&self) -> Option<(Step<I>, Fold<I>)> {
        let step: Step<I> = |iter, skipped| match skipped {
            Some(skipped) => iter.nth_back(skipped),
            None => iter.next_back(),
        };
        Some((step, |iter, visit| iter.rfold((), |(), item| visit(item))))
    }
}

impl<I: Clone> Probe<I> {
    pub fn cloner(&self) -> Option<fn(&I) -> I> {
        Some(I::clone)
    }
}

impl<I: Debug> Probe<I> {
    pub fn debug(&self) -> Option<fn(&I) -> &dyn Debug> {
        Some(|iter| iter)
    }
}

pub trait Lacks<I: Iterator> {
    fn exact(&self) -> Option<fn(&I) -> usize> {
        None
    }

    fn fused(&self) -> bool {
        false
    }

    fn back(&self) -> Option<(Step<I>, Fold<I>)> {
        None
    }

    fn cloner(&self) -> Option<fn(&I) -> I> {
        None
    }

    fn debug(&self) -> Option<fn(&I) -> &dyn Debug> {
        None
    }
}

impl<I: Iterator> Lacks<I> for Probe<I> {}

/// Hands an iterator to an [`Adapter`](crate::Adapter), which then also tests each of
/// `ExactSizeIterator`, `FusedIterator`, `DoubleEndedIterator`, `Clone` and `Debug` that it has.
#[macro_export]
macro_rules! items {
    ($iter:expr) => {
        $crate::items!(@with $crate::adapter::Items::new, $iter)
    };
    (@with $make:expr, $iter:expr) => {{
        #[allow(unused_imports)]
        use $crate::adapter::Lacks as _;
        let iter = $iter;
        let probe = $crate::adapter::Probe::of(&iter);
        let (exact, fused, back) = (probe.exact(), probe.fused(), probe.back());
        let (clone, debug) = (probe.cloner(), probe.debug());
        $make(iter, $crate::adapter::Traits { exact, fused, back, clone, debug })
    }};
}

/// An iterator of a map with keys `K` and values `V`, from [`items!`](crate::items).
pub struct Items<'a, K, V, Kind>(pub(crate) Opened<'a>, PhantomData<fn(K, V, Kind)>);

impl<'a, K, V, Kind> Items<'a, K, V, Kind> {
    #[doc(hidden)]
    pub fn new<I, How>(iter: I, traits: Traits<I>) -> Self
    where
        I: Iterator<Item: Yields<K, V, Kind, How>> + 'a,
    {
        Self(traits.open(iter, I::Item::touch), PhantomData)
    }
}

impl<I: Iterator> Traits<I> {
    pub(crate) fn open<'a>(self, iter: I, touch: Touch<I::Item>) -> Opened<'a>
    where
        I: 'a,
    {
        uninstrumented(|| Box::new(Typed { iter, touch, traits: self }))
    }
}

struct Typed<I: Iterator> {
    iter: I,
    touch: Touch<I::Item>,
    traits: Traits<I>,
}

impl<'a, I: Iterator + 'a> Cursor<'a> for Typed<I> {
    fn powers(&self) -> Powers {
        let Traits { exact, fused, back, .. } = self.traits;
        Powers { is_exact: exact.is_some(), is_fused: fused, has_two_ends: back.is_some() }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.iter.size_hint()
    }

    fn len(&self) -> Option<usize> {
        self.traits.exact.map(|len| len(&self.iter))
    }

    fn debug(&self) -> Option<&dyn Debug> {
        self.traits.debug.map(|debug| debug(&self.iter))
    }

    fn fork(&self) -> Option<Opened<'a>> {
        let iter = self.traits.clone?(&self.iter);
        Some(Traits { ..self.traits }.open(iter, self.touch))
    }

    fn step(&mut self, direction: Direction, skipped: Option<usize>, ink: Ink) -> Option<Entry> {
        let item = instrumented(|| match (direction, skipped) {
            (Direction::Forwards, None) => self.iter.next(),
            (Direction::Forwards, Some(skipped)) => self.iter.nth(skipped),
            (Direction::Backwards, _) => self.traits.back?.0(&mut self.iter, skipped),
        });
        Some((self.touch)(item?, ink))
    }

    fn list(&mut self, most: usize, items: &mut Vec<Entry>) {
        while items.len() < most {
            let Some(item) = self.iter.next() else { break };
            items.push((self.touch)(item, Ink::Nothing));
        }
    }

    fn count(self: Box<Self>) -> usize {
        instrumented(|| self.iter.count())
    }

    /// Unwatched: if dropping an item panics here, rustc leaks the one that replaces it.
    fn last(self: Box<Self>, ink: Ink) -> Option<Entry> {
        Some((self.touch)(self.iter.last()?, ink))
    }

    fn fold(self: Box<Self>, direction: Direction, ink: Ink, visit: &mut dyn FnMut(Entry)) {
        let Self { iter, touch, traits } = *self;
        let visit: &mut dyn FnMut(I::Item) = &mut |item| uninstrumented(|| visit(touch(item, ink)));
        instrumented(|| match traits.back.filter(|_| direction == Direction::Backwards) {
            Some((_, fold)) => fold(iter, visit),
            None => iter.fold((), |(), item| visit(item)),
        });
    }

    fn forget(self: Box<Self>) {
        std::mem::forget(self.iter);
    }
}
