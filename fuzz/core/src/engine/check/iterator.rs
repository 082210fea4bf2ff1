//! Making calls on an iterator, and checking each against the items that it should have left.

use std::ops::Range;

use crate::adapter::Check;
use crate::adapter::erased::{BoxedIter, Direction, MapDescriptor, WriteAction};
use crate::instrument::contract::{require, require_result, require_shown};
use crate::instrument::debug_text::debug_text;
use crate::instrument::failpoint::instrumented;
use crate::oracle::multiset::{Entry, first_extra};
use crate::trace::action::IterScript;
use crate::trace::{IterCall, IterKind};

/// What `Debug` prints for an iterator that has these items left.
pub(crate) type Text<'a> = &'a dyn Fn(Range<usize>) -> String;

/// What one iterator must yield.
pub(crate) struct IterExpectation<'a> {
    pub(crate) descriptor: &'static MapDescriptor,
    /// Whether the items are keys, values or both.
    pub(crate) shape: IterKind,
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

/// Which items an iterator has left, and which it has handed out.
#[derive(Clone)]
struct Cursor<'c> {
    expectation: &'c IterExpectation<'c>,
    left: Range<usize>,
    seen: Vec<Entry>,
    has_ended: bool,
    has_gone_backwards: bool,
}

impl Cursor<'_> {
    /// The check to blame for a wrong item, if it is not the plain one.
    fn cause(&self, plain: &'static str) -> &'static str {
        if self.has_ended {
            Check::Fused.cause()
        } else if self.has_gone_backwards {
            Check::DoubleEnded.cause()
        } else {
            plain
        }
    }

    fn show(&self, item: Option<Entry>) -> String {
        let keys = &self.expectation.descriptor.keys;
        match (item, self.expectation.shape) {
            (Some((key, _)), IterKind::Keys | IterKind::IntoKeys) => keys.show(key),
            (Some((_, value)), IterKind::Values | IterKind::ValuesMut | IterKind::IntoValues) => {
                value.to_string()
            }
            _ => keys.show_found(item),
        }
    }

    /// Accounts for the item that follows `skipped` others.
    fn accept(&mut self, direction: Direction, skipped: usize, item: Option<Entry>) {
        self.has_gone_backwards |= direction == Direction::Backwards;
        let position = match direction {
            Direction::Forwards => self.left.nth(skipped),
            Direction::Backwards => self.left.nth_back(skipped),
        };
        if self.expectation.is_ordered || position.is_none() {
            let expected = position.map(|at| self.expectation.items[at]);
            require_shown(self.cause("an iterator's item"), expected, item, |item| self.show(item));
        } else {
            require_result(self.cause("whether an iterator has an item"), true, item.is_some());
        }
        self.seen.extend(item);
        self.has_ended |= item.is_none();
    }
}

/// One iterator, or one clone of it.
struct IterChecker<'a, 'c> {
    iter: BoxedIter<'a>,
    cursor: Cursor<'c>,
}

impl<'a, 'c> IterChecker<'a, 'c> {
    fn new(expectation: &'c IterExpectation<'c>, iter: BoxedIter<'a>) -> Self {
        let left = 0..expectation.items.len();
        let cursor = Cursor {
            expectation,
            left,
            seen: Vec::new(),
            has_ended: false,
            has_gone_backwards: false,
        };
        Self { iter, cursor }
    }

    fn checks(&self, check: Check) -> bool {
        self.cursor.expectation.descriptor.checks(check)
    }

    /// An iterator that is not fused may do anything after its end.
    fn is_past_unfused_end(&self) -> bool {
        self.cursor.has_ended && !(self.iter.capabilities().is_fused && self.checks(Check::Fused))
    }

    fn check_length(&self) {
        if !self.checks(Check::SizeHint) {
            return;
        }
        let (left, (low, high)) = (self.cursor.left.len(), self.iter.size_hint());
        let highest = self.cursor.expectation.highest_hint;
        let is_bounded = high.map_or(highest.is_none(), |high| {
            left <= high && highest.is_none_or(|highest| high <= highest)
        });
        if low > left || !is_bounded {
            require(Check::SizeHint.cause(), (left, Some(left)), (low, high));
        }
        if self.iter.capabilities().is_exact && self.checks(Check::ExactSize) {
            require(Check::ExactSize.cause(), (left, Some(left)), (low, high));
            require(Check::ExactSize.cause(), Some(left), self.iter.len());
        }
    }

    fn facing(&self, direction: Direction) -> Direction {
        let may_turn = self.iter.capabilities().is_double_ended && self.checks(Check::DoubleEnded);
        if may_turn { direction } else { Direction::Forwards }
    }

    fn step(&mut self, direction: Direction, skipped: Option<usize>) {
        if self.is_past_unfused_end() {
            return;
        }
        self.check_length();
        let direction = self.facing(direction);
        let item = self.iter.step(direction, skipped, self.cursor.expectation.write_action);
        self.cursor.accept(direction, skipped.unwrap_or(0), item);
    }

    fn check_text(&self) {
        match (
            self.iter.debug().filter(|_| !self.is_past_unfused_end()),
            self.cursor.expectation.text,
        ) {
            (Some(iter), Some(expected)) => {
                require(
                    "an iterator's Debug",
                    expected(self.cursor.left.clone()),
                    debug_text(iter),
                );
            }
            // Another map's words are its own, but it must not panic.
            (Some(iter), None) => _ = format!("{iter:?}"),
            (None, _) => {}
        }
    }

    fn try_clone(&self) -> Option<Self> {
        if !self.checks(Check::IteratorClone) {
            return None;
        }
        // Without this, a clone that starts again would be reported as a wrong item, much later.
        if !self.cursor.has_ended && !self.cursor.has_gone_backwards && !self.cursor.seen.is_empty()
        {
            let (left, mut items) = (self.cursor.left.len(), Vec::new());
            self.iter.try_clone()?.list(left + 1, &mut items);
            require_result(Check::IteratorClone.cause(), left, items.len());
        }
        let iter = self.iter.try_clone()?;
        if self.checks(Check::SizeHint) && !self.is_past_unfused_end() {
            self.check_length();
            let (left, (low, _)) = (self.cursor.left.len(), iter.size_hint());
            require_result(Check::IteratorClone.cause(), left, left.max(low));
        }
        Some(Self { iter, cursor: self.cursor.clone() })
    }

    /// Steps to the end, and once past it.
    fn exhaust(mut self) -> IterReport {
        while !self.cursor.has_ended {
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
        let direction = match call {
            IterCall::FoldBack => self.facing(Direction::Backwards),
            _ => Direction::Forwards,
        };
        let Self { iter, mut cursor } = self;
        let IterExpectation { items, write_action, may_forget, is_ordered, .. } =
            *cursor.expectation;
        let is_forgotten = call == IterCall::Forget && may_forget;
        match call {
            IterCall::Count => {
                require_result(
                    cursor.cause("an iterator's count"),
                    cursor.left.by_ref().count(),
                    iter.count(),
                );
            }
            IterCall::Last => cursor.accept(
                direction,
                cursor.left.len().saturating_sub(1),
                iter.last(write_action),
            ),
            IterCall::Fold | IterCall::FoldBack => {
                cursor.has_gone_backwards |= direction == Direction::Backwards;
                iter.fold(direction, write_action, &mut |item| {
                    cursor.accept(direction, 0, Some(item))
                });
                require_result(
                    cursor.cause("the items that a fold leaves out"),
                    0,
                    cursor.left.len(),
                );
            }
            _ if is_forgotten => iter.forget(),
            _ => instrumented(|| drop(iter)),
        }
        if !is_ordered {
            let extra = first_extra(&cursor.seen, items);
            require_shown("an item that is unexpected, or came twice", None, extra, |item| {
                cursor.show(item)
            });
        }
        IterReport { consumed: items.len() - cursor.left.len(), seen: cursor.seen, is_forgotten }
    }
}

impl IterExpectation<'_> {
    #[deny(clippy::wildcard_enum_match_arm)]
    pub(crate) fn follow(&self, iter: BoxedIter<'_>, script: IterScript) -> IterReport {
        use {Direction::*, IterCall::*};

        let mut checker = IterChecker::new(self, iter);
        let mut other_clone = None;
        let nexts = script.nexts.min(self.items.len() as u64 + 1) as usize;
        for call in std::iter::repeat_n(Next, nexts).chain(script.calls.iter()) {
            let left = checker.cursor.left.len();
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
