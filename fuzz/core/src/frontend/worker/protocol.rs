//! What a parent and its worker say to each other.
//!
//! The parent writes a line of JSON, then the trace in binary. The worker answers in lines.

use std::io::{self, BufRead};

use serde::{Deserialize, Serialize};

use crate::engine::Failure;
use crate::frontend::finding::RunResult;
use crate::program::Edit;
use crate::trace::{CheckInterval, Trace};

/// Sets the worker's messages apart from anything that a map prints.
const MARK: &str = "@trace-worker ";

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::frontend) enum Task {
    Check,
    /// Also draw the table after each op.
    Draw,
    /// Write the statements of a program, for this failure or for a trace that passes.
    Record(Option<Failure>),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    pub(super) task: Task,
    pub(super) interval: CheckInterval,
    /// From this op on, each is announced. Before it, only the one that is running at each tick.
    pub(super) announce_from: usize,
    /// How much more memory the worker may take.
    pub(super) memory_bytes: u64,
}

impl Request {
    pub(super) fn with(self, trace: &Trace) -> Vec<u8> {
        let binary = trace.to_binary();
        let line = serde_json::to_string(&(self, binary.len())).expect("a request is plain data");
        [line.as_bytes(), b"\n", &binary].concat()
    }

    pub(super) fn read(input: &mut impl BufRead) -> io::Result<(Self, Vec<u8>)> {
        let mut line = String::new();
        input.read_line(&mut line)?;
        let (request, length): (Self, usize) = serde_json::from_str(&line)?;
        let mut binary = vec![0; length];
        input.read_exact(&mut binary).map(|()| (request, binary))
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum Message {
    /// A long op has made another call.
    Heartbeat,
    Begin {
        subject: String,
        index: usize,
    },
    Drawing(String),
    Edit(Edit),
    End(RunResult),
}

impl Message {
    pub(super) fn send(&self) {
        println!("{MARK}{}", serde_json::to_string(self).expect("a message is plain data"));
    }

    pub(super) fn parse(line: &str) -> Option<Self> {
        serde_json::from_str(line.split_once(MARK)?.1).ok()
    }
}
