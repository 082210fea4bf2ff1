//! Modules use one another in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let expand = |path: PathBuf| if path.is_dir() { sources_in(&path) } else { vec![path] };
    paths
        .flat_map(expand)
        .filter(|path| path.extension().is_some_and(|kind| kind == "rs"))
        .collect()
}

/// The top-level modules that each one names through `crate::`.
fn uses_in(folder: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let mut uses = BTreeMap::<_, BTreeSet<_>>::new();
    for path in sources_in(folder) {
        let top = path.strip_prefix(folder).unwrap().iter().next().unwrap();
        let module = top.to_str().unwrap().trim_end_matches(".rs").to_owned();
        let text = fs::read_to_string(&path).unwrap();
        let code: String = text.lines().map(|line| line.split("//").next().unwrap()).collect();
        for rest in code.split("crate::").skip(1) {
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
fn circle_in(mut uses: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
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

fn folder(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[test]
fn no_modules_form_a_circle() {
    for path in ["src", "../../src", "../../benches/peers"] {
        assert_eq!(circle_in(uses_in(&folder(path))), [""; 0], "{path}");
    }
}

#[test]
fn a_trace_knows_no_other_module_and_a_circle_would_show() {
    let mut uses = uses_in(&folder("src"));
    assert_eq!(uses.get("trace"), None);
    uses.insert("trace".into(), ["oracle".into()].into());
    assert!(circle_in(uses).contains(&"oracle".to_owned()));
}

/// A type that is named from the root would hide its module from the tests above.
#[test]
fn the_harness_names_each_type_by_its_module() {
    for (module, used) in uses_in(&folder("src")) {
        let hidden = used.iter().find(|name| name.starts_with(char::is_uppercase));
        assert!(hidden.is_none() || module == "fuzz", "{module} uses crate::{hidden:?}");
    }
}
