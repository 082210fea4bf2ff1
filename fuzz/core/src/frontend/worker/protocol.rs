//! What a parent and its worker say to each other.
//!
//! The parent writes a line, and then the trace in binary. The worker answers in lines.

use std::io::{self, BufRead};

use super::wire::{Wire, Words, wire_enum, wire_struct};
use crate::engine::{Failure, FailureKind, Summary};
use crate::frontend::finding::RunResult;
use crate::instrument::calls::CallSet;
use crate::program::Edit;
use crate::trace::{CheckInterval, Trace};

/// Sets the worker's messages apart from anything that a map prints.
const MARK: &str = "@trace-worker ";

#[derive(Clone, PartialEq)]
pub(crate) enum Task {
    Check,
    /// Also draw the table after each op.
    Draw,
    /// Write the statements of a program, for this failure or for a trace that passes.
    Record(Option<Failure>),
}

pub(super) struct Request {
    pub(super) task: Task,
    pub(super) interval: CheckInterval,
    /// From this op on, each is announced. Before it, only one at each tick.
    pub(super) announce_from: usize,
    /// How much more memory the worker may take.
    pub(super) memory_bytes: u64,
}

pub(super) enum Message {
    /// An op has begun, or has made another of its many calls.
    Running {
        subject: String,
        index: usize,
    },
    Drawing(String),
    Edit(Edit),
    Passed(Summary),
    Failed(Failure),
}

wire_enum!(Task: Check, Draw, Record(failure));
wire_enum!(Message: Running { subject, index }, Drawing(text), Edit(edit), Passed(summary), Failed(failure));
wire_enum!(CheckInterval: EveryOp, Every { ops, from }, Auto);
wire_enum!(FailureKind: Divergence, Invariant, Contract, DoubleDrop, Leak, Panic, Hang, Abort, OutOfMemory, Model);
wire_struct!(Request { task, interval, announce_from, memory_bytes });
wire_struct!(Edit { 0, 1 });
wire_struct!(CallSet { methods, custom_ops });
wire_struct!(Failure { subject, kind, cause, op_number, op, detail, slots });
wire_struct!(Summary {
    traces, ops_checked, ops_skipped, repacks, injected, largest_table, longest_probe, largest_size,
    skipped_codes, lacking, called; never_called: &[]
});

impl Request {
    pub(super) fn with(self, trace: &Trace) -> Vec<u8> {
        let binary = trace.to_binary();
        let mut line = String::new();
        self.write(&mut line);
        binary.len().write(&mut line);
        [line.as_bytes(), b"\n", &binary].concat()
    }

    /// `None` once the parent has no more.
    pub(super) fn receive(input: &mut impl BufRead) -> Option<(Self, Trace)> {
        let mut line = String::new();
        input.read_line(&mut line).ok()?;
        let words = &mut line.split(' ');
        let request = Self::read(words)?;
        let mut binary = vec![0; usize::read(words)?];
        input.read_exact(&mut binary).ok()?;
        Some((request, Trace::decode(&binary).expect("the parent has encoded it")))
    }
}

impl Message {
    pub(super) fn send(&self, output: &mut dyn io::Write) -> io::Result<()> {
        let mut line = MARK.to_owned();
        self.write(&mut line);
        line.push('\n');
        output.write_all(line.as_bytes())
    }

    pub(super) fn parse(line: &str) -> Option<Self> {
        Self::read(&mut line.split_once(MARK)?.1.split(' '))
    }
}

impl From<RunResult> for Message {
    fn from(result: RunResult) -> Self {
        result.map_or_else(Self::Failed, Self::Passed)
    }
}
