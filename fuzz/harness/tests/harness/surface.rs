//! The harness calls each public method of the library, and each trait method that it implements.
//!
//! rustdoc lists the methods, with those that macros write. The compiler lists the calls: an
//! unoptimised build names a method, by its type and trait, only if something uses it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const SCRATCH: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/surface");

/// What these do does not depend on a table's state, or is done by a method that has an op. The
/// library's own tests call them.
const UNIT_TESTED: [&str; 2] = ["<FixedIntMap>::allocation_size", "<WithDefault as Clone>::clone"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn cargo(command: &str, arguments: &str) {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([command, "--target-dir", SCRATCH]).args(arguments.split(' ')).current_dir(root());
    let output = cargo.envs([("CARGO_PROFILE_DEV_OPT_LEVEL", "0"), ("CARGO_INCREMENTAL", "0")]);
    let output = output.env("CARGO_PROFILE_DEV_DEBUG", "0").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn between<'a>(text: &'a str, start: &str, end: char) -> Option<&'a str> {
    text.split_once(start)?.1.split(end).next()
}

/// The last name of a path, with any `&` or `&mut` and no arguments. `Extend<(&…)>` is `Extend&`.
fn short(path: &str) -> String {
    let (name, arguments) = path.split_once('<').unwrap_or((path, ""));
    let borrow = ["&mut ", "&"].into_iter().find(|sign| name.starts_with(sign)).unwrap_or("");
    let name = name[borrow.len()..].rsplit("::").next().unwrap();
    format!("{borrow}{name}{}", if arguments.starts_with("(&") { "&" } else { "" })
}

fn label(owner: &str, implemented: Option<&str>, method: &str) -> String {
    let implemented = implemented.map_or(String::new(), |name| format!(" as {}", short(name)));
    format!("<{}{implemented}>::{method}", short(owner))
}

/// Whether a section of a page is about code that is written in the library, and not derived.
fn is_written_here(section: &str) -> bool {
    let link = between(section, "src/longmap/", '"').and_then(|link| link.split_once(".html#"));
    link.is_some_and(|(file, lines)| {
        let line: usize = lines.split('-').next().unwrap().parse().unwrap();
        let source = fs::read_to_string(root().join("src").join(file)).unwrap();
        !source.lines().nth(line - 1).unwrap().contains("derive(")
    })
}

fn methods_on(page: &str, owner: &str) -> Vec<String> {
    let (mut methods, mut context) = (Vec::new(), (owner.to_owned(), None));
    // What follows belongs to the type that this one dereferences to.
    let (own, rest) = page.split_once("id=\"deref-methods").unwrap_or((page, ""));
    let page = own.to_owned()
        + rest.split_once("id=\"trait-implementations\"").map_or("", |parts| parts.1);
    for section in page.split("<section id=\"").skip(1) {
        let (id, section) = section.split("</section>").next().unwrap().split_once('"').unwrap();
        let id = id.replace("%3C", "<").replace("%26", "&").replace('+', " ");
        if let Some(name) = id.strip_prefix("impl-") {
            context = match name.split_once("-for-") {
                Some((implemented, owner)) => (owner.to_owned(), Some(implemented.to_owned())),
                None => (owner.to_owned(), None),
            };
        } else if let Some(name) = id.strip_prefix("method.").filter(|_| is_written_here(section)) {
            methods.push(label(&context.0, context.1.as_deref(), name.split('-').next().unwrap()));
        }
    }
    methods
}

fn declared() -> BTreeSet<String> {
    cargo("doc", "--package longmap --no-deps --all-features");
    let mut methods = BTreeSet::new();
    for module in ["longmap", "longmap/policy", "longmap/set"] {
        for entry in fs::read_dir(format!("{SCRATCH}/doc/{module}")).unwrap().map(Result::unwrap) {
            match *entry.file_name().to_str().unwrap().split('.').collect::<Vec<_>>() {
                ["fn", name, _] => methods.extend([label(&module.replace('/', "::"), None, name)]),
                ["struct" | "enum", name, _] => {
                    methods.extend(methods_on(&fs::read_to_string(entry.path()).unwrap(), name))
                }
                _ => {}
            }
        }
    }
    methods
}

/// Reads `<TYPE as TRAIT>::METHOD`, `<TYPE>::METHOD` or `PATH::FUNCTION`, if it is the library's.
fn parse_symbol(symbol: &str) -> Option<String> {
    let Some(inner) = symbol.strip_prefix('<') else {
        let (owner, name) = symbol.strip_prefix("longmap::")?.rsplit_once("::")?;
        return Some(label(owner, None, name));
    };
    inner.trim_start_matches("&mut ").trim_start_matches('&').strip_prefix("longmap::")?;
    let (mut depth, mut split) = (1, None);
    let end = inner.char_indices().position(|(at, letter)| {
        depth += i32::from(letter == '<') - i32::from(letter == '>' && !inner[..at].ends_with('-'));
        split = split.or((depth == 1 && inner[at..].starts_with(" as ")).then_some(at));
        depth == 0
    })?;
    let method = inner[end..].strip_prefix(">::")?.split("::").next()?;
    Some(label(&inner[..split.unwrap_or(end)], split.map(|at| &inner[at + 4..end]), method))
}

fn called() -> BTreeSet<String> {
    let flags = "--emit=llvm-ir -Cno-prepopulate-passes -Csymbol-mangling-version=v0";
    cargo("rustc", &format!("--package longmap-harness --lib --no-default-features -- {flags}"));
    let built = fs::read_dir(format!("{SCRATCH}/debug/deps")).unwrap().map(Result::unwrap);
    let listings = built.filter(|entry| entry.path().extension().is_some_and(|kind| kind == "ll"));
    let newest =
        listings.max_by_key(|entry| entry.metadata().unwrap().modified().unwrap()).unwrap();
    let listing = fs::read_to_string(newest.path()).unwrap();
    let comments = listing.lines().filter_map(|line| line.strip_prefix("; "));
    comments
        .filter_map(|text| {
            parse_symbol(text.trim_start_matches("call ").trim_start_matches("invoke "))
        })
        .collect()
}

#[test]
fn every_public_method_has_an_op() {
    let (declared, called) = (declared(), called());
    for method in [
        "<IntMap>::len",
        "<FixedIntMap>::len",
        "<Values as Iterator>::size_hint",
        "<&mut IntMap as IntoIterator>::into_iter",
        "<IntMap as Extend&>::extend",
        "<policy>::next_mask",
    ] {
        assert!(
            declared.contains(method),
            "{method} is not listed: has rustdoc changed its pages?"
        );
    }
    // The first is provided by its trait, and the second derived and never used.
    assert!(
        !declared.contains("<Values as Iterator>::map") && !called.contains("<Slot as Hash>::hash")
    );
    assert_eq!(declared.difference(&called).collect::<Vec<_>>(), UNIT_TESTED);
}
