//! Finding, reading and writing trace files.

use std::fs::{File, OpenOptions};
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::{Output, Refusal};
use crate::{ReadError, Trace};

pub(super) fn load(path: &Path) -> Result<Trace, ReadError> {
    let mut bytes = Vec::new();
    // One byte more than the limit is enough to refuse an endless file.
    File::open(path)
        .and_then(|file| file.take(Trace::MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| ReadError::whole(error.to_string()))?;
    Trace::read(&bytes)
}

pub(super) fn read(path: &Path) -> Result<Trace, Refusal> {
    load(path).map_err(|error| format!("{}: {error}", path.display()).into())
}

/// The files at `path`, in order, each with the error if it cannot be reached.
pub(super) fn find(path: &Path) -> Vec<(PathBuf, Option<ReadError>)> {
    if !path.is_dir() {
        return vec![(path.to_owned(), None)];
    }
    let walk = WalkDir::new(path).min_depth(1).follow_links(true).sort_by_file_name();
    let visible =
        walk.into_iter().filter_entry(|e| !e.file_name().as_encoded_bytes().starts_with(b"."));
    let problem = |path: &Path, cause: &str| (path.to_owned(), Some(ReadError::whole(cause)));
    let found: Vec<_> = visible
        .filter_map(|entry| match entry {
            Ok(entry) if entry.file_type().is_dir() => None,
            Ok(entry) if entry.file_type().is_file() => Some((entry.into_path(), None)),
            // Reading a named pipe could wait for ever.
            Ok(entry) => Some(problem(entry.path(), "not a regular file")),
            Err(error) => Some(problem(error.path().unwrap_or(path), &error.to_string())),
        })
        .collect();
    if found.is_empty() { vec![problem(path, "the folder holds no trace")] } else { found }
}

fn exists_already(path: &Path) -> Refusal {
    format!("{} exists; give `--force` to replace it", path.display()).into()
}

/// Fails early, before any long work, if `write` would refuse.
pub(super) fn check_free(output: &Output) -> Result<(), Refusal> {
    let taken = output.output.as_deref().filter(|path| path.exists() && !output.force);
    taken.map_or(Ok(()), |path| Err(exists_already(path)))
}

pub(super) fn write(output: &Output, bytes: &[u8]) -> Result<(), Refusal> {
    let Some(path) = &output.output else { return super::print(bytes) };
    let mut options = OpenOptions::new();
    options.write(true).create(true).truncate(true).create_new(!output.force);
    options.open(path).and_then(|mut file| file.write_all(bytes)).map_err(|error| {
        match error.kind() {
            ErrorKind::AlreadyExists => exists_already(path),
            _ => format!("cannot write {}: {error}", path.display()).into(),
        }
    })
}
