//! An iterator with its types erased.

use std::fmt::Debug;

use super::{BoxedIter, WriteAction};
use crate::oracle::multiset::Entry;
use crate::trace::IterCall;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forwards,
    Backwards,
}

/// Which traits an iterator has.
#[derive(Clone, Copy)]
pub(crate) struct IterCapabilities {
    pub(crate) is_exact: bool,
    pub(crate) is_fused: bool,
    pub(crate) is_double_ended: bool,
    pub(crate) is_clone: bool,
    /// By `type_name`.
    pub(crate) item_type: &'static str,
}

/// What a provided method of an iterator returns.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Answer {
    /// It has given each item to the callback.
    Listed,
    Item(Option<Entry>),
    Position(Option<usize>),
    Flag(bool),
}

/// Stands for each closure that a provided method takes. It is given an item, and its number is
/// a key to compare, or else is not 0 for a match.
pub(crate) type Callback<'a> = &'a mut dyn FnMut(Entry) -> usize;

/// The two ways to read an item.
pub struct ItemReader<T> {
    /// It also writes through the item, if that is mutable.
    pub(crate) take: fn(T, WriteAction) -> Entry,
    pub(crate) peek: fn(&T) -> Entry,
}

/// Each method makes the call of that name. A missing half of an item is 0.
pub(crate) trait DynIter {
    fn capabilities(&self) -> IterCapabilities;
    fn size_hint(&self) -> (usize, Option<usize>);
    fn len(&self) -> Option<usize>;
    fn debug(&self) -> Option<&dyn Debug>;
    fn try_clone<'a>(&self) -> Option<BoxedIter<'a>>
    where
        Self: 'a;
    /// `next` or `next_back`; with a number, `nth` or `nth_back`.
    fn step(
        &mut self,
        direction: Direction,
        skipped: Option<usize>,
        write_action: WriteAction,
    ) -> Option<Entry>;
    /// Calls `next` until the end, or until there are `most` items.
    fn list(&mut self, most: usize, items: &mut Vec<Entry>);
    fn count(self: Box<Self>) -> usize;
    fn last(self: Box<Self>, write_action: WriteAction) -> Option<Entry>;
    fn fold(
        self: Box<Self>,
        direction: Direction,
        write_action: WriteAction,
        visit: &mut dyn FnMut(Entry),
    );
    fn forget(self: Box<Self>);

    /// Whether `search` or `consume` can make this call.
    fn provides(&self, call: IterCall) -> bool;
    /// `find` and its like. No item is written through.
    fn search(&mut self, call: IterCall, callback: Callback<'_>) -> Answer;
    /// `for_each`, `min` and their like. No item is written through.
    fn consume(self: Box<Self>, call: IterCall, callback: Callback<'_>) -> Answer;
}
