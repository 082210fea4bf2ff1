//! A long input loads in a small multiple of its size, or is refused at once.

#[cfg(target_os = "linux")]
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::cli::Folder;

/// The kernel refuses the program more memory than this.
#[cfg(target_os = "linux")]
fn run_within(mib: usize, folder: &Folder, arguments: &str) -> (i32, String, String) {
    let script = format!("ulimit -d {}; exec \"$0\" {arguments}", mib << 10);
    let mut shell = std::process::Command::new("sh");
    Folder::finish(
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_longmap-trace")]).current_dir(&folder.0),
    )
}

#[test]
#[cfg(target_os = "linux")]
fn a_million_small_ops_load_in_a_few_megabytes() {
    const OPS: usize = 1 << 20;

    let folder = Folder::with(&[
        ("text", &"len=>0\n".repeat(OPS)),
        ("line", &format!("len{}", " 1".repeat(4 * OPS))),
    ]);
    let mut binary = longmap_harness::Trace::read(b"len").unwrap().to_binary();
    binary.extend(vec![binary[binary.len() - 1]; OPS - 1]);
    fs::write(folder.0.path().join("binary"), binary).unwrap();
    for file in ["binary", "text"] {
        let (code, out, errors) =
            run_within(64, &folder, &format!("replay --check-every auto {file}"));
        assert!(code == 0 && out.contains("1048576 ops checked"), "{out}{errors}");
    }
    let (code, _, errors) = run_within(64, &folder, "replay line");
    assert!(code == 2 && errors.contains("64 fields or more"), "{errors}");
}

#[test]
#[cfg(target_os = "linux")]
fn what_is_past_a_limit_is_refused_without_being_held() {
    let folder = Folder::with(&[("keys", "fill 1 100000000 1")]);
    File::create(folder.0.path().join("bytes")).unwrap().set_len((512 << 20) + 1).unwrap();
    for (file, limit) in [("keys", "distinct keys"), ("bytes", "512 MiB")] {
        let (code, _, errors) =
            run_within(64, &folder, &format!("replay --check-every auto {file}"));
        assert!(code == 2 && errors.contains(limit), "{errors}");
    }
}

#[test]
fn a_slow_replay_names_the_quick_way_before_it_begins() {
    let text = String::from_iter((0..100_000).map(|op| format!("insert {} 1\n", op % 25_000)));
    let folder = Folder::with(&[("long", &text)]);
    let mut program = folder.command(&["replay", "long"]).stderr(Stdio::piped()).spawn().unwrap();
    let note = BufReader::new(program.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    program.kill().unwrap();
    program.wait().unwrap();
    assert!(note.starts_with("note: long:") && note.contains("--check-every auto"), "{note}");
}
