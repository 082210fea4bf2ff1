//! The text of an adapter's closures, and of its map's type.

use super::FILL_IN;
use super::source::{self, STAND_INS, Scope};
use super::tokens::{self, find_end, join, text_at};
use crate::adapter::erased::{ClosureOrigin, ClosureText, Descriptor, ModelOrigin, ModelType};
use crate::trace::method::Method;

/// What a closure is given that a program has no use for.
const HARNESS_PARAMETERS: [&str; 7] =
    ["found", "given", "plan", "predicate", "see", "setup", "writer"];

/// The uses of those that a program replaces, as one name each.
const PHRASES: [(&str, &str); 9] = [
    ("predicate.ask(key, value)", "answer"),
    ("predicate.ask(key, &())", "answer"),
    ("entries.map(|entry| entry.0)", "set_keys"),
    ("setup.capacity", "size"),
    ("setup.hasher", "hasher"),
    ("setup.is_fixed", "is_fixed"),
    ("given.key", "key"),
    ("given.count", "size"),
    ("given.value", "value"),
];

/// What a closure puts round a call, to hand its result to the harness.
const WRAPPERS: [(&str, &str); 9] = [
    ("{ ", " }"),
    ("_ = ", ""),
    ("items!(", ")"),
    ("", ".map(read)"),
    ("", ".map(pair)"),
    ("writer.write(", "?)"),
    ("writer.write(", ")"),
    ("read(&", ")"),
    ("see(", ")"),
];

/// The call that one closure makes, with the names that the table of methods has for its arguments.
#[derive(Clone)]
pub(super) struct Template {
    pub(super) code: String,
    /// A comment, if the code is only what std's map would take.
    pub(super) fill_in: Option<String>,
    /// Whether `forward!` wrote it, and so passes a key by value where the method takes that.
    pub(super) is_forwarded: bool,
}

/// The parameters and the body of the first closure in `code`.
fn parse_closure(code: &str) -> Option<(Vec<String>, String)> {
    let tokens = tokens::without_comments(code);
    let start = find_end(&tokens, &["|"]);
    let rest = tokens.get(start + 1..).filter(|_| text_at(&tokens, start) == "|")?;
    let (mut list, rest) = rest.split_at(find_end(rest, &["|"]));
    let mut parameters = Vec::new();
    while !list.is_empty() {
        let parameter = &list[..find_end(list, &[","])];
        parameters.push(text_at(parameter, usize::from(text_at(parameter, 0) == "mut")).to_owned());
        list = list.get(parameter.len() + 1..).unwrap_or_default();
    }
    // Any other comma is within the arguments of a generic.
    let mut end = 1 + find_end(rest.get(1..)?, &[","]);
    while text_at(rest, end) == "," && !matches!(text_at(rest, end + 1), "|" | "move" | ")") {
        end += 1 + find_end(&rest[end + 1..], &[","]);
    }
    Some((parameters, join(&rest[1..end])))
}

/// The arguments of the call that `code` starts with, and what follows them.
fn arguments_of(code: &str) -> Option<&str> {
    let tokens = tokens::without_comments(code);
    // The type of a set's values has brackets too.
    let is_start = |&at: &usize| tokens[at].text == "(" && tokens::text_at(&tokens, at + 1) != ")";
    Some(&code[tokens[(0..tokens.len()).find(is_start)?].offset + 1..])
}

fn with_phrases(code: &str) -> String {
    PHRASES.iter().fold(code.to_owned(), |code, (phrase, name)| code.replace(phrase, name))
}

/// The call in a closure that the user has written, if a program can make it.
fn written(closure: &ClosureOrigin, scope: &Scope) -> Option<String> {
    let (usual, _) = parse_closure(closure.method.usual_closure())?;
    let call = source::code_at(closure.location?)?;
    let arguments = arguments_of(&call)?;
    let variable = || scope.item(arguments.split(')').next()?)?.strip_suffix(';');
    let (own, body) = parse_closure(arguments).or_else(|| parse_closure(variable()?))?;
    // Names are replaced without regard to scope, so the body may bind neither the old nor the new.
    let bound = tokens::bound_names(&body);
    if own.iter().chain(&usual).any(|parameter| bound.contains(&parameter.as_str())) {
        return None;
    }
    let rename = |name: &str, _: &str| usual.get(own.iter().position(|own| own == name)?).cloned();
    let mut code = tokens::replace_names(&body, rename);
    for (start, end) in WRAPPERS.into_iter().filter(|_| !body.contains(';')) {
        if let Some(inner) = code.strip_prefix(start).and_then(|rest| rest.strip_suffix(end)) {
            code = inner.to_owned();
        }
    }
    let code = with_phrases(&code);
    let mut variables: Vec<&str> = usual.iter().map(String::as_str).collect();
    variables.retain(|name| !HARNESS_PARAMETERS.contains(name));
    variables.extend(PHRASES.map(|phrase| phrase.1));
    let returns_early =
        tokens::split(&code).iter().any(|token| matches!(token.text, "?" | "return"));
    (own.len() == usual.len() && !returns_early && scope.can_define(&code, &variables))
        .then_some(code)
}

/// The arm that a `match` on a number takes, as where a constructor depends on the capacity.
pub(super) fn arm_taken(code: &str) -> Option<String> {
    let tokens = tokens::without_comments(code);
    let [keyword, number, _, arms @ .., _] = &tokens[..] else { return None };
    if keyword.text != "match" || number.text.parse::<usize>().is_err() {
        return None;
    }
    let mut arms = arms;
    while text_at(arms, 1) == "=>" {
        let (pattern, end) = (arms[0].text, find_end(arms, &[","]));
        if pattern == number.text || pattern.parse::<usize>().is_err() {
            let bind = |name: &str, _: &str| (name == pattern).then(|| number.text.to_owned());
            let is_one_arm = find_end(&arms[2..end], &["=>"]) == end - 2;
            return is_one_arm.then(|| tokens::replace_names(&join(&arms[2..end]), bind));
        }
        arms = arms.get(end + 1..)?;
    }
    None
}

/// The call that `forward!` writes by this rule, where the map has `name` for the method.
fn forwarded(method: Method, rule: &str, name: &str) -> String {
    let usual = parse_closure(method.usual_closure()).unwrap_or_default().1;
    let code = match rule {
        "set_insert" => "map.{}(key)",
        "set_retain" | "set_extract_if" => "map.{}(|key| answer)",
        "set_extend" => "map.{}(set_keys)",
        "set_collect" => "set_keys.collect()",
        // An operator, for which the set has a method.
        _ if usual.ends_with(" other") && name != method.name() => "map.{}(other)",
        _ => &usual,
    };
    with_phrases(&code.replace("{}", name))
}

pub(super) fn template(closure: &ClosureOrigin, scope: &Scope) -> Template {
    let method = closure.method;
    let (code, is_forwarded) = match closure.text {
        ClosureText::Forwarded { rule, name } => (Some(forwarded(method, rule, name)), true),
        ClosureText::Given(code) => (Some(with_phrases(code)), false),
        ClosureText::InSource => (written(closure, scope), false),
    };
    let fill_in = code.is_none().then(|| match closure.location {
        Some(at) => format!("{FILL_IN} what the closure at {}:{} does", at.file(), at.line()),
        None => format!("{FILL_IN} your map's own call"),
    });
    let name = if method == Method::EntryKey { "key" } else { method.name() };
    Template { code: code.unwrap_or_else(|| forwarded(method, "", name)), fill_in, is_forwarded }
}

/// The `M` of `Adapter::<M, K, V>::new`, or the type that a machine names.
fn written_type(descriptor: &Descriptor) -> Option<String> {
    if let Some(ModelType { origin: ModelOrigin::User { real_type }, .. }) = descriptor.model {
        return Some(join(&tokens::split(real_type)));
    }
    let code = source::code_at(descriptor.closures[0].location?)?;
    let tokens = tokens::without_comments(&code);
    let start = find_end(&tokens, &["<", "("]);
    let arguments = tokens.get(start + 1..).filter(|_| text_at(&tokens, start) == "<")?;
    let mut depth = 0;
    let end = arguments.iter().position(|token| {
        depth += i32::from("<([".contains(token.text)) - i32::from(">)]".contains(token.text));
        depth == 0 && token.text == ","
    })?;
    let is_inferred = arguments[..end].iter().any(|token| token.text == "_");
    (!is_inferred).then(|| join(&arguments[..end]))
}

/// A path from `type_name`, which may cross private modules, as a crate is likely to export it.
fn public_path(path: &str, scope: &Scope) -> String {
    let segments: Vec<&str> = path.split("::").collect();
    match segments[..] {
        [.., name] if STAND_INS.contains(&name) || scope.has_type(name) => name.to_owned(),
        [name] | ["alloc" | "core", "string" | "vec" | "boxed" | "option", name] => name.to_owned(),
        ["std" | "alloc" | "core", module, .., name] => format!("std::{module}::{name}"),
        [package, .., name] => format!("{package}::{name}"),
        [] => String::new(),
    }
}

pub(super) fn public_type(type_name: &str, scope: &Scope) -> String {
    let is_in_path = |character: char| character.is_alphanumeric() || "_:".contains(character);
    let pieces = type_name.split_inclusive(|character| !is_in_path(character));
    let convert = |piece: &str| {
        let path = piece.trim_end_matches(|character| !is_in_path(character));
        public_path(path, scope) + &piece[path.len()..]
    };
    pieces.map(convert).collect()
}

pub(super) fn map_type(descriptor: &Descriptor, scope: &Scope) -> String {
    let written = written_type(descriptor).filter(|written| scope.can_define(written, &[]));
    written.unwrap_or_else(|| public_type(descriptor.map_type, scope))
}
