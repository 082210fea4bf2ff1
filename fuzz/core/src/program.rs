//! A trace as a plain Rust program, for any map.
//!
//! No op has a printer. The trace is run once more, and the `recorder` writes a statement for each
//! call that the engine makes, from the text of the adapter's own closure (`closures`, `source`).
//! A check that fails turns its call into an assertion. [`assemble`] then folds long runs into
//! `loops`, and adds the imports and the `helpers` that the statements name.

mod arguments;
mod assertions;
mod calls;
mod closures;
mod custom_op;
mod entries;
mod helpers;
mod loops;
mod provided;
mod recorder;
mod source;
mod statement;
mod style;
mod tokens;

pub(crate) use calls::MapCall;
pub(crate) use custom_op::Purpose;
pub(crate) use recorder::{Edit, Recorder, ScopeGuard, Variable, is_recording, record};

use crate::adapter::erased::Descriptor;
use crate::trace::{Header, Trace};
use source::Scope;
use style::Style;

/// Starts the comment on a line that a person has to complete.
const FILL_IN: &str = "// fill in:";

/// What a program has to show.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symptom {
    /// The trace passes, so the program asserts each result.
    None,
    /// A wrong answer, which one assertion shows.
    WrongAnswer,
    /// A promise that no result need show, such as one about capacity.
    BrokenPromise,
    /// The wrong one of two equal keys.
    WrongKey,
    Panic,
    /// The process does not survive it.
    Crash,
    DoubleDrop,
    Leak,
    MemoryLeak,
    /// The user's model has failed, which no program shows.
    ModelMistake,
}

/// How often a program makes its calls.
#[derive(Clone, Copy)]
pub(crate) enum Repetition {
    Once,
    /// The map has a random seed of its own.
    Many,
}

/// What a program is printed for.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub(crate) descriptor: &'static Descriptor,
    /// The trace's header, as near as the map can honour it.
    pub(crate) header: Header,
    pub(crate) trace: &'a Trace,
    pub(crate) symptom: Symptom,
    /// That of the op that fails, or else the number of ops.
    pub(crate) op_index: usize,
}

/// A `#[test]` function. It has no blank line, so that one can follow it in a report.
#[derive(Clone)]
pub(crate) struct Program(pub(crate) String);

impl Program {
    /// Whether it has no line to fill in.
    pub(crate) fn is_complete(&self) -> bool {
        !self.0.contains(FILL_IN)
    }
}

pub(crate) fn test_name(trace: &Trace) -> String {
    let digest = sha1_smol::Sha1::from(trace.to_binary()).digest().to_string();
    format!("trace_{}", &digest[..8])
}

/// `let mut copy = X;` and then `map = copy;` are `map = X;`.
fn merge_moves(lines: Vec<&str>) -> Vec<String> {
    let mut merged: Vec<String> = Vec::new();
    for line in lines {
        let moved = line.strip_suffix(';').and_then(|line| line.split_once(" = "));
        let joined = moved.zip(merged.last()).and_then(|((target, name), last)| {
            let rest = last.strip_prefix("let mut ")?.strip_prefix(name)?;
            let value = &rest[rest.find(" = ").filter(|_| rest.starts_with([' ', ':']))?..];
            Some(format!("{target}{}", if target.starts_with("let ") { rest } else { value }))
        });
        if joined.is_some() {
            merged.pop();
        }
        merged.push(joined.unwrap_or_else(|| line.to_owned()));
    }
    merged
}

fn indented(code: &str) -> String {
    code.lines().map(|line| format!("    {line}\n")).collect()
}

/// `statements` are what the recorder has written, and `ending` is a comment for the last.
pub(crate) fn assemble(
    case: Case<'_>,
    statements: &[String],
    ending: Option<&str>,
    repetition: Repetition,
) -> Program {
    let lines = statements.iter().flat_map(|statement| statement.lines()).collect();
    let mut lines = merge_moves(lines);
    if let Some((last, ending)) = lines.last_mut().zip(ending) {
        *last += &format!(" // {ending}");
    }
    let body = loops::fold(&lines).join("\n");
    let body = match repetition {
        Repetition::Once => body,
        Repetition::Many => {
            format!("// It does not fail each time.\nfor _ in 0..1000 {{\n{}}}", indented(&body))
        }
    };
    let style = Style::new(case);
    let mut parts = Scope::of(case.descriptor).definitions_for(&body);
    parts.push(body);
    let mut code = style.with_own_types(&parts.join("\n"));
    code += &helpers::needed_by(&code, &style);
    let (name, code) = (test_name(case.trace), indented(&code));
    Program(format!("#[test]\n#[allow(unused)]\nfn {name}() {{\n{code}}}\n"))
}
