//! The command `test`, which chooses a form of test that can fail.

mod trial;

use clap::ValueEnum;

use super::output::{print, warn};
use super::replay::run_trace;
use super::worker::{Task, Worker};
use super::{CliError, Settings};
use crate::builtin::codegen;
use crate::engine::{Failure, FailureKind};
use crate::frontend::target::Target;
use crate::trace::{KeyType, Trace};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Form {
    /// Plain calls, which need only the `longmap` crate
    Standalone,
    /// The trace itself, run through the harness with each of its checks
    Embedded,
}

const LEFT_OUT: &str = "It checks results, contents, the invariant and the number of live values. \
    It leaves out: the table's size and layout; the counts of hashes, clones and allocations; leaked \
    memory and where values are dropped; what exactly an injected failure may change; the spread of \
    the hash; the time that whole-map ops take; `Debug` output, serde and `Arbitrary`.";

fn embedded(trace: &Trace, target: Target) -> String {
    let text = target.annotated(trace).to_string();
    let mut hashes = String::new();
    while text.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    let (comment, target) = match target.is_builtin() {
        false => ("    // The target that your trace program gives to `cli::main`.\n", "target()"),
        true => ("", "longmap_harness::Target::OPS"),
    };
    let lines: String = text.lines().map(|line| format!("        {line}\n")).collect();
    format!(
        "// A test program needs this once. `longmap-harness` is a dev-dependency.
#[global_allocator]
static ALLOCATOR: longmap_harness::Allocator = longmap_harness::Allocator;

#[test]
fn {}() {{
    let trace = r{hashes}\"
{lines}    \"{hashes};
{comment}    {target}.assert_passes(trace);
}}
",
        codegen::test_name(trace)
    )
}

/// Why no standalone test can be written for this map at all.
fn why_only_embedded(trace: &Trace, target: Target) -> Option<&'static str> {
    if !target.is_builtin() {
        Some("a standalone test can be written only for LongMap")
    } else if trace.header.keys != KeyType::I64 {
        Some("a standalone test can be written only for `i64` keys")
    } else {
        None
    }
}

/// Why the standalone test would not report this failure. Only running it can show that it would.
fn why_not_reproduced(standalone: &str, failure: &Failure) -> Option<String> {
    let Failure { kind, cause, .. } = failure;
    if matches!(kind, FailureKind::Hang | FailureKind::OutOfMemory) {
        return Some(format!("a standalone test has no limit that would end this {kind}"));
    }
    match trial::fails(standalone) {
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
    let print_embedded = |reason: &str| {
        warn(format_args!("This test runs the trace through the harness, because {reason}."));
        print(embedded(trace, settings.target))
    };
    match (form, why_only_embedded(trace, settings.target)) {
        (Some(Form::Embedded), _) => return print(embedded(trace, settings.target)),
        (Some(Form::Standalone), Some(reason)) => return Err(reason.into()),
        (None, Some(reason)) => return print_embedded(reason),
        (_, None) => {}
    }
    let standalone = codegen::write(trace);
    match run_trace(&mut Worker::default(), trace, Task::Check, settings)? {
        Ok(_) => warn(format_args!(
            "The trace passes, so nothing shows that this test can fail. {LEFT_OUT} \
             `--form embedded` leaves out none."
        )),
        Err(failure) => match why_not_reproduced(&standalone, &failure) {
            Some(reason) if form.is_none() => return print_embedded(&reason),
            Some(reason) => warn(format_args!("warning: {reason}")),
            None => warn("This test has been run on the present map, and fails."),
        },
    }
    print(standalone)
}
