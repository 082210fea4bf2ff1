//! Runs traces in a child process, so that a hang or an abort is a result like any other.

mod child;
#[cfg(unix)]
#[allow(unsafe_code)]
mod fork;
mod process;
mod protocol;
mod wire;

use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use super::finding::{Host, Patience, RunResult};
use super::supervise::limits::{LimitRule, Limits};
use super::target::Target;
use crate::engine::{Failure, FailureKind, runner};
use crate::trace::{CheckInterval, Trace};
use process::{Process, Reply};
use protocol::Request;

pub(super) use protocol::Task;

/// Why a trace could not be run at all.
pub(super) type WorkerError = Box<dyn std::error::Error>;

fn broken(error: impl std::fmt::Display) -> WorkerError {
    format!("cannot run a worker process: {error}").into()
}

/// Shows a person what a worker does.
pub(super) trait Monitor {
    fn note_shrinking(&self, _ops: usize) {}
    fn note_position(&self, _index: usize, _ops: usize) {}
    fn draw(&self, _text: &str) -> Result<(), WorkerError> {
        Ok(())
    }
}

impl Monitor for () {}

/// How a worker process is made.
#[derive(Clone, Copy)]
pub(super) enum Launch {
    /// The program calls `cli::main`, which has the command `worker`.
    Command,
    Fork,
}

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub(super) target: Target,
    pub(super) interval: CheckInterval,
    pub(super) limits: LimitRule,
    pub(super) launch: Launch,
    pub(super) monitor: &'static dyn Monitor,
}

/// The body of the command `worker`.
pub(super) fn serve(target: Target) {
    let (requests, queue) = mpsc::channel();
    // On its own thread, so that a hung worker still ends when its parent does.
    thread::spawn(move || {
        while Request::receive(&mut io::stdin().lock())
            .is_some_and(|next| requests.send(next).is_ok())
        {}
        std::process::exit(0);
    });
    child::serve(target, queue.into_iter(), Box::new(io::stdout()));
}

/// The parent's side.
pub(super) struct Worker {
    settings: Settings,
    process: Option<Process>,
    /// How many failures a process may have met, and still be used.
    most_failures: usize,
    /// Whether any trace has ended a process.
    has_lost_a_process: bool,
    /// What the last run has recorded.
    statements: Vec<String>,
}

/// Which ops a worker announces as they begin. That costs more than a light op does.
#[derive(Clone, Copy)]
enum Announce {
    Each,
    /// One at each tick. If a trace then ends the process, it has to run again to show where.
    Some,
    /// Some, and each from this index on.
    From(usize),
}

impl Host for Worker {
    type Error = WorkerError;

    fn target(&self) -> Target {
        self.settings.target
    }

    fn interval(&self) -> CheckInterval {
        self.settings.interval
    }

    fn run(&mut self, trace: &Trace, patience: Patience) -> Result<RunResult, WorkerError> {
        self.settings.monitor.note_shrinking(trace.ops.len());
        self.run_within(trace, &Task::Check, self.limits(trace, patience))
    }

    fn explore(&mut self, trace: &Trace, patience: Patience) -> Result<RunResult, WorkerError> {
        let announce = if self.has_lost_a_process { Announce::Each } else { Announce::Some };
        self.run_announcing(trace, &Task::Check, self.limits(trace, patience), announce)
    }

    fn record(
        &mut self,
        trace: &Trace,
        failure: Option<&Failure>,
    ) -> Result<(RunResult, Vec<String>), WorkerError> {
        /// For a trace that is known to hang.
        const TIMEOUT: Duration = Duration::from_secs(1);

        let mut limits = self.limits(trace, Patience::Full);
        if failure.is_some_and(|failure| failure.kind == FailureKind::Hang) {
            limits.timeout = limits
                .timeout
                .min(Limits { timeout: TIMEOUT, ..limits }.widened_for(trace).timeout);
        }
        let result = self.ask(trace, &Task::Record(failure.cloned()), limits, Announce::Each)?;
        Ok((result, std::mem::take(&mut self.statements)))
    }
}

impl Worker {
    /// It replaces its process after each failure, for a broken map may have damaged the memory.
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            settings,
            process: None,
            most_failures: 0,
            has_lost_a_process: false,
            statements: Vec::new(),
        }
    }

    /// Most traces of a search may fail, so it keeps its process for longer. Each failure leaks the maps.
    pub(super) fn for_search(settings: Settings) -> Result<Self, WorkerError> {
        let mut worker = Self { most_failures: 64, ..Self::new(settings) };
        worker.process = Some(worker.start()?);
        Ok(worker)
    }

    fn start(&self) -> Result<Process, WorkerError> {
        let process = match self.settings.launch {
            Launch::Command => Process::spawn(),
            #[cfg(unix)]
            Launch::Fork => fork::start(self.settings.target),
            #[cfg(not(unix))]
            Launch::Fork => Err(io::ErrorKind::Unsupported.into()),
        };
        process.map_err(broken)
    }

    fn limits(&self, trace: &Trace, patience: Patience) -> Limits {
        const SHORT: Limits = Limits { timeout: Duration::from_millis(40), memory_bytes: 64 << 20 };

        let full = self.settings.limits.for_trace(trace);
        let Patience::Short(kind) = patience else { return full };
        let short = SHORT.widened_for(trace);
        let memory_bytes = short.memory_bytes.min(full.memory_bytes);
        // Any other failure comes back sooner than a hang, so a run that times out is of no use either way.
        let timeout = short.timeout + 4 * SHORT.timeout;
        match kind {
            FailureKind::Hang => Limits { memory_bytes, ..short },
            FailureKind::OutOfMemory => Limits { timeout, memory_bytes },
            _ => Limits { timeout, ..full },
        }
    }

    /// The map's first failure, within the limits that the user has set.
    pub(super) fn run_task(
        &mut self,
        trace: &Trace,
        task: &Task,
    ) -> Result<RunResult, WorkerError> {
        self.run_within(trace, task, self.limits(trace, Patience::Full))
    }

    /// The first failure, be it the map's or that of a result which the text gives.
    pub(super) fn replay(&mut self, trace: &Trace, task: &Task) -> Result<RunResult, WorkerError> {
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
        announce: Announce,
    ) -> Result<RunResult, WorkerError> {
        let Settings { interval, monitor, .. } = self.settings;
        let Limits { timeout, memory_bytes } = limits;
        let announce_from = match announce {
            Announce::Each => 0,
            Announce::Some => usize::MAX,
            Announce::From(index) => index,
        };
        let mut process = self.process.take().map_or_else(|| self.start(), Ok)?;
        let request = Request { task: task.clone(), interval, announce_from, memory_bytes };
        self.statements.clear();
        let result = match process.run(trace, request, timeout, monitor, &mut self.statements)? {
            Reply::NeverBegan(reason) if process.runs == 1 => return Err(broken(reason)),
            Reply::Ran(Err(failure))
                if process.failures == 0 || !failure.kind.ends_the_process() =>
            {
                Err(failure)
            }
            Reply::Ran(Ok(summary)) => Ok(summary),
            // It may have died of what an earlier trace had broken.
            Reply::NeverBegan(_) | Reply::Ran(Err(_)) => {
                drop(process);
                return self.ask(trace, task, limits, announce);
            }
        };
        let kind = result.as_ref().err().map(|failure| failure.kind);
        let is_lost = kind.is_some_and(FailureKind::ends_the_process);
        self.has_lost_a_process |= is_lost;
        process.failures += usize::from(kind.is_some());
        if !is_lost
            && kind != Some(FailureKind::DoubleDrop)
            && process.failures <= self.most_failures
        {
            self.process = Some(process);
        }
        Ok(result)
    }

    /// If the trace ends the process, this finds the op that does.
    fn run_announcing(
        &mut self,
        trace: &Trace,
        task: &Task,
        limits: Limits,
        announce: Announce,
    ) -> Result<RunResult, WorkerError> {
        match (self.ask(trace, task, limits, announce)?, announce) {
            (Err(mut failure), Announce::Some) if failure.kind.ends_the_process() => {
                let exact =
                    self.ask(trace, task, limits, Announce::From(failure.op_number - 1))?.err();
                failure.detail =
                    format!("{}\nthat was in this op, or soon after it", failure.detail).into();
                Ok(Err(exact.unwrap_or(failure)))
            }
            (result, _) => Ok(result),
        }
    }

    fn run_within(
        &mut self,
        trace: &Trace,
        task: &Task,
        limits: Limits,
    ) -> Result<RunResult, WorkerError> {
        const MOST_ANNOUNCED: usize = 10_000;

        let is_sparse = self.interval() != CheckInterval::EveryOp && *task == Task::Check;
        let is_long = is_sparse && trace.ops.len() > MOST_ANNOUNCED;
        let announce = if is_long { Announce::Some } else { Announce::Each };
        let failure = match self.run_announcing(trace, task, limits, announce)? {
            Err(failure) if is_sparse && failure.kind.ends_the_process() => failure,
            result => return Ok(result),
        };
        // The op may only have met what an earlier one broke.
        let before = trace.truncated(failure.op_number - 1);
        let earlier = self.ask(&before, task, limits, Announce::Some)?;
        let is_exact =
            |found: &Failure| found.op_number <= before.ops.len() && !found.kind.ends_the_process();
        Ok(Err(earlier.err().filter(is_exact).unwrap_or(failure)))
    }
}
