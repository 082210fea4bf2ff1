//! What a fuzz target tells its user.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{LazyLock, Once};
use std::{env, fs};

use crate::engine::Failure;
use crate::frontend::quote::quoted;
use crate::frontend::target::Target;

pub(super) static ARGUMENTS: LazyLock<Vec<PathBuf>> =
    LazyLock::new(|| env::args_os().skip(1).map(PathBuf::from).collect());

/// The files that libFuzzer was told to run. It then does not fuzz.
static NAMED_FILES: LazyLock<Vec<&PathBuf>> =
    LazyLock::new(|| ARGUMENTS.iter().filter(|path| path.is_file()).collect());

/// Where the running trace is written, if it fails.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Saved {
    /// In the file that libFuzzer would write, if its signal handler ran.
    AsArtifact,
    /// libFuzzer's input is not the trace.
    BesideArtifact,
}

static IS_BESIDE_ARTIFACT: AtomicBool = AtomicBool::new(false);

impl Saved {
    pub(super) fn note(self) {
        IS_BESIDE_ARTIFACT.store(self == Self::BesideArtifact, Relaxed);
    }
}

pub(super) fn named_file(input: &[u8]) -> Option<&'static Path> {
    let holds_input = |path: &&&PathBuf| fs::read(path).is_ok_and(|bytes| bytes == input);
    NAMED_FILES.iter().find(holds_input).map(|path| path.as_path())
}

/// Where libFuzzer would write a crash with these bytes.
fn artifact_for(input: &[u8]) -> String {
    let flag = |name| ARGUMENTS.iter().rev().find_map(|flag| flag.to_str()?.strip_prefix(name));
    flag("-exact_artifact_path=").map(str::to_owned).unwrap_or_else(|| {
        let digest = sha1_smol::Sha1::from(input).digest();
        format!("{}crash-{digest}", flag("-artifact_prefix=").unwrap_or_default())
    })
}

pub(super) fn finding(target: &Target, input: &[u8], failure: &Failure) {
    let mut path = named_file(input).map_or_else(|| artifact_for(input).into(), Path::to_owned);
    let is_beside = IS_BESIDE_ARTIFACT.load(Relaxed);
    if is_beside {
        path.as_mut_os_string().push(".trace");
    }
    if (is_beside || named_file(input).is_none())
        && let Err(error) = fs::write(&path, input)
    {
        eprintln!("cannot write {}: {error}", quoted(&path));
    }
    let replay = if target.is_builtin() {
        "replay: cargo trace replay"
    } else {
        "replay it with your trace program:"
    };
    eprintln!("\n{failure}\n\n{replay} {}\n", quoted(&path));
}

pub(super) fn not_run(input: &[u8], reason: &str) {
    static FIRST: Once = Once::new();

    match named_file(input) {
        Some(path) => eprintln!("NOT RUN: {}: {reason}", quoted(path)),
        // libFuzzer always begins with an empty input, and then perhaps a newline.
        None if input.len() <= 1 => {}
        None => FIRST.call_once(|| eprintln!("NOT RUN: an input, and any more like it: {reason}")),
    }
}
