//! The commands that help a person read a failure: `shrink` and `show --table`.

use std::path::Path;
use std::time::{Duration, Instant};

use super::output::{print, warn};
use super::replay::{ignoring_broken_pipe, run_trace};
use super::worker::{Limits, Task, Worker};
use super::{CliError, Output, Settings, Status, files, progress};
use crate::engine::{Failure, FailureKind};
use crate::frontend::quote::shown;
use crate::search::shrink::{self, Constraints};
use crate::trace::Trace;

/// Each step of shrinking waits for these, so they are tight. The result is then confirmed.
const QUICK_TIMEOUT: Duration = Duration::from_millis(40);
const QUICK_MEMORY_BYTES: u64 = 64 << 20;

pub(super) fn draw(trace: &Trace, settings: Settings) -> Result<Status, CliError> {
    let Err(failure) = run_trace(&mut Worker::default(), trace, Task::Draw, settings)? else {
        return Ok(Status::Passed);
    };
    ignoring_broken_pipe(print(format!("\n{failure}\n"))).map(|()| Status::Failed)
}

/// The shrunk trace and its failure, unless it no longer fails when given the whole limits.
fn attempt(
    trace: &Trace,
    first: &Failure,
    settings: Settings,
    step_limits: &dyn Fn(&Trace) -> Limits,
) -> Result<Option<(Trace, Failure)>, CliError> {
    let (mut worker, mut worker_error, mut fewest) = (Worker::default(), None, trace.ops.len());
    let constraints = Constraints {
        adapt: &|header| settings.target.adapt(header),
        interval: settings.interval,
        keys: settings.target.keys(trace.header).kind,
    };
    let small = shrink::shrink(trace, first.op_number, constraints, &mut |candidate| {
        progress::set_task(format!("shrinking, now {fewest} ops"));
        let result = worker.run(candidate, Task::Check, step_limits(candidate));
        let failure = result.map_err(|error| worker_error = Some(error)).ok()?.err()?;
        failure.is_like(first).then_some(failure.op_number).inspect(|&ops| fewest = ops)
    });
    worker_error.map_or(Ok(()), Err)?;
    let failure = worker.run(&small, Task::Check, settings.limits_for(&small))?.err();
    Ok(failure.filter(|failure| failure.is_like(first)).map(|failure| (small, failure)))
}

pub(super) fn shrink(file: &Path, output: &Output, settings: Settings) -> Result<Status, CliError> {
    let (trace, start) = (files::read(file, settings.interval)?, Instant::now());
    files::check_free(output)?;
    let limits = settings.limits_for(&trace);
    let Err(first) = Worker::default().run(&trace, Task::Check, limits)? else {
        return Err(format!(
            "{}: the map agrees with the oracle, so nothing can shrink",
            shown(file)
        )
        .into());
    };
    // Any other failure comes back sooner, so a candidate that times out is of no use either way.
    let timeout = if first.kind == FailureKind::Hang { QUICK_TIMEOUT } else { 5 * QUICK_TIMEOUT };
    let quick = |trace: &Trace| {
        let quick =
            Limits { timeout, memory_bytes: QUICK_MEMORY_BYTES, ..limits }.widened_for(trace);
        Limits { memory_bytes: quick.memory_bytes.min(limits.memory_bytes), ..quick }
    };
    let shrunk = match attempt(&trace, &first, settings, &quick)? {
        None => attempt(&trace, &first, settings, &|trace| settings.limits_for(trace))?,
        shrunk => shrunk,
    };
    let (small, failure) = shrunk.unwrap_or_else(|| {
        warn("The failure comes and goes, so the trace is left whole.");
        (trace.clone(), first)
    });
    let comment = failure.to_comment();
    files::write(output, format!("{comment}{}", settings.target.annotated(&small)).as_bytes())?;
    let (before, after) = (trace.ops.len(), small.ops.len());
    warn(format_args!(
        "shrunk from {before} ops to {after} in {:.1} s",
        start.elapsed().as_secs_f64()
    ));
    Ok(Status::Passed)
}
