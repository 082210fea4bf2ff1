//! Runs traces in a child process, so that a hang or an abort is a result like any other.
//!
//! The parent writes each trace in binary, after its length. The child answers in lines.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{self, Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;
use std::{env, thread};

use serde::{Deserialize, Serialize};

use super::{Patience, Refusal};
use crate::run::Observer;
use crate::subjects::Layout;
use crate::{Failure, FailureKind, Summary, Target, Trace};

/// Sets the child's messages apart from anything that a subject prints.
const MARK: &str = "@trace-worker ";

pub(super) type Verdict = Result<Summary, Failure>;

#[derive(Serialize, Deserialize)]
enum Message {
    Begin { subject: String, index: usize },
    End(Verdict),
}

fn send(message: &Message) {
    println!("{MARK}{}", serde_json::to_string(message).expect("a message is plain data"));
}

struct Progress;

impl Observer for Progress {
    fn before(&mut self, subject: &'static str, index: usize, _: Option<&dyn Layout>) {
        send(&Message::Begin { subject: subject.to_owned(), index });
    }
}

fn read_request(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut length = [0; size_of::<usize>()];
    input.read_exact(&mut length)?;
    let mut bytes = vec![0; usize::from_ne_bytes(length).min(Trace::MAX_BYTES)];
    input.read_exact(&mut bytes).map(|()| bytes)
}

/// The child's side.
pub(super) fn serve(target: Target) -> Result<(), Refusal> {
    let (requests, queue) = mpsc::channel();
    // On its own thread, so that a hung child still ends when its parent does.
    thread::spawn(move || {
        while read_request(&mut io::stdin()).is_ok_and(|bytes| requests.send(bytes).is_ok()) {}
        process::exit(0);
    });
    for bytes in queue {
        send(&Message::End(target.run_observed(&Trace::decode(&bytes)?, &mut Progress)));
    }
    Ok(())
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
        let (sender, lines) = mpsc::sync_channel(1024);
        thread::spawn(move || {
            let mut raw_lines = BufReader::new(reader).split(b'\n').map_while(Result::ok);
            raw_lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
        });
        Ok(Self { child, lines })
    }

    fn run(&mut self, trace: &Trace, timeout: Duration) -> io::Result<Verdict> {
        /// Starting up is not an op, and may be slow.
        const START_UP: Duration = Duration::from_secs(60);
        const LAST_WORDS: usize = 6;

        let (bytes, input) = (trace.to_binary(), self.child.stdin.as_mut().expect("it is piped"));
        input.write_all(&[&bytes.len().to_ne_bytes()[..], &bytes].concat())?;
        let (mut running, mut last_words) = (None, VecDeque::new());
        let (mut began, mut limit) = (std::time::Instant::now(), START_UP);
        let (kind, cause, detail) = loop {
            // A subject that prints for ever is hung too.
            let left = limit.checked_sub(began.elapsed()).ok_or(RecvTimeoutError::Timeout);
            let line = match left.and_then(|left| self.lines.recv_timeout(left)) {
                Ok(line) => line,
                Err(RecvTimeoutError::Timeout) => {
                    let detail = format!("the op did not return in {timeout:.1?}");
                    break (FailureKind::Hang, "timeout".to_owned(), detail);
                }
                Err(RecvTimeoutError::Disconnected) => {
                    let detail = Vec::from(last_words).join("\n");
                    break (FailureKind::Abort, self.child.wait()?.to_string(), detail);
                }
            };
            match line.split_once(MARK).and_then(|(_, json)| serde_json::from_str(json).ok()) {
                Some(Message::End(verdict)) => return Ok(verdict),
                Some(Message::Begin { subject, index }) => {
                    running = Some((subject, index));
                    (began, limit) = (std::time::Instant::now(), timeout);
                }
                None => {
                    last_words.push_front(line);
                    last_words.truncate(LAST_WORDS);
                }
            }
        };
        let detail = detail.lines().rev().collect::<Vec<_>>().join("\n");
        let (subject, index) =
            running.ok_or_else(|| io::Error::other(format!("{cause} {detail}")))?;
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
    pub(super) fn run(&mut self, trace: &Trace, timeout: Duration) -> Result<Verdict, Refusal> {
        let broken = |error: io::Error| format!("cannot run a worker process: {error}");
        let mut process = self.0.take().map_or_else(Process::start, Ok).map_err(broken)?;
        let verdict = process.run(trace, timeout).map_err(broken)?;
        // A broken map may have damaged the child's memory.
        self.0 = verdict.is_ok().then_some(process);
        Ok(verdict)
    }
}

/// `base`, and many times what the trace's heaviest op should take.
pub(super) fn allowance(base: Duration, trace: &Trace) -> Duration {
    base + Duration::from_micros(trace.heaviest_op())
}

impl Patience {
    pub(super) fn timeout_for(self, trace: &Trace) -> Duration {
        self.timeout.unwrap_or_else(|| allowance(Duration::from_secs(3), trace))
    }
}
