//! Every public method of the library is called by some op.

use std::fs;
use std::path::Path;

/// The code under a folder, with no comments and no tests.
fn code_in(folder: &Path, left_out: &[&str]) -> String {
    let mut code = String::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            code += &code_in(&path, left_out);
        } else if !left_out.iter().any(|name| path.ends_with(name)) {
            let text = fs::read_to_string(path).unwrap();
            code.extend(text.lines().map(|line| line.split("//").next().unwrap()));
        }
    }
    code
}

fn public_functions(code: &str) -> Vec<&str> {
    let openings = ["pub fn ", "pub const fn ", "pub unsafe fn "];
    let rests = openings.into_iter().flat_map(|opening| code.split(opening).skip(1));
    rests.map(|rest| rest.split(['(', '<']).next().unwrap()).collect()
}

fn without_an_op<'a>(library: &'a str, ops: &str) -> Vec<&'a str> {
    let is_called = |name: &&str| {
        [format!(".{name}("), format!("::{name}("), format!("::{name})")]
            .iter()
            .any(|call| ops.contains(call))
    };
    public_functions(library).into_iter().filter(|name| !is_called(name)).collect()
}

#[test]
fn every_public_method_has_an_op() {
    let harness = Path::new(env!("CARGO_MANIFEST_DIR"));
    // `ListLongMap` is a specification, with laws of its own.
    let library = code_in(&harness.join("../../src"), &["spec.rs"]);
    // A call on some other map does not count.
    let ops = code_in(&harness.join("src/subjects"), &["control.rs", "custom.rs"])
        + &fs::read_to_string(harness.join("src/hasher.rs")).unwrap();
    assert!(public_functions(&library).len() > 60);
    assert_eq!(without_an_op(&library, &ops), [""; 0]);
    assert_eq!(without_an_op(&(library + "pub fn undriven(&self)"), &ops), ["undriven"]);
}
