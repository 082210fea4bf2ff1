//! Calls of an iterator's provided methods, as Rust.

use std::rc::Rc;

use super::recorder::{Recorder, Variable};
use super::statement::{Returns, Statement};
use super::style::Item;
use crate::trace::IterCall;

/// A closure that counts its calls, and gives `result` where that says `MATCHES`.
fn counting_closure(parameter: &str, skipped: usize, result: &str) -> String {
    if skipped == 0 {
        return format!("|{parameter}| {}", result.replace("MATCHES", "true"));
    }
    let matches = if result == "MATCHES" {
        format!("calls > {skipped}")
    } else {
        format!("(calls > {skipped})")
    };
    format!(
        "{{ let mut calls = 0; move |{parameter}| {{ calls += 1; {} }} }}",
        result.replace("MATCHES", &matches)
    )
}

impl Recorder {
    fn item_of(&self, iter: Variable) -> Item {
        self.bindings[iter.0].items.unwrap_or(Item::Entry)
    }

    /// A search matches after `skipped` items.
    pub(crate) fn provided_call(&mut self, iter: Variable, call: IterCall, skipped: usize) {
        use IterCall::*;
        let (name, item) = (self.name(iter), self.item_of(iter));
        let method = call.name().replace('-', "_");
        let read = self.style.read(item, "item");
        let listed =
            |items: &str| format!("Vec::from_iter({items}.into_iter().map(|item| {read}))");
        let length = |item_name: &str| {
            let field = if item == Item::Entry { ".1" } else { "" };
            format!("format!(\"{{:?}}\", {item_name}{field}).len()")
        };
        let with = |argument: String| format!("{name}.{method}({argument})");
        let code = match call {
            FindMap => with(counting_closure("item", skipped, "MATCHES.then_some(item)")),
            All => with(counting_closure("_", skipped, "!MATCHES")),
            ForEach => format!(
                "{{ let mut items = Vec::new(); {name}.for_each(|item| items.push({read})); items }}"
            ),
            Reduce => format!(
                "{{ let mut items = Vec::new(); let last = {name}.reduce(|item, next| {{ items.push({read}); next }}); \
                 items.extend(last.map(|item| {read})); items }}"
            ),
            Collect => listed(&format!("{name}.collect::<Vec<_>>()")),
            Partition => listed(&format!(
                "{{ fn all<I: Iterator>(iter: I) -> Vec<I::Item> {{ iter.partition::<Vec<_>, _>(|_| true).0 }} all({name}) }}"
            )),
            Sum | Product => listed(&format!(
                "{{ struct List<T>(Vec<T>); impl<T> std::iter::{call:?}<T> for List<T> {{ \
                 fn {method}<I: Iterator<Item = T>>(items: I) -> Self {{ List(Vec::from_iter(items)) }} }} \
                 {name}.{method}::<List<_>>().0 }}"
            )),
            Min | Max | IsSorted => with(String::new()),
            MinBy | MaxBy => with(format!("|a, b| {}.cmp(&{})", length("a"), length("b"))),
            IsSortedBy => with(format!("|a, b| {} <= {}", length("a"), length("b"))),
            MinByKey | MaxByKey | IsSortedByKey => with(format!("|item| {}", length("item"))),
            _ => with(counting_closure("_", skipped, "MATCHES")),
        };
        let gives_item = matches!(
            call,
            Find | FindMap | FindBack | Min | Max | MinBy | MaxBy | MinByKey | MaxByKey
        );
        self.begin(Statement {
            returns: if gives_item { Returns::Optional(item) } else { Returns::Nothing },
            consumes: call.consumes().then_some(iter),
            ..Statement::new(code, &[])
        });
    }

    /// If an assertion is made of the last call, which was a search, it is of the items that its predicate saw.
    pub(crate) fn list_visited_items(&mut self, iter: Variable, call: IterCall, skipped: usize) {
        let read = self.style.read(self.item_of(iter), "item");
        let goes_on = if call == IterCall::All { "<=" } else { ">" };
        let code = format!(
            "{{ let mut items = Vec::new(); {}.{}(|item| {{ items.push({read}); items.len() {goes_on} {skipped} }}); items }}",
            self.name(iter),
            call.name()
        );
        if let Some(last) = self.returned.last_mut() {
            last.statement.expression = Rc::new(move |_| code.clone());
        }
    }
}
