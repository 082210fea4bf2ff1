//! Runs traces in a child process, so that a hang or an abort is a result like any other.

mod child;
mod protocol;

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::{CliError, output, progress};
use crate::engine::{Failure, FailureKind};
use crate::instrument::clock::HangTimer;
use crate::trace::cost::CostEstimator;
use crate::trace::{CheckInterval, Trace};
use protocol::{Message, Request};

pub(super) use child::serve;
pub(super) use protocol::{RunResult, Task};

/// What one run may take.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) interval: CheckInterval,
    /// For one op.
    pub(super) timeout: Duration,
    pub(super) memory_bytes: u64,
}

impl Limits {
    /// These, and many times what the trace's heaviest op should take.
    pub(super) fn widened_for(self, trace: &Trace) -> Self {
        let estimator = CostEstimator::exact(trace.header, &trace.ops);
        Self {
            timeout: self.timeout + Duration::from_micros(estimator.costliest_op),
            memory_bytes: self.memory_bytes.saturating_add(estimator.peak_bytes()),
            ..self
        }
    }
}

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
                Ok(Ok(Message::Begin { subject, index })) => {
                    progress::set_position(index, trace.ops.len());
                    running = Some((subject, index));
                    timer.reset();
                }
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
                    let detail =
                        format!("the op, or the check after it, did not return in {timeout:.1?}");
                    break (FailureKind::Hang, "timeout".to_owned(), detail);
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
#[derive(Default)]
pub(super) struct Worker(Option<Process>);

impl Worker {
    fn ask(
        &mut self,
        trace: &Trace,
        task: Task,
        limits: Limits,
        announce_from: usize,
    ) -> Result<RunResult, CliError> {
        let Limits { interval, timeout, memory_bytes } = limits;
        let mut process = self.0.take().map_or_else(Process::start, Ok).map_err(broken)?;
        let result =
            process.run(trace, Request { task, interval, announce_from, memory_bytes }, timeout)?;
        // A broken map may have damaged the child's memory.
        self.0 = result.is_ok().then_some(process);
        Ok(result)
    }

    pub(super) fn run(
        &mut self,
        trace: &Trace,
        task: Task,
        limits: Limits,
    ) -> Result<RunResult, CliError> {
        /// Announcing an op costs more than running it, unless the full-state check follows.
        const MOST_ANNOUNCED: usize = 10_000;

        let is_sparse = limits.interval != CheckInterval::EveryOp && task == Task::Check;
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
        let before = &trace.ops[..(failure.op_number - 1).min(trace.ops.len())];
        let earlier =
            self.ask(&Trace::trusted(trace.header, before.to_vec()), task, limits, usize::MAX)?;
        let is_exact =
            |found: &Failure| found.op_number <= before.len() && !found.kind.ends_the_process();
        Ok(Err(earlier.err().filter(is_exact).unwrap_or(failure)))
    }
}
