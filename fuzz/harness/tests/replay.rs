//! Replays the top-level `corpus/` and `crashes/`, so that a new crash file is a failing test.

use std::process::Command;

fn replay(folder: &str) {
    let output = Command::new(env!("CARGO_BIN_EXE_longmap-trace"))
        .args(["replay", folder])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let problems: Vec<_> = report.lines().filter(|line| !line.starts_with("ok ")).collect();
    assert!(output.status.success(), "{}", problems.join("\n"));
}

#[test]
fn the_crashes_are_fixed() {
    replay("crashes");
}

#[test]
fn the_corpus_passes() {
    replay("corpus");
}
