//! What the engine tells a recorder: each call that it is about to make.

use std::collections::BTreeMap;

use super::arguments::size;
use super::closures::{self, Template};
use super::recorder::{Life, Recorder, Variable};
use super::statement::{Returns, Statement};
use super::style::{Item, Spelling};
use super::{Symptom, tokens};
use crate::adapter::erased::{Args, Occupied, Receiver, Setup};
use crate::instrument::conventions::Conventions;
use crate::oracle::multiset::Entry;
use crate::trace::action::WriteAction;
use crate::trace::method::Method;
use crate::trace::{Name, ValueKind};

/// A call on a map, but for its arguments.
#[derive(Clone, Copy)]
pub(crate) struct MapCall<'a> {
    pub(crate) map: Variable,
    pub(crate) method: Method,
    /// `&`, `&mut `, or nothing for a map that is consumed.
    pub(crate) borrow: &'static str,
    /// The map's entries, if the call has a predicate or is on an entry.
    pub(crate) stored: &'a [Entry],
}

fn borrow_of(receiver: &Receiver<'_>) -> &'static str {
    match receiver {
        Receiver::Shared(_) => "&",
        Receiver::Mutable(_) => "&mut ",
        Receiver::Owned(_) | Receiver::None => "",
    }
}

impl Recorder {
    pub(super) fn template(&mut self, method: Method, name: Option<Name>) -> Template {
        let closures = &self.style.descriptor.closures;
        let index =
            closures.iter().rposition(|closure| closure.method == method && closure.name == name);
        let index = index.expect("the adapter has the method");
        let make = || closures::template(&closures[index], &self.scope);
        self.templates[index].get_or_insert_with(make).clone()
    }

    /// `Item::Key` for a set.
    pub(super) fn entry_item(&mut self) -> Item {
        if self.style.descriptor.is_machine() {
            return Item::Text;
        }
        let takes_value = tokens::split(&self.template(Method::Insert, None).code)
            .iter()
            .any(|token| token.text == "value");
        if self.style.header.values == ValueKind::Unit && !takes_value {
            Item::Key
        } else {
            Item::Entry
        }
    }

    /// The call, with its arguments filled in.
    fn statement(&mut self, call: MapCall<'_>, args: &Args<'_>) -> Statement {
        let Template { mut code, fill_in, is_forwarded } = self.template(call.method, None);
        let mut maps = vec![("map", call.map, call.borrow)];
        maps.extend(
            args.other_variable.map(|other| ("other", Variable(other), borrow_of(&args.other))),
        );
        let uses: Vec<Variable> =
            maps.iter().map(|map| map.1).filter(|_| call.method != Method::Collect).collect();
        let maps: Vec<_> = maps
            .into_iter()
            .map(|(parameter, map, borrow)| (parameter, self.name(map).to_owned(), borrow))
            .collect();
        for (parameter, ..) in &maps {
            code = code.replace(&format!("*{parameter}"), &format!("{parameter}_itself"));
        }
        let spell = |name: &str| Some((name.to_owned(), self.argument(name, call.method, args)?));
        let arguments: BTreeMap<String, String> =
            tokens::free_names(&code).iter().filter_map(|name| spell(name.0)).collect();
        // Its predicate is called only later, but no map passes the checks unless it can write.
        let lends_mutably = call.method == Method::ExtractIf;
        let answers = args.predicate.as_ref().map(|predicate| self.answers(predicate, call.stored));
        let expression = move |conventions: Conventions| {
            let by_value = is_forwarded && conventions.takes_key_by_value;
            let code = if by_value { code.replace("(&key)", "(key)") } else { code.clone() };
            tokens::replace_names(&code, |name, next| {
                let parameter = name.trim_end_matches("_itself");
                if let Some((_, map, borrow)) = maps.iter().find(|map| map.0 == parameter) {
                    let is_place = parameter != name || matches!(next, "." | "[");
                    return Some(format!("{}{map}", if is_place { "" } else { borrow }));
                } else if name == "answer" {
                    return Some(
                        answers.as_ref()?[usize::from(lends_mutably || conventions.lends_mutably)]
                            .clone(),
                    );
                }
                arguments.get(name).cloned()
            })
        };
        Statement { fill_in, ..Statement::depending(expression, &uses) }
    }

    /// A new, empty map is about to be made.
    pub(crate) fn create(&mut self, setup: Setup) -> Variable {
        let Template { code, fill_in, .. } = self.template(Method::New, None);
        let code = tokens::replace_names(&code, |name, _| match (name, setup.hasher.side.salt()) {
            ("size", _) => Some(size(setup.capacity)),
            ("is_fixed", _) => Some(setup.is_fixed.to_string()),
            ("hasher", 0) => Some("TestHash::default()".to_owned()),
            ("hasher", salt) => Some(format!("TestHash {{ salt: {salt}, key: 0 }}")),
            _ => None,
        });
        let code = closures::arm_taken(&code).unwrap_or(code);
        let comment = fill_in.map_or(String::new(), |comment| format!(" {comment}"));
        let rest = format!(": {} = {code};{comment}", self.map_type);
        let map = self.bind(&["map", "other", "copy"], Life::Undeclared(rest));
        self.begin(Statement {
            is_query: true,
            ..Statement::new(format!("drop({})", self.name(map)), &[map])
        });
        map
    }

    /// Gives a new map the name of one that is about to be moved or dropped.
    pub(crate) fn rename(&mut self, new: Variable, old: Variable) {
        self.bindings[new.0].name = self.name(old).to_owned();
    }

    /// A map is about to be dropped, and `new` to take its place.
    pub(crate) fn drop_map(&mut self, map: Variable, new: Option<Variable>) {
        let name = self.name(map).to_owned();
        let is_live = self.bindings[map.0].life == Life::Live;
        let Some(new) = new else {
            let needs_drop =
                self.style.values == Spelling::Tracked || self.symptom != Symptom::None;
            let statement = Statement {
                consumes: Some(map),
                ..Statement::new(format!("drop({name})"), &[map])
            };
            return self.begin(Statement { is_query: !is_live || !needs_drop, ..statement });
        };
        let code = format!("{}{name} = {}", if is_live { "" } else { "let mut " }, self.name(new));
        self.begin(Statement { consumes: Some(map), ..Statement::new(code, &[new]) });
        self.rename(new, map);
    }

    /// A check is about to call a method that changes nothing.
    pub(crate) fn query(&mut self, map: Variable, method: Method, key: i64) {
        if !self.is_at_failure {
            return self.settle();
        }
        let call = MapCall { map, method, borrow: "&", stored: &[] };
        let mut statement = self.statement(call, &Args::of_key(key));
        if method == Method::Get {
            statement.returns = Returns::Optional(Item::Value);
        } else if method == Method::Iter {
            let item = self.entry_item();
            let (open, reader) = (statement.call(), self.style.reader(item));
            statement.expression =
                std::rc::Rc::new(move |_| format!("Vec::from_iter({open}.map({reader}))"));
        }
        self.begin(Statement { is_query: true, ..statement });
    }

    /// An op is about to call a method.
    pub(crate) fn call(&mut self, call: MapCall<'_>, args: &Args<'_>) {
        use Method::*;

        let entry = self.entry_item();
        let mut statement = self.statement(call, args);
        statement.write = match call.method {
            GetDisjointMut | GetDisjointUnchecked => WriteAction::AddOne,
            GetMut | OrInsert | OrInsertWith | Entry => args.write,
            _ => WriteAction::Nothing,
        };
        statement.consumes = call.borrow.is_empty().then_some(call.map);
        statement.is_query = matches!(call.method, Capacity);
        statement.returns = match call.method {
            Insert | FallibleInsert => Returns::Inserted,
            Index | Apply | OrInsert | OrInsertWith => Returns::Always(Item::Value),
            AndModify => Returns::Nothing,
            EntryKey => Returns::Always(Item::Key),
            _ => Returns::Unknown,
        };
        let items = match call.method {
            Keys | IntoKeys => Some(Item::Key),
            Values | ValuesMut | IntoValues => Some(Item::Value),
            GetBatch => Some(Item::Lookup),
            Iter | IterMut | Drain | IntoIter | ExtractIf | Range | RangeMut | Union
            | Intersection | Difference | SymmetricDifference => Some(entry),
            _ => None,
        };
        if items.is_some() || call.method == EntrySteps {
            let iter = self.bind(&[if items.is_some() { "iter" } else { "entry" }], Life::Gone);
            self.bindings[iter.0].items = items;
            self.bindings[iter.0].is_mutable =
                matches!(call.method, IterMut | ValuesMut | RangeMut);
            statement.binds = Some((
                if items.is_some() { iter } else { call.map },
                format!("let mut {}", self.name(iter)),
            ));
        } else if matches!(
            call.method,
            Clone | Collect | SplitOff | MapValues | BitOr | BitAnd | Sub | BitXor
        ) {
            let copy = self.bind(&["copy"], Life::Gone);
            let annotation =
                if call.method == Collect { format!(": {}", self.map_type) } else { String::new() };
            statement.binds = Some((copy, format!("let mut {}{annotation}", self.name(copy))));
        } else if let Some((if_occupied, if_vacant)) = args.entry {
            let is_occupied = call.stored.iter().any(|entry| entry.0 == args.key);
            let plan =
                if is_occupied { Some(if_occupied) } else { if_vacant.map(Occupied::Insert) };
            statement = self.on_entry(statement, is_occupied, plan);
        }
        self.begin(statement);
    }

    /// A call that takes no map is about to be made, for which the program has this code.
    pub(crate) fn call_without_map(&mut self, code: String) {
        self.begin(Statement { returns: Returns::Nothing, ..Statement::new(code, &[]) });
    }

    /// A method of an iterator is about to be called, such as `nth(2)`.
    pub(crate) fn iter_call(&mut self, iter: Variable, call: &str, write: WriteAction) {
        let binding = &self.bindings[iter.0];
        let (name, item) = (binding.name.clone(), binding.items.unwrap_or(Item::Entry));
        let write = if binding.is_mutable { write } else { WriteAction::Nothing };
        let method = call.split('(').next().unwrap_or(call);
        let place = if item == Item::Entry { "item.1" } else { "item" };
        let code = match method {
            "drop" => format!("drop({name})"),
            "forget" => format!("std::mem::forget({name})"),
            "debug" => format!("format!(\"{{{name}:?}}\")"),
            "fold" | "rfold" => {
                let read = self.style.read(item, "item");
                let write = self.style.write(write, place).map_or(String::new(), |code| code + " ");
                format!(
                    "{name}.{method}(Vec::new(), |mut items, mut item| {{ items.push({read}); {write}items }})"
                )
            }
            _ => format!("{name}.{call}"),
        };
        let mut statement = Statement::new(code, &[]);
        statement.is_query =
            matches!(method, "size_hint" | "len" | "debug") || call == "clone().count()";
        statement.consumes =
            matches!(method, "drop" | "forget" | "fold" | "rfold" | "count" | "last")
                .then_some(iter);
        if call == "clone()" {
            let clone = self.bind(&["clone"], Life::Gone);
            self.bindings[clone.0].items = Some(item);
            statement.binds = Some((clone, format!("let mut {}", self.name(clone))));
        } else if matches!(method, "next" | "nth" | "next_back" | "nth_back" | "last") {
            statement.returns = Returns::Optional(item);
            statement.write = write;
        }
        self.begin(statement);
    }
}
