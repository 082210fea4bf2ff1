//! What `longmap-trace test` prints compiles against the library alone, passes, and can fail.

use std::fs;
use std::hash::BuildHasher;
use std::process::{Command, Output};

use longmap_harness::{Target, Trace, TraceHash};

use crate::cli::{Folder, LINE_END};

pub fn rustc(folder: &Folder, arguments: &[&str]) {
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
    let targets = [Target::OPS, Target::FIXED, Target::UNWIND, Target::POLICY, Target::KEYS];
    let random = targets.iter().flat_map(|target| target.traces(1).take(6)).map(|t| t.to_string());
    // A program has no stand-in for a key that is no integer.
    let is_integer = |keys: &str| matches!(keys, "keys u8" | "keys i16" | "keys u64");
    let random = random
        .filter(|text| text.lines().find(|line| line.starts_with("keys ")).is_none_or(is_integer));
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
fn the_hasher_of_a_program_gives_the_hashes_of_its_trace() {
    const KEY: i64 = -0x1234_5678_9ABC_DEF0;

    let folder = Folder::with(&[]);
    let program_for = |hash: &str| {
        let text = format!("hash {hash}\ninsert 1 1");
        Target::OPS.run(&Trace::read(text.as_bytes()).unwrap()).unwrap();
        let expected = TraceHash::default().hash_one(KEY);
        let actual = format!("std::hash::BuildHasher::hash_one(map.hasher(), {KEY}_i64)");
        let program = code_for(&folder, &text);
        assert!(program.contains("map.check().unwrap();"), "{program}");
        program.replace("map.check().unwrap();", &format!("assert_eq!({actual}, {expected});"))
    };
    let programs =
        ["default 7", "scala", "identity", "constant -3", "narrow 0xF0"].map(program_for);
    assert!(compile_and_run(&folder, &programs.concat()).status.success());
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
fn other_keys_get_a_standalone_test_too() {
    let source = code_for(&Folder::with(&[]), "keys u8\ninsert 128 1");
    assert!(source.contains("IntMap<u8, ") && !source.contains("longmap_harness"), "{source}");
}
