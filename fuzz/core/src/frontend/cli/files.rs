//! Finding, reading and writing trace files.

use std::fmt;
use std::fs::{File, OpenOptions};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::{CliError, Output, output, progress};
use crate::frontend::quote::shown;
use crate::trace::cost::CostEstimator;
use crate::trace::{CheckInterval, ReadError, Trace};

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn bytes_of(path: &Path, interval: CheckInterval) -> Result<Vec<u8>, ReadError> {
    let length =
        std::fs::metadata(path).map_or(0, |file| file.len()).try_into().unwrap_or(usize::MAX);
    let length = if is_standard_input(path) { 0 } else { length };
    interval.check_bytes(length).map_err(ReadError::whole)?;
    let mut bytes = Vec::with_capacity(length + 1);
    // One byte more than the limit is enough to refuse an endless file.
    let mut read =
        |file: &mut dyn Read| file.take(interval.max_bytes() as u64 + 1).read_to_end(&mut bytes);
    // A person may be typing.
    progress::set_task(String::new());
    match is_standard_input(path) {
        true => read(&mut std::io::stdin()),
        false => File::open(path).and_then(|mut file| read(&mut file)),
    }
    .map_err(|error| ReadError::whole(error.to_string()))?;
    progress::set_task(shown(path));
    Ok(bytes)
}

/// Says, before a run, if the check after every op will make that take long.
pub(super) fn warn_if_slow(path: &Path, trace: &Trace, interval: CheckInterval) {
    /// About ten seconds of checks.
    const SLOW_WORK: u64 = 1 << 28;
    /// With fewer, `auto` saves none.
    const MANY_OPS: usize = 2048;

    if interval == CheckInterval::EveryOp
        && trace.ops.len() >= MANY_OPS
        && CostEstimator::exact(trace.header, &trace.ops).total >= SLOW_WORK
    {
        output::warn(format_args!(
            "note: {}: a check after each of {} ops may take minutes; `--check-every auto` is far quicker",
            shown(path),
            trace.ops.len()
        ));
    }
}

pub(super) fn read(path: &Path, interval: CheckInterval) -> Result<Trace, CliError> {
    let trace = bytes_of(path, interval).and_then(|bytes| Trace::read_for(&bytes, interval));
    trace.map_err(|error| format!("{}: {error}", shown(path)).into())
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

/// Whether it is a directory that a `.traceignore` beside it names, on a line of its own.
fn is_ignored(entry: &DirEntry) -> bool {
    let names = || std::fs::read_to_string(entry.path().with_file_name(".traceignore"));
    entry.file_type().is_dir()
        && names().is_ok_and(|names| names.lines().any(|name| entry.file_name() == name.trim()))
}

/// The files at `path`, in order, each with the error if it cannot be reached.
fn find(path: &Path) -> Vec<(PathBuf, Option<ReadError>)> {
    if !path.is_dir() || is_standard_input(path) {
        return vec![(path.to_owned(), None)];
    }
    let walk = WalkDir::new(path).min_depth(1).follow_links(true).sort_by_file_name();
    let visible = walk.into_iter().filter_entry(|entry| !is_hidden(entry) && !is_ignored(entry));
    let problem = |path: &Path, cause: &str| (path.to_owned(), Some(ReadError::whole(cause)));
    let found: Vec<_> = visible
        .filter_map(|entry| match entry {
            Ok(entry) if entry.file_type().is_dir() => None,
            Ok(entry) if entry.file_type().is_file() => Some((entry.into_path(), None)),
            // Reading a named pipe could wait for ever.
            Ok(entry) => Some(problem(entry.path(), "not a regular file")),
            // Its own text has the path, unescaped.
            Err(error) => {
                let cause =
                    error.io_error().map_or("a loop of links".to_owned(), ToString::to_string);
                Some(problem(error.path().unwrap_or(path), &cause))
            }
        })
        .collect();
    if found.is_empty() { vec![problem(path, "the folder holds no trace")] } else { found }
}

/// Where a trace is from.
pub(super) struct Origin {
    pub(super) path: PathBuf,
    /// Its place, from 1, if the file is a report of several findings.
    pub(super) finding: Option<usize>,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&shown(&self.path))?;
        self.finding.map_or(Ok(()), |number| write!(f, " (finding {number})"))
    }
}

/// The traces in those files, each read when its turn comes. A search's report may hold several.
pub(super) fn traces_at(
    path: &Path,
    interval: CheckInterval,
) -> impl Iterator<Item = (Origin, Result<Trace, ReadError>)> {
    find(path).into_iter().flat_map(move |(path, problem)| {
        let bytes = problem.map_or_else(|| bytes_of(&path, interval), Err);
        match bytes.and_then(|bytes| Trace::read_all(&bytes, interval)) {
            Ok(traces) => {
                let has_several = traces.len() > 1;
                let origin =
                    |number| Origin { path: path.clone(), finding: has_several.then_some(number) };
                (1..).zip(traces).map(|(number, trace)| (origin(number), Ok(trace))).collect()
            }
            Err(error) => vec![(Origin { path, finding: None }, Err(error))],
        }
    })
}

fn exists_already(path: &Path) -> CliError {
    format!("{} exists; give `--force` to replace it", shown(path)).into()
}

/// Fails early, before any long work, if `write` would refuse.
pub(super) fn check_free(output: &Output) -> Result<(), CliError> {
    let taken = output.output.as_deref().filter(|path| path.exists() && !output.force);
    taken.map_or(Ok(()), |path| Err(exists_already(path)))
}

pub(super) fn write(output: &Output, bytes: &[u8]) -> Result<(), CliError> {
    let Some(path) = &output.output else { return output::print(bytes) };
    let mut options = OpenOptions::new();
    options.write(true).create(true).truncate(true).create_new(!output.force);
    options.open(path).and_then(|mut file| file.write_all(bytes)).map_err(|error| {
        match error.kind() {
            ErrorKind::AlreadyExists => exists_already(path),
            _ => format!("cannot write {}: {error}", shown(path)).into(),
        }
    })
}
