//! Replays the top-level `crashes/` and `corpus/`, so that a new crash file is a failing test.

use std::process::Command;

#[test]
fn the_crashes_are_fixed_and_the_corpus_passes() {
    // A map that hangs would otherwise cost a timeout for each file.
    let output = Command::new(env!("CARGO_BIN_EXE_longmap-trace"))
        .args(["replay", "--fail-fast", "crashes", "corpus"])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let problems: Vec<_> = report.lines().filter(|line| !line.starts_with("ok ")).collect();
    assert!(output.status.success(), "{}", problems.join("\n"));
}
