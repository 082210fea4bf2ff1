//! The `search` command.

use super::output::print;
use super::replay::ignoring_broken_pipe;
use super::{CliError, Settings, Status, progress};
use crate::frontend::search::{SearchLimit, Searcher};
use crate::frontend::worker::Worker;

pub(super) fn search(
    seed: u64,
    limit: SearchLimit,
    settings: Settings,
) -> Result<Status, CliError> {
    progress::set_task("searching".to_owned());
    let searcher = Searcher::new(Worker::for_search(Settings { monitor: &(), ..settings })?, None);
    let report = searcher.all_findings(seed, limit, &mut |finding| {
        ignoring_broken_pipe(print(format!("{finding}\n")))
    })?;
    ignoring_broken_pipe(print(report.totals() + "\n"))?;
    Ok(if report.findings.is_empty() { Status::Passed } else { Status::Failed })
}
