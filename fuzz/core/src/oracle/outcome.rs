//! What an op returns, in terms that the oracle and every map share.

use std::fmt;

use super::multiset::{Entry, first_extra};
use crate::trace::{EntryAction, KeySpace, Number, Op};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Done,
    Flag(bool),
    Value(Option<i64>),
    Entry(Option<Entry>),
    /// A result for each key of a bulk op. It displays as how many were not `None`.
    Each(Vec<Option<i64>>),
    /// In any order. A missing half of an item is 0. It displays as how many there are.
    Items(Vec<Entry>),
    /// What an op of the user's own returned, as `Debug` prints it. It displays as `ok`.
    Custom(String),
    /// A fixed or bounded map had no place for the key.
    Full,
    /// A `try_` method returned `Err`.
    Error,
    /// The message. The oracle gives a phrase that the message must contain.
    Panic(String),
    /// The map has no such op.
    Skipped,
}

impl Outcome {
    pub(crate) fn count(count: usize) -> Self {
        Self::Value(Some(count as i64))
    }

    /// The value or the count, if it is one.
    pub(crate) fn value(&self) -> Option<i64> {
        if let Self::Value(value) = self { *value } else { None }
    }

    /// How `actual` differs from this, the oracle's outcome.
    pub(crate) fn difference(&self, actual: &Self, keys: &KeySpace) -> Option<String> {
        match (self, actual) {
            (Self::Panic(phrase), Self::Panic(message)) => (!message.contains(phrase))
                .then(|| format!("expected a panic that says `{phrase}`, actual `{message}`")),
            (Self::Items(items), Self::Items(actual)) if items.len() == actual.len() => {
                let extra = keys.show_entry(first_extra(actual, items)?);
                Some(format!("item {extra} is unexpected, or came twice"))
            }
            (expected, actual) if expected == actual => None,
            (Self::Entry(expected), Self::Entry(actual)) => Some(format!(
                "expected {}, actual {}",
                keys.show_found(*expected),
                keys.show_found(*actual)
            )),
            (Self::Custom(expected), Self::Custom(actual)) => {
                Some(format!("expected {expected}, actual {actual}"))
            }
            (Self::Each(expected), Self::Each(actual)) if expected.len() == actual.len() => {
                let position = expected.iter().zip(actual).position(|(a, b)| a != b)?;
                let [expected, actual] = [expected[position], actual[position]].map(Self::Value);
                Some(format!("at position {position}, expected {expected}, actual {actual}"))
            }
            (expected, actual) => Some(format!("expected {expected}, actual {actual}")),
        }
    }

    /// What a text trace gives as the result of this op. That is fixed for each opcode.
    pub(crate) fn text_for(&self, op: &Op) -> String {
        let word = |&value: &Option<i64>| Self::Value(value).to_string();
        match (*op, self) {
            (Op::Entry(action, ..), Self::Each(values)) => {
                word(&values[usize::from(action == EntryAction::AndModify)])
            }
            (Op::Chain(..) | Op::GetDisjoint(..), Self::Each(values)) => {
                Vec::from_iter(values.iter().map(word)).join(" ")
            }
            (Op::Iterate(..) | Op::Extract(..), Self::Items(_)) => Self::Done.to_string(),
            (Op::Walk(_, take, end) | Op::ExtractSome(_, take, end), Self::Items(items))
                if !end.finishes() =>
            {
                take.min(items.len() as u64).to_string()
            }
            _ => self.to_string(),
        }
    }

    /// The line of a text trace for an op with this outcome.
    pub(crate) fn to_line(&self, op: &Op) -> String {
        match self.text_for(op) {
            result if result == "ok" => op.to_string(),
            result => format!("{op} => {result}"),
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Done | Self::Custom(_) => f.write_str("ok"),
            Self::Flag(flag) => write!(f, "{flag}"),
            Self::Value(None) | Self::Entry(None) => f.write_str("none"),
            Self::Value(Some(number)) => write!(f, "{}", Number(*number)),
            Self::Entry(Some((key, value))) => write!(f, "{} {}", Number(*key), Number(*value)),
            Self::Each(values) => write!(f, "{}", values.iter().flatten().count()),
            Self::Items(items) => write!(f, "{}", items.len()),
            Self::Full => f.write_str("full"),
            Self::Error => f.write_str("error"),
            Self::Panic(_) => f.write_str("panic"),
            Self::Skipped => f.write_str("skipped"),
        }
    }
}
