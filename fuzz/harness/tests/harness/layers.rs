//! Modules use one another in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

fn sources_in(directory: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    let expand = |path: PathBuf| if path.is_dir() { sources_in(&path) } else { vec![path] };
    paths
        .flat_map(expand)
        .filter(|path| path.extension().is_some_and(|kind| kind == "rs"))
        .collect()
}

/// The top-level modules that each one names through `crate::`. An exported macro's `$crate::` is
/// code of its caller.
fn uses_in(directory: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let mut uses = BTreeMap::<_, BTreeSet<_>>::new();
    for path in sources_in(directory) {
        let top = path.strip_prefix(directory).unwrap().iter().next().unwrap();
        let module = top.to_str().unwrap().trim_end_matches(".rs").to_owned();
        let text = fs::read_to_string(&path).unwrap();
        let code: String = text.lines().map(|line| line.split("//").next().unwrap()).collect();
        for rest in code.replace("$crate::", "").split("crate::").skip(1) {
            let names = match rest.strip_prefix('{') {
                Some(list) => list.split('}').next().unwrap().split(',').map(str::trim).collect(),
                None => vec![rest],
            };
            let word = |name: &str| {
                name.split(|c: char| !c.is_alphanumeric() && c != '_').take(1).collect::<String>()
            };
            uses.entry(module.clone()).or_default().extend(names.into_iter().map(word));
        }
    }
    uses
}

/// Takes away the modules that use no other, for as long as there are any.
fn cycle_in(mut uses: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    loop {
        let is_leaf = |module: &&String| {
            uses[*module].iter().all(|used| used == *module || !uses.contains_key(used))
        };
        match uses.keys().find(is_leaf).cloned() {
            Some(leaf) => uses.remove(&leaf),
            None => return uses.into_keys().collect(),
        };
    }
}

fn directory(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Each module of the harness, with all that it may use.
const LAYERS: [(&str, &[&str]); 10] = [
    ("trace", &[]),
    ("oracle", &["trace"]),
    ("instrument", &["trace"]),
    ("adapter", &["trace", "oracle", "instrument"]),
    ("machine", &["trace", "instrument", "adapter"]),
    ("program", &["trace", "oracle", "instrument", "adapter"]),
    ("engine", &["trace", "oracle", "instrument", "adapter", "program"]),
    ("search", &["trace", "oracle", "instrument", "adapter"]),
    ("builtin", &["trace", "oracle", "instrument", "adapter", "program", "engine"]),
    (
        "frontend",
        &[
            "trace",
            "oracle",
            "instrument",
            "adapter",
            "program",
            "engine",
            "search",
            "builtin",
            "machine",
        ],
    ),
];

/// Each use that `LAYERS` does not allow. Naming a type from the root would hide its module.
fn forbidden_uses(uses: &BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    const MACROS: [&str; 2] = ["forward", "items"];

    let mut forbidden = Vec::new();
    for (module, used) in uses {
        let (_, allowed) = LAYERS.iter().find(|layer| layer.0 == module).expect(module);
        let is_allowed =
            |name: &str| name == module || allowed.contains(&name) || MACROS.contains(&name);
        let names = used.iter().filter(|name| !is_allowed(name));
        forbidden.extend(names.map(|name| format!("{module} uses crate::{name}")));
    }
    forbidden
}

/// The files of a module of the harness that have any of `words`, in code or in a comment.
fn files_naming(module: &str, words: &[&str]) -> Vec<PathBuf> {
    let mut files = sources_in(&directory("../core/src").join(module));
    files.push(directory("../core/src").join(module).with_extension("rs"));
    files.retain(|path| {
        let text = fs::read_to_string(path).unwrap();
        words.iter().any(|word| text.contains(word))
    });
    files
}

#[test]
fn the_library_and_the_benchmark_have_no_dependency_cycle() {
    for path in ["../../src", "../../benches/peers"] {
        assert_eq!(cycle_in(uses_in(&directory(path))), [""; 0], "{path}");
    }
}

#[test]
fn each_module_of_the_harness_uses_only_the_layers_below_it() {
    assert_eq!(forbidden_uses(&uses_in(&directory("../core/src"))), [""; 0]);
}

#[test]
fn a_use_in_the_wrong_direction_would_show() {
    let mut uses = uses_in(&directory("../core/src"));
    uses.insert("trace".into(), ["oracle".into()].into());
    assert_eq!(forbidden_uses(&uses), ["trace uses crate::oracle"]);
    assert!(cycle_in(uses).contains(&"oracle".to_owned()));
}

#[test]
fn the_generic_modules_never_name_the_library_or_the_shim() {
    let words = ["longmap::", "LongMap", "Subject"];
    for module in ["oracle", "instrument", "adapter", "machine", "engine", "search"] {
        assert_eq!(files_naming(module, &words), Vec::<PathBuf>::new());
    }
    assert_eq!(files_naming("builtin", &["Subject"]), Vec::<PathBuf>::new());
    assert!(!files_naming("builtin", &words).is_empty());
}
