//! Making calls on an iterator, and checking each against the items that it should have left.

mod provided;

use std::ops::Range;

use crate::adapter::Check;
use crate::adapter::erased::{BoxedIter, Descriptor, Direction, WriteAction};
use crate::engine::diagnosis::Diagnosis;
use crate::instrument::contract::{fail_with, require, require_result, require_shown};
use crate::instrument::debug_text::debug_text;
use crate::instrument::failpoint::instrumented;
use crate::instrument::item_text;
use crate::oracle::multiset::{Entry, are_equal_in_any_order, first_extra};
use crate::oracle::outcome::Outcome;
use crate::program::{Recorder, Variable, record};
use crate::trace::action::IterScript;
use crate::trace::{IterCall, IterKind};

/// What `Debug` prints for an iterator that has these items left.
pub(crate) type Text<'a> = &'a dyn Fn(Range<usize>) -> String;

/// What the numbers of an item stand for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ItemShape {
    /// A key, a value or both, as from such an iterator of a map.
    Of(IterKind),
    /// Its `Debug` text.
    Text,
}

/// What one iterator must yield.
pub(crate) struct IterExpectation<'a> {
    pub(crate) descriptor: &'static Descriptor,
    pub(crate) shape: ItemShape,
    pub(crate) items: &'a [Entry],
    /// Otherwise the items may come in any order.
    pub(crate) is_ordered: bool,
    /// Otherwise `forget` is `drop`, for the iterator may hold a lock or own memory.
    pub(crate) may_forget: bool,
    /// The most that `size_hint` may give as a bound, if it has to give one.
    pub(crate) highest_hint: Option<usize>,
    /// Whether what it does to the map depends on how far it is read.
    pub(crate) is_lazy: bool,
    pub(crate) text: Option<Text<'a>>,
    pub(crate) write_action: WriteAction,
}

/// What became of an iterator.
#[derive(Default)]
pub(crate) struct IterReport {
    /// The items that it has handed out to be written through.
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
    /// Those that a provided method has handed out, which are only read.
    read: Vec<Entry>,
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
        let ItemShape::Of(kind) = self.expectation.shape else {
            return item.map_or("none".to_owned(), item_text::text_of);
        };
        match (item, kind) {
            (Some((key, _)), IterKind::Keys | IterKind::IntoKeys) => keys.show(key),
            (Some((_, value)), IterKind::Values | IterKind::ValuesMut | IterKind::IntoValues) => {
                value.to_string()
            }
            _ => keys.show_found(item),
        }
    }

    /// Tells the recorder what a call has yielded. Without an order, a program cannot assert which
    /// item comes, but it can assert that a wrong one does not.
    fn record_item(&self, recorder: &mut Recorder, item: Option<Entry>) {
        let IterExpectation { descriptor, shape, items, is_ordered, .. } = *self.expectation;
        let is_predictable = is_ordered && (shape == ItemShape::Text || descriptor.is_ordered());
        let Some(entry) = item.filter(|_| !is_predictable) else {
            return recorder.returned(&Outcome::Entry(item));
        };
        recorder.returned(&Outcome::Items(vec![entry]));
        if recorder.is_at_failure && !self.left.is_empty() && !items.contains(&entry) {
            recorder.expect_other_than(&Outcome::Entry(item));
        }
    }

    fn handed_out(&self) -> Vec<Entry> {
        [&self.seen[..], &self.read].concat()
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
            if expected != item {
                record(|recorder| recorder.expect(&Outcome::Entry(expected)));
            }
            require_shown(self.cause("an iterator's item"), expected, item, |item| self.show(item));
        } else if item.is_none() {
            record(|recorder| {
                recorder.expect_that(|call| format!("assert!({call}.is_some());"), None)
            });
            require_result(self.cause("whether an iterator has an item"), true, false);
        }
        self.seen.extend(item);
        self.has_ended |= item.is_none();
    }

    /// Accounts for the items of a fold, which must be all that are left.
    fn accept_rest(&mut self, iter: Variable, direction: Direction, items: &[Entry]) {
        self.accept_list(iter, direction, self.left.len(), items);
    }

    /// Accounts for items that have come in a row, of which there must be `count`.
    fn accept_list(&mut self, iter: Variable, direction: Direction, count: usize, items: &[Entry]) {
        self.has_gone_backwards |= direction == Direction::Backwards;
        let is_ordered = self.expectation.is_ordered;
        record(|recorder| {
            recorder.done();
            let mut expected = self.expectation.items[self.left.clone()].to_vec();
            if direction == Direction::Backwards {
                expected.reverse();
            }
            expected.truncate(count);
            if is_ordered && expected != items {
                recorder.expect_items(Some(iter), expected, items, true);
            } else if expected.len() != items.len() {
                let assert = |fold: &str| format!("assert_eq!({fold}.len(), {});", expected.len());
                recorder.expect_that(assert, Some(items.len().to_string()));
            } else if expected.len() == self.expectation.items.len()
                && !are_equal_in_any_order(&expected, items)
            {
                recorder.expect_items(Some(iter), expected, items, false);
            }
        });
        items.iter().for_each(|&item| self.accept(direction, 0, Some(item)));
        require_result(self.cause("how many items an iterator gives"), count, items.len());
    }
}

/// Makes a call on an iterator, and tells the recorder. `outcome_of` gives that its result.
#[inline]
fn recorded<T>(
    iter: Variable,
    call: &str,
    work: impl FnOnce() -> T,
    outcome_of: fn(&T) -> Outcome,
) -> T {
    record(|recorder| recorder.iter_call(iter, call, WriteAction::Nothing));
    let result = work();
    record(|recorder| recorder.returned(&outcome_of(&result)));
    result
}

/// Like `require_result`, for the count that the last call has given.
fn require_count(cause: &'static str, expected: usize, actual: usize) {
    if expected != actual {
        record(|recorder| recorder.expect(&Outcome::count(expected)));
    }
    require_result(cause, expected, actual);
}

/// One iterator, or one clone of it.
struct IterChecker<'a, 'c> {
    iter: BoxedIter<'a>,
    variable: Variable,
    cursor: Cursor<'c>,
}

impl<'a, 'c> IterChecker<'a, 'c> {
    fn new(expectation: &'c IterExpectation<'c>, iter: BoxedIter<'a>) -> Self {
        let left = 0..expectation.items.len();
        let cursor = Cursor {
            expectation,
            left,
            seen: Vec::new(),
            read: Vec::new(),
            has_ended: false,
            has_gone_backwards: false,
        };
        Self { iter, variable: record(Recorder::newest), cursor }
    }

    fn checks(&self, check: Check) -> bool {
        self.cursor.expectation.descriptor.checks(check) && !Diagnosis::Items.is_running()
    }

    /// An iterator that is not fused may do anything after its end.
    fn is_past_unfused_end(&self) -> bool {
        self.cursor.has_ended && !(self.iter.capabilities().is_fused && self.checks(Check::Fused))
    }

    fn check_length(&self) {
        if !self.checks(Check::SizeHint) {
            return;
        }
        let left = self.cursor.left.len();
        let hint @ (low, high) =
            recorded(self.variable, "size_hint()", || self.iter.size_hint(), |_| Outcome::Done);
        let fail = |check: Check, assertion: &dyn Fn(&str) -> String| {
            record(|recorder| recorder.expect_that(assertion, Some(format!("{hint:?}"))));
            require(check.cause(), (left, Some(left)), hint);
        };
        if low > left {
            fail(Check::SizeHint, &|hint| format!("assert!({hint}.0 <= {left});"));
        }
        if high.is_some_and(|high| high < left) {
            let assertion =
                |hint: &str| format!("assert!({hint}.1.is_none_or(|high| high >= {left}));");
            fail(Check::SizeHint, &assertion);
        }
        if let Some(most) = self.cursor.expectation.highest_hint
            && high.is_none_or(|high| high > most)
        {
            fail(Check::SizeHint, &|hint| format!("assert!({hint}.1.unwrap() <= {most});"));
        }
        if self.iter.capabilities().is_exact && self.checks(Check::ExactSize) {
            if hint != (left, Some(left)) {
                fail(Check::ExactSize, &|hint| {
                    format!("assert_eq!({hint}, ({left}, Some({left})));")
                });
            }
            let len = recorded(
                self.variable,
                "len()",
                || self.iter.len(),
                |len| Outcome::count(len.unwrap_or(0)),
            );
            if len != Some(left) {
                record(|recorder| recorder.expect(&Outcome::count(left)));
                require(Check::ExactSize.cause(), Some(left), len);
            }
        }
    }

    fn step(&mut self, direction: Direction, skipped: Option<usize>) {
        if self.is_past_unfused_end() {
            return;
        }
        self.check_length();

        let write = self.cursor.expectation.write_action;
        record(|recorder| {
            let back = if direction == Direction::Backwards { "_back" } else { "" };
            let call =
                skipped.map_or(format!("next{back}()"), |skipped| format!("nth{back}({skipped})"));
            recorder.iter_call(self.variable, &call, write);
        });
        let item = self.iter.step(direction, skipped, write);
        record(|recorder| self.cursor.record_item(recorder, item));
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
            (Some(iter), None) => {
                _ = recorded(self.variable, "debug", || format!("{iter:?}"), |_| Outcome::Done)
            }
            (None, _) => {}
        }
    }

    fn try_clone(&self) -> Option<Self> {
        if !self.checks(Check::IteratorClone) || !self.iter.capabilities().is_clone {
            return None;
        }
        let left = self.cursor.left.len();
        // Without this, a clone that starts again would be reported as a wrong item, much later.
        if !self.cursor.has_ended && !self.cursor.has_gone_backwards && !self.cursor.seen.is_empty()
        {
            let count = || {
                let mut items = Vec::new();
                self.iter
                    .try_clone()
                    .into_iter()
                    .for_each(|mut clone| clone.list(left + 1, &mut items));
                items.len()
            };
            let count =
                recorded(self.variable, "clone().count()", count, |&count| Outcome::count(count));
            require_count(Check::IteratorClone.cause(), left, count);
        }
        let iter = recorded(self.variable, "clone()", || self.iter.try_clone(), |_| Outcome::Done)?;
        let variable = record(Recorder::newest);
        if self.checks(Check::SizeHint) && !self.is_past_unfused_end() {
            self.check_length();
            let low = recorded(
                variable,
                "size_hint().0",
                || iter.size_hint().0,
                |&low| Outcome::count(low),
            );
            require_count(Check::IteratorClone.cause(), left, left.max(low));
        }
        Some(Self { iter, variable, cursor: self.cursor.clone() })
    }

    /// Steps to the end, and once past it.
    fn exhaust(mut self) -> IterReport {
        while !self.cursor.has_ended {
            self.step(Direction::Forwards, None);
        }
        self.step(Direction::Forwards, None);
        self.finish(IterCall::Drop)
    }

    /// The call, or the nearest to it that the iterator has and that may be checked.
    fn available(&self, mut call: IterCall) -> IterCall {
        use IterCall::*;
        let may_turn = self.iter.capabilities().is_double_ended && self.checks(Check::DoubleEnded);
        let is_available = |call| match call {
            Back | NthBack | NthBack0 | NthBack70 | NthBackLast | NthBackEnd | NthBackMax
            | FoldBack => may_turn,
            FindBack => may_turn && self.iter.provides(call),
            // It counts from the iterator's `len`.
            PositionBack => {
                may_turn
                    && self.checks(Check::SizeHint)
                    && self.checks(Check::ExactSize)
                    && self.iter.provides(call)
            }
            // Nobody can tell where these stop.
            IsSorted | IsSortedBy | IsSortedByKey if self.cursor.expectation.is_lazy => false,
            _ => (call as u8) < Find as u8 || self.iter.provides(call),
        };
        while !is_available(call) {
            call = call.substitute().expect("`next` is always there");
        }
        call
    }

    /// Makes a call that consumes the iterator.
    fn finish(self, call: IterCall) -> IterReport {
        let call = if self.is_past_unfused_end() { IterCall::Drop } else { call };
        if !self.is_past_unfused_end() {
            self.check_length();
        }
        let direction = match call {
            IterCall::FoldBack => Direction::Backwards,
            _ => Direction::Forwards,
        };
        let Self { iter, variable, mut cursor } = self;
        let IterExpectation { items, write_action, may_forget, is_ordered, .. } =
            *cursor.expectation;
        let is_forgotten = call == IterCall::Forget && may_forget;
        match call {
            IterCall::Count => {
                let count =
                    recorded(variable, "count()", || iter.count(), |&count| Outcome::count(count));
                require_count(
                    cursor.cause("an iterator's count"),
                    cursor.left.by_ref().count(),
                    count,
                );
            }
            IterCall::Last => {
                record(|recorder| recorder.iter_call(variable, "last()", write_action));
                let item = iter.last(write_action);
                record(|recorder| cursor.record_item(recorder, item));
                cursor.accept(direction, cursor.left.len().saturating_sub(1), item);
            }
            IterCall::Fold | IterCall::FoldBack => {
                let method = if direction == Direction::Backwards { "rfold" } else { "fold" };
                record(|recorder| recorder.iter_call(variable, method, write_action));
                let mut folded = Vec::new();
                iter.fold(direction, write_action, &mut |item| {
                    folded.push(item);
                    // It may have no end.
                    if folded.len() > cursor.left.len() {
                        cursor.accept_rest(variable, direction, &folded);
                    }
                });
                cursor.accept_rest(variable, direction, &folded);
            }
            _ if is_forgotten => recorded(variable, "forget", || iter.forget(), |()| Outcome::Done),
            IterCall::Drop | IterCall::Forget => {
                recorded(variable, "drop", || instrumented(|| drop(iter)), |()| Outcome::Done)
            }
            _ => cursor.consume(iter, variable, call),
        }
        if !is_ordered {
            let extra = first_extra(&cursor.handed_out(), items);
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
        if Diagnosis::Items.is_running() {
            checker.exhaust();
            fail_with(
                Check::SizeHint.cause(),
                "the items are right, so the first failure stands".into(),
            );
        }
        let mut other_clone = None;
        let nexts = script.nexts.min(self.items.len() as u64 + 1) as usize;
        for (position, call) in
            std::iter::repeat_n(Next, nexts).chain(script.calls.iter()).enumerate()
        {
            let left = checker.cursor.left.len();
            let call = checker.available(call);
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
                NthBack0 => checker.step(Backwards, Some(0)),
                NthBack70 => checker.step(Backwards, Some(70)),
                NthBackLast => checker.step(Backwards, Some(left.saturating_sub(1))),
                NthBackEnd => checker.step(Backwards, Some(left)),
                NthBackMax => checker.step(Backwards, Some(usize::MAX)),
                Find | FindMap | Position | Any | All | FindBack | PositionBack => {
                    // The match is in the middle, nowhere, last or first.
                    let skipped =
                        [left / 2, left, left.saturating_sub(1), 0][(left + position) % 4];
                    checker.search(call, skipped);
                }
                Debug => checker.check_text(),
                Fork => {
                    _ = std::mem::replace(&mut other_clone, checker.try_clone())
                        .map(IterChecker::exhaust)
                }
                Switch => other_clone
                    .iter_mut()
                    .for_each(|other_clone| std::mem::swap(other_clone, &mut checker)),
                Count | Last | Fold | FoldBack | Drop | Forget | ForEach | Reduce | Collect
                | Partition | Sum | Product | Min | Max | MinBy | MaxBy | MinByKey | MaxByKey
                | IsSorted | IsSortedBy | IsSortedByKey => {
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
