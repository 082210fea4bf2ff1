//! The command line of `longmap-trace`, which a program of your own can reuse for your map.

mod files;
mod replay;
mod rust_test;
mod table;
mod triage;
mod worker;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};

use crate::generate::Profile;
use crate::{Target, run};
use replay::AfterFailure;

/// Replays, shows and shrinks traces of map operations, binary or text.
#[derive(Parser)]
#[command(version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_CODES: &str = "Exit codes: 0 all is well; 1 a trace fails; 2 an input cannot be used.";

#[derive(Subcommand)]
enum Command {
    /// Run traces against the oracle, with the full check after every op
    Replay {
        /// Trace files, or folders of them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
        /// Print a line of JSON for each file
        #[arg(long)]
        json: bool,
        /// Stop at the first trace that fails
        #[arg(long)]
        fail_fast: bool,
        #[command(flatten)]
        patience: Patience,
    },
    /// Print a trace as text, with the oracle's results
    Show {
        file: PathBuf,
        /// Run it, and draw the slots after each op
        #[arg(long)]
        table: bool,
        #[command(flatten)]
        patience: Patience,
    },
    /// Turn a text trace into binary
    Encode {
        file: PathBuf,
        #[command(flatten)]
        output: Output,
    },
    /// Cut a failing trace down, and print it as text
    Shrink {
        file: PathBuf,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        patience: Patience,
    },
    /// Print a trace as a Rust test that needs only the `longmap` crate
    Test { file: PathBuf },
    #[command(hide = true)]
    Worker,
}

#[derive(Args)]
struct Output {
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the output file if it exists
    #[arg(long, requires = "output")]
    force: bool,
}

#[derive(Args, Clone, Copy)]
struct Patience {
    /// Call an op hung after this long [default: 3, and more for a heavy trace]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("give a positive number of seconds")
}

/// The exit codes.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Passed = 0,
    Failed = 1,
    Unusable = 2,
}

/// Why a command cannot go on. It ends as [`Status::Unusable`].
type Refusal = Box<dyn std::error::Error>;

/// Writes to standard output. A reader that has left, such as `head`, is no error.
fn print(bytes: impl AsRef<[u8]>) -> Result<(), Refusal> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write the output: {error}").into())
        }
        _ => Ok(()),
    }
}

fn execute(target: Target, command: Command) -> Result<Status, Refusal> {
    match command {
        Command::Replay { paths, json, fail_fast, patience } => {
            let style = if json { replay::Style::Json } else { replay::Style::Text };
            let after = if fail_fast { AfterFailure::Stop } else { AfterFailure::GoOn };
            replay::replay(&paths, style, after, patience)
        }
        Command::Shrink { file, output, patience } => triage::shrink(&file, &output, patience),
        Command::Show { table: true, .. } | Command::Test { .. }
            if target.profile == Profile::Custom =>
        {
            Err("this command works only for LongMap; use `show` for the trace as text".into())
        }
        Command::Show { file, table: true, patience } => {
            table::show(target, &files::read(&file)?, patience)
        }
        Command::Show { file, .. } => convert(&file, |trace| print(trace.to_string())),
        Command::Test { file } => convert(&file, |trace| print(rust_test::write(trace))),
        Command::Encode { output: Output { output: None, .. }, .. }
            if io::stdout().is_terminal() =>
        {
            Err("binary output would garble the terminal; give `--output FILE`".into())
        }
        Command::Encode { file, output } => {
            convert(&file, |trace| files::write(&output, &trace.to_binary()))
        }
        Command::Worker => worker::serve(target).map(|()| Status::Passed),
    }
}

/// Every other form has the oracle's results, so a given one that differs would vanish silently.
fn convert(
    file: &std::path::Path,
    write: impl FnOnce(&crate::Trace) -> Result<(), Refusal>,
) -> Result<Status, Refusal> {
    let trace = files::read(file)?;
    if let Err(failure) = run::check_given(&trace) {
        eprintln!("{}: {failure}\nCorrect that result, or remove it.", file.display());
        return Ok(Status::Failed);
    }
    write(&trace).map(|()| Status::Passed)
}

/// The whole of a program that replays and shrinks traces for `target`.
///
/// It starts copies of the program as workers, so `main` should do nothing else.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     longmap_harness::cli::main(longmap_harness::Target::OPS)
/// }
/// ```
pub fn main(target: Target) -> ExitCode {
    let status = execute(target, Cli::parse().command).unwrap_or_else(|refusal| {
        eprintln!("error: {refusal}");
        Status::Unusable
    });
    ExitCode::from(status as u8)
}
