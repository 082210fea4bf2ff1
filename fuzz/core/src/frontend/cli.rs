//! The command line of `longmap-trace`, which a program of your own can reuse for your map.

mod files;
mod output;
mod printed_test;
mod progress;
mod replay;
mod search;
mod triage;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};

use super::quote::shown;
use super::search::SearchLimit;
use super::supervise::limits::{LimitRule, Limits};
use super::target::Target;
use super::worker::{self, Launch, Monitor, Settings};
use crate::engine::runner;
use crate::trace::{CheckInterval, KeyType, Trace, counted};
use output::{BrokenPipe, warn};
use replay::AfterFailure;

/// Searches for failures, and replays, shows and shrinks their traces, binary or text.
#[derive(Parser)]
#[command(version, after_help = EXIT_CODES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Make the full-state check only every N ops and at the end, for a long trace. Each result is
    /// still compared. `auto` spaces the checks by the size of the map
    #[arg(long, global = true, value_name = "N|auto", default_value = "1", value_parser = parse_check_interval)]
    check_every: CheckInterval,
}

const EXIT_CODES: &str = "A file of `-` is standard input.\n\
    Exit codes: 0 all is well; 1 a trace fails; 2 an input cannot be used.";

#[derive(Subcommand)]
enum Command {
    /// Run random traces, and print each distinct failure, shrunk. It goes on after a crash or a hang
    Search {
        /// The same seed gives the same traces
        #[arg(long, default_value = "1")]
        seed: u64,
        /// Stop after this long
        #[arg(long, default_value = "10", value_parser = parse_seconds)]
        seconds: Duration,
        /// Stop after this many traces instead
        #[arg(long, value_name = "N", conflicts_with = "seconds")]
        traces: Option<usize>,
        #[command(flatten)]
        limit_args: LimitArgs,
    },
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
        limit_args: LimitArgs,
    },
    /// Print a trace as text, with the oracle's results
    Show {
        file: PathBuf,
        /// Run it, and draw the slots after each op
        #[arg(long)]
        table: bool,
        #[command(flatten)]
        limit_args: LimitArgs,
    },
    /// Turn a text trace into binary
    Encode {
        file: PathBuf,
        #[command(flatten)]
        output: Output,
    },
    /// Cut a failing trace down, and print it as a Rust program and as text. `--output` saves the text
    Shrink {
        file: PathBuf,
        #[command(flatten)]
        output: Output,
        #[command(flatten)]
        limit_args: LimitArgs,
    },
    /// Print a trace as a Rust test that fails where the trace does
    Test {
        file: PathBuf,
        /// [default: standalone, unless that would not reproduce the failure]
        #[arg(long)]
        form: Option<printed_test::Form>,
        #[command(flatten)]
        limit_args: LimitArgs,
    },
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
struct LimitArgs {
    /// Call an op hung after this long [default: 3, and more for a heavy trace]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Call it a lack of memory past this much [default: 2048, and more for a heavy trace]
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(1..))]
    memory_limit: Option<u32>,
}

impl LimitArgs {
    fn rule(self) -> LimitRule {
        let memory_bytes = self.memory_limit.map(|mib| u64::from(mib) << 20);
        LimitRule { usual: Limits::USUAL, timeout: self.timeout, memory_bytes }
    }
}

/// Shows a worker's progress and its drawings.
struct Terminal;

impl Monitor for Terminal {
    fn note_shrinking(&self, ops: usize) {
        progress::set_task(format!("shrinking, at {}", counted(ops, "op")));
    }

    fn note_position(&self, index: usize, ops: usize) {
        progress::set_position(index, ops);
    }

    fn draw(&self, text: &str) -> Result<(), CliError> {
        output::print_coloured(text)
    }
}

fn parse_check_interval(text: &str) -> Result<CheckInterval, &'static str> {
    match text.parse() {
        Ok(1) => Ok(CheckInterval::EveryOp),
        Ok(ops @ 2..) => Ok(CheckInterval::Every { ops, from: 0 }),
        _ if text == "auto" => Ok(CheckInterval::Auto),
        _ => Err("give a positive number of ops, or `auto`"),
    }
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
type CliError = Box<dyn std::error::Error>;

fn execute(
    target: Target,
    Cli { command, check_every: interval }: Cli,
) -> Result<Status, CliError> {
    let settings = |limit_args: LimitArgs| Settings {
        target,
        interval,
        limits: limit_args.rule(),
        launch: Launch::Command,
        monitor: &Terminal,
    };
    let convert = |file: &Path, write: &dyn Fn(&Trace) -> Result<(), CliError>| {
        let trace = files::read(file, interval)?;
        // Every other form has the oracle's results, so a given one that differs would vanish.
        if let Err(failure) = runner::check_expected_results(&trace, target.custom_rules()) {
            warn(format_args!("{}: {failure}\nCorrect that result, or remove it.", shown(file)));
            return Ok(Status::Failed);
        }
        write(&trace).map(|()| Status::Passed)
    };
    match command {
        Command::Search { .. } if interval != CheckInterval::EveryOp => {
            Err("a search makes the full-state check after every op; leave out `--check-every`"
                .into())
        }
        Command::Search { seed, seconds, traces, limit_args } => {
            let limit = traces.map_or(SearchLimit::Time(seconds), SearchLimit::Traces);
            search::search(seed, limit, settings(limit_args))
        }
        Command::Replay { paths, json, fail_fast, limit_args } => {
            let style = if json { replay::Style::Json } else { replay::Style::Text };
            let after = if fail_fast { AfterFailure::Stop } else { AfterFailure::GoOn };
            replay::replay(&paths, style, after, settings(limit_args))
        }
        Command::Shrink { file, output, limit_args } => {
            triage::shrink(&file, &output, settings(limit_args))
        }
        Command::Show { table: true, .. } if !target.is_builtin() => {
            Err("this command works only for LongMap; use `show` for the trace as text".into())
        }
        Command::Show { file, table: true, limit_args } => {
            let trace = files::read(&file, interval)?;
            if trace.header.keys != KeyType::I64 {
                return Err(
                    "`--table` draws only `i64` keys; use `show` for the trace as text".into()
                );
            }
            triage::draw(&trace, settings(limit_args))
        }
        Command::Show { file, .. } => convert(&file, &|trace| output::stream(&target.text(trace))),
        Command::Test { file, form, limit_args } => convert(&file, &|trace| {
            files::warn_if_slow(&file, trace, interval);
            printed_test::print_test(trace, form, settings(limit_args))
        }),
        Command::Encode { output: Output { output: None, .. }, .. }
            if io::stdout().is_terminal() =>
        {
            Err("binary output would garble the terminal; give `--output FILE`".into())
        }
        Command::Encode { file, output } => {
            convert(&file, &|trace| files::write(&output, &trace.to_binary()))
        }
        Command::Worker => {
            worker::serve(target);
            Ok(Status::Passed)
        }
    }
}

/// The whole of a program that searches `target` for failures, and replays and shrinks its traces.
///
/// It starts copies of the program as workers, so `main` should do nothing else.
///
/// ```no_run
/// # fn target() -> longmap_harness_core::Target { unimplemented!() }
/// fn main() -> std::process::ExitCode {
///     longmap_harness_core::cli::main(target())
/// }
/// ```
pub fn main(target: Target) -> ExitCode {
    let cli = Cli::parse();
    progress::start();
    let result = execute(target, cli);
    progress::set_task(String::new());
    progress::clear_for(&io::stderr(), || ());
    let status = result.unwrap_or_else(|error| {
        if error.is::<BrokenPipe>() {
            return Status::Passed;
        }
        warn(format_args!("error: {error}"));
        Status::Unusable
    });
    ExitCode::from(status as u8)
}
