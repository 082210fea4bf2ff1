//! The commands that help a person read a failure: `shrink` and `show --table`.

use std::path::Path;
use std::time::Instant;

use super::output::{print, warn};
use super::replay::ignoring_broken_pipe;
use super::{CliError, Output, Settings, Status, files};
use crate::frontend::finding;
use crate::frontend::quote::shown;
use crate::frontend::worker::{Task, Worker};
use crate::trace::{Trace, counted};

pub(super) fn draw(trace: &Trace, settings: Settings) -> Result<Status, CliError> {
    let Err(failure) = Worker::new(settings).replay(trace, &Task::Draw)? else {
        return Ok(Status::Passed);
    };
    ignoring_broken_pipe(print(format!("\n{failure}\n"))).map(|()| Status::Failed)
}

pub(super) fn shrink(file: &Path, output: &Output, settings: Settings) -> Result<Status, CliError> {
    let start = Instant::now();
    let trace = files::read(file, settings.interval)?;
    files::check_free(output)?;
    files::warn_if_slow(file, &trace, settings.interval);
    let mut worker = Worker::new(settings);
    let first = match worker.run_task(&trace, &Task::Check)? {
        Err(failure) => Some(failure),
        Ok(_) => finding::retry(&mut worker, &trace)?,
    };
    let Some(first) = first else {
        let file = shown(file);
        return Err(format!("{file}: the map agrees with the oracle, so nothing can shrink").into());
    };
    let finding = finding::shrink(&mut worker, &trace, first)?;
    if !finding.is_repeatable {
        warn("The failure comes and goes, so the trace is left whole.");
    }
    if output.output.is_some() {
        files::write(output, finding.saved_text().as_bytes())?;
    }
    let before = counted(trace.ops.len(), "op");
    let after = finding.trace.ops.len();
    let seconds = start.elapsed().as_secs_f64();
    warn(format_args!("shrunk from {before} to {after} in {seconds:.1} s"));
    print(finding.to_string()).map(|()| Status::Passed)
}
