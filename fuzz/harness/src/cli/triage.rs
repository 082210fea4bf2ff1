//! The `shrink` command.

use std::path::Path;
use std::time::{Duration, Instant};

use super::worker::{Worker, allowance};
use super::{Output, Patience, Refusal, Status, files};
use crate::{Failure, FailureKind, Trace, shrink};

/// Each step of shrinking a hang waits this long, so it is short. The result is then confirmed.
const QUICK_TIMEOUT: Duration = Duration::from_millis(40);

/// The shrunk trace and its failure, unless it no longer fails when given the whole timeout.
fn attempt(
    trace: &Trace,
    first: &Failure,
    patience: Patience,
    step_timeout: &dyn Fn(&Trace) -> Duration,
) -> Result<Option<(Trace, Failure)>, Refusal> {
    let (mut worker, mut refusal) = (Worker::default(), None);
    let small = shrink::shrink(trace, first.op_number, &mut |candidate| {
        let verdict = worker.run(candidate, step_timeout(candidate)).map_err(|e| refusal = Some(e));
        verdict
            .ok()?
            .err()
            .filter(|failure| failure.is_like(first))
            .map(|failure| failure.op_number)
    });
    refusal.map_or(Ok(()), Err)?;
    let failure = worker.run(&small, patience.timeout_for(&small))?.err();
    Ok(failure.filter(|failure| failure.is_like(first)).map(|failure| (small, failure)))
}

pub(super) fn shrink(file: &Path, output: &Output, patience: Patience) -> Result<Status, Refusal> {
    let (trace, start) = (files::read(file)?, Instant::now());
    files::check_free(output)?;
    let Err(first) = Worker::default().run(&trace, patience.timeout_for(&trace))? else {
        let file = file.display();
        return Err(format!("{file}: the map agrees with the oracle, so nothing can shrink").into());
    };
    // Any other failure comes back sooner, so a candidate that times out is of no use either way.
    let base = if first.kind == FailureKind::Hang { QUICK_TIMEOUT } else { 5 * QUICK_TIMEOUT };
    let shrunk = match attempt(&trace, &first, patience, &|trace| allowance(base, trace))? {
        None => attempt(&trace, &first, patience, &|trace| patience.timeout_for(trace))?,
        shrunk => shrunk,
    };
    let (small, failure) = shrunk.unwrap_or_else(|| {
        eprintln!("The failure comes and goes, so the trace is left whole.");
        (trace.clone(), first)
    });
    let comment: String =
        failure.to_string().split(char::is_control).map(|line| format!("# {line}\n")).collect();
    files::write(output, format!("{comment}{small}").as_bytes())?;
    let (before, after) = (trace.ops.len(), small.ops.len());
    eprintln!("shrunk from {before} ops to {after} in {:.1} s", start.elapsed().as_secs_f64());
    Ok(Status::Passed)
}
