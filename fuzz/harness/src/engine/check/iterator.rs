//! Making calls on an iterator, and checking each against the items that it should have left.

use std::ops::Range;

use crate::adapter::erased::{BoxedIter, Direction, WriteAction};
use crate::instrument::contract::{require, require_result};
use crate::instrument::debug_text::debug_text;
use crate::instrument::failpoint::instrumented;
use crate::oracle::multiset::{Entry, first_extra};
use crate::trace::{End, IterCall};

/// What `Debug` prints for an iterator that has these items left.
pub(crate) type Text<'a> = &'a dyn Fn(Range<usize>) -> String;

/// What one iterator must yield.
pub(crate) struct IterExpectation<'a> {
    pub(crate) items: &'a [Entry],
    /// Otherwise the items may come in any order.
    pub(crate) is_ordered: bool,
    /// Otherwise `forget` is `drop`, for the iterator may hold a lock or own memory.
    pub(crate) may_forget: bool,
    /// The most that `size_hint` may give as a bound, if it has to give one.
    pub(crate) highest_hint: Option<usize>,
    pub(crate) text: Option<Text<'a>>,
    pub(crate) write_action: WriteAction,
}

/// What became of an iterator.
#[derive(Default)]
pub(crate) struct IterReport {
    /// The items that it has handed out.
    pub(crate) seen: Vec<Entry>,
    /// How many it has passed, with those that it has skipped.
    pub(crate) consumed: usize,
    pub(crate) is_forgotten: bool,
}

/// One iterator, or one clone of it.
struct IterChecker<'a, 'c> {
    expectation: &'c IterExpectation<'c>,
    iter: BoxedIter<'a>,
    left: Range<usize>,
    seen: Vec<Entry>,
    has_ended: bool,
}

/// Accounts for the item that follows `skipped` others, and returns whether there is one.
fn accept(
    expectation: &IterExpectation<'_>,
    (left, seen): (&mut Range<usize>, &mut Vec<Entry>),
    (direction, skipped): (Direction, usize),
    item: Option<Entry>,
) -> bool {
    let position = match direction {
        Direction::Forwards => left.nth(skipped),
        Direction::Backwards => left.nth_back(skipped),
    };
    if expectation.is_ordered {
        require_result("an iterator's item", position.map(|at| expectation.items[at]), item);
    } else {
        require_result("whether an iterator has an item", position.is_some(), item.is_some());
    }
    seen.extend(item);
    item.is_some()
}

impl<'a, 'c> IterChecker<'a, 'c> {
    fn new(expectation: &'c IterExpectation<'c>, iter: BoxedIter<'a>) -> Self {
        Self {
            expectation,
            iter,
            left: 0..expectation.items.len(),
            seen: Vec::new(),
            has_ended: false,
        }
    }

    /// An iterator that is not fused may do anything after its end.
    fn is_past_unfused_end(&self) -> bool {
        self.has_ended && !self.iter.capabilities().is_fused
    }

    fn check_length(&self) {
        let (left, (low, high)) = (self.left.len(), self.iter.size_hint());
        let highest = self.expectation.highest_hint;
        let is_bounded = high.map_or(highest.is_none(), |high| {
            left <= high && highest.is_none_or(|highest| high <= highest)
        });
        if low > left || !is_bounded {
            require("size_hint bounds what is left", (left, Some(left)), (low, high));
        }
        if self.iter.capabilities().is_exact {
            require("an exact size_hint", (left, Some(left)), (low, high));
            require("an iterator's len", Some(left), self.iter.len());
        }
    }

    fn facing(&self, direction: Direction) -> Direction {
        if self.iter.capabilities().is_double_ended { direction } else { Direction::Forwards }
    }

    fn step(&mut self, direction: Direction, skipped: Option<usize>) {
        if self.is_past_unfused_end() {
            return;
        }
        self.check_length();
        let direction = self.facing(direction);
        let item = self.iter.step(direction, skipped, self.expectation.write_action);
        let state = (&mut self.left, &mut self.seen);
        self.has_ended |= !accept(self.expectation, state, (direction, skipped.unwrap_or(0)), item);
    }

    fn check_text(&self) {
        match (self.iter.debug().filter(|_| !self.is_past_unfused_end()), self.expectation.text) {
            (Some(iter), Some(expected)) => {
                require("an iterator's Debug", expected(self.left.clone()), debug_text(iter));
            }
            // Another map's words are its own, but it must not panic.
            (Some(iter), None) => _ = format!("{iter:?}"),
            (None, _) => {}
        }
    }

    fn try_clone(&self) -> Option<Self> {
        let (left, seen) = (self.left.clone(), self.seen.clone());
        Some(Self { iter: self.iter.try_clone()?, left, seen, ..*self })
    }

    /// Steps to the end, and once past it.
    fn exhaust(mut self) -> IterReport {
        while !self.has_ended {
            self.step(Direction::Forwards, None);
        }
        self.step(Direction::Forwards, None);
        self.finish(IterCall::Drop)
    }

    /// Makes a call that consumes the iterator.
    fn finish(self, call: IterCall) -> IterReport {
        let call = if self.is_past_unfused_end() { IterCall::Drop } else { call };
        if !self.is_past_unfused_end() {
            self.check_length();
        }
        let direction = self.facing(if call == IterCall::FoldBack {
            Direction::Backwards
        } else {
            Direction::Forwards
        });
        let Self { expectation, iter, mut left, mut seen, .. } = self;
        let is_forgotten = call == IterCall::Forget && expectation.may_forget;
        match call {
            IterCall::Count => {
                require_result("an iterator's count", left.by_ref().count(), iter.count())
            }
            IterCall::Last => {
                let skipped = left.len().saturating_sub(1);
                accept(
                    expectation,
                    (&mut left, &mut seen),
                    (direction, skipped),
                    iter.last(expectation.write_action),
                );
            }
            IterCall::Fold | IterCall::FoldBack => {
                let mut visit = |item| {
                    _ = accept(expectation, (&mut left, &mut seen), (direction, 0), Some(item))
                };
                iter.fold(direction, expectation.write_action, &mut visit);
                require_result("the items that a fold leaves out", 0, left.len());
            }
            _ if is_forgotten => iter.forget(),
            _ => instrumented(|| drop(iter)),
        }
        if !expectation.is_ordered {
            let extra = first_extra(&seen, expectation.items);
            require_result("an item that is unexpected, or came twice", None, extra);
        }
        IterReport { seen, consumed: expectation.items.len() - left.len(), is_forgotten }
    }
}

impl IterExpectation<'_> {
    /// Takes some items, and ends a clone of the iterator, or the iterator if it has none.
    pub(crate) fn take(&self, iter: BoxedIter<'_>, count: u64, end: End) -> IterReport {
        let mut checker = IterChecker::new(self, iter);
        for _ in 0..count.min(self.items.len() as u64 + 1) {
            checker.step(Direction::Forwards, None);
        }
        let checker = checker.try_clone().unwrap_or(checker);
        match end {
            End::Drop => checker.finish(IterCall::Drop),
            End::Forget => checker.finish(IterCall::Forget),
            End::Fold => checker.finish(IterCall::Fold),
            End::Next => checker.exhaust(),
            End::Debug => {
                checker.check_text();
                checker.exhaust()
            }
        }
    }

    /// Makes the calls. An iterator or a clone that they leave alive is stepped to its end.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(crate) fn follow(&self, iter: BoxedIter<'_>, calls: &[IterCall]) -> IterReport {
        use {Direction::*, IterCall::*};

        let (mut checker, mut other_clone) = (IterChecker::new(self, iter), None);
        for &call in calls {
            let left = checker.left.len();
            match call {
                Next => checker.step(Forwards, None),
                Nth0 => checker.step(Forwards, Some(0)),
                Nth1 => checker.step(Forwards, Some(1)),
                Nth2 => checker.step(Forwards, Some(2)),
                Nth70 => checker.step(Forwards, Some(70)),
                NthLast => checker.step(Forwards, Some(left.saturating_sub(1))),
                NthEnd => checker.step(Forwards, Some(left)),
                NthMax => checker.step(Forwards, Some(usize::MAX)),
                Back => checker.step(Backwards, None),
                NthBack => checker.step(Backwards, Some(1)),
                Debug => checker.check_text(),
                Fork => {
                    _ = std::mem::replace(&mut other_clone, checker.try_clone())
                        .map(IterChecker::exhaust)
                }
                Switch => other_clone
                    .iter_mut()
                    .for_each(|other_clone| std::mem::swap(other_clone, &mut checker)),
                Count | Last | Fold | FoldBack | Drop | Forget => {
                    let report = checker.finish(call);
                    let Some(other) = other_clone.take() else { return report };
                    checker = other;
                }
            }
        }
        other_clone.map(IterChecker::exhaust);
        checker.exhaust()
    }
}
