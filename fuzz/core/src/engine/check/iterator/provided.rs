//! Checking the provided methods of an iterator: those that search, list or compare its items.
//!
//! One that takes a key or a comparison is given the length of the `Debug` text of an item's value, or
//! else of the whole item. That is easy to print for any type, and has many ties.

use std::collections::BTreeMap;

use super::{Cursor, ItemShape, IterChecker};
use crate::adapter::erased::{Answer, BoxedIter, Direction};
use crate::instrument::contract::require_shown;
use crate::instrument::item_text;
use crate::oracle::multiset::Entry;
use crate::oracle::outcome::Outcome;
use crate::program::{Variable, record};
use crate::trace::{IterCall, IterKind, ValueKind};

/// Whether the type's `Ord` is sure to be that of the numbers in it. `others` are further names that may occur.
fn is_ordered_by_numbers(type_name: &str, others: &[&str]) -> bool {
    let is_integer = |word: &str| {
        let bits = word.trim_start_matches(['i', 'u']);
        bits == "size" || bits.parse::<u32>().is_ok()
    };
    let words = type_name.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':');
    words.filter(|word| !word.is_empty() && *word != "mut").all(|word| {
        is_integer(word)
            || word.starts_with("longmap_harness_core::instrument")
            || others.contains(&word)
    })
}

fn integers_in(text: &str) -> Vec<i128> {
    text.split(|c: char| !c.is_ascii_digit() && c != '-')
        .filter_map(|word| word.parse().ok())
        .collect()
}

impl IterChecker<'_, '_> {
    /// Calls `find` or its like, with a predicate that matches after `skipped` items.
    pub(super) fn search(&mut self, call: IterCall, skipped: usize) {
        if self.is_past_unfused_end() {
            return;
        }
        self.check_length();
        record(|recorder| recorder.provided_call(self.variable, call, skipped));
        let mut visited = Vec::new();
        let answer = self.iter.search(call, &mut |item| {
            visited.push(item);
            (visited.len() > skipped).into()
        });
        let Self { cursor, variable, .. } = self;
        let is_backwards = matches!(call, IterCall::FindBack | IterCall::PositionBack);
        let direction = if is_backwards { Direction::Backwards } else { Direction::Forwards };
        let written = cursor.seen.len();
        if let Answer::Item(item) = answer {
            record(|recorder| cursor.record_item(recorder, item));
            cursor.accept(direction, skipped, item);
        } else {
            let left = cursor.left.len();
            let has_match = skipped < left;
            let expected = match call {
                IterCall::Position => Answer::Position(has_match.then_some(skipped)),
                IterCall::PositionBack => Answer::Position(has_match.then(|| left - 1 - skipped)),
                _ => Answer::Flag(has_match == (call == IterCall::Any)),
            };
            cursor.has_gone_backwards |= is_backwards;
            cursor.require_answer(call, expected, answer);
            record(|recorder| recorder.list_visited_items(*variable, call, skipped));
            cursor.accept_list(*variable, direction, left.min(skipped + 1), &visited);
            cursor.has_ended |= !has_match;
        }
        cursor.read.extend(cursor.seen.drain(written..));
    }
}

impl Cursor<'_> {
    fn require_answer(&self, call: IterCall, expected: Answer, actual: Answer) {
        let show = |answer| match answer {
            Answer::Position(position) => format!("{position:?}"),
            Answer::Flag(flag) => flag.to_string(),
            Answer::Item(_) | Answer::Listed => unreachable!("those have checks of their own"),
        };
        record(|recorder| {
            recorder.done();
            if expected != actual {
                let assert = |call: &str| format!("assert_eq!({call}, {});", show(expected));
                recorder.expect_that(assert, Some(show(actual)));
            }
        });
        require_shown(self.cause(call.name()), expected, actual, show);
    }

    /// The items that may be left. Without an order, nobody knows which have been skipped.
    fn candidates(&self) -> Vec<Entry> {
        if self.expectation.is_ordered {
            return self.expectation.items[self.left.clone()].to_vec();
        }
        let mut gone = BTreeMap::<Entry, usize>::new();
        self.handed_out().into_iter().for_each(|item| *gone.entry(item).or_default() += 1);
        let mut items = self.expectation.items.to_vec();
        items.retain(|item| match gone.get_mut(item) {
            Some(count @ 1..) => {
                *count -= 1;
                false
            }
            _ => true,
        });
        items
    }

    fn text_length(&self, (key, value): Entry) -> usize {
        let descriptor = self.expectation.descriptor;
        match self.expectation.shape {
            ItemShape::Text => key as usize,
            ItemShape::Of(IterKind::Keys | IterKind::IntoKeys) => {
                (descriptor.keys.debug)(key).len()
            }
            ItemShape::Of(IterKind::Values | IterKind::ValuesMut | IterKind::IntoValues) => {
                value.to_string().len()
            }
            ItemShape::Of(_) if descriptor.values == ValueKind::Unit => {
                (descriptor.keys.debug)(key).len()
            }
            ItemShape::Of(_) => value.to_string().len(),
        }
    }

    /// For each item, what the call compares, unless that is an `Ord` of the user's own.
    fn sort_keys(
        &self,
        call: IterCall,
        item_type: &str,
        items: &[Entry],
    ) -> Option<Vec<Vec<i128>>> {
        const TEXT_KEYS: [&str; 3] = ["str", "alloc::string::String", "alloc::vec::Vec"];

        let keys_by = |key: &dyn Fn(&Entry) -> Vec<i128>| Vec::from_iter(items.iter().map(key));
        if !matches!(call, IterCall::Min | IterCall::Max | IterCall::IsSorted) {
            Some(keys_by(&|&item| vec![self.text_length(item) as i128]))
        } else if self.expectation.shape == ItemShape::Text {
            // Two lists in one item would run together.
            let is_known = is_ordered_by_numbers(item_type, &[]) && !item_type.contains('[');
            let integers = is_known.then(|| item_text::read_each(integers_in))?;
            Some(keys_by(&|item| integers.get(item).cloned().unwrap_or_default()))
        } else {
            let order = self.expectation.descriptor.keys.range.order();
            is_ordered_by_numbers(item_type, &TEXT_KEYS)
                .then(|| keys_by(&|&(key, value)| vec![order.rank(key).into(), value.into()]))
        }
    }

    /// The items that `min`, `max` or their like may return. Of equal ones, `min` gives the first and `max` the last.
    fn extremes(&self, call: IterCall, item_type: &str) -> Vec<Entry> {
        let candidates = self.candidates();
        let are_known = candidates.len() == self.left.len();
        let Some(keys) = are_known.then(|| self.sort_keys(call, item_type, &candidates)).flatten()
        else {
            return if self.left.is_empty() { Vec::new() } else { candidates };
        };
        let is_min = matches!(call, IterCall::Min | IterCall::MinBy | IterCall::MinByKey);
        let best = if is_min { keys.iter().min() } else { keys.iter().max() };
        let tied = candidates.iter().zip(&keys).filter(|(_, key)| Some(*key) == best);
        let mut tied = tied.map(|(&item, _)| item);
        match self.expectation.is_ordered {
            true => Vec::from_iter(if is_min { tied.next() } else { tied.next_back() }),
            false => tied.collect(),
        }
    }

    fn accept_extreme(&self, call: IterCall, item_type: &str, item: Option<Entry>) {
        let allowed = self.extremes(call, item_type);
        record(|recorder| self.record_item(recorder, item));
        if item.map_or(allowed.is_empty(), |item| allowed.contains(&item)) {
            return;
        }
        let expected = allowed.first().copied();
        record(|recorder| match allowed.len() {
            0 | 1 => recorder.expect(&Outcome::Entry(expected)),
            _ => recorder.expect_other_than(&Outcome::Entry(item)),
        });
        require_shown(self.cause(call.name()), expected, item, |item| self.show(item));
    }

    /// `None` if it depends on an order that is not known.
    fn is_sorted(&self, call: IterCall, item_type: &str) -> Option<bool> {
        if self.left.len() <= 1 {
            return Some(true);
        }
        let items = self.expectation.is_ordered.then(|| self.candidates())?;
        Some(self.sort_keys(call, item_type, &items)?.is_sorted())
    }

    /// Calls `for_each`, `min` or their like.
    pub(super) fn consume(&mut self, iter: BoxedIter<'_>, variable: Variable, call: IterCall) {
        let item_type = iter.capabilities().item_type;
        let compares = call as u8 >= IterCall::Min as u8;
        record(|recorder| recorder.provided_call(variable, call, 0));
        let written = self.seen.len();
        let mut listed = Vec::new();
        let answer = iter.consume(call, &mut |item| {
            if compares {
                return self.text_length(item);
            }
            listed.push(item);
            // It may have no end.
            if listed.len() > self.left.len() {
                self.accept_rest(variable, Direction::Forwards, &listed);
            }
            0
        });
        match answer {
            Answer::Item(item) => self.accept_extreme(call, item_type, item),
            Answer::Flag(flag) => {
                let expected = self.is_sorted(call, item_type).unwrap_or(flag);
                self.require_answer(call, Answer::Flag(expected), answer);
            }
            Answer::Listed | Answer::Position(_) => {
                self.accept_rest(variable, Direction::Forwards, &listed)
            }
        }
        self.read.extend(self.seen.drain(written..));
        self.left.start = self.left.end;
    }
}
