//! What the numbers of a trace mean as keys of one map.

use std::panic::RefUnwindSafe;

use super::field::OperandKind;
use super::format::token::Number;
use super::key_range::KeyRange;
use super::op::Op;

#[derive(Clone, Copy, PartialEq)]
pub enum KeyKind {
    Integer,
    /// An integer whose drops and identity are tracked.
    Tracked,
    /// A [`TextKey`](super::text_key::TextKey).
    Text,
}

pub(crate) type AllowedNumbers = dyn Fn(i64) -> bool + Send + Sync + RefUnwindSafe;

#[derive(Clone, Copy)]
pub(crate) struct KeySpace {
    pub(crate) kind: KeyKind,
    pub(crate) range: KeyRange,
    /// Which keys of the range the map takes, if not all.
    pub(crate) filter: Option<&'static AllowedNumbers>,
    /// How the map's type of key prints.
    pub(crate) debug: fn(i64) -> String,
}

impl KeySpace {
    pub(crate) const I64: Self = Self {
        kind: KeyKind::Integer,
        range: KeyRange::SIGNED,
        filter: None,
        debug: |key| key.to_string(),
    };

    pub(crate) fn has(&self, key: i64) -> bool {
        self.range.has(key) && self.filter.is_none_or(|filter| filter(key))
    }

    /// Whether it has each key that the op names.
    pub(crate) fn admits(&self, op: &Op) -> bool {
        if self.range.span() == u64::MAX && self.filter.is_none() {
            return true;
        }
        let is_outside =
            |&(kind, operand): &(OperandKind, i64)| kind == OperandKind::Key && !self.has(operand);
        let mut has_all = !op.kinds_and_operands().iter().any(is_outside);
        op.info().keys.for_each_run(|run| has_all &= run.keys().all(|key| self.has(key)));
        has_all
    }

    /// The key for a report: on one line, and without its middle if it is long.
    pub(crate) fn show(&self, key: i64) -> String {
        const SHOWN_AT_EACH_END: usize = 24;

        if !self.range.has(key) {
            return Number(key).to_string();
        }
        let is_line_end = |c: char| c.is_control() || ['\u{2028}', '\u{2029}'].contains(&c);
        let text: Vec<char> = (self.debug)(key).replace(is_line_end, " ").chars().collect();
        if text.len() <= 3 * SHOWN_AT_EACH_END {
            return String::from_iter(text);
        }
        let start = String::from_iter(&text[..SHOWN_AT_EACH_END]);
        let end = String::from_iter(&text[text.len() - SHOWN_AT_EACH_END..]);
        format!("{start}…({} characters)…{end}", text.len() - 2 * SHOWN_AT_EACH_END)
    }

    pub(crate) fn show_found(&self, entry: Option<(i64, i64)>) -> String {
        entry.map_or("none".to_owned(), |entry| self.show_entry(entry))
    }

    pub(crate) fn show_entry(&self, (key, value): (i64, i64)) -> String {
        format!("({}, {value})", self.show(key))
    }
}
