//! Checking what the real call of a custom op returns.

use std::any::Any;
use std::fmt::Debug;

use crate::adapter::Check;
use crate::adapter::erased::{
    CustomOp, Descriptor, Expected, ResultKind, ResultSink, TextItems, WriteAction,
};
use crate::engine::check::iterator::{ItemShape, IterExpectation};
use crate::instrument::calls::CallSet;
use crate::instrument::contract::{fail_with, require_shown};
use crate::instrument::{failpoint, item_text};
use crate::oracle::multiset::{Entry, first_extra};
use crate::oracle::outcome::Outcome;
use crate::program::{Purpose, Recorder, record};
use crate::trace::action::IterScript;

use crate::trace::guarantee::Guarantee;
use crate::trace::{ArgumentList, counted};

/// An iterator that runs this far past its items is cut off.
const SPARE_ITEMS: usize = 1024;

pub(super) struct ResultChecker {
    descriptor: &'static Descriptor,
    kind: ResultKind,
    /// Whether the order of an iterator's items is checked.
    is_ordered: bool,
    script: IterScript,
    purpose: Purpose,
    /// The value that was returned, or the number of items that were listed.
    pub(super) text: String,
    pub(super) expected: Expected,
    /// From then on, only the model runs.
    pub(super) has_returned: bool,
    pub(super) is_forgotten: bool,
    pub(super) kept: Option<Box<dyn Any>>,
}

impl ResultChecker {
    pub(super) fn new(
        descriptor: &'static Descriptor,
        op: &CustomOp,
        arguments: ArgumentList,
        expected: Expected,
        purpose: Purpose,
    ) -> Self {
        Self {
            descriptor,
            kind: op.header.result,
            is_ordered: op.header.result == ResultKind::Iterator
                && descriptor
                    .checks_after(CallSet::of_custom_op(descriptor.position_of(op)), Check::Order),
            script: IterScript::in_arguments(arguments),
            purpose,
            text: String::new(),
            expected,
            has_returned: false,
            is_forgotten: false,
            kept: None,
        }
    }

    fn require_no_panic_expected(&self) {
        if matches!(self.expected, Expected::Panic) {
            record(|recorder| recorder.expect(&Outcome::Panic(String::new())));
            fail_with("result", "expected a panic, but the call returned".to_owned());
        }
    }

    fn compare_contents(&self, expected: &[Entry], actual: &[Entry]) {
        let show = |item: Option<Entry>| item.map_or("none".to_owned(), item_text::text_of);
        if expected == actual {
            return;
        }
        let problem = match (first_extra(expected, actual), first_extra(actual, expected)) {
            (None, None) if !self.is_ordered => return,
            (missing @ Some(_), None) => format!("item {} is missing", show(missing)),
            (None, extra @ Some(_)) => format!("item {} is unexpected, or came twice", show(extra)),
            (missing, extra) if !self.is_ordered => {
                format!("expected item {}, actual {}", show(missing), show(extra))
            }
            _ => {
                let at = expected.iter().zip(actual).take_while(|(a, b)| a == b).count();
                let [expected, actual] =
                    [expected, actual].map(|items| show(items.get(at).copied()));
                format!("at position {at}, expected {expected}, actual {actual}")
            }
        };
        record(|recorder| recorder.expect_items(None, expected.to_vec(), actual, self.is_ordered));
        let lengths =
            format!("expected {}, actual {}", counted(expected.len(), "item"), actual.len());
        fail_with(
            "contents",
            if expected.len() == actual.len() { problem } else { format!("{lengths}: {problem}") },
        );
    }
}

impl ResultSink for ResultChecker {
    fn value(&mut self, result: &dyn Debug) {
        failpoint::set_instrumented(false);
        self.text = format!("{result:?}");
        self.has_returned = true;
        record(|recorder| match self.kind {
            ResultKind::Compared if self.text != "()" => {
                recorder.returned(&Outcome::Custom(self.text.clone()))
            }
            _ => recorder.done(),
        });
        if self.purpose == Purpose::Exercise {
            return;
        }
        self.require_no_panic_expected();
        if let Expected::Text(expected) = &self.expected
            && *expected != self.text
        {
            record(|recorder| recorder.expect(&Outcome::Custom(expected.clone())));
            require_shown("result", expected, &self.text, String::clone);
        }
    }

    fn iterator(&mut self, TextItems(mut iter): TextItems<'_>) {
        failpoint::set_instrumented(false);
        let items = if let Expected::Items(items) = &self.expected { &items[..] } else { &[] };
        if self.purpose != Purpose::Op {
            let mut actual = Vec::with_capacity(items.len());
            iter.list(items.len() + SPARE_ITEMS, &mut actual);
            record(Recorder::done);
            self.text = actual.len().to_string();
            if self.purpose == Purpose::Check {
                self.require_no_panic_expected();
                self.compare_contents(items, &actual);
            }
            return;
        }
        record(Recorder::done);
        self.require_no_panic_expected();
        let Descriptor { guarantees, .. } = self.descriptor;
        let expectation = IterExpectation {
            descriptor: self.descriptor,
            shape: ItemShape::Text,
            items,
            is_ordered: self.is_ordered,
            // A map would have to be brought back to the oracle's state, and may hold a lock.
            may_forget: self.descriptor.is_machine() && guarantees.contains(Guarantee::PanicSafe),
            highest_hint: None,
            is_lazy: false,
            text: None,
            write_action: WriteAction::Nothing,
        };
        expectation.follow(iter, self.script);
        self.is_forgotten = expectation.may_forget && self.script.may_forget();
    }

    fn verdict(&mut self, verdict: Result<(), String>) {
        if let Err(reason) = verdict
            && self.purpose != Purpose::Exercise
        {
            record(|recorder| recorder.expect_other_than(&Outcome::Custom(self.text.clone())));
            fail_with("result", format!("the model rejects {}{reason}", self.text));
        }
    }

    fn keep(&mut self, result: Box<dyn Any>) {
        self.kept = Some(result);
    }
}
