//! Replays the link's crashes and corpus against the model.

use std::process::{Command, Output};

fn trace_model(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_longmap-trace-model"));
    command.args(arguments).current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."));
    command
}

fn text_of(output: Output) -> String {
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned()
}

#[test]
fn the_crashes_are_fixed_and_the_corpus_passes() {
    let output =
        trace_model(&["replay", "--fail-fast", "crashes/model", "corpus/model"]).output().unwrap();
    assert!(output.status.success(), "{}", text_of(output));
}

#[test]
fn a_missing_model_is_an_error_that_says_how_to_build_it() {
    let mut replay = trace_model(&["replay", "crashes/model"]);
    let output = replay.env("LONGMAP_MODEL", "no-such-model").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    let text = text_of(output);
    assert!(text.contains("no-such-model") && text.contains("proof/lake build model"), "{text}");
}
