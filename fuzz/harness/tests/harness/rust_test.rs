//! What `longmap-trace test` prints compiles against the library alone, passes, and can fail.

use std::fs;
use std::process::{Command, Output};

use longmap_harness::Target;

use crate::cli::{Folder, LINE_END};

fn rustc(folder: &Folder, arguments: &[&str]) {
    let mut command = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    let output = command.args(arguments).current_dir(&folder.0).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

fn code_for(folder: &Folder, trace: &str) -> String {
    fs::write(folder.0.path().join("trace"), trace).unwrap();
    let (code, source, errors) = folder.run(&["test", "trace"]);
    assert_eq!(code, 0, "{errors}");
    source
}

fn compile_and_run(folder: &Folder, source: &str) -> Output {
    let library = concat!(env!("CARGO_MANIFEST_DIR"), "/../../src/lib.rs");
    rustc(folder, &[library, "--edition=2024", "--crate-type=lib", "--crate-name=longmap"]);
    fs::write(folder.0.path().join("printed.rs"), source).unwrap();
    let flags = ["--edition=2021", "--test", "-Dwarnings", "--extern=longmap=liblongmap.rlib"];
    rustc(folder, &[&["printed.rs"][..], &flags].concat());
    Command::new(folder.0.path().join("printed")).output().unwrap()
}

#[test]
fn printed_tests_compile_and_pass() {
    let folder = Folder::with(&[]);
    let targets = [Target::OPS, Target::FIXED, Target::UNWIND, Target::POLICY];
    let random = targets.iter().flat_map(|target| target.traces(1).take(6)).map(|t| t.to_string());
    // A program has room for one failing allocator.
    let (failing, mut traces): (Vec<_>, Vec<_>) = random
        .chain(crate::golden::TEXTS.map(String::from))
        .partition(|text| text.contains("fail alloc"));
    traces.extend(failing.into_iter().next_back());
    let source: String = traces.iter().map(|trace| code_for(&folder, trace)).collect();
    let report = String::from_utf8(compile_and_run(&folder, &source).stdout).unwrap();
    assert!(report.contains(&format!("ok. {} passed", traces.len())), "{report}");
}

#[test]
fn a_printed_test_fails_when_the_map_does_something_else() {
    let folder = Folder::with(&[]);
    let source = code_for(&folder, "insert 1 10\nremove 1").replace("remove(&1)", "remove(&2)");
    assert!(!compile_and_run(&folder, &source).status.success());
}

#[test]
fn no_file_name_or_comment_becomes_code() {
    let name = &*format!("a{LINE_END}fn injected() {{}}");
    let folder = Folder::with(&[(name, "len # */ fn injected() {}")]);
    assert_eq!(folder.run(&["test", name]).1, code_for(&folder, "len"));
}

#[test]
fn for_a_trace_that_passes_it_says_which_checks_are_left_out() {
    let (code, source, errors) = Folder::with(&[("trace", "len")]).run(&["test", "trace"]);
    assert!(code == 0 && !source.contains("longmap_harness"), "{source}");
    assert!(errors.contains("It leaves out: the table's size"), "{errors}");
}

#[test]
fn other_keys_get_the_embedded_form_and_the_reason() {
    let folder = Folder::with(&[("trace", "keys u8\ninsert 128 1")]);
    let (code, source, errors) = folder.run(&["test", "trace"]);
    assert!(code == 0 && errors.contains("only for `i64` keys"), "{errors}");
    assert_eq!(folder.run(&["test", "trace", "--form", "embedded"]).1, source);
    assert_eq!(folder.run(&["test", "trace", "--form", "standalone"]).0, 2);
}
