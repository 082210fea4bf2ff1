//! Finding the traces in a text. It is a trace, or it has reports: each a program, and then its trace.

use super::normalize;
use super::text::{Parser, has_trace_word};
use crate::trace::{MapKind, ReadError, Trace};

/// How the lines start that Rust prints after the message of a panic.
const AFTER_A_PANIC: [&str; 2] = ["note: run with", "stack backtrace:"];

/// Where a line is.
enum Place {
    Trace,
    /// In a test's output. Before the first report, it has the error to give if none follows.
    Outside(Option<ReadError>),
    /// In the list of failed tests that ends that output. A test may have the name of an op.
    TestNames,
    Program {
        start: usize,
        has_ended: bool,
    },
}

fn starts_program(code: &str) -> bool {
    code.starts_with("fn ") && code.ends_with("() {")
}

/// A report's trace starts with its `map` line, and no line of Rust looks like that.
fn starts_trace(code: &str) -> bool {
    let words: Vec<&str> = code.split_whitespace().collect();
    matches!(words[..], ["map", kind, ..] if MapKind::NAMES.contains(&kind))
}

fn no_trace_follows(start: usize) -> ReadError {
    let cause = "this program must end with `}`, and then its trace must start with `map`";
    ReadError { line: Some(start), cause: cause.to_owned() }
}

pub(crate) fn traces_in(text: &str) -> Result<Vec<Trace>, ReadError> {
    let text = text.replace("\r\n", "\n");
    let mut parsers = vec![Parser::default()];
    let mut place = Place::Trace;
    for (line, text) in (1..).zip(text.split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'])) {
        let code = normalize::code_of(text);
        let at_line = |cause| ReadError { line: Some(line), cause };
        let parser = parsers.last_mut().expect("there is one from the start");
        place = match place {
            _ if code.is_empty() => continue,
            Place::Program { has_ended: true, .. } if starts_trace(&code) => {
                parsers.push(Parser::default());
                parsers
                    .last_mut()
                    .expect("it was pushed")
                    .read_line(line, &code)
                    .map_err(at_line)?;
                Place::Trace
            }
            Place::Program { start, .. } if starts_trace(&code) => {
                return Err(no_trace_follows(start));
            }
            Place::Program { start, .. } => Place::Program { start, has_ended: code == "}" },
            _ if starts_program(&code) => Place::Program { start: line, has_ended: false },
            Place::Outside(None) if code == "failures:" => Place::TestNames,
            Place::TestNames if !code.contains(char::is_whitespace) => Place::TestNames,
            // No op may be passed over.
            Place::Outside(Some(error)) if has_trace_word(&code) => return Err(error),
            Place::Outside(None) | Place::TestNames if has_trace_word(&code) => {
                let cause = "the report has ended, but this looks like a line of its trace: move it up, or delete it";
                return Err(at_line(cause.to_owned()));
            }
            Place::Outside(error) => Place::Outside(error),
            Place::TestNames => Place::Outside(None),
            Place::Trace => match parser.read_line(line, &code) {
                Ok(()) => Place::Trace,
                Err(cause) if parser.is_empty() && !has_trace_word(&code) => {
                    Place::Outside(Some(at_line(cause)))
                }
                Err(_) if AFTER_A_PANIC.iter().any(|start| code.starts_with(start)) => {
                    Place::Outside(None)
                }
                Err(cause) => return Err(at_line(cause)),
            },
        };
    }
    parsers.retain(|parser| !parser.is_empty());
    match place {
        Place::Outside(Some(error)) => Err(error),
        Place::Program { start, .. } => Err(no_trace_follows(start)),
        _ if parsers.is_empty() => Err(ReadError::whole("the file has no header and no op")),
        _ => Ok(parsers.into_iter().map(|parser| parser.trace).collect()),
    }
}
