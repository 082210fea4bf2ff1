//! The `replay` command.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use serde_json::json;

use super::files::Origin;
use super::output::{BrokenPipe, print, warn};
use super::{CliError, Settings, Status, files};
use crate::engine::signature::Signature;
use crate::engine::{Failure, Summary};
use crate::frontend::finding::RunResult;
use crate::frontend::target::Target;
use crate::frontend::worker::{Task, Worker};
use crate::trace::action::Action;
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

/// Failures with one signature, which are likely one bug.
struct Group {
    /// It describes the first of them.
    label: String,
    files: Vec<String>,
}

fn label(failure: &Failure, signature: &Signature) -> String {
    let Failure { kind, cause, subject, .. } = failure;
    match signature.methods.join(", ") {
        methods if methods.is_empty() => format!("{kind} ({cause}) in {subject}"),
        methods => format!("{kind} ({cause}) in {subject} at {methods}"),
    }
}

/// What came of one trace.
enum Verdict {
    Passed(Summary),
    Failed { failure: Failure, group: String },
    Unusable(ReadError),
}

fn report(origin: &Origin, verdict: &Verdict, style: Style) -> Result<(), CliError> {
    let file = match style {
        Style::Text => origin.to_string(),
        Style::Json => origin.path.display().to_string(),
    };
    let record = match (style, verdict) {
        (Style::Text, Verdict::Passed(summary)) => {
            return print(format!("ok   {file}: {summary}\n"));
        }
        (Style::Text, Verdict::Failed { failure, .. }) => {
            return print(format!("FAIL {file}: {failure}\n"));
        }
        (Style::Text, Verdict::Unusable(error)) => {
            warn(format_args!("error: {file}: {error}"));
            return Ok(());
        }
        (Style::Json, Verdict::Passed(summary)) => json!({
            "file": file, "status": "passed", "ops_checked": summary.ops_checked,
            "ops_skipped": summary.ops_skipped, "skipped": summary.skipped(),
            "largest_size": summary.largest_size,
        }),
        (Style::Json, Verdict::Failed { failure, group }) => json!({
            "file": file, "status": "failed", "group": group, "failure": failure,
        }),
        (Style::Json, Verdict::Unusable(error)) => json!({
            "file": file, "status": "unusable", "line": error.line, "cause": error.cause,
        }),
    };
    print(format!("{record}\n"))
}

/// A trace may pass only because the op that failed has been taken out.
fn warn_of_unknown_ops(origin: &Origin, trace: &Trace, target: Target) {
    let mut unknown = BTreeSet::new();
    for op in trace.ops.iter() {
        if let Action::Custom(name, _) = op.action()
            && target.descriptor().custom_op(name).is_none()
        {
            unknown.insert(name.to_string());
        }
    }
    for name in unknown {
        warn(format_args!("note: {origin}: the target has no op `{name}`, so that was skipped"));
    }
}

#[derive(Default)]
struct Totals {
    passed: Summary,
    groups: BTreeMap<Signature, Group>,
    unusable: usize,
}

impl Totals {
    fn add(&mut self, origin: &Origin, trace: &Trace, result: RunResult) -> Verdict {
        let failure = match result {
            Ok(summary) => {
                self.passed.add(summary);
                return Verdict::Passed(summary);
            }
            Err(failure) => failure,
        };
        let new_group =
            |signature: &Signature| Group { label: label(&failure, signature), files: Vec::new() };
        let group = self.groups.entry(Signature::of(trace, &failure)).or_insert_with_key(new_group);
        group.files.push(origin.to_string());
        Verdict::Failed { failure, group: group.label.clone() }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        let failed: usize = self.groups.values().map(|group| group.files.len()).sum();
        if failed > 1 {
            text += "\nFailures by cause:\n";
            for Group { label, files } in self.groups.values() {
                text += &format!("{:>4} × {label}\n", files.len());
                files.iter().for_each(|file| text += &format!("         {file}\n"));
            }
        }
        let Self { passed, unusable, .. } = self;
        text += &format!("\n{} passed, {failed} failed, {unusable} unusable", passed.traces);
        // The summary is only of those that passed.
        if passed.traces > 0 {
            text += &format!("; {passed}");
        }
        text + "\n"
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
    let mut worker = Worker::new(settings);
    let mut totals = Totals::default();
    for (origin, trace) in paths.iter().flat_map(|path| files::traces_at(path, settings.interval)) {
        let verdict = match trace {
            Ok(trace) => {
                files::warn_if_slow(&origin.path, &trace, settings.interval);
                let result = worker.replay(&trace, &Task::Check)?;
                if result.as_ref().is_ok_and(|summary| summary.ops_skipped > 0) {
                    warn_of_unknown_ops(&origin, &trace, settings.target);
                }
                totals.add(&origin, &trace, result)
            }
            Err(error) => {
                totals.unusable += 1;
                Verdict::Unusable(error)
            }
        };
        // The exit code is the verdict on every file, whether or not anyone reads on.
        ignoring_broken_pipe(report(&origin, &verdict, style))?;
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
