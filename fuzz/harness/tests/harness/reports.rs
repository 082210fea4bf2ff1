//! A whole report, pasted into a file, replays.

use longmap_harness::{Finding, Target, Trace};

use crate::adapters::tree;
use crate::cli::Folder;

fn flawed() -> Target {
    tree().contains_key(|_, _| false).clear(|_| ()).target()
}

fn finding() -> Box<Finding> {
    flawed().search(1, 3000).unwrap_err()
}

#[test]
fn a_report_reads_as_its_trace_however_it_was_pasted() {
    let finding = finding();
    let report = finding.to_string();
    assert!(report.starts_with(finding.program()), "{report}");
    let from_a_test = format!(
        "---- it_works stdout ----\n\nthread 'it_works' (7) panicked at src/lib.rs:9:5:\n\
         called `Result::unwrap()` on an `Err` value: {finding:?}\n\
         note: run with `RUST_BACKTRACE=1` environment variable to display a backtrace\n\n\
         failures:\n    it_works\n    len\n    map\n\ntest result: FAILED. 0 passed; 1 failed\n"
    );
    let each_line = |change: fn(&str) -> String| report.lines().map(change).collect::<String>();
    for text in [
        from_a_test,
        format!("It loses a key:\n\n```rust\n{report}```\n"),
        each_line(|line| format!("> {line}\r\n")),
        each_line(|line| format!("{}\n\n", line.trim())),
        report.clone(),
    ] {
        assert_eq!(Trace::read(text.as_bytes()).unwrap().to_binary(), finding.trace.to_binary());
    }
}

#[test]
fn a_report_that_would_lose_an_op_is_refused() {
    let finding = finding();
    let (program, report) = (finding.program(), finding.to_string());
    for (text, cause) in [
        (program.to_owned(), "then its trace must start with `map`"),
        (format!("{program}insert 1 1\n{}", finding.trace), "this program must end with `}`"),
        (format!("inzert 1 1\nlen\n{report}"), "line 1: `inzert` is not an op"),
        (format!("{report}inzert 1 1"), "`inzert` is not an op"),
        (format!("{report}note: run with it\nlen"), "the report has ended"),
        (
            format!("{report}note: run with it\nfailures:\nit_works\ninsert 1 1"),
            "the report has ended",
        ),
        (report.repeat(2), "it holds 2 findings"),
    ] {
        let error = Trace::read(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn each_finding_in_the_report_of_a_search_is_replayed() {
    let report = flawed().search_all(1, 300);
    let count = report.findings.len();
    let (code, output, errors) =
        Folder::with(&[("report", &report.to_string())]).run(&["replay", "report"]);
    assert!(
        count > 1 && code == 0 && output.contains(&format!("{count} passed")),
        "{output}{errors}"
    );
}

#[test]
fn replay_tells_the_findings_of_one_file_apart() {
    let report = finding().to_string();
    let folder = Folder::with(&[("one", &report), ("two", &report.repeat(2))]);
    let (_, output, _) = folder.run(&["replay", "one", "two"]);
    let labels = Vec::from_iter(output.lines().filter_map(|line| Some(line.split_once(':')?.0)));
    assert_eq!(labels, ["ok   one", "ok   two (finding 1)", "ok   two (finding 2)"]);
}
