//! A map with a flaw of each kind, which proves that each kind is reported and shrunk.
//!
//! Hangs and aborts need a program, so this test is its own: given `FLAW`, it is that map's trace
//! program.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::process::{Command, ExitCode, Output};
use std::{env, fs, mem, process, thread};

use arbitrary::Unstructured;
use longmap_harness::{Allocator, FailureKind, HeapValue, Setup, Subject, Target, Trace};
use tempfile::TempDir;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Each goes off when a key is removed and at least two others stay.
const FLAWS: [(&str, FailureKind); 10] = [
    ("wrong-result", FailureKind::Divergence),
    ("lost-key", FailureKind::Divergence),
    ("invalid", FailureKind::Invariant),
    ("lost-value", FailureKind::Leak),
    ("lost-memory", FailureKind::Leak),
    ("panic", FailureKind::Panic),
    ("hang", FailureKind::Hang),
    ("abort", FailureKind::Abort),
    ("overflow", FailureKind::Abort),
    ("greed", FailureKind::OutOfMemory),
];

thread_local! {
    static FLAW: Cell<&'static str> = const { Cell::new("") };
}

fn descend(depth: u64) -> u64 {
    if std::hint::black_box(true) { std::hint::black_box(descend(depth + 1)) } else { depth }
}

#[derive(Default)]
struct Flawed {
    entries: BTreeMap<i64, HeapValue>,
    is_invalid: bool,
}

impl Subject for Flawed {
    type Value = HeapValue;

    fn create(_: Setup) -> Self {
        if FLAW.get() == "abort-on-create" {
            process::abort();
        }
        Self::default()
    }

    fn insert(&mut self, key: i64, value: HeapValue) -> Option<HeapValue> {
        self.entries.insert(key, value)
    }

    fn get(&self, key: i64) -> Option<&HeapValue> {
        assert!(FLAW.get() != "lookup-panics" || self.entries.len() < 3, "the lookup panics");
        self.entries.get(&key)
    }

    fn remove(&mut self, key: i64) -> Option<HeapValue> {
        let value = self.entries.remove(&key)?;
        match FLAW.get() {
            _ if self.entries.len() < 2 => {}
            "wrong-result" => return None,
            "wrong-the-second-time" => FLAW.set("wrong-result"),
            "wrong-then-abort" => {
                FLAW.set("abort-on-create");
                return None;
            }
            "lost-key" => drop(self.entries.pop_first()),
            "invalid" => self.is_invalid = true,
            "lost-value" => mem::forget(value.clone()),
            "lost-memory" => mem::forget(std::hint::black_box(Box::new(key))),
            "panic" => panic!("the canary panics"),
            "hang" => loop {
                thread::park();
            },
            "abort" => process::abort(),
            "overflow" => _ = descend(0),
            "greed" => loop {
                mem::forget(std::hint::black_box(Vec::<u8>::with_capacity(1 << 20)));
            },
            _ => {}
        }
        Some(value)
    }

    fn len(&self) -> usize {
        self.entries.len()
    }

    fn iter(&self) -> impl Iterator<Item = (i64, &HeapValue)> {
        self.entries.iter().map(|(&key, value)| (key, value))
    }

    fn check(&self) -> Result<(), String> {
        if self.is_invalid { Err("the canary is invalid".to_owned()) } else { Ok(()) }
    }
}

const TARGET: Target = Target::of::<Flawed>();

fn a_search_finds_each_flaw_and_nothing_else() {
    let summary = TARGET.search(1, 100).unwrap();
    assert!(summary.skipped().contains(&"retain") && summary.lacking().contains(&"retain"));
    assert_eq!(summary.ops_skipped, 0);
    let ends_the_process =
        |kind| matches!(kind, FailureKind::Hang | FailureKind::Abort | FailureKind::OutOfMemory);
    for (flaw, kind) in FLAWS.into_iter().filter(|flaw| !ends_the_process(flaw.1)) {
        FLAW.set(flaw);
        let finding = TARGET.search(1, 100).unwrap_err();
        assert!(finding.failure.kind == kind && finding.trace.ops().len() <= 4, "{finding}");
    }
}

fn a_panic_in_a_check_is_not_blamed_on_the_op() {
    FLAW.set("lookup-panics");
    let failure = TARGET.run(&Trace::read(b"fill 1 3 1").unwrap()).unwrap_err();
    assert!(failure.op.starts_with("iter, get") && failure.op.ends_with("after `fill 1 3 1`"));
    assert!(failure.detail.contains("looked their keys up"), "{failure}");
}

fn the_program_reports_groups_and_shrinks(flaw: &str, kind: FailureKind) {
    // Wine ends only the thread that has overflowed its stack, and silently.
    let is_under_wine = cfg!(windows) && env::var_os("WINEPREFIX").is_some();
    let kind = if flaw == "overflow" && is_under_wine { FailureKind::Hang } else { kind };
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str| {
        let mut command = Command::new(env::current_exe().unwrap());
        command.args(arguments.split(' ')).args(["--timeout", "1"]).env("FLAW", flaw);
        let output = command.current_dir(&folder).output().unwrap();
        (output.status.code(), String::from_utf8(output.stdout).unwrap())
    };
    let trace = "hash scala\nget 4\nfill 900 20 3\nlen\ninsert 5 5\nremove 930\nget 1\nremove 5";
    fs::write(folder.path().join("long"), trace).unwrap();
    fs::write(folder.path().join("passing"), "insert 1 1\nremove 1").unwrap();
    let (code, found) = run("search --traces 20");
    assert!(code == Some(1) && found.contains(&format!("\n# {kind} (")), "{flaw}: {found}");
    fs::write(folder.path().join("found"), found).unwrap();
    assert!(run("replay found").1.contains("\n0 passed"), "{flaw}");

    assert_eq!(run("shrink long -o short").0, Some(0), "{flaw}");
    let short = fs::read(folder.path().join("short")).unwrap();
    assert_eq!(longmap_harness::Trace::read(&short).unwrap().ops().len(), 2, "{flaw}");

    let (code, report) = run("replay long passing short");
    assert!(code == Some(1) && report.contains("1 passed, 2 failed"), "{report}");
    assert!(report.contains(&format!("2 × {kind} (")), "{report}");
    // A hang would take the watchdog 10 s, and the search's own hang tests that.
    if kind != FailureKind::Hang {
        the_embedded_test_fails_only_with_the_flaw(flaw, &run("test short").1);
    }
    assert!(flaw == "lost-memory" || report.contains("at op 5: remove 930"), "{report}");
}

fn the_embedded_test_fails_only_with_the_flaw(flaw: &str, test: &str) {
    let trace = test.split('"').nth(1).unwrap();
    assert!(test.contains("target().assert_passes(trace)"), "{test}");
    let passes = |flaw| {
        let mut command = Command::new(env::current_exe().unwrap());
        command.env("FLAW", flaw).env("EMBEDDED", trace).output().unwrap().status.success()
    };
    assert!(passes("none") && !passes(flaw), "{flaw}: {test}");
}

fn a_trace_that_passes_at_first_is_tried_again() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("trace"), "fill 1 3 1\nremove 1").unwrap();
    for command in ["shrink trace", "test --form standalone trace"] {
        let mut program = Command::new(env::current_exe().unwrap());
        program.args(command.split(' ')).env("FLAW", "wrong-the-second-time");
        let output = program.current_dir(&folder).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(printed.contains("// gives None"), "{command}: {printed}");
    }
}

/// The failure is at op 30,002. Only a whole check sees a lost key.
fn a_long_trace_fails_at_its_first_bad_op_and_shrinks(flaw: &str) {
    let folder = tempfile::tempdir().unwrap();
    let inserts = |keys: std::ops::Range<i32>| {
        keys.map(|key| format!("insert {key} 1\n")).collect::<String>()
    };
    fs::write(
        folder.path().join("long"),
        inserts(0..30_001) + "remove 7\n" + &inserts(50_000..70_000),
    )
    .unwrap();
    let run = |command: &str| {
        let arguments = [command, "long", "--check-every", "auto", "--timeout", "1"];
        let mut program = Command::new(env::current_exe().unwrap());
        String::from_utf8(
            program.args(arguments).env("FLAW", flaw).current_dir(&folder).output().unwrap().stdout,
        )
        .unwrap()
    };
    let report = run("replay");
    assert!(report.contains("at op 30002: remove 7"), "{flaw}: {report}");
    let short = run("shrink");
    assert!(Trace::read(short.as_bytes()).unwrap().ops().len() <= 2, "{flaw}: {short}");
}

/// Returns the trace.
fn a_search_that_dies_leaves_its_trace(flaw: &str) -> String {
    let folder = tempfile::Builder::new().prefix("with space").tempdir().unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    command.envs(["TMPDIR", "TMP"].map(|name| (name, folder.path())));
    let output = command.env("SEARCH", "first").env("FLAW", flaw).output().unwrap();
    let kept = fs::read_dir(&folder).unwrap().next().unwrap().unwrap().path();
    let (report, trace) =
        (String::from_utf8(output.stderr).unwrap(), fs::read_to_string(&kept).unwrap());
    let (report, quote) = (report.replace('\r', ""), if cfg!(windows) { '"' } else { '\'' });
    assert!(!output.status.success() && report.contains(&trace), "{flaw}: {report}");
    assert!(report.contains(&format!("{quote}{}{quote}", kept.display())), "{flaw}: {report}");
    let mut replay = Command::new(env::current_exe().unwrap());
    let replayed = replay.args(["replay", "--timeout", "1"]).arg(&kept).env("FLAW", flaw).output();
    assert_eq!(replayed.unwrap().status.code(), Some(1), "{flaw}");
    trace
}

#[cfg(unix)]
fn a_search_that_goes_on_repeats_no_earlier_work() {
    let mut program = Command::new(env::current_exe().unwrap());
    let output = program.env("SEARCH", "all").env("FLAW", "overflow").output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success() && printed.contains("overflowed its stack"), "{printed}");
    assert_eq!(printed.matches("earlier work").count(), 1, "{printed}");
}

/// A test runner does this to a test that takes too long.
#[cfg(unix)]
fn a_signal_to_the_group_leaves_the_trace() {
    use std::os::unix::process::CommandExt;

    for search in ["first", "all"] {
        let folder = tempfile::tempdir().unwrap();
        let mut program = Command::new(env::current_exe().unwrap());
        program.env("SEARCH", search).env("FLAW", "hang").env("TMPDIR", folder.path());
        let child = program.process_group(0).stderr(process::Stdio::piped()).spawn().unwrap();
        let is_written =
            |file: std::io::Result<fs::DirEntry>| file.unwrap().metadata().unwrap().len() > 0;
        while !fs::read_dir(&folder).unwrap().any(is_written) {
            thread::yield_now();
        }
        Command::new("sh").args(["-c", &format!("kill -KILL -{}", child.id())]).status().unwrap();
        let report = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert!(
            report.contains("The search ended in this trace") && report.contains("map growing"),
            "{report}"
        );
    }
}

fn a_search_that_dies_while_shrinking_leaves_its_finding() {
    let kept = a_search_that_dies_leaves_its_trace("wrong-then-abort");
    assert!(kept.starts_with("# divergence"), "{kept}");
    FLAW.set("wrong-result");
    let first = TARGET.traces(1).find(|trace| TARGET.run(trace).is_err());
    assert_eq!(Trace::read(kept.as_bytes()).ok(), first);
}

/// Runs this program as a fuzz target with no libFuzzer, and so with no signal handler or mutator.
fn fuzz_without_an_engine(flaw: &str, input: &str) -> (Output, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["fuzz", "-exact_artifact_path=finding"]).current_dir(&folder);
    command.env("FLAW", flaw).env("INPUT", input).env("LONGMAP_RUNNING", ".");
    (command.output().unwrap(), folder)
}

fn a_fuzz_target_saves_its_finding_with_no_signal_handler() {
    const FAILING: &str = "fill 1 3 1\nremove 1";

    let (output, folder) = fuzz_without_an_engine("wrong-result", FAILING);
    assert!(!output.status.success());
    assert_eq!(fs::read_to_string(folder.path().join("finding")).unwrap(), FAILING);

    let (_, folder) = fuzz_without_an_engine("abort", FAILING);
    let running = fs::read_dir(&folder).unwrap().next().unwrap().unwrap().path();
    assert_eq!(fs::read_to_string(running).unwrap(), FAILING);
}

fn a_fuzz_target_whose_mutator_is_never_called_is_an_error() {
    let (output, folder) = fuzz_without_an_engine("none", "?");
    assert!(String::from_utf8_lossy(&output.stderr).contains("never calls the trace mutator"));
    assert!(output.status.code() == Some(2) && !folder.path().join("finding").exists());
}

fn main() -> ExitCode {
    if let Ok(flaw) = env::var("FLAW") {
        FLAW.set(flaw.leak());
        match env::var("SEARCH").as_deref() {
            Ok("first") => _ = TARGET.search(1, 100).unwrap(),
            Ok(_) => {
                // With no line end, it is still in the buffer when a worker is made.
                print!("earlier work. ");
                println!("{}", TARGET.search_all(1, 30));
                return ExitCode::SUCCESS;
            }
            Err(_) => {}
        }
        if let Ok(trace) = env::var("EMBEDDED") {
            TARGET.assert_passes(&trace);
            return ExitCode::SUCCESS;
        }
        if let Ok(input) = env::var("INPUT") {
            let input = Unstructured::new(input.as_bytes()).arbitrary().unwrap();
            (0..2000).for_each(|_| _ = longmap_harness::fuzz::test(&TARGET, &input));
            return ExitCode::SUCCESS;
        }
        return longmap_harness::cli::main(TARGET);
    }
    // Test runners ask for a list, or for the ignored tests, and there are none.
    if !env::args().any(|argument| argument == "--list" || argument == "--ignored") {
        let dying = ["abort", "overflow", "hang", "greed"]
            .map(|flaw| thread::spawn(move || _ = a_search_that_dies_leaves_its_trace(flaw)));
        a_search_finds_each_flaw_and_nothing_else();
        #[cfg(unix)]
        a_search_that_goes_on_repeats_no_earlier_work();
        #[cfg(unix)]
        a_signal_to_the_group_leaves_the_trace();
        a_fuzz_target_saves_its_finding_with_no_signal_handler();
        a_fuzz_target_whose_mutator_is_never_called_is_an_error();
        a_panic_in_a_check_is_not_blamed_on_the_op();
        a_trace_that_passes_at_first_is_tried_again();
        a_search_that_dies_while_shrinking_leaves_its_finding();
        ["lost-key", "abort"]
            .into_iter()
            .for_each(a_long_trace_fails_at_its_first_bad_op_and_shrinks);
        FLAWS
            .into_iter()
            .for_each(|(flaw, kind)| the_program_reports_groups_and_shrinks(flaw, kind));
        dying.into_iter().for_each(|search| search.join().unwrap());
        println!("all {} canaries were reported", FLAWS.len());
    }
    ExitCode::SUCCESS
}
