//! One worker process, as its parent sees it.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, PipeReader, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::protocol::{Message, Request};
use super::{Monitor, WorkerError, broken};
use crate::engine::{Failure, FailureKind};
use crate::frontend::finding::RunResult;
use crate::instrument::clock::HangTimer;
use crate::trace::Trace;

pub(super) trait Handle {
    fn id(&self) -> u32;
    /// It may have died already.
    fn kill(&mut self);
    fn wait(&mut self) -> io::Result<ExitStatus>;
}

impl Handle for Child {
    fn id(&self) -> u32 {
        self.id()
    }

    fn kill(&mut self) {
        let _ = self.kill();
    }

    fn wait(&mut self) -> io::Result<ExitStatus> {
        self.wait()
    }
}

pub(super) enum Reply {
    Ran(RunResult),
    /// The worker ended first, with this status and output.
    NeverBegan(String),
}

pub(super) struct Process {
    handle: Box<dyn Handle>,
    input: Box<dyn Write>,
    /// Standard output and standard error together.
    lines: Receiver<String>,
    /// How many traces it has run, and how many of those have failed.
    pub(super) runs: usize,
    pub(super) failures: usize,
}

impl Process {
    pub(super) fn new(handle: Box<dyn Handle>, input: Box<dyn Write>, output: PipeReader) -> Self {
        let (sender, lines) = mpsc::sync_channel(64);
        thread::spawn(move || {
            let mut raw_lines = BufReader::new(output).split(b'\n').map_while(Result::ok);
            raw_lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
        });
        Self { handle, input, lines, runs: 0, failures: 0 }
    }

    /// Runs this program again, with the command `worker`.
    pub(super) fn spawn() -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        let mut child = Command::new(env::current_exe()?)
            .arg("worker")
            .env("RUST_BACKTRACE", "0")
            .stdin(Stdio::piped())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        let input = child.stdin.take().expect("it is piped");
        Ok(Self::new(Box::new(child), Box::new(input), reader))
    }

    pub(super) fn run(
        &mut self,
        trace: &Trace,
        request: Request,
        timeout: Duration,
        monitor: &dyn Monitor,
        statements: &mut Vec<String>,
    ) -> Result<Reply, WorkerError> {
        /// Starting up is not an op, and may be slow.
        const START_UP: Duration = Duration::from_secs(120);
        const LAST_LINES: usize = 6;

        self.runs += 1;
        // A worker that has died is noticed below.
        let _ = self.input.write_all(&request.with(trace));
        let mut running: Option<(String, usize)> = None;
        let mut has_backtrace_begun = false;
        let mut last_lines = VecDeque::new();
        let mut timer = HangTimer::of_process(self.handle.id());
        let mut last_tick = Instant::now();
        loop {
            match self.lines.recv_timeout(HangTimer::TICK) {
                Ok(line) => match Message::parse(&line) {
                    Some(Message::Passed(summary)) => return Ok(Reply::Ran(Ok(summary))),
                    Some(Message::Failed(failure)) => return Ok(Reply::Ran(Err(failure))),
                    Some(Message::Drawing(text)) => monitor.draw(&text)?,
                    Some(Message::Edit(edit)) => {
                        edit.apply(statements);
                        timer.reset();
                    }
                    Some(Message::Running { subject, index }) => {
                        monitor.note_position(index, trace.ops.len());
                        running = Some((subject, index));
                        timer.reset();
                    }
                    None if has_backtrace_begun => {}
                    // A fork has its parent's `RUST_BACKTRACE`, and the message is above the backtrace.
                    None if line == "stack backtrace:" => has_backtrace_begun = true,
                    None => {
                        let is_out_of_memory =
                            line.contains("memory allocation of") && line.ends_with("bytes failed");
                        if let (true, Some((subject, index))) = (is_out_of_memory, &running) {
                            let cause = (FailureKind::OutOfMemory, "limit");
                            return Ok(Reply::Ran(Err(Failure::new(
                                subject, cause, trace, *index, &line,
                            ))));
                        }
                        last_lines.push_back(line);
                        last_lines.drain(..last_lines.len().saturating_sub(LAST_LINES));
                    }
                },
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            // A map that prints for ever is hung too.
            if last_tick.elapsed() >= HangTimer::TICK {
                last_tick = Instant::now();
                if timer.tick() > if running.is_some() { timeout } else { START_UP } {
                    let (subject, index) = running.ok_or_else(|| broken("it does not start"))?;
                    return Ok(Reply::Ran(Err(Failure::hang(&subject, trace, index, timeout))));
                }
            }
        }
        let status = self.handle.wait().map_err(broken)?.to_string();
        let detail = Vec::from(last_lines).join("\n");
        let Some((subject, index)) = running else {
            return Ok(Reply::NeverBegan(format!("{status} {detail}")));
        };
        let cause = (FailureKind::Abort, &*status);
        Ok(Reply::Ran(Err(Failure::new(&subject, cause, trace, index, detail.trim()))))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.handle.kill();
        let _ = self.handle.wait();
    }
}
