//! Builds many broken variants of the library as one, with a switch between them.
//!
//! The harness takes far longer to compile than a fault takes to find. So each function that a
//! variant changes gets both bodies, and `LONGMAP_FAULT=N` picks those of variant `N`.
//!
//! It rewrites `src/` in the current folder, which must be a scratch copy.

mod bodies;
mod library_tests;
mod mutants;
mod replay;
mod schemata;
mod variant;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::Parser;

use variant::Variant;

#[derive(Parser)]
enum Command {
    /// Weaves patches in, and prints the number of each, or `apart` if it needs its own build
    Faults { patches: Vec<PathBuf> },
    /// Replays traces and runs the tests on each mutant that cargo-mutants lists, and prints those that pass
    Mutants {
        /// Only the mutants whose name contains one of these
        #[arg(long, default_value = "")]
        only: Vec<String>,
        /// A file of mutants that change no result: `PART OF THE NAME  # why`, one to a line
        #[arg(long)]
        equivalent: PathBuf,
        #[arg(required = true)]
        traces: Vec<PathBuf>,
    },
}

fn run(command: Command) -> Result<ExitCode> {
    ensure!(!Path::new(".git").exists(), "this rewrites src/: run it in a scratch copy");
    match command {
        Command::Faults { patches } => {
            let variants: Result<Vec<_>> =
                patches.iter().map(|path| Variant::of_patch(path)).collect();
            for number in schemata::weave(&variants?)? {
                println!("{}", number.map_or("apart".to_owned(), |number| number.to_string()));
            }
            Ok(ExitCode::SUCCESS)
        }
        Command::Mutants { only, equivalent, traces } => mutants::test(&only, &equivalent, &traces),
    }
}

fn main() -> ExitCode {
    run(Command::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
