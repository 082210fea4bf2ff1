//! A map's iterators, with whichever traits they have.

mod provided;

use std::fmt::Debug;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::ops::DerefMut;

use super::access::Borrows;
use super::erased::{
    Answer, BoxedIter, Callback, Direction, DynIter, ItemReader, IterCapabilities, WriteAction,
};
use super::{AnyKey, Observed};
use crate::instrument::failpoint::{instrumented, uninstrumented};
use crate::instrument::values::Value;
use crate::oracle::multiset::Entry;
use crate::trace::IterCall;
pub use provided::Provided;
use provided::{Consume, Search};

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
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read as `{Kind}` of a map from `{K}` to `{V}`",
    note = "each half may be a reference, a guard or a copy; convert any other item with `Iterator::map`"
)]
pub trait MapItem<K, V, Kind, How>: Sized {
    fn peek_item(&self) -> Entry;

    fn read_item(self, _: WriteAction) -> Entry {
        self.peek_item()
    }
}

impl<K: AnyKey, V: Value, A: Borrows<K, X>, B: Borrows<V, Y>, X, Y> MapItem<K, V, Entries, (X, Y)>
    for (A, B)
{
    fn peek_item(&self) -> Entry {
        (self.0.as_borrowed().to_number(), self.1.as_borrowed().number())
    }
}

/// Such as the `&(K, V)` of a map that stores pairs.
impl<K: AnyKey, V: Value> MapItem<K, V, Entries, ()> for &(K, V) {
    fn peek_item(&self) -> Entry {
        (self.0.to_number(), self.1.number())
    }
}

impl<K: AnyKey, A: Borrows<K, X>, X> MapItem<K, (), Entries, (X,)> for A {
    fn peek_item(&self) -> Entry {
        (self.as_borrowed().to_number(), 0)
    }
}

impl<K: AnyKey, V: Value, A: Borrows<K, X>, B: DerefMut<Target = V>, X> MapItem<K, V, EntriesMut, X>
    for (A, B)
{
    fn peek_item(&self) -> Entry {
        (self.0.as_borrowed().to_number(), self.1.number())
    }

    fn read_item(mut self, write_action: WriteAction) -> Entry {
        (self.0.as_borrowed().to_number(), write_action.apply(&mut *self.1))
    }
}

impl<K: AnyKey, V, A: Borrows<K, X>, X> MapItem<K, V, Keys, X> for A {
    fn peek_item(&self) -> Entry {
        (self.as_borrowed().to_number(), 0)
    }
}

impl<K, V: Value, B: Borrows<V, Y>, Y> MapItem<K, V, Values, Y> for B {
    fn peek_item(&self) -> Entry {
        (0, self.as_borrowed().number())
    }
}

impl<K, V: Value, B: DerefMut<Target = V>> MapItem<K, V, ValuesMut, ()> for B {
    fn peek_item(&self) -> Entry {
        (0, self.number())
    }

    fn read_item(mut self, write_action: WriteAction) -> Entry {
        (0, write_action.apply(&mut *self))
    }
}

/// Reads a key and its value, or the key of a set.
pub fn pair<K, V, How>(entry: impl MapItem<K, V, Entries, How>) -> Observed<(K, V)> {
    Observed::new(uninstrumented(|| entry.read_item(WriteAction::Nothing)))
}

type StepFn<I> = fn(&mut I, Option<usize>) -> Option<<I as Iterator>::Item>;
type FoldFn<I> = fn(I, &mut dyn FnMut(<I as Iterator>::Item));

/// The methods of the traits that an iterator may have.
pub struct Traits<I: Iterator> {
    pub exact: Option<fn(&I) -> usize>,
    pub fused: bool,
    pub back: Option<(StepFn<I>, FoldFn<I>)>,
    pub clone: Option<fn(&I) -> I>,
    pub debug: Option<fn(&I) -> &dyn Debug>,
    pub provided: Provided<I>,
}

/// Finds an iterator's traits. An inherent method wins where its bound holds, or else [`Lacks`].
pub struct Probe<I>(PhantomData<I>);

impl<I: Iterator> Probe<I> {
    pub fn of(_: &I) -> Self {
        Self(PhantomData)
    }

    pub fn for_provided(&self) -> &Self {
        self
    }

    pub fn plain(&self) -> Option<(Search<I>, Consume<I>)> {
        Some((provided::search, provided::consume))
    }
}

impl<I: Iterator<Item: Ord>> Probe<I> {
    pub fn ordered(&self) -> Option<Consume<I>> {
        Some(provided::ordered)
    }
}

impl<I: DoubleEndedIterator + ExactSizeIterator> Probe<I> {
    pub fn rposition(&self) -> Option<Search<I>> {
        Some(provided::rposition)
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
    pub fn rfind(&self) -> Option<Search<I>> {
        Some(provided::rfind)
    }

    pub fn back(&self) -> Option<(StepFn<I>, FoldFn<I>)> {
        let step: StepFn<I> = |iter, skipped| match skipped {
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
    fn plain(&self) -> Option<(Search<I>, Consume<I>)> {
        None
    }

    fn ordered(&self) -> Option<Consume<I>> {
        None
    }

    fn rfind(&self) -> Option<Search<I>> {
        None
    }

    fn rposition(&self) -> Option<Search<I>> {
        None
    }

    fn exact(&self) -> Option<fn(&I) -> usize> {
        None
    }

    fn fused(&self) -> bool {
        false
    }

    fn back(&self) -> Option<(StepFn<I>, FoldFn<I>)> {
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

impl<I: Iterator> Lacks<I> for PhantomData<I> {}

/// In a module that imports this, `items!` leaves out the provided methods, and so compiles sooner.
/// Its method takes `self`, and so wins over the inherent one.
pub(crate) trait WithoutProvidedMethods<I>: Sized {
    fn for_provided(self) -> PhantomData<I> {
        PhantomData
    }
}

impl<I> WithoutProvidedMethods<I> for Probe<I> {}

/// Hands an iterator to an [`Adapter`](crate::Adapter), which then also tests each of
/// `ExactSizeIterator`, `FusedIterator`, `DoubleEndedIterator`, `Clone` and `Debug` that it has.
///
/// Give it the map's own iterator. An adaptor such as `map` or `copied` hides the methods that it overrides.
///
/// ```
/// # use std::collections::BTreeMap;
/// # use longmap_harness_core::{Adapter, forward, items};
/// # let adapter = Adapter::<BTreeMap<u8, i64>, u8, i64>::new(|_| BTreeMap::new());
/// let adapter = forward!(adapter => basic).drain(|map| items!(std::mem::take(map).into_iter()));
/// adapter.target().search(1, 100).unwrap();
/// ```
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
        let probe = probe.for_provided();
        let provided = $crate::adapter::Provided {
            plain: probe.plain(),
            rfind: probe.rfind(),
            rposition: probe.rposition(),
            ordered: probe.ordered(),
        };
        $make(iter, $crate::adapter::Traits { exact, fused, back, clone, debug, provided })
    }};
}

/// An iterator of a map with keys `K` and values `V`, from [`items!`](crate::items).
pub struct Items<'a, K, V, Kind>(pub(crate) BoxedIter<'a>, PhantomData<fn(K, V, Kind)>);

impl<'a, K, V, Kind> Items<'a, K, V, Kind> {
    #[doc(hidden)]
    pub fn new<I, How>(iter: I, traits: Traits<I>) -> Self
    where
        I: Iterator<Item: MapItem<K, V, Kind, How>> + 'a,
    {
        let reader = ItemReader { take: I::Item::read_item, peek: I::Item::peek_item };
        Self(traits.open(iter, reader), PhantomData)
    }
}

impl<I: Iterator> Traits<I> {
    pub(crate) fn open<'a>(self, iter: I, reader: ItemReader<I::Item>) -> BoxedIter<'a>
    where
        I: 'a,
    {
        uninstrumented(|| Box::new(IterWrapper { iter, reader, traits: self }))
    }
}

struct IterWrapper<I: Iterator> {
    iter: I,
    reader: ItemReader<I::Item>,
    traits: Traits<I>,
}

impl<I: Iterator> DynIter for IterWrapper<I> {
    fn capabilities(&self) -> IterCapabilities {
        let Traits { exact, fused, back, clone, .. } = self.traits;
        IterCapabilities {
            is_exact: exact.is_some(),
            is_fused: fused,
            is_double_ended: back.is_some(),
            is_clone: clone.is_some(),
            item_type: std::any::type_name::<I::Item>(),
        }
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

    fn try_clone<'a>(&self) -> Option<BoxedIter<'a>>
    where
        Self: 'a,
    {
        let iter = self.traits.clone?(&self.iter);
        let traits = Traits { provided: Provided { ..self.traits.provided }, ..self.traits };
        Some(traits.open(iter, ItemReader { ..self.reader }))
    }

    fn step(
        &mut self,
        direction: Direction,
        skipped: Option<usize>,
        write_action: WriteAction,
    ) -> Option<Entry> {
        let item = instrumented(|| match (direction, skipped) {
            (Direction::Forwards, None) => self.iter.next(),
            (Direction::Forwards, Some(skipped)) => self.iter.nth(skipped),
            (Direction::Backwards, _) => self.traits.back?.0(&mut self.iter, skipped),
        });
        Some((self.reader.take)(item?, write_action))
    }

    fn list(&mut self, most: usize, items: &mut Vec<Entry>) {
        while items.len() < most {
            let Some(item) = self.iter.next() else { break };
            items.push((self.reader.take)(item, WriteAction::Nothing));
        }
    }

    fn count(self: Box<Self>) -> usize {
        instrumented(|| self.iter.count())
    }

    /// Not instrumented: if dropping an item panics here, rustc leaks the one that replaces it.
    fn last(self: Box<Self>, write_action: WriteAction) -> Option<Entry> {
        Some((self.reader.take)(self.iter.last()?, write_action))
    }

    fn fold(
        self: Box<Self>,
        direction: Direction,
        write_action: WriteAction,
        visit: &mut dyn FnMut(Entry),
    ) {
        let Self { iter, reader, traits } = *self;
        let visit: &mut dyn FnMut(I::Item) =
            &mut |item| uninstrumented(|| visit((reader.take)(item, write_action)));
        instrumented(|| match traits.back.filter(|_| direction == Direction::Backwards) {
            Some((_, fold)) => fold(iter, visit),
            None => iter.fold((), |(), item| visit(item)),
        });
    }

    fn forget(self: Box<Self>) {
        std::mem::forget(self.iter);
    }

    fn provides(&self, call: IterCall) -> bool {
        match call.consumes() {
            true => self.traits.provided.consumer(call).is_some(),
            false => self.traits.provided.searcher(call).is_some(),
        }
    }

    /// Neither this nor `consume` is instrumented, for the same reason as `last`.
    fn search(&mut self, call: IterCall, callback: Callback<'_>) -> Answer {
        let search = self.traits.provided.searcher(call).expect("it provides the method");
        search(&mut self.iter, call, &self.reader, callback)
    }

    fn consume(self: Box<Self>, call: IterCall, callback: Callback<'_>) -> Answer {
        let consume = self.traits.provided.consumer(call).expect("it provides the method");
        consume(self.iter, call, &self.reader, callback)
    }
}
