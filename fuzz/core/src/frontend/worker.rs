//! Runs traces in a child process, so that a hang or an abort is a result like any other.

mod child;
mod protocol;

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::cli::{CliError, Settings, output, progress};
use crate::engine::{Failure, FailureKind, runner};
use crate::frontend::finding::{Host, Patience, RunResult};
use crate::frontend::supervise::limits::Limits;
use crate::frontend::target::Target;
use crate::instrument::clock::HangTimer;
use crate::trace::{CheckInterval, Trace};
use protocol::{Message, Request};

pub(super) use child::serve;
pub(super) use protocol::Task;

fn broken(error: impl std::fmt::Display) -> CliError {
    format!("cannot run a worker process: {error}").into()
}

struct Process {
    child: Child,
    /// Standard output and standard error together.
    lines: Receiver<String>,
}

impl Process {
    fn start() -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        let child = Command::new(env::current_exe()?)
            .arg("worker")
            .env("RUST_BACKTRACE", "0")
            .stdin(Stdio::piped())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        let (sender, lines) = mpsc::sync_channel(64);
        thread::spawn(move || {
            let mut raw_lines = BufReader::new(reader).split(b'\n').map_while(Result::ok);
            raw_lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
        });
        Ok(Self { child, lines })
    }

    fn run(
        &mut self,
        trace: &Trace,
        request: Request,
        timeout: Duration,
        statements: &mut Vec<String>,
    ) -> Result<RunResult, CliError> {
        /// Starting up is not an op, and may be slow.
        const START_UP: Duration = Duration::from_secs(120);
        const LAST_LINES: usize = 6;

        let input = self.child.stdin.as_mut().expect("it is piped");
        input.write_all(&request.with(trace)).map_err(broken)?;
        let (mut running, mut last_lines) = (None, VecDeque::new());
        let (mut timer, mut last_tick) = (HangTimer::of_process(self.child.id()), Instant::now());
        let (kind, cause, detail) = loop {
            match self
                .lines
                .recv_timeout(HangTimer::TICK)
                .map(|line| Message::parse(&line).ok_or(line))
            {
                Ok(Ok(Message::End(result))) => return Ok(result),
                Ok(Ok(Message::Drawing(text))) => output::print_coloured(&text)?,
                Ok(Ok(Message::Edit(edit))) => {
                    edit.apply(statements);
                    timer.reset();
                }
                Ok(Ok(Message::Begin { subject, index })) => {
                    progress::set_position(index, trace.ops.len());
                    running = Some((subject, index));
                    timer.reset();
                }
                Ok(Ok(Message::Heartbeat)) => timer.reset(),
                Ok(Err(line)) => {
                    last_lines.push_back(line);
                    last_lines.drain(..last_lines.len().saturating_sub(LAST_LINES));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    let (status, detail) = (self.child.wait()?, Vec::from(last_lines).join("\n"));
                    break match detail.contains("memory allocation of") {
                        true => (FailureKind::OutOfMemory, "limit".to_owned(), detail),
                        false => (FailureKind::Abort, status.to_string(), detail),
                    };
                }
            }
            // A map that prints for ever is hung too.
            if last_tick.elapsed() >= HangTimer::TICK {
                last_tick = Instant::now();
                if timer.tick() > if running.is_some() { timeout } else { START_UP } {
                    let (subject, index) = running.ok_or_else(|| broken("it does not start"))?;
                    return Ok(Err(Failure::hang(&subject, trace, index, timeout)));
                }
            }
        };
        let (subject, index) = running.ok_or_else(|| broken(format!("{cause} {detail}")))?;
        Ok(Err(Failure::new(&subject, (kind, &cause), trace, index, &detail)))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // It may have died already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The parent's side. It keeps one child for as long as traces pass.
pub(super) struct Worker {
    settings: Settings,
    process: Option<Process>,
    /// What the last run has recorded.
    statements: Vec<String>,
}

impl Host for Worker {
    type Error = CliError;

    fn target(&self) -> Target {
        self.settings.target
    }

    fn interval(&self) -> CheckInterval {
        self.settings.interval
    }

    fn run(&mut self, trace: &Trace, patience: Patience) -> Result<RunResult, CliError> {
        const SHORT_TIMEOUT: Duration = Duration::from_millis(40);
        const SHORT_MEMORY_BYTES: u64 = 64 << 20;

        progress::set_task(format!("shrinking, at {} ops", trace.ops.len()));
        let mut limits = self.settings.limits_for(trace);
        if let Patience::Short(kind) = patience {
            // Any other failure comes back sooner, so a candidate that times out is of no use either way.
            let timeout = if kind == FailureKind::Hang { SHORT_TIMEOUT } else { 5 * SHORT_TIMEOUT };
            let short = Limits { timeout, memory_bytes: SHORT_MEMORY_BYTES }.widened_for(trace);
            limits = Limits { memory_bytes: short.memory_bytes.min(limits.memory_bytes), ..short };
        }
        self.run_within(trace, &Task::Check, limits)
    }

    fn record(
        &mut self,
        trace: &Trace,
        failure: Option<&Failure>,
    ) -> Result<(RunResult, Vec<String>), CliError> {
        let limits = self.settings.limits_for(trace);
        let result = self.ask(trace, &Task::Record(failure.cloned()), limits, 0)?;
        Ok((result, std::mem::take(&mut self.statements)))
    }
}

impl Worker {
    pub(super) fn new(settings: Settings) -> Self {
        Self { settings, process: None, statements: Vec::new() }
    }

    /// The map's first failure, within the limits that the user has set.
    pub(super) fn run_task(&mut self, trace: &Trace, task: &Task) -> Result<RunResult, CliError> {
        self.run_within(trace, task, self.settings.limits_for(trace))
    }

    /// The first failure, be it the map's or that of a result which the text gives.
    pub(super) fn replay(&mut self, trace: &Trace, task: &Task) -> Result<RunResult, CliError> {
        let result = self.run_task(trace, task)?;
        let given = runner::check_expected_results(trace, self.target().custom_rules());
        Ok(match (result, given) {
            (Err(failure), Err(given)) if failure.op_number <= given.op_number => Err(failure),
            (result, given) => given.and(result),
        })
    }

    fn ask(
        &mut self,
        trace: &Trace,
        task: &Task,
        limits: Limits,
        announce_from: usize,
    ) -> Result<RunResult, CliError> {
        let Limits { timeout, memory_bytes } = limits;
        let interval = self.interval();
        let mut process = self.process.take().map_or_else(Process::start, Ok).map_err(broken)?;
        let request = Request { task: task.clone(), interval, announce_from, memory_bytes };
        let result = process.run(trace, request, timeout, &mut self.statements)?;
        // A broken map may have damaged the child's memory.
        self.process = result.is_ok().then_some(process);
        Ok(result)
    }

    fn run_within(
        &mut self,
        trace: &Trace,
        task: &Task,
        limits: Limits,
    ) -> Result<RunResult, CliError> {
        /// Announcing an op costs more than running it, unless the full-state check follows.
        const MOST_ANNOUNCED: usize = 10_000;

        let is_sparse = self.interval() != CheckInterval::EveryOp && *task == Task::Check;
        let announces_all = !is_sparse || trace.ops.len() <= MOST_ANNOUNCED;
        let mut failure =
            match self.ask(trace, task, limits, if announces_all { 0 } else { usize::MAX })? {
                Err(failure) if is_sparse && failure.kind.ends_the_process() => failure,
                result => return Ok(result),
            };
        if !announces_all && failure.kind != FailureKind::Hang {
            failure =
                self.ask(trace, task, limits, failure.op_number - 1)?.err().unwrap_or(failure);
        }
        // The op may only have met what an earlier one broke.
        let before = trace.truncated(failure.op_number - 1);
        let earlier = self.ask(&before, task, limits, usize::MAX)?;
        let is_exact =
            |found: &Failure| found.op_number <= before.ops.len() && !found.kind.ends_the_process();
        Ok(Err(earlier.err().filter(is_exact).unwrap_or(failure)))
    }
}
