//! The arguments of a call, as Rust.

use std::ops::Bound;

use super::recorder::Recorder;
use super::style::Item;
use super::{Symptom, closures, loops};
use crate::adapter::erased::{Args, FilterCall, SourceIter};
use crate::instrument::failpoint;
use crate::oracle::multiset::Entry;
use crate::trace::action::Bounds;
use crate::trace::method::Method;
use crate::trace::{Failpoint, SizeHintKind};

pub(super) fn size(size: usize) -> String {
    if size == usize::MAX { "usize::MAX".to_owned() } else { size.to_string() }
}

impl Recorder {
    pub(super) fn key(&self, number: i64) -> String {
        let is_new = self.symptom == Symptom::WrongKey && self.is_at_failure;
        self.style.key(number, if is_new { "new" } else { "old" })
    }

    /// A closure's call of the failpoint, if that is armed.
    pub(super) fn may_panic(&self) -> &'static str {
        let site = failpoint::armed().map(|armed| armed.0);
        if site == Some(Failpoint::Closure) { "may_panic(\"closure\"); " } else { "" }
    }

    pub(super) fn block(&self, statements: &str, result: &str) -> String {
        match format!("{}{statements}", self.may_panic()) {
            start if start.is_empty() => result.to_owned(),
            start => format!("{{ {start}{result} }}"),
        }
    }

    fn bounds(&self, (from, to): Bounds) -> String {
        let key_type = closures::public_type(self.style.descriptor.key_type_name, &self.scope);
        let spell = |bound: Bound<i64>| match bound {
            Bound::Included(key) => format!("std::ops::Bound::Included({})", self.key(key)),
            Bound::Excluded(key) => format!("std::ops::Bound::Excluded({})", self.key(key)),
            Bound::Unbounded => format!("std::ops::Bound::<{key_type}>::Unbounded"),
        };
        match (from, to) {
            (Bound::Included(low), Bound::Included(high)) => {
                format!("{}..={}", self.key(low), self.key(high))
            }
            (Bound::Included(low), Bound::Excluded(high)) => {
                format!("{}..{}", self.key(low), self.key(high))
            }
            _ => format!("({}, {})", spell(from), spell(to)),
        }
    }

    fn source(&self, source: &SourceIter, item: Item) -> String {
        let descriptor = self.style.descriptor;
        let spell = |key: String, value: String| {
            if item == Item::Key { key } else { format!("({key}, {value})") }
        };
        let items: Vec<String> = source
            .entries
            .iter()
            .map(|&(key, value)| spell(self.key(key), self.style.value(value)))
            .collect();
        let [key_type, value_type] = [descriptor.key_type_name, descriptor.value_type_name]
            .map(|name| closures::public_type(name, &self.scope));
        self.source_of(&items, &spell(key_type, value_type), source.hint)
    }

    pub(super) fn source_of(
        &self,
        items: &[String],
        item_type: &str,
        hint: SizeHintKind,
    ) -> String {
        let iterator = if items.is_empty() {
            format!("std::iter::empty::<{item_type}>()")
        } else {
            loops::iterator(items)
        };
        let may_panic = failpoint::armed().is_some_and(|armed| armed.0 == Failpoint::Source);
        if hint == SizeHintKind::Exact && !may_panic {
            return iterator;
        }
        format!("Source({iterator}, {}, |left| {})", items.len(), hint.formula())
    }

    /// A predicate's body where it cannot write, and where it can.
    pub(super) fn answers(&self, call: &FilterCall<'_>, stored: &[Entry]) -> [String; 2] {
        let condition = self.style.filter(call.filter, stored);
        let writes = call.writes.map(|write| self.style.write(write, "value"));
        let writing = match (&*condition, writes) {
            ("true", [Some(write), _]) | ("false", [_, Some(write)]) => write + " ",
            ("true" | "false", _) | (_, [None, None]) => String::new(),
            (_, [Some(write), _]) => format!("if {condition} {{ {write} }} "),
            (_, [_, Some(write)]) => format!("if !({condition}) {{ {write} }} "),
        };
        [self.block("", &condition), self.block(&writing, &condition)]
    }

    fn keys(&self, method: Method, keys: &[i64]) -> String {
        let list = |borrow: &str| {
            Vec::from_iter(keys.iter().map(|&key| format!("{borrow}{}", self.key(key)))).join(", ")
        };
        if method == Method::GetBatch {
            format!("&[{}]", list(""))
        } else if keys.is_empty() {
            format!("[&{}; 0]", self.key(self.style.descriptor.keys.range.low))
        } else {
            format!("[{}]", list("&"))
        }
    }

    /// The code for a name in a template, unless it is a map or a predicate's answer.
    pub(super) fn argument(&self, name: &str, method: Method, args: &Args<'_>) -> Option<String> {
        let style = &self.style;
        Some(match name {
            "key" => self.key(args.key),
            "keys" => self.keys(method, args.keys),
            "value" => style.value(args.value),
            "size" => size(args.size),
            "bounds" => self.bounds(args.bounds?),
            "entries" => self.source(args.source.as_ref()?, Item::Entry),
            "set_keys" => self.source(args.source.as_ref()?, Item::Key),
            "make" => format!("|| {}", self.block("", &style.value(args.value))),
            "default" => format!("|key: i64| {}", style.value("!key")),
            "modify" => {
                let write = style.write(args.write, "value").unwrap_or_default();
                format!("|value| {{ {}{write} }}", self.may_panic())
            }
            "increment" => {
                let sum = style.value(style.read(Item::Value, "value") + ".wrapping_add(1)");
                format!("|value| {}", self.block("", &sum))
            }
            _ => return None,
        })
    }
}
