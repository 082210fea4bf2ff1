//! An iterator with its types erased.

use std::fmt::Debug;

use super::{BoxedIter, WriteAction};
use crate::oracle::multiset::Entry;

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
}

/// Reads an item, and writes through it if it is mutable.
pub(crate) type ReadItem<T> = fn(T, WriteAction) -> Entry;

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
}
