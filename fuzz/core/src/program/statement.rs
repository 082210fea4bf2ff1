//! One call, as a statement or as an assertion on its result.

use std::rc::Rc;

use super::Variable;
use super::style::{Item, Spelling, Style};
use crate::instrument::conventions::Conventions;
use crate::oracle::outcome::Outcome;
use crate::trace::Failpoint;
use crate::trace::action::WriteAction;
use crate::trace::choice::Choice;

/// How to read what a call returns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Returns {
    /// Nothing that can be compared.
    Nothing,
    /// What its outcome will suggest.
    Unknown,
    /// A flag, a count or a `Result`.
    Plain,
    Optional(Item),
    Always(Item),
    /// The old value, or what a map has in its place.
    Inserted,
}

#[derive(Clone)]
pub(super) struct Statement {
    /// The call. How a map takes its arguments is known only once it has been called.
    pub(super) expression: Rc<dyn Fn(Conventions) -> String>,
    pub(super) conventions: Conventions,
    pub(super) returns: Returns,
    /// What is written through the reference that it returns.
    pub(super) write: WriteAction,
    /// The pattern and the scrutinee of the `match` whose arm it is.
    pub(super) arm: Option<(String, String)>,
    pub(super) uses: Vec<Variable>,
    pub(super) consumes: Option<Variable>,
    /// The variable that it defines, and the code before the `=`.
    pub(super) binds: Option<(Variable, String)>,
    /// The failure that is due, in so many calls from its start.
    pub(super) armed: Option<(Failpoint, u64)>,
    pub(super) fill_in: Option<String>,
    /// Whether it changes nothing, and so is printed only if it fails.
    pub(super) is_query: bool,
}

impl Statement {
    pub(super) fn new(expression: String, uses: &[Variable]) -> Self {
        Self::depending(move |_| expression.clone(), uses)
    }

    pub(super) fn depending(
        expression: impl Fn(Conventions) -> String + 'static,
        uses: &[Variable],
    ) -> Self {
        Self {
            expression: Rc::new(expression),
            conventions: Conventions::default(),
            returns: Returns::Plain,
            write: WriteAction::Nothing,
            arm: None,
            uses: uses.to_vec(),
            consumes: None,
            binds: None,
            armed: None,
            fill_in: None,
            is_query: false,
        }
    }

    pub(super) fn call(&self) -> String {
        (self.expression)(self.conventions)
    }

    /// The call, with its result bound or else left unused.
    pub(super) fn plain(&self) -> String {
        let call = self.call();
        self.within_arm(match &self.binds {
            Some((_, start)) => format!("{start} = {call};"),
            // Or else it would move out of the map.
            None if call.ends_with(']') => format!("_ = &{call};"),
            None => call + ";",
        })
    }

    /// The call as an `Option` or a plain item. A map that may be full lends a value in a `Result`.
    fn result(&self) -> (String, Returns) {
        match self.returns {
            Returns::Always(item) if self.conventions.lends_in_result => {
                (format!("{}.ok()", self.call()), Returns::Optional(item))
            }
            returns => (self.call(), returns),
        }
    }

    /// `code` within the arm, if there is one.
    fn within_arm(&self, code: String) -> String {
        match &self.arm {
            Some((pattern, scrutinee)) => format!("if let {pattern} = {scrutinee} {{ {code} }}"),
            None => code,
        }
    }

    /// The statement for a call that does not return, or in which the failure is injected.
    pub(super) fn interrupted(&self) -> String {
        let code = self.plain();
        match self.armed {
            Some((site @ (Failpoint::Alloc | Failpoint::AllocOnce), nth)) => {
                let last =
                    if site == Failpoint::Alloc { "u64::MAX".to_owned() } else { nth.to_string() };
                format!("fail_allocations({nth}..={last}, || {{ {code} }});")
            }
            Some((site, nth)) => {
                format!("panic_at({:?}, {nth}, || {{ {code} }});", Failpoint::NAMES[site as usize])
            }
            None => code,
        }
    }

    /// The statement that also writes through the result, if the call has one to write through.
    pub(super) fn writing(&self, outcome: &Outcome, style: &Style) -> Option<String> {
        let (call, returns) = self.result();
        let write = |reference: String| style.write(self.write, &reference);
        let code = match (returns, outcome) {
            (_, Outcome::Value(None) | Outcome::Entry(None) | Outcome::Panic(_)) => None,
            (_, Outcome::Each(_)) => Some(format!(
                "for value in {call}.into_iter().flatten() {{ {} }}",
                write("value".into())?
            )),
            (Returns::Optional(Item::Entry), _) => write(format!("{call}.unwrap().1")),
            (Returns::Optional(_), _) => write(format!("{call}.unwrap()")),
            (Returns::Always(_), _) => write(call),
            _ => None,
        };
        code.map(|code| self.within_arm(code))
    }

    /// An expression that makes the call, and what it is for this outcome.
    pub(super) fn comparison(&self, outcome: &Outcome, style: &Style) -> Option<(String, String)> {
        let (mut call, returns) = self.result();
        let item = match *outcome {
            Outcome::Panic(_) => {
                return Some((caught(&self.plain()) + ".is_err()", "true".into()));
            }
            Outcome::Full | Outcome::Error => return Some((call + ".is_err()", "true".into())),
            Outcome::Flag(flag) => return Some((call, flag.to_string())),
            Outcome::Custom(ref text) => {
                return Some(match style.literal_of(self.conventions.result_type, text) {
                    Some(literal) => (call, literal),
                    None => (format!("format!(\"{{:?}}\", {call})"), format!("{text:?}")),
                });
            }
            Outcome::Each(ref values) => {
                let literal = |value: &Option<i64>| {
                    style.literal(Item::Lookup, (value.is_some().into(), value.unwrap_or(0)))
                };
                let literals = Vec::from_iter(values.iter().map(literal)).join(", ");
                let read = format!("{call}.map({})", style.reader(Item::Lookup));
                return (!values.is_empty()).then(|| (read, format!("[{literals}]")));
            }
            Outcome::Value(value) => value.map(|value| (0, value)),
            Outcome::Entry(entry) => entry,
            _ => return None,
        };
        let mut result_type = self.conventions.result_type;
        if let Some(inner) = result_type.strip_prefix("core::result::Result<") {
            call += ".ok().unwrap()";
            result_type = inner;
        }
        let kind = match returns {
            Returns::Nothing | Returns::Unknown => return None,
            Returns::Plain => return Some((call, item?.1.to_string())),
            Returns::Always(kind) => {
                return Some((style.read(kind, &call), style.literal(kind, item?)));
            }
            _ if result_type.starts_with("()") => return None,
            _ if result_type.starts_with("bool") => {
                return Some((
                    call,
                    (item.is_some() != (returns == Returns::Inserted)).to_string(),
                ));
            }
            Returns::Inserted => Item::Value,
            Returns::Optional(kind) => kind,
        };
        let literal = |borrow: &str| {
            item.map_or("None".to_owned(), |item| {
                format!("Some({borrow}{})", style.literal(kind, item))
            })
        };
        let lent =
            result_type.strip_prefix("core::option::Option<").filter(|_| kind == Item::Value);
        let value_type = style.descriptor.value_type_name;
        Some(match lent {
            _ if kind == Item::Value && style.values == Spelling::Unit => {
                (call + ".is_some()", item.is_some().to_string())
            }
            _ if kind == Item::Text => {
                (format!("{call}.map({}).as_deref()", style.reader(kind)), literal(""))
            }
            Some(lent) if lent.trim_start_matches('&').starts_with('(') => {
                (format!("{call}.map(|entry| {})", style.read(kind, "entry.1")), literal(""))
            }
            Some(lent)
                if style.values == Spelling::Plain
                    && lent.trim_start_matches('&').starts_with(value_type) =>
            {
                (call, literal(if lent.starts_with('&') { "&" } else { "" }))
            }
            _ => (format!("{call}.map({})", style.reader(kind)), literal("")),
        })
    }

    pub(super) fn assertion(&self, expected: &Outcome, style: &Style) -> Option<String> {
        let (left, right) = self.comparison(expected, style)?;
        let assertion = format!("assert_eq!({left}, {right})");
        Some(match &self.arm {
            Some((pattern, scrutinee)) => {
                format!(
                    "match {scrutinee} {{ {pattern} => {assertion}, _ => panic!(\"the other variant\") }}"
                )
            }
            None => assertion + ";",
        })
    }
}

/// Statements, with any panic caught.
pub(super) fn caught(code: &str) -> String {
    format!("std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {{ {code} }}))")
}
