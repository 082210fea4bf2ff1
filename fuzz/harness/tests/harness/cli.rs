//! The program `longmap-trace`, on maps that work. `tests/canary.rs` has one that does not.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

const GOOD: &str = "hash constant\ninsert 1 10\ninsert 2 20\nremove 1\nget 2\n";

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    /// The exit code, standard output and standard error.
    pub fn run(&self, arguments: &[&str]) -> (i32, String, String) {
        Self::finish(&mut self.command(arguments))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_longmap-trace"));
        command.args(arguments).current_dir(&self.0);
        command
    }

    pub fn finish(command: &mut Command) -> (i32, String, String) {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }
}

fn mixed() -> Folder {
    Folder::with(&[("bad", "len\nget"), ("good", GOOD), ("wrong", "len => 1")])
}

#[test]
fn the_exit_code_tells_a_pass_from_a_failure_from_bad_input() {
    let folder = mixed();
    fs::create_dir(folder.0.path().join("empty")).unwrap();
    for (paths, code) in [
        (&["good"][..], 0),
        (&["wrong"], 1),
        (&["bad", "wrong"], 1),
        (&["bad", "good"], 2),
        (&["missing"], 2),
        (&["good", "empty"], 2),
        (&[], 2),
    ] {
        assert_eq!(folder.run(&[&["replay"], paths].concat()).0, code, "{paths:?}");
    }
}

#[test]
fn a_bad_file_hides_no_other_result() {
    let (_, out, errors) = mixed().run(&["replay", "bad", "good", "wrong"]);
    assert!(errors.starts_with("error: bad: line 2: write `get KEY`"), "{errors}");
    assert!(out.contains("ok   good: 4 ops checked") && out.contains("FAIL wrong"), "{out}");
    assert!(out.contains("1 passed, 1 failed, 1 unusable"), "{out}");
}

#[test]
fn a_directory_of_raw_inputs_is_passed_over_only_if_it_is_listed() {
    let folder = Folder::with(&[("good", GOOD)]);
    fs::create_dir(folder.0.path().join("raw")).unwrap();
    fs::write(folder.0.path().join("raw/crash"), [0xFF; 9]).unwrap();
    assert_eq!(folder.run(&["replay", "."]).0, 2);
    fs::write(folder.0.path().join(".traceignore"), "# no traces\r\nraw\r\n").unwrap();
    let (code, out, _) = folder.run(&["replay", "."]);
    assert!(code == 0 && out.contains("1 passed, 0 failed, 0 unusable"), "{out}");
}

#[test]
fn fail_fast_stops_at_a_failure_and_not_at_a_bad_file() {
    let (code, out, _) = mixed().run(&["replay", "--fail-fast", "bad", "good", "wrong", "good"]);
    assert!(code == 1 && out.contains("1 passed, 1 failed, 1 unusable"), "{out}");
}

#[test]
fn json_has_a_line_for_each_file() {
    let (_, out, _) = mixed().run(&["replay", "--json", "."]);
    let lines: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let statuses: Vec<_> = lines.iter().map(|line| &line["status"]).collect();
    assert_eq!(statuses, ["unusable", "passed", "failed"]);
    assert_eq!((&lines[0]["line"], &lines[1]["ops_checked"]), (&2.into(), &4.into()));
    assert_eq!(lines[2]["failure"]["kind"], "divergence");
}

#[test]
fn encode_and_show_undo_each_other() {
    let folder = mixed();
    assert_eq!(folder.run(&["encode", "good", "-o", "binary"]).0, 0);
    let (code, shown, _) = folder.run(&["show", "binary"]);
    assert!(code == 0 && shown.ends_with("remove 1 => 10\nget 2 => 20\n"), "{shown}");
    assert_eq!(shown, folder.run(&["show", "good"]).1);
}

#[test]
fn nothing_is_lost_silently() {
    let folder = mixed();
    let (code, _, errors) = folder.run(&["encode", "good", "-o", "bad"]);
    assert!(code == 2 && errors.contains("--force"), "{errors}");
    assert_eq!(fs::read(folder.0.path().join("bad")).unwrap(), b"len\nget");
    assert_eq!(folder.run(&["encode", "wrong", "-o", "new"]).0, 1);
    assert_eq!(folder.run(&["shrink", "good"]).0, 2);
}

#[test]
fn the_table_shows_slots_and_probes_with_no_colour_in_a_pipe() {
    let (code, out, _) = mixed().run(&["show", "--table", "good"]);
    assert!(code == 0 && !out.contains('\u{1B}'));
    assert!(out.contains("4: get 2 => 20\n    x#......\n    12\n    probed 0:x > 1:2\n"), "{out}");
}

#[test]
fn a_large_table_stays_a_few_short_lines() {
    let folder = Folder::with(&[("large", "fill 1 30000 1\nget 7")]);
    let (_, out, _) = folder.run(&["show", "--table", "large"]);
    assert!(out.contains("65536 slots") && out.lines().count() < 20, "{out}");
    assert!(out.lines().all(|line| line.chars().count() <= 100), "{out}");
}

#[test]
fn each_command_reads_standard_input() {
    let folder = mixed();
    for command in
        [&["replay"][..], &["show"], &["show", "--table"], &["test"], &["shrink"], &["encode"]]
    {
        let input = fs::File::open(folder.0.path().join("good")).unwrap();
        let piped = folder.command(&[command, &["-"]].concat()).stdin(input).output().unwrap();
        let named = folder.command(&[command, &["good"]].concat()).output().unwrap();
        let [piped, named] = [piped, named].map(|output| {
            let text =
                String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            (output.status.code(), text.replace("good:", "-:"))
        });
        assert_eq!(piped, named);
    }
}

/// Windows allows no control character in a name, but does allow this line separator.
pub const LINE_END: &str = if cfg!(windows) { "\u{2028}" } else { "\n" };

#[test]
fn a_name_cannot_forge_a_line_or_reach_the_terminal() {
    let escape = if cfg!(windows) { '\u{202E}' } else { '\u{1B}' };
    let name = &*format!("a{LINE_END}ok   b 1 ops checked{escape}[2J");
    let folder = Folder::with(&[
        (name, "len => 1"),
        (&format!("{name}2"), "len => 2"),
        (&format!("{name}3"), "?"),
    ]);
    for arguments in
        [&["replay", "."][..], &["show", name], &["shrink", name], &["encode", name, "-o", name]]
    {
        let (code, out, errors) = folder.run(arguments);
        let text = out + &errors;
        assert!(code != 0 && !text.contains(escape), "{text}");
        assert!(!text.contains(&format!("{LINE_END}ok ")), "{text}");
        assert!(text.contains(&format!("a{}ok   b", LINE_END.as_bytes().escape_ascii())), "{text}");
    }
}

fn inserts(count: usize) -> Folder {
    let text: String = (1..=count).map(|key| format!("insert {key} 1\n")).collect();
    Folder::with(&[("long", &text)])
}

#[test]
fn a_long_trace_is_refused_with_the_mode_that_takes_it() {
    let folder = inserts(100_000);
    let (code, _, errors) = folder.run(&["replay", "long"]);
    assert!(code == 2 && errors.contains("--check-every auto"), "{errors}");
    for every in ["auto", "25000"] {
        let (code, out, errors) = folder.run(&["replay", "long", "--check-every", every]);
        assert!(
            code == 0 && out.contains("100000 ops checked") && errors.is_empty(),
            "{out}{errors}"
        );
    }
    assert!(
        folder.run(&["show", "long", "--check-every", "auto"]).1.ends_with("100000 1 => none\n")
    );
}

/// Drawing all of it would take many minutes.
#[test]
fn drawing_streams_and_stops_when_its_reader_leaves() {
    let folder = inserts(100_000);
    let mut command = folder.command(&["show", "--table", "long", "--check-every", "auto"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "3: insert 3 1 => none"));
    drop(lines);
    assert!(child.wait().unwrap().success());
}

#[test]
fn replay_names_an_op_that_the_target_lacks() {
    let folder = Folder::with(&[("trace", "insert 1 1\ncall rotate\ncall rotate")]);
    let (code, _, errors) = folder.run(&["replay", "trace"]);
    let note = "note: trace: the target has no op `rotate`, so that was skipped\n";
    assert_eq!((code, errors.as_str()), (0, note));
}

#[test]
fn replay_sums_up_no_ops_if_no_trace_has_passed() {
    let (_, output, _) = mixed().run(&["replay", "wrong"]);
    assert!(output.ends_with("\n0 passed, 1 failed, 0 unusable\n"), "{output}");
}
