//! Reading the file that an adapter is written in: its closures, and the names that they use.
//!
//! A program then has the user's own types and imports, where `type_name` would give private paths.

use std::collections::BTreeMap;
use std::panic::Location;
use std::path::PathBuf;
use std::{env, fs};

use super::tokens::{self, Token, find_end, join, text_at};
use crate::adapter::erased::MapDescriptor;

/// The harness's types that a program has a stand-in for.
pub(super) const STAND_INS: [&str; 7] =
    ["HeapKey", "HeapValue", "Aligned", "Huge", "ZeroSized", "TraceHash", "BuiltinHash"];

/// What needs no import.
const PRELUDE: &str = "as break const else false fn for if in let loop match move mut pub ref return \
    static struct true type unsafe while bool char f32 f64 i8 i16 i32 i64 i128 isize str u8 u16 u32 u64 u128 usize \
    drop Box Clone Default Err From Into Iterator None Ok Option Result Some String Vec";

/// A location's path starts from the root of a workspace, which is above one of these.
fn read_file(location: &Location<'_>) -> Option<String> {
    let manifest = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let starts = [manifest, env::current_dir().ok(), env::current_exe().ok()];
    let mut roots = starts.iter().flatten().flat_map(|start| start.ancestors());
    // Another package may have a file at the same path.
    let has_adapter = |file: &String| file.to_lowercase().contains("adapter");
    roots.find_map(|root| fs::read_to_string(root.join(location.file())).ok().filter(has_adapter))
}

/// The code from a location to the end of its file.
pub(super) fn code_at(location: &Location<'_>) -> Option<String> {
    let file = read_file(location)?;
    let lines: String = file.split_inclusive('\n').skip(location.line() as usize - 1).collect();
    Some(lines.chars().skip(location.column() as usize - 1).collect())
}

#[derive(Clone, PartialEq)]
enum Definition {
    Import(String),
    /// An alias, a constant, a function, a variable, or a struct that only wraps.
    Item(String),
    /// A type with methods. It is the code under test, so the program goes beside it.
    UnderTest,
    Harness,
}

/// The names that an adapter's files define.
#[derive(Default)]
pub(super) struct Scope {
    definitions: BTreeMap<String, Definition>,
    /// Globs and traits, which code uses without naming them.
    implicit_imports: Vec<String>,
}

/// Adds each path in a `use` tree, with the name that it gets.
fn flatten(prefix: &str, mut tree: &[Token<'_>], imports: &mut Vec<(String, String)>) {
    while !tree.is_empty() {
        let branch = &tree[..find_end(tree, &[","])];
        tree = tree.get(branch.len() + 1..).unwrap_or_default();
        if let Some(brace) = branch.iter().position(|token| token.text == "{") {
            let prefix = format!("{prefix}{}", join(&branch[..brace]));
            flatten(&prefix, &branch[brace + 1..branch.len() - 1], imports);
        } else {
            let path = format!("{prefix}{}", join(branch)).replace("::self", "");
            let name = path.rsplit([' ', ':']).next().unwrap_or_default();
            imports.push((name.to_owned(), path));
        }
    }
}

impl Scope {
    pub(super) fn of(descriptor: &MapDescriptor) -> Self {
        let mut locations: Vec<_> =
            descriptor.closures.iter().filter_map(|closure| closure.location).collect();
        locations.dedup_by_key(|location| location.file());
        let mut scope = Self::default();
        for location in locations {
            let Some((file, rest)) = read_file(location).zip(code_at(location)) else { continue };
            scope.add_file(&file, file.len() - rest.len());
        }
        scope
    }

    /// Of the definitions of one name, the last before `offset` counts, or else the first.
    fn add_file(&mut self, file: &str, offset: usize) {
        let tokens = tokens::without_comments(file);
        let uses_of = |name: &str| tokens.iter().filter(|token| token.text == name).count();
        let mut found = BTreeMap::new();
        let mut define = |name: &str, at: usize, definition| {
            if at < offset || !found.contains_key(name) {
                found.insert(name.to_owned(), definition);
            }
        };
        for (index, token) in tokens.iter().enumerate() {
            let rest = &tokens[index..];
            let name = text_at(rest, 1);
            let before = text_at(&tokens, index.wrapping_sub(1));
            let item = |length: usize| Definition::Item(join(&rest[..rest.len().min(length + 1)]));
            match token.text {
                "use" if name != "<" => {
                    let mut imports = Vec::new();
                    flatten("", &rest[1..find_end(rest, &[";"])], &mut imports);
                    for (name, path) in imports {
                        let import = format!("use {path};");
                        let is_unnamed =
                            name.starts_with(char::is_uppercase) && uses_of(&name) == 1;
                        let is_trait = is_unnamed && !matches!(before, "pub" | ")");
                        if path.starts_with("longmap_harness") {
                            define(&name, token.offset, Definition::Harness);
                        } else if (is_trait || name == "*" || name == "_") && path != "super::*" {
                            self.implicit_imports.push(import);
                        } else {
                            define(&name, token.offset, Definition::Import(import));
                        }
                    }
                }
                "struct" | "enum" => {
                    let has_methods = tokens.iter().enumerate().any(|(at, token)| {
                        let head = tokens[at..].iter().take_while(|token| token.text != "{");
                        token.text == "impl" && head.clone().any(|token| token.text == name)
                    });
                    let is_wrapper = !has_methods && text_at(rest, 2) == "(";
                    let wrapper = || item(find_end(rest, &[";"]));
                    define(
                        name,
                        token.offset,
                        if is_wrapper { wrapper() } else { Definition::UnderTest },
                    );
                }
                "const" if before == "<" => {}
                "let" if token.offset > offset => {}
                "type" | "const" | "let" => {
                    define(name, token.offset, item(find_end(rest, &[";"])))
                }
                "fn" if !rest[..find_end(rest, &["{", ";"])]
                    .iter()
                    .any(|token| token.text == "self") =>
                {
                    let body = rest.len().min(find_end(rest, &["{"]) + 1);
                    define(name, token.offset, item(body + find_end(&rest[body..], &[])));
                }
                _ => {}
            }
        }
        for (name, definition) in found {
            self.definitions.entry(name).or_insert(definition);
        }
    }

    /// Whether a program can name the type without a path.
    pub(super) fn has_type(&self, name: &str) -> bool {
        matches!(self.definitions.get(name), Some(Definition::Import(_) | Definition::UnderTest))
    }

    pub(super) fn item(&self, name: &str) -> Option<&str> {
        if let Definition::Item(code) = self.definitions.get(name)? { Some(code) } else { None }
    }

    /// Adds the definitions that `code` needs, each after its own, and says whether there are all.
    fn resolve(&self, code: &str, given: &[&str], found: &mut Vec<String>, depth: usize) -> bool {
        const DEEPEST: usize = 8;

        let mut has_all = depth < DEEPEST;
        for (name, next) in tokens::free_names(code) {
            let is_known = given.contains(&name)
                || STAND_INS.contains(&name)
                || PRELUDE.split(' ').any(|known| known == name);
            let is_crate = next == "::" && name.starts_with(char::is_lowercase);
            has_all &= match self.definitions.get(name) {
                _ if is_known => true,
                Some(Definition::Harness) => false,
                Some(Definition::UnderTest) => true,
                Some(Definition::Import(text) | Definition::Item(text)) if found.contains(text) => {
                    true
                }
                Some(Definition::Import(text)) => {
                    found.insert(0, text.clone());
                    true
                }
                Some(Definition::Item(text)) if !is_crate && depth < DEEPEST => {
                    let is_usable = self.resolve(text, &[], found, depth + 1);
                    found.extend(is_usable.then(|| text.clone()));
                    is_usable
                }
                _ if is_crate => !name.starts_with("longmap_harness"),
                _ => {
                    next == "!"
                        || (name.len() > 1
                            && self.implicit_imports.iter().any(|import| import.contains('*')))
                }
            };
        }
        has_all
    }

    /// Whether a program can have this code, given these variables.
    pub(super) fn can_define(&self, code: &str, variables: &[&str]) -> bool {
        self.resolve(code, variables, &mut Vec::new(), 0)
    }

    pub(super) fn definitions_for(&self, body: &str) -> Vec<String> {
        let mut found = self.implicit_imports.clone();
        found.sort();
        found.dedup();
        self.resolve(body, &super::helpers::NAMES, &mut found, 0);
        found
    }
}
