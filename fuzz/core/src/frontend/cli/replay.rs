//! The `replay` command.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::output::{BrokenPipe, print, warn};
use super::worker::{RunResult, Task, Worker};
use super::{CliError, Settings, Status, files};
use crate::engine::{Failure, FailureKind, Summary, runner};
use crate::frontend::quote::shown;
use crate::trace::{ReadError, Trace};

#[derive(Clone, Copy)]
pub(super) enum Style {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum AfterFailure {
    GoOn,
    Stop,
}

/// The first failure, be it the map's or that of a result which the text gives.
pub(super) fn run_trace(
    worker: &mut Worker,
    trace: &Trace,
    task: Task,
    settings: Settings,
) -> Result<RunResult, CliError> {
    let result = worker.run(trace, task, settings.limits_for(trace))?;
    Ok(match (result, runner::check_expected_results(trace, settings.target.custom_rules())) {
        (Err(failure), Err(given)) if failure.op_number <= given.op_number => Err(failure),
        (result, given) => given.and(result),
    })
}

/// Failures with one label are likely one bug.
fn group_label(failure: &Failure) -> String {
    let Failure { kind, cause, subject, op, .. } = failure;
    match kind {
        // These causes are too general to tell bugs apart.
        FailureKind::Divergence
        | FailureKind::Hang
        | FailureKind::OutOfMemory
        | FailureKind::Leak
        | FailureKind::DoubleDrop => {
            let name = if op.starts_with('(') { op } else { op.split(' ').next().unwrap_or(op) };
            format!("{kind} ({cause}) in {subject} at {name}")
        }
        _ => format!("{kind} ({cause}) in {subject}"),
    }
}

fn report(
    path: &Path,
    result: &Result<RunResult, ReadError>,
    style: Style,
) -> Result<(), CliError> {
    let file = if let Style::Text = style { shown(path) } else { path.display().to_string() };
    let record = match (style, result) {
        (Style::Text, Ok(Ok(summary))) => return print(format!("ok   {file}: {summary}\n")),
        (Style::Text, Ok(Err(failure))) => return print(format!("FAIL {file}: {failure}\n")),
        (Style::Text, Err(error)) => {
            warn(format_args!("error: {file}: {error}"));
            return Ok(());
        }
        (Style::Json, Ok(Ok(summary))) => json!({
            "file": file, "status": "passed", "ops_checked": summary.ops_checked,
            "ops_skipped": summary.ops_skipped, "skipped": summary.skipped(),
        }),
        (Style::Json, Ok(Err(failure))) => json!({
            "file": file, "status": "failed", "group": group_label(failure), "failure": failure,
        }),
        (Style::Json, Err(error)) => json!({
            "file": file, "status": "unusable", "line": error.line, "cause": error.cause,
        }),
    };
    print(format!("{record}\n"))
}

#[derive(Default)]
struct Totals {
    passed: Summary,
    groups: BTreeMap<String, Vec<PathBuf>>,
    unusable: usize,
}

impl Totals {
    fn text(&self) -> String {
        let mut text = String::new();
        let failed: usize = self.groups.values().map(Vec::len).sum();
        if failed > 1 {
            text += "\nFailures by cause:\n";
            for (label, paths) in &self.groups {
                text += &format!("{:>4} × {label}\n", paths.len());
                paths.iter().for_each(|path| text += &format!("         {}\n", shown(path)));
            }
        }
        let Self { passed, unusable, .. } = self;
        format!(
            "{text}\n{} passed, {failed} failed, {unusable} unusable; {passed}\n",
            passed.traces
        )
    }
}

pub(super) fn ignoring_broken_pipe(printed: Result<(), CliError>) -> Result<(), CliError> {
    printed.or_else(|error| if error.is::<BrokenPipe>() { Ok(()) } else { Err(error) })
}

pub(super) fn replay(
    paths: &[PathBuf],
    style: Style,
    after: AfterFailure,
    settings: Settings,
) -> Result<Status, CliError> {
    let (mut worker, mut totals) = (Worker::default(), Totals::default());
    for (path, problem) in paths.iter().flat_map(|path| files::find(path)) {
        let result = match problem.map_or_else(|| files::load(&path, settings.interval), Err) {
            Ok(trace) => Ok(run_trace(&mut worker, &trace, Task::Check, settings)?),
            Err(error) => Err(error),
        };
        // The exit code is the verdict on every file, whether or not anyone reads on.
        ignoring_broken_pipe(report(&path, &result, style))?;
        match result {
            Ok(Ok(summary)) => totals.passed.add(summary),
            Ok(Err(failure)) => totals.groups.entry(group_label(&failure)).or_default().push(path),
            Err(_) => totals.unusable += 1,
        }
        if after == AfterFailure::Stop && !totals.groups.is_empty() {
            break;
        }
    }
    if let Style::Text = style {
        ignoring_broken_pipe(print(totals.text()))?;
    }
    // A failure outranks a bad file, which must not hide it.
    Ok(match (totals.groups.len(), totals.unusable) {
        (0, 0) => Status::Passed,
        (0, _) => Status::Unusable,
        _ => Status::Failed,
    })
}
