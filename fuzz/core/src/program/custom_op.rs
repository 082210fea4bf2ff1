//! The call of a custom op: its own text, with a literal for each argument.

use std::ops::Bound;

use super::arguments::size;
use super::closures::{self, Template};
use super::recorder::{Life, Recorder, Variable};
use super::statement::Statement;
use super::style::{Item, Spelling, spell_key};
use super::tokens::{self, Token, text_at};
use crate::adapter::erased::{
    CustomOp, ElementKind, ElementType, NumberFilter, Operand, ParameterKind, ResultKind,
};
use crate::trace::KeyKind;
use crate::trace::method::Method;

/// Why a custom op is called.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The trace has it.
    Op,
    /// For the full-state check.
    Check,
    /// To read a collection that is free to be wrong.
    Exercise,
}

/// Whether the code round a literal gives it its type.
#[derive(Clone, Copy, PartialEq)]
enum Typing {
    Inferred,
    Explicit,
}

/// An integer literal that has its own type. Any other code is left as it is.
fn typed(literal: String, type_name: &str, typing: Typing) -> String {
    match literal.parse::<i128>() {
        Ok(0..) if typing == Typing::Explicit => format!("{literal}_{type_name}"),
        Ok(_) if typing == Typing::Explicit => format!("({literal}_{type_name})"),
        _ => literal,
    }
}

fn bounds(bounds: (Bound<usize>, Bound<usize>), typing: Typing) -> String {
    let spell = |bound| match bound {
        Bound::Included(index) => format!("std::ops::Bound::Included({})", size(index)),
        Bound::Excluded(index) => format!("std::ops::Bound::Excluded({})", size(index)),
        Bound::Unbounded => "std::ops::Bound::<usize>::Unbounded".to_owned(),
    };
    let start = match bounds.0 {
        Bound::Included(index) if typing == Typing::Inferred => size(index),
        Bound::Unbounded if typing == Typing::Inferred => String::new(),
        _ => return format!("({}, {})", spell(bounds.0), spell(bounds.1)),
    };
    match bounds.1 {
        Bound::Included(index) => format!("{start}..={}", size(index)),
        Bound::Excluded(index) => format!("{start}..{}", size(index)),
        Bound::Unbounded => format!("{start}.."),
    }
}

/// Where the code names a variable.
fn uses_of(name: &str, code: &[Token<'_>]) -> Vec<usize> {
    (0..code.len()).filter(|&at| code[at].text == name && is_variable(code, at)).collect()
}

/// A macro or a crate may have the name of one.
fn is_variable(code: &[Token<'_>], at: usize) -> bool {
    let is_macro = text_at(code, at + 1) == "!" && text_at(code, at + 2) != "=";
    tokens::is_name(code, at) && !is_macro && text_at(code, at + 1) != "::"
}

/// Whether a literal in place of a variable is made, moved and dropped as the variable would be.
fn can_inline(name: &str, operand: &Operand, code: &[Token<'_>], result: ResultKind) -> bool {
    let is_shadowed = tokens::bound_names(&tokens::join(code)).contains(&name);
    match (operand, &uses_of(name, code)[..]) {
        _ if is_shadowed => false,
        (Operand::Size(_) | Operand::Bounds(_) | Operand::Handle(..), _) => true,
        (_, &[at]) => {
            let may_repeat =
                code[..at].iter().any(|token| ["|", "for", "while", "loop"].contains(&token.text));
            // An iterator would outlive what it borrows.
            let is_lent = result.is_iterator()
                && (text_at(code, at.wrapping_sub(1)) == "&" || text_at(code, at + 1) == ".");
            !may_repeat && !is_lent && text_at(code, at + 1) != "("
        }
        _ => false,
    }
}

/// The statements of a block, or else the code itself.
fn within_braces(code: &str) -> &str {
    let inner = code.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let is_balanced = |inner: &&str| {
        let tokens = tokens::split(inner);
        tokens::find_end(&tokens, &[]) == tokens.len()
    };
    inner.filter(is_balanced).map_or(code, str::trim)
}

/// `stringify!` puts a space after each token that a macro has written, where rustfmt would not.
fn has_space_after(code: &[Token<'_>], at: usize) -> bool {
    let starts_operand = |at: usize| {
        ["", "(", "[", "{", ",", ";", "=", "mut", "move"]
            .contains(&text_at(code, at.wrapping_sub(1)))
    };
    let ends_parameters = |at: usize| {
        code[..at].iter().rposition(|token| token.text == "|").is_some_and(starts_operand)
    };
    let is_tight = match (code[at].text, text_at(code, at + 1)) {
        ("::", _) => true,
        (name, "::") => {
            name.starts_with(char::is_alphabetic) && !["mut", "in", "as"].contains(&name)
        }
        ("&" | "*" | "!" | "|", _) if starts_operand(at) => true,
        (_, "|") => ends_parameters(at + 1),
        (_, "(") => matches!(text_at(code, at.wrapping_sub(1)), "." | "::"),
        _ => false,
    };
    !code[at].space.is_empty() && !is_tight
}

/// What stands for a parameter.
enum Replacement {
    Literal(String),
    /// A variable, where the code has a `&mut` to it.
    Collection(String),
}

fn replaced(code: &[Token<'_>], replacements: &[(&str, Replacement)]) -> String {
    let mut text = String::new();
    for (at, token) in code.iter().enumerate() {
        let found =
            replacements.iter().find(|found| found.0 == token.text && is_variable(code, at));
        match found.map(|found| &found.1) {
            None => text += token.text,
            Some(Replacement::Literal(literal)) => text += literal,
            Some(Replacement::Collection(name)) if matches!(text_at(code, at + 1), "." | "[") => {
                text += name
            }
            Some(Replacement::Collection(name)) => match text.trim_end().strip_suffix('*') {
                Some(start) => text = format!("{start}{name}"),
                None => text += &format!("&mut {name}"),
            },
        }
        text += if has_space_after(code, at) { " " } else { "" };
    }
    text.trim_end().to_owned()
}

impl Recorder {
    fn spelling(&self, element: ElementType) -> Spelling {
        match element.kind {
            ElementKind::Value(_) => self.style.values,
            ElementKind::Key(keys) if keys.kind == KeyKind::Tracked => self.style.keys,
            ElementKind::Key(_) => Spelling::Plain,
        }
    }

    fn element(&self, element: ElementType, number: i64, typing: Typing) -> String {
        match element.kind {
            ElementKind::Value(_) => typed(self.style.value(number), "i64", typing),
            ElementKind::Key(keys) if keys.kind == KeyKind::Tracked => {
                typed(self.tracked_key(number), "i64", typing)
            }
            ElementKind::Key(keys) => {
                typed(spell_key(&keys, element.name, number), element.name, typing)
            }
        }
    }

    fn tracked_key(&self, number: i64) -> String {
        if self.style.keys == Spelling::Plain { number.to_string() } else { self.key(number) }
    }

    fn predicate(&self, element: ElementType, filter: NumberFilter) -> String {
        let number = match (self.spelling(element), element.kind) {
            (Spelling::Tracked | Spelling::Labelled, _) => "item.number()",
            (Spelling::Unit, _) => "0_i64",
            (_, ElementKind::Key(keys)) if keys.kind == KeyKind::Text => "(item.len() as i64)",
            _ => "(*item as i64)",
        };
        let condition = match filter {
            NumberFilter::Mask(0) => "false".to_owned(),
            NumberFilter::Mask(u8::MAX) => "true".to_owned(),
            NumberFilter::Mask(_) => {
                let remainders = Vec::from_iter((0..8).filter(|&remainder| filter.has(remainder)));
                format!("{remainders:?}.contains(&{number}.rem_euclid(8))")
            }
            NumberFilter::Below(limit) => format!("{number} < {limit}"),
        };
        format!(
            "|item: &{}| {}",
            closures::public_type(element.name, &self.scope),
            self.block("", &condition)
        )
    }

    fn literal(&self, kind: ParameterKind, operand: &Operand, typing: Typing) -> String {
        /// Beyond this, the items may fold into a range, which needs plain numbers.
        const MOST_TYPED: usize = 4;

        match (kind, operand) {
            (ParameterKind::Element(element), &Operand::Element(number)) => {
                self.element(element, number, typing)
            }
            (ParameterKind::Predicate(element), &Operand::Predicate(filter)) => {
                self.predicate(element, filter)
            }
            (ParameterKind::Source(first, second), Operand::Source(entries, hint)) => {
                let typing = if entries.len() > MOST_TYPED { Typing::Inferred } else { typing };
                let pair =
                    |a: String, b: Option<String>| b.map_or(a.clone(), |b| format!("({a}, {b})"));
                let item = |&(a, b): &(i64, i64)| {
                    pair(
                        self.element(first, a, typing),
                        second.map(|second| self.element(second, b, typing)),
                    )
                };
                let type_of =
                    |element: ElementType| closures::public_type(element.name, &self.scope);
                self.source_of(
                    &Vec::from_iter(entries.iter().map(item)),
                    &pair(type_of(first), second.map(type_of)),
                    *hint,
                )
            }
            (_, &Operand::Size(number)) => typed(size(number), "usize", typing),
            (_, &Operand::Bounds(range)) => bounds(range, typing),
            (_, Operand::Handle(label, _)) => format!("handle_{label}"),
            _ => unreachable!("an operand has its parameter's kind"),
        }
    }

    /// The call, and the `let` statements for the arguments that cannot stand within it.
    fn expression(
        &self,
        op: &CustomOp,
        code: &str,
        variables: [Variable; 2],
        operands: &[Operand],
    ) -> (String, Vec<String>) {
        let code = tokens::without_comments(code);
        let collection = |variable| Replacement::Collection(self.name(variable).to_owned());
        let mut replacements = Vec::new();
        let mut bindings = Vec::new();
        if op.header.result != ResultKind::Instance {
            replacements.push((op.header.receiver, collection(variables[0])));
        }
        for (&(name, kind), operand) in op.header.parameters.iter().zip(operands) {
            let uses = uses_of(name, &code);
            let needs_type = |&at: &usize| {
                text_at(&code, at + 1) == "."
                    || text_at(&code, at.wrapping_sub(2)).ends_with("from")
            };
            if matches!(operand, Operand::Other) {
                replacements.push((name, collection(variables[1])));
            } else if can_inline(name, operand, &code, op.header.result) {
                let typing =
                    if uses.iter().any(needs_type) { Typing::Explicit } else { Typing::Inferred };
                replacements
                    .push((name, Replacement::Literal(self.literal(kind, operand, typing))));
            } else if !uses.is_empty() {
                let mutability = if matches!(operand, Operand::Source(..)) { "mut " } else { "" };
                bindings.push(format!(
                    "let {mutability}{name} = {};",
                    self.literal(kind, operand, Typing::Explicit)
                ));
            }
        }
        (replaced(&code, &replacements), bindings)
    }

    /// A custom op is about to make a call. `label` is that of the handle that it returns.
    pub(crate) fn custom_call(
        &mut self,
        op: &CustomOp,
        variables: [Variable; 2],
        operands: &[Operand],
        label: Option<i64>,
        purpose: Purpose,
    ) {
        self.settle();
        if purpose != Purpose::Op && !self.is_at_failure {
            return;
        }
        let result = op.header.result;
        let Template { code, fill_in, .. } = self.template(Method::CustomOp, Some(op.name));
        let (mut code, bindings) = self.expression(op, &code, variables, operands);
        if result.is_iterator() {
            bindings.into_iter().for_each(|binding| self.push(binding));
        } else if !bindings.is_empty() {
            let inner = within_braces(&code);
            code = format!("{{ {} {inner} }}", bindings.join(" "));
        }
        let mut uses = &variables[..=usize::from(op.takes_other())];
        let mut binds = label.map(|label| (variables[0], format!("let handle_{label}")));
        if result == ResultKind::Instance {
            let new = self.bind(&[op.header.receiver, "other"], Life::Gone);
            binds = Some((new, format!("let mut {}: {}", self.name(new), self.map_type)));
            uses = &[];
        } else if result.is_iterator() && purpose == Purpose::Op {
            let iter = self.bind(&["iter"], Life::Gone);
            self.bindings[iter.0].items = Some(Item::Text);
            binds = Some((iter, format!("let mut {}", self.name(iter))));
        } else if result.is_iterator() {
            code = format!("Vec::from_iter({code}.map({}))", self.style.reader(Item::Text));
        }
        let is_query = purpose != Purpose::Op;
        self.begin(Statement { binds, fill_in, is_query, ..Statement::new(code, uses) });
    }
}
