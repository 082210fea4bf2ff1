//! Noticing that libFuzzer does not call our mutator, as when a linker has dropped it.
//!
//! libFuzzer's own mutations are almost never traces, so the campaign would check nothing and pass.

use std::ffi::c_int;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::report::ARGUMENTS;

static HAS_MUTATED: AtomicBool = AtomicBool::new(false);
static INPUTS: AtomicUsize = AtomicUsize::new(0);

fn count_files(path: &Path) -> usize {
    match fs::read_dir(path) {
        Ok(entries) => entries.flatten().map(|entry| count_files(&entry.path())).sum(),
        Err(_) => 1,
    }
}

/// More inputs than libFuzzer runs before its first mutation, if it is going to mutate.
static MOST_UNMUTATED: LazyLock<usize> = LazyLock::new(|| {
    /// For the inputs that fork mode hands to a job.
    const MARGIN: usize = 1000;
    /// It runs an input again to look for a leak.
    const RUNS_OF_A_FILE: usize = 3;

    let is_merge = |flag: &str| flag.starts_with("-merge") || flag.starts_with("-set_cover_merge");
    if ARGUMENTS.iter().any(|word| word.is_file() || word.to_str().is_some_and(is_merge)) {
        return usize::MAX;
    }
    MARGIN + RUNS_OF_A_FILE * ARGUMENTS.iter().map(|path| count_files(path)).sum::<usize>()
});

pub(super) fn note_mutation() {
    HAS_MUTATED.store(true, Relaxed);
}

/// Ends the process with code 2 once it is plain that the mutator is missing.
pub(super) fn count_input() {
    unsafe extern "C" {
        /// libFuzzer would take `exit` or `abort` for a finding, and save an innocent input.
        safe fn _exit(code: c_int) -> !;
    }

    if !HAS_MUTATED.load(Relaxed) && INPUTS.fetch_add(1, Relaxed) > *MOST_UNMUTATED {
        eprintln!(
            "error: libFuzzer never calls the trace mutator, so almost no input is a trace. The \
             linker may have dropped LLVMFuzzerCustomMutator: build with --strip-dead-code=false, \
             or use fuzz_target!(bytes: TARGET)."
        );
        _exit(2);
    }
}
