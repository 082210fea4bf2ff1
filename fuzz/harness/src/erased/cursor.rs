//! An iterator with its types erased.

use std::fmt::Debug;

use super::{Ink, Opened};
use crate::entries::Entry;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forwards,
    Backwards,
}

/// Which traits an iterator has.
#[derive(Clone, Copy)]
pub(crate) struct Powers {
    pub(crate) is_exact: bool,
    pub(crate) is_fused: bool,
    pub(crate) has_two_ends: bool,
}

/// Reads an item, and writes through it if it is mutable.
pub(crate) type Touch<T> = fn(T, Ink) -> Entry;

/// Each method makes the call of that name. A missing half of an item is 0.
pub(crate) trait Cursor<'a> {
    fn powers(&self) -> Powers;
    fn size_hint(&self) -> (usize, Option<usize>);
    fn len(&self) -> Option<usize>;
    fn debug(&self) -> Option<&dyn Debug>;
    fn fork(&self) -> Option<Opened<'a>>;
    /// `next` or `next_back`; with a number, `nth` or `nth_back`.
    fn step(&mut self, direction: Direction, skipped: Option<usize>, ink: Ink) -> Option<Entry>;
    /// Calls `next` until the end, or until there are `most` items.
    fn list(&mut self, most: usize, items: &mut Vec<Entry>);
    fn count(self: Box<Self>) -> usize;
    fn last(self: Box<Self>, ink: Ink) -> Option<Entry>;
    fn fold(self: Box<Self>, direction: Direction, ink: Ink, visit: &mut dyn FnMut(Entry));
    fn forget(self: Box<Self>);
}
