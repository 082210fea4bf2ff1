//! The command `test`, which chooses a form of test that can fail.

mod trial;

use clap::ValueEnum;

use super::output::{print, warn};
use super::{CliError, Settings};
use crate::engine::{Failure, FailureKind};
use crate::frontend::finding;
use crate::frontend::target::Target;
use crate::frontend::worker::{Task, Worker};
use crate::program::{self, Program};
use crate::trace::Trace;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Form {
    /// Plain calls, which need only the map's own crate
    Standalone,
    /// The trace itself, run through the harness with each of its checks
    Embedded,
}

const LEFT_OUT: &str = "It checks results, the final contents and invariant, and drops. \
    It leaves out: the table's size and layout; the counts of hashes, clones and allocations; leaked \
    memory and where values are dropped; what exactly an injected failure may change; the spread of \
    the hash; the time that whole-map ops take; `Debug` output, serde, `Arbitrary` and rayon.";

fn embedded(trace: &Trace, target: Target) -> String {
    let text = target.text(trace).to_string();
    let mut hashes = String::new();
    while text.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    let (comment, target) = match target.is_builtin() {
        false => ("    // The target that your trace program gives to `cli::main`.\n", "target()"),
        true => ("", "longmap_harness::Target::OPS"),
    };
    let package =
        if cfg!(feature = "builtin") { "longmap-harness" } else { "longmap-harness-core" };
    let harness = package.replace('-', "_");
    let lines: String = text.lines().map(|line| format!("        {line}\n")).collect();
    format!(
        "// A test program needs this once. `{package}` is a dev-dependency.
#[global_allocator]
static ALLOCATOR: {harness}::Allocator = {harness}::Allocator;

#[test]
fn {}() {{
    let trace = r{hashes}\"
{lines}    \"{hashes};
{comment}    {target}.assert_passes(trace);
}}
",
        program::test_name(trace)
    )
}

/// Why the standalone test would not report this failure. Only running it can show that it would,
/// and only for the library is it known how to compile it.
fn why_not_reproduced(standalone: &Program, failure: &Failure, target: Target) -> Option<String> {
    let Failure { kind, cause, .. } = failure;
    if matches!(kind, FailureKind::Hang | FailureKind::OutOfMemory) {
        return Some(format!("a standalone test has no limit that would end this {kind}"));
    } else if *kind == FailureKind::Model {
        return Some("the mistake is in the model, which a standalone test lacks".to_owned());
    } else if !target.is_builtin() {
        return None;
    }
    match trial::fails(&standalone.0) {
        Ok(true) => None,
        Ok(false) => Some(format!("the standalone test passes: it misses this {kind} ({cause})")),
        Err(error) => Some(format!("the standalone test could not be tried: {error}")),
    }
}

pub(super) fn print_test(
    trace: &Trace,
    form: Option<Form>,
    settings: Settings,
) -> Result<(), CliError> {
    let target = settings.target;
    if form == Some(Form::Embedded) {
        return print(embedded(trace, target));
    }
    let mut worker = Worker::new(settings);
    let failure = match worker.replay(trace, &Task::Check)? {
        Err(failure) => Some(failure),
        Ok(_) => finding::retry(&mut worker, trace)?,
    };
    let standalone = finding::program(&mut worker, trace, failure.as_ref())?;
    let objection = match &failure {
        _ if !standalone.is_complete() => Some("the standalone test has a line to fill in".into()),
        Some(failure) => why_not_reproduced(&standalone, failure, target),
        None => None,
    };
    match (objection, failure) {
        (Some(reason), _) if form.is_none() => {
            warn(format_args!("This test runs the trace through the harness, because {reason}."));
            return print(embedded(trace, target));
        }
        (Some(reason), _) => warn(format_args!("warning: {reason}")),
        (None, None) => warn(format_args!(
            "The trace passes, so nothing shows that this test can fail. {LEFT_OUT} \
             `--form embedded` leaves out none."
        )),
        (None, Some(_)) if target.is_builtin() => {
            warn("This test has been run on the present map, and fails.")
        }
        (None, Some(_)) => {}
    }
    print(standalone.0)
}
