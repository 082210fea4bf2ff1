//! How one program spells keys and values. They are plain, unless its failure needs more.

use super::{Case, Symptom, tokens};
use crate::adapter::erased::{Descriptor, ElementKind, ElementType};
use crate::instrument::item_text;
use crate::oracle::multiset::Entry;
use crate::trace::action::WriteAction;
use crate::trace::field::OperandKind;
use crate::trace::text_key::TextKey;
use crate::trace::{Header, KeyFilter, KeyKind, KeySpace, Op, ValueKind};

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
    /// Anything, by its `Debug` text.
    Text,
}

/// A key that has no stand-in, as a literal.
pub(super) fn spell_key(keys: &KeySpace, type_name: &str, number: i64) -> String {
    match keys.kind {
        KeyKind::Tracked => number.to_string(),
        KeyKind::Text if type_name.ends_with("String") => {
            format!("String::from({:?})", TextKey::from_number(number).to_text())
        }
        KeyKind::Text => {
            format!("Vec::from(b\"{}\")", TextKey::from_number(number).to_bytes().escape_ascii())
        }
        KeyKind::Integer if type_name == "[u8; 8]" => {
            format!("u64::to_be_bytes({})", number as u64)
        }
        KeyKind::Integer => (keys.debug)(number),
    }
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
        let is_tracked = |element: ElementType| matches!(element.kind, ElementKind::Key(keys) if keys.kind == KeyKind::Tracked);
        let has_tracked_keys =
            descriptor.keys.kind == KeyKind::Tracked || descriptor.element_types().any(is_tracked);
        let keys = match symptom {
            Symptom::WrongKey => Spelling::Labelled,
            _ if follows_drops && has_tracked_keys => Spelling::Tracked,
            _ => Spelling::Plain,
        };
        let values = match header.values {
            ValueKind::Unit => Spelling::Unit,
            // A custom op compares the text of a value, which for `()` is another.
            ValueKind::ZeroSized if descriptor.custom_ops.is_empty() => Spelling::Unit,
            ValueKind::Int => Spelling::Plain,
            ValueKind::Heap if !follows_drops => Spelling::Plain,
            _ => Spelling::Tracked,
        };
        let mut operands = trace.ops.iter().flat_map(|op| op.kinds_and_operands());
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
            "HeapValue" | "Aligned" | "Huge" | "ZeroSized" | "OddSized" => {
                Some(name_of(self.values).to_owned())
            }
            "TraceHash" | "BuiltinHash" => Some("TestHash".to_owned()),
            _ => None,
        })
    }

    /// A key, as `read` gives it.
    pub(super) fn plain_key(&self, number: i64) -> String {
        spell_key(&self.descriptor.keys, self.descriptor.key_type_name, number)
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
            Item::Text => format!("format!(\"{{{item}:?}}\")"),
        }
    }

    /// A closure that does `read`.
    pub(super) fn reader(&self, kind: Item) -> String {
        let name = ["key", "value", "entry", "found", "item"][kind as usize];
        format!("|{name}| {}", self.read(kind, name))
    }

    /// What `read` gives for an item.
    pub(super) fn literal(&self, kind: Item, (key, number): Entry) -> String {
        let value =
            if self.values == Spelling::Unit { "()".to_owned() } else { number.to_string() };
        match kind {
            Item::Key => self.plain_key(key),
            Item::Value => value,
            Item::Entry => format!("({}, {value})", self.plain_key(key)),
            Item::Text => format!("{:?}", item_text::text_of((key, number))),
            Item::Lookup if key == 0 => "None".to_owned(),
            Item::Lookup => format!("Some({value})"),
        }
    }

    /// A literal of this type with this `Debug` text, if the type is a number or a flag, a reference
    /// to one, or an `Option` of those.
    pub(super) fn literal_of(&self, type_name: &str, text: &str) -> Option<String> {
        if let Some(inner) = type_name.strip_prefix("core::option::Option<") {
            let inner = inner.strip_suffix('>')?;
            return match text.strip_prefix("Some(") {
                Some(text) => {
                    Some(format!("Some({})", self.literal_of(inner, text.strip_suffix(')')?)?))
                }
                None => {
                    self.literal_of(inner, "0").filter(|_| text == "None").map(|_| text.to_owned())
                }
            };
        } else if let Some(inner) = type_name.strip_prefix('&') {
            return Some(format!("&{}", self.literal_of(inner, text)?));
        }
        let name = self.with_own_types(
            type_name
                .strip_prefix("longmap_harness")
                .and(type_name.rsplit("::").next())
                .unwrap_or(type_name),
        );
        let is_integer = name
            .strip_prefix(['i', 'u'])
            .is_some_and(|bits| bits == "size" || bits.parse::<u8>().is_ok());
        let is_plain = if name == "bool" {
            text.parse::<bool>().is_ok()
        } else {
            is_integer && text.parse::<i128>().is_ok()
        };
        is_plain.then(|| text.to_owned())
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
