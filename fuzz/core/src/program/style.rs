//! How one program spells keys and values. They are plain, unless its failure needs more.

use super::{Case, Symptom, tokens};
use crate::adapter::erased::Descriptor;
use crate::oracle::multiset::Entry;
use crate::trace::action::WriteAction;
use crate::trace::field::OperandKind;
use crate::trace::text_key::TextKey;
use crate::trace::{Header, KeyFilter, KeyKind, Op, ValueKind};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    Plain,
    /// A value that is `()`.
    Unit,
    /// The helper that notices drops, and can panic.
    Tracked,
    /// The helper key that can be told from an equal one.
    Labelled,
}

/// What a call returns or an iterator yields.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Item {
    Key,
    Value,
    Entry,
    /// An `Option` of a value. The first number of its entry says whether it has one.
    Lookup,
}

pub(super) struct Style {
    pub(super) descriptor: &'static Descriptor,
    pub(super) header: Header,
    pub(super) keys: Spelling,
    pub(super) values: Spelling,
    /// Whether adding 1 to a value may overflow.
    may_overflow: bool,
}

impl Style {
    pub(super) fn new(Case { descriptor, header, trace, symptom, .. }: Case<'_>) -> Self {
        let injects = trace.ops.iter().any(|op| matches!(op, Op::Fail(..)));
        let follows_drops = injects
            || matches!(
                symptom,
                Symptom::None | Symptom::Crash | Symptom::DoubleDrop | Symptom::Leak
            );
        let keys = match symptom {
            Symptom::WrongKey => Spelling::Labelled,
            _ if follows_drops && descriptor.keys.kind == KeyKind::Tracked => Spelling::Tracked,
            _ => Spelling::Plain,
        };
        let values = match header.values {
            ValueKind::Unit | ValueKind::ZeroSized => Spelling::Unit,
            ValueKind::Int => Spelling::Plain,
            ValueKind::Heap if !follows_drops => Spelling::Plain,
            _ => Spelling::Tracked,
        };
        let mut operands = trace.ops.iter().flat_map(Op::kinds_and_operands);
        let may_overflow =
            operands.any(|(kind, value)| kind == OperandKind::Value && value > i64::MAX / 2);
        Self { descriptor, header, keys, values, may_overflow }
    }

    /// The code, with the program's types in place of the harness's.
    pub(super) fn with_own_types(&self, code: &str) -> String {
        let name_of = |spelling| match spelling {
            Spelling::Plain => "i64",
            Spelling::Unit => "()",
            Spelling::Tracked => "Tracked",
            Spelling::Labelled => "Labelled",
        };
        tokens::replace_names(code, |name, _| match name {
            "HeapKey" => Some(name_of(self.keys).to_owned()),
            "HeapValue" | "Aligned" | "Huge" | "ZeroSized" => Some(name_of(self.values).to_owned()),
            "TraceHash" | "BuiltinHash" => Some("TestHash".to_owned()),
            _ => None,
        })
    }

    /// A key, as `read` gives it.
    pub(super) fn plain_key(&self, number: i64) -> String {
        let Descriptor { keys, key_type_name, .. } = self.descriptor;
        match keys.kind {
            KeyKind::Tracked => number.to_string(),
            KeyKind::Text if key_type_name.ends_with("String") => {
                format!("String::from({:?})", TextKey::from_number(number).to_text())
            }
            KeyKind::Text => format!(
                "Vec::from(b\"{}\")",
                TextKey::from_number(number).to_bytes().escape_ascii()
            ),
            KeyKind::Integer if *key_type_name == "[u8; 8]" => {
                format!("u64::to_be_bytes({})", number as u64)
            }
            KeyKind::Integer => (keys.debug)(number),
        }
    }

    pub(super) fn key(&self, number: i64, label: &str) -> String {
        match self.keys {
            Spelling::Tracked => format!("Tracked::new({number})"),
            Spelling::Labelled => format!("Labelled({number}, {label:?})"),
            Spelling::Plain | Spelling::Unit => self.plain_key(number),
        }
    }

    /// `number` is an expression.
    pub(super) fn value(&self, number: impl ToString) -> String {
        match self.values {
            Spelling::Unit => "()".to_owned(),
            Spelling::Tracked => format!("Tracked::new({})", number.to_string()),
            Spelling::Plain | Spelling::Labelled => number.to_string(),
        }
    }

    /// An item in plain form. `item` may be a reference, a guard or a copy.
    pub(super) fn read(&self, kind: Item, item: &str) -> String {
        let method = |spelling| match spelling {
            Spelling::Plain | Spelling::Unit => "clone",
            Spelling::Tracked | Spelling::Labelled => "number",
        };
        match kind {
            Item::Key => format!("{item}.{}()", method(self.keys)),
            Item::Value => format!("{item}.{}()", method(self.values)),
            Item::Entry => {
                format!("({item}.0.{}(), {item}.1.{}())", method(self.keys), method(self.values))
            }
            Item::Lookup => format!("{item}.map({})", self.reader(Item::Value)),
        }
    }

    /// A closure that does `read`.
    pub(super) fn reader(&self, kind: Item) -> String {
        let name = ["key", "value", "entry", "found"][kind as usize];
        format!("|{name}| {}", self.read(kind, name))
    }

    /// What `read` gives for an item.
    pub(super) fn literal(&self, kind: Item, (key, value): Entry) -> String {
        let value = if self.values == Spelling::Unit { "()".to_owned() } else { value.to_string() };
        match kind {
            Item::Key => self.plain_key(key),
            Item::Value => value,
            Item::Entry => format!("({}, {value})", self.plain_key(key)),
            Item::Lookup if key == 0 => "None".to_owned(),
            Item::Lookup => format!("Some({value})"),
        }
    }

    /// A statement that writes through a mutable reference or guard, if there is anything to write.
    pub(super) fn write(&self, action: WriteAction, reference: &str) -> Option<String> {
        match action {
            _ if self.values == Spelling::Unit => None,
            WriteAction::Nothing => None,
            WriteAction::Number(number) => Some(format!("*{reference} = {};", self.value(number))),
            WriteAction::AddOne if self.may_overflow && self.values == Spelling::Plain => Some(
                format!("match &mut *{reference} {{ value => *value = value.wrapping_add(1) }};"),
            ),
            WriteAction::AddOne => Some(format!("*{reference} += 1;")),
        }
    }

    /// Whether a filter has the variable `key`, which is one of `stored`.
    pub(super) fn filter(&self, filter: KeyFilter, stored: &[Entry]) -> String {
        const MOST_LISTED: usize = 4;

        let keys = stored.iter().map(|entry| entry.0).filter(|&key| filter.has(key));
        let keys: Vec<String> = keys.map(|key| self.plain_key(key)).collect();
        let key = self.read(Item::Key, "key");
        let is_number = keys.iter().all(|key| key.parse::<i128>().is_ok());
        match keys.len() {
            0 => "false".to_owned(),
            count if count == stored.len() => "true".to_owned(),
            count if count > MOST_LISTED && is_number => {
                format!("({key} as i64).rem_euclid({}) < {}", filter.modulus, filter.below)
            }
            _ => format!("[{}].contains(&{key})", keys.join(", ")),
        }
    }
}
