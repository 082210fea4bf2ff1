//! Calling the methods that `Iterator` and `DoubleEndedIterator` provide, which an iterator may override.

use std::iter::{Product, Sum};

use crate::adapter::erased::{Answer, Callback, ItemReader};
use crate::trace::IterCall;

type Reader<'a, I> = &'a ItemReader<<I as Iterator>::Item>;
pub type Search<I> = fn(&mut I, IterCall, Reader<'_, I>, Callback<'_>) -> Answer;
pub type Consume<I> = fn(I, IterCall, Reader<'_, I>, Callback<'_>) -> Answer;

/// Each makes some of the calls, if the iterator has the traits for them.
pub struct Provided<I: Iterator> {
    pub plain: Option<(Search<I>, Consume<I>)>,
    pub rfind: Option<Search<I>>,
    pub rposition: Option<Search<I>>,
    pub ordered: Option<Consume<I>>,
}

impl<I: Iterator> Provided<I> {
    pub(super) fn searcher(&self, call: IterCall) -> Option<Search<I>> {
        match call {
            IterCall::FindBack => self.rfind,
            IterCall::PositionBack => self.rposition,
            _ => self.plain.map(|plain| plain.0),
        }
    }

    pub(super) fn consumer(&self, call: IterCall) -> Option<Consume<I>> {
        match call {
            IterCall::Min | IterCall::Max | IterCall::IsSorted => self.ordered,
            _ => self.plain.map(|plain| plain.1),
        }
    }
}

/// What `collect`, `partition`, `sum` and `product` make. A `Vec` would take far longer to compile.
struct Gathered<T>(Vec<T>);

impl<T> Default for Gathered<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Extend<T> for Gathered<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.0.push(item);
        }
    }
}

impl<T> FromIterator<T> for Gathered<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut gathered = Self::default();
        gathered.extend(items);
        gathered
    }
}

impl<T> Sum<T> for Gathered<T> {
    fn sum<I: Iterator<Item = T>>(items: I) -> Self {
        Self::from_iter(items)
    }
}

impl<T> Product<T> for Gathered<T> {
    fn product<I: Iterator<Item = T>>(items: I) -> Self {
        Self::from_iter(items)
    }
}

fn answer_with<T>(item: Option<T>, reader: &ItemReader<T>) -> Answer {
    Answer::Item(item.as_ref().map(reader.peek))
}

fn list<T>(items: &[T], reader: &ItemReader<T>, callback: Callback<'_>) -> Answer {
    for item in items {
        callback((reader.peek)(item));
    }
    Answer::Listed
}

pub(super) fn search<I: Iterator>(
    iter: &mut I,
    call: IterCall,
    reader: Reader<'_, I>,
    callback: Callback<'_>,
) -> Answer {
    let mut is_match = |item: &I::Item| callback((reader.peek)(item)) != 0;
    match call {
        IterCall::Find => answer_with(iter.find(is_match), reader),
        IterCall::FindMap => {
            answer_with(iter.find_map(|item| is_match(&item).then_some(item)), reader)
        }
        IterCall::Position => Answer::Position(iter.position(|item| is_match(&item))),
        IterCall::Any => Answer::Flag(iter.any(|item| is_match(&item))),
        IterCall::All => Answer::Flag(iter.all(|item| !is_match(&item))),
        _ => unreachable!("it is no search"),
    }
}

pub(super) fn rfind<I: DoubleEndedIterator>(
    iter: &mut I,
    _: IterCall,
    reader: Reader<'_, I>,
    callback: Callback<'_>,
) -> Answer {
    answer_with(iter.rfind(|item| callback((reader.peek)(item)) != 0), reader)
}

pub(super) fn rposition<I: DoubleEndedIterator + ExactSizeIterator>(
    iter: &mut I,
    _: IterCall,
    reader: Reader<'_, I>,
    callback: Callback<'_>,
) -> Answer {
    Answer::Position(iter.rposition(|item| callback((reader.peek)(&item)) != 0))
}

pub(super) fn consume<I: Iterator>(
    iter: I,
    call: IterCall,
    reader: Reader<'_, I>,
    callback: Callback<'_>,
) -> Answer {
    let mut number_of = |item: &I::Item| callback((reader.peek)(item));
    match call {
        IterCall::ForEach => {
            iter.for_each(|item| _ = number_of(&item));
            Answer::Listed
        }
        IterCall::Reduce => {
            let last = iter.reduce(|earlier, item| {
                number_of(&earlier);
                item
            });
            list(last.as_slice(), reader, callback)
        }
        IterCall::Collect => list(&iter.collect::<Gathered<_>>().0, reader, callback),
        IterCall::Partition => {
            list(&iter.partition::<Gathered<_>, _>(|_| true).0.0, reader, callback)
        }
        IterCall::Sum => list(&iter.sum::<Gathered<_>>().0, reader, callback),
        IterCall::Product => list(&iter.product::<Gathered<_>>().0, reader, callback),
        IterCall::MinBy => answer_with(iter.min_by(|a, b| number_of(a).cmp(&number_of(b))), reader),
        IterCall::MaxBy => answer_with(iter.max_by(|a, b| number_of(a).cmp(&number_of(b))), reader),
        IterCall::MinByKey => answer_with(iter.min_by_key(number_of), reader),
        IterCall::MaxByKey => answer_with(iter.max_by_key(number_of), reader),
        IterCall::IsSortedBy => {
            Answer::Flag(iter.is_sorted_by(|a, b| number_of(a) <= number_of(b)))
        }
        IterCall::IsSortedByKey => Answer::Flag(iter.is_sorted_by_key(|item| number_of(&item))),
        _ => unreachable!("it has a method of its own"),
    }
}

pub(super) fn ordered<I: Iterator<Item: Ord>>(
    iter: I,
    call: IterCall,
    reader: Reader<'_, I>,
    _: Callback<'_>,
) -> Answer {
    match call {
        IterCall::Min => answer_with(iter.min(), reader),
        IterCall::Max => answer_with(iter.max(), reader),
        _ => Answer::Flag(iter.is_sorted()),
    }
}
