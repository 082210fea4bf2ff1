//! Reading the file that an adapter is written in: its closures, and the names that they use.
//!
//! A program then has the user's own types and imports, where `type_name` would give private paths.

use std::collections::BTreeMap;
use std::panic::Location;
use std::path::PathBuf;
use std::{env, fs};

use super::tokens::{self, Token, find_end, join, text_at};
use crate::adapter::erased::Descriptor;

/// The harness's types that a program has a stand-in for.
pub(super) const STAND_INS: [&str; 8] = [
    "HeapKey",
    "HeapValue",
    "Aligned",
    "Huge",
    "ZeroSized",
    "OddSized",
    "TraceHash",
    "BuiltinHash",
];

/// What needs no import.
const PRELUDE: &str = "as break const else false fn for if in let loop match move mut pub ref return \
    static struct true type unsafe while bool char f32 f64 i8 i16 i32 i64 i128 isize str u8 u16 u32 u64 u128 usize \
    drop Box Clone Default Err From Into Iterator None Ok Option Result Some String Vec";

/// A location's path starts from the root of a workspace, which is above one of these.
fn read_file(location: &Location<'_>) -> Option<String> {
    // Miri would end the test.
    if cfg!(miri) {
        return None;
    }
    let manifest = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let starts = [manifest, env::current_dir().ok(), env::current_exe().ok()];
    let mut roots = starts.iter().flatten().flat_map(|start| start.ancestors());
    // Another package may have a file at the same path.
    let has_adapter =
        |file: &String| file.to_lowercase().contains("adapter") || file.contains("new(");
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
            flatten(&prefix, branch.get(brace + 1..branch.len() - 1).unwrap_or_default(), imports);
        } else {
            let path = format!("{prefix}{}", join(branch)).replace("::self", "");
            let name = path.rsplit([' ', ':']).next().unwrap_or_default();
            imports.push((name.to_owned(), path));
        }
    }
}

fn has_impl(name: &str, file: &[Token<'_>]) -> bool {
    let mut starts = (0..file.len()).filter(|&at| file[at].text == "impl");
    starts.any(|at| {
        file[at..].iter().take_while(|token| token.text != "{").any(|token| token.text == name)
    })
}

/// The item or the variable that `code` starts with, if it starts with one.
fn item(code: &[Token<'_>], file: &[Token<'_>]) -> Option<Definition> {
    let last = match code[0].text {
        "struct" | "enum" if text_at(code, 2) != "(" || has_impl(text_at(code, 1), file) => {
            return Some(Definition::UnderTest);
        }
        "struct" | "type" | "const" | "let" => find_end(code, &[";"]),
        "fn" => {
            let (signature, body) = code.split_at_checked(find_end(code, &["{", ";"]) + 1)?;
            if signature.iter().any(|token| token.text == "self") {
                return None;
            }
            signature.len() + find_end(body, &[])
        }
        _ => return None,
    };
    Some(Definition::Item(join(code.get(..=last)?)))
}

impl Scope {
    pub(super) fn of(descriptor: &Descriptor) -> Self {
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
        let mut found = BTreeMap::new();
        for (index, token) in tokens.iter().enumerate() {
            let rest = &tokens[index..];
            let definitions = match (text_at(&tokens, index.wrapping_sub(1)), token.text) {
                ("<", "const") => continue,
                (_, "let") if token.offset > offset => continue,
                (before, "use") => self.imports(rest, &tokens, matches!(before, "pub" | ")")),
                _ => {
                    Vec::from_iter(item(rest, &tokens).map(|item| (text_at(rest, 1).into(), item)))
                }
            };
            for (name, definition) in definitions {
                if token.offset < offset || !found.contains_key(&name) {
                    found.insert(name, definition);
                }
            }
        }
        for (name, definition) in found {
            self.definitions.entry(name).or_insert(definition);
        }
    }

    /// The names that the `use` at the start of `code` defines. It keeps those that code never names.
    fn imports(
        &mut self,
        code: &[Token<'_>],
        file: &[Token<'_>],
        is_public: bool,
    ) -> Vec<(String, Definition)> {
        let mut paths = Vec::new();
        if text_at(code, 1) != "<" {
            flatten("", &code[1..find_end(code, &[";"])], &mut paths);
        }
        let mut definitions = Vec::new();
        for (name, path) in paths {
            let is_named_once = file.iter().filter(|token| token.text == name).count() == 1;
            let is_trait = is_named_once && name.starts_with(char::is_uppercase) && !is_public;
            if path.starts_with("longmap_harness") {
                definitions.push((name, Definition::Harness));
            } else if (is_trait || name == "*" || name == "_") && path != "super::*" {
                self.implicit_imports.push(format!("use {path};"));
            } else {
                definitions.push((name, Definition::Import(format!("use {path};"))));
            }
        }
        definitions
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

/// A panic here would lose a finding, and the file may have changed since it was compiled.
#[test]
fn any_part_of_a_file_can_be_read() {
    let files = [
        include_str!("tokens.rs"),
        include_str!("../adapter/forward.rs"),
        include_str!("source.rs"),
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut definitions = 0;
    for _ in 0..3000 {
        let file = files[rng.usize(..files.len())];
        let Some(part) = file.get(rng.usize(..file.len())..) else { continue };
        let part = part.get(..rng.usize(..400)).unwrap_or(part);
        let mut scope = Scope::default();
        scope.add_file(part, part.len() / 2);
        scope.definitions_for(part);
        definitions += scope.definitions.len();
    }
    assert!(definitions > 1000);
}
