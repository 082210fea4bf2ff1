//! What the engine tells a recorder when a check fails. Each of these ends the program.

use super::recorder::{Recorder, Variable};
use super::statement::Returns;
use super::style::Item;
use crate::instrument::item_text;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;

/// A longer list is not written out.
const MOST_LISTED: usize = 8;

impl Recorder {
    fn expect_at(&mut self, index: usize, expected: &Outcome) -> bool {
        let call = &self.returned[index];
        let Some(assertion) = call.statement.assertion(expected, &self.style) else { return false };
        let [wanted, actual] = [expected, &call.outcome]
            .map(|outcome| call.statement.comparison(outcome, &self.style));
        let actual = actual.zip(wanted).filter(|(actual, wanted)| actual.0 == wanted.0);
        self.fail_at(index, &assertion, actual.map(|(actual, _)| actual.1));
        true
    }

    /// The last call should have had this outcome.
    pub(crate) fn expect(&mut self, expected: &Outcome) {
        if let Some(last) = self.returned.len().checked_sub(1) {
            self.expect_at(last, expected);
        }
    }

    /// The last call has several right outcomes, and this is none of them.
    pub(crate) fn expect_other_than(&mut self, wrong: &Outcome) {
        let Some(last) = self.returned.last() else { return };
        if let Some((call, wrong)) = last.statement.comparison(wrong, &self.style) {
            self.fail_at(self.returned.len() - 1, &format!("assert_ne!({call}, {wrong});"), None);
        }
    }

    /// The last call should have passed the assertion that `assert` makes of its expression.
    pub(crate) fn expect_that(
        &mut self,
        assert: impl FnOnce(&str) -> String,
        actual: Option<String>,
    ) {
        if let Some(last) = self.returned.last() {
            self.fail_at(self.returned.len() - 1, &assert(&last.statement.call()), actual);
        }
    }

    /// The last call gave a length, which should be that of the list from the call before it.
    pub(crate) fn expect_len_of_listing(&mut self) {
        let [.., listing, _] = &self.returned[..] else { return };
        let listing = listing.statement.call();
        self.expect_that(|len| format!("assert_eq!({len}, {listing}.len());"), None);
    }

    /// The op should have had another outcome. Returns whether one of its calls shows that.
    pub(crate) fn expect_of_op(&mut self, expected: &Outcome, actual: &Outcome) -> bool {
        if let Some(index) = self.returned.iter().rposition(|call| call.outcome == *actual) {
            return self.expect_at(index, expected);
        }
        let (Outcome::Each(expected), Outcome::Each(actual)) = (expected, actual) else {
            return false;
        };
        let gives_a_value = |&index: &usize| {
            let call = &self.returned[index];
            !call.statement.is_query && matches!(call.outcome, Outcome::Value(_) | Outcome::Full)
        };
        let calls: Vec<usize> = (0..self.returned.len()).filter(gives_a_value).collect();
        let wrong = expected.iter().zip(actual).position(|(expected, actual)| expected != actual);
        let wrong = wrong.filter(|_| calls.len() == expected.len());
        wrong.is_some_and(|wrong| self.expect_at(calls[wrong], &Outcome::Value(expected[wrong])))
    }

    /// Assertions on the `Vec` of items that `list` gives, and what it is if that is short.
    fn compare_items(
        &self,
        list: &str,
        item: Item,
        mut lists: [Vec<Entry>; 2],
        is_ordered: bool,
    ) -> (String, Option<String>) {
        let mut code = format!("let mut items = {list};\n");
        if !is_ordered && lists[0].len() > 1 {
            let order = self.style.descriptor.keys.range.order();
            for items in &mut lists {
                match item {
                    Item::Text => items.sort_by_cached_key(|&item| item_text::text_of(item)),
                    _ => items.sort_unstable_by_key(|item| (order.rank(item.0), item.1)),
                }
            }
            code += "items.sort();\n";
        }
        let [expected, actual] = &lists;
        let spell = |items: &[Entry]| {
            Vec::from_iter(items.iter().map(|&entry| self.style.literal(item, entry))).join(", ")
        };
        let (subject, expected, actual) = match expected
            .iter()
            .zip(actual)
            .position(|(a, b)| a != b)
        {
            _ if (1..=MOST_LISTED).contains(&expected.len()) && actual.len() <= MOST_LISTED => (
                "items".to_owned(),
                format!("[{}]", spell(expected)),
                format!("[{}]", spell(actual)),
            ),
            Some(at) if expected.len() == actual.len() => {
                (format!("items[{at}]"), spell(&expected[at..=at]), spell(&actual[at..=at]))
            }
            _ => ("items.len()".to_owned(), expected.len().to_string(), actual.len().to_string()),
        };
        (format!("{code}assert_eq!({subject}, {expected});"), Some(actual))
    }

    /// The last call listed a map, or else folded `iter`, and should have given these items.
    pub(crate) fn expect_items(
        &mut self,
        iter: Option<Variable>,
        expected: Vec<Entry>,
        actual: &[Entry],
        is_ordered: bool,
    ) {
        let item =
            iter.and_then(|iter| self.bindings[iter.0].items).unwrap_or_else(|| self.entry_item());
        let Some(last) = self.returned.last() else { return };
        let (code, actual) = self.compare_items(
            &last.statement.call(),
            item,
            [expected, actual.to_vec()],
            is_ordered,
        );
        self.fail_at(self.returned.len() - 1, &code, actual);
    }

    /// The last call listed a map, whose trace passes. The program then asserts its entries.
    pub(crate) fn keep_listing(&mut self, entries: &[Entry]) {
        let item = self.entry_item();
        let Some(last) = self.returned.pop().filter(|_| self.asserts_results) else {
            return;
        };
        let is_ordered = self.style.descriptor.is_ordered();
        let (code, _) = self.compare_items(
            &last.statement.call(),
            item,
            [entries.to_vec(), entries.to_vec()],
            is_ordered,
        );
        if last.declarations.is_empty() {
            self.commit(&last.statement, &code);
        }
    }

    /// The last call listed a map that has several right states. If a check rejects these entries
    /// before `clear_suspect`, the program asserts only that the map has others.
    pub(crate) fn suspect_listing(&mut self, entries: &[Entry]) {
        let item = self.entry_item();
        let Some(last) = self.returned.last() else { return };
        let list = last.statement.call();
        let order = self.style.descriptor.keys.range.order();
        let mut entries = entries.to_vec();
        entries.sort_unstable_by_key(|entry| order.rank(entry.0));
        let wrong = Vec::from_iter(entries.iter().map(|&entry| self.style.literal(item, entry)));
        let assertion = format!(
            "let mut items = {list};\nitems.sort();\nassert_ne!(items, [{}]);",
            wrong.join(", ")
        );
        self.suspect = Some((self.returned.len() - 1, assertion));
    }

    pub(crate) fn clear_suspect(&mut self) {
        self.suspect = None;
    }

    /// The last call checked the invariant, with this result.
    pub(crate) fn expect_valid(&mut self, is_valid: bool) {
        if !is_valid {
            self.expect_that(|check| format!("{check}.unwrap();"), None);
        } else if self.asserts_results && self.is_at_failure {
            let Some(last) = self.returned.pop() else { return };
            if last.declarations.is_empty() && last.statement.fill_in.is_none() {
                self.commit(&last.statement, &format!("{}.unwrap();", last.statement.call()));
            }
        }
    }

    /// The op should have handed back the stored one of two equal keys.
    pub(crate) fn expect_old_key_returned(&mut self, key: i64) {
        let has_key =
            |outcome: &Outcome| matches!(outcome, Outcome::Entry(Some(entry)) if entry.0 == key);
        let Some(index) = self.returned.iter().rposition(|call| has_key(&call.outcome)) else {
            return;
        };
        let statement = &self.returned[index].statement;
        let path = match statement.returns {
            Returns::Optional(Item::Entry) => ".unwrap().0",
            Returns::Optional(_) => ".unwrap()",
            _ => "",
        };
        let assertion = format!("assert_eq!({}{path}.1, \"old\");", statement.call());
        self.fail_at(index, &assertion, Some("\"new\"".to_owned()));
    }

    /// The last call listed a map, which should have the `"old"` or the `"new"` of two equal keys.
    pub(crate) fn expect_key_stored(&mut self, key: i64, label: &str) {
        let item = self.entry_item();
        let reader = self.style.reader(item);
        let stored =
            if item == Item::Key { "|key| (key.0, key.1)" } else { "|(key, _)| (key.0, key.1)" };
        self.expect_that(
            |list| {
                format!("assert!({}.contains(&({key}, {label:?})));", list.replace(&reader, stored))
            },
            None,
        );
    }
}
